"""How fast a spectrum bends near frequency zero, by a vector autoregression."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from .. import Array
from .linear import standardize

_CLEAR_LAG_LEVEL = 0.001


class SpectralShape(NamedTuple):
    """Sums over all lags j of ``G(j)``, ``j G(j)`` and ``j^2 G(j)``.

    ``G(j) = E[u(t) u(t-j)']``. Up to constants, these are the spectrum at frequency zero
    and its first two derivatives.
    """

    level: Array
    slope: Array
    curvature: Array


def standardised_blocks(u: Array, order: int, step: int = 1) -> Array:
    """The covariance of the standardised ``u(t), u(t - step), ..., u(t - order * step)``."""
    u = standardize(u - u.mean(0))
    nobs, width = u.shape
    gammas = np.array([u[j:].T @ u[: nobs - j] for j in step * np.arange(order + 1)]) / nobs
    both_ways = np.concatenate([gammas[:0:-1].swapaxes(1, 2), gammas])
    lags = np.arange(order + 1)
    blocks = both_ways[order + lags[None, :] - lags[:, None]]
    return blocks.swapaxes(1, 2).reshape((order + 1) * width, -1)


def select_order(blocks: Array, width: int, nobs: int) -> int:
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


class Autoregression(NamedTuple):
    """A Yule-Walker autoregression, which is always stable, in companion form.

    With the matrix A and the variance V, ``G(j)`` is the leading block of ``A^j V``.
    ``variance`` holds the leading columns of V.
    """

    companion: Array
    variance: Array

    @classmethod
    def of(cls, blocks: Array, width: int, order: int) -> Autoregression:
        """Fit it to `standardised_blocks`."""
        size = width * order
        variance = blocks[:size, :size]
        companion = np.eye(size, k=-width)
        companion[:width] = np.linalg.solve(variance, blocks[width : width + size, :width]).T
        return cls(companion, variance[:, :width])

    def shape(self) -> SpectralShape:
        """The sums over all lags, which are those of a geometric series and its derivatives."""
        companion, width = self.companion, self.variance.shape[1]
        total = np.linalg.inv(np.eye(len(companion)) - companion)
        plain = total @ self.variance
        by_lag = companion @ total @ plain
        by_squared_lag = total @ (by_lag + companion @ by_lag)
        return SpectralShape(
            level=plain[:width] + plain[:width].T - self.variance[:width],
            slope=by_lag[:width] - by_lag[:width].T,
            curvature=by_squared_lag[:width] + by_squared_lag[:width].T,
        )

    def mean_slope(self, frequencies: Array) -> Array:
        """The sum of ``G(j) sin(j w) / w``, averaged over w. At zero it is `shape`'s slope."""
        w = frequencies[:, None, None]
        matrices = np.eye(len(self.companion)) - self.companion * np.exp(1j * w)
        sums = np.linalg.solve(matrices, self.variance[None])[:, : self.variance.shape[1]]
        one_sided = (sums.imag / w).mean(0)
        return one_sided - one_sided.T


def mse_optimal(shape: SpectralShape, nobs: int) -> float:
    """The K that minimises the long-run variance's MSE (Hwang and Sun, eq. 46)."""
    squared_bias = np.sum(shape.curvature**2) * (np.pi**2 / 6) ** 2
    noise = shape.level.trace() ** 2 + np.sum(shape.level**2)
    return float((noise / max(4 * squared_bias, 1e-30)) ** 0.2 * nobs**0.8)


def optimal_n_basis(u: Array) -> float:
    """Hwang and Sun's K for the long-run variance of any columns, from their VAR(1)."""
    fitted = Autoregression.of(standardised_blocks(u, 1), u.shape[1], 1)
    return mse_optimal(fitted.shape(), len(u))
