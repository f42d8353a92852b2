"""The similar t-test as published (Moreira and Mourao, sections 2 and 4).

The null components are single values of c, the predictor starts at its mean, and
the grid of components grows until the test's size is right everywhere.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from . import Array
from .linear import dot
from .quantile_regression import multipliers
from .similar import LEVELS, T_GRID, Predictor, draw_predictors, posterior

C_GRID = np.linspace(-50, 20, 100)
DRAWS = 10_000
TOLERANCE = 0.015
FLATTENINGS = ("ratio", "information")
# Shorter samples put c = -50 past a root of zero; longer ones are at the limit.
SHORTEST, LONGEST_SIMULATED = 50, 250
_CHECKED = np.array([0.1, 0.9])


def log_weights(predictor: Predictor, delta: float, c: Array) -> Array:
    """Log likelihood of each c as a quadratic in t, laid out for `posterior`."""
    gap, lean = predictor.c_hat[..., None] - c, delta / (1 - delta**2)
    along = gap * predictor.spread[..., None]
    drift, level = predictor.drift, predictor.level
    linear = dot(drift, level)[..., None] + gap * dot(level, level)[..., None] / 2
    constant = -(along**2) / (2 - 2 * delta**2) - gap * linear
    return np.stack([constant, lean * along, 0 * gap], axis=-2)[..., None, :]


@lru_cache(maxsize=2)
def _null_draws(nobs: int, n_trend: int, seed: int) -> list[tuple[Predictor, Array, Array]]:
    """At each c: the predictor, its root's t-statistic, and y's own noise."""
    rng = np.random.default_rng(seed)
    out = []
    for c in C_GRID:
        predictor, root_t, sd = draw_predictors(
            np.full(DRAWS, c), np.zeros(DRAWS), nobs, n_trend, rng
        )
        out.append((predictor.rescaled(sd), root_t, rng.standard_normal(DRAWS)))
    return out


class Calibration(NamedTuple):
    """The components, their multipliers by level, and the worst size error left."""

    c: Array
    theta: Array
    discrepancy: float


@lru_cache(maxsize=64)
def calibrate(delta: float, nobs: int, n_trend: int, seed: int) -> Calibration:
    """Add the c with the worst 10% size, in either tail, until all are near 10%."""
    if delta < 0:  # changing the sign of y swaps the two tails
        mirror = calibrate(-delta, nobs, n_trend, seed)
        return mirror._replace(theta=-mirror.theta[::-1])
    draws = _null_draws(nobs, n_trend, seed)
    t = np.array([delta * root + np.sqrt(1 - delta**2) * own for _, root, own in draws])

    def logs_at(c: Array) -> Array:
        quadratics = [log_weights(draw[0], delta, c)[..., 0, 0] for draw in draws]
        return np.array([q[:, 0] for q in quadratics]) + t * [q[:, 1] for q in quadratics]

    chosen = [0, len(C_GRID) - 1]
    logs = [logs_at(C_GRID[[i]]) for i in chosen]
    while True:
        top = np.maximum.reduce(logs)
        weights = np.exp([np.maximum(row - top, -20).astype(np.float32) for row in logs])
        weights /= weights.sum(0)
        sample = weights[:, chosen].reshape(len(chosen), -1).T, t[chosen].ravel()
        theta = multipliers(*sample, _CHECKED, width=0.02, ridge=1e-5)
        below = (t < np.tensordot(theta.astype(np.float32), weights, 1)).mean(-1)
        errors = np.abs(below - _CHECKED[:, None]).max(0)
        worst = int(errors.argmax())
        if errors[worst] <= TOLERANCE or worst in chosen or len(chosen) == 40:
            theta = multipliers(*sample, LEVELS, width=0.02, ridge=1e-5)
            return Calibration(C_GRID[chosen], theta, float(errors[worst]))
        chosen.append(worst)
        logs.append(logs_at(C_GRID[[worst]]))


def critical_values(
    predictor: Predictor,
    delta: float,
    calibration: Calibration,
    nobs: int,
    flatten: str | None,
) -> Array:
    """One predictor's critical values by (`T_GRID`, `LEVELS`).

    Flattening (supplement, section 2.2) uses normal quantiles where the root's
    score and information show a clearly stationary or explosive predictor.
    """
    weights = posterior(log_weights(predictor, delta, calibration.c), T_GRID)
    critical = weights @ calibration.theta.T
    c_hat, spread, drift, level = predictor
    information = spread**2 / (1 - delta**2) + level @ level
    score = drift @ level - delta * T_GRID * spread / (1 - delta**2)
    unit = np.sqrt(2 * nobs / (nobs - 1))  # T times the paper's g_T(1)
    if flatten == "ratio":
        critical[np.abs(c_hat + score / information) / unit > 1e2] = ndtri(LEVELS)
    elif flatten == "information" and not 1e-2 <= information * unit**2 <= 1e6:
        critical[:] = ndtri(LEVELS)
    return critical
