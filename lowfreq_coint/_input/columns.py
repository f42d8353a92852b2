"""Turn what the user passed into named columns of floats."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping, Sized
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import InputError
from .._numerics import Array
from .._numerics.core.linear import side_by_side
from .dates import RowNames, Timeline
from .labels import common_labels
from .options import MOST_CELLS, MOST_REGRESSORS, MOST_ROWS, MOST_TERMS, within_limit

# How FRED, the World Bank, Eurostat, the Federal Reserve and spreadsheets mark a gap.
_MISSING_MARKS = re.compile(r"\.{0,3}|:|--?|nd|na|n\.a\.|#?n/a|null")


class Columns(NamedTuple):
    """A matrix with its column names and, if it came from pandas, its index.

    A formula adds the ``timeline``, having already checked the order of the rows. Rows
    that a model has read once, as those of a window, are ``already_read``.
    """

    values: Array
    names: list[str]
    labels: pd.Index | None
    timeline: Timeline | None = None
    already_read: bool = False

    def describe_row(self, row: int) -> str:
        """Name a row in a message, by its date if it has one."""
        written = self.timeline and self.timeline.written
        return RowNames(self.labels if written is None else written).describe(int(row))

    def take(self, rows: Array | slice) -> Columns:
        """Select rows by position."""
        labels = None if self.labels is None else self.labels[rows]
        timeline = None if self.timeline is None else self.timeline.take(rows)
        return self._replace(values=self.values[rows], labels=labels, timeline=timeline)

    def select(self, columns: list[int]) -> Columns:
        """Select columns by position."""
        names = [self.names[j] for j in columns]
        return self._replace(values=self.values[:, columns], names=names)


def check_size(rows: int, columns: int) -> None:
    """Refuse data past the limits, before they are copied."""
    within_limit("rows", rows, MOST_ROWS)
    within_limit("columns", columns, MOST_REGRESSORS + MOST_TERMS)
    within_limit("values (rows times columns)", rows * columns, MOST_CELLS)


def is_real(value: Any) -> bool:
    """Whether an object is a real number."""
    return isinstance(value, Real | Decimal | np.bool_)


def _is_plain_number(text: Any) -> bool:
    try:
        float(text)
    except (TypeError, ValueError):
        return False
    return True


def _remedy_for(cell: Any, name: str) -> str:
    """How to turn a column with such a cell into numbers."""
    text = str(cell).strip()
    if _MISSING_MARKS.fullmatch(text.lower()):
        return (
            f"That marks a missing value. Read the file with na_values={cell!r}, or convert "
            "the column with pandas.to_numeric(..., errors='coerce')."
        )
    if text == name:
        return "That row repeats the header. Drop it, and convert with pandas.to_numeric."
    if isinstance(cell, datetime.date | pd.Period):
        return "Dates belong in the index. For a time trend, pass trend='ct'."
    if re.fullmatch(r"[+-]?[\d.,]*\d,\d[\d.,]*", text):
        return "Read the file with thousands=',' or decimal=',', whichever the comma means."
    if _is_plain_number(cell):
        return "Its numbers are stored as text. Convert them with pandas.to_numeric."
    return (
        "Convert it with pandas.to_numeric, after removing marks such as '%' and any notes. "
        f"If it names categories, write C({name}) in a formula."
    )


def not_numeric(column: pd.Series, name: str, labels: pd.Index | None) -> InputError:
    """Name the value that best shows why a column is not numeric."""
    cells = column.to_numpy(dtype=object)
    bad = [i for i in np.flatnonzero(column.notna()).tolist() if not is_real(cells[i])]
    row = next((i for i in bad if not _is_plain_number(cells[i])), bad[0])
    kind = "text" if isinstance(cells[row], str | bytes) else "a value that is not a number"
    return InputError(
        f"{name!r} holds {kind}: {cells[row]!r} at {RowNames(labels).describe(row)}. "
        f"{_remedy_for(cells[row], name)}"
    )


def to_floats(column: pd.Series, name: str, labels: pd.Index | None) -> Array:
    """One column as float64, with NaN for whatever is missing."""
    if column.dtype == np.float64:
        return np.asarray(column.values)
    if isinstance(column.dtype, pd.CategoricalDtype):
        raise InputError(
            f"{name!r} is categorical. Convert it to numbers, or write C({name}) on the "
            "right of a formula."
        )
    if column.dtype.kind in "fiub":
        return column.to_numpy(dtype=float, na_value=np.nan)
    cells, present = column.to_numpy(dtype=object), column.notna().to_numpy()
    if not all(map(is_real, cells[present])):
        raise not_numeric(column, name, labels)
    return np.where(present, cells, np.nan).astype(float)


def as_pandas(data: Any) -> Any:
    """Convert a mapping of columns, or another library's table, to pandas."""
    if isinstance(data, pd.Series | pd.DataFrame):
        return data
    if hasattr(data, "to_pandas"):
        return data.to_pandas()
    if isinstance(data, Mapping) or (isinstance(data, np.ndarray) and data.dtype.names):
        try:
            return pd.DataFrame(dict(data) if isinstance(data, Mapping) else data)
        except ValueError as error:
            raise InputError(f"The columns do not form a table: {error}.") from error
    return data


