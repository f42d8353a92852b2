"""Numbers such as -99.99 that a file uses to mark a missing value."""

from __future__ import annotations

import re
from itertools import takewhile

import numpy as np

from .._errors import InputWarning, warn
from .._numerics import Array
from .columns import Columns
from .labels import describe_row

_NINES = re.compile(r"-?99+(\.9+)?")


def _is_nines(value: float) -> bool:
    # Seven digits recover a code that was stored in single precision.
    return any(_NINES.fullmatch(text) for text in (f"{value:.7g}", f"{value:.15g}"))


def _stands_apart(column: Array, extreme: float) -> bool:
    """Whether the gap from an extreme to the ordinary values is over half of their range."""
    inwards = np.unique(column)
    if inwards[0] != extreme:
        inwards = inwards[::-1]
    # A file can use several codes, such as -999 and -99.99, which must not hide each other.
    n_codes = len([*takewhile(_is_nines, inwards)])
    ordinary = inwards[n_codes:]
    return len(ordinary) > 1 and bool(abs(ordinary[0] - extreme) > np.ptp(ordinary) / 2)


def warn_of_missing_codes(table: Columns, used: Array | slice) -> None:
    """Warn if a column's lowest or highest value in use is all nines, and far from the rest."""
    if not len(table.values):
        return
    for whole, name in zip(table.values.T, table.names, strict=True):
        column = whole[used]
        for extreme in (float(column.min()), float(column.max())):
            if _is_nines(extreme) and _stands_apart(column, extreme):
                rows = np.arange(len(whole))[used][column == extreme]
                others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
                code = f"{extreme:.0f}" if extreme.is_integer() else f"{extreme:.7g}"
                warn(
                    f"{name!r} is {code} at {describe_row(table.labels, int(rows[0]))}"
                    f"{others}, far from its other values. If that marks a missing value, "
                    f"read the file with na_values={code}. It is used as a number.",
                    InputWarning,
                )
