"""The checks that every cointegrating regression makes of its assumptions."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress
from typing import Protocol

import numpy as np
from scipy.special import ndtri, stdtr

from .._inference.diagnostics import Diagnostic, Finding, run_check
from .._inference.inference import Inference
from .._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT, unity_check
from .._input.data import Data
from .._numerics import Array
from .._numerics.cointegration import engle_granger, n_basis, stability
from .._numerics.core import adf
from .._numerics.core.linear import first_order_root, side_by_side, standardize
from .._numerics.core.variance_test import autoregressive_shocks, variance_change
from .._report.summary import probability
from ._engle_granger import CointegrationTest

# A test whose null is the assumption is flagged below this level. There are four such
# tests, and together they should seldom flag a sound fit.
LEVEL = 0.02
# Where the null is the fault, a fit is flagged unless the null is rejected at this level.
EVIDENCE_LEVEL = 0.10
# The most that a nominal 5% test may reject for want of degrees of freedom.
_LARGEST_SIZE = 0.10
_FEWEST_T_DEGREES = 3
# In standard errors. A normal 5% test with this bias rejects 17%.
_LARGEST_DELAY_BIAS = 1.0
_TOO_MANY = f"the test is tabulated for at most {engle_granger.MOST_REGRESSORS} regressors."


def _p(pvalue: float) -> str:
    text = probability(pvalue)
    return f"p {text[0]} {text[1:]}" if text.startswith("<") else f"p = {text}"


def _names(data: Data, flagged: Array) -> str:
    return ", ".join(compress(data.regressors, flagged))


def _autoregression(series: Array) -> adf.ADFRegression:
    """The ADF regression of each detrended column, with up to four lagged changes."""
    return adf.regress(series.T, min(len(series) // 40, 4), 0)


def cointegration(data: Data) -> Finding | str:
    """Flag a fit unless the default test finds cointegration."""
    if len(data.regressors) > engle_granger.MOST_REGRESSORS:
        return _TOO_MANY
    test = CointegrationTest(data, "engle-granger", "unknown", "aic")
    advice = (
        f"There is no evidence of cointegration ({_p(test.pvalue)}), so the slopes may be "
        "spurious. See cointegration_test() and shin_test(), or regress changes on changes."
    )
    return Finding(test.statistic, test.pvalue, test.pvalue >= EVIDENCE_LEVEL, advice)


def regressors(data: Data) -> Finding | str:
    """Test the likeliest regressor against the others. The p-value allows for the choice."""
    d = len(data.regressors)
    if d == 1:
        return "there is one regressor."
    if d > engle_granger.MOST_REGRESSORS:
        return _TOO_MANY
    columns = engle_granger.without_dummies(data.system)[:, :-1]
    n_smooth = columns.shape[1] - d
    chosen = engle_granger.most_cointegrated(columns, n_smooth)
    columns = side_by_side(np.delete(columns, chosen, axis=1), columns[:, chosen])
    test = engle_granger.residual_test(
        columns, data.system.n_trend, "aic", phillips=False, unit_roots=False
    )
    pvalue = min(d * test.null.pvalue(test.statistic), 1.0)
    worst = chosen - n_smooth
    others = data.regressors[1 - worst] if d == 2 else "the other regressors"
    advice = (
        f"{data.regressors[worst]} is cointegrated with {others} ({_p(pvalue)}), so the tests "
        "of single slopes can be far off. Drop one of them, or use lfst_conf_int()."
    )
    return Finding(test.statistic, pvalue, pvalue < LEVEL, advice)


def stationary(data: Data) -> Finding:
    """Flag a regressor whose root is far below one. The statistic is that root."""
    x = data.system.stochastic
    roots = first_order_root(x)
    flagged = np.zeros(len(roots), dtype=bool)
    if roots.min() < SMALLEST_NEAR_UNIT_ROOT:  # otherwise the test cannot flag, and is slow
        flagged = unity_check(x, data.system.n_trend).flagged
    root = roots[flagged].min() if flagged.any() else roots.min()
    advice = (
        f"The root of {_names(data, flagged)} is estimated at {root:.3f}, below "
        f"{SMALLEST_NEAR_UNIT_ROOT}, and the method assumes a root near one. The slope of a "
        "stationary regressor is biased unless it is exogenous. Drop it, or use "
        "lfst_conf_int() for the others."
    )
    return Finding(root, np.nan, flagged.any(), advice)


def integrated_twice(data: Data) -> Finding:
    """Flag a regressor whose changes have a root near one. The statistic is that root.

    A unit root in the changes is seldom rejected in a short sample, whatever the truth,
    so the estimated root must be high as well.
    """
    changes = np.diff(data.system.stochastic, axis=0)
    regression = _autoregression(standardize(changes - changes.mean(0)))
    roots = 1 + regression.coef
    null = engle_granger.at_unit_roots(len(changes) - 1, max(data.system.n_trend - 1, 1), 0)
    not_rejected = regression.coef >= null.critical(LEVEL) * regression.se
    flagged = not_rejected & (roots > SMALLEST_NEAR_UNIT_ROOT)
    root = roots[flagged].max() if flagged.any() else roots.max()
    advice = (
        f"The changes in {_names(data, flagged)} have a root of {root:.2f}, as if the level "
        "were I(2). Use those changes as the regressor, pass a smooth trend as "
        "deterministic=, or use lfst_conf_int()."
    )
    return Finding(root, np.nan, flagged.any(), advice)


def drift(data: Data) -> Finding | str:
    """Test that the regressors' changes have mean zero, unless a trend is fitted."""
    system = data.system
    if system.n_trend > 1 or engle_granger.smooth_terms(system).shape[1]:
        return "a trend is fitted."
    t, pvalues = engle_granger.drift_test(system.steady)
    worst = int(pvalues.argmin())
    pvalue = min(len(t) * pvalues[worst], 1.0)
    advice = (
        f"{data.regressors[worst]} drifts ({_p(pvalue)}) and no trend is fitted, so the slope "
        "mostly compares trends, and the root looks nearer one than it is. Use trend='ct'."
    )
    return Finding(t[worst], pvalue, pvalue < LEVEL, advice)


