"""A random walk between bounds, fitted to a series, from which to draw samples like it."""

from dataclasses import dataclass

import numpy as np

from .. import Array
from ..core import adf
from ..core.recursion import ar_filter, regulate
from .bounded_fit import Autoregressions
from .bounded_paths import volatility
from .seasons import find_seasons
from .unit_root_statistics import without_forced_moves


@dataclass(frozen=True)
class FittedWalk:
    """Changes with the autoregression ``colour``, plus the ``seasonal`` ones.

    Each date's shock has its own size and a random sign. ``bounds`` has two numbers, or two
    rows with a value for each date.
    """

    start: float
    bounds: Array
    sizes: Array
    colour: Array
    seasonal: Array

    def draw(self, rng: np.random.Generator) -> Array:
        """One series with a unit root, reflected at the bounds."""
        changes = (self.sizes * rng.choice([-1.0, 1.0], len(self.sizes)))[:, None]
        if len(self.colour):
            changes = ar_filter(changes, self.colour)[len(self.colour) :]
        later_bounds = self.bounds if self.bounds.ndim == 1 else self.bounds[:, 1:]
        path = regulate(changes + self.seasonal[:, None], 1, *(later_bounds - self.start))
        # Adding the start back can round a value past its bound.
        return np.clip(self.start + path[:, 0], *self.bounds)


def fit_walk(x: Array, bounds: Array) -> FittedWalk:
    """Fit the changes that no bound forced. AIC chooses the lags, whatever a test uses."""
    nobs, free = len(x) - 1, without_forced_moves(x, bounds)
    seasons = find_seasons(free).path
    series = Autoregressions(free - seasons, gls=False)
    lags = series.usable_lags(series.select_lags("aic", adf.default_max_lags(nobs)))
    resid = series.fit(lags).resid * series.unit
    sizes = volatility(resid, nobs, nobs) * np.sqrt(np.mean(resid**2))
    return FittedWalk(float(x[0]), bounds, sizes, series.colour(lags), np.diff(seasons))
