"""The fit's columns on the dates after its sample: given, known from the data, or to be built.

A formula is applied to the data followed by the future rows, as `predict` would apply it.
Columns that it does not give are continued from their own values, if that is certain.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, InputWarning, warn
from ..._input.columns import Columns, to_columns
from ..._input.dates import RowNames, as_dates
from ..._input.formula import Formula
from ..._input.future_rows import continued, future_labels, is_settled_regime
from ..._input.options import listed
from ..._numerics import Array
from . import new_rows, new_terms
from .built_controls import BuiltControls, sources, stacked
from .given_rows import read_given


def _known_terms(formula: Formula, past: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The formula's columns on the future rows, for as long as no unknown value enters them.

    A NaN would not show that, because a comparison turns it into False. So the unknown values
    are tried at the lowest, the middle and the highest that the data had.
    """
    frame, steps, trials = stacked(past, rows), len(rows), []
    is_unknown = frame.isna() & (frame.index >= len(past))[:, None]
    for share in (0, 0.5, 1):
        trial = frame.copy()
        for name in frame.columns[is_unknown.any()]:
            seen = past[name].dropna().drop_duplicates()
            seen = seen if seen.dtype.kind == "O" else seen.sort_values()
            trial.loc[is_unknown[name], name] = seen.iloc[int(share * (len(seen) - 1))]
        trials.append(new_terms.quietly(formula, trial.infer_objects()))
    values = np.array([each.values[-steps:] for each in trials])
    is_known = np.logical_and.accumulate(((values == values[0]) & np.isfinite(values)).all(0))
    uses_sample = new_terms.reach_of_terms(formula, frame)[1]
    if uses_sample.any():
        new_terms.warn_of_sample_terms(formula, trials[0], uses_sample & is_known[0])
    return pd.DataFrame(np.where(is_known, values[0], np.nan), columns=trials[0].names)


