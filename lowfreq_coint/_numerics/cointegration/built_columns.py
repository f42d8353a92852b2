"""Recognise a column that is built from the regressors, and build it from other values.

Such a column is a polynomial in the regressors, or close to one, in some regime, and is zero
outside that regime. That covers a square, a product, a logarithm, and x times a dummy.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from .. import Array
from ..core.linear import side_by_side

_DEGREES = (1, 2, 4)
# The share of the changes that a polynomial may leave. Yields of nearby maturities can share
# all but 2% of their changes, and are distinct series.
_TOLERANCE = 0.002
# A fit that leaves less than this share is exact but for rounding.
_EXACT = 1e-14


def _monomials(x: Array, time: Array, degree: int) -> Array:
    """A constant and the powers of x; from degree two, products with each other and time."""
    columns = [np.ones((*x.shape[:-1], 1)), *(x**power for power in range(1, degree + 1))]
    if degree > 1:
        columns.append(x * time[:, None])
        columns.append(np.broadcast_to(time[:, None], columns[0].shape))
        columns += [x[..., [i]] * x[..., [j]] for i, j in combinations(range(x.shape[-1]), 2)]
    return np.concatenate(columns, axis=-1)


class BuiltColumn(NamedTuple):
    """A polynomial in the standardised regressors, and the dates on which it applies.

    It ``is_certain`` if it is exact, and applies always or where a dummy says. ``switch`` then
    has that dummy's position, and its values outside the regime and inside.
    """

    regime: Array
    centre: Array
    scale: Array
    degree: int
    coefs: Array
    is_certain: bool = False
    switch: tuple[int, float, float] | None = None

    def _polynomial(self, x: Array, first_row: int) -> Array:
        time = (first_row + np.arange(x.shape[-2])) / len(self.regime)
        return _monomials((x - self.centre) / self.scale, time, self.degree) @ self.coefs

    def at(self, x: Array) -> Array:
        """The column on the sample's dates, for other paths of x, as (..., dates, d)."""
        return self.regime * self._polynomial(x, 0)

    def ahead(self, x: Array, others: Array) -> Array:
        """A certain column after the sample. ``others`` has the dummies, then the controls."""
        values = self._polynomial(x, len(self.regime))
        if self.switch is None:
            return values
        position, off, on = self.switch
        return values * (others[:, position] - off) / (on - off)


def built_from(column: Array, x: Array, regime: Array | None = None) -> BuiltColumn | None:
    """The polynomial that accounts for nearly all of the column's changes, if any does.

    Levels would be no test, because a polynomial in one wandering series follows another.
    Without a ``regime``, the column's zeros stand in for one, so nothing found is certain.
    """
    has_regime, centre, scale = regime is not None, x.mean(0), x.std(0)
    regime = column != 0 if regime is None else regime
    time, inside = np.arange(len(x)) / len(x), regime[1:] & regime[:-1]
    # The jump between two regimes is left out. A dummy has no other changes.
    variation = np.sum(np.diff(column)[inside] ** 2) + _EXACT * (column @ column)
    found, tolerance = None, _TOLERANCE
    for degree in _DEGREES:
        terms = _monomials((x - centre) / scale, time, degree)[regime]
        if 2 * terms.shape[1] > inside.sum():
            break
        coefs = np.linalg.lstsq(terms, column[regime], rcond=None)[0]
        built = BuiltColumn(regime, centre, scale, degree, coefs)
        left = np.sum(np.diff(column - built.at(x))[inside] ** 2) / variation
        if left <= tolerance:
            found, tolerance = built, left
        if left < _EXACT:
            return built._replace(is_certain=has_regime)
    return found


def _built_control(column: Array, x: Array, others: Array) -> BuiltColumn | None:
    """Try an identity on each side of a dummy and on all dates, and then an approximation."""
    for position, other in enumerate(others.T):
        ends = other.min(), other.max()
        for off, on in (ends, ends[::-1]):
            if np.isin(other, ends).all() and not column[other == off].any():
                built = built_from(column, x, other == on)
                if built and built.is_certain:
                    return built._replace(switch=(position, off, on))
    built = built_from(column, x, np.ones(len(x), dtype=bool))
    return built if built and built.is_certain else built_from(column, x)


def built_controls(
    x: Array, controls: Array, dummies: Array | None = None
) -> list[BuiltColumn | None]:
    """How each control is built from x, or None if it is a series of its own."""
    others = controls if dummies is None else side_by_side(dummies, controls)
    return [_built_control(column, x, others) for column in controls.T]
