"""Split a panel into its units, and remove time effects from them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .._errors import InputError, InputWarning, collected_warnings, warn
from .._input.dates import as_dates, unsortable_dates
from .._input.labels import label_text
from .._input.options import listed
from .._numerics import Array
from .._progress import no_progress, progress
from ._refitting import rebuild

_T = TypeVar("_T")
Warnings = dict[Hashable, list[tuple[type[Warning], str]]]
# Less than this share of a series' movement is rounding error.
_NOTHING_LEFT = 1e-8
_MOST_NAMED = 50


def _find_key(data: pd.DataFrame, name: Any, role: str) -> pd.Index:
    """The values of the column or index level that holds the units or the dates."""
    if name is None:
        if data.index.nlevels != 2:
            raise InputError(
                f"Name the column that holds each row's {role} with {role}=, or index the "
                "data by entity and then time."
            )
        values = data.index.get_level_values(int(role == "time"))
    elif isinstance(name, Hashable) and list(data.columns).count(name) == 1:
        values = pd.Index(data[name])
    elif name in data.index.names:
        values = data.index.get_level_values(name)
    else:
        known = [*data.columns, *(level for level in data.index.names if level is not None)]
        raise InputError(
            f"{role}={name!r} must name one column or index level. They are {listed(known)}."
        )
    return values


def without_footer(data: pd.DataFrame, entity: Any, time: Any) -> pd.DataFrame:
    """Trim the last rows if they lack a unit or a date, and hold at most a note."""
    lacks_key = _find_key(data, entity, "entity").isna() | _find_key(data, time, "time").isna()
    stop = len(data)
    while stop and lacks_key[stop - 1]:
        cells = data.iloc[stop - 1].dropna().tolist()
        if len(cells) > 1 or not all(isinstance(cell, str) for cell in cells):
            break
        stop -= 1
    return data.iloc[:stop]


def _key(data: pd.DataFrame, name: Any, role: str) -> pd.Index:
    """The unit or the date of each row, which every row must have."""
    values = _find_key(data, name, role)
    if values.hasnans:
        hint = " pandas reads the code NA as missing unless keep_default_na=False."
        raise InputError(
            f"The {role} of row {values.isna().argmax()} is missing. Fill it in or remove "
            f"the row.{hint if role == 'entity' else ''}"
        )
    if isinstance(values, pd.CategoricalIndex):
        values = values.astype(values.categories.dtype)
    return values


def _calendar(times: pd.Index) -> tuple[pd.Index, Array]:
    """The panel's dates in order, and each row's position among them."""
    codes, labels = times.factorize()
    dates = None if labels.dtype.kind in "iuf" else as_dates(labels)
    if dates is None and labels.inferred_type == "string" and labels.str.isdecimal().all():
        labels = pd.Index([int(label) for label in labels])
    if labels.dtype.kind in "iuf":
        dates = unsortable_dates(labels.to_numpy(dtype=float))
        if dates is None or dates.argsort().tolist() == labels.argsort().tolist():
            dates = labels
    if dates is None:
        raise InputError(
            f"The times, such as {labels[0]!r}, are neither numbers nor dates, so they have no "
            "order. Convert them with pandas.to_datetime, or check that entity and time are "
            "not swapped."
        )
    positions, calendar = dates.factorize(sort=True)
    return calendar.rename(times.name), positions[codes]


class Layout:
    """Where each unit's observations are in a long table.

    Attributes
    ----------
    calendar : Index
        Every date of the panel, oldest first.
    units : Index
        The units, in the order in which they first appear.
    """

    def __init__(self, data: pd.DataFrame, entity: Any, time: Any) -> None:
        entities, times = _key(data, entity, "entity"), _key(data, time, "time")
        codes, units = entities.factorize()
        self.units = units.rename(entities.name)
        if len(units) < 2:
            raise InputError(
                f"A group mean needs at least two units, and the data have {len(units)}. For "
                "one, use the estimator itself."
            )
        self.calendar, self._dates = _calendar(times)
        repeated = pd.MultiIndex.from_arrays([codes, self._dates]).duplicated()
        if repeated.any():
            row = int(repeated.argmax())
            raise InputError(
                f"Unit {label_text(entities[row])} has the date {label_text(times[row])} more "
                "than once. Keep one row for each unit and date."
            )
        order = np.lexsort([self._dates, codes])
        groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
        self._rows = dict(zip(self.units, groups, strict=True))

    def take(self, table: Any, unit: Hashable) -> Any:
        """A unit's part of a table, by date. A date that it skips becomes a missing row."""
        rows = self._rows[unit]
        dates = self._dates[rows]
        own = table.iloc[rows].set_axis(self.calendar[dates])
        return own.reindex(self.calendar[dates[0] : dates[-1] + 1])


