"""The rows of a predictive regression's diagnostics, each with its remedy in words."""

from __future__ import annotations

from .._inference.diagnostics import Diagnostic
from .._input.data import Data
from .._numerics import Array
from .._numerics.predictive import predictive_checks
from .._numerics.predictive.predictive_checks import Finding, Predictors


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


def _autocorrelation(found: Finding, data: Data, errors: Array, ar: int) -> Diagnostic:
    periods = predictive_checks.overlap(errors) if found.flagged else None
    if periods:
        remedy = (
            f"{data.ynames} looks like overlapping sums of {periods} periods. Pass the "
            f"one-period outcome to PredictiveIVX, with horizon={periods}. If it is no such "
            "sum, use PredictiveIVX with ar='bic'."
        )
    elif ar or found.shift > 1:
        remedy = (
            f"Use PredictiveIVX with ar={max(ar + 1, found.shift)} or more. If the outcomes "
            "overlap, pass one-period values and horizon= instead."
        )
    else:
        remedy = (
            "Use PredictiveIVX with ar='bic'. If the outcomes overlap, pass one-period values "
            "and horizon= instead."
        )
    advice = (
        f"The {'filtered ' if ar else ''}errors have an autocorrelation of "
        f"{found.statistic:.2f} at lag {found.shift}, and the tests assume none. {remedy}"
    )
    return _row("autocorrelation", found, advice)


def check_assumptions(
    data: Data, errors: Array, shocks: Array, *, ar: int, robust: bool
) -> list[Diagnostic]:
    """Check the variance, the predictors' timing and the errors' autocorrelation.

    ``errors`` are the residuals of least squares, and ``shocks`` what an autoregression of
    order ``ar`` leaves of them. ``robust`` says that the fit allows a changing variance.
    """
    predictors = Predictors.of(data.x.T, data.system.n_trend)
    return [
        _variance(predictive_checks.changing_variance(shocks, predictors), data, robust),
        _timing(predictive_checks.lagged_predictor(shocks, predictors), data),
        _autocorrelation(predictive_checks.autocorrelation(shocks), data, errors, ar),
    ]
