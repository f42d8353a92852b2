"""Designs with bounds that move."""

from dataclasses import dataclass

import numpy as np

from lowfreq_coint._numerics.core.random_series import arma_errors
from lowfreq_coint.simulation import Sample

NOBS = 200
_TIME = np.arange(NOBS + 1) / NOBS
_LATE = _TIME > 0.5
_NONE = np.full(NOBS + 1, np.inf)


def _band(parity):
    return parity - 0.4, parity + 0.4


# Lower and upper bounds, over the square root of T.
BOUNDS = {
    "band realigned by half its width": _band(0.4 * _LATE),
    "band realigned by 1.5 widths": _band(1.2 * _LATE),
    "band crawling by its width": _band(0.8 * _TIME),
    "floor lowered": (-0.3 * _LATE, _NONE),
    "floor for the middle third": (np.where(abs(_TIME - 0.5) < 1 / 6, 0.2, -np.inf), _NONE),
    "series carried with its band": _band(0.4 * _LATE),
}


@dataclass(frozen=True)
class MovingBounds:
    """A series that a bound pushes along when it passes it, and otherwise reflects.

    The series that is carried with its band breaks that rule: it jumps by the whole
    realignment, wherever it stood. The loop is written apart from the library's.
    """

    bounds: str
    ar: float = 0.0
    ma: float = 0.0
    c: float = 0.0

    def draw(self, rng):
        lower, upper = (bound * NOBS**0.5 for bound in BOUNDS[self.bounds])
        shocks = arma_errors(rng, (NOBS,), self.ar, self.ma) * (1 - self.ar) / (1 + self.ma)
        jumps = np.diff(lower) if "carried" in self.bounds else np.zeros(NOBS)
        root, x = 1 - self.c / NOBS, [0.0]
        for shock, jump, low, high in np.c_[shocks, jumps, lower[1:], upper[1:]].tolist():
            value = root * min(max(x[-1] + jump, low), high) + shock
            value = max(value, 2 * low - value)
            x.append(max(min(value, 2 * high - value), low))
        keywords = {"lower": lower, "upper": upper}
        return Sample(np.array(x), None, root, null=1.0, keywords=keywords)
