"""Draws of the error correction equations, whose quantiles give the intervals.

An estimate has two errors. One comes from the slopes and the roots. To measure it, we
refit the data at slopes and roots that are drawn from the first step's inference. The other
would remain if those were known. To measure it, we refit samples of a wild bootstrap, which
keeps each date's variance. A draw joins one of each:

    draw = estimate at the drawn slopes and roots - (bootstrap's estimate - its truth).

Subtracting the bootstrap's error also removes the small-sample bias towards fast adjustment.
For the adjustment, that error is rescaled by the ratio of the two fits' standard errors, as in
a bootstrap of t-statistics, which allows for the error in the shocks' variance. The method is
ours, and rests on simulation. Every batch here has the estimate first, and then its draws.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._progress import progress
from .. import Array
from ..core.linear import transpose
from ..core.vector_autoregression import WildAutoregression, limit_roots, random_signs
from ..roots.belts import MOST_EXPLOSIVE
from .error_correction import Dynamics, Regression
from .error_correction_sample import BATCH_VALUES, FirstStep, Fits, Sample, joined

# The recursion takes a step for each block of dates, however few its paths. So long paths are
# made this many at a time, if they have no more than this many values.
_PATHS_AT_ONCE, _PATH_VALUES = 64, 20_000_000


def less_errors(refitted: Array, errors: Array) -> Array:
    """Subtract the bootstrap's errors from the draws, and nothing from the estimate."""
    return refitted - np.insert(errors, 0, 0, axis=0)