class Future:
    """Reads what was passed in each role, such as ``exog``, and completes it from the data.

    ``table`` has the dummies, the regressors and the controls, with NaN where they are to be
    forecast or built. ``labels`` has the dates, if they are known, and ``regimes`` the columns
    whose last regime is taken to go on.
    """

    def __init__(self, built: BuiltControls, steps: int, passed: dict[str, Any]) -> None:
        data, formula = built.data, built.formula
        self._built, self._data, self._steps = built, data, steps
        self._sources = {} if formula is None else sources(formula)
        self.labels, names = future_labels(data, steps), data.dummies + data.slope_names
        self.regimes: list[str] = []
        fitted = np.c_[data.extra, data.system.x_and_controls]
        self._fitted = pd.DataFrame(fitted, columns=names)
        self.table = pd.DataFrame(np.nan, range(steps), names)
        # What is known of the formula's own data.
        self._rows = pd.DataFrame(np.nan, range(steps), [*self._made_from([*self._sources])])
        given = self._read(passed)
        if formula is not None:
            self._apply(formula, given)
        switches = [how.switch[0] for how in built.by_value if how and how.switch]
        regimes = {*data.controls, *np.take([*data.dummies, *data.controls], switches)}
        for name in names:
            if name in given:
                self.table[name] = to_columns(given[name], name, "x").values[:, 0]
            elif name not in [*data.regressors, *built.needs] and self.table[name].isna().all():
                past = self._fitted[name]
                self.table[name] = self._continue(past, data.dates, name in regimes)
        self._require_the_rest()
        self._warn_of_leaps()
        new_rows.warn_of_odd_rows(data, Columns(self.table.to_numpy(float), names, self.labels))

    def _made_from(self, names: Sequence[str]) -> set[str]:
        return set().union(*(self._sources.get(name, ()) for name in names))

    def _lacking(self, names: set[str]) -> list[str]:
        return sorted(name for name in names if self._rows[name].hasnans)

    def _continue(self, column: pd.Series, dates: pd.Index | None, may_be_regime: bool) -> Any:
        """A column's next values, if it is a season, a count or a regime; otherwise NaN."""
        values = continued(column, dates, self.labels, self._steps)
        if values is None and may_be_regime and is_settled_regime(column):
            self.regimes.append(column.name)
            return [column.dropna().iloc[-1]] * self._steps
        return [np.nan] * self._steps if values is None else values

    def _layouts(self, role: str) -> list[list[str]]:
        """How an array's columns may be meant: those that are needed, or all of the fit's."""
        data = self._data
        if role == "exog":  # beside np.log(x), an array might hold either x or its log
            is_clear = all(self._sources.get(x, {x}) == {x} for x in data.regressors)
            return [data.layout, data.slope_names, data.regressors] if is_clear else []
        own = data.dummies if role == "deterministic" else [*data.controls]
        passed = (data.other_layouts or {}).get(role, own)
        if not own and not passed:
            raise InputError(f"The fit has no {role} columns. Leave out {role}=.")
        needed = [
            name
            for name in own
            if name not in self._built.rules
            and not (role == "controls" and is_settled_regime(self._fitted[name]))
            and continued(self._fitted[name], data.dates, self.labels, self._steps) is None
        ]
        return [needed, passed, own]

    def _read(self, passed: dict[str, Any]) -> pd.DataFrame:
        """What the user passed, side by side. Its dates may label the forecast."""
        data, parts, ahead = self._data, [self.table[[]]], self.labels
        names = sorted({*self._rows, *self.table})
        of_x = [*data.regressors, *self._made_from(data.regressors)]
        for role, table in passed.items():
            if table is not None:
                layouts = self._layouts(role)
                part, dates = read_given(data, table, role, self._steps, ahead, names, layouts)
                ignored = [] if role == "exog" else of_x  # only exog makes a regressor known
                parts.append(part.drop(columns=ignored, errors="ignore"))
                self.labels = dates if self.labels is None else self.labels
        given = pd.concat(parts, axis=1)
        for name in given.columns[given.columns.duplicated()]:
            raise InputError(f"The future of {name!r} was passed twice. Keep one.")
        return given

    def _apply(self, formula: Formula, given: pd.DataFrame) -> None:
        """Complete the formula's data, from their later rows or their past, and apply it."""
        data, frame, end = self._data, formula.frame, self._data.positions[1] + 1
        written = frame.index if formula.date_columns is None else formula.date_columns
        past, dates = frame.iloc[:end], as_dates(written[:end])
        later = frame.iloc[end : end + self._steps].reset_index(drop=True)
        of_x = self._made_from(data.regressors)
        # If the user gave a term, the data behind it must not go their own way.
        replaced = self._made_from([name for name in given if name not in frame])
        for name in self._rows:
            if name in given:
                self._rows[name] = given[name]
            elif name not in replaced:
                # Rows that a lead cut from the sample count, but no x beside a missing y does.
                known = later.dropna()[name] if name in of_x else later[name].dropna()
                known = known[known.index == np.arange(len(known))].tolist()
                may_be_regime = name in self._made_from(data.controls) - of_x
                ahead = self._continue(past[name], dates, may_be_regime and not known)
                self._rows[name] = [*known, *ahead[len(known) :]]
        for name, values in _known_terms(formula, past, self._rows).items():
            if values.hasnans and not self._lacking(self._sources[name]):
                date = RowNames(self.labels, 1).describe(int(values.isna().argmax()))
                raise InputError(
                    f"{name!r} is undefined at {date} of the forecast. Look for the log or "
                    "root of a negative number, or a lead of a value that was not given."
                )
            if name in self.table:
                self.table[name] = values
        for name in sorted(of_x & {*given}):
            self._require_effect(name, {*given})

    def _require_effect(self, name: str, given: set[str]) -> None:
        """Refuse a path that no term can use, such as that of price in ``I(price / cpi)``."""
        terms = [term for term in self.table if name in self._sources.get(term, ())]
        lacking = [self._lacking(self._sources[term] - given) for term in terms]
        is_unknown = given.isdisjoint(terms) and self.table[terms].isna().any().all()
        if terms and is_unknown and all(lacking):
            raise InputError(
                f"The path of {name!r} does not settle {terms[0]!r}. Pass "
                f"{listed(lacking[0])} too, or the path of that term itself."
            )

    def _warn_of_leaps(self) -> None:
        """Name a path that seems to be in other units, such as levels for logs."""
        for name, past in self._fitted[self._data.regressors].items():
            first, last = self.table[name].iloc[0], past.iloc[-1]
            if abs(first - last) > past.max() - past.min():
                warn(
                    f"{name!r} leaps from {last:.4g} to {first:.4g} on the forecast's first "
                    "date, which is more than its whole range in the sample. Check the path's "
                    "units, and that it holds levels and not changes.",
                    InputWarning,
                )

    def _formula_builds(self, name: str) -> bool:
        return name in self._built.needs and not self._lacking(self._built.needs[name])

    def _require_the_rest(self) -> None:
        """Ask for whatever can be neither forecast nor built, under the data's own names."""
        built, asked, hint = self._built, [], ""
        for name in [*self._data.dummies, *self._data.controls]:
            how = built.rules.get(name)
            is_built = self._formula_builds(name) or (how and how.is_certain)
            if is_built or not self.table[name].hasnans:
                continue
            asked += self._lacking(built.needs.get(name, self._made_from([name]))) or [name]
            if how and name not in built.needs:
                hint = (
                    f" {name!r} follows the regressors, by a rule that is not certain. Give "
                    "their paths too, or write it as a term of from_formula's controls=, in "
                    "which each regressor appears as it does in the formula."
                )
        if asked:
            raise InputError(
                f"The forecast needs the future values of {listed(dict.fromkeys(asked))}, on "
                f"each of its {self._steps} dates. Pass them, as in "
                f"exog={{{asked[0]!r}: [...]}}.{hint}"
            )

    def controls(self, paths: Array) -> Array:
        """The controls along paths of x, as (paths, steps, controls)."""
        data, built = self._data, self._built
        by_formula: dict[str, Array] = {}
        others = self.table[[*data.dummies, *data.controls]].to_numpy(float)
        values = np.repeat(others[None, :, len(data.dummies) :], len(paths), axis=0)
        for j in np.flatnonzero(np.isnan(values[0]).any(0)).tolist():
            if self._formula_builds(data.controls[j]):
                by_formula = by_formula or built.along(paths, self._rows, data.positions[1] + 1)
                values[..., j] = by_formula[data.controls[j]]
            elif how := built.by_value[j]:
                values[..., j] = how.ahead(paths, others)
        return values
