"""Decide whether an index level or a column holds dates, and read them."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._numerics import Array
from . import from_numbers, from_text

# Names, in lower case and without punctuation, under which any numbers are dates.
_YEAR_NAMES = {"year", "years", "yr", "yyyy", "fyear", "jahr", "annee", "année", "anno", "año"}
_DATE_NAMES = {
    *_YEAR_NAMES,
    *("date", "dates", "datetime", "timestamp", "datum", "fecha", "observationdate"),
    *("yyyyq", "yyyyqq", "yyyymm", "yyyymmdd", "ym", "yq", "yearmonth", "yearquarter"),
    *("caldt", "datadate", "qdate", "mdate", "timeperiod", "refdate"),
}
# These may count time, or be something else: a duration, a season, a tax rate.
_COUNT_NAMES = {"time", "period", "t", "obs", "quarter", "qtr", "month", "monat", "zeit"}
_PART_NAMES = {"quarter", "qtr", "q", "month", "mon", "mo", "m", "mm", "period", "per"}
_DAY_NAMES = {"day", "d", "dd"}
# Finer divisions of time, which we recognise but do not combine with the date.
_FINER_NAMES = {"week", "wk", "half", "season", "day", "doy", "hour", "minute", "time"}
_ENTITY_NAME = re.compile(r"id$|code|country|firm|unit|entity|state|region|group|permno|gvkey")
_PART = re.compile(r"(?:[qm]|qtr|quarter)? ?(\d\d?)q?")
_ROMAN = ("i", "ii", "iii", "iv")
# Whole numbers without a name are taken for years only in this span.
_LIKELY_YEARS = (1500, 2150)
_FEWEST_DATES = 12


class Key(NamedTuple):
    """An index level or a column, which may say when, or of what, a row is."""

    name: Any
    values: pd.Index
    in_index: bool

    @property
    def plain_name(self) -> str:
        """The name in lower case, without spaces or punctuation."""
        return plain(self.name)


class Reading(NamedTuple):
    """The dates in one key, or in several together, such as a year and a quarter.

    ``dates`` holds timestamps, periods or a count, and is missing where a row has no
    date. A reading that is not ``certain`` earns warnings, but never moves a row.
    """

    dates: pd.Index
    keys: tuple[Key, ...]
    certain: bool


@lru_cache(maxsize=256)
def plain(name: Any) -> str:
    """A name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", str(name).lower())


def is_annual(dates: pd.Index | None) -> bool:
    """Whether the dates are years."""
    return isinstance(dates, pd.PeriodIndex) and dates.freqstr[0] in "AY"


def is_named_as_date(name: Any) -> bool:
    """Whether a name says that its values are dates, or may count time."""
    return plain(name) in _DATE_NAMES or plain(name) in _COUNT_NAMES


def is_named_as_entity(name: Any) -> bool:
    """Whether a name suggests countries or firms."""
    return bool(_ENTITY_NAME.search(plain(name)))


def could_hold_dates(name: Any, value: Any) -> bool:
    """Whether a column is worth reading, given its name and one of its values."""
    if isinstance(value, str):
        return from_text.could_be_date(value) or is_named_as_date(name)
    if isinstance(value, float | int | np.number):
        return from_numbers.could_be_date(float(value)) or is_named_as_date(name)
    return True


def _moves_by_one(numbers: Array, fewest_moves: int = _FEWEST_DATES - 1) -> bool:
    """Whether numbers mostly stay or move by one, as a calendar does and data do not."""
    steps = np.abs(np.diff(numbers))
    return bool(np.count_nonzero(steps == 1) >= fewest_moves and np.mean(steps <= 1) >= 0.8)


def _looks_like_a_calendar(dates: pd.Index, key: Key) -> bool:
    """Whether numbers without a telling name are dates, and not data of the same size."""
    ordinals = dates.asi8[~dates.isna()]
    if isinstance(dates, pd.DatetimeIndex):
        # Few whole numbers are valid as yyyymmdd, but any decimal is a valid year.
        return key.in_index or bool((dates.dropna() == dates.dropna().normalize()).all())
    if is_annual(dates):
        first, last = _LIKELY_YEARS
        if ordinals.min() + 1970 < first or ordinals.max() + 1970 > last:
            return False
    if key.in_index:  # it may be shuffled, or have every fifth year
        distinct = np.unique(ordinals)
        ordinals = distinct // np.gcd.reduce(np.diff(distinct), initial=0).clip(1, 12)
    return _moves_by_one(ordinals)


def _is_fine_calendar(dates: pd.Index, key: Key) -> bool:
    """Whether numbers are surely quarters, months or days, although some are not."""
    if dates.nunique() <= _FEWEST_DATES or is_annual(dates):
        return False
    return _looks_like_a_calendar(dates, key._replace(in_index=False))