@dataclass(frozen=True)
class Draws:
    """The equations at each of the ``steps``: the first step's estimate, and its draws."""

    sample: Sample
    steps: FirstStep
    seed: int

    @cached_property
    def roots(self) -> Array:
        """The estimate's roots."""
        return self.sample.roots(self.steps.c[0])

    @cached_property
    def columns(self) -> Array:
        """The columns of the estimate's regression."""
        return self.sample.columns(self.steps.coefs[0], self.roots)

    @cached_property
    def regression(self) -> Regression:
        """The estimate's equations."""
        return self.sample.equations.fit(self.columns, len(self.roots))

    @cached_property
    def refitted(self) -> Fits:
        """The data's fit at each of the steps."""
        return self.sample.refit(self.steps)

    @property
    def slopes(self) -> Array:
        """The relation's average slopes."""
        return self.refitted.coefs @ self.sample.average_slopes

    @cached_property
    def _shocks(self) -> Array:
        resid = self.regression.resid  # smaller than the shocks, since they were fitted
        return resid * np.sqrt(resid.shape[1] / self.regression.df)

    @cached_property
    def process(self) -> WildAutoregression:
        """The fitted equations, from which the bootstrap draws."""
        limit = 1 - MOST_EXPLOSIVE / len(self.sample.system.y)  # or the paths would overflow
        levels = limit_roots(self.regression.dynamics.in_levels(self.roots), limit)
        return WildAutoregression(levels, self._shocks[: len(self.roots)].T)

    def _paths(self, shuffle: bool) -> Iterator[tuple[Array, Array]]:
        """Batches of signs, and the bootstrap's series, as (draws, k, T + 1)."""
        rng, lags = np.random.default_rng(self.seed), self.sample.equations.lags
        z, nobs = self.sample.z(self.steps.coefs[0]), self._shocks.shape[1]
        width, count = max(BATCH_VALUES // (z.size * (lags + 2)), 1), len(self.steps.c) - 1
        widths = np.diff([*range(0, count, width), count])
        together = max(min(_PATHS_AT_ONCE, _PATH_VALUES // z.size) // width, 1)
        for first in progress(range(0, len(widths), together), "Error correction"):
            group = widths[first : first + together]
            signs = np.vstack([random_signs(rng, each, nobs) for each in group])
            dates = rng.integers(nobs, size=signs.shape) if shuffle else None
            paths = transpose(self.process.paths(signs, z[:, : lags + 1].T, dates))
            for row in range(0, len(signs), width):
                yield signs[row : row + width], np.ascontiguousarray(paths[row : row + width])

    def _bootstrap(self, shuffle: bool) -> tuple[Fits, Array]:
        """The bootstrap's fits, and the true last values of its series."""
        fits, ends, resid = [], [], self.regression.resid
        for signs, series in self._paths(shuffle):
            ends.append(transpose(series[..., -self.sample.lags - 1 :]).copy())
            remainder = signs * self._shocks[-1] if len(resid) > len(self.roots) else None
            found = self.sample.fit_series(series, self.roots, remainder, find_jumps=shuffle)
            # A sign leaves the product of two shocks as it is, so the sample's covariance
            # would have no error. Weights of 0 and 2 on the dates give it the right one.
            cov = ((1 + signs[:, None]) * resid) @ resid.T / resid.shape[1]
            fits.append(found._replace(dynamics=found.dynamics._replace(cov=cov)))
        return joined(fits), joined(ends)

    @cached_property
    def _wild(self) -> tuple[Fits, Array]:
        return self._bootstrap(shuffle=False)

    @cached_property
    def for_forecasts(self) -> tuple[Fits, Array]:
        """The bootstrap, whose shocks are drawn from all dates if there are dummies.

        A dummy absorbs the residuals of the few dates that determine its coefficient, and a
        wild bootstrap would keep those small.
        """
        return self._bootstrap(shuffle=True) if self.sample.system.extra.size else self._wild

    @cached_property
    def dynamics(self) -> Dynamics:
        """The equations' coefficients."""
        estimate, bootstrap = self.regression.dynamics, self._wild[0]
        # The bootstrap's remainder is pure noise, so its true coefficients are zero.
        is_series = np.arange(len(estimate.pull)) < len(self.roots)
        truth = estimate._replace(
            pull=estimate.pull * is_series, short_run=estimate.short_run * is_series[:, None]
        )
        error = Dynamics(*map(np.subtract, bootstrap.dynamics, truth))
        scale = (self.refitted.pull_se[1:] / bootstrap.pull_se)[:, None]
        error = error._replace(pull=scale * error.pull)
        return Dynamics(*map(less_errors, self.refitted.dynamics, error))

    @property
    def responses(self) -> tuple[Array, Array]:
        """The equations in levels, and the impulse that opens a gap."""
        return self.dynamics.in_levels(self.sample.roots(self.steps.c)), self.dynamics.impulse

    def conditional(self) -> Array:
        """See `Dynamics.of_y_given_x`. As in an ARDL, the deterministic terms enter freely.

        That moves the estimate a little if there is a trend or a dummy. The draws move with it.
        """
        equations, drawn = self.sample.equations, self.dynamics.of_y_given_x(self.slopes)
        columns = self.columns[int(equations.has_constant) :].T
        terms = self.sample.system.terms().basis[-len(columns) :]
        columns = columns - terms @ np.linalg.lstsq(terms, columns, rcond=None)[0]
        free = replace(equations, has_constant=False).fit(columns.T, len(self.roots))
        return drawn - drawn[0] + free.dynamics.of_y_given_x(self.slopes[0])


def with_limits(values: Array, alpha: float) -> Array:
    """The estimate and the draws' central interval, along a new last axis.

    The limits are order statistics, which may be infinite. They reach at least to the
    estimate, which the draws' correction for bias could otherwise leave outside. A draw that
    is undefined might lie anywhere, and so counts in both tails.
    """
    estimate, draws = values[0], values[1:]
    rank = max(int((len(draws) + 1) * alpha / 2 + 1e-9), 1)
    is_undefined = np.isnan(draws)
    lower = np.sort(np.where(is_undefined, -np.inf, draws), axis=0)[rank - 1]
    upper = np.sort(np.where(is_undefined, np.inf, draws), axis=0)[-rank]
    return np.stack([estimate, np.fmin(lower, estimate), np.fmax(upper, estimate)], axis=-1)
