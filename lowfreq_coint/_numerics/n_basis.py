"""Rules for K, the number of basis functions in the low-frequency regression.

The regression is exact if the spectrum of the error and the regressors' changes is flat
over the band. Both rules fit a vector autoregression to learn how fast it bends.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import chdtri

from . import Array, adf
from .linear import side_by_side, standardize
from .system import System

# The estimated bias that a delay may add to a slope's t-statistic.
DELAY_BIAS = 0.5
# The degrees of freedom that the rule for testing always leaves.
FEWEST_TESTING_DF = 4
# Past this K a t distribution is normal to three digits, and more bases only cost time.
LARGEST_TESTING_K = 1000
# The share of the K for sums over several dates that the rule for testing takes.
_SHARE_FOR_SUMS = 0.7
_CLEAR_LAG_LEVEL = 0.001
_LONGEST_ORDER = 16
_ROOT_LAGS = 4
# A short sample can put a root anywhere, and near zero x and its innovations coincide.
_LOWEST_ROOT = 0.7
_LARGEST_SYSTEM = 120


class SpectralShape(NamedTuple):
    """Sums over all lags j of ``G(j)``, ``j G(j)`` and ``j^2 G(j)``.

    ``G(j) = E[u(t) u(t-j)']``. Up to constants, these are the spectrum at frequency zero
    and its first two derivatives.
    """

    level: Array
    slope: Array
    curvature: Array


def _autocovariance_blocks(u: Array, order: int, step: int = 1) -> Array:
    """The covariance matrix of ``u(t), u(t - step), ..., u(t - order * step)`` stacked."""
    nobs, width = u.shape
    gammas = np.array([u[j:].T @ u[: nobs - j] for j in step * np.arange(order + 1)]) / nobs
    both_ways = np.concatenate([gammas[:0:-1].swapaxes(1, 2), gammas])
    lags = np.arange(order + 1)
    blocks = both_ways[order + lags[None, :] - lags[:, None]]
    return blocks.swapaxes(1, 2).reshape((order + 1) * width, -1)


def _select_order(blocks: Array, width: int, nobs: int) -> int:
    """BIC's order, or the longest lag that is clearly significant on its own.

    BIC misses one strong effect at a long lag, because it pays for all the lags between.
    """
    # The diagonal of one Cholesky factor holds the error variance of every order.
    factor = np.linalg.cholesky(blocks + 1e-10 * np.eye(len(blocks)))
    log_variances = 2 * np.log(factor.diagonal()).reshape(-1, width).sum(1)
    penalties = np.arange(len(log_variances)) * width**2 * np.log(nobs) / nobs
    likelihood_ratios = -nobs * np.diff(log_variances)
    clear_lags = 1 + np.flatnonzero(likelihood_ratios > chdtri(width**2, _CLEAR_LAG_LEVEL))
    return int(max(np.argmin(log_variances + penalties), clear_lags.max(initial=1)))


def _standardised_blocks(u: Array, order: int, step: int = 1) -> Array:
    return _autocovariance_blocks(standardize(u - u.mean(0)), order, step)


def _implied_shape(blocks: Array, width: int, order: int) -> SpectralShape:
    """The shape of the Yule-Walker autoregression, which is always stable.

    In companion form, with the matrix A and the variance V, ``G(j)`` is the leading block
    of ``A^j V``. The sums are those of a geometric series and its derivatives.
    """
    size = width * order
    variance = blocks[:size, :size]
    companion = np.eye(size, k=-width)
    companion[:width] = np.linalg.solve(variance, blocks[width : width + size, :width]).T

    total = np.linalg.inv(np.eye(size) - companion)
    plain = total @ variance[:, :width]
    by_lag = companion @ total @ plain
    by_squared_lag = total @ (by_lag + companion @ by_lag)
    return SpectralShape(
        level=plain[:width] + plain[:width].T - variance[:width, :width],
        slope=by_lag[:width] - by_lag[:width].T,
        curvature=by_squared_lag[:width] + by_squared_lag[:width].T,
    )


def spectral_shape(u: Array) -> SpectralShape:
    """The shape that a VAR(1) of the standardised columns implies."""
    return _implied_shape(_standardised_blocks(u, 1), u.shape[1], 1)


def mse_optimal(shape: SpectralShape, nobs: int) -> float:
    """The K that minimises the long-run variance's MSE (Hwang and Sun, eq. 46)."""
    squared_bias = np.sum(shape.curvature**2) * (np.pi**2 / 6) ** 2
    noise = shape.level.trace() ** 2 + np.sum(shape.level**2)
    return float((noise / max(4 * squared_bias, 1e-30)) ** 0.2 * nobs**0.8)


def _error_and_changes(system: System) -> Array:
    _, resid = system.ols
    return side_by_side(resid[1:], np.diff(system.stochastic, axis=0))


def _rough_root(x: Array) -> float:
    """The largest root of a detrended series, at most one, by an ADF regression."""
    regression = adf.regress(x, min(_ROOT_LAGS, adf.most_lags(len(x) - 1)), 0)
    root = 1 + regression.coef / np.maximum(1 - regression.lag_sum, 1e-3)
    return float(np.clip(root, _LOWEST_ROOT, 1)) if np.isfinite(root) else 1.0


def _error_and_innovations(system: System) -> Array:
    """As `_error_and_changes`, but right when a root is well below one.

    The changes then hold a share of x's level, and so does the OLS residual, because the
    slope is biased. Both hide a delay. So take ``x(t) - root x(t-1)``, and the slopes of
    a regression that includes it.
    """
    x, resid = system.stochastic, system.ols[1][1:]
    roots = np.array([_rough_root(column) for column in x.T])
    innovations = x[1:] - roots * x[:-1]
    levels = system.detrended[1:, :-1]
    slope_error = _leading_coefficients(resid, levels, innovations)
    return side_by_side(resid - levels @ slope_error, innovations)


def _leading_coefficients(y: Array, leading: Array, others: Array) -> Array:
    """The coefficients of ``leading`` in a regression of y on both, which may be singular."""
    cross = leading.T @ others
    gram = np.block([[leading.T @ leading, cross], [cross.T, others.T @ others]])
    scale = np.sqrt(gram.diagonal())
    moments = np.concatenate([y @ leading, y @ others])
    scaled = np.linalg.lstsq(gram / np.outer(scale, scale), moments / scale, rcond=1e-12)[0]
    return (scaled / scale)[: leading.shape[1]]


def hwang_sun(system: System) -> int:
    """Hwang and Sun's plug-in K, from a VAR(1) of the residuals and the changes in x."""
    optimal = mse_optimal(spectral_shape(_error_and_changes(system)), system.nobs)
    return int(min(np.ceil(optimal), system.nobs // 2))


def _delay_limit(shape: SpectralShape, levels: Array) -> float:
    """The K at which a delay between x's shocks and the error biases t by `DELAY_BIAS`.

    A delay makes the imaginary part of the cross-spectrum about ``w q`` at the frequency
    w, where q is a row of ``shape.slope``. The transform of x is that of its changes over
    ``i w``, so each basis function adds the same q to the expected product of x and the
    error. The slopes' bias is then ``K (X'X)^-1 q``, and for the worst combination of
    slopes the t-statistic's is ``K sqrt(q' (X'X)^-1 q) / s``. Here s^2 is the error's
    long-run variance given the changes. ``levels`` is R in ``X'X = R'R``.
    """
    conditional_variance = 1 / np.linalg.inv(shape.level)[0, 0]
    q = solve_triangular(levels, shape.slope[0, 1:], trans="T", check_finite=False)
    return float(DELAY_BIAS * np.sqrt(max(conditional_variance, 0) / max(q @ q, 1e-30)))


def _optimal_for_sums(u: Array) -> float:
    """Hwang and Sun's K for sums over a few dates: four when T is 200.

    Summing removes noise and leaves the band nearly as it was. So a slow component that
    noise hides from an autoregression, as in an ARMA(0.9, -0.6), shows in the sums' first lag.
    """
    span = round(0.7 * len(u) ** (1 / 3))
    totals = np.cumsum(u - u.mean(0), axis=0)
    blocks = _standardised_blocks(totals[span:] - totals[:-span], 1, step=span)
    return mse_optimal(_implied_shape(blocks, u.shape[1], 1), len(u) // span)


def _best_shape(system: System) -> tuple[SpectralShape, Array]:
    """The shape that an autoregression implies, at the order that the data pick.

    Also return the regressors' triangular factor, in the same standardised units.
    """
    u = _error_and_innovations(system)
    nobs, width = u.shape
    most_order = max(min(_LONGEST_ORDER, nobs // (7 * width), _LARGEST_SYSTEM // width), 1)
    blocks = _standardised_blocks(u, most_order)
    shape = _implied_shape(blocks, width, _select_order(blocks, width, nobs))
    return shape, system.triangle[:-1, :-1] / u[:, 1:].std(0)


def delay_bias(system: System, n_basis: int) -> float:
    """The estimated bias that a delay adds to a slope's t-statistic, at this K."""
    return DELAY_BIAS * n_basis / _delay_limit(*_best_shape(system))


def for_testing(system: System, n_coefficients: int) -> int:
    """The K that keeps a test's size, for a regression with this many coefficients.

    It is the smallest of five limits, each against one cause of over-rejection.

    - Half of Hwang and Sun's K guards against a persistent error. Their K trades bias for
      variance, but a t distribution already allows for the variance.
    - The whole of their K, from an autoregression whose order the data pick, guards against
      persistence that one lag cannot show.
    - Most of `_optimal_for_sums` guards against a slow error that is hidden by noise.
    - `_delay_limit` guards against an error that leads or lags the regressors' shocks.
    - About ``0.4 T^(2/3)`` degrees of freedom (Lazarus, Lewis, Stock and Watson, 2018)
      guard against whatever the autoregressions miss.
    """
    nobs, u = system.nobs, _error_and_changes(system)
    best, standardised_levels = _best_shape(system)
    limit = min(
        mse_optimal(spectral_shape(u), nobs) / 2,
        mse_optimal(best, nobs),
        _SHARE_FOR_SUMS * _optimal_for_sums(u),
        _delay_limit(best, standardised_levels),
        0.4 * nobs ** (2 / 3) + n_coefficients + 1,
        LARGEST_TESTING_K,
    )
    return max(int(limit), n_coefficients + FEWEST_TESTING_DF)
