"""The rows of a predictive regression's diagnostics, each with its remedy in words."""

from __future__ import annotations

import numpy as np

from .._inference.diagnostics import Diagnostic
from .._input.data import Data
from .._numerics import Array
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


def overlap_advice(name: str, periods: int) -> str:
    """What to do about outcomes that overlap."""
    return (
        f"{name} looks like overlapping sums of {periods} periods. The tests then reject too "
        "often, and a filter makes them worse. Pass the one-period outcome to PredictiveIVX, "
        f"with horizon={periods}. If there is none, as for a forward contract, date each "
        f"outcome when it becomes known, and fit data.iloc[::{periods}]."
    )


def _autocorrelation(found: Finding, data: Data, ar: int, has_own_lags: bool) -> Diagnostic:
    if has_own_lags:
        remedy = (
            f"Add more lags of {data.ynames} with shift(), or leave it out of the predictors "
            "and use ar='bic' and inference='bootstrap'."
        )
    elif ar:
        remedy = f"Use ar={max(ar + 1, found.shift)} or more, and inference='bootstrap'."
    elif found.shift > 1:
        remedy = f"Use PredictiveIVX with ar={found.shift} or more, and inference='bootstrap'."
    else:
        remedy = "Use PredictiveIVX with ar='bic' and inference='bootstrap'."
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


def check_assumptions(
    data: Data, shocks: Array, overlap: Finding, *, ar: int, robust: bool, has_own_lags: bool
) -> list[Diagnostic]:
    """Check the variance, the predictors' timing and the errors' autocorrelation.

    ``shocks`` are what an autoregression of order ``ar`` leaves of the residuals of least
    squares. ``robust`` says that the fit allows a changing variance.
    """
    predictors = Predictors.of(data.x.T, data.system.n_trend)
    variance = _variance(predictive_checks.changing_variance(shocks, predictors), data, robust)
    if overlap.flagged:
        # A sum moves with the predictors' later shocks, however they are dated.
        return [
            variance,
            Diagnostic("timing", np.nan, np.nan, False, "Not checked: the outcomes overlap."),
            _row("autocorrelation", overlap, overlap_advice(data.ynames, overlap.shift)),
        ]
    return [
        variance,
        _timing(predictive_checks.lagged_predictor(shocks, predictors), data),
        _autocorrelation(predictive_checks.autocorrelation(shocks), data, ar, has_own_lags),
    ]


def check_horizon(horizon: int, nobs: int, is_bootstrapped: bool) -> Diagnostic:
    """Whether the sample holds enough separate horizons for normal critical values."""
    count = nobs / horizon
    flagged = count < _FEWEST_HORIZONS and not is_bootstrapped
    advice = (
        f"The sample is only {count:.1f} times as long as the horizon, so the tests may reject "
        "too often. Use inference='bootstrap'."
    )
    return Diagnostic("horizon", count, np.nan, flagged, advice if flagged else "")
