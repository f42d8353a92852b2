"""The check that the error correction equations leave no autocorrelation."""

from dataclasses import replace

import numpy as np

from ..._inference.diagnostics import Finding
from ..._numerics.cointegration import error_correction
from ..._numerics.cointegration.error_correction_draws import Draws

_LEVEL = 0.05
# The test looks a year of quarters back, and up to a year of months if each lag has 15 dates.
_FEWEST_LAGS, _MOST_LAGS, _DATES_PER_LAG = 4, 12, 15


def autocorrelation(draws: Draws) -> Finding:
    """Flag autocorrelated residuals, and name the fewest further lags that leave none."""
    sample, nobs = draws.sample, draws.sample.system.nobs
    order = int(np.clip(nobs // _DATES_PER_LAG, _FEWEST_LAGS, _MOST_LAGS))

    def test(fit: Draws) -> tuple[float, float]:
        # The gap's residual is tested too, since the half-life rests on it.
        resid = fit.regression.resid
        tested = np.vstack([resid[0], fit.regression.resid_of_y_and_x(draws.slopes[0])])
        return error_correction.autocorrelation(tested, fit.columns[: -len(resid)], order)

    statistic, pvalue = test(draws)
    if pvalue >= _LEVEL:
        return Finding(statistic, pvalue, False, "")

    most = min(sample.lags + 2 * order, error_correction.most_lags(nobs, len(draws.roots)))
    remedy = (
        f"No number of lags up to {most} removes it. Look for a season or a break that the fit "
        "leaves out."
    )
    for lags in range(sample.lags + 1, most + 1):
        if test(replace(draws, sample=replace(sample, lags=lags)))[1] >= _LEVEL:
            remedy = f"Try lags={lags}."
            break
    finding = "The residuals are autocorrelated, so the estimates may be biased."
    return Finding(statistic, pvalue, True, f"{finding} {remedy}")
