"""Transformed and augmented OLS, its correction for a root below one, and TIV."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from .. import Array
from ..core import bases
from ..core.linear import Estimate, apply, least_squares, orthonormal, side_by_side, transpose
from ..core.system import System
from ..core.terms import Terms, detrending_share, with_terms
from .drift import Drift


class Band(NamedTuple):
    """Columns (x, controls, change in x, y) in the low-frequency band.

    ``data`` is net of the ``rank`` deterministic directions that lie in the band.
    ``loadings`` and ``inverse`` have a row for each term that can be ``tested``.
    ``directions`` is an orthonormal basis for those directions, after the transform.
    """

    data: Array
    rank: int
    tested: Array
    loadings: Array
    inverse: Array
    directions: Array = np.zeros((0, 0))
    n_controls: int = 0

    @property
    def df(self) -> int:
        """K - 2d - g (Hwang and Sun, eq. 42), less one for each control."""
        return self.data.shape[-2] - (self.data.shape[-1] - 1) - self.rank

    def with_terms(self, weights: Array) -> Array:
        """Every coefficient's weights on y, given those of the regressors' coefficients.

        ``weights`` are on y's coordinates in an orthonormal basis. The result has rows for
        the tested terms first, and columns for y's coordinates on `directions` first.
        """
        on_directions = np.zeros((*weights.shape[:-1], self.rank))
        regressors = np.concatenate([on_directions, weights], axis=-1)
        terms = -self.loadings[:, :-1] @ regressors
        if len(self.loadings):
            terms[..., : self.rank] += self.inverse[:, self.inverse.shape[1] - self.rank :]
        return np.concatenate([terms, regressors], axis=-2)


def _columns(system: System) -> Array:
    x = system.steady
    return side_by_side(system.x_and_controls[1:], x[1:] - x[:-1], system.y[1:])


def low_frequency_band(system: System, n_basis: int, basis: str) -> Band:
    """Transform the augmented regression (Hwang and Sun, eq. 21).

    Given the innovations of x, the band's error is independent of x. So a control that is a
    function of x, or is stationary, joins the regression as it is.
    """
    band = transform_net_of_terms(_columns(system), system, n_basis, basis)
    return band._replace(n_controls=system.n_controls)


def transform_net_of_terms(z: Array, system: System, n_basis: int, basis: str) -> Band:
    """Transform the columns of z, which is overwritten, and remove the deterministic terms.

    The bases miss the constant, so with no other deterministic term the band is just
    ``P'z``, where P holds the bases and z the columns.

    The treatment of other terms is ours. Let Q be an orthonormal basis for them. Each
    eigenvalue of ``(P'Q)'(P'Q)`` is the share of one direction ``q = Q v`` that lies in
    the band, and these directions stay orthogonal after the transform.

    - A direction with a fair share, such as a trend, is estimated in the band. Its
      transform ``P'q`` has the squared length ``share``, so its coefficient is
      ``(P'q)'(P'z) / share``. It takes one degree of freedom, and can be tested.
    - A direction with almost none, such as a season, would be estimated from noise. Its
      coefficient is ``q'z``, from all the dates, and it takes no degree of freedom.

    A term can be tested if it is made almost wholly of directions of the first kind.
    """
    z -= z[0].copy()  # the bases ignore a level, and a large one would cost precision
    n_columns = z.shape[1]
    if system.n_trend + system.extra.shape[1] == 1:
        no_terms = np.zeros((0, n_columns))
        data = bases.transform(z, n_basis, basis)
        return Band(
            data, 0, np.zeros(1, dtype=bool), no_terms, no_terms, np.zeros((n_basis, 0))
        )

    terms = system.terms(1)
    q = terms.basis[:, 1:]
    to_terms = terms.inverse[1:, 1:]  # from coefficients on Q to those on the terms
    transformed = bases.transform(side_by_side(z, q), n_basis, basis)
    data, q_in_band = transformed[:, :n_columns], transformed[:, n_columns:]
    shares, directions = np.linalg.eigh(q_in_band.T @ q_in_band)
    inside = shares >= 0.25 * n_basis / system.nobs  # white noise has a share of K / T

    outside_directions = directions[:, ~inside]
    outside_scores = outside_directions.T @ (q.T @ z)
    data = data - q_in_band @ outside_directions @ outside_scores

    # Scaled so that the transforms of the inside directions are orthonormal.
    scaled = directions / np.sqrt(np.where(inside, shares, 1))
    inside_basis = q_in_band @ scaled[:, inside]
    inside_scores = inside_basis.T @ data
    data = data - inside_basis @ inside_scores

    outside_weight = np.sum((to_terms @ outside_directions) ** 2, axis=1)
    tested = outside_weight < 0.01 * np.sum(to_terms**2, axis=1)
    inverse = to_terms[tested] @ scaled
    loadings = inverse @ np.vstack([outside_scores, inside_scores])  # eigh's order
    return Band(data, int(inside.sum()), np.r_[False, tested], loadings, inverse, inside_basis)


def sine_band(system: System, n_basis: int) -> Band:
    """Project on Phillips's (2014) instruments: sines and the deterministic terms."""
    z, terms = _columns(system), system.terms(1)
    g = terms.basis.shape[1]
    both = side_by_side(terms.basis, terms.remove(z))
    for column in both.T:  # one at a time stays in the cache for longer
        column[:] = fft.dst(column, 4, norm="ortho", overwrite_x=True)
    beyond = orthonormal(both[n_basis:, :g])
    projected = np.vstack([both[:n_basis], beyond.T @ both[n_basis:]])
    data = Terms.of(projected[:, :g]).remove(projected[:, g:])
    return Band(data, g, np.ones(g, dtype=bool), terms.coefficients(z), terms.inverse)


def allow_drift(estimate: Estimate, system: System) -> Estimate:
    """Correct the deterministic coefficients of a `sine_band` for the regressors' drift."""
    changes = np.diff(system.steady, axis=0)
    drift = Drift.of(changes, system.n_trend)
    delta = estimate.params[-changes.shape[1] :]
    # The instruments include the terms, so taking the drift out of the changes only moves
    # delta times it to those terms' coefficients.
    mapping = np.eye(len(estimate.params))
    mapping[: len(drift.coefficients), -len(delta) :] = drift.coefficients
    moved = Estimate(mapping @ estimate.params, mapping @ estimate.cov @ mapping.T)
    return drift.widen_for(moved, drift.remove(changes) @ delta, "bartlett")


@dataclass(frozen=True)
class BandRegression:
    """The fitted band regression, which gives the estimate at any root.

    The coefficients are those of the tested terms, x, the controls and the changes in x.
    """

    band: Band
    estimate: Estimate
    variance: Array
    nobs: int
    # Degrees of freedom of the t and F distributions.
    df: float
    exact: bool = True
    # The covariance of the K transformed errors over ``variance``, unless it is the identity.
    error_shape: Array | None = None

    @classmethod
    def of(cls, band: Band, nobs: int) -> BandRegression:
        """Run least squares in the band."""
        coef, inverse, rss = least_squares(band.data)
        variance = rss / band.df
        estimate = Estimate(coef, variance[..., None, None] * inverse)
        if len(band.loadings):
            estimate = with_terms(band.inverse, band.loadings, *estimate, variance)
        return cls(band, estimate, variance, nobs, band.df)

    @property
    def largest_c(self) -> float:
        """At a root of zero the slope is not identified."""
        return self.nobs

    linear = True

    @property
    def _n_terms(self) -> int:
        return len(self.band.loadings)

    @property
    def _n_regressors(self) -> int:
        return (self.band.data.shape[-1] - self.band.n_controls) // 2

    def roots_used(self, used: Array) -> Array:
        """Which regressors' roots the marked coefficients depend on."""
        g, d = self._n_terms, self._n_regressors
        return used[:g].any() | used[g : g + d] | used[-d:]

    def at(self, c: Array) -> Estimate:
        """Modified TA-OLS: the slope less h times delta (Hwang and Valdes, eq. 25).

        The paper has ``h = c / T``. The exact factor is ours. The innovation is
        ``x(t) - rho x(t-1) = rho (change + h x(t))`` with ``h = (1 - rho) / rho``, so a
        fit ``b x + d change`` equals ``(b - h d) x + (1 + h) d innovation``. The
        innovation belongs to the detrended x, so x's own trend times ``h d`` returns to
        the deterministic terms.
        """
        return self._corrected(self.estimate, c)

    def _factor(self, c: Array) -> Array:
        return c / (self.nobs - c) if self.exact else c / self.nobs

    def _corrected(self, estimate: Estimate, c: Array) -> Estimate:
        g, d, h = self._n_terms, self._n_regressors, self._factor(c)
        slopes = np.arange(g, g + d)
        deltas = slopes + d + self.band.n_controls
        mapping = np.zeros((*c.shape[:-1], 1, 1)) + np.eye(deltas[-1] + 1)
        mapping[..., slopes, deltas] = -h
        if self.exact:
            mapping[..., deltas, deltas] += h
        mapping[..., :g, -d:] = self.band.loadings[:, :d] * h[..., None, :]
        params = apply(mapping, estimate.params)
        cov = mapping @ estimate.cov @ transpose(mapping)
        if g:
            lost = self._explained(c, params[..., -d:] * detrending_share(c))
            unscaled = self.band.inverse @ self.band.inverse.T
            cov[..., :g, :g] += lost[..., None, None] * unscaled
        return Estimate(params, cov)

    @property
    def _levels_and_changes(self) -> Array:
        """The band's columns of which the innovations are made."""
        d = self._n_regressors
        return np.concatenate([self.band.data[..., :d], self.band.data[..., -d - 1 : -1]], -1)

    def _variance_at(self, c: Array) -> Array:
        return self.variance

    def _innovation_covariance(self, c: Array) -> Array:
        """Long-run covariance of ``x(t) - rho x(t-1) = (1 - rho) x(t) + rho change``."""
        identity = np.eye(self._n_regressors)
        gap = (c / self.nobs)[..., None, :]
        mix = np.concatenate([identity * gap, identity * (1 - gap)], axis=-2)
        regressors = self._levels_and_changes
        count = regressors.shape[-2] - self.band.rank
        return transpose(mix) @ (transpose(regressors) @ regressors) @ mix / count

    def _explained(self, c: Array, delta: Array) -> Array:
        return (delta * apply(self._innovation_covariance(c), delta)).sum(-1)

    def endogeneity(self, c: Array) -> tuple[Array, Array]:
        """Each regressor's long-run correlation with the error, and their joint r^2."""
        delta = self.at(c).params[..., -c.shape[-1] :]
        omega = self._innovation_covariance(c)
        shared = apply(omega, delta)
        variance = self._variance_at(c)
        total = (delta * shared).sum(-1) + variance
        scale = np.sqrt(omega.diagonal(axis1=-2, axis2=-1) * total[..., None])
        return shared / scale, 1 - variance / total
