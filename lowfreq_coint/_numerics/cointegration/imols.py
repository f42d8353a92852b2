"""Integrated modified OLS and its fixed-b distribution (Vogelsang and Wagner, 2014)."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from .. import Array
from ..core import kernels
from ..core.distributions import ChiSquareRatio
from ..core.linear import Estimate, least_squares, orthonormal, side_by_side, upper_factor
from ..core.system import System
from . import fmols
from .drift import Drift

# Longer samples are thinned to about this many dates to find the fixed-b distribution.
_GRID = 200
_NARROWEST_ON_GRID = 4.0
# Among columns of unit length, a singular value below this is rounding error.
_ROUNDING = 1e-13


def _sums_to_end(z: Array) -> Array:
    return np.cumsum(z[::-1], axis=0)[::-1]


def _with_adjusters(regressors: Array) -> Array:
    """An orthonormal basis for the regressors and their doubly summed partners.

    The partners of seasons and of a quadratic trend repeat some directions. Those are
    dropped, or rounding would choose which others took their place.
    """
    q = orthonormal(regressors)
    partners = np.cumsum(_sums_to_end(q), axis=0)
    columns = side_by_side(q, partners / np.linalg.norm(partners, axis=0))
    _, sizes, directions = np.linalg.svd(upper_factor(columns), full_matrices=False)
    return orthonormal(columns @ directions[sizes > _ROUNDING].T)


class PartialSumRegression(NamedTuple):
    """Partial sums of y regressed on those of the terms and x, and on x itself.

    ``unscaled`` holds the terms' coefficients and the slopes, with their covariance at a
    long-run variance of one.
    """

    unscaled: Estimate
    regressors: Array
    resid: Array
    drift: Drift | None

    def fixed_b_variance(self, kernel: str, bandwidth: float) -> float:
        """Long-run variance from residuals made independent of the coefficients."""
        basis = _with_adjusters(self.regressors)
        change = np.diff(self.resid - basis @ (basis.T @ self.resid))[:, None]
        variance = kernels.covariance(change, kernel, bandwidth).two_sided[0, 0]
        return float(variance * len(change) / len(self.resid))

    def estimate(self, variance: float, eta: Array, kernel: str, bandwidth: float) -> Estimate:
        """The coefficients and their covariance, given the error's long-run variance.

        The coefficients of x itself stay random in long samples, so the drift's error
        is scaled by the kernel estimate from ``eta``, the innovations of FM-OLS.
        """
        scaled = Estimate(self.unscaled.params, variance * self.unscaled.cov)
        if self.drift is None:
            return scaled
        omega = kernels.covariance(eta - eta.mean(0), kernel, bandwidth).two_sided
        return self.drift.widen(scaled, omega[0, 0] - fmols.condition(omega)[1])


def regress(system: System, from_first: bool, drift: bool = False) -> PartialSumRegression:
    """Fit on all rows with x as given, or on rows 1 to T with x less its first row."""
    start = int(from_first)
    terms = system.terms(start)
    n_terms, n_slopes = len(terms.inverse), system.x.shape[1]
    x_and_y = side_by_side(system.x, system.y)[start:]
    sums = np.cumsum(side_by_side(terms.basis, terms.remove(x_and_y)), axis=0)

    levels = system.steady[1:] - system.steady[0] if from_first else system.steady
    fitted_drift = None
    if drift:
        # The summed drift lies in the span of the summed terms, so only their
        # coefficients change.
        fitted_drift = Drift.of(np.diff(system.steady, axis=0), system.n_trend)
        levels = levels - np.cumsum(fitted_drift.path(start + 1, len(levels)), axis=0)

    regressors = side_by_side(sums[:, :-1], levels)
    coef, inverse, _ = least_squares(side_by_side(regressors, sums[:, -1]))
    # Each date's error enters every later partial sum.
    influence = _sums_to_end(regressors @ inverse[:, :-n_slopes])

    # Undo the removal of the terms from x and y.
    loadings = terms.coefficients(x_and_y)
    lift = np.eye(n_terms + n_slopes)
    lift[:n_terms] = np.hstack([terms.inverse, -loadings[:, :-1]])
    params = lift @ coef[:-n_slopes] + np.r_[loadings[:, -1], np.zeros(n_slopes)]
    unscaled = Estimate(params, lift @ (influence.T @ influence) @ lift.T)
    resid = sums[:, -1] - regressors @ coef
    return PartialSumRegression(unscaled, regressors, resid, fitted_drift)


def fixed_b_distribution(regressors: Array, kernel: str, bandwidth: float) -> ChiSquareRatio:
    """The Wald statistic's distribution given the regressors, under Gaussian white noise.

    The variance estimate is then a weighted sum of chi-squares, independent of the
    coefficients, and the weights are eigenvalues. A bandwidth too narrow for the
    thinned dates is widened, and `_narrowed` undoes that.
    """
    rows, offset = len(regressors), kernels.KERNELS[kernel].offset
    n = min(rows, max(_GRID, 10 * regressors.shape[1]))
    basis = _with_adjusters(regressors[np.arange(1, n + 1) * rows // n - 1])
    scale = max(bandwidth + offset, 1e-3) * n / rows
    repeats = max(min(_NARROWEST_ON_GRID / scale, rows / n), 1.0)
    weights = kernels.weights(kernel, scale * repeats - offset, n - 1)
    smoother = toeplitz(np.pad(weights, (0, n - 1 - len(weights))))
    changes = np.eye(n)[1:] - np.diff(basis, axis=0) @ _sums_to_end(basis).T
    values = np.linalg.eigvalsh(changes.T @ smoother @ changes) / n
    values = values[values > 1e-10 * values[-1]]
    return _narrowed(values, (2 * weights.sum() - weights[0]) / n, repeats)


def _narrowed(values: Array, kernel_peak: float, factor: float) -> ChiSquareRatio:
    """The distribution at a bandwidth ``factor`` times narrower than that of the eigenvalues.

    The kernel's own eigenvalues, which reach ``kernel_peak``, become that many times more
    and smaller, and their sum's bias shrinks alike. Any excess over the peak comes from the
    coefficients of x itself, whose error no bandwidth changes.
    """
    is_large = values > kernel_peak
    large = values[is_large] - kernel_peak * (1 - 1 / factor)
    small = values[~is_large]
    mean = 1 - (1 - small.sum()) / factor
    return ChiSquareRatio(
        np.r_[small / small.sum() * mean / factor, large],
        np.r_[np.full(len(small), factor), np.ones(len(large))],
    )
