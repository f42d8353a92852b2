"""Values that are probably not what the user meant: codes, wild rows, levels that need logs.

Every fit runs these rules, so each starts with a quick test that most series pass.
"""

import re
from itertools import takewhile

import numpy as np

from .._errors import InputWarning, warn
from .._numerics import Array
from .columns import Columns

_NINES = re.compile(r"-?(0\.0?9{3,}|9\.?9+(\.9+)?)")
_FEWEST_ROWS = 12
# A wild value is this many times as far from its neighbours as any other. For returns with
# the tails of Student's t(3), the chance of that is about 1 / 6^3.
_WILD = 6


def is_nines(value: float) -> bool:
    """Whether a number is written with nines alone, as -99.99 is before and after scaling."""
    # Seven digits recover a code that was stored in single precision.
    return bool(_NINES.fullmatch(f"{value:.7g}" if abs(value) < 1e7 else f"{value:.15g}"))


def find_code(column: Array) -> float | None:
    """A lowest or highest value that is repeated or all nines, and far from the others."""
    for extreme in (column.item(column.argmin()), column.item(column.argmax())):
        count, nines = np.count_nonzero(column == extreme), is_nines(extreme)
        if count < 3 and not nines:
            continue
        inwards = np.unique(column)[:: 1 if extreme == column.min() else -1]
        # A file can use several codes, such as -999 and -99.99, which must not hide each other.
        ordinary = inwards[1 + len([*takewhile(is_nines, inwards[1:])]) :]
        if len(ordinary) < (2 if nines else _FEWEST_ROWS):
            continue
        low, middle, high = np.quantile(ordinary, [0.25, 0.5, 0.75])
        gap, spread = abs(ordinary[0] - extreme), high - low
        # A series reaches a true floor or ceiling by way of the values near it.
        stands_apart = gap > (np.ptp(ordinary) / 2 if nines else 2 * spread)
        if stands_apart or (nines and count > 1 and abs(extreme - middle) > 4 * spread):
            return extreme
    return None


def _wild_row(column: Array) -> int | None:
    """A row that is a total, or is far further from its neighbours than the others are."""
    rows, changes = len(column), np.abs(column[1:] - column[:-1])
    ordinary_square = min(1 / 8, 20 / rows) * changes.dot(changes)
    if rows < _FEWEST_ROWS or changes[changes.argmax()] ** 2 <= ordinary_square:
        return None
    usual_change = np.sort(changes)[-3 - rows // 25]
    for row, inwards in ((0, changes), (rows - 1, changes[::-1])):
        # An end has few chances to be extreme, so the changes near it are enough to judge by.
        is_total = abs(column.sum() - 2 * column[row]) < 1e-6 * abs(column[row])
        for depth in (1, 2):  # a header can have two rows
            usual = max(inwards[depth:25].max(), usual_change)
            if inwards[depth - 1] > (1.5 if is_total else _WILD) * usual > 0:
                return abs(row - depth + 1)
    turns = (column[1:-1] - column[:-2]) * (column[1:-1] - column[2:]) > 0
    spikes = np.minimum(changes[:-1], changes[1:]) * turns
    peak = int(spikes.argmax())
    others = np.sort(np.delete(spikes, np.s_[max(peak - 1, 0) : peak + 2]))
    # Large spikes are rare in a persistent series, so there a few must not hide each other.
    is_persistent = usual_change < np.ptp(np.quantile(column, [0.25, 0.75]))
    usual = max(others[-4 if is_persistent else -1], usual_change)
    return peak + 1 if spikes[peak] > _WILD * usual > 0 else None


def _is_exponential(column: Array) -> bool:
    """Whether the log rises or falls steadily, while the changes keep step with the level."""
    column = column if column[-1] > column[0] else column[::-1]
    if len(column) < _FEWEST_ROWS or not column[-1] > 3 * column[column.argmin()] > 0:
        return False
    # A quadratic trend makes the changes grow too, but not their own changes.
    for order, least_growth in ((1, 2), (2, 1.5)):
        early, _, late = map(np.mean, np.array_split(np.abs(np.diff(column, order)), 3))
        if late <= least_growth * early:
            return False
    if np.corrcoef(np.log(column), np.arange(len(column)))[0, 1] < 0.93:
        return False
    sizes, level = np.abs(np.diff(column)), column[1:] + column[:-1]
    return bool(np.corrcoef(sizes, level)[0, 1] * np.sqrt(len(sizes)) > 3.5)


def _is_modelled(values: Array, j: int, marked: Array) -> bool:
    """Whether a dummy marks just these rows, or column j is another one times a dummy."""
    column = values[:, j]
    for other in np.delete(values, j, axis=1).T:
        is_dummy = np.ptp(other[marked]) == 0 == np.ptp(other[~marked])
        is_same = other == column
        is_product = is_same[~marked].all() or is_same[column != 0].all()
        if (is_dummy and np.ptp(other)) or is_product:
            return True
    return False


def warn_of_code(table: Columns, name: str, code: float, rows: Array) -> None:
    """Say that a column may hold a code for missing values in these rows."""
    others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
    text = f"{code:.0f}" if code.is_integer() else f"{code:.7g}"
    warn(
        f"{name!r} is {text} at {table.describe_row(rows[0])}{others}, far from its other "
        f"values. If that marks a missing value, read the file with na_values={text}, or "
        "replace it with NaN. It is used as a number.",
        InputWarning,
    )


def warn_of_wild_row(table: Columns, j: int, used: Array | slice) -> bool:
    """Name a wild value in column j, unless a dummy marks it. Return whether there is one."""
    column = table.values[used, j]
    row = _wild_row(column)
    if row is not None and not _is_modelled(
        table.values[used], j, np.arange(len(column)) == row
    ):
        where = table.describe_row(np.arange(len(table.values))[used][row])
        warn(
            f"{table.names[j]!r} is {column[row]:.7g} at {where}, far from the values beside "
            "it, and one wild value can decide a test. If it is a code, a total or a slip, "
            "remove that observation or correct it.",
            InputWarning,
        )
    return row is not None


def warn_of_odd_values(table: Columns, used: Array | slice, n_series: int) -> None:
    """Give at most one warning for each of the first columns, judged on the rows used."""
    for j, name in enumerate(table.names[:n_series]):
        column = table.values[used, j]
        if (code := find_code(column)) is not None:
            # An interaction is zero wherever its dummy is.
            if code or not (":" in name or _is_modelled(table.values[used], j, column == 0)):
                rows = np.arange(len(table.values))[used][column == code]
                warn_of_code(table, name, code, rows)
        elif not warn_of_wild_row(table, j, used) and _is_exponential(column):
            warn(
                f"{name!r} {'grows' if column[-1] > column[0] else 'shrinks'} exponentially, "
                "and so do its changes. Unrelated series can then look related. Take logs.",
                InputWarning,
            )
