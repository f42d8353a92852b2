"""The half-life of a shock, from the autoregression that fits a series best at each c."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from .. import Array
from ..core import adf
from ..core.recursion import largest_root
from ..core.terms import polynomial_terms
from .belts import Belt
from .grid_bootstrap import RootMap, root_map

# Past this many dates, a response is taken to decay at the rate of the largest root.
_HORIZON = 2_000
# The map to c is doubted if the lags sum to more than this, and the two values of c that
# `NullAutoregressions.misplaced_root` compares differ by this factor and by this amount.
_PERSISTENT_LAG_SUM, _LARGE_RATIO, _LARGE_GAP = 0.6, 1.5, 4.0


def last_halving(responses: Array, tail_root: float = 1.0) -> Array:
    """The date from which each response, whose first value is one, stays below a half.

    Between two dates the decay is taken to be geometric, so an AR(1) gives
    ``ln 0.5 / ln root``. If the response changes sign there, it is taken to move in a
    straight line. ``tail_root`` continues a response that ends above a half.
    """
    end = responses.shape[-1] - 1
    last = end - np.argmin(responses[..., ::-1] < 0.5, axis=-1)
    dates = np.stack([last, np.minimum(last + 1, end)], axis=-1)
    before, after = np.moveaxis(np.take_along_axis(responses, dates, axis=-1), -1, 0)
    with np.errstate(all="ignore"):
        ratio = np.where(last == end, tail_root, after / before)
        geometric = np.log(0.5 / before) / np.log(ratio)
        share = np.where(ratio > 0, geometric, (before - 0.5) / (before - after))
    return np.where(ratio < 1, last + share, np.inf)


class NullAutoregressions(NamedTuple):
    """A series' ADF regression, restricted to each value of c as in the grid bootstrap."""

    fit: adf.Fit
    mapping: RootMap
    nobs: int

    @classmethod
    def of(cls, x: Array, n_trend: int, belt: Belt) -> NullAutoregressions:
        """Fit the series with the lags and the map of its belt."""
        x = polynomial_terms(len(x), n_trend).detrend(x)
        x = x / np.sqrt(np.mean(np.diff(x) ** 2))
        fit = adf.fit(x, belt.lags, n_trend)
        return cls(fit, root_map(belt.c_map, x, fit), len(x) - 1)

    @property
    def lag_sum(self) -> float:
        """The sum of the coefficients in the changes' autoregression, as the map has it."""
        return 1 - self.mapping.unit * self.nobs

    def _coefs(self, c: float) -> Array:
        return self.mapping.null_coefs(self.fit, np.array([c]))[0]

    def half_life(self, c: float) -> float:
        """The half-life at c. It is infinite if some part of a shock lasts for ever."""
        coefs = self._coefs(c)
        root = float(largest_root(coefs))
        if c <= 0 or (root >= 1 and coefs.sum() > 0):
            return np.inf
        with np.errstate(all="ignore"):
            response = lfilter([1], np.r_[1, -coefs], np.eye(1, _HORIZON)[0])
        return float(last_halving(response, root)) if root < 1 else 0.0

    def misplaced_root(self, c: float) -> float | None:
        """The largest root of the autoregression at c, if that is far from ``1 - c / T``.

        The map from c to the autoregression is a first-order one. It fails when the series
        has a second root near its first, so that its changes are persistent too.
        """
        if self.lag_sum < _PERSISTENT_LAG_SUM or c <= 0:
            return None
        root = float(largest_root(self._coefs(c)))
        smaller, larger = sorted([c, self.nobs * (1 - root)])
        return root if larger > max(_LARGE_RATIO * smaller, smaller + _LARGE_GAP) else None
