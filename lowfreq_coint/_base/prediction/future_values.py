"""The fit's columns on the dates after its sample: given, known from the data, or to be built.

A formula is applied to the data followed by the future rows, as `predict` would apply it.
Columns that it does not give are continued from their own values, if that is certain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError
from ..._input.columns import Columns, to_columns
from ..._input.data import Data
from ..._input.dates import RowNames, as_dates
from ..._input.formula import Formula
from ..._input.future_rows import continued, future_labels, is_settled_regime
from ..._input.options import listed
from ..._numerics import Array
from . import new_rows, new_terms
from .built_controls import BuiltControls, sources, stacked
from .given_rows import read_given


@dataclass
class Future:
    """The future of a fit's columns.

    ``table`` has the dummies, the regressors and the controls, with NaN where they are not
    known. ``rows`` has what is known of the formula's own data. ``regimes`` names the columns
    whose last regime is taken to go on.
    """

    built: BuiltControls
    labels: pd.Index | None
    table: pd.DataFrame
    rows: pd.DataFrame
    regimes: list[str] = field(default_factory=list)

    @property
    def dummies(self) -> Array:
        """The deterministic columns."""
        return self.table[self.built.data.dummies].to_numpy(float)

    @cached_property
    def x(self) -> Array:
        """The regressors, with NaN where they are to be forecast."""
        return self.table[self.built.data.regressors].to_numpy(float)

    def is_complete(self, name: str) -> bool:
        """Whether one of the fit's columns is known on every date."""
        return bool(self.table[name].notna().all())

    def formula_builds(self, name: str) -> bool:
        """Whether the formula can build a control along any path of x."""
        others = self.built.other_sources(name)
        return others is not None and bool(self.rows[[*others]].notna().all(axis=None))

    def controls(self, paths: Array) -> Array:
        """The controls along paths of x, as (..., steps, controls)."""
        data = self.built.data
        others = self.table[[*data.dummies, *data.controls]].to_numpy(float)
        values, by_formula = np.empty((*paths.shape[:-1], len(data.controls))), None
        for j, (name, how) in enumerate(zip(data.controls, self.built.by_value, strict=True)):
            if self.is_complete(name):
                values[..., j] = self.table[name]
            elif self.formula_builds(name):
                by_formula = by_formula or self.built.along(paths, self.rows)
                values[..., j] = by_formula[name]
            elif how is not None:
                values[..., j] = how.ahead(paths, others)
        return values

    def continuation(
        self, name: str, column: pd.Series, dates: pd.Index | None, is_control: bool
    ) -> Any:
        """A column's next values, if it is a season or a count, or marks a control's regime."""
        steps = len(self.table)
        values = continued(column, dates, self.labels, steps)
        if values is None and is_control and is_settled_regime(column):
            self.regimes.append(name)
            return [column.dropna().iloc[-1]] * steps
        return values


def _fitted_columns(data: Data) -> pd.DataFrame:
    values = np.hstack([data.extra, data.system.x_and_controls])
    return pd.DataFrame(values, columns=data.dummies + data.slope_names)


def _layouts(
    built: BuiltControls, role: str, labels: pd.Index | None, steps: int
) -> list[list[str]]:
    """How an array's columns may be meant: those that are needed, or all that the fit took."""
    data, formula = built.data, built.formula
    if role == "exog":
        if formula is not None and not {*data.regressors} <= {*formula.frame}:
            return []  # the array might hold the data's columns, or the formula's
        return [data.layout, data.slope_names, data.regressors]
    own = data.dummies if role == "deterministic" else [*data.controls]
    passed = (data.other_layouts or {}).get(role, own)
    if not own and not passed:
        raise InputError(f"The fit has no {role} columns. Leave out {role}=.")
    columns, is_built = (
        _fitted_columns(data),
        dict(zip(data.controls, built.is_built, strict=True)),
    )

    def is_needed(name: str) -> bool:
        if name in is_built and (is_built[name] or is_settled_regime(columns[name])):
            return False
        return continued(columns[name], data.dates, labels, steps) is None

    return [[*filter(is_needed, own)], passed, own]


