"""Transformed and augmented OLS, its correction for a root below one, and TIV."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from . import Array, bases
from .linear import Estimate, apply, least_squares, orthonormal, side_by_side, transpose
from .system import System
from .terms import Terms, detrending_share, with_terms


class Band(NamedTuple):
    """Columns (x, change in x, y) in the low-frequency band.

    ``data`` is net of the ``rank`` deterministic directions that lie in the band.
    ``loadings`` and ``inverse`` have a row for each term that can be ``tested``.
    """

    data: Array
    rank: int
    tested: Array
    loadings: Array
    inverse: Array

    @property
    def df(self) -> int:
        """K - 2d - g (Hwang and Sun, eq. 42)."""
        return self.data.shape[-2] - (self.data.shape[-1] - 1) - self.rank


def _columns(system: System) -> Array:
    x = system.steady
    return side_by_side(system.x[1:], x[1:] - x[:-1], system.y[1:])


def low_frequency_band(system: System, n_basis: int, basis: str) -> Band:
    """Transform the augmented regression (Hwang and Sun, eq. 21).

    The bases miss the constant and, nearly, terms such as seasons. Those
    directions are removed before the transform and cannot be tested.
    """
    z = _columns(system)
    z -= z[0].copy()
    if system.n_trend + system.extra.shape[1] == 1:
        data = bases.transform(z, n_basis, basis)
        nothing = np.zeros((0, z.shape[1]))
        return Band(data, 0, np.zeros(1, dtype=bool), nothing, nothing)

    terms = system.terms(1)
    q, inverse = terms.basis[:, 1:], terms.inverse[1:, 1:]
    both = bases.transform(side_by_side(z, q), n_basis, basis)
    data, image = both[:, : z.shape[1]], both[:, z.shape[1] :]
    shares, directions = np.linalg.eigh(image.T @ image)
    inside = shares >= 0.25 * n_basis / system.nobs  # white noise has K / T
    outer = directions[:, ~inside].T @ (q.T @ z)
    data = data - image @ directions[:, ~inside] @ outer
    scaled = directions / np.sqrt(np.where(inside, shares, 1))
    seen = image @ scaled[:, inside]
    inner = seen.T @ data

    leak = np.sum((inverse @ directions[:, ~inside]) ** 2, axis=1)
    tested = leak < 0.01 * np.sum(inverse**2, axis=1)
    inverse = inverse[tested] @ scaled  # eigh lists the outside directions first
    loadings = inverse @ np.vstack([outer, inner])
    rank = int(inside.sum())
    return Band(data - seen @ inner, rank, np.r_[False, tested], loadings, inverse)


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


def automatic_n_basis(system: System) -> int:
    """The plug-in K from the OLS residuals and the regressors' changes."""
    x = system.stochastic
    u = side_by_side(system.ols[1][1:], x[1:] - x[:-1])
    return int(min(np.ceil(bases.optimal_n_basis(u)), system.nobs // 2))


@dataclass(frozen=True)
class BandRegression:
    """The fitted band regression, which gives the estimate at any root.

    The coefficients are those of the tested terms, of x, and of its changes.
    """

    band: Band
    estimate: Estimate
    variance: Array
    nobs: int
    exact: bool = True

    @classmethod
    def of(cls, band: Band, nobs: int) -> BandRegression:
        """Run least squares in the band."""
        coef, inverse, rss = least_squares(band.data)
        variance = rss / band.df
        estimate = Estimate(coef, variance[..., None, None] * inverse)
        if len(band.loadings):
            estimate = with_terms(band.inverse, band.loadings, *estimate, variance)
        return cls(band, estimate, variance, nobs)

    @property
    def df(self) -> float:
        """Degrees of freedom of the t and F laws."""
        return self.band.df

    @property
    def largest_c(self) -> float:
        """At a root of zero the slope is not identified."""
        return self.nobs

    linear = True

    def _sizes(self) -> tuple[int, int]:
        return len(self.band.loadings), self.band.data.shape[-1] // 2

    def roots_used(self, used: Array) -> Array:
        """Which regressors' roots the marked coefficients depend on."""
        g, d = self._sizes()
        return used[:g].any() | used[g : g + d] | used[g + d :]

    def at(self, c: Array) -> Estimate:
        """Modified TA-OLS: the slope less h times delta (Hwang and Valdes, eq. 25).

        The paper has ``h = c / T``. The exact factor is ``(1 - rho) / rho``.
        """
        g, d = self._sizes()
        h = c / (self.nobs - c) if self.exact else c / self.nobs
        slopes = np.arange(g, g + d)
        change = np.zeros((*c.shape[:-1], 1, 1)) + np.eye(g + 2 * d)
        change[..., slopes, slopes + d] = -h
        if self.exact:
            change[..., slopes + d, slopes + d] += h
        change[..., :g, g + d :] = self.band.loadings[:, :d] * h[..., None, :]
        params = apply(change, self.estimate.params)
        cov = change @ self.estimate.cov @ transpose(change)
        if g:
            lost = self._explained(c, params[..., g + d :] * detrending_share(c))
            terms = self.band.inverse @ self.band.inverse.T
            cov[..., :g, :g] += lost[..., None, None] * terms
        return Estimate(params, cov)

    def _innovation_covariance(self, c: Array) -> Array:
        """Long-run covariance of ``x(t) - rho x(t-1)``."""
        d, gap = self._sizes()[1], (c / self.nobs)[..., None, :]
        w = self.band.data[..., :-1]
        mix = np.concatenate([np.eye(d) * gap, np.eye(d) * (1 - gap)], axis=-2)
        return transpose(mix) @ (transpose(w) @ w) @ mix / (w.shape[-2] - self.band.rank)

    def _explained(self, c: Array, delta: Array) -> Array:
        return (delta * apply(self._innovation_covariance(c), delta)).sum(-1)

    def endogeneity(self, c: Array) -> tuple[Array, Array]:
        """Each regressor's long-run correlation with the error, and their joint r^2."""
        delta = self.at(c).params[..., -c.shape[-1] :]
        omega = self._innovation_covariance(c)
        shared = apply(omega, delta)
        total = (delta * shared).sum(-1) + self.variance
        scale = np.sqrt(omega.diagonal(axis1=-2, axis2=-1) * total[..., None])
        return shared / scale, 1 - self.variance / total