def _as_matrix(data: Any, role: str) -> Array:
    if isinstance(data, str):
        raise InputError(
            f"{role} is the text {data[:60]!r}. Pass the series themselves, as in data['y']. "
            "Only a model's from_formula takes a formula or names."
        )
    if not isinstance(data, np.ndarray):
        check_size(len(data) if isinstance(data, Sized) else 0, 1)
        try:
            array = np.asarray(data)
        except ValueError as error:
            raise InputError(f"The rows of {role} differ in length. Pass a table.") from error
        data = array if array.dtype.kind in "fiub" else np.asarray(data, dtype=object)
    if data.ndim not in (1, 2):
        raise InputError(
            f"{role} has {data.ndim} dimensions. Pass a series, or a table with a row a date."
        )
    check_size(len(data), data.shape[1] if data.ndim == 2 else 1)
    if np.ma.isMaskedArray(data):
        data = np.ma.filled(data.astype(float), np.nan)
    return np.asarray(data[:, None] if data.ndim == 1 else data)


def to_columns(data: Any, role: str, prefix: str) -> Columns:
    """Read a series or a table. Unnamed columns are numbered after ``prefix``."""
    if isinstance(data, Columns):
        return data
    data = as_pandas(data)
    if isinstance(data, pd.Series | pd.DataFrame):
        given = [data.name] if data.ndim == 1 else list(data.columns)
        check_size(len(data), len(given))
        if given == list(range(len(given))):
            given = [None] * len(given)
        labels = data.index
    else:
        data = _as_matrix(data, role)
        given, labels = [None] * data.shape[1], None
    single = "y" if role == "endog" else role
    names = [
        str(name) if name is not None else single if prefix == "y" else f"{prefix}{j + 1}"
        for j, name in enumerate(given)
    ]
    if labels is None and data.dtype.kind in "fiub":
        return Columns(np.array(data, dtype=float, order="F"), names, None)
    series = [data] if data.ndim == 1 else [s for _, s in pd.DataFrame(data).items()]
    values = np.empty((len(data), len(names)), order="F")
    for j, (column, name) in enumerate(zip(series, names, strict=True)):
        values[:, j] = to_floats(column, name, labels)
    return Columns(values, names, labels)


def join(parts: list[Columns]) -> Columns:
    """Put inputs side by side, once their rows are known to match."""
    labels = None
    for part in parts:
        labels = common_labels(labels, part.labels)
        if len(part.values) != len(parts[0].values):
            raise InputError(
                f"The lengths differ: {parts[0].names[0]!r} has {len(parts[0].values)} rows "
                f"and the columns {part.names[:3]} have {len(part.values)}. Pass the same "
                "dates for every variable, one to a row."
            )
    names = [name for part in parts for name in part.names]
    check_size(len(parts[0].values), len(names))
    values = side_by_side(*(part.values for part in parts))
    return parts[0]._replace(values=values, names=names, labels=labels)
