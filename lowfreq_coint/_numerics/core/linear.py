"""Least squares, and small pieces of linear algebra over batch axes."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from .. import Array

# A column is redundant when the others leave less than this share of its norm.
RANK_TOLERANCE = 1e-9
SINGULAR = (
    "The regression is singular or fits exactly once differences, lags or transforms "
    "are added. Remove any series that is deterministic or is built from the others "
    "or their lags, or use more rows."
)
_BLOCK = 8_192


def transpose(a: Array) -> Array:
    """Swap the last two axes."""
    return a.swapaxes(-1, -2)


def dot(a: Array, b: Array) -> Array:
    """Sum of products over the last axis."""
    if a.ndim == b.ndim == 1:  # several times as fast as einsum, for a short series
        return a.dot(b)
    return np.einsum("...t,...t->...", a, b)


@lru_cache(maxsize=64)
def identity(rows: int, columns: int | None = None) -> Array:
    """As `numpy.eye`, but shared between calls, and so read-only."""
    matrix = np.eye(rows, columns)
    matrix.flags.writeable = False
    return matrix


def solve(matrix: Array, right: Array) -> Array:
    """As `numpy.linalg.solve`, whose overhead a single regressor is spared."""
    if matrix.shape == (1, 1) and matrix[0, 0]:
        return right / matrix[0, 0]
    return np.linalg.solve(matrix, right)


def invert(matrix: Array) -> Array:
    """As `numpy.linalg.inv`, whose overhead a single regressor is spared."""
    return 1 / matrix if matrix.shape == (1, 1) and matrix[0, 0] else np.linalg.inv(matrix)


def apply(matrix: Array, vector: Array) -> Array:
    """Matrix times vector, over batch axes."""
    if vector.ndim == 1:
        return matrix @ vector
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


def triangular_factor(columns: Array) -> Array:
    """As `upper_factor`, but large batches of two columns skip LAPACK."""
    if columns.shape[-1] != 2:
        return upper_factor(columns)
    x, y = columns[..., 0], columns[..., 1]
    if x.ndim == 1:  # Python's floats are quicker than arrays of one number
        length = math.sqrt(x.dot(x))
        along = x.dot(y) / max(length, 1e-150)
        resid = y - along / max(length, 1e-150) * x
        return np.array([[length, along], [0.0, math.sqrt(resid.dot(resid))]])
    r = np.zeros((*x.shape[:-1], 2, 2))
    r[..., 0, 0] = np.sqrt(dot(x, x))
    norm = np.maximum(r[..., 0, 0], 1e-150)
    r[..., 0, 1] = dot(x, y) / norm
    resid = y - (r[..., 0, 1] / norm)[..., None] * x
    r[..., 1, 1] = np.sqrt(dot(resid, resid))
    return r


def least_squares(columns: Array) -> LeastSquares:
    """Regress the last column on the others, by QR."""
    r = triangular_factor(columns)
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


class Estimate(NamedTuple):
    """Coefficients and their covariance matrix."""

    params: Array
    cov: Array


def standardize(u: Array) -> Array:
    """Scale each column to a mean square of one."""
    return u * np.sqrt(len(u) / dot(u.T, u.T))


def first_order_root(u: Array) -> Array:
    """Least-squares AR(1) coefficient of each column, without a constant."""
    # A column that is zero until its last date has no coefficient, and gets zero.
    if u.ndim == 2 and u.shape[1] <= 2:  # for so few, a loop is quicker than einsum
        roots = np.empty(u.shape[1])
        for j in range(len(roots)):
            lagged = u[:-1, j]
            roots[j] = u[1:, j].dot(lagged) / max(lagged.dot(lagged), 1e-300)
        return roots
    return dot(u[1:].T, u[:-1].T) / np.maximum(dot(u[:-1].T, u[:-1].T), 1e-300)
