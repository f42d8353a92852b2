"""Müller and Watson's (2008) low-frequency stationarity test, and its set for a slope."""

from functools import lru_cache
from typing import TypeAlias

import numpy as np

from .. import Array
from ..core.distributions import chi_square_sum_tail, invert_tail

# The test is most powerful against noise plus a random walk of this relative size.
LOCAL_LEVEL = 10

Pieces: TypeAlias = list[tuple[float, float]]
_WHOLE_LINE = (-np.inf, np.inf)


def _shares(n_basis: int) -> Array:
    """Each cosine transform's variance under the null, over that under the alternative."""
    return 1 / (1 + (LOCAL_LEVEL / (np.pi * np.arange(1, n_basis + 1))) ** 2)


def statistic(transforms: Array) -> float:
    """The likelihood ratio of the cosine transforms, whatever their scale."""
    return float(transforms @ transforms / (_shares(len(transforms)) @ transforms**2))


def tail(value: float, n_basis: int) -> float:
    """The chance of a larger statistic, when the transforms are independent normals."""
    return chi_square_sum_tail(0, 1 - value * _shares(n_basis), np.ones(n_basis))


@lru_cache(maxsize=64)
def critical(alpha: float, n_basis: int) -> float:
    """Invert `tail`."""
    return invert_tail(lambda value: tail(value, n_basis), alpha)


def _solve_inequality(a: float, b: float, c: float) -> Pieces:
    """The values of t with ``a t^2 - 2 b t + c <= 0``."""
    discriminant = b * b - a * c
    if discriminant <= 0:
        return [] if a > 0 or c > 0 else [_WHOLE_LINE]
    # This form of the roots loses no digits when a is near zero.
    larger = b + np.copysign(np.sqrt(discriminant), b)
    far = larger / a if a else np.copysign(np.inf, b)
    low, high = sorted([float(far), float(c / larger)])
    return [(low, high)] if a >= 0 else [(-np.inf, low), (high, np.inf)]


def accepted_slopes(x: Array, y: Array, alpha: float) -> list[Pieces]:
    """For each slope, its values in the set that the test of ``y - x b`` accepts.

    The arguments are cosine transforms. The test accepts b when a quadratic form in
    ``y - x b`` is at most zero. One slope's value is in the set if the form's minimum over
    the other slopes is. That minimum is a quadratic in the one slope, or minus infinity.
    """
    n_basis, d = x.shape
    # Measuring b from least squares, in units of each column, keeps the form well scaled.
    scales = np.linalg.norm(x, axis=0)
    centre = np.linalg.lstsq(x / scales, y, rcond=None)[0]
    columns = np.column_stack([x / scales, y - x / scales @ centre])
    weights = 1 - critical(alpha, n_basis) * _shares(n_basis)
    form = columns.T @ (weights[:, None] * columns)

    sets = []
    for j in range(d):
        kept, others = [j, d], [i for i in range(d) if i != j]
        inner, cross = form[np.ix_(others, others)], form[np.ix_(others, kept)]
        if (np.linalg.eigvalsh(inner) <= 0).any():
            sets.append([_WHOLE_LINE])
            continue
        least = form[np.ix_(kept, kept)] - cross.T @ np.linalg.solve(inner, cross)
        pieces = _solve_inequality(least[0, 0], least[0, 1], least[1, 1])
        limits = (np.reshape(pieces, (-1, 2)) + centre[j]) / scales[j]
        sets.append([(low, high) for low, high in limits.tolist()])
    return sets
