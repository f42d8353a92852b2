"""Match new rows to a fitted regression: their columns, and their place in time."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, InputWarning, warn
from ..._input.columns import Columns, as_pandas, join, to_columns
from ..._input.data import Data
from ..._input.dates import as_dates, date_numbers, find_dates
from ..._input.formula import Formula
from ..._input.options import listed
from ..._input.removed_data import DataRemovedError, RemovedData
from ..._numerics import Array
from ..model import caller_names


def _working_formula(data: Data, formula: Formula) -> Formula:
    """Complete a loaded formula with any of the caller's names that were not saved."""
    if formula._design is not None:
        return formula
    scope = caller_names()
    found = {name: scope[name] for name in formula.undefined() if name in scope}
    formula = replace(formula, namespace=formula.namespace | found)
    if isinstance(data, RemovedData):
        if formula.learns_from_data():
            raise DataRemovedError.of("After loading, a formula with categories or center()")
        return formula
    x = formula.evaluate()[1]
    for name, fitted in zip(data.regressors, data.x.T, strict=True):
        again = np.sort(x.values[:, x.names.index(name)])
        near = again[np.searchsorted(again, fitted - 1e-9 * np.abs(fitted)) % len(again)]
        if not np.allclose(near, fitted, rtol=1e-8, atol=0):
            raise InputError(
                f"{name!r} no longer has the values that it had in the fit. Define the "
                "formula's functions as they were then."
            )
    return formula


def new_columns(data: Data, exog: Any, deterministic: Any) -> Columns:
    """The deterministic columns and the regressors of new rows, matched by name."""
    exog, wanted = as_pandas(exog), data.dummies + data.regressors
    if isinstance(exog, pd.Series) and set(data.regressors) <= set(exog.index.astype(str)):
        exog = exog.to_frame().T.infer_objects()  # one row of a frame
    parts = [] if data.formula is None else [_working_formula(data, data.formula).apply(exog)]
    unnamed = data.regressors[0] == "x1" and "x1" not in getattr(exog, "columns", ())
    if isinstance(exog, pd.DataFrame) and (parts or not unnamed):
        rest = set(wanted) - set(parts[0].names if parts else ())
        named = exog.rename(columns=str)
        parts.append(to_columns(named[[c for c in named if c in rest]], "exog", "x"))
    elif not parts:
        if np.ndim(exog) == 0 or (np.ndim(exog) == 1 and len(data.regressors) > 1):
            exog = np.reshape(np.asarray(exog), (1, -1))
        table = to_columns(exog, "exog", "x")
        layouts = [data.layout, [name for name in data.layout if name in wanted]]
        names = next((each for each in layouts if len(each) == len(table.names)), None)
        if names is None:
            raise InputError(f"exog has {len(table.names)} columns. Pass {listed(layouts[1])}.")
        parts.append(table._replace(names=names))
    if deterministic is not None:
        given = to_columns(deterministic, "deterministic", "d")
        lacking = [name for name in data.dummies if all(name not in p.names for p in parts)]
        if given.labels is None and len(lacking) == len(given.names):
            given = given._replace(names=lacking)
        parts.append(given)
    table = join(parts)
    absent = [name for name in wanted if table.names.count(name) != 1]
    if absent:
        raise InputError(
            f"The new data need exactly one column for each of {listed(absent)}. Pass them "
            "in exog, or deterministic columns by deterministic=."
        )
    return table.select([table.names.index(name) for name in wanted])


def _read_together(old: pd.Index, new: pd.Index) -> pd.Index | None:
    """The old dates and then the new, as one index.

    Labels of one kind are read as one, because a few new labels alone may not show
    whether 01/02 is in January, or 1871.1 in October.
    """
    is_parsed = [isinstance(each, pd.DatetimeIndex | pd.PeriodIndex) for each in (old, new)]
    if not any(is_parsed) and old.nlevels == new.nlevels:
        reading = find_dates(old.append(new).set_names(old.names))[0]
        if reading is not None and not reading.dates.hasnans:
            return reading.dates if reading.dates.dtype.kind not in "iuf" else None

    readings = [find_dates(each)[0] for each in (old, new)]
    dates = [reading.dates for reading in readings if reading is not None]
    if len(dates) < 2 or any(each.dtype.kind in "iuf" or each.hasnans for each in dates):
        return None
    periods = [each for each in dates if isinstance(each, pd.PeriodIndex)]
    if len(periods) == 1:
        freq = periods[0].freq
        dates = [
            each if isinstance(each, pd.PeriodIndex) else each.tz_localize(None).to_period(freq)
            for each in dates
        ]
    elif not periods and (dates[0].tz is None) != (dates[1].tz is None):
        # Dates whose offsets vary are read as local times, and a few new ones may share one.
        dates = [each.tz_localize(None) for each in dates]
    return dates[0].append(dates[1]) if dates[0].dtype.kind == dates[1].dtype.kind else None


def _on_one_scale(old: pd.Index, new: pd.Index) -> tuple[Array, Array] | None:
    """Number both sets of labels, if they are dates or whole numbers of one kind."""
    both = _read_together(old, new)
    if isinstance(both, pd.DatetimeIndex | pd.PeriodIndex) and both[: len(old)].is_unique:
        ordered = both.unique().sort_values()
        numbers = date_numbers(ordered)[ordered.get_indexer(both)]
    elif old.dtype.kind == new.dtype.kind == "i" and old.is_unique and as_dates(old) is None:
        if new[0] == 0:  # a frame with no index counts from zero, wherever its rows belong
            return None
        numbers = old.append(new).to_numpy()
    else:
        return None
    old_numbers, new_numbers = numbers[: len(old)], numbers[len(old) :]
    return (old_numbers, new_numbers) if (np.diff(old_numbers) > 0).all() else None


def _date_columns(data: Data, exog: Any) -> pd.Index | None:
    """The new rows' dates, if the fit had its dates in columns and these have the same."""
    if data.formula is None or data.formula.date_columns is None:
        return None
    names, frame = data.formula.date_columns.names, as_pandas(exog)
    if not isinstance(frame, pd.DataFrame) or not set(names) <= set(frame.columns):
        return None
    return frame[list(names)].set_index(list(names)).index


def new_positions(data: Data, table: Columns, exog: Any) -> Array:
    """Where new rows lie in time, counting the first row of the fit as zero."""
    rows, n = data.nobs + 1, len(table.values)
    pairs = [(data.date_labels, _date_columns(data, exog)), (data.row_labels, table.labels)]
    for old_labels, new_labels in pairs:
        if not n or old_labels is None or new_labels is None:
            continue
        scale = _on_one_scale(old_labels, new_labels)
        if scale is not None:
            old, new = scale
            beyond = (new - np.clip(new, old[0], old[-1])) / np.median(np.diff(old))
            return np.interp(new, old, np.arange(rows)) + beyond
    x = table.values[:, len(data.dummies) :]
    for first in (0, 1, -data.positions[0]):  # the rows of the fit, passed again
        skip = max(-first, 0)
        shared = min(n - skip, rows - first - skip)
        if shared > 0 and np.array_equal(x[skip:][:shared], data.x[first + skip :][:shared]):
            return first + np.arange(n)
    warn(
        "The new rows have no dates, so the trend takes them to follow the sample. Pass "
        "start= to place them.",
        InputWarning,
    )
    return rows + np.arange(n)
