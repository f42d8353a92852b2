"""Read and check the bounds of a series."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._errors import InputError
from .._input import options
from .._input.data import Data
from .._numerics import Array

SIDES = ("lower", "upper")


def read_fixed_bound(side: str, value: Any) -> float:
    """Check the bound "lower" or "upper". None is an infinite one."""
    if value is None:
        return -np.inf if side == "lower" else np.inf
    return float(options.number(side, value, -np.inf, np.inf))


def read_bounds(lower: Any, upper: Any, data: Data) -> Array:
    """Check that two bounds hold the series, and return them as one array."""
    low = read_fixed_bound("lower", lower)
    high = read_fixed_bound("upper", upper)
    if low >= high:
        raise InputError(f"lower={lower!r} is not below upper={upper!r}. Swap or mend them.")
    outside = (data.y < low) | (data.y > high)
    if outside.any():
        row = int(outside.argmax())
        side = f"below lower={low:g}" if data.y[row] < low else f"above upper={high:g}"
        raise InputError(
            f"{data.ynames!r} is {data.y[row]:.10g} at {data.describe_row(row)}, {side}. "
            "Widen the bounds, or check the units."
        )
    return np.array([low, high])
