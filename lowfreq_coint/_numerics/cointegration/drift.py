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
from scipy.special import chdtri

from .. import Array
from ..core import kernels
from ..core.linear import Estimate, apply, dot, transpose
from ..core.system import System
from ..core.terms import LONGEST_CACHED, polynomial_terms, trend_columns

# The level of the test for a drift, where the regression has no trend.
DRIFT_LEVEL = 0.01
# A linear trend explains these shares of the variance of about 15% and 2% of random walks.
_LARGE_TREND_SHARE, _CLEAR_TREND_SHARE = 0.8, 0.92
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


@lru_cache(maxsize=64)
def _critical_square(n_columns: int) -> float:
    return float(chdtri(1, DRIFT_LEVEL / n_columns))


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


def is_clear(changes: Array) -> Array:
    """Whether some column of changes has a significant mean. Leading axes are a batch.

    The test takes the changes for an AR(1), whose long-run variance is
    ``g0 (g0 + g1) / (g0 - g1)`` in terms of its first two autocovariances.
    """
    nobs, count = changes.shape[-2:]
    drift = Drift.of(changes, 1)
    slopes = drift.coefficients[..., 0, :]
    centred = transpose(changes) - slopes[..., None]
    if slopes.shape == (1,):  # numbers are much quicker than arrays of one
        slopes, centred = slopes[0], centred[0]
    g0 = dot(centred, centred) / nobs
    g1 = dot(centred[..., 1:], centred[..., :-1]) / nobs
    critical = _critical_square(count) * drift.unit_cov[0, 0]
    # Multiplied out, because an exact trend has no variance to divide by.
    is_significant = slopes**2 * (g0 - g1) >= critical * g0 * (g0 + g1)
    return is_significant.any(-1) if is_significant.ndim else is_significant


def is_present(system: System) -> bool:
    """Whether the regression has a trend, or else some regressor clearly drifts."""
    if system.n_trend != 1:
        return system.n_trend > 1
    changes = system.steady[1:] - system.steady[:-1]
    return bool(is_clear(changes))


def trend_shares(system: System) -> Array:
    """The share of each regressor's variance that an unfitted linear trend explains."""
    x, rest = system.stochastic, system.around_trend
    return 1 - dot(rest.T, rest.T) / (len(x) * x.var(0))


def may_matter(system: System) -> bool:
    """Whether an interval for the roots should be found around a trend.

    `is_present` asks whether a random walk drifts. It misses the harmful case, in which a
    series with a root well below one stays so close to a faint trend that it passes for a
    random walk. The trend's share of the variance is large in both cases.
    """
    return system.n_trend > 1 or bool(trend_shares(system).max() > _LARGE_TREND_SHARE)


def is_ignored(system: System) -> bool:
    """Whether there is a drift that no fitted trend absorbs, clearly enough to warn of it."""
    if system.n_trend > 1:
        return False
    is_steep = trend_shares(system).max() > _CLEAR_TREND_SHARE
    return bool(is_steep or is_clear(np.diff(system.steady, axis=0)))
