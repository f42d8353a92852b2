"""Modified TA-OLS when the regressors drift and the relation has no trend.

The algebra is ours. Write ``x = x0 + s q``, where q is a linear trend of unit length and
x0 is what least squares leaves. The innovation is that of x0, so in the band it is a
multiple of ``change + h x0``, which equals ``(change - h s q) + h x``. At each c we therefore
regress y on x, with its trend, and on ``change - h s q``. The usual correction follows.

The scores s are estimates. Their error moves a trend out of the innovation and into the
regression's error, whose variance along q grows by `trend_share` times that of
``delta' innovation``. The drift's information on the slopes is kept, which ``trend="ct"``
would discard.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import Array
from ..core.linear import Estimate, apply, dot, side_by_side, transpose
from ..core.system import System
from ..core.terms import polynomial_terms
from .taols import BandRegression, transform_net_of_terms


def trend_share(c: Array) -> Array:
    """Bound the share of an innovation's variance along q that detrending its level removes.

    For a stationary x0 the share is ``1 - 3/c + 12/c^3 - 3 exp(-c) (c + 2)^2 / c^3``. Both
    that and the bound are zero at a unit root, and tend to one.
    """
    return c * c / (c * c + 12)


class BandTrend(NamedTuple):
    """The transform of the unit-length trend q, and each regressor's score s on it."""

    transformed: Array
    scores: Array

    @classmethod
    def of(cls, system: System, n_basis: int, basis: str) -> BandTrend:
        """Transform the trend as the regression's own columns were."""
        trend = polynomial_terms(len(system.y), 2).basis[:, 1]
        band = transform_net_of_terms(trend[1:, None].copy(), system, n_basis, basis)
        return cls(band.data[:, 0], trend @ system.stochastic)


class _Coordinates(NamedTuple):
    """The band in an orthonormal basis for the regressors and the trend.

    Every root's regression lies in that small space. ``shape`` is the errors' covariance on
    the deterministic directions and that basis. ``rss`` is the sum of squares of y outside
    both, and ``trace`` its mean in units of the errors' variance.
    """

    regressors: Array
    trend: Array
    y: Array
    shape: Array
    rss: float
    trace: float


@dataclass(frozen=True, kw_only=True)
class DriftingBandRegression(BandRegression):
    """A `BandRegression` whose innovations are those of the detrended regressors."""

    trend: BandTrend

    linear = False

    def roots_used(self, used: Array) -> Array:
        """Each root changes the regression, so every coefficient depends on all of them."""
        return np.ones(self._n_regressors, dtype=bool)

    @cached_property
    def _coordinates(self) -> _Coordinates:
        band, y = self.band, self.band.data[:, -1]
        basis, columns = np.linalg.qr(side_by_side(band.data[:, :-1], self.trend.transformed))
        fitted = np.hstack([band.directions, basis])
        if self.error_shape is None:
            shape, total = np.eye(fitted.shape[1]), len(y)
        else:
            shape, total = fitted.T @ self.error_shape @ fitted, self.error_shape.trace()
        outside = y - basis @ (y @ basis)
        return _Coordinates(
            columns[:, :-1],
            columns[:, -1],
            y @ basis,
            shape,
            outside @ outside,
            total - shape.trace(),
        )

    def _regress(self, c: Array) -> tuple[Array, Array, Array]:
        """The weights on y of each coefficient, the coefficients, and the errors' variance."""
        band, space = self.band, self._coordinates
        moved = np.zeros((*c.shape[:-1], space.regressors.shape[1]))
        moved[..., -self._n_regressors :] = self._factor(c) * self.trend.scores
        regressors = space.regressors - space.trend[:, None] * moved[..., None, :]
        q, r = np.linalg.qr(regressors, mode="complete")
        weights = band.with_terms(np.linalg.solve(r[..., :-1, :], transpose(q[..., :-1])))

        params = weights[..., band.rank :] @ space.y
        params[..., : self._n_terms] += band.loadings[:, -1]
        unused = q[..., -1]  # the one direction of the small space that is left to the residual
        trace = space.trace + dot(unused @ space.shape[band.rank :, band.rank :], unused)
        return weights, params, (space.rss + (unused @ space.y) ** 2) / trace

    def at(self, c: Array) -> Estimate:
        """The estimate at each vector of c in a batch."""
        space = self._coordinates
        weights, params, variance = self._regress(c)
        cov = variance[..., None, None] * (weights @ space.shape @ transpose(weights))

        delta = params[..., -self._n_regressors :] * (1 + self.exact * self._factor(c))
        trend_variance = self._explained(c, delta * np.sqrt(trend_share(c)))
        effect = apply(weights[..., self.band.rank :], space.trend)
        cov += trend_variance[..., None, None] * effect[..., :, None] * effect[..., None, :]
        return self._corrected(Estimate(params, cov), c)

    @cached_property
    def _levels_and_changes(self) -> Array:
        columns = super()._levels_and_changes
        columns[:, : self._n_regressors] -= np.outer(*self.trend)
        return columns

    def _variance_at(self, c: Array) -> Array:
        return self._regress(c)[2]


def allow_drift(regression: BandRegression, trend: BandTrend) -> DriftingBandRegression:
    """The same regression, for regressors that drift."""
    return DriftingBandRegression(**vars(regression), trend=trend)
