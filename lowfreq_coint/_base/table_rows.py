"""Build the rows of a table from the columns of several fits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._inference import restrictions
from .._input import options
from .._input.formula_text import coefficient_key
from .._report.comparison import Rows, flag_notes
from .._report.summary import number, percent, probability
from .column import Column, TestRow

_STAR_LEVELS = (0.10, 0.05, 0.01)
_ABSENT = (np.nan, np.nan, np.nan)


def _keys(names: Sequence[str]) -> dict[str, str]:
    """The row of each of one fit's coefficients. Two of them never share one."""
    keys = [coefficient_key(name) for name in names]
    pairs = zip(names, keys, strict=True)
    return {name: key if keys.count(key) == 1 else name for name, key in pairs}


class TableRows:
    """The blocks of a table. They gather its `numbers` and `notes` as they are built."""

    def __init__(self, columns: Mapping[Any, Column], alpha: float, decimals: int) -> None:
        self.columns, self.alpha, self.decimals = columns, alpha, decimals
        self.numbers: dict[tuple[str, str], Sequence[float]] = {}
        self.notes = [*dict.fromkeys(note for c in columns.values() for note in c.notes)]
        self._own_keys = {label: _keys(c.coefficients._names) for label, c in columns.items()}
        # Every fit's spellings, and the first of each coefficient's, which labels its row.
        self._keys = {name: key for own in self._own_keys.values() for name, key in own.items()}
        self._labels = {key: name for name, key in reversed(self._keys.items())}

    def _fixed(self, value: float) -> str:
        """A number with the table's decimals, or with as many more as show its first digit."""
        if not 1e-7 <= abs(value) < 1e5:
            return number(value, self.decimals)
        needed = -int(np.floor(np.log10(abs(value))))
        return f"{value:.{max(self.decimals, needed)}f}"

    def _estimate_rows(self, name: str, found: list[Any], stars: list[str]) -> Rows:
        """Each column's estimate above its interval."""
        for part, values in zip(("coef", "lower", "upper"), np.transpose(found), strict=True):
            self.numbers[name, part] = values
        estimates, intervals = [name], [""]
        for (coef, lower, upper), mark in zip(found, stars, strict=True):
            estimates.append("" if np.isnan(coef) else self._fixed(coef) + mark)
            if np.isnan(lower):
                intervals.append("" if np.isnan(coef) else "imposed")
            else:
                intervals.append(f"[{self._fixed(lower)}, {self._fixed(upper)}]")
        return [estimates, intervals]

    def _entries(self, label: Any, changes: bool, stars: bool) -> dict[str, tuple[Any, str]]:
        """One fit's estimates with their limits, and their stars, by row."""
        column, keys = self.columns[label], self._own_keys[label]
        if column.imposed:
            return {keys[name]: ((b, *_ABSENT[1:]), "") for name, b in column.imposed.items()}
        fit = column.coefficients
        values = np.column_stack([fit.params, fit.conf_int(self.alpha)])
        pvalues = fit.pvalues if stars and column.takes_stars else np.ones(len(values))
        return {
            keys[name]: (row, "*" * sum(float(p) <= level for level in _STAR_LEVELS))
            for name, row, p in zip(fit._names, values, pvalues, strict=True)
            if changes or name not in column.changes
        }

    def coefficients(self, changes: bool, stars: bool) -> Rows:
        """The slopes, and then the deterministic terms."""
        entries = []
        for label in self.columns:
            try:
                entries.append(self._entries(label, changes, stars))
            except InputError as error:
                raise InputError(f"fits[{label!r}] cannot be shown. {error}") from error
        terms = {self._keys.get(name) for c in self.columns.values() for name in c.terms}
        keys = dict.fromkeys(key for own in entries for key in own)
        rows = []
        for key in sorted(keys, key=terms.__contains__):
            found, marks = zip(*(own.get(key, (_ABSENT, "")) for own in entries), strict=True)
            rows += self._estimate_rows(self._labels[key], list(found), list(marks))
        if any(len(own) < len(keys) for own in entries):
            self.notes.append("A blank coefficient is absent from that fit, or is not tested.")
        if stars and any(column.takes_stars for column in self.columns.values()):
            self.notes.append(
                "One, two and three stars mark a coefficient that differs from zero at 10%, 5% "
                "and 1%, by the fit's own test."
            )
        return rows

    def derived(self) -> Rows:
        """Estimates other than coefficients, such as the adjustment and the half-life."""
        for label, column in self.columns.items():
            if column.derived_alpha not in (None, self.alpha):
                raise InputError(
                    f"fits[{label!r}] has intervals at alpha={column.derived_alpha:g}, and the "
                    f"table has alpha={self.alpha:g}. Pass the same alpha to both."
                )
        columns, rows = self.columns.values(), []
        for name in dict.fromkeys(name for column in columns for name in column.derived):
            found = [column.derived.get(name, _ABSENT) for column in columns]
            rows += self._estimate_rows(name, found, [""] * len(found))
        return rows

    def _pvalue_row(self, name: str, tests: list[TestRow | None]) -> list[str]:
        self.numbers[name, "pvalue"] = [test.pvalue if test else np.nan for test in tests]
        texts = [probability(test.pvalue, *test.reach) if test else "" for test in tests]
        return [f"p ({name})", *texts]

    def _test(self, label: Any, hypothesis: str) -> TestRow:
        """The fit's own test of all the restrictions at once, under any fit's spellings."""
        column, own = self.columns[label], self._own_keys[label]
        spellings = self._keys | own
        matrix, value = restrictions.parse(hypothesis, list(spellings))
        same = np.array([[key == mine for mine in own.values()] for key in spellings.values()])
        if column.imposed or matrix[:, ~same.any(axis=1)].any():
            raise InputError(f"No fit estimates all the coefficients in {hypothesis!r}.")
        fit: Any = column.coefficients
        is_single = len(value) == 1
        result = (fit.t_test if is_single else fit.f_test)((matrix @ same, value))
        reach = fit._inference.reach("two-sided" if is_single else "joint")
        return TestRow(hypothesis, float(result.pvalue), reach)

    def hypothesis(self, hypothesis: str) -> list[str]:
        """A row of p-values. A fit that cannot test the hypothesis has a note instead."""
        tests, refusals = {}, {}
        for label in self.columns:
            try:
                tests[label] = self._test(label, hypothesis)
            except InputError as error:
                refusals[label] = error
        if not tests:
            raise next(iter(refusals.values()))
        if refusals:
            self.notes.append(f"{', '.join(map(str, refusals))} cannot test {hypothesis}.")
        return self._pvalue_row(hypothesis, [tests.get(label) for label in self.columns])

    def tests(self) -> Rows:
        """The tests that the columns bring, such as that of no cointegration."""
        found = [{test.label: test for test in c.tests} for c in self.columns.values()]
        names = dict.fromkeys(name for own in found for name in own)
        return [self._pvalue_row(name, [own.get(name) for own in found]) for name in names]

    def _checked_sizes(self, label: Any, check: Any) -> dict[str, float]:
        is_frame = isinstance(check, pd.DataFrame) and {"size", "n_reps"} <= set(check)
        if label not in self.columns or not is_frame or check.empty:
            raise InputError(
                f"sizes[{label!r}] must be what simulation.size_check returns, under one "
                f"of the labels {options.listed(self.columns)}."
            )
        keys = self._own_keys[label]
        if not set(check.index) <= set(keys) or not check.index.is_unique:
            raise InputError(
                f"sizes[{label!r}] has the rows {options.listed(check.index)}, and that fit "
                f"has the coefficients {options.listed(keys)}. Pass its own size_check."
            )
        if check.attrs.get("alpha", self.alpha) != self.alpha:
            raise InputError(
                f"sizes[{label!r}] was measured at alpha={check.attrs['alpha']:g}, and the "
                f"table has alpha={self.alpha:g}. Pass the same alpha to both."
            )
        return {self._labels[keys[name]]: size for name, size in check["size"].items()}

    def sizes(self, checks: Mapping[Any, pd.DataFrame]) -> Rows:
        """A row of measured sizes for each slope that was checked."""
        found = {label: self._checked_sizes(label, check) for label, check in checks.items()}
        rows = []
        for name in dict.fromkeys(name for own in found.values() for name in own):
            sizes = [found.get(label, {}).get(name, np.nan) for label in self.columns]
            self.numbers[name, "size"] = sizes
            rows.append([f"Size ({name})", *("" if np.isnan(s) else f"{s:.1%}" for s in sizes)])
        if rows:
            fewest = min(int(check["n_reps"].min()) for check in checks.values())
            self.notes.append(
                f"Size is how often a {percent(self.alpha)} test rejected a true null, in "
                f"at least {fewest:,} simulations fitted to the data."
            )
        return rows

    def facts(self) -> Rows:
        """The estimator, the sample and the main tuning. The flags become notes."""
        facts = []
        for column in self.columns.values():
            first, last, nobs = column.sample or ("", "", "")
            own = {"Estimator": column.estimator, "Dep. variable": column.outcome}
            # A sample's two dates take a line each, which keeps the columns narrow.
            own |= {"Sample": first and f"{first} to", "": last, "Observations (T)": str(nobs)}
            for settings in (column.settings, *(test.settings for test in column.tests)):
                own |= {name: str(value) for name, value in settings.items()}
            facts.append(own)
        self.notes += flag_notes({label: c.flags for label, c in self.columns.items()})
        names = dict.fromkeys(name for own in facts for name in own)
        rows = [[name, *(own.get(name, "") for own in facts)] for name in names]
        return [row for row in rows if any(row[1:])]
