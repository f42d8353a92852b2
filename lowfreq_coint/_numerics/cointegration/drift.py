"""The regressors' drift, and what it does to the constant of a cointegrating regression.

The efficient estimators subtract ``delta`` times the change in x from y. If x drifts,
that change has a mean, and the constant absorbs ``delta`` times it. The cure is to use
the changes of the detrended x. But the fitted drift has an error of order
``T^(-1/2)``, as the constant has, so that error belongs in the constant's variance. In
the long run it is uncorrelated with the rest of the error, and the two variances add.
The slopes are not affected.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import Array
from ..core import kernels
from ..core.linear import Estimate, apply
from ..core.terms import LONGEST_CACHED, polynomial_terms, trend_columns

# A trend a + b t + c t^2 changes by (b - c) + 2 c t at date t.
_CHANGE_OF_TREND = np.array([[0.0, 1.0, -1.0], [0.0, 0.0, 2.0]])


def _drift_weights(nobs: int, n_powers: int) -> tuple[Array, Array]:
    """The weights on the changes that give a `Drift`'s coefficients, and their products."""
    trend = polynomial_terms(nobs + 1, n_powers)
    to_drift = _CHANGE_OF_TREND[: n_powers - 1, :n_powers] @ trend.inverse
    level_weights = trend.basis[1:] @ to_drift.T
    # A change is part of every later level, so its weight is the sum of theirs.
    weights = np.cumsum(level_weights[::-1], axis=0)[::-1].T
    return weights, weights @ weights.T


_cached_drift_weights = lru_cache(maxsize=64)(_drift_weights)


class Drift(NamedTuple):
    """The change in each regressor's least-squares trend, as a polynomial in time.

    ``coefficients`` has a row for the constant, one more for time if the trend is
    quadratic, and a column for each regressor. ``unit_cov`` is their covariance for a
    random walk whose changes have a long-run variance of one.
    """

    coefficients: Array
    unit_cov: Array

    @classmethod
    def of(cls, changes: Array, n_trend: int) -> Drift:
        """Fit a linear trend, or the regression's own if that is quadratic."""
        nobs = changes.shape[-2]
        find = _cached_drift_weights if nobs <= LONGEST_CACHED else _drift_weights
        weights, unit_cov = find(nobs, max(n_trend, 2))
        return cls(weights @ changes, unit_cov)

    def path(self, first_date: int, count: int) -> Array:
        """The drift on consecutive dates. The presample has date 1."""
        dates = np.arange(first_date, first_date + count)
        return trend_columns(dates, len(self.coefficients)) @ self.coefficients

    def remove(self, changes: Array) -> Array:
        """The changes, which begin on date 2, net of the drift."""
        return changes - self.path(2, len(changes))

    def restore(self, estimate: Estimate, delta: Array) -> Estimate:
        """Give back to the first coefficients what ``delta`` times the drift took."""
        params = estimate.params.copy()
        params[..., : len(self.unit_cov)] += apply(self.coefficients, delta)
        return Estimate(params, estimate.cov)

    def widen(self, estimate: Estimate, variance: Array | float) -> Estimate:
        """Add the drift's error, given the long-run variance of ``changes @ delta``."""
        count = len(self.unit_cov)
        cov = estimate.cov.copy()
        cov[..., :count, :count] += np.multiply.outer(variance, self.unit_cov)
        return Estimate(estimate.params, cov)

    def widen_for(self, estimate: Estimate, removed: Array, kernel: str) -> Estimate:
        """As `widen`, given the series ``changes @ delta`` net of its drift."""
        column = removed[:, None]
        bandwidth = kernels.choose_bandwidth(column, kernel, "andrews")
        variance = kernels.covariance(column, kernel, bandwidth).two_sided[0, 0]
        return self.widen(estimate, variance)