def _sources_of(built: BuiltControls, names: Sequence[str]) -> set[str]:
    """Some of the fit's columns, and the data's columns from which they are made."""
    used = {} if built.formula is None else sources(built.formula)
    return {*names}.union(*(used.get(name, ()) for name in names))


def _fill_rows(future: Future, formula: Formula, given: pd.DataFrame) -> None:
    """Find what is known of the formula's data: given, in its later rows, or certain."""
    data, used = future.built.data, sources(formula)
    frame, end = formula.frame, data.positions[1] + 1
    dates = as_dates(frame.index if formula.date_columns is None else formula.date_columns)
    of_x = _sources_of(future.built, data.regressors)
    of_controls = _sources_of(future.built, data.controls)
    # If the user gave a term, the data behind it must not go their own way.
    replaced = _sources_of(future.built, [name for name in given if name not in frame])
    later = frame.iloc[end : end + len(given)].reset_index(drop=True)
    # Rows that a lead cut from the sample are known. An x beside a missing y is not used.
    is_observed = later.notna().all(axis=1)
    for name in set().union(*used.values()) - (replaced - {*given}):
        values = later[name].where(is_observed) if name in of_x else later[name]
        if name in given:
            values = given[name]
        elif values.count() < len(given):
            past = frame[name].iloc[:end].reset_index(drop=True)
            past_dates = None if dates is None else dates[:end]
            is_regime = name in of_controls - of_x
            found = future.continuation(name, past, past_dates, is_regime)
            if found is not None:
                values = pd.Series([*values.dropna(), *found[values.count() :]])
        future.rows[name] = values


def _known_terms(formula: Formula, past: pd.DataFrame, rows: pd.DataFrame) -> Columns:
    """The formula's columns on the future rows, for as long as no unknown value enters them.

    A NaN would not show that, because a comparison turns it into False. So the unknown values
    are tried at the lowest, the middle and the highest that the data had.
    """
    frame, steps, trials = stacked(past, rows), len(rows), []
    is_unknown = frame.isna() & (frame.index >= len(past))[:, None]
    for share in (0, 0.5, 1) if is_unknown.any(axis=None) else (0,):
        trial = frame.copy()
        for name in frame.columns[is_unknown.any()]:
            seen = past[name].dropna().drop_duplicates()
            seen = seen if seen.dtype.kind == "O" else seen.sort_values()
            trial.loc[is_unknown[name], name] = seen.iloc[int(share * (len(seen) - 1))]
        trials.append(new_terms.quietly(formula, trial.infer_objects()))
    table = trials[0]
    agrees = np.all([each.values[-steps:] == table.values[-steps:] for each in trials], axis=0)
    is_known = np.logical_and.accumulate(agrees & np.isfinite(table.values[-steps:]))
    uses_sample = new_terms.reach_of_terms(formula, frame)[1]
    if uses_sample.any():
        new_terms.warn_of_sample_terms(formula, table, uses_sample & is_known[0])
    return Columns(np.where(is_known, table.values[-steps:], np.nan), table.names, None)


def _apply_formula(future: Future, formula: Formula, given: pd.DataFrame) -> None:
    _fill_rows(future, formula, given)
    past = formula.frame.iloc[: future.built.data.positions[1] + 1]
    terms = _known_terms(formula, past, future.rows)
    for (name, used), values in zip(sources(formula).items(), terms.values.T, strict=True):
        if name not in future.table:
            continue
        future.table[name] = values
        if np.isnan(values).any() and future.rows[[*used]].notna().all(axis=None):
            date = RowNames(future.labels, 1).describe(int(np.isnan(values).argmax()))
            raise InputError(
                f"{name!r} is undefined at {date} of the forecast. Look for the log or root "
                "of a negative number, or a lead of a value that was not given."
            )


