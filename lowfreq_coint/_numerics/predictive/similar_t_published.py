"""The similar t-test as published (Moreira and Mourao, sections 3 and 4).

This applies `critical_function` to the predictive regression. The null points are values
of c, with the root ``1 + c / T`` as in the paper, and the predictor starts at its mean.
``delta`` is the correlation of the two innovations.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from .. import Array
from ..core.linear import dot
from ..critical import critical_function
from ..critical.smoothed_dual import multipliers
from .similar_t import LEVELS, T_GRID, Predictor, draw_predictors, posterior

# The grid, the number of draws at each point and the tolerance are those of section 4.
C_GRID = np.linspace(-50, 20, 100)
DRAWS = 10_000
TOLERANCE = 0.015
FLATTENINGS = ("ratio", "information")
# Shorter samples put c = -50 past a root of zero; longer ones are at the limit.
SHORTEST, LONGEST_SIMULATED = 50, 250
# The paper refines the grid for a 10% test in the upper tail. We need both tails.
_CHECKED_LEVELS = np.array([0.1, 0.9])


def log_weights(predictor: Predictor, delta: float, c: Array) -> Array:
    """Log likelihood of each c as a polynomial in t, laid out for `posterior`.

    Take unit variances, and let ``v = dz - c z / T`` be the predictor's innovations if c
    is true. By eq. 3.10, minus twice the log likelihood is ``|v|^2`` plus
    ``|y - delta v|^2 / (1 - delta^2)``, with the trend taken out of the second norm.

    With ``gap = c_hat - c``, v depends on c in two directions only. Along the detrended
    lagged z it is ``along = gap * spread``, and there y is t. Along the trend terms it is
    ``drift + gap * level``. The terms with c are therefore

        along^2 + (t - delta along)^2 / (1 - delta^2) + |drift + gap level|^2.

    Expanding, and dropping what is free of c, leaves a log likelihood that is linear in t:

        (delta along t - along^2 / 2) / (1 - delta^2) - gap (drift'level + gap |level|^2 / 2).
    """
    gap = predictor.c_hat[..., None] - c
    along = gap * predictor.spread[..., None]
    drift, level = predictor.drift, predictor.level
    from_trend = dot(drift, level)[..., None] + gap * dot(level, level)[..., None] / 2
    constant = -(along**2) / (2 - 2 * delta**2) - gap * from_trend
    slope = delta / (1 - delta**2) * along
    by_power = np.stack([constant, slope, np.zeros_like(gap)], axis=-2)
    return by_power[..., None, :]  # the start is known, so it has one sign


class _NullDraws(NamedTuple):
    """Draws at one c: the predictor, its root's t-statistic, and y's own noise."""

    predictor: Predictor
    root_t: Array
    noise: Array

    def t(self, delta: float) -> Array:
        """The slope's t-statistic at a known variance (eq. 3.9)."""
        return delta * self.root_t + np.sqrt(1 - delta**2) * self.noise


@lru_cache(maxsize=2)
def _null_draws(nobs: int, n_trend: int, seed: int) -> list[_NullDraws]:
    """Draws at each point of `C_GRID`, which serve every correlation."""
    rng = np.random.default_rng(seed)
    draws = []
    for c in C_GRID:
        predictor, root_t, sd = draw_predictors(
            np.full(DRAWS, c), np.zeros(DRAWS), nobs, n_trend, rng
        )
        draws.append(_NullDraws(predictor.rescaled(sd), root_t, rng.standard_normal(DRAWS)))
    return draws


class Calibration(NamedTuple):
    """The chosen values of c, their multipliers by level, and the worst size error left."""

    c: Array
    theta: Array
    discrepancy: float


def _smoothed_multipliers(weights: Array, t: Array, levels: Array) -> Array:
    """The solver for a t-statistic, which is quick enough to cover all of `LEVELS`."""
    return multipliers(weights.T, t, levels, width=0.02, ridge=1e-5)


@lru_cache(maxsize=64)
def calibrate(delta: float, nobs: int, n_trend: int, seed: int) -> Calibration:
    """Refine the grid until each tail's 10% test is nearly similar; solve at all levels."""
    if delta < 0:  # changing the sign of y swaps the two tails
        mirror = calibrate(-delta, nobs, n_trend, seed)
        return mirror._replace(theta=-mirror.theta[::-1])
    draws = _null_draws(nobs, n_trend, seed)
    t = np.array([draw.t(delta) for draw in draws])

    def loglike(index: int) -> Array:
        c = C_GRID[[index]]
        by_power = np.array([log_weights(draw.predictor, delta, c) for draw in draws])
        return by_power[..., 0, 0, 0] + t * by_power[..., 1, 0, 0]

    refined = critical_function.refine(
        t, loglike, _smoothed_multipliers, _CHECKED_LEVELS, TOLERANCE, dtype="float32"
    )
    theta = _smoothed_multipliers(refined.weights, refined.statistic, LEVELS)
    return Calibration(C_GRID[refined.chosen], theta, refined.discrepancy)


def critical_values(
    predictor: Predictor, delta: float, calibration: Calibration, nobs: int, flatten: str | None
) -> Array:
    """One predictor's critical values by (`T_GRID`, `LEVELS`).

    Flattening (supplement, section 2.2) uses normal quantiles where the root's score R
    and information K, at a unit root, show a clearly stationary or explosive predictor.
    """
    weights = posterior(log_weights(predictor, delta, calibration.c), T_GRID)
    critical = weights @ calibration.theta.T

    # The slope and curvature of the log likelihood in c, at c_hat.
    c_hat, spread, drift, level = predictor
    score = drift @ level - delta * T_GRID * spread / (1 - delta**2)
    information = spread**2 / (1 - delta**2) + level @ level
    unit = np.sqrt(2 * nobs / (nobs - 1))  # T times the paper's g_T(1)
    if flatten == "ratio":
        ratio = (c_hat + score / information) / unit  # R / K
        critical[np.abs(ratio) > 1e2] = ndtri(LEVELS)
    elif flatten == "information" and not 1e-2 <= information * unit**2 <= 1e6:
        critical[:] = ndtri(LEVELS)
    return critical
