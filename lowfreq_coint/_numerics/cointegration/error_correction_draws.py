"""Draws of the error correction equations, whose quantiles give the intervals.

An estimate has two errors. One comes from the slopes and the roots. To measure it, we
refit the data at slopes and roots that are drawn from the first step's inference. The other
would remain if those were known. To measure it, we refit samples of a wild bootstrap, which
keeps each date's variance. A draw joins one of each:

    draw = estimate at the drawn slopes and roots - (bootstrap's estimate - its truth).

Subtracting the bootstrap's error also removes the small-sample bias towards fast adjustment.
For the adjustment, that error is rescaled by the ratio of the two fits' standard errors, as in
a bootstrap of t-statistics, which allows for the error in the shocks' variance. The method is
ours, and rests on simulation.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._progress import progress
from .. import Array
from ..core.linear import transpose
from ..core.vector_autoregression import WildAutoregression, limit_roots, random_signs
from ..roots.belts import MOST_EXPLOSIVE
from .error_correction import Dynamics, Regression
from .error_correction_sample import FirstStep, Fitted, Sample, joined

# Values of the regressions' columns in one batch of draws: few enough to stay in the cache.
_BATCH_VALUES = 200_000
# The recursion takes a step for each block of dates, however few its paths. So long paths are
# made this many at a time, if they have no more than this many values.
_PATHS_AT_ONCE, _PATH_VALUES = 64, 20_000_000


class Drawn(NamedTuple):
    """An estimate and its draws."""

    estimate: Array
    draws: Array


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
    def regression(self) -> Regression:
        """The equations at the point."""
        return self.sample.equations.fit(self.sample.columns(self.point), len(self.roots))

    @cached_property
    def fitted(self) -> Fitted:
        """What a forecast needs of the point."""
        return self.sample.fitted(self.regression, self.point.coefs)

    @cached_property
    def refitted(self) -> Fitted:
        """The data's fit at each plausible first step."""
        return self.sample.refit(self.point, self.plausible)

    @cached_property
    def _shocks(self) -> Array:
        resid = self.regression.resid  # smaller than the shocks, since they were fitted
        return resid * np.sqrt(resid.shape[1] / self.regression.df)

    @cached_property
    def process(self) -> WildAutoregression:
        """The fitted equations, from which the bootstrap draws."""
        limit = 1 - MOST_EXPLOSIVE / self.sample.rows  # or the paths would overflow
        levels = limit_roots(self.regression.dynamics.in_levels(self.roots), limit)
        return WildAutoregression(levels, self._shocks[: len(self.roots)].T)

    def _paths(self, shuffle: bool) -> Iterator[tuple[Array, Array]]:
        """Batches of signs, and the bootstrap's series, as (draws, k, T + 1)."""
        rng, lags = np.random.default_rng(self.seed), self.sample.equations.lags
        z, nobs = self.sample.z(self.point.coefs), self._shocks.shape[1]
        width, count = max(_BATCH_VALUES // (z.size * (lags + 2)), 1), len(self.plausible.c)
        widths = np.diff([*range(0, count, width), count])
        together = max(min(_PATHS_AT_ONCE, _PATH_VALUES // z.size) // width, 1)
        for first in progress(range(0, len(widths), together), "Error correction"):
            group = widths[first : first + together]
            signs = np.vstack([random_signs(rng, each, nobs) for each in group])
            dates = rng.integers(nobs, size=signs.shape) if shuffle else None
            paths = transpose(self.process.paths(signs, z[:, : lags + 1].T, dates))
            for row in range(0, len(signs), width):
                yield signs[row : row + width], np.ascontiguousarray(paths[row : row + width])

    def _bootstrap(self, shuffle: bool) -> Fitted:
        parts, resid = [], self.regression.resid
        has_remainder = len(resid) > len(self.roots)
        for signs, series in self._paths(shuffle):
            remainder = signs * self._shocks[-1] if has_remainder else None
            fitted = self.sample.fit_series(series, self.roots, remainder, find_jumps=shuffle)
            # A sign leaves the product of two shocks as it is, so the sample's covariance
            # would have no error. Weights of 0 and 2 on the dates give it the right one.
            cov = ((1 + signs[:, None]) * resid) @ resid.T / resid.shape[1]
            parts.append(fitted._replace(dynamics=fitted.dynamics._replace(cov=cov)))
        return joined(parts)

    @cached_property
    def _wild(self) -> Fitted:
        return self._bootstrap(shuffle=False)

    @cached_property
    def resampled(self) -> Fitted:
        """The bootstrap's fits, for forecasts.

        A dummy absorbs the residuals of the few dates that determine its coefficient. A wild
        bootstrap would keep them small, so beside dummies the shocks are drawn from all dates.
        """
        return self._bootstrap(shuffle=True) if self.sample.has_dummies else self._wild

    @cached_property
    def dynamics(self) -> Dynamics:
        """The draws of the equations' coefficients."""
        estimate = self.regression.dynamics
        # The bootstrap's remainder is pure noise, so its true coefficients are zero.
        is_series = np.arange(len(estimate.pull)) < len(self.roots)
        truth = estimate._replace(
            constant=estimate.constant * is_series,
            pull=estimate.pull * is_series,
            short_run=estimate.short_run * is_series[:, None],
        )
        error = Dynamics(*map(np.subtract, self._wild.dynamics, truth))
        scale = (self.refitted.pull_se / self._wild.pull_se)[:, None]
        error = error._replace(pull=scale * error.pull)
        return Dynamics(*map(np.subtract, self.refitted.dynamics, error))

    def slopes(self) -> Drawn:
        """The relation's average slopes."""
        slopes = self.sample.average_slopes
        return Drawn(self.fitted.coefs @ slopes, self.refitted.coefs @ slopes)

    def conditional(self) -> Drawn:
        """See `Dynamics.of_y_given_x`. As in an ARDL, the deterministic terms enter freely.

        That moves the estimate a little if there is a trend or a dummy. The draws move with it.
        """
        equations, slopes = self.sample.equations, self.slopes()
        columns = self.sample.columns(self.point)[int(equations.has_constant) :].T
        terms = self.sample.system.terms().basis[-len(columns) :]
        columns = columns - terms @ np.linalg.lstsq(terms, columns, rcond=None)[0]
        free = replace(equations, has_constant=False).fit(columns.T, len(self.roots))
        estimate = free.dynamics.of_y_given_x(slopes.estimate)
        shift = estimate - self.regression.dynamics.of_y_given_x(slopes.estimate)
        return Drawn(estimate, self.dynamics.of_y_given_x(slopes.draws) + shift)


def with_limits(estimate: Array, draws: Array, alpha: float) -> Array:
    """The estimate and the draws' central interval, along a new last axis.

    The limits are order statistics, which may be infinite. They reach at least to the
    estimate, which the draws' correction for bias could otherwise leave outside. A draw that
    is undefined might lie anywhere, and so counts in both tails.
    """
    rank = max(int((len(draws) + 1) * alpha / 2 + 1e-9), 1)
    is_undefined = np.isnan(draws)
    lower = np.sort(np.where(is_undefined, -np.inf, draws), axis=0)[rank - 1]
    upper = np.sort(np.where(is_undefined, np.inf, draws), axis=0)[-rank]
    return np.stack([estimate, np.fmin(lower, estimate), np.fmax(upper, estimate)], axis=-1)
