"""Least squares and the removal of deterministic terms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from .._errors import InputError
from . import Array

# A column is redundant when the others leave less than this share of its norm.
RANK_TOLERANCE = 1e-9
# The level of the test for a jump in a regressor at a dummy.
JUMP_LEVEL = 0.001
SINGULAR = (
    "The regression is singular or fits exactly once differences, lags or transforms "
    "are added. Remove any series that is deterministic or is built from the others "
    "or their lags, or use more rows."
)
_LONGEST_CACHED = 20_000
_BLOCK = 8_192


def transpose(a: Array) -> Array:
    """Swap the last two axes."""
    return a.swapaxes(-1, -2)


def dot(a: Array, b: Array) -> Array:
    """Sum of products over the last axis."""
    return np.einsum("...t,...t->...", a, b)


def apply(matrix: Array, vector: Array) -> Array:
    """Matrix times vector, over batch axes."""
    return (matrix @ vector[..., None])[..., 0]


class LeastSquares(NamedTuple):
    """Coefficients, the inverse of X'X and the residual sum of squares."""

    coef: Array
    inverse: Array
    rss: Array


def upper_factor(columns: Array) -> Array:
    """R of the QR factorisation. Long columns go in blocks that fit in the cache."""
    if columns.ndim == 2 and len(columns) > 2 * _BLOCK:
        blocks = np.array_split(columns, len(columns) // _BLOCK)
        columns = np.vstack([upper_factor(block) for block in blocks])
    return np.asarray(np.linalg.qr(columns, mode="r"))


def orthonormal(columns: Array) -> Array:
    """Q of the QR factorisation."""
    if len(columns) <= 2 * _BLOCK:
        return np.linalg.qr(columns)[0]
    return (np.linalg.inv(upper_factor(columns)).T @ columns.T).T


def _triangle(columns: Array) -> Array:
    """As `upper_factor`, but large batches of two columns skip LAPACK."""
    if columns.shape[-1] != 2:
        return upper_factor(columns)
    x, y = columns[..., 0], columns[..., 1]
    r = np.zeros((*x.shape[:-1], 2, 2))
    r[..., 0, 0] = np.sqrt(dot(x, x))
    norm = np.maximum(r[..., 0, 0], 1e-150)
    r[..., 0, 1] = dot(x, y) / norm
    resid = y - (r[..., 0, 1] / norm)[..., None] * x
    r[..., 1, 1] = np.sqrt(dot(resid, resid))
    return r


def least_squares(columns: Array) -> LeastSquares:
    """Regress the last column on the others, by QR."""
    r = _triangle(columns)
    pivots = r.diagonal(axis1=-2, axis2=-1) ** 2
    wide = r.shape[-2] < r.shape[-1]
    if wide or not (pivots > 1e-4 * RANK_TOLERANCE**2 * (r * r).sum(-2)).all():
        raise InputError(SINGULAR)
    inner = r[..., :-1, :-1]
    root = 1 / inner if inner.shape[-1] == 1 else np.linalg.inv(inner)
    return LeastSquares(apply(root, r[..., :-1, -1]), root @ transpose(root), pivots[..., -1])


def side_by_side(*blocks: Array) -> Array:
    """Join series and matrices as columns, each contiguous in memory."""
    rows = [block[None] if block.ndim == 1 else block.T for block in blocks]
    out = np.empty((sum(map(len, rows)), len(blocks[0])))
    return np.concatenate(rows, out=out).T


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
    build = _cached_polynomial if rows <= _LONGEST_CACHED else _polynomial
    return build(rows, n_trend, first)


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
        return _triangle(self.detrended)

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


class Estimate(NamedTuple):
    """Coefficients and their covariance matrix."""

    params: Array
    cov: Array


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
    lift[..., g:, :] = np.eye(k)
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


def standardize(u: Array) -> Array:
    """Scale each column to a mean square of one."""
    return u * np.sqrt(len(u) / dot(u.T, u.T))


def first_order_root(u: Array) -> Array:
    """Least-squares AR(1) coefficient of each column, without a constant."""
    return dot(u[1:].T, u[:-1].T) / dot(u[:-1].T, u[:-1].T)