def _require_the_rest(future: Future) -> None:
    """Ask for whatever can be neither forecast nor built, under the data's own names."""
    built, data = future.built, future.built.data
    lacking = [name for name in data.dummies if not future.is_complete(name)]
    hint = ""
    for name, how, is_built in zip(data.controls, built.by_value, built.is_built, strict=True):
        if future.is_complete(name) or future.formula_builds(name):
            continue
        if is_built and how is not None and how.is_certain:
            continue  # any dummy that it needs is asked for in its own right
        lacking.append(name)
        if is_built and built.other_sources(name) is None:
            hint = (
                f" {name!r} follows the regressors, by a rule that is not certain. Give "
                "their paths too, or write it as a term of from_formula's controls=, in which "
                "each regressor appears as it does in the formula."
            )
    if not lacking:
        return
    used = {} if built.formula is None else sources(built.formula)
    asked: list[str] = []
    for name in lacking:
        needed = built.other_sources(name) or used.get(name, ())
        asked += sorted(each for each in needed if future.rows[each].hasnans) or [name]
    asked = [*dict.fromkeys(asked)]
    raise InputError(
        f"The forecast needs the future values of {listed(asked)}, on each of its "
        f"{len(future.table)} dates. Pass them, as in exog={{{asked[0]!r}: [...]}}.{hint}"
    )


def _read_all(future: Future, passed: dict[str, Any]) -> pd.DataFrame:
    """What the user passed in any role, side by side. Its dates may label the forecast."""
    data, steps = future.built.data, len(future.table)
    names = [*dict.fromkeys([*future.rows, *future.table, data.ynames])]
    parts, ahead = [future.table[[]]], future.labels
    for role, table in passed.items():
        if table is not None:
            layouts = _layouts(future.built, role, ahead, steps)
            part, dates = read_given(data, table, role, steps, ahead, names, layouts)
            if role != "exog":  # which alone makes a regressor known
                part = part.drop(
                    columns=[*_sources_of(future.built, data.regressors)], errors="ignore"
                )
            parts.append(part)
            future.labels = dates if future.labels is None else future.labels
    given = pd.concat(parts, axis=1)
    if given.columns.has_duplicates:
        twice = given.columns[given.columns.duplicated()][0]
        raise InputError(f"The future of {twice!r} was passed twice. Keep one.")
    for name in given.columns.intersection([*future.rows, *future.table]):
        is_present = given[name].notna().to_numpy()
        if (is_present[1:] > is_present[:-1]).any() or given[name].isin(
            [np.inf, -np.inf]
        ).any():
            raise InputError(f"The future of {name!r} has a hole or is infinite. Fill it in.")
    return given


def read_future(built: BuiltControls, steps: int, passed: dict[str, Any]) -> Future:
    """Read ``exog``, ``deterministic`` and ``controls``, and complete them from the data."""
    data, formula, columns = built.data, built.formula, _fitted_columns(built.data)
    index, own = pd.RangeIndex(steps), [] if formula is None else formula.frame.columns
    table, rows = (pd.DataFrame(np.nan, index, names) for names in (columns.columns, own))
    future = Future(built, future_labels(data, steps), table, rows)
    given = _read_all(future, passed)
    if formula is not None:
        _apply_formula(future, formula, given)
    for name in columns:
        if name in given:
            table[name] = to_columns(given[name], name, "x").values[:, 0]
        elif name not in data.regressors and table[name].isna().all():
            is_regime = name in built.may_mark_regimes
            values = future.continuation(name, columns[name], data.dates, is_regime)
            table[name] = np.nan if values is None else values
    _require_the_rest(future)
    new_rows.warn_of_odd_rows(data, Columns(table.to_numpy(float), [*table], future.labels))
    return future