def _read_count(numbers: Array, key: Key) -> Reading | None:
    """Numbers that order the rows, such as 1, 2, 3 or Stata's and Excel's serial dates."""
    count = pd.Index(numbers)
    if key.plain_name in _DATE_NAMES:
        # Out of order, they may be dates in a layout that does not sort, such as 1311970.
        dated = count.dropna()
        is_sorted = dated.is_monotonic_increasing or dated.is_monotonic_decreasing
        return Reading(count, (key,), certain=is_sorted)
    known = numbers[~np.isnan(numbers)]
    if len(np.unique(known)) <= _FEWEST_DATES:  # a season
        return None
    steps = np.diff(known)
    counts = max(np.mean(steps == 1), np.mean(steps == -1)) > 0.8
    if key.plain_name in ("time", "period"):
        is_sorted = (steps > 0).all() or (steps < 0).all()
        is_shuffled = (np.diff(np.sort(known)) == 1).all()
        counts = is_sorted or is_shuffled or _moves_by_one(known)
    return Reading(count, (key,), certain=False) if counts else None


def _are_two_digit_years(numbers: Array, key: Key) -> bool:
    if not ((numbers >= 0) & (numbers < 100) & (numbers % 1 == 0)).all():
        return False
    passes_1999 = np.count_nonzero(np.abs(np.diff(numbers.astype(int))) == 99) == 1
    return key.plain_name in _YEAR_NAMES or (passes_1999 and key.plain_name in _DATE_NAMES)


def _unsortable_dates(numbers: Array) -> pd.Index | None:
    """The dates in numbers whose order is not that of time, such as 121999 and 12000."""
    dates = from_numbers.read_numbers(numbers)
    is_read = dates is not None and dates.isna().sum() == np.isnan(numbers).sum()
    # 1901 to 1912 and then 2001 are months, and not years.
    if is_read and not (is_annual(dates) and np.isin(numbers % 100, range(1, 13)).all()):
        return None
    return from_text.read_unsortable(numbers)


def _read_numeric(key: Key) -> Reading | None:
    is_named = is_named_as_date(key.name)
    if not is_named and isinstance(key.values, pd.RangeIndex) and key.values.start == 0:
        return None
    numbers = np.asarray(key.values)
    if numbers.dtype.kind not in "iuf":  # nullable integers
        numbers = key.values.to_numpy(dtype=float, na_value=np.nan)
    if is_named and numbers[0] < 100 and _are_two_digit_years(numbers, key):
        numbers = from_text.full_years(numbers.astype(float))

    dates = from_numbers.read_numbers(numbers)
    misfits = len(numbers) if dates is None else dates.isna().sum() - np.isnan(numbers).sum()
    if is_named or (key.in_index and numbers.dtype.kind == "f"):
        unsortable = _unsortable_dates(numbers) if misfits or is_annual(dates) else None
        if unsortable is not None:
            return Reading(unsortable, (key,), certain=True)
    if dates is not None and not misfits:
        if key.plain_name in _DATE_NAMES:
            return Reading(dates, (key,), certain=True)
        if _looks_like_a_calendar(dates, key):
            # Row numbers can look like years, but not like 197012, 197101.
            return Reading(dates, (key,), certain=is_named or not is_annual(dates))
    if dates is not None and 0 < misfits < len(dates) / 3 and _is_fine_calendar(dates, key):
        return Reading(dates, (key,), certain=True)  # with annual rows among 197001, say
    return _read_count(numbers, key) if is_named else None


def _as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _months_apart(dates: pd.Index | None) -> float:
    """The usual step between the months that have dates, or 0 if there is none."""
    if dates is None:
        return 0
    known = dates.dropna()
    steps = np.diff(np.unique(12 * known.year + known.month))
    return float(np.median(steps)) if len(steps) else 0


