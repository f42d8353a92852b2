"""The checks that every cointegrating regression makes of its assumptions."""

from collections.abc import Callable
from functools import cache
from itertools import compress
from typing import Protocol

import numpy as np
from scipy.special import ndtri, stdtr

from ..._inference.diagnostics import Diagnostic, Doubt, Finding, run_check
from ..._inference.inference import Inference
from ..._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT, unity_check
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import engle_granger, n_basis, stability
from ..._numerics.core import bases
from ..._numerics.core.linear import first_order_root, side_by_side
from ..._numerics.core.variance_test import autoregressive_shocks, variance_change
from ..._report.verdicts import p_equals
from .._band.analysis import BandTuning
from .breaks import has_regimes
from .controls import USE_CONTROLS, built_regressor, controls, unit_root_test
from .trend import trend_test
from .verdict import cointegration

# A test whose null is the assumption is flagged below this level. There are three such
# tests, and together they should seldom flag a sound fit.
LEVEL = 0.02
# The test for a trend is a Bonferroni one, and rejects far less often than its level.
_TREND_LEVEL = 0.05
# The most that a nominal 5% test may reject for want of degrees of freedom.
_LARGEST_SIZE = 0.10
_FEWEST_T_DEGREES = 3
# In standard errors. A normal 5% test with this bias rejects 17%.
_LARGEST_DELAY_BIAS = 1.0
# The order in which to follow the warnings, as in docs/flags.md. One fault often sets off the
# rows after it.
ORDER = (
    *("stationary", "regressors", "i2", "smoothness", "controls", "trend", "drift"),
    *("variance", "stability", "cointegration", "delay", "degrees_of_freedom"),
    *("moving_average", "start", "instrument", "late_response"),
)


def _each_root(part: str, data: Data, roots: Array, flagged: Array) -> str:
    """Words that give each flagged regressor its own root."""
    pairs = compress(zip(data.regressors, roots, strict=True), flagged)
    return " and ".join(f"the root of {part}{name} is {root:.2f}" for name, root in pairs)


def regressors(data: Data) -> Finding | str:
    """Test the likeliest regressor against the others. The p-value allows for the choice."""
    d = len(data.regressors)
    if d == 1:
        return "there is one regressor."
    engle_granger.check_regressors(d)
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
        f"{data.regressors[worst]} is cointegrated with {others} ({p_equals(pvalue)}), so "
        "the tests of single slopes can be far off. Drop one of them, or use lfst_conf_int()."
    )
    built = built_regressor(data)
    return Finding(test.statistic, pvalue, bool(built) or pvalue < LEVEL, built or advice)


def stationary(data: Data) -> Finding:
    """Flag a regressor whose root is far below one. The statistic is that root."""
    x = data.system.stochastic
    roots = first_order_root(x)
    flagged = np.zeros(len(roots), dtype=bool)
    if roots.min() < SMALLEST_NEAR_UNIT_ROOT:  # otherwise the test cannot flag, and is slow
        flagged = unity_check(x, data.system.n_trend).flagged
    root = roots[flagged].min() if flagged.any() else roots.min()
    remedy = USE_CONTROLS
    if flagged.all():  # a control needs a regressor beside it
        remedy = "With no persistent regressor, use statsmodels' OLS with cov_type='HAC'."
    advice = (
        f"The method assumes roots near one, but {_each_root('', data, roots, flagged)}, below "
        f"{SMALLEST_NEAR_UNIT_ROOT}. A stationary regressor's test is then unreliable. {remedy}"
    )
    return Finding(root, np.nan, flagged.any(), advice)


def integrated_twice(data: Data) -> Finding:
    """Flag a regressor whose changes have a root near one. The statistic is that root.

    A unit root in the changes is seldom rejected in a short sample, whatever the truth,
    so the estimated root must be high as well.
    """
    changes = np.diff(data.system.stochastic, axis=0)
    regression, may_be_walk = unit_root_test(changes - changes.mean(0), data.n_trend - 1, LEVEL)
    roots = 1 + regression.coef
    flagged = may_be_walk & (roots > SMALLEST_NEAR_UNIT_ROOT)
    root = roots[flagged].max() if flagged.any() else roots.max()
    advice = (
        f"A regressor may be I(2): {_each_root('the changes in ', data, roots, flagged)}. Use "
        "lfst_conf_int(), which allows for that. If y depends on those changes, use them as "
        "the regressor."
    )
    return Finding(root, np.nan, flagged.any(), advice)


def trend(data: Data) -> Finding | str:
    """Test for a linear trend in the relation itself. A drift in x is no fault."""
    system = data.system
    if system.n_trend > 1 or engle_granger.smooth_terms(system).shape[1]:
        return "a trend is fitted."
    if not system.n_trend:
        return "the relation has no constant."
    found = trend_test(data)
    if found is None:
        return "over long cycles, a trend cannot be told from the dummies."
    statistic, pvalue = found
    advice = (
        f"The relation itself has a trend ({p_equals(pvalue)}), which the slopes absorb. Use "
        "trend='ct'. The intervals will be longer if the regressors drift."
    )
    return Finding(statistic, pvalue, pvalue < _TREND_LEVEL, advice)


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
        f"({p_equals(found.pvalue)}), and the tests assume a constant variance. Use TAOLS or "
        "ModifiedTAOLS with cov_type='HAC'."
    )
    return Finding(found.statistic, found.pvalue, found.pvalue < LEVEL, advice)


