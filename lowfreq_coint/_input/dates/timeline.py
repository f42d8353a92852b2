"""Find the dates of a table, in its index or its columns, and check their order."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import InputError, InputWarning, warn
from ..._numerics import Array
from ..labels import date_writer, label_text
from . import stacked_series, time_stamps
from .recognition import (
    Key,
    Reading,
    could_hold_dates,
    divides_time,
    is_annual,
    is_named_as_date,
    read_key,
    refine,
)

# How often a year is repeated in half-yearly, quarterly, monthly and weekly data.
_PARTS_OF_A_YEAR = (2, 4, 12, 52)
_FEWEST_TRADING_DAYS = 240


class Timeline(NamedTuple):
    """The date of each row: as we read it, and as the user wrote it.

    Both are None if the rows have no dates that run forwards.
    """

    dates: pd.Index | None = None
    written: pd.Index | None = None
    in_index: bool = True

    def take(self, rows: Array | slice) -> Timeline:
        """Select rows by position."""
        if self.dates is None or self.written is None:
            return self
        dates = self.dates[rows]
        written = dates if self.written is self.dates else self.written[rows]
        return Timeline(dates, written, self.in_index)


def _index_keys(index: pd.Index) -> list[Key]:
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    return [Key(values.name, values, in_index=True) for values in levels]


def _column_key(frame: pd.DataFrame, position: int) -> Key:
    name = frame.columns[position]
    return Key(name, pd.Index(frame.iloc[:, position], tupleize_cols=False), in_index=False)


def _column_readings(frame: pd.DataFrame) -> list[Reading]:
    """The columns that hold dates. One row shows which are worth a look."""
    readings = []
    middle = frame.iloc[len(frame) // 2].tolist()
    for position, (name, value) in enumerate(zip(frame.columns, middle, strict=True)):
        if not could_hold_dates(name, value):
            continue
        reading = read_key(_column_key(frame, position))
        if reading is None:
            continue
        if reading.certain and _runs_forwards(reading.dates):
            return [reading]
        if reading.keys[0].values.notna().mean() > 0.5:  # a few events date nothing
            readings.append(reading)
        elif is_named_as_date(name) and _count_down_the_years(reading.dates):
            readings.append(reading._replace(certain=False))
    return readings


def _count_down_the_years(dates: pd.Index) -> bool:
    """Whether years fall one by one, as in a reversed table that prints each year once."""
    years = dates.dropna()
    return is_annual(years) and len(years) > 2 and bool((np.diff(years.asi8) == -1).all())


def _runs_forwards(dates: pd.Index) -> bool:
    if isinstance(dates, pd.DatetimeIndex | pd.PeriodIndex):
        ordinals = dates.asi8  # quicker than pandas' checks; NaT is the smallest
        return bool((ordinals[1:] > ordinals[:-1]).all() and pd.NaT.value not in ordinals[:1])
    return dates.is_monotonic_increasing and dates.is_unique


def _others(reading: Reading, keys: list[Key]) -> list[Key]:
    used = [(key.name, key.in_index) for key in reading.keys if key.name is not None]
    return [
        key
        for key in keys
        if (key.name, key.in_index) not in used
        and not any(key.values is own.values for own in reading.keys)
    ]


def _merit(reading: Reading) -> tuple[Any, ...]:
    """Real dates come before a count, which may number the rows of any file."""
    dates = reading.dates.dropna()
    return (
        reading.certain,
        dates.is_unique,
        dates.is_monotonic_increasing,
        dates.is_monotonic_decreasing,
        is_named_as_date(reading.keys[0].name),
        dates.nunique(),
    )


def find_dates(
    index: pd.Index, frame: pd.DataFrame | None = None
) -> tuple[Reading | None, list[Key]]:
    """The best reading of the rows' dates, and if any repeat, the keys that it leaves."""
    keys = _index_keys(index)
    readings = [reading for reading in map(read_key, keys) if reading is not None]
    for reading in readings:
        dates = reading.dates
        if reading.certain and (_runs_forwards(dates) or dates.dropna().is_unique):
            return reading, []
    if frame is not None and frame.size:
        readings += _column_readings(frame)
    if not readings:
        return None, []
    best = max(readings, key=_merit) if len(readings) > 1 else readings[0]
    if all(reading.dates.dropna().is_unique for reading in readings):
        return best, []

    if frame is not None:
        keys += [_column_key(frame, position) for position in range(frame.shape[1])]
    refined = [
        reading if reading.dates.dropna().is_unique else refine(reading, _others(reading, keys))
        for reading in readings
    ]
    # Nor does a column with the day of the download date anything.
    refined = [one for one in refined if one.keys[0].in_index or _written(one).nunique() > 2]
    if not refined:
        return None, []
    best = max(refined, key=_merit)
    return best, _others(best, keys)


