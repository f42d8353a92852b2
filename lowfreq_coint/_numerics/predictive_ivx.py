"""Least squares and IVX for the regression of y on lagged x."""

from __future__ import annotations

import numpy as np

from . import Array, kernels
from .fmols import condition
from .ivx import instrument
from .linear import Estimate, first_order_root, least_squares, side_by_side
from .system import System


def _forward_sums(z: Array, horizon: int) -> Array:
    if horizon == 1:
        return z
    total = np.cumsum(np.vstack([np.zeros_like(z[:1]), z]), axis=0)
    return total[horizon:] - total[:-horizon]


def lagged_ols(system: System) -> tuple[Estimate, Array]:
    """Least squares of y on lagged x with the usual covariance, and its residuals."""
    z = system.terms(1).remove(side_by_side(system.x[:-1], system.y[1:]))
    coef, inverse, rss = least_squares(z)
    variance = rss / (len(z) - len(coef) - system.n_trend)
    return Estimate(coef, variance * inverse), z[:, -1] - z[:, :-1] @ coef


def predictive(system: System, horizon: int, root: float, robust: bool) -> Estimate:
    """Kostakis, Magdalinos and Stamatogiannis's (2015) slopes of y on lagged x."""
    x, nobs = system.x, system.nobs
    e = lagged_ols(system)[1]
    u = x[1:] - first_order_root(x) * x[:-1]
    long_run = kernels.covariance(side_by_side(e, u), "bartlett", int(nobs**0.3333333))
    omega = long_run.two_sided
    omega[0, 1:] = omega[1:, 0] = long_run.one_sided[1:, 0]
    explained = omega[0, 1:] @ condition(omega)[0]

    z = instrument(np.diff(x, axis=0), root)[:-1]
    data = side_by_side(x[:-1], system.y[1:])
    sums = _forward_sums(data - data.mean(0), horizon)
    moments = z[: len(sums)].T @ (sums - sums.mean(0))
    inverse = np.linalg.inv(moments[:, :-1])

    z = _forward_sums(z, horizon)
    mean = z.mean(0)
    scaled = (z - mean) * (e[horizon - 1 :, None] if robust else np.sqrt(e @ e / nobs))
    meat = scaled.T @ scaled + len(z) * explained * np.outer(mean, mean)
    return Estimate(inverse @ moments[:, -1], inverse @ meat @ inverse.T)