def for_each_unit(units: Any, function: Callable[[Any], _T]) -> tuple[dict[Any, _T], Warnings]:
    """Apply a function to each unit, and collect the warnings instead of issuing them.

    A unit is never left out in silence, since that would change what the mean stands for.
    """
    done: dict[Any, _T] = {}
    warnings: Warnings = {}
    errors: dict[Any, InputError] = {}
    for unit in progress(units, "Units"):
        with collected_warnings() as seen, no_progress():
            try:
                done[unit] = function(unit)
            except InputError as error:
                errors[unit] = error
        if seen:
            warnings[unit] = list(dict.fromkeys(seen))
    if not errors:
        return done, warnings

    first = next(iter(errors))
    reason = f"In unit {label_text(first)}: {errors[first]}"
    if not done:
        raise InputError(f"No unit can be fitted. {reason}") from errors[first]
    names = [label_text(unit) for unit in errors]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = ["..."]
    raise InputError(
        f"{len(errors)} of {len(errors) + len(done)} units cannot be fitted: "
        f"{', '.join(names)}. Mend them or leave them out. {reason}"
    ) from errors[first]


def spread_over_calendar(calendar: pd.Index, dated: list[tuple[pd.Index, Array]]) -> Array:
    """Lay the units' values out by unit and date, with NaN where a unit has none."""
    table = np.full((len(dated), len(calendar), *dated[0][1].shape[1:]), np.nan)
    for own, (dates, values) in zip(table, dated, strict=True):
        own[calendar.get_indexer(dates)] = values
    return table


def time_effects(values: Array) -> Array:
    """The time effects of a least-squares fit of unit and time effects to each series.

    ``values`` is indexed by unit, date and series. In a balanced panel these are the means
    over the units. In an unbalanced one, those means would jump by a unit's level whenever
    it enters or leaves, so the units' levels are estimated and removed first.
    """
    present = np.isfinite(values[..., 0]).astype(float)
    filled = np.nan_to_num(values)
    weights = present / np.maximum(present.sum(0), 1)
    date_means = np.einsum("it,itk->tk", weights, filled)
    # The normal equations of the unit effects, with the time effects concentrated out.
    # They fix only differences, and least squares picks the effects that sum to zero.
    matrix = np.diag(present.sum(1)) - weights @ present.T
    unit_effects = np.linalg.lstsq(matrix, filled.sum(1) - present @ date_means, rcond=1e-10)[0]
    return date_means - weights.T @ unit_effects


def without_time_effects(models: Mapping[Any, Any], calendar: pd.Index) -> dict[Any, Any]:
    """The units' models, rebuilt on y and the regressors less their time effects."""
    if len(models) < 3:
        raise InputError(
            "time_effects=True needs at least three units: two would mirror each other."
        )
    datasets = [model.data for model in models.values()]
    dated = [(data.row_labels, np.column_stack([data.y, data.x])) for data in datasets]
    values = spread_over_calendar(calendar, dated)
    demeaned = values - time_effects(values)

    alone = np.isfinite(values[..., 0]).sum(0) == 1
    if alone.any():
        demeaned[:, alone] = np.nan
        warn(
            f"{alone.sum()} dates, the first {label_text(calendar[alone.argmax()])}, have only "
            "one unit, so nothing is left of them after the time effects. They were dropped.",
            InputWarning,
        )
    by_unit = dict(zip(models, demeaned, strict=True))

    def demean(unit: Any) -> Any:
        data = models[unit].data
        own = by_unit[unit][calendar.get_indexer(data.row_labels)]
        kept = own[np.isfinite(own[:, 0])]
        originals = zip([data.ynames, *data.regressors], [data.y, *data.x.T], strict=True)
        for (name, original), left in zip(originals, kept.T, strict=True):
            if len(left) and np.ptp(left) <= _NOTHING_LEFT * np.ptp(original):
                raise InputError(
                    f"{name!r} moves alike in every unit, so the time effects remove all of "
                    "it. Remove it, or use time_effects=False."
                )
        return rebuild(models[unit], slice(None), own, data.row_labels)

    # Any warning here repeats one that the original series gave.
    return for_each_unit(models, demean)[0]
