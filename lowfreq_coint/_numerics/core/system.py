"""The arrays of one regression, and what every estimator derives from them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import Array
from .jumps import Jumps, find_jumps
from .linear import RANK_TOLERANCE, side_by_side, solve, triangular_factor, upper_factor
from .terms import Terms, polynomial_terms, trend_columns


@dataclass(frozen=True)
class System:
    """The data of one regression. Row 0 is the presample and has date 1.

    ``controls`` holds any regressors that have no root of their own. The properties that
    follow ignore them, so a rule that needs the error asks `net_of_controls` first.
    """

    y: Array
    x: Array
    n_trend: int
    extra: Array
    controls: Array | None = None

    @property
    def n_controls(self) -> int:
        """The number of controls."""
        return 0 if self.controls is None else self.controls.shape[1]

    @property
    def x_and_controls(self) -> Array:
        """The columns that have a slope."""
        return self.x if self.controls is None else side_by_side(self.x, self.controls)

    @property
    def controls_as_regressors(self) -> System:
        """The same regression, with the controls among the columns of x."""
        if self.controls is None:
            return self
        return replace(self, x=self.x_and_controls, controls=None)

    @property
    def net_of_controls(self) -> System:
        """The system without its controls, which has the same least-squares residual."""
        return self if self.controls is None else self._net_of_controls

    @cached_property
    def _net_of_controls(self) -> System:
        coefs = self.controls_as_regressors.ols[0][self.x.shape[1] :]
        return replace(self, y=self.y - self.controls @ coefs, controls=None)

    @property
    def nobs(self) -> int:
        """T, the number of rows after the presample."""
        return len(self.y) - 1

    def columns(self, start: int = 0, stop: int | None = None) -> Array:
        """The trend terms and the other deterministic columns on some rows."""
        time = np.arange(1, len(self.y) + 1)[start:stop]
        return np.hstack([trend_columns(time, self.n_trend), self.extra[start:stop]])

    def with_trend(self, n_trend: int) -> System:
        """The system with at least this trend, less any dummies that it makes redundant.

        A full set of seasons, for one, already holds a constant.
        """
        if n_trend <= self.n_trend:
            return self
        r = upper_factor(replace(self, n_trend=n_trend).columns())
        is_new = r.diagonal() ** 2 > RANK_TOLERANCE**2 * (r * r).sum(0)
        return replace(self, n_trend=n_trend, extra=self.extra[:, is_new[n_trend:]])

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
