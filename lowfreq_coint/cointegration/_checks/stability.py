"""The results of Shin's and Hansen's tests, whose null is a stable cointegration."""

from typing import Any

import numpy as np
import pandas as pd

from ..._input.data import Data
from ..._input.labels import label_text
from ..._numerics import Array
from ..._numerics.cointegration import stability
from ..._report import time_plots
from ..._report.summary import TREND_WORDS, Printable, Summary, Table, number, probability
from ..._report.verdicts import verdict
from ..._types import Axes, Figure
from .._kernel.tuning import kernel_facts

_GIVEN_REGRESSORS = (
    "The distribution is that given these regressors, so their roots need not be one."
)


def break_labels(data: Data, dates: Array) -> pd.Index:
    """The labels of these rows or, without an index, their positions in the input."""
    labels = data.date_labels
    return pd.Index(data.positions[0] + dates) if labels is None else labels[dates]


class _FullyModifiedTest(Printable):
    """A test on the residuals of FM-OLS."""

    def __init__(self, data: Data, fit: stability.Residuals) -> None:
        self.kernel = fit.kernel
        self.bandwidth = fit.bandwidth
        self._relation = f"{data.ynames} is cointegrated with {', '.join(data.regressors)}"
        self._facts = {
            "Sample": data.sample,
            "Trend": TREND_WORDS[data.trend],
            **kernel_facts(fit.kernel, fit.bandwidth),
        }


class ShinTest(_FullyModifiedTest):
    """The result of ``shin_test``. A small p-value is evidence against cointegration.

    Attributes
    ----------
    statistic : float
        The KPSS statistic of the FM-OLS residuals.
    pvalue : float
        The p-value of the null that the series are cointegrated.
    kernel : str
        The kernel of the long-run variance.
    bandwidth : float
        The kernel's bandwidth.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.FMOLS.from_formula("infl ~ tbilrate", data).fit(bandwidth=4).shin_test().bandwidth
    4.0
    """

    def __init__(self, data: Data, fit: stability.Residuals) -> None:
        super().__init__(data, fit)
        self.statistic, self.pvalue = stability.shin(fit)

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = {"Cointegration": verdict(self.pvalue), **self._facts}
        row = ["Shin's C", number(self.statistic, 3), probability(self.pvalue)]
        table = Table("", ["", "statistic", "p-value"], [row])
        notes = [f"Null: {self._relation}.", _GIVEN_REGRESSORS]
        return Summary("Shin's test of cointegration", facts, [table], notes)


class StabilityTest(_FullyModifiedTest):
    """The result of ``stability_test``. A small p-value is evidence of instability.

    Attributes
    ----------
    statistic : float
        Hansen's Lc.
    pvalue : float
        Lc's p-value for the null of constant coefficients.
    tests : DataFrame
        The rows ``lc``, ``mean_f`` and ``sup_f``, and the columns ``statistic``, ``pvalue``
        and ``pvalue_se``. The last is the simulation's standard error, and is zero for Lc.
    f_path : Series
        The F statistic for a break just after each date.
    break_date : label
        The date of the largest F, which is the last of the old regime. Without an index,
        it is a position in the input.
    kernel : str
        The kernel of the long-run variance.
    bandwidth : float
        The kernel's bandwidth.
    n_boot : int
        The number of draws behind the p-values of MeanF and SupF.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> test = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit().stability_test()
    >>> list(test.tests.index)
    ['lc', 'mean_f', 'sup_f']
    """

    def __init__(self, data: Data, fit: stability.Residuals, n_boot: int, seed: int) -> None:
        super().__init__(data, fit)
        self.n_boot = n_boot
        self.statistic, self.pvalue = stability.hansen_lc(fit)

        # The presample has position 0, so observation t has position t.
        dates = stability.break_dates(data.system.nobs)
        path = stability.f_path(fit, dates)
        index = break_labels(data, dates)
        self.f_path = pd.Series(path, index, name="F")
        self.break_date: Any = index[path.argmax()]
        self._facts = {"Largest F at": data.row_names.text(dates[path.argmax()]), **self._facts}

        observed = np.array([path.mean(), path.max()])
        draws = stability.simulate_mean_and_sup(fit, dates, n_boot, seed)
        pvalues = (1 + (draws >= observed[:, None]).sum(axis=1)) / (1 + n_boot)
        # The largest F is above this draw exactly when its p-value is at most 5%.
        self._sup_critical = float(np.sort(draws[1])[-((n_boot + 1) // 20)])
        columns = {
            "statistic": [self.statistic, *observed],
            "pvalue": [self.pvalue, *pvalues],
            "pvalue_se": [0.0, *np.sqrt(pvalues * (1 - pvalues) / n_boot)],
        }
        self.tests = pd.DataFrame(columns, index=["lc", "mean_f", "sup_f"])

    def summary(self) -> Summary:
        """Return the tests as a report."""
        names = ["Lc (gradual change)", "MeanF (gradual change)", "SupF (one break)"]
        rows = [
            [name, number(value, 3), probability(p), f"{se:.3f}" if se else "", verdict(p)]
            for name, (value, p, se) in zip(names, self.tests.to_numpy(), strict=True)
        ]
        table = Table("", ["", "statistic", "p-value", "sim. error", "stability"], rows)
        # The date is among the facts, except in a test that an earlier release pickled.
        facts = {"Largest F at": label_text(self.break_date), **self._facts}
        facts["Draws"] = self.n_boot
        notes = [f"Null: {self._relation}, with constant coefficients.", _GIVEN_REGRESSORS]
        return Summary("Hansen's tests of stability", facts, [table], notes)

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the F statistic against the date of the break, and return the figure.

        It draws on `ax`, or else on a new figure.
        """
        return time_plots.break_path(ax, self.f_path, self._sup_critical, "largest")
