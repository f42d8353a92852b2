"""Draws of the error correction equations, whose quantiles give the intervals.

An estimate has two errors. One comes from the slopes and the roots. To measure it, we
refit the data at slopes and roots that are drawn from the first step's inference. The other
would remain if those were known. To measure it, we refit samples of a wild bootstrap, which
keeps each date's variance. A draw joins one of each:

    draw = estimate at the drawn slopes and roots - (bootstrap's estimate - its truth).

Subtracting the bootstrap's error also removes the small-sample bias towards fast adjustment.
For the adjustment, that error is rescaled by the ratio of the two fits' standard errors, as in
a bootstrap of t-statistics. Without that, 95% intervals covered about 92% in short samples.
A forecast is drawn in the same way, with the bootstrap's future as its truth. The method is
ours, and rests on simulation.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._progress import progress
from .. import Array
from ..core.linear import apply, transpose
from ..core.vector_autoregression import WildAutoregression, limit_roots, random_signs, run_each
from ..roots.belts import MOST_EXPLOSIVE
from .error_correction import Dynamics, Equations, Regression, all_roots

# Values of the regressions' columns in one batch of draws: few enough to stay in the cache.
_BATCH_VALUES = 200_000
# The recent variance is that of the last fifth of the sample, or of this many dates.
_FEWEST_RECENT = 20


class FirstStep(NamedTuple):
    """The relation's coefficients, the slopes first, and each regressor's c; or a batch."""

    coefs: Array
    c: Array


class Future(NamedTuple):
    """The deterministic columns of the gap and of x, on the dates to forecast."""

    gap_terms: Array
    x_terms: Array


@dataclass(frozen=True)
class Sample:
    """The equations, and the data from which their series are made.

    ``relation`` has the columns that the relation multiplies by `FirstStep.coefs`.
    ``x`` has the regressors, net of any seasons and jumps.
    """

    equations: Equations
    y: Array
    relation: Array
    x: Array

    def series(self, coefs: Array) -> Array:
        """The gap and the regressors, as (..., k, T + 1), with their trends."""
        series = np.empty((*coefs.shape[:-1], 1 + self.x.shape[1], len(self.y)))
        series[..., 0, :] = self.y - coefs @ self.relation.T
        series[..., 1:, :] = self.x.T
        return series

    def roots(self, c: Array) -> Array:
        """See `all_roots`."""
        return all_roots(c, len(self.y) - 1)


def forecast(equations: Equations, series: Array, roots: Array, future: Future) -> Array:
    """Fit the equations, and forecast the gap and the regressors, as (..., steps, k)."""
    z = equations.detrend(series)
    dynamics = equations.fit(z, roots).dynamics
    inputs = np.repeat(dynamics.constant[..., None, :], len(future.gap_terms), axis=-2)
    last = transpose(z[..., -equations.lags - 1 :])
    ahead = run_each(dynamics.in_levels(roots), last, inputs)
    by_date = transpose(series)
    ahead[..., :1] += future.gap_terms @ equations.gap_terms.coefficients(by_date[..., :1])
    ahead[..., 1:] += future.x_terms @ equations.x_terms.coefficients(by_date[..., 1:])
    return ahead


def _future_shocks(shocks: Array) -> Array:
    """The shocks, enlarged in each direction in which the recent ones have been larger.

    They are never shrunk, because a calm spell may end within the forecast's horizon.
    """
    factor = np.linalg.cholesky(shocks.T @ shocks / len(shocks))
    white = np.linalg.solve(factor, shocks.T).T
    recent = white[-max(len(white) // 5, _FEWEST_RECENT) :]
    variances, directions = np.linalg.eigh(recent.T @ recent / len(recent))
    stretch = directions * np.sqrt(np.maximum(variances, 1)) @ directions.T
    return white @ stretch @ factor.T


@dataclass(frozen=True)
class Draws:
    """The estimate at the ``point``, and a draw for each of the ``plausible`` first steps."""

    sample: Sample
    point: FirstStep
    plausible: FirstStep
    seed: int

    @cached_property
    def roots(self) -> Array:
        """The roots at the point."""
        return self.sample.roots(self.point.c)

    @cached_property
    def _z(self) -> Array:
        return self.sample.equations.detrend(self.sample.series(self.point.coefs))

    @cached_property
    def _regression(self) -> Regression:
        return self.sample.equations.fit(self._z, self.roots)

    @property
    def estimate(self) -> Dynamics:
        """The equations at the point."""
        return self._regression.dynamics

    @cached_property
    def _process(self) -> WildAutoregression:
        limit = 1 - MOST_EXPLOSIVE / len(self.sample.y)  # or the paths would overflow
        levels = limit_roots(self.estimate.in_levels(self.roots), limit)
        resid = self._regression.resid.T  # smaller than the shocks, since they were fitted
        return WildAutoregression(levels, resid * np.sqrt(len(resid) / self._regression.df))

    def _batches(self, rng: np.random.Generator) -> Iterator[tuple[Array, Array, Array]]:
        """The data's series at some plausible slopes, their roots, and bootstrap series."""
        lags, process = self.sample.equations.lags, self._process
        width = max(_BATCH_VALUES // (self._z.size * (lags + 2)), 1)
        start = self._z[:, : lags + 1].T
        for first in progress(range(0, len(self.plausible.c), width), "Error correction"):
            coefs, c = (values[first : first + width] for values in self.plausible)
            paths = process.paths(random_signs(rng, len(c), len(process.shocks)), start)
            resampled = np.ascontiguousarray(transpose(paths))
            yield self.sample.series(coefs), self.sample.roots(c), resampled

    @cached_property
    def dynamics(self) -> Dynamics:
        """The draws of the equations' coefficients."""
        equations, parts = self.sample.equations, []
        for series, roots, resampled in self._batches(np.random.default_rng(self.seed)):
            refitted = equations.fit(equations.detrend(series), roots)
            bootstrap = equations.fit(equations.detrend(resampled), self.roots)
            error = Dynamics(*map(np.subtract, bootstrap.dynamics, self.estimate))
            scale = (refitted.pull_se / bootstrap.pull_se)[:, None]
            error = error._replace(pull=scale * error.pull)
            parts.append([*map(np.subtract, refitted.dynamics, error)])
        return Dynamics(*map(np.concatenate, zip(*parts, strict=True)))

    def forecasts(self, future: Future) -> tuple[Array, Array]:
        """The forecast of the gap and the regressors at the point, and its draws."""
        equations, process, steps = self.sample.equations, self._process, len(future.gap_terms)
        pool = _future_shocks(process.shocks)
        pool = np.vstack([pool, -pool])
        # Date by date, so that a longer forecast begins with the shocks of a shorter one.
        shape = (steps, len(self.plausible.c))
        chosen = np.random.default_rng([self.seed, 1]).integers(len(pool), size=shape).T

        parts, done = [], 0
        for series, roots, resampled in self._batches(np.random.default_rng(self.seed)):
            shocks = pool[chosen[done : done + len(series)]]
            done += len(series)
            last = transpose(resampled[..., -equations.lags - 1 :])
            truth = run_each(process.coefs, last, shocks)
            error = forecast(equations, resampled, self.roots, future) - truth
            parts.append(forecast(equations, series, roots, future) - error)
        point = forecast(equations, self.sample.series(self.point.coefs), self.roots, future)
        return point, np.concatenate(parts)


def with_y_first(ahead: Array, slopes: Array) -> Array:
    """Forecasts of y and x, from those of the gap and x."""
    values = ahead.copy()
    values[..., 0] += apply(ahead[..., 1:], slopes)
    return values


def with_limits(estimate: Array, draws: Array, alpha: float) -> Array:
    """The estimate and the draws' central interval, along a new last axis.

    The limits are order statistics, which may be infinite. They reach at least to the
    estimate, which the draws' correction for bias could otherwise leave outside.
    """
    ordered = np.sort(draws, axis=0)
    rank = max(int((len(draws) + 1) * alpha / 2 + 1e-9), 1)
    lower, upper = np.fmin(ordered[rank - 1], estimate), np.maximum(ordered[-rank], estimate)
    return np.stack([estimate, lower, upper], axis=-1)
