"""The rows of a predictive regression's diagnostics, each with its remedy in words."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.signal import lfilter

from .._inference.diagnostics import Diagnostic
from .._input.data import Data
from .._numerics.predictive import predictive_checks
from .._numerics.predictive.predictive_checks import Finding, Predictors

# From the study predictive_horizon.
_FEWEST_HORIZONS = 15


def _row(name: str, found: Finding, advice: str) -> Diagnostic:
    advice = advice if found.flagged else ""
    return Diagnostic(name, found.statistic, found.pvalue, found.flagged, advice)


def _variance(found: Finding, data: Data, robust: bool) -> Diagnostic:
    advice = (
        f"The errors' variance changes. Where it counts for {data.regressors[found.predictor]}"
        f" it is {found.statistic:.1f} times its average, so the tests may reject too often. "
        "Use cov_type='robust', or inference='bootstrap' for a one-sided test."
    )
    if found.flagged and robust:
        allowed = "The variance changes, and this fit allows for that."
        return Diagnostic("variance", found.statistic, found.pvalue, False, allowed)
    return _row("variance", found, advice)


def _timing(found: Finding, data: Data) -> Diagnostic:
    name = data.regressors[found.predictor]
    later = "one period" if found.shift == 1 else f"{found.shift} periods"
    advice = (
        f"The error has a correlation of {found.statistic:.2f} with the shock to {name} "
        f"{later} later, so the tests may reject too often. If {name} is lagged already, "
        "the model lags it twice: pass both series on their own dates, without shift(). "
        "If not, it responds with a delay, which matters when its root is near one."
    )
    return _row("timing", found, advice)


def _overlap(found: Finding, data: Data) -> Diagnostic:
    advice = (
        f"{data.ynames} looks like overlapping sums of {found.shift} periods. The tests then "
        "reject too often, and a filter makes them worse. Pass the one-period outcome to "
        f"PredictiveIVX, with horizon={found.shift}. If there is none, as for a forward rate, "
        f"date each outcome when it becomes known, and fit data.iloc[::{found.shift}]."
    )
    return _row("autocorrelation", found, advice)


def _autocorrelation(found: Finding, data: Data, ar: int, has_own_lags: bool) -> Diagnostic:
    if has_own_lags:
        remedy = (
            f"Add more lags of {data.ynames} with shift(), or leave it out of the predictors "
            "and use ar='aic' and inference='bootstrap'."
        )
    elif ar:
        remedy = f"Use ar={max(ar + 1, found.shift)} or more, and inference='bootstrap'."
    elif found.shift > 1:
        remedy = f"Use PredictiveIVX with ar={found.shift} or more, and inference='bootstrap'."
    else:
        remedy = "Use PredictiveIVX with ar='aic' and inference='bootstrap'."
    if found.is_total:
        fault = f"autocorrelations that add up to {found.statistic:.2f} by lag {found.shift}"
    else:
        fault = f"an autocorrelation of {found.statistic:.2f} at lag {found.shift}"
    advice = (
        f"The {'filtered ' if ar else ''}errors have {fault}, and the tests assume none. "
        f"{remedy} That fails if the outcomes overlap. Then pass one-period values and "
        "horizon=, or keep only rows that do not overlap."
    )
    return _row("autocorrelation", found, advice)


def check_assumptions(fit: Any, residual_ar: Sequence[float]) -> list[Diagnostic]:
    """Check the variance, timing and autocorrelation of a fit's filtered OLS residuals."""
    data, robust = fit._data, fit._allows_changing_variance
    shocks = lfilter(np.r_[1.0, np.negative(residual_ar)], [1.0], fit._ols[1])
    predictors = Predictors.of(data.x.T, data.system.n_trend)
    variance = _variance(predictive_checks.changing_variance(shocks, predictors), data, robust)
    if fit._overlap.flagged:
        # A sum moves with the predictors' later shocks, however they are dated.
        timing = Diagnostic("timing", np.nan, np.nan, False, "Not checked: outcomes overlap.")
        return [variance, timing, _overlap(fit._overlap, data)]
    timing = _timing(predictive_checks.lagged_predictor(shocks, predictors), data)
    found = predictive_checks.autocorrelation(shocks)
    serial = _autocorrelation(found, data, len(residual_ar), bool(fit._own_lags))
    return [variance, timing, serial]


def check_horizon(horizon: int, nobs: int, is_bootstrapped: bool) -> Diagnostic:
    """Whether the sample holds enough separate horizons for normal critical values."""
    count = nobs / horizon
    flagged = count < _FEWEST_HORIZONS and not is_bootstrapped
    advice = (
        f"The sample is only {count:.1f} times as long as the horizon, so the tests may reject "
        "too often. Use inference='bootstrap'."
    )
    return Diagnostic("horizon", count, np.nan, flagged, advice if flagged else "")
