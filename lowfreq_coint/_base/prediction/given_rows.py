"""Read the future rows that a user passed: their columns by name, and their rows by date."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError
from ..._input.columns import as_pandas
from ..._input.data import Data
from ..._input.dates import RowNames, as_dates
from ..._input.options import listed
from . import new_dates
from .new_rows import name_by_position

# No market closes for more than this many of its usual steps.
_LONGEST_CLOSURE = 10
_YEARS = range(1500, 2200)


def _rows_by_date(
    data: Data, written: pd.Index, ahead: pd.Index | None, steps: int, role: str
) -> np.ndarray | None:
    """The rows that have the next dates, in order; None if the labels do not place them."""
    fitted = data.date_labels
    positions = new_dates.positions_by_date(fitted, written)
    if positions is None:
        return None
    order = np.argsort(positions, kind="stable")
    order = order[positions[order] > data.nobs]
    if not len(order) and written.dtype.kind == "i" and not written.isin(_YEARS).all():
        return None  # not years, but a count of the steps or another frame's row numbers
    repeated = order[1:][np.diff(positions[order]) == 0]
    if len(repeated):
        raise InputError(f"{role} repeats {RowNames(written).describe(repeated[0])}. Keep one.")
    wanted = new_dates.positions_by_date(fitted, ahead)
    if wanted is None:  # the calendar is not known, so the rows say what the next dates are
        if len(order) and positions[order[0]] > data.nobs + _LONGEST_CLOSURE:
            raise InputError(f"{role} begins long after the sample ends. Add the rows between.")
        if len(order) < steps:
            raise InputError(f"{role} has {len(order)} rows after the sample. Give {steps}.")
        return order[:steps]
    found = pd.Index(positions[order].round(6)).get_indexer(wanted.round(6))
    if (found < 0).any():
        date = RowNames(ahead).describe(int(np.argmin(found)))
        remedy = "Add it, or drop the dates to have the rows taken in order."
        raise InputError(f"{role} has no row for {date}, which the forecast covers. {remedy}")
    return order[found]


def read_given(
    data: Data,
    given: Any,
    role: str,
    steps: int,
    ahead: pd.Index | None,
    names: Collection[str],
    layouts: list[list[str]],
) -> tuple[pd.DataFrame, pd.Index | None]:
    """One row for each step, with the columns that are among ``names``; and any dates it had.

    ``ahead`` has the future dates, if they are known, and ``layouts`` the ways in which an
    array's columns may be meant.
    """
    if isinstance(given, Mapping) and all(map(np.isscalar, given.values())):
        given = {name: [value] * steps for name, value in given.items()}
    table = as_pandas(given)
    is_labelled = isinstance(table, pd.Series | pd.DataFrame)
    if isinstance(table, pd.Series) and table.name is not None:
        table = table.to_frame()
    has_names = isinstance(table, pd.DataFrame) and set(table) != set(range(table.shape[1]))
    if has_names:
        table = table.set_axis([str(name) for name in table.columns], axis=1)
        unknown = [name for name in table if name not in names]
        none_known = len(unknown) == table.shape[1]
        if none_known and data.row_labels is None and not isinstance(given, Mapping):
            has_names = False  # the fit's arrays had none
        elif none_known or (isinstance(given, Mapping) and {*unknown} - {data.ynames}):
            raise InputError(f"{role} has {listed(unknown)}, but the fit uses {listed(names)}.")
    if not has_names:
        if not layouts:
            raise InputError(f"Pass {role} as a frame or a dict, under the data's own names.")
        if np.ndim(table) == 0 or (np.ndim(table) == 1 and steps == 1):
            table = table if is_labelled else np.reshape(table, (1, -1))
        columns = name_by_position(table, role, layouts, advised=-1)
        table = pd.DataFrame(columns.values, columns.labels, columns.names)

    written = new_dates.written_dates(data, table) if is_labelled else None
    rows = None if written is None else _rows_by_date(data, written, ahead, steps, role)
    dates = None if rows is None or written is None else as_dates(written[rows])
    if rows is None:
        if len(table) != steps:
            raise InputError(
                f"{role} must have {steps} complete rows, one a step, and has {len(table)}. "
                "Change it, or steps."
            )
        is_newest_first = is_labelled and new_dates.read_order(data, table)[1]
        rows = np.arange(steps)[:: -1 if is_newest_first else 1]
    table = table.iloc[rows, table.columns.isin(names)].reset_index(drop=True)
    for name, column in table.items():
        if not column.isna().is_monotonic_increasing or column.isin([np.inf, -np.inf]).any():
            raise InputError(f"The future of {name!r} has a hole or is infinite. Fill it in.")
    return table, dates
