"""Deterministic terms: removing them, and recovering their coefficients."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from .. import Array
from .linear import RANK_TOLERANCE, Estimate, apply, identity, transpose

LONGEST_CACHED = 20_000


class Terms(NamedTuple):
    """Deterministic columns D, held as an orthonormal ``basis = D @ inverse``."""

    basis: Array
    inverse: Array

    @classmethod
    def of(cls, columns: Array) -> Terms:
        """Factor the given columns."""
        basis, r = np.linalg.qr(columns)
        if (r.diagonal() ** 2 <= RANK_TOLERANCE**2 * (r * r).sum(0)).any():
            raise InputError(
                "The deterministic terms are collinear in the rows that the "
                "regression uses. Remove dummies that mark only the first or the "
                "last rows."
            )
        return cls(basis, np.linalg.inv(r))

    def remove(self, z: Array) -> Array:
        """Residuals of the columns of z."""
        return self.detrend(z.T).T

    def detrend(self, series: Array) -> Array:
        """Residuals of each series in a batch."""
        scores = series @ self.basis
        if self.basis.shape[1] == 1:  # an outer product is slow in BLAS
            fitted = scores * self.basis[:, 0]
        else:
            fitted = scores @ self.basis.T
        return np.subtract(series, fitted, out=fitted)

    def coefficients(self, z: Array) -> Array:
        """Least-squares coefficients of z on D."""
        return self.inverse @ (self.basis.T @ z)


def trend_columns(time: Array, n_trend: int) -> Array:
    """The first ``n_trend`` powers of time: none, 1, (1, t) or (1, t, t^2)."""
    return np.vander(np.asarray(time, dtype=float), n_trend, increasing=True)


def _polynomial(rows: int, n_trend: int, first: int) -> Terms:
    """Gram's orthogonal polynomials, in closed form."""
    middle, spread = first + (rows - 1) / 2, (rows**2 - 1) / 12
    squares = rows * np.array([1, spread, spread * (rows**2 - 4) / 15])[:n_trend]
    powers = np.array([[1, -middle, middle**2 - spread], [0, 1, -2 * middle], [0, 0, 1]])
    basis = np.ones((n_trend, rows))
    if n_trend > 1:
        basis[1] = np.arange(rows) - (rows - 1) / 2
        basis[2:] = basis[1] ** 2 - spread
    basis /= np.sqrt(squares)[:, None]
    return Terms(basis.T, powers[:n_trend, :n_trend] / np.sqrt(squares))


_cached_polynomial = lru_cache(maxsize=64)(_polynomial)


def polynomial_terms(rows: int, n_trend: int, first: int = 1) -> Terms:
    """Polynomial trend terms for the dates ``first, ..., first + rows - 1``."""
    build = _cached_polynomial if rows <= LONGEST_CACHED else _polynomial
    return build(rows, n_trend, first)


def with_terms(
    inverse: Array, loadings: Array, coef: Array, cov: Array, variance: Array
) -> Estimate:
    """Put deterministic coefficients in front of those found without them.

    This undoes the Frisch-Waugh step. ``loadings`` holds the coefficients on the
    deterministic terms of each regressor and, last, of the dependent variable;
    ``inverse`` is that of their `Terms`.
    """
    g, k = loadings.shape[-2], coef.shape[-1]
    lift = np.empty((*loadings.shape[:-2], g + k, k))
    lift[..., :g, :] = -loadings[..., :-1]
    lift[..., g:, :] = identity(k)
    params = apply(lift, coef)
    params[..., :g] += loadings[..., -1]
    full = lift @ cov @ transpose(lift)
    full[..., :g, :g] += variance[..., None, None] * (inverse @ inverse.T)
    return Estimate(params, full)


def detrending_share(c: Array) -> Array:
    """Bound the share of an innovation's trend that detrending its level removes.

    Quasi-differencing a detrended regressor takes the innovations' own mean and
    trend away, fully as c grows, so they reappear in the errors of the
    deterministic coefficients. For the mean the variance share is c^2 / 3 near
    zero and one in the limit; for a trend it is less. This returns its root.
    """
    return np.abs(c) / np.sqrt(3 + c * c)