def stable(fit: stability.Residuals, data: Data) -> Finding:
    """Hansen's Lc test."""
    statistic, pvalue = stability.hansen_lc(fit)
    remedy = (
        "First date the change, with cointegration_test(breaks='regime') or stability_test(). "
        "Then give each regime a slope: with a dummy `late`, pass controls='x:late + late' to "
        "ModifiedTAOLS."
    )
    if has_regimes(data):
        remedy = (
            "The fit's regimes do not account for that. There is no remedy: report the slopes "
            "as averages."
        )
    advice = f"The coefficients are not constant ({p_equals(pvalue)}). {remedy}"
    return Finding(statistic, pvalue, pvalue < LEVEL, advice)


def degrees_of_freedom(df_resid: int, nobs: int, df_inference: float) -> Finding:
    """Flag too few degrees of freedom for the distribution that the tests use.

    ``df_inference`` is infinite for normal tests, finite for t tests and NaN for fixed-b.
    """
    if np.isfinite(df_inference):
        advice = (
            f"The t tests have only {round(df_inference, 1):g} degrees of freedom. They allow "
            "for that and keep their size, but have little power. A larger n_basis gives "
            "shorter intervals; check its size with simulation.size_check."
        )
        return Finding(df_inference, np.nan, round(df_inference, 1) < _FEWEST_T_DEGREES, advice)
    # Even with independent errors the statistic is Student's t, inflated because the
    # residuals' sum of squares is divided by T.
    size = 2 * stdtr(df_resid, ndtri(0.025) * np.sqrt(df_resid / nobs))
    advice = (
        f"Only {df_resid} degrees of freedom are left, so a 5% test rejects about {size:.0%} "
        "of true nulls, or more. Use TAOLS, whose t tests allow for that."
    )
    return Finding(df_resid, np.nan, np.isinf(df_inference) and size > _LARGEST_SIZE, advice)


def delay(data: Data, tuning: BandTuning, df: int) -> Finding:
    """Flag a band in which a delay biases the slopes. It leaves ``df`` degrees of freedom."""
    count, spacing = tuning.n_basis, bases.spacing(tuning.basis)
    slow_error = tuning.cov_type == "HAC"

    def bias_at(count: int) -> float:
        return n_basis.delay_bias(
            data.system.net_of_controls, count * spacing, slow_error=slow_error
        )

    bias = bias_at(count)
    if not bias > _LARGEST_DELAY_BIAS:
        return Finding(bias, np.nan, False, "")
    smallest = count - df + n_basis.FEWEST_TESTING_DF
    smaller = max(int(count * n_basis.DELAY_BIAS / bias), smallest)
    if smaller < count and bias_at(smaller) <= _LARGEST_DELAY_BIAS:
        remedy = f"Use n_basis={smaller}, and accept a longer interval."
    else:
        remedy = "There is no remedy, since no usable n_basis removes it. "
        remedy += "simulation.size_check measures the harm."
    advice = (
        "The error seems to follow a regressor's shocks with a delay, or to lead them. That "
        f"biases a slope by up to {bias:.2g} standard errors. {remedy}"
    )
    return Finding(bias, np.nan, True, advice)


class CheckedFit(Protocol):
    """What the checks read from a fit."""

    _data: Data
    _doubts: list[Doubt]
    cov_type: str

    @property
    def df_resid(self) -> int:
        """See `Results.df_resid`."""

    @property
    def _inference(self) -> Inference: ...

    def _fully_modified(self, kernel: None, bandwidth: None) -> stability.Residuals: ...


def common_checks(fit: CheckedFit) -> list[Diagnostic]:
    """The rows that every cointegrating regression has."""
    data = fit._data.net_of_controls()
    residuals = cache(lambda: fit._fully_modified(None, None))
    checks: dict[str, Callable[[], Finding | str]] = {
        "cointegration": lambda: cointegration(
            fit._data, lambda: stability.shin(residuals())[1] < LEVEL
        ),
        "regressors": lambda: regressors(data),
        "stationary": lambda: stationary(data),
        "i2": lambda: integrated_twice(data),
        "trend": lambda: trend(fit._data),
        "variance": lambda: variance(data, fit.cov_type != "nonrobust"),
        "stability": lambda: stable(residuals(), fit._data),
        "degrees_of_freedom": lambda: degrees_of_freedom(
            fit.df_resid, data.nobs, fit._inference.df
        ),
    }
    if fit._data.controls:
        checks["controls"] = lambda: controls(fit._data)
    rows = [run_check(name, check) for name, check in checks.items()]
    if texts := [doubt.text for doubt in fit._doubts if doubt.kind == "moving_average"]:
        rows.append(Diagnostic("moving_average", np.nan, np.nan, True, " ".join(texts)))
    return rows


def in_order(checks: list[Diagnostic]) -> list[Diagnostic]:
    """The rows in the order in which to follow their advice."""
    return sorted(checks, key=lambda check: ORDER.index(check.name))
