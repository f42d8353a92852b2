"""Random series for the simulation designs and the calibration."""

import numpy as np
from scipy.signal import lfilter

from .. import Array

BURN_IN = 100


def autoregression(shocks: Array, root: float, start: Array | float = 0.0) -> Array:
    """``x(t) = root x(t-1) + shock(t)`` on the last axis, beginning with the start."""
    first = np.broadcast_to(start, shocks.shape[:-1])[..., None]
    return lfilter([1.0], [1.0, -root], np.concatenate([first, shocks], axis=-1))


def arma_errors(
    rng: np.random.Generator, shape: tuple[int, ...], ar: float = 0.0, ma: float = 0.0
) -> Array:
    """Independent Gaussian ARMA(1, 1) series on the last axis, after a burn-in."""
    shocks = rng.standard_normal((*shape[:-1], BURN_IN + shape[-1]))
    return lfilter([1.0, ma], [1.0, -ar], shocks)[..., BURN_IN:]


def equicorrelated(errors: Array, correlation: float) -> Array:
    """Mix independent rows so that every pair is correlated; the first is unchanged."""
    k = len(errors)
    return np.linalg.cholesky(correlation + (1 - correlation) * np.eye(k)) @ errors


def pairwise_correlation(r2: float, d: int) -> float:
    """The common correlation phi at which d series explain the share r2 of another.

    It solves ``r2 = d phi^2 / (1 - phi + d phi)``.
    """
    return float((r2 * (d - 1) + np.sqrt((r2 * (d - 1)) ** 2 + 4 * d * r2)) / (2 * d))
