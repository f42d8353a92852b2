"""The arrays of one regression, and what every estimator derives from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import Array
from .jumps import Jumps, find_jumps
from .linear import side_by_side, solve, triangular_factor
from .terms import Terms, polynomial_terms, trend_columns


@dataclass(frozen=True)
class System:
    """The data of one regression. Row 0 is the presample and has date 1."""

    y: Array
    x: Array
    n_trend: int
    extra: Array

    @property
    def nobs(self) -> int:
        """T, the number of rows after the presample."""
        return len(self.y) - 1

    def columns(self, start: int = 0, stop: int | None = None) -> Array:
        """The trend terms and the other deterministic columns on some rows."""
        time = np.arange(1, len(self.y) + 1)[start:stop]
        return np.hstack([trend_columns(time, self.n_trend), self.extra[start:stop]])

    def terms(self, start: int = 0, stop: int | None = None) -> Terms:
        """`columns`, factored."""
        if self.extra.shape[1]:
            return Terms.of(self.columns(start, stop))
        rows = (len(self.y) if stop is None else stop) - start
        return polynomial_terms(rows, self.n_trend, start + 1)

    @cached_property
    def detrended(self) -> Array:
        """The columns of x and then y, net of all deterministic terms."""
        return self.terms().remove(side_by_side(self.x, self.y))

    @cached_property
    def triangle(self) -> Array:
        """R in the QR factorisation of `detrended`."""
        return triangular_factor(self.detrended)

    @cached_property
    def ols(self) -> tuple[Array, Array]:
        """Slopes and residuals of least squares on all rows."""
        slope = solve(self.triangle[:-1, :-1], self.triangle[:-1, -1])
        return slope, self.detrended[:, -1] - np.dot(self.detrended[:, :-1], slope)

    @cached_property
    def _jumps(self) -> Jumps:
        return find_jumps(self.x, self.extra, self.terms())

    @cached_property
    def stochastic(self) -> Array:
        """The regressors net of the trend and of any seasons, impulses and breaks."""
        if not self.extra.shape[1]:
            return self.detrended[:, :-1]
        return polynomial_terms(len(self.y), self.n_trend).remove(self.x - self._jumps.paths)

    @cached_property
    def around_trend(self) -> Array:
        """`stochastic`, net of a linear trend even if the regression has none."""
        if self.n_trend > 1:
            return self.stochastic
        return polynomial_terms(len(self.y), 2).remove(self.stochastic)

    @cached_property
    def steady(self) -> Array:
        """The regressors whose changes stand for innovations: x, less any clear jumps."""
        if not self.extra.shape[1]:
            return self.x
        return self.x - self._jumps.clear_paths
