"""The residuals of the error correction equations, and their check for autocorrelation."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._inference.diagnostics import Finding
from ..._numerics import Array
from ..._numerics.cointegration import error_correction
from ..._numerics.cointegration.error_correction_draws import Draws

_LEVEL = 0.05
# The test looks a year of quarters back, and up to a year of months if each lag has 15 dates.
_FEWEST_LAGS, _MOST_LAGS, _DATES_PER_LAG = 4, 12, 15


def residuals(draws: Draws) -> Array:
    """The residuals of y's equation and of each regressor's, as rows."""
    slopes = draws.fitted.coefs @ draws.sample.average_slopes
    return draws.regression.dynamics.mix(slopes) @ draws.regression.resid


def _test(draws: Draws, order: int) -> tuple[float, float]:
    """The gap's residual is tested too, since the half-life rests on it."""
    resid = draws.regression.resid
    regressors = draws.sample.columns(draws.point)[: -len(resid)]
    tested = np.vstack([resid[0], residuals(draws)])
    return error_correction.autocorrelation(tested, regressors, order)


def autocorrelation(draws: Draws) -> Finding:
    """Flag autocorrelated residuals, and name the fewest further lags that leave none."""
    sample, nobs = draws.sample, draws.sample.rows - 1
    order = int(np.clip(nobs // _DATES_PER_LAG, _FEWEST_LAGS, _MOST_LAGS))
    statistic, pvalue = _test(draws, order)
    if pvalue >= _LEVEL:
        return Finding(statistic, pvalue, False, "")

    most = min(sample.lags + 2 * order, error_correction.most_lags(nobs, len(draws.roots)))
    remedy = (
        f"No number of lags up to {most} removes it. Look for a season or a break that the fit "
        "leaves out."
    )
    for lags in range(sample.lags + 1, most + 1):
        if _test(replace(draws, sample=replace(sample, lags=lags)), order)[1] >= _LEVEL:
            remedy = f"Try lags={lags}."
            break
    finding = "The residuals are autocorrelated, so the estimates may be biased."
    return Finding(statistic, pvalue, True, f"{finding} {remedy}")
