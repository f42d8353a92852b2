"""Recognise a column that is built from the regressors, and build it from other values.

Such a column is a polynomial in the regressors, or close to one, in some regime, and is zero
outside that regime. That covers a square, a product, a logarithm, and x times a dummy.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from .. import Array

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
    """A polynomial in the standardised regressors, and the dates on which it applies."""

    regime: Array
    centre: Array
    scale: Array
    degree: int
    coefs: Array

    def at(self, x: Array, first_row: int = 0) -> Array:
        """The column for paths of x, as (..., dates, d). The last regime goes on for ever."""
        rows = first_row + np.arange(x.shape[-2])
        regime = self.regime[np.minimum(rows, len(self.regime) - 1)]
        terms = _monomials((x - self.centre) / self.scale, rows / len(self.regime), self.degree)
        return regime * (terms @ self.coefs)


def built_from(column: Array, x: Array) -> BuiltColumn | None:
    """The polynomial that accounts for nearly all of the column's changes, if any does.

    Levels would be no test, because a polynomial in one wandering series follows another.
    """
    regime, centre, scale = column != 0, x.mean(0), x.std(0)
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
            break
    return found


def built_controls(x: Array, controls: Array) -> list[BuiltColumn | None]:
    """How each control is built from x, or None if it is a series of its own."""
    return [built_from(column, x) for column in controls.T]
