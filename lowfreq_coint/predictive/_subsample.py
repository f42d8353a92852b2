"""The test for predictability in any window of the sample."""

from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._inference.inference import simulation_error
from .._input import options
from .._numerics import Array
from .._numerics.predictive import error_filter
from .._numerics.predictive.fitted_design import filtered_batches
from .._numerics.predictive.predictive_ivx import moving_sums, window_statistics
from .._report.summary import Printable, Summary, Table, number, percent, probability
from .._report.time_plots import plot_windows
from .._types import Axes, Figure
from ._bootstrap import Ranks, check_n_boot

_SHORTEST_WINDOW = 10


def _evidence(statistics: Array, alternative: str) -> Array:
    """The statistics, turned so that large values speak against the null."""
    if alternative == "two-sided":
        return np.abs(statistics)
    return statistics if alternative == "larger" else -statistics


class SubsampleTestResults(Printable):
    """The test that no window of the sample shows predictability.

    Attributes
    ----------
    statistic : float
        For one predictor, the windows' largest absolute t-statistic, or their largest or
        smallest one in a one-sided test. For several, their largest Wald statistic.
    pvalue, pvalue_se : float
        The bootstrap p-value, and its simulation error. One below ``1 / (n_boot + 1)`` is
        reported as just under that.
    statistics : Series or ndarray
        Each window's t or Wald statistic, dated at the window's end.
    window : int
        The number of observations in each window.
    alternative : {"two-sided", "larger", "smaller"}
        The sign of the slope under the alternative.
    n_boot : int
        The number of bootstrap draws.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> data["change"] = data["tbilrate"].diff()
    >>> res = lc.PredictiveIVX.from_formula("change ~ unemp", data).fit(cov_type="robust")
    >>> test = res.subsample_test(60)
    >>> (test.pvalue < 0.05) == (test.statistic > test.critical_value(0.05))
    True
    """

    def __init__(
        self, fit: Any, window: int, alternative: str, statistics: Array, draws: Array
    ) -> None:
        self.window, self.alternative, self.n_boot = window, alternative, len(draws)
        self._fit, self._values, self._ranks = fit, statistics, Ranks(draws)
        self._sign = -1.0 if alternative == "smaller" else 1.0

        labels = fit._data.date_labels
        self.statistics = statistics.copy()
        if labels is not None:
            self.statistics = pd.Series(self.statistics, labels[-len(statistics) :])
        evidence = _evidence(statistics, alternative)
        self._peak = int(evidence.argmax())
        self.statistic = self._sign * float(evidence[self._peak])
        self.pvalue = self._ranks.upper_pvalue(evidence[self._peak])
        self.pvalue_se = float(simulation_error(self.pvalue, self.n_boot, tails=1))

    @options.checked
    def critical_value(self, alpha: float = 0.05) -> float:
        """Return the value that `statistic` must pass for the test to reject at `alpha`."""
        return self._sign * self._ranks.critical_value(alpha)

    @property
    def _is_joint(self) -> bool:
        return len(self._fit._names) > 1

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Return the test as a report, with its critical value at the level `alpha`."""
        fit, critical = self._fit, self.critical_value(alpha)
        names = {"two-sided": "largest |t|", "larger": "largest t", "smaller": "smallest t"}
        row = [
            "largest Wald" if self._is_joint else names[self.alternative],
            number(self.statistic, 2),
            number(critical, 2),
            probability(self.pvalue, self._ranks.resolution),
            f"{self.pvalue_se:.3f}",
        ]
        header = ["", "statistic", f"{percent(alpha)} critical", "p-value", "sim. error"]
        facts = {
            "Dep. variable": fit._data.ynames,
            "Sample": fit._data.sample,
            "Window": f"{self.window} observations",
            "Alternative": self.alternative,
            "Method": fit._method_name,
            "Covariance": fit.cov_type,
            "Inference": "wild bootstrap",
            "Draws": f"{self.n_boot:,}",
        }
        last = len(fit._data.y) - len(self._values) + self._peak
        strongest = fit._data.row_names.span(last - self.window + 1, last)
        verdict = "rejected" if self.pvalue < alpha else "not rejected"
        notes = [
            f"Null: {fit._data.ynames} is not predicted by {' or '.join(fit._names)} in any "
            f"window. It is {verdict} at {percent(alpha)}.",
            f"The strongest of the {len(self._values):,} windows is {strongest}. The p-value "
            "allows for the search over all of them.",
        ]
        return Summary("Predictability in any window", facts, [Table("", header, [row])], notes)

    @options.checked
    def plot(self, alpha: float = 0.05, *, ax: Axes | None = None) -> Figure:
        """Draw each window's statistic at its last date. The test rejects if any crosses.

        The critical value has the level `alpha`, and allows for the search over windows. It
        is drawn on `ax` or a new figure, and the figure is returned.
        """
        limits = [self.critical_value(alpha)]
        if self.alternative == "two-sided" and not self._is_joint:
            limits.append(-limits[0])
        name = "Wald statistic" if self._is_joint else "t-statistic"
        return plot_windows(ax, self._fit._data, name, self._values, self.window, limits, alpha)


def _check_variation(fit: Any, window: int) -> None:
    """Refuse windows in which a slope cannot be estimated."""
    data = fit._data
    moves = moving_sums(np.diff(data.x[:-1].T) != 0, window - 1)
    if not moves.all():
        predictor, first = np.argwhere(moves == 0)[0]
        raise InputError(
            f"{data.regressors[predictor]!r} is constant in the window that starts at "
            f"{data.describe_row(int(first))}. Use a longer window, or a shorter sample."
        )


def run_subsample_test(
    fit: Any, window: Any, alternative: str, n_boot: Any, seed: int
) -> SubsampleTestResults:
    """Compute the windows' statistics of IVX results, and bootstrap the most extreme."""
    system, d = fit._data.system, len(fit._names)
    nobs = fit.nobs - fit.ar
    window = options.integer("window", window, min(_SHORTEST_WINDOW + d, nobs), nobs)
    options.choice("alternative", alternative, options.ALTERNATIVES)
    if d > 1 and alternative != "two-sided":
        raise InputError(
            "A joint test of several predictors has no side. Use alternative='two-sided'."
        )
    options.within_limit("dates times squared predictors", nobs * d * d, options.MOST_CELLS)
    n_boot = check_n_boot(n_boot)
    _check_variation(fit, window)

    root, robust = options.instrument_root(fit.cz, fit.gamma, nobs), fit.cov_type == "robust"
    y, x = (error_filter.apply_filter(v, fit.ar_params) for v in (system.y, system.x.T))
    statistics = window_statistics(y, x, window, root, robust)
    largest = [
        _evidence(window_statistics(*batch, window, root, robust), alternative).max(-1)
        for batch in filtered_batches(system, fit.ar_params, n_boot, seed)
    ]
    return SubsampleTestResults(fit, window, alternative, statistics, np.concatenate(largest))
