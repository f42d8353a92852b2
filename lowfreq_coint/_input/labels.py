"""Row labels: how messages write them, and whether two inputs share them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError


def label_text(label: Any) -> str:
    """A row label as people write it."""
    if isinstance(label, pd.Timestamp) and label == label.normalize():
        return str(label.date())
    if isinstance(label, tuple):
        return " ".join(map(label_text, label))
    if isinstance(label, float) and label.is_integer():
        return str(int(label))
    return str(label)


def date_writer(labels: pd.Index, dates: pd.Index | None) -> Callable[[int], str]:
    """Write a row's label, as a year, quarter or month if its ``dates`` are that far apart."""
    period = None
    if isinstance(dates, pd.DatetimeIndex) and dates.nunique() > 1:
        dates = dates.tz_localize(None)
        clock = np.unique(dates.dropna().to_numpy())
        months = np.diff(clock.astype("datetime64[M]").astype(np.int64))
        if months.all() and np.diff(clock).min() >= np.timedelta64(25, "D"):
            period = {12: "Y", 3: "Q"}.get(int(np.gcd.reduce([12, *np.unique(months)])), "M")

    def write(row: int) -> str:
        text = label_text(labels[row])
        # A total has no date, and the century of a two-digit year is only our guess.
        if period is None or dates is None or str(dates[row].year) not in text:
            return text
        return str(dates[row].to_period(period))

    return write


def _kind(labels: pd.Index) -> str:
    """What an index holds, in enough detail to show why two that print alike differ."""
    if isinstance(labels, pd.DatetimeIndex):
        zone = "no time zone" if labels.tz is None else f"the time zone {labels.tz}"
        return f"timestamps with {zone}"
    if isinstance(labels, pd.PeriodIndex):
        return f"periods of frequency {labels.freqstr}"
    if isinstance(labels, pd.MultiIndex):
        return f"{labels.nlevels} levels"
    if labels.dtype.kind in "iuf":
        return "numbers"
    return "text" if labels.inferred_type == "string" else f"{labels.inferred_type} objects"


def _mismatch(first: pd.Index, second: pd.Index) -> str:
    """Why two indexes differ, and what to do."""
    both = (first, second)
    if _kind(first) != _kind(second):
        if all(isinstance(labels, pd.DatetimeIndex) for labels in both):
            remedy = "Give them one time zone, or remove it with tz_localize(None)."
        elif any(isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex) for labels in both):
            remedy = "Convert one, with pandas.to_datetime, to_period or to_timestamp."
        else:
            remedy = "Give both the same index."
        return f"one holds {_kind(first)}, and another {_kind(second)}. {remedy}"
    if first.equals(second[::-1]):
        return "one runs newest first, and another oldest first. Sort both by date."
    pairs = enumerate(zip(first, second, strict=False))
    row = next((i for i, (a, b) in pairs if str(a) != str(b)), min(len(first), len(second)))
    # In full, because one may date a month by its first day and the other by its last.
    one, other = (label_text(each[row]) if row < len(each) else "the end" for each in both)
    return (
        f"position {row} is {one} in one and {other} in another. Align them first, with "
        "pandas.concat(..., axis=1)."
    )


def common_labels(first: pd.Index | None, second: pd.Index | None) -> pd.Index | None:
    """The index that two inputs share."""
    if first is None or second is None or first.equals(second):
        return second if first is None else first
    raise InputError(f"The indexes of the inputs do not match: {_mismatch(first, second)}")
