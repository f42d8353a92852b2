"""The unit root tests over a range of bounds, for when the bounds are uncertain."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._input.data import Data
from .._numerics import Array
from .._numerics.bounded.bounded_paths import NO_BOUNDS
from .._numerics.bounded.unit_root_statistics import STATISTICS
from ._bounded_input import SIDES, fixed_if_constant, read_fixed_bound

# Distances from the sample's range, in long-run standard deviations of the whole path.
_MARGINS = np.r_[np.arange(0, 1, 0.05), np.arange(1, 3, 0.1), 3, 4, 6, 10]
# A bound further off than this is as good as none, so a grid need not cover it.
_FARTHEST_MARGIN = 3
# The draws of this many candidates are in memory at once.
_GROUP = 8


def _number_or_nan(bound: Array) -> float:
    """A bound for a cell of a table, which cannot hold one that moves."""
    value = fixed_if_constant(bound)
    return value if isinstance(value, float) else np.nan


@dataclass(frozen=True)
class BoundSearch:
    """Try other bounds than a fit's own, all on the same simulated shocks.

    ``pvalues_at`` gives p-values by (candidate bounds, test), and ``path_sd`` is the
    long-run standard deviation of the whole path.
    """

    data: Data
    bounds: Array
    path_sd: float
    pvalues_at: Callable[[Sequence[Array]], Array]

    def _pvalues(self, candidates: list[Array]) -> Array:
        starts = range(0, len(candidates), _GROUP)
        return np.vstack([self.pvalues_at(candidates[i : i + _GROUP]) for i in starts])

    def _frame(self, candidates: list[Array], pvalues: Array, chosen: Array) -> pd.DataFrame:
        """The bounds and the p-value of the candidate that each test has chosen."""
        rows = []
        for test, i in enumerate(chosen):
            lower, upper = map(_number_or_nan, candidates[i])
            rows.append([lower, upper, pvalues[i, test]])
        return pd.DataFrame(rows, list(STATISTICS), [*SIDES, "pvalue"])

    def break_even(self, tolerance: float) -> pd.DataFrame:
        """The nearest bounds beyond which each p-value stays near that of no bounds."""
        searched = np.array([np.isfinite(bound).any() for bound in self.bounds])
        if not searched.any():
            searched[:] = True
        sample_range = np.array([self.data.y.min(), self.data.y.max()])
        widened = sample_range + np.outer(_MARGINS * self.path_sd, [-1, 1])
        candidates = [*np.where(searched, widened, NO_BOUNDS), NO_BOUNDS]
        pvalues = self._pvalues(candidates)
        is_near = np.abs(pvalues - pvalues[-1]) <= tolerance
        stays_near = np.logical_and.accumulate(is_near[::-1])[::-1]
        frame = self._frame(candidates, pvalues, stays_near.argmax(0))
        return frame.assign(pvalue_unbounded=pvalues[-1])

    def _grid(self, side: str, span: Any, count: int) -> list[Any]:
        """The values to try for one bound."""
        if span is None:
            return [fixed_if_constant(self.bounds[SIDES.index(side)])]
        if np.ndim(span) > 1 or np.size(span) not in (1, 2):
            raise InputError(f"{side}={span!r} is not allowed. Use a number or a pair of them.")
        ends = np.array([read_fixed_bound(side, end) for end in np.ravel(span).tolist()])
        edge = self.data.y.max() if side == "upper" else self.data.y.min()
        outwards = self.path_sd if side == "upper" else -self.path_sd
        margins = (ends - edge) / outwards
        nearest = margins.min()
        if nearest < 0:
            raise InputError(
                f"{side}={span!r} is not admissible, because {self.data.ynames!r} reaches "
                f"{edge:g}. Use bounds that hold every value."
            )
        if nearest >= _FARTHEST_MARGIN:
            return list(np.unique(ends))
        between = np.linspace(nearest, min(margins.max(), _FARTHEST_MARGIN), count)[1:-1]
        return list(np.union1d(ends, edge + between * outwards))

    def largest_pvalues(self, lower: Any, upper: Any, count: int) -> pd.DataFrame:
        """Each test's largest p-value over a grid of ``count`` values for each bound."""
        pairs = product(self._grid("lower", lower, count), self._grid("upper", upper, count))
        candidates = [np.array(np.broadcast_arrays(*pair)) for pair in pairs]
        pvalues = self._pvalues(candidates)
        return self._frame(candidates, pvalues, pvalues.argmax(0))
