"""Tests and intervals for the root of a bounded series."""

import numpy as np
from scipy.special import ndtri

from .._inference.inference import ScoreInference
from .._numerics import Array
from .._numerics.core.linear import Estimate
from .._numerics.roots.belts import Belt, hull, stretch, unstretch


class RootInference(ScoreInference):
    """Invert a belt over the roots up to one.

    ``unit_root_pvalue`` fixes the score at a root of one, so that the interval
    agrees with the unit root test. An empty set becomes that root.
    """

    label = "simulated"
    remedy = "Use another alpha, or raise n_sim."

    def __init__(
        self, estimate: Estimate, belt: Belt, nobs: int, unit_root_pvalue: float
    ) -> None:
        self.estimate, self.resolution, self._nobs = estimate, belt.resolution, nobs
        self._grid, self._scores = stretch(belt.c), belt.scores
        if belt.c[0] == 0:
            first = ndtri(min(unit_root_pvalue, 1 - belt.resolution / 2))
            self._scores = hull(np.r_[first, np.maximum(belt.scores[1:], first)])

    def _score(self, value: float, two_sided: bool) -> float:
        if value > 1:
            return -np.inf
        c = stretch(self._nobs * (1 - value))
        score = float(np.interp(c, self._grid, self._scores, -np.inf, np.inf))
        return min(score, 0.0) if two_sided and value == 1 else score

    def _values(self, scores: Array) -> Array:
        return 1 - unstretch(np.interp(scores, self._scores, self._grid)) / self._nobs
