"""The arrays of one regression, and what every estimator derives from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from . import Array
from .linear import side_by_side, triangular_factor
from .terms import Terms, polynomial_terms, trend_columns

# The level of the test for a jump in a regressor at a dummy.
JUMP_LEVEL = 0.001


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
        slope = np.linalg.solve(self.triangle[:-1, :-1], self.triangle[:-1, -1])
        return slope, self.detrended[:, -1] - np.dot(self.detrended[:, :-1], slope)

    @cached_property
    def _jumps(self) -> tuple[Array, Array]:
        """The part of x that seasons, impulses and breaks explain, and its p-values.

        It is estimated from the changes in x, which leaves the law of a root's estimate
        as it is. That would fail for smooth terms, such as a broken trend.
        """
        terms = self.terms()
        steps = np.diff(terms.basis[:, self.n_trend :], axis=0)
        roughness, directions = np.linalg.eigh(steps.T @ steps)
        rough = directions[:, roughness > 1 / self.nobs]
        drift = polynomial_terms(self.nobs, max(self.n_trend - 1, 0))
        design, change = drift.remove(steps @ rough), drift.remove(np.diff(self.x, axis=0))
        coefs = np.linalg.lstsq(design, change, rcond=None)[0]
        explained, left = ((v**2).mean(0) for v in (design @ coefs, change - design @ coefs))
        wald = (self.nobs - len(coefs)) * explained / np.maximum(left, 1e-30 * explained)
        # The terms themselves, not their detrended basis, so that no drift is added.
        weights = terms.inverse[self.n_trend :, self.n_trend :] @ rough @ coefs
        return self.extra @ weights, chdtrc(max(len(coefs), 1), wald)

    @cached_property
    def stochastic(self) -> Array:
        """The regressors net of the trend and of any seasons, impulses and breaks."""
        if not self.extra.shape[1]:
            return self.detrended[:, :-1]
        return polynomial_terms(len(self.y), self.n_trend).remove(self.x - self._jumps[0])

    @cached_property
    def steady(self) -> Array:
        """The regressors whose changes stand for innovations: x, less any clear jumps."""
        if not self.extra.shape[1]:
            return self.x
        jumps, pvalues = self._jumps
        return self.x - jumps * (pvalues < JUMP_LEVEL)
