"""Which rows can be used, given their missing values."""

import numpy as np

from .._errors import InputError, InputWarning, warn
from .._numerics import Array
from .columns import Columns
from .dates import Timeline, warn_of_holes


def usable_rows(table: Columns, timeline: Timeline, missing: str) -> Array | slice:
    """Trim missing rows from both ends, and refuse or drop those inside."""
    values, names = table.values, table.names
    finite = np.isfinite(values)
    if finite.all():
        warn_of_holes(timeline)
        return slice(None)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"{names[column]!r} is infinite at {table.describe_row(row)}. Look for a "
            "division by zero or the log of zero, and correct or remove that value."
        )
    rows = np.flatnonzero(finite.all(1))
    if not len(rows):
        raise InputError(
            f"Too few rows: none is complete, and {names[finite.sum(0).argmin()]!r} has "
            "the most missing values. Remove it or fill it in."
        )
    inside = slice(rows[0], rows[-1] + 1)
    holes = np.argwhere(~finite[inside])
    if len(holes):
        row, column = holes[0]
        where = f"{names[column]!r} is missing at {table.describe_row(rows[0] + row)}"
        if missing == "raise":
            raise InputError(
                f"{where}, inside the sample. Fill it in, shorten the sample, or pass "
                "missing='drop' to join the pieces."
            )
        count = inside.stop - inside.start - len(rows)
        dropped = f"Dropped {count} observations inside and joined the pieces."
        warn(f"{where}. {dropped}", InputWarning)
    warn_of_holes(timeline.take(inside))
    return rows
