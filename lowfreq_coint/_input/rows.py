"""The order of the rows, their dates, and which of them can be used."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError, InputWarning, warn
from .._numerics import Array

_ISO_DATE = re.compile(r"\d{4}-\d\d(-\d\d([ T][\d:.]+)?)?")
_PERIOD = re.compile(r"(\d{4})[-:/ ]?(?:(Q[1-4])|M(\d\d?))", re.IGNORECASE)
_OTHER_DATE = re.compile(r"\w{1,4}[-/. ]\w{1,4}([-/. ]\d{1,4})?")
_FORMATS = ("%Y/%m/%d", "%Y/%m", "%m/%d/%Y", "%d/%m/%Y", "%m/%Y", "%b/%Y", "%d/%b/%Y")
_DATE_NAMES = ("year", "date", "time", "period", "yyyy", "yyyyq", "yyyymm", "yyyymmdd")


def label_text(label: Any) -> str:
    """A row label as people write it."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return str(label.date())
    return " ".join(map(label_text, label)) if isinstance(label, tuple) else str(label)


def describe_row(labels: pd.Index | None, row: int) -> str:
    """Name a row in a message."""
    return f"row {row if labels is None else label_text(labels[row])}"


def _in_a_common_format(labels: pd.Index) -> pd.Index | None:
    """Parse text. Where day and month could swap, take the more evenly spaced dates."""
    texts, readings = pd.Index([re.sub(r"[-. ]", "/", label) for label in labels]), []
    for pattern in _FORMATS:
        with suppress(ValueError):
            readings.append(pd.to_datetime(texts, format=pattern))

    def unevenness(dates: pd.Index) -> float:
        return float(np.ptp(np.diff(dates.asi8))) if len(dates) > 1 else 0.0

    return min(readings, key=unevenness, default=None)


def as_dates(labels: pd.Index | None) -> pd.Index | None:
    """The labels as dates or periods, if that is what they are."""
    if labels is None or isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return labels
    if isinstance(labels, pd.MultiIndex):
        levels = (as_dates(labels.get_level_values(k)) for k in range(labels.nlevels))
        return next((dates for dates in levels if dates is not None), None)
    if not len(labels) or labels.dtype.kind in "iufb":
        return None
    first = labels[0]
    try:
        if isinstance(first, str) and (match := _PERIOD.fullmatch(first)):
            texts = [_PERIOD.sub(r"\1-\2\3", label) for label in labels]
            return pd.PeriodIndex(texts, freq="Q" if match[2] else "M")
        if isinstance(first, datetime.date) or _ISO_DATE.fullmatch(str(first)):
            return pd.DatetimeIndex(labels.astype(object))
        if isinstance(first, str) and _OTHER_DATE.fullmatch(first):
            return _in_a_common_format(labels)
    except (ValueError, TypeError):
        pass
    return None


def runs_backwards(labels: pd.Index | None) -> bool:
    """Whether dates run newest first. Repeated or shuffled dates are an error."""
    dates = as_dates(labels)
    if dates is None or len(dates) < 2:
        if labels is not None:
            outer = labels.get_level_values(0)
            warn_if_disordered(outer.name, outer)
        return False
    if dates.hasnans:
        row = int(dates.isna().argmax())
        raise InputError(f"The date of row {row} is missing. Fill it in or remove the row.")
    if not dates.is_unique:
        raise InputError(
            f"The date {label_text(dates[dates.duplicated().argmax()])} is repeated. Pass "
            "one series, with one row for each date."
        )
    if dates.is_monotonic_increasing:
        return False
    if dates.is_monotonic_decreasing:
        warn("The dates run newest first, so the rows were sorted.", InputWarning)
        return True
    row = int(np.argmax(dates[1:] < dates[:-1])) + 1
    raise InputError(
        f"The dates are out of order at {label_text(dates[row])}. Sort the rows with "
        "sort_index()."
    )


def warn_if_disordered(name: Any, values: pd.Index | pd.Series) -> None:
    """Warn when what looks like a column of dates does not run forwards."""
    if values.dtype.kind in "iufb":
        dates = pd.Index(values) if str(name).lower() in _DATE_NAMES else None
    else:
        dates = as_dates(pd.Index(values))
    if dates is not None and not (dates := dates.dropna()).is_monotonic_increasing:
        order = "runs newest first" if dates.is_monotonic_decreasing else "is out of order"
        warn(
            f"{name!r} {order}, but the rows are used as given, oldest first. Sort the "
            "data by date.",
            InputWarning,
        )


def common_labels(first: pd.Index | None, second: pd.Index | None) -> pd.Index | None:
    """The index that two inputs share."""
    if first is None or second is None or first.equals(second):
        return second if first is None else first
    pairs = enumerate(zip(first, second, strict=False))
    row = next((i for i, (a, b) in pairs if str(a) != str(b)), min(len(first), len(second)))
    one, other = (label_text(v[row]) if row < len(v) else "the end" for v in (first, second))
    raise InputError(
        f"The indexes of the inputs do not match: position {row} is {one} in one and "
        f"{other} in another. Align them first, with pandas.concat(..., axis=1)."
    )


def date_numbers(dates: pd.Index) -> Array:
    """Dates counted in the coarsest calendar unit that tells them apart."""
    if isinstance(dates, pd.PeriodIndex):
        if dates.freqstr != "D":
            return dates.asi8
        dates = dates.to_timestamp()
    local = dates.tz_localize(None).to_numpy()
    months, days = (local.astype(unit) for unit in ("datetime64[M]", "datetime64[D]"))
    if np.diff(days.astype(int)).min() >= 25 and np.diff(months.astype(int)).all():
        return months.astype(int)
    if not np.diff(days.astype(int)).all():
        return dates.asi8
    if np.is_busday(days).all():
        return np.busday_count(days[0], days)
    return days.astype(int)


def warn_of_holes(labels: pd.Index | None) -> None:
    """Warn when a date is absent from an otherwise regular index."""
    dates = as_dates(labels)
    if dates is None or len(dates) < 3:
        return
    steps = np.diff(date_numbers(dates))
    usual = np.median(steps)
    holes = steps > 1.5 * usual
    if holes.any() and np.mean(steps == usual) >= 0.8:
        row = int(holes.argmax())
        warn(
            f"The dates have a hole between {label_text(dates[row])} and "
            f"{label_text(dates[row + 1])} ({holes.sum()} in all). The rows are treated "
            "as evenly spaced.",
            InputWarning,
        )


def usable_rows(
    values: Array, names: list[str], labels: pd.Index | None, missing: str
) -> Array | slice:
    """Trim missing rows from both ends, and refuse or drop those inside."""
    finite = np.isfinite(values)
    if finite.all():
        warn_of_holes(labels)
        return slice(None)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"{names[column]!r} is infinite at {describe_row(labels, row)}. Look for a "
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
        where = f"{names[column]!r} is missing at {describe_row(labels, rows[0] + row)}"
        if missing == "raise":
            raise InputError(
                f"{where}, inside the sample. Fill it in, shorten the sample, or pass "
                "missing='drop' to join the pieces."
            )
        count = inside.stop - inside.start - len(rows)
        warn(f"{where}. Dropped {count} rows inside and joined the pieces.", InputWarning)
    warn_of_holes(None if labels is None else labels[inside])
    return rows