def as_dates(labels: pd.Index | None) -> pd.Index | None:
    """The labels as timestamps or periods, if each clearly is one. Years stay numbers."""
    if labels is None or isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        return labels
    reading = find_dates(labels)[0]
    if reading is None or not reading.certain or reading.dates.hasnans:
        return None
    dates = reading.dates
    if dates.dtype.kind in "iuf" or (is_annual(dates) and labels.dtype.kind in "iuf"):
        return None
    return dates


class RowNames:
    """The names of rows that have these labels. Without any, they count from ``first``."""

    def __init__(self, labels: pd.Index | None, first: int = 0) -> None:
        self.noun, self.text = "row ", lambda row: str(first + row)
        if labels is None:
            return
        reading = find_dates(labels)[0]
        self.text = date_writer(labels, reading and reading.dates)
        if reading is not None:
            # Whole numbers may be years, or the row numbers that a slice of a frame left.
            doubtful = f"{labels.name} = " if labels.name else "index "
            self.noun = "" if reading.certain or labels.dtype.kind not in "iuf" else doubtful

    def describe(self, row: int) -> str:
        """Such as '1953-04' for a date, and 'row 7' otherwise."""
        return self.noun + self.text(row)

    def span(self, first: int, last: int) -> str:
        """Such as '1900 to 1989', or 'rows 0 to 89'."""
        return f"{self.noun.replace('row ', 'rows ')}{self.text(first)} to {self.text(last)}"


def _written(reading: Reading) -> pd.Index:
    if len(reading.keys) == 1:
        return reading.keys[0].values
    names = [key.name for key in reading.keys]
    return pd.MultiIndex.from_arrays([key.values for key in reading.keys], names=names)


def _subject(reading: Reading) -> str:
    name = reading.keys[0].name
    return "The index" if name is None else repr(name)


def _object(reading: Reading, message: str) -> None:
    """An index that is surely dates must be sound. A column may be there for other uses."""
    if reading.certain and reading.keys[0].in_index:
        raise InputError(message)
    warn(f"{message} The rows are used as given.", InputWarning)


def _check_repeats(reading: Reading, others: list[Key]) -> None:
    """Name a panel or a repeated date. Years that date quarterly rows are in order."""
    if not reading.certain and _written(reading).is_unique:
        return  # only the years repeat, which are all that we could read
    stacked_series.refuse_panel(reading, others)
    key, dates = reading.keys[0], reading.dates
    if not reading.certain or not (key.in_index or is_named_as_date(key.name)):
        return
    row = int((dates.duplicated() & dates.notna()).argmax())
    message = f"The date {date_writer(_written(reading), dates)(row)} is repeated."
    if not stacked_series.mostly_repeated(dates.dropna()):
        _object(reading, f"{message} Keep one observation for each date.")
        return
    if any(map(divides_time, others)):
        return
    message += (
        f" So are many others, as in a panel. {stacked_series.advice()} If this is one "
        "series, give each observation its own date."
    )
    if key.values.dtype.kind not in "iuf" and not is_annual(dates):
        _object(reading, message)
        return
    each = dates.value_counts().median()
    is_finer = is_annual(dates) and (each in _PARTS_OF_A_YEAR or each >= _FEWEST_TRADING_DAYS)
    if key.in_index or not is_finer:
        warn(message, InputWarning)


def _sorts_by_date(written: pd.Index, dates: pd.Index) -> bool:
    """Whether the alphabetical order of the labels is that of time, as for 1970-01-31."""
    return dates[np.argsort([str(label) for label in written])].is_monotonic_increasing


