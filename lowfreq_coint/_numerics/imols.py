"""Integrated modified OLS and its fixed-b law (Vogelsang and Wagner, 2014)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from . import Array, kernels
from .distributions import ChiSquareRatio
from .linear import Estimate, least_squares, orthonormal, side_by_side
from .system import System

# Longer samples are thinned to about this many dates to find the fixed-b law.
_GRID = 200
_NARROWEST_ON_GRID = 4.0


def _sums_to_end(z: Array) -> Array:
    return np.cumsum(z[::-1], axis=0)[::-1]


def _with_adjusters(regressors: Array) -> Array:
    """An orthonormal basis for the regressors and their doubly summed partners."""
    q = orthonormal(regressors)
    return orthonormal(side_by_side(q, np.cumsum(_sums_to_end(q), axis=0)))


class PartialSumRegression(NamedTuple):
    """Partial sums of y regressed on those of the terms and x, and on x itself."""

    unscaled: Estimate
    regressors: Array
    resid: Array

    def fixed_b_variance(self, kernel: str, bandwidth: float) -> float:
        """Long-run variance from residuals made independent of the coefficients."""
        basis = _with_adjusters(self.regressors)
        change = np.diff(self.resid - basis @ (basis.T @ self.resid))[:, None]
        variance = kernels.covariance(change, kernel, bandwidth).two_sided[0, 0]
        return float(variance * len(change) / len(self.resid))


def regress(system: System, from_first: bool) -> PartialSumRegression:
    """Fit on all rows with x as given, or on rows 1 to T with x less its first row."""
    start = int(from_first)
    terms, d = system.terms(start), system.x.shape[1]
    z = side_by_side(system.x, system.y)[start:]
    sums = np.cumsum(side_by_side(terms.basis, terms.remove(z)), axis=0)
    level = system.steady[start:] - start * system.steady[0]
    regressors = side_by_side(sums[:, :-1], level)
    coef, inverse, _ = least_squares(side_by_side(regressors, sums[:, -1]))
    influence = _sums_to_end(regressors @ inverse[:, :-d])

    g, loadings = len(terms.inverse), terms.coefficients(z)
    lift = np.eye(g + d)
    lift[:g] = np.hstack([terms.inverse, -loadings[:, :-1]])
    params = lift @ coef[:-d] + np.r_[loadings[:, -1], np.zeros(d)]
    unscaled = Estimate(params, lift @ (influence.T @ influence) @ lift.T)
    return PartialSumRegression(unscaled, regressors, sums[:, -1] - regressors @ coef)


def fixed_b_distribution(regressors: Array, kernel: str, bandwidth: float) -> ChiSquareRatio:
    """The Wald statistic's law given the regressors, under Gaussian white noise.

    The variance estimate is then a weighted sum of chi-squares, independent of the
    coefficients, and the weights are eigenvalues. A bandwidth too narrow for the
    thinned dates scales the degrees of freedom up and the bias down in proportion.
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
    mean = 1 - (1 - values.sum()) / repeats
    return ChiSquareRatio(values * (mean / values.sum() / repeats), repeats)