def variance(data: Data, robust: bool) -> Finding:
    """Test the shocks to the error and to each regressor for a constant variance."""
    series = side_by_side(data.system.ols[1], data.system.stochastic)
    shocks = autoregressive_shocks(series)
    found = variance_change(shocks)
    if robust:
        return Finding(found.statistic, found.pvalue, False, "")
    name = ["the error", *data.regressors][found.column]
    date = data.describe_row(found.position + len(series) - len(shocks))
    advice = (
        f"The shocks to {name} are {found.ratio:.2g} times as large from {date} on "
        f"({_p(found.pvalue)}), and the tests assume a constant variance. Use TAOLS or "
        "ModifiedTAOLS with cov_type='robust'."
    )
    return Finding(found.statistic, found.pvalue, found.pvalue < LEVEL, advice)


def stable(fit: stability.Residuals) -> Finding:
    """Hansen's Lc test."""
    statistic, pvalue = stability.hansen_lc(fit)
    advice = (
        f"The coefficients are not constant ({_p(pvalue)}). stability_test() dates the change. "
        "Split the sample there, or pass a break as deterministic=."
    )
    return Finding(statistic, pvalue, pvalue < LEVEL, advice)


def degrees_of_freedom(df_resid: int, nobs: int, df_inference: float) -> Finding:
    """Flag too few degrees of freedom for the distribution that the tests use.

    ``df_inference`` is infinite for normal tests, finite for t tests and NaN for fixed-b.
    """
    if np.isinf(df_inference):
        # Even with independent errors the statistic is Student's t, inflated because the
        # residuals' sum of squares is divided by T.
        size = 2 * stdtr(df_resid, ndtri(0.025) * np.sqrt(df_resid / nobs))
        advice = (
            f"Only {df_resid} degrees of freedom are left, so a 5% test rejects about "
            f"{size:.0%} of true nulls, or more. Use fewer regressors (in DOLS, fewer "
            "lags= and leads=), or TAOLS, whose t tests allow for it."
        )
        return Finding(df_resid, np.nan, size > _LARGEST_SIZE, advice)
    advice = (
        f"The t tests have only {df_resid} degrees of freedom. They allow for that, but "
        "have almost no power. Use a larger n_basis, or fewer regressors."
    )
    few = np.isfinite(df_inference) and df_resid < _FEWEST_T_DEGREES
    return Finding(df_resid, np.nan, few, advice)


def delay(data: Data, band_width: int) -> Finding:
    """Flag a band, as wide as this many Fourier bases, in which a delay biases the slopes."""
    bias = n_basis.delay_bias(data.system, band_width)
    advice = (
        "The error seems to follow a regressor's shocks with a delay, or to lead them. That "
        f"biases a slope by about {bias:.2g} standard errors. A smaller n_basis has less bias. "
        "If it is already small, or the variance changes, which can mislead this check, "
        "measure the test with simulation.size_check."
    )
    return Finding(bias, np.nan, bias > _LARGEST_DELAY_BIAS, advice)


def moving_average(doubts: list[str]) -> list[Diagnostic]:
    """A row for what `fit` warned of, if it is not the root, which has its own row."""
    others = [doubt for doubt in doubts if not doubt.startswith("The root of")]
    if not others:
        return []
    return [Diagnostic("moving_average", np.nan, np.nan, True, " ".join(others))]


class CheckedFit(Protocol):
    """What the checks read from a fit."""

    _data: Data
    _doubts: list[str]
    cov_type: str

    @property
    def df_resid(self) -> int:
        """See `Results.df_resid`."""

    @property
    def _inference(self) -> Inference: ...

    def _fully_modified(self, kernel: None, bandwidth: None) -> stability.Residuals: ...


def common_checks(fit: CheckedFit) -> list[Diagnostic]:
    """The rows that every cointegrating regression has."""
    data = fit._data
    checks: dict[str, Callable[[], Finding | str]] = {
        "cointegration": lambda: cointegration(data),
        "regressors": lambda: regressors(data),
        "stationary": lambda: stationary(data),
        "i2": lambda: integrated_twice(data),
        "trend": lambda: drift(data),
        "variance": lambda: variance(data, fit.cov_type == "robust"),
        "stability": lambda: stable(fit._fully_modified(None, None)),
        "degrees_of_freedom": lambda: degrees_of_freedom(
            fit.df_resid, data.nobs, fit._inference.df
        ),
    }
    rows = [run_check(name, check) for name, check in checks.items()]
    return rows + moving_average(fit._doubts)