def _report_disorder(reading: Reading) -> None:
    dated = ~reading.dates.isna()
    dates, written = reading.dates[dated], _written(reading)[dated]
    key = reading.keys[0]
    backwards, forwards = dates[1:] < dates[:-1], dates[1:] > dates[:-1]
    row = int(np.argmax(backwards if backwards.sum() <= forwards.sum() else forwards)) + 1
    method = "sort_index()" if key.in_index else f"sort_values({key.name!r})"
    if len(reading.keys) > 1:
        remedy = "Sort the data by date."
    elif isinstance(written[row], str) and not _sorts_by_date(written, dates):
        remedy = (
            "The dates are text, which sorts alphabetically. Convert them, as with "
            f"pandas.to_datetime(..., format=...), and then sort with {method}."
        )
    else:
        remedy = f"Sort the data with {method}."
    where = date_writer(written, dates)(row)
    _object(reading, f"{_subject(reading)} is out of order at {where}. {remedy}")


def _runs_backwards(reading: Reading) -> bool:
    """Say that the dates run newest first, and return whether to reverse the rows."""
    subject = _subject(reading)
    if reading.certain and reading.dates.dropna().is_unique:
        warn(f"{subject} runs newest first, so the rows were sorted.", InputWarning)
        return True
    ends = np.flatnonzero(reading.dates.notna())[[0, -1]]
    first, last = map(date_writer(_written(reading), reading.dates), ends)
    doubt = "" if reading.certain else " If those are not dates, drop them."
    warn(
        f"{subject} runs newest first, from {first} to {last}, but the rows are used as given, "
        f"and the models take the oldest to be first. Sort the data by date.{doubt}",
        InputWarning,
    )
    return False


def read_timeline(
    index: pd.Index | None, frame: pd.DataFrame | None = None, used: Collection[str] = ()
) -> tuple[Timeline, bool]:
    """Check the order of the rows. Return their dates, and whether to reverse both.

    The columns that are ``used`` as variables are not taken for time stamps.
    """
    if index is None or len(index) < 2:
        return Timeline(), False
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and _runs_forwards(index):
        return Timeline(index, index), False
    counts_rows = isinstance(index, pd.RangeIndex) and index.start == 0 and index.name is None
    if counts_rows and frame is None:
        return Timeline(), False
    reading, others = find_dates(index, frame)
    if reading is None or (not reading.certain and _runs_forwards(reading.dates)):
        keys = _index_keys(index)
        if frame is not None:
            keys += [_column_key(frame, j) for j in time_stamps.likely_columns(frame, used)]
        reading = time_stamps.falling_stamp(keys) or reading
    if reading is None:
        return Timeline(), False
    in_index = any(key.in_index for key in reading.keys)
    if _runs_forwards(reading.dates):
        return Timeline(reading.dates, _written(reading), in_index), False
    known = reading.dates.dropna()
    if not known.is_unique:
        _check_repeats(reading, others)
    reverse = False
    if not known.is_monotonic_increasing:
        if known.is_monotonic_decreasing:
            reverse = _runs_backwards(reading)
        else:
            _report_disorder(reading)
        if not reverse:
            return Timeline(), False
    if not reading.certain and (reading.dates.hasnans or not known.is_unique):
        return Timeline(), False
    return Timeline(reading.dates, _written(reading), in_index), reverse


def check_dated(timeline: Timeline, series: Array | pd.Series, labels: Any) -> None:
    """Name a value of the series that has no date, such as a total. A footer has none."""
    if timeline.dates is None or timeline.written is None or not timeline.dates.hasnans:
        return
    undated = np.flatnonzero(timeline.dates.isna() & np.asarray(pd.notna(series)))
    if not len(undated):
        return
    row = int(undated[0])
    text = label_text(label := timeline.written[row])
    remedy = "If it is a total or a note, remove it. Otherwise give it a date like the others."
    if sum(map(str.isdigit, text)) >= 4:
        usual = timeline.written[int(timeline.dates.notna().argmax())]
        raise InputError(
            f"The row labelled {text!r} has values but no date like the others, "
            f"such as {label_text(usual)!r}. Keep the rows of one frequency, without annual "
            "figures or totals, and write their dates alike."
        )
    if pd.isna(label) is not True:
        raise InputError(f"The row labelled {text!r} has values but no date. {remedy}")
    if timeline.in_index:
        raise InputError(f"The date of row {row} is missing. {remedy}")
    warn(
        f"The date of row {label_text(labels[row])} is missing from "
        f"{timeline.written.name!r}, and the row is used as given. {remedy}",
        InputWarning,
    )
