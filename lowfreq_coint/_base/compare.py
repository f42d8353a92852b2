"""A table of several fits, side by side."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest

import numpy as np
import pandas as pd

from .._errors import InputError
from .._input import options
from .._report.comparison import Comparison, Rows
from .._report.summary import number, percent
from .compared_fits import Column, Fit, pvalue_of, read_column

# The facts that the table shows if some fit has them, by their labels in the summaries.
FACTS = (
    *("Estimator", "Dep. variable", "Sample", "Observations (T)", "Trend", "Time effects"),
    *(
        "Inference",
        "Covariance",
        "Drift in x",
        "Known c",
        "Bases (K)",
        "Instruments (K)",
        "Kernel",
    ),
    *("Bandwidth", "Order", "Lags, leads", "Df adjustment", "Instrument lag", "Horizon"),
)


def _fixed(value: float, decimals: int) -> str:
    """A number with the table's decimals, unless they would show none of its digits."""
    is_visible = 10.0**-decimals <= abs(value) < 1e5
    return f"{value:.{decimals}f}" if is_visible else number(value, decimals)


class _Table:
    """The numbers and the notes that the blocks of a table gather as they are built."""

    def __init__(self, fits: Mapping[str, Fit], alpha: float) -> None:
        self.fits, self.alpha = fits, alpha
        self.numbers: dict[tuple[str, str], Sequence[float]] = {}
        self.notes: list[str] = []
        self.columns: list[Column] = []
        for label, fit in fits.items():
            try:
                self.columns.append(read_column(fit, alpha))
            except InputError as error:
                raise InputError(f"fits[{label!r}] cannot be shown. {error}") from error

    def coefficients(self, changes: bool, decimals: int) -> Rows:
        """Each estimate above its interval. The slopes come first."""
        names = dict.fromkeys(
            name
            for column in self.columns
            for name in column.estimates.index
            if changes or name not in column.changes
        )
        terms = {name for column in self.columns for name in column.terms}
        rows = []
        for name in sorted(names, key=terms.__contains__):
            found = pd.concat([column.estimates.reindex([name]) for column in self.columns])
            self.numbers |= {(name, part): found[part].tolist() for part in found}
            cells = [
                ("", "")
                if np.isnan(coef)
                else (
                    _fixed(coef, decimals),
                    "[{}, {}]".format(*(_fixed(end, decimals) for end in ends)),
                )
                for coef, *ends in found.to_numpy()
            ]
            estimates, intervals = zip(*cells, strict=True)
            rows += [[name, *estimates], ["", *intervals]]
        if not all(rows[i][j] for i in range(0, len(rows), 2) for j in range(len(rows[i]))):
            self.notes.append("A blank coefficient is absent from that fit, or is not tested.")
        return rows

    def test(self, hypothesis: str) -> list[str]:
        """A row of p-values. A fit that cannot test the hypothesis has a note instead."""
        found, refusals = [], {}
        for label, fit in self.fits.items():
            try:
                found.append(pvalue_of(fit, hypothesis))
            except InputError as error:
                found.append((np.nan, ""))
                refusals[label] = error
        if len(refusals) == len(found):
            raise next(iter(refusals.values()))
        if refusals:
            self.notes.append(f"{', '.join(map(str, refusals))} cannot test {hypothesis}.")
        pvalues, texts = zip(*found, strict=True)
        self.numbers[hypothesis, "pvalue"] = pvalues
        return [f"p ({hypothesis})", *texts]

    def sizes(self, checks: Mapping[str, pd.DataFrame]) -> Rows:
        """A row of measured sizes for each slope that was checked."""
        for label, check in checks.items():
            if label not in self.fits or "size" not in getattr(check, "columns", ()):
                raise InputError(
                    f"sizes[{label!r}] must be what simulation.size_check returns, under one "
                    f"of the labels {options.listed(self.fits)}."
                )
            if check.attrs.get("alpha", self.alpha) != self.alpha:
                raise InputError(
                    f"sizes[{label!r}] was measured at alpha={check.attrs['alpha']:g}, and the "
                    f"table has alpha={self.alpha:g}. Pass the same alpha to both."
                )
        rows = []
        for name in dict.fromkeys(name for check in checks.values() for name in check.index):
            sizes = [
                checks[label]["size"].get(name, np.nan) if label in checks else np.nan
                for label in self.fits
            ]
            self.numbers[name, "size"] = sizes
            rows.append([f"Size ({name})", *("" if np.isnan(s) else f"{s:.1%}" for s in sizes)])
        if rows:
            fewest = min(int(check["n_reps"].min()) for check in checks.values())
            self.notes.append(
                f"Size is how often a {percent(self.alpha)} test rejected a true slope, in "
                f"at least {fewest:,} simulations fitted to the data."
            )
        return rows

    def facts(self) -> Rows:
        """The sample, the main tuning and the flags."""
        rows = []
        for label in FACTS:
            cells = [str(column.facts.get(label, "")) for column in self.columns]
            if any(cells):
                # A sample's two dates take a line each, which keeps the columns narrow.
                lines = [cell.replace(" to ", " to\n").splitlines() for cell in cells]
                rows += _stacked(label, lines)
        flags = [column.flags for column in self.columns]
        if any(found is not None for found in flags):
            rows += _stacked("Flags", [[] if f is None else f or ["none"] for f in flags])
        if any(flags):
            self.notes.append("A flag names an assumption that the data leave in doubt.")
        return rows


