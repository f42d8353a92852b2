"""IVX estimators, whose instrument is a less persistent copy of the regressor."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from .. import Array
from ..core import kernels
from ..core.linear import Estimate, first_order_root, side_by_side, standardize
from ..core.recursion import ar_filter
from ..core.system import System
from . import fmols

# How many dates past the instrument's lag are searched for a late response.
_LATE_DATES = 12


def instrument(changes: Array, root: float) -> Array:
    """``z(t) = root z(t-1) + change(t)``, with the initial zero as its first row."""
    return ar_filter(changes, np.array([root]))


class IVXFit(NamedTuple):
    """The slopes, and the long-run covariance of the error and the innovations."""

    estimate: Estimate
    omega: Array
    bandwidth: float


def bias_corrected(system: System, root: float, kernel: str, rule: str | float) -> IVXFit:
    """IV less the one-sided covariance of the error with the regressors' past changes."""
    eta, long_run, bandwidth = fmols.first_stage(system, kernel, rule)
    estimate = _corrected(
        system, eta, root, long_run.one_sided[0, 1:], long_run.two_sided[0, 0]
    )
    return IVXFit(estimate, long_run.two_sided, bandwidth)


def hwang_valdes(system: System, root: float, kernel: str, rule: str | float) -> IVXFit:
    """The correction as Hwang and Valdes print it, in their section 6.2.

    It pairs the innovations, here the residuals of an AR(1), with the past errors. That
    is the transpose of the bias, and equals it only if all the errors share one filter.
    """
    eta = fmols.innovations(system)
    x = system.stochastic
    errors = side_by_side(eta[:, 0], x[1:] - first_order_root(x) * x[:-1])
    bandwidth = fmols.choose_bandwidth(errors, kernel, rule)
    long_run = kernels.covariance(errors, kernel, bandwidth)
    estimate = _corrected(
        system, eta, root, long_run.one_sided[1:, 0], long_run.two_sided[0, 0]
    )
    return IVXFit(estimate, long_run.two_sided, bandwidth)


def _corrected(
    system: System, eta: Array, root: float, bias: Array, variance: float
) -> Estimate:
    """``(Z'X)^-1 (Z'y - T bias)``, found as a step from the OLS slopes."""
    z = instrument(eta[:, 1:], root)[1:]
    moments = z.T @ system.terms(1).remove(side_by_side(system.x[1:], eta[:, 0]))
    inverse = np.linalg.inv(moments[:, :-1])
    step = inverse @ (moments[:, -1] - len(z) * bias)
    return Estimate(system.ols[0] + step, variance * inverse @ (z.T @ z) @ inverse.T)


def longest_lag(nobs: int) -> int:
    """The instrument must keep most of the sample."""
    return max(nobs // 4, 1)


def automatic_lag(system: System) -> int:
    """A lag by which the error has all but forgotten the regressors' innovations.

    Three quarters of Andrews's Bartlett bandwidth leave under a tenth of an AR(1)
    shock. That rule cannot see a response that comes after a delay, hence the floor.
    """
    memory = fmols.choose_bandwidth(fmols.innovations(system), "bartlett", "andrews")
    lag = int(np.ceil(max(0.75 * memory, system.nobs**0.25)))
    return min(lag, longest_lag(system.nobs))


def lagged(system: System, root: float, lag: int, kernel: str, rule: str | float) -> IVXFit:
    """IV with the instrument of ``lag`` dates ago, which needs no correction.

    The correction removes ``sum_j k_j E[u(t) change(t - j)]``. Taken from the true
    errors, it would turn the instrument's weight on ``change(t - j)`` from ``root^j``
    into ``root^j - k_j``, which is near zero for the recent changes. OLS residuals
    cannot do that, because OLS has already made them orthogonal to x. So we give the
    recent changes no weight in the first place.
    """
    eta = fmols.innovations(system)
    bandwidth = fmols.choose_bandwidth(eta, kernel, rule)
    terms = system.terms(1)
    z = np.zeros_like(eta[:, 1:])
    z[lag:] = instrument(eta[: system.nobs - lag, 1:], root)[1:]
    z = terms.remove(z)

    x = terms.remove(system.x[1:])
    inverse = np.linalg.inv(z.T @ x)
    step = inverse @ (z.T @ eta[:, 0])
    resid = terms.remove(eta[:, :1])[:, 0] - x @ step

    # The variance of z'u is T times the sum, over all lags, of the product of the two
    # autocovariances. The instrument's tapers that sum as a kernel would, so the kernel
    # itself is made twice as wide.
    weights = kernels.weights(kernel, 2 * bandwidth, system.nobs)
    autocovariances = _autocovariances(resid)[: len(weights)]
    variance = autocovariances[0]
    products = kernels.weighted_covariance(z, weights * autocovariances / variance).two_sided
    score_variance = system.nobs * variance * products
    estimate = Estimate(system.ols[0] + step, inverse @ score_variance @ inverse.T)
    omega = kernels.covariance(side_by_side(resid, eta[:, 1:]), kernel, bandwidth).two_sided
    return IVXFit(estimate, omega, bandwidth)


def late_correlations(system: System, lag: int) -> Array:
    """z-scores for the error's correlation with changes in x that the lag leaves in.

    Row j is for the changes ``lag + j`` dates earlier, with a column for each regressor.
    The variance is Bartlett's, for two unrelated series that are each autocorrelated.
    """
    nobs = system.nobs
    eta = fmols.innovations(system)
    eta = standardize(eta - eta.mean(0))
    resid, changes = eta[:, 0], eta[:, 1:]
    count = min(_LATE_DATES, longest_lag(nobs))
    correlations = [resid[j:] @ changes[:-j] / nobs for j in range(lag, lag + count)]

    taper = kernels.weights("bartlett", count, nobs)
    weights = taper * _autocovariances(resid)[: len(taper)]
    variances = kernels.weighted_covariance(changes, weights).two_sided.diagonal() / nobs
    return np.array(correlations) / np.sqrt(variances)


def _autocovariances(series: Array) -> Array:
    """At every lag from zero, each with the divisor T."""
    size = fft.next_fast_len(2 * len(series), real=True)
    power = np.abs(fft.rfft(series, size)) ** 2
    return fft.irfft(power, size)[: len(series)] / len(series)
