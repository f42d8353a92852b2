"""Whether a series' root is near enough to one for the methods to apply."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._errors import ValidityWarning, warn
from .._numerics import Array
from .._numerics.linear import first_order_root

if TYPE_CHECKING:
    pass

SMALLEST_NEAR_UNIT_ROOT = 0.85


def far_from_unity(x: Array, names: list[str]) -> list[str]:
    """Warn of each detrended column whose root is not near one, and return the notes."""
    notes = [
        f"The root of {name} is estimated at {root:.2f}, below {SMALLEST_NEAR_UNIT_ROOT}. "
        "The method assumes a root near one, so the inference may be unreliable."
        for name, root in zip(names, first_order_root(x).tolist(), strict=True)
        if root < SMALLEST_NEAR_UNIT_ROOT
    ]
    for note in notes:
        warn(note, ValidityWarning)
    return notes