def _stacked(label: str, cells: list[list[str]]) -> Rows:
    """The rows of cells that have several lines each."""
    return [list(row) for row in zip_longest([label], *cells, fillvalue="")]


@options.checked
def compare(
    fits: Mapping[str, Fit],
    alpha: float = 0.05,
    *,
    hypotheses: str | Sequence[str] = (),
    sizes: Mapping[str, pd.DataFrame] | None = None,
    changes: bool = False,
    decimals: int = 3,
) -> Comparison:
    """Put several fits in one table, with each one's own intervals.

    Parameters
    ----------
    fits : dict
        Results by the label of their column: our regressions, group means, or statsmodels'.
    alpha : float
        One minus the confidence level.
    hypotheses : str or list of str
        Each adds a row of two-sided p-values, as in ``"x = 1"``. Restrictions that share a
        string, as in ``"x = 1, z = 0"``, are tested jointly.
    sizes : dict, optional
        What `simulation.size_check` returned, by the label of the fit.
    changes : bool
        Whether to show the ``D.<name>`` rows of TA-OLS.
    decimals : int
        The digits after the point, in the estimates and their intervals.

    Returns
    -------
    Comparison

    Notes
    -----
    The table has no standard errors, because those of `ModifiedTAOLS` and `SimilarT` do not
    give their intervals. A column from statsmodels shows what statsmodels reports, whether
    or not that is valid for persistent series.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> models = {"FM-OLS": lc.FMOLS, "Modified TA-OLS": lc.ModifiedTAOLS}
    >>> fits = {k: m.from_formula("infl ~ tbilrate", data).fit() for k, m in models.items()}
    >>> table = lc.compare(fits, hypotheses="tbilrate = 1")
    >>> table.frame.shape, "tabular" in table.as_latex()
    ((7, 2), True)
    """
    if not isinstance(fits, Mapping) or not fits:
        raise InputError("fits must be a dict of fitted results, such as {'FM-OLS': res}.")
    hypotheses = [hypotheses] if isinstance(hypotheses, str) else hypotheses
    if not isinstance(hypotheses, Sequence) or not all(isinstance(h, str) for h in hypotheses):
        raise InputError("hypotheses must be text, such as 'x = 1', or a list of such texts.")
    if not isinstance(sizes, Mapping | None):
        raise InputError("sizes must be a dict, such as {'FM-OLS': size_check(res)}.")

    table = _Table(fits, options.level(alpha))
    estimates = table.coefficients(
        options.flag("changes", changes), options.integer("decimals", decimals, 0, 12)
    )
    tests = [*map(table.test, hypotheses), *table.sizes(sizes or {})]
    facts = table.facts()
    frame = pd.DataFrame(
        list(table.numbers.values()),
        pd.MultiIndex.from_tuples(table.numbers),
        pd.Index(list(fits), tupleize_cols=False),
    )
    title = f"Estimates, with {percent(1 - alpha)} intervals"
    return Comparison(title, frame, [estimates, tests], facts, table.notes)
