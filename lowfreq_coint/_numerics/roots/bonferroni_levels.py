"""Ways to split a test's level between the roots and the slope."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from .. import Array, tables
from .belts import interpolate_rows

# Hwang and Valdes's level for the roots, whatever the level for the slope.
HWANG_VALDES_ROOT_LEVEL = 0.10

# Chosen in the study textbook_drift, and checked in textbook_drift_held_out.
_WIDEST_DRIFTING_TAIL = 0.15
# The search for a p-value needs a lower end, and no user can ask for a lower level.
_SMALLEST_LEVEL = 1e-12

# Campbell and Yogo, NBER working paper, Table 2, in thousandths. The
# correlation runs from -1 to -0.025 in steps of 0.025.
_BELOW_ROOT = (
    "50 55 55 55 60 60 60 60 65 65 65 65 70 70 70 75 75 75 80 80 80 85 85 90 90 95 "
    "100 100 105 110 115 125 130 140 150 160 175 190 215 250"
)
_ABOVE_ROOT = (
    "55 80 100 115 130 140 150 160 170 180 190 195 205 215 225 230 240 250 260 270 280 "
    "285 295 310 320 330 345 355 360 370 375 380 390 395 400 405 415 420 425 435"
)


class Split(NamedTuple):
    """The chances that each interval for c misses low and high, and the slope's level."""

    lower_tail: float
    upper_tail: float
    slope: float


class Levels(NamedTuple):
    """A split for each overall level from ``smallest`` to ``largest``.

    If it is ``fixed``, the roots' set never moves and the slope has the whole level.
    """

    split: Callable[[float], Split]
    smallest: float = 0.0
    largest: float = 1.0
    fixed: bool = False


class LevelsByTest(NamedTuple):
    """The levels for two-sided and one-sided tests of slopes, and for all other tests."""

    two_sided: Levels
    one_sided: Levels
    other: Levels

    @classmethod
    def alike(cls, levels: Levels) -> LevelsByTest:
        """The same levels for every test."""
        return cls(levels, levels, levels)


def _proportional_split(tail: float, slope: float, alpha: float) -> Split:
    return Split(tail * alpha, tail * alpha, slope * alpha)


def proportional(root: float, slope: float, d: int, resolution: float) -> Levels:
    """Give the d roots together, and the slope, fixed multiples of the level."""
    tail = root / (2 * d)
    return Levels(
        partial(_proportional_split, tail, slope),
        smallest=resolution / tail,
        largest=min(1.0, 0.5 / tail, 1 / slope),
    )


def hwang_valdes(d: int, resolution: float) -> Levels:
    """A 90% set for the roots, and the whole level for the slope."""
    tail = HWANG_VALDES_ROOT_LEVEL / (2 * d)
    smallest = 0.0 if tail >= resolution * (1 - 1e-9) else np.inf
    return Levels(partial(Split, tail, tail), smallest, fixed=True)


def _drifting_split(published_tail: float, alpha: float) -> Split:
    tail = min(max(3 * alpha, published_tail), _WIDEST_DRIFTING_TAIL)
    return Split(tail, tail, alpha)


def with_drift(d: int, resolution: float) -> Levels:
    """As `hwang_valdes`, with a smaller set for the roots of regressors that drift.

    A drift makes each slope depend on every root, but weakly. In simulation a 5% test then
    holds with a 70% interval for each root. At lower levels the set grows to the paper's.
    """
    published = hwang_valdes(d, resolution)
    split = partial(_drifting_split, published.split(1).lower_tail)
    return Levels(split, max(published.smallest, _SMALLEST_LEVEL))


def miyanishi(correlation: float, d: int, resolution: float) -> Levels:
    """The root levels of Miyanishi's 10% test, in proportion at other levels."""
    root = np.interp(abs(correlation), [0.5, 0.7, 1.0], [3.0, 2.4, 1.0])
    return proportional(float(root), 1.0, d, resolution)


def campbell_yogo(delta: float, one_sided: bool) -> Levels:
    """The refined 90% interval, each side of which is a 5% test."""
    row = min(round(40 * (1 - abs(delta))), 39)
    below, above = (int(tails.split()[row]) / 1000 for tails in (_BELOW_ROOT, _ABOVE_ROOT))
    level = 0.05 if one_sided else 0.10
    return Levels(partial(Split, above, below), level, level)


def correlation_scale(r2: Array) -> Array:
    """``r / (1 + sqrt(1 - r^2))``, on which the calibrated scores are linear."""
    return np.sqrt(r2) / (1 + np.sqrt(1 - r2))


@dataclass(frozen=True)
class _InterpolatedSplit:
    """The split at any level, from the roots' scores and the slope's level at a few."""

    alphas: Array
    scores: Array
    slope_levels: Array
    d: int
    resolution: float

    def __call__(self, alpha: float) -> Split:
        scores = interpolate_rows(np.log(alpha), np.log(self.alphas), self.scores)
        lower, upper = np.maximum(ndtr(-scores) / self.d, self.resolution)
        slope = np.interp(alpha, np.r_[self.alphas, 1], np.r_[self.slope_levels, 1])
        return Split(lower, upper, float(slope))


def calibrated(
    r2: float, df: float, crowding: float, d: int, n_trend: int, resolution: float
) -> Levels:
    """Splits from the shipped table, by long-run r^2 and degrees of freedom.

    ``crowding`` is K over Hwang and Sun's K. The table assumes about half, where the band
    leaves no bias to speak of. Nearer one, the splits move towards the paper's.
    """
    table = tables.load("calibrated_levels")
    alphas = table["alpha"]

    def at_df(rows: Array) -> Array:
        return interpolate_rows(np.array(-1 / df), -1 / table["df"], rows)

    lines = at_df(table[f"lines_{n_trend}"])
    scores = np.maximum(lines @ [1, correlation_scale(np.array(r2))], 0)
    # A lower level never gets a smaller set, so that tests and intervals agree.
    scores = np.maximum.accumulate(scores[::-1])[::-1]
    factors = at_df(table[f"factors_{n_trend}"])

    caution = np.interp(crowding, [0.75, 1, 1.5], [0, 2 / 3, 1])
    published_score = -ndtri(HWANG_VALDES_ROOT_LEVEL / 2)
    scores += caution * np.maximum(published_score - scores, 0)
    factors = factors + caution * (1 - factors)
    split = _InterpolatedSplit(alphas, scores, alphas * factors, d, resolution)
    return Levels(split, smallest=float(alphas[0]))