def _is_mostly_read(dates: pd.Index, labels: list[str]) -> bool:
    """Whether the labels left unread are notes or totals, and not dates in another layout."""
    missed = [labels[row] for row in np.flatnonzero(dates.isna())]
    if not missed:
        return True
    with_a_year = from_text.years_inside(missed).notna().sum()
    if 2 * len(missed) < len(labels) and with_a_year <= max(3, len(labels) // 50):
        return True
    # Many sources put annual, quarterly and monthly rows in one table.
    others = [label for label in missed if from_text.could_be_date(label)]
    if not others:
        return False
    other_dates = from_text.read_text(others, others[len(others) // 2])
    steps = {_months_apart(dates), _months_apart(other_dates)}
    return len(steps) == 2 and steps <= {1, 3, 6, 12}


def _read_text(key: Key, cells: Array, example: str) -> Reading | None:
    is_named = is_named_as_date(key.name)
    if not (is_named or from_text.could_be_date(example)):
        return None
    labels = [cell if isinstance(cell, str) else _as_text(cell) for cell in cells.tolist()]
    dates = from_text.read_text(labels, example)
    if dates is not None and _is_mostly_read(dates, labels):
        # Prices stored as text, and codes such as A1990, can pass for years.
        is_doubtful = is_annual(dates) or example.strip().replace(".", "", 1).isdigit()
        if is_doubtful and not is_named:
            return Reading(dates, (key,), True) if _looks_like_a_calendar(dates, key) else None
        return Reading(dates, (key,), certain=True)

    if is_named and all(label.strip().isdecimal() for label in labels):
        numbers = pd.Index(np.array(labels, dtype=float), name=key.name)
        reading = _read_numeric(key._replace(values=numbers))
        return reading if reading is not None and reading.certain else None

    # The layout is unknown. The years, or failing those a few labels, still show the order.
    years = from_text.years_inside(labels)
    are_usual = years.notna().mean() > 0.8
    # A printed table gives each year once: 1970 Q1, Q2, Q3.
    has_years = are_usual or (is_named and years.nunique() > 2)
    if has_years and _moves_by_one(years.dropna().asi8, fewest_moves=1):
        return Reading(years, (key,), certain=False)
    if are_usual and from_text.sample_runs_backwards(labels):
        return Reading(pd.RangeIndex(len(labels), 0, -1), (key,), certain=False)
    return None


def _read_objects(key: Key) -> Reading | None:
    """Text, or Python's dates or numbers, perhaps with a footer of another type."""
    cells = key.values.to_numpy(dtype=object)
    example = cells[len(cells) // 2]
    if pd.isna(example) is True:
        present = cells[pd.notna(cells)]
        example = present[len(present) // 2] if len(present) else ""
    if isinstance(example, tuple | list | dict):
        return None
    if isinstance(example, datetime.date | pd.Period):
        try:
            is_period = isinstance(example, pd.Period)
            dates = pd.PeriodIndex(cells) if is_period else pd.DatetimeIndex(cells)
            return Reading(dates, (key,), certain=True)
        except (ValueError, TypeError):
            pass  # a footer, or several offsets from UTC; both can be read as text
    return _read_text(key, cells, _as_text(example))


def read_key(key: Key) -> Reading | None:
    """The dates in a key, if it holds dates."""
    values = key.values
    if isinstance(values, pd.DatetimeIndex | pd.PeriodIndex):
        return Reading(values, (key,), certain=True)
    if not len(values) or values.dtype.kind in "bc":
        return None
    if isinstance(values, pd.TimedeltaIndex):
        is_clock = key.in_index and values.is_unique
        return Reading(pd.Index(values.total_seconds()), (key,), False) if is_clock else None
    if isinstance(values, pd.CategoricalIndex):
        return read_key(key._replace(values=pd.Index(np.asarray(values), name=values.name)))
    return _read_numeric(key) if values.dtype.kind in "iuf" else _read_objects(key)


def _part_number(label: Any) -> float:
    """The number of a quarter or a month, however it is written."""
    text = _as_text(label).strip().lower()
    if text[:3] in from_text.MONTHS and len(text) < 10:
        return from_text.MONTHS.index(text[:3]) + 1
    if text in _ROMAN:
        return _ROMAN.index(text) + 1
    match = _PART.fullmatch(text)
    return float(match[1]) if match else np.nan


def _parts_of_year(key: Key, years: pd.Index) -> Array | None:
    """The quarter or the month of each row, if that is what the key holds."""
    codes, labels = pd.factorize(key.values)
    if not 2 <= len(labels) <= 14:  # a few more than 12, for totals
        return None
    numbers = np.array([*map(_part_number, labels), np.nan])
    if np.isfinite(numbers).sum() < max(2, len(labels) - 2):
        return None
    if key.plain_name not in _PART_NAMES and key.values.dtype.kind in "iuf":
        # Bare numbers may as well tell the members of a panel apart.
        known = years.dropna()
        in_order = known.is_monotonic_increasing or known.is_monotonic_decreasing
        complete = sorted(numbers[:-1]) in ([*range(1, 5)], [*range(1, 13)])
        if not (in_order and complete) or is_named_as_entity(key.name):
            return None
    return numbers[codes]


def divides_time(key: Key) -> bool:
    """Whether a key tells apart the rows of one date by time, as an hour does."""
    example = key.values[len(key.values) // 2]
    is_clock = isinstance(example, datetime.time | datetime.timedelta)
    is_clock |= isinstance(example, str) and bool(re.match(r"\d\d?:\d\d", example))
    return is_clock or key.plain_name in _FINER_NAMES | _PART_NAMES


def refine(reading: Reading, others: Iterable[Key]) -> Reading:
    """Combine years that repeat with a key of quarters or months, and one of days."""
    if not is_annual(reading.dates):
        return reading
    year = np.where(reading.dates.isna(), np.nan, reading.dates.asi8 + 1970.0)
    others, options = list(others), [reading]
    for key in others:
        part = _parts_of_year(key, reading.dates)
        if part is None:
            continue
        keys = (*reading.keys, key)
        options.append(Reading(from_numbers.year_and_part(year, part), keys, True))
        for day in others:
            if day.plain_name in _DAY_NAMES and day.values.dtype.kind in "iuf":
                numbers = day.values.to_numpy(dtype=float, na_value=np.nan)
                dates = from_numbers.days(year, part, numbers)
                options.append(Reading(dates, (*keys, day), True))
    return max(options, key=lambda option: option.dates.nunique())


def names_entities(key: Key) -> bool:
    """Whether a key's type or name suggests countries or firms."""
    return key.values.dtype.kind == "O" or is_named_as_entity(key.name)
