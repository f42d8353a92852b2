"""Numbers such as -99.99 that a file uses to mark a missing value."""

from __future__ import annotations

import numpy as np

from .._errors import InputWarning, warn
from .._numerics import Array
from .columns import Columns
from .labels import describe_row

_NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)


def _is_nines(value: float) -> bool:
    # The tolerance lets a code that was stored in single precision match.
    return any(abs(abs(value) - code) < 2e-7 * code for code in _NINES)


def _stands_apart(column: Array, extreme: float) -> bool:
    """Whether the gap from an extreme to the other values is over half of their range."""
    others = column[column != extreme]
    if not len(others):
        return False
    return bool(np.abs(others - extreme).min() > np.ptp(others) / 2 > 0)


def warn_of_missing_codes(table: Columns) -> None:
    """Warn of a column whose lowest or highest value is all nines, and far from the rest."""
    for column, name in zip(table.values.T, table.names, strict=True):
        for extreme in (float(column.min()), float(column.max())):
            if _is_nines(extreme) and _stands_apart(column, extreme):
                rows = np.flatnonzero(column == extreme)
                others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
                warn(
                    f"{name!r} is {extreme:g} at {describe_row(table.labels, int(rows[0]))}"
                    f"{others}, far from its other values. If that marks a missing value, "
                    f"read the file with na_values={extreme:g}. It is used as a number.",
                    InputWarning,
                )
