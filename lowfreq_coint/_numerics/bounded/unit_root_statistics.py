"""The five unit root statistics of Cavaliere and Xu (2014, section 3)."""

import numpy as np

from .. import Array
from ..core import adf
from ..core.linear import dot
from ..roots.root_tests import DFGLS_C_BAR

STATISTICS = ("adf_alpha", "adf_t", "mz_alpha", "mz_t", "msb")
ADF_T = STATISTICS.index("adf_t")


def demean(x: Array, gls: bool) -> Array:
    """Remove the mean of each series, by OLS or by GLS."""
    if gls:
        return adf.gls_detrend(x, 1, DFGLS_C_BAR[1])
    return x - x.mean(-1, keepdims=True)


def forced_moves(x: Array, bounds: Array) -> Array:
    """The part of each change that moving bounds force by passing the series.

    The lower and the upper bound have one value for each date of the series.
    """
    before = x[..., :-1]
    lower, upper = bounds[:, 1:].astype(x.dtype)
    return np.clip(before, lower, upper) - before


def without_forced_moves(x: Array, bounds: Array) -> Array:
    """The series whose changes are those that the bounds did not force.

    A realignment can be as large as all the shocks together. Left in, it would inflate
    the estimate of their variance however long the sample.
    """
    if bounds.ndim == 1:
        return x
    free = x.copy(order="K")
    free[..., 1:] -= forced_moves(x, bounds).cumsum(-1)
    return free


def long_run_variance(fit: adf.ADFRegression) -> Array:
    """The autoregressive estimate of the changes' long-run variance (eq. 3.8)."""
    return fit.variance / (1 - fit.lag_sum) ** 2


def _m_statistics(z: Array, variance: Array | float) -> tuple[Array, Array]:
    """MZ-alpha and MSB of demeaned series, given the long-run variance."""
    nobs = z.shape[-1] - 1
    mean_square = dot(z[..., :-1], z[..., :-1]) / nobs**2
    ends = (z[..., -1] ** 2 - z[..., 0] ** 2) / nobs
    return (ends - variance) / (2 * mean_square), np.sqrt(mean_square / variance)


def _regress(z: Array, lags: int | Array) -> adf.ADFRegression:
    if isinstance(lags, np.ndarray):
        return adf.regress_each(z, lags)
    return adf.regress(z, int(lags), 0)


def statistics(z: Array, lags: int | Array, variance_lags: int | None = None) -> Array:
    """The five statistics of demeaned series, on the first axis. Small values reject.

    All but ADF-t divide by one minus the lags' sum, and use at most ``variance_lags``.
    """
    nobs = z.shape[-1] - 1
    fit = _regress(z, lags)
    with np.errstate(all="ignore"):
        adf_t = fit.coef / fit.se
        if variance_lags is not None and np.any(lags > variance_lags):
            fit = _regress(z, np.minimum(lags, variance_lags))
        # The data's sum is always below one. A simulated path's can pass it by chance, and
        # the path must then stay in the tail that it was in as the sum neared one.
        adf_alpha = nobs * fit.coef / np.abs(1 - fit.lag_sum)
        mz_alpha, msb = _m_statistics(z, long_run_variance(fit))
        return np.array([adf_alpha, adf_t, mz_alpha, mz_alpha * msb, msb])


def limit_statistics(z: Array, variance: Array | float) -> Array:
    """The statistics' limits (Algorithm 1, step iii), given the changes' variance."""
    mz_alpha, msb = _m_statistics(z, variance)
    mz_t = mz_alpha * msb
    return np.array([mz_alpha, mz_t, mz_alpha, mz_t, msb])


def pvalues(observed: Array, draws: Array) -> Array:
    """``(count + 1) / (B + 1)`` for each statistic, from B draws on the last axis."""
    count = (draws <= observed[:, None]).sum(-1)
    return (count + 1) / (draws.shape[-1] + 1)
