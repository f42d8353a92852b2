"""Confidence sets for a root, from a statistic and its null quantiles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from .. import Array

# Quantiles are kept at these normal scores.
SCORES = np.linspace(-4, 4, 33)
MOST_EXPLOSIVE = -10.0
_FINE_POINTS = 64


def stretch(c: Array | float) -> Array:
    """A scale, about the root of c, on which test statistics are nearly linear."""
    return np.sign(c) * (np.sqrt(1 + np.abs(c)) - 1)


def unstretch(u: Array) -> Array:
    """Invert `stretch`."""
    return np.sign(u) * ((np.abs(u) + 1) ** 2 - 1)


def interpolate_rows(at: Array, nodes: Array, rows: Array) -> Array:
    """Interpolate rows linearly between nodes, holding the end rows beyond them."""
    position = np.interp(at, nodes, np.arange(len(nodes)))
    below = position.astype(int)
    share = (position - below).reshape(*np.shape(at), *[1] * (rows.ndim - 1))
    return (1 - share) * rows[below] + share * rows[np.minimum(below + 1, len(rows) - 1)]


def sample_quantiles(draws: Array) -> Array:
    """Quantiles at `SCORES` over the last axis, with NaN draws ranked last.

    Past the extreme draws the quantiles continue linearly in the score.
    """
    n = draws.shape[-1]
    ordered = np.moveaxis(np.sort(draws), -1, 0)
    inside = np.clip(SCORES, ndtri(1 / (n + 1)), ndtri(n / (n + 1)))
    rows = interpolate_rows((n + 1) * ndtr(inside), np.arange(1, n + 1), ordered)
    quantiles = np.moveaxis(rows, 0, -1)
    median = quantiles[..., [len(SCORES) // 2]]
    ratio = np.divide(SCORES, inside, out=np.ones(len(SCORES)), where=SCORES != 0)
    return median + (quantiles - median) * ratio


def normal_score(statistic: Array, quantiles: Array, scores: Array) -> Array:
    """Normal score of a statistic in each law, given as increasing quantiles."""
    below = (quantiles < statistic[..., None]).sum(-1) - 1
    below = np.clip(below, 0, len(scores) - 2)
    low = np.take_along_axis(quantiles, below[..., None], -1)[..., 0]
    high = np.take_along_axis(quantiles, below[..., None] + 1, -1)[..., 0]
    share = (statistic - low) / np.maximum(high - low, 1e-12)
    return scores[below] + share * np.diff(scores)[below]


def hull(score: Array) -> Array:
    """Make scores increase, so that every acceptance region is its own hull."""
    low = np.minimum(np.maximum.accumulate(score, axis=-1), 0)
    high = np.maximum(np.minimum.accumulate(score[..., ::-1], axis=-1)[..., ::-1], 0)
    return low + high + 1e-12 * np.arange(score.shape[-1])


@dataclass(frozen=True)
class Belt:
    """A test of each value of c on a grid, which gives intervals at every level.

    A small statistic speaks for a larger c. ``resolution`` is the smallest tail
    probability that the quantiles measure without extrapolation. ``c_map`` names the
    way in which the ADF regression was turned into a test of c.
    """

    c: Array
    statistic: Array
    quantiles: Array
    resolution: float
    lags: int
    c_map: str = "residual"

    @cached_property
    def scores(self) -> Array:
        """The statistic's normal score at each c, increasing."""
        return hull(normal_score(self.statistic, self.quantiles, SCORES))

    @cached_property
    def _stretched(self) -> Array:
        return stretch(self.c)

    def at_score(self, score: Array) -> Array:
        """The c at which the statistic has a given normal score.

        An empty set collapses to the end of the grid, which is usually c = 0.
        """
        return unstretch(np.interp(score, self.scores, self._stretched))

    def limits(self, lower_tail: float, upper_tail: float) -> Array:
        """The interval for c that misses on each side with these probabilities."""
        return self.at_score(np.array([ndtri(lower_tail), -ndtri(upper_tail)]))

    @property
    def median(self) -> float:
        """The median-unbiased estimate of c."""
        return float(self.at_score(np.zeros(())))


def centred_belt(
    estimate: float,
    se: float | Callable[[Array], Array],
    lowest: float,
    quantiles_at: Callable[[Array], Array],
    resolution: float,
    lags: int,
    *,
    highest: float = np.inf,
) -> Belt:
    """Invert the t-statistic ``(c - estimate) / se`` for c from ``lowest`` up.

    If ``se`` is a function of c, the statistic may never grow large. The grid then runs
    on to ``highest``.
    """

    def se_at(c: Array | float) -> Array:
        return se(np.asarray(c)) if callable(se) else np.asarray(se)

    width = float(se_at(max(estimate, lowest)))
    first = max(lowest, estimate - 9 * width)
    last = max(estimate + 7 * width, first + 4 * width)
    while last < highest and last - estimate < 6 * se_at(last):
        last = min(first + 2 * (last - first), highest)
    c = unstretch(np.linspace(stretch(first), stretch(last), _FINE_POINTS))
    return Belt(c, (c - estimate) / se_at(c), quantiles_at(c), resolution, lags)


def simulation_scale(c: Array) -> Array:
    """A scale on which the centred t-statistic's quantiles are nearly linear."""
    return np.where(c > 0, 1 - 1 / np.sqrt(1 + np.abs(c) / 4), c / 8)


def simulation_nodes(first: float, last: float, count: int) -> Array:
    """Values of c at which to simulate, closest together near the unit root."""
    ends = np.arcsinh(np.array([first, last]) / 2)
    return 2 * np.sinh(np.linspace(ends[0], ends[1], count))
