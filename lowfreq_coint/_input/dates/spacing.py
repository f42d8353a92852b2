"""How far apart dates are, and which gaps are holes rather than closed markets."""

from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputWarning, warn
from ..._numerics import Array
from ..labels import date_writer
from .timeline import Timeline

_DAY = np.timedelta64(1, "D")
# The longest regular closures, at the Lunar New Year, are just under two weeks.
_LONGEST_CLOSURE = 13 * _DAY
# Larger counts are days or seconds on a calendar that we do not know.
_LARGEST_COUNT = 10_000
# Up to here they are days, as in Excel, Stata and SAS, if they are a week or more apart.
_LARGEST_SERIAL = 100_000
_DAYS_IN_A_MONTH = 365.2425 / 12


def _local_clock(dates: pd.Index) -> Array | None:
    """Days or finer dates as the local clock shows them; None for coarser periods."""
    if isinstance(dates, pd.DatetimeIndex):
        return (dates if dates.tz is None else dates.tz_localize(None)).to_numpy()
    if isinstance(dates, pd.PeriodIndex):
        unit = dates.freqstr.lstrip("0123456789")
        if unit in ("D", "B", "h", "H", "min", "T", "s", "S"):
            return dates.to_timestamp().to_numpy()
    return None


def _median(steps: Array) -> float:
    """The middle step, which is the usual one in a regular series."""
    return np.sort(steps)[(len(steps) - 1) // 2]


def _has_weekends(days: Array) -> bool:
    """Whether Fridays, Saturdays or Sundays are mostly absent from these days."""
    numbers = days.astype(np.int64)
    observed = numbers[np.append(True, numbers[1:] > numbers[:-1])]
    calendar = np.arange(observed[0], observed[-1] + 1)
    # Day 0 is a Thursday, so days 1 to 3 of these weeks are Friday to Sunday.
    seen, possible = (np.bincount(each % 7, minlength=7) for each in (observed, calendar))
    usual_share = len(observed) / len(calendar)
    return bool((seen < 0.5 * usual_share * possible)[1:4].any())


def _day_numbers(days: Array) -> Array:
    """Days in order, counted without weekends if none falls on one."""
    if np.is_busday(days).all():
        return np.busday_count(days[0], days)
    return days.astype(np.int64)


def _parts_of_months(days: Array) -> Array | None:
    """Days in order, counted in halves or thirds of a month if they keep to that beat."""
    for parts in (2, 3):
        elapsed = (days - days[0]).astype(np.int64) * parts / _DAYS_IN_A_MONTH
        numbers = np.rint(elapsed).astype(np.int64)
        # Months differ in length, and a weekend can move a date by a few days more.
        if np.diff(numbers).all() and np.abs(elapsed - numbers).max() < 0.4:
            return numbers
    return None


def date_numbers(dates: pd.Index, freq: Any = None) -> Array:
    """Dates in order, counted in the coarsest unit that tells them apart.

    ``freq`` is the frequency of some of them, which may know their holidays.
    """
    clock = _local_clock(dates)
    if clock is None:
        return dates.asi8 if isinstance(dates, pd.PeriodIndex) else dates.to_numpy()
    days = clock.astype("datetime64[D]")
    shortest = np.diff(days.astype(np.int64)).min()
    if shortest >= 25:
        months = clock.astype("datetime64[M]").astype(np.int64)
        if np.diff(months).all():
            return months
    calendar = getattr(freq, "calendar", None)
    if shortest > 0 and calendar is not None and np.is_busday(days, busdaycal=calendar).all():
        return np.busday_count(days[0], days, busdaycal=calendar)
    if shortest > 7 and (parts := _parts_of_months(days)) is not None:
        return parts
    if shortest > 0:
        return _day_numbers(days)

    # Within the day, count only the times at which there are ever observations.
    times, slot = np.unique(clock - days, return_inverse=True)
    in_fullest_day = np.unique(days, return_counts=True)[1].max()
    has_sessions = 1 < len(times) <= in_fullest_day and len(times) * np.diff(times).min() < _DAY
    if has_sessions and (clock[1:] > clock[:-1]).all():
        return _day_numbers(days) * len(times) + slot
    return dates.asi8


def _closures(clock: Array, gaps: Array, usual_step: float) -> Array:
    """Which of the steps at positions ``gaps`` are nights, weekends or holidays."""
    usual = np.int64(usual_step).view(np.diff(clock[:2]).dtype)
    if usual > 1.5 * _DAY:
        return np.zeros(len(gaps), dtype=bool)
    days = clock.astype("datetime64[D]")
    length = clock[gaps + 1] - clock[gaps]
    closed = _has_weekends(days) & (length >= np.timedelta64(12, "h"))
    if usual < np.timedelta64(12, "h"):
        # Trading resumes at a time that is never preceded by an observation, or at one
        # that recurs: daylight saving can give a market two opening times in UTC.
        resumes = clock[gaps + 1] - days[gaps + 1]
        _, which, counts = np.unique(resumes, return_inverse=True, return_counts=True)
        closed |= counts[which] >= max(3, len(np.unique(days)) / 10)
        closed |= ~np.isin((resumes - usual) % _DAY, clock - days)
    return closed & (length <= _LONGEST_CLOSURE)


def find_holes(dates: pd.Index) -> tuple[Array, bool]:
    """The positions of the steps that skip a date, and whether there is a usual step."""
    is_count = dates.dtype.kind in "iuf"
    steps = np.diff(dates.to_numpy() if is_count else dates.asi8)
    none = np.zeros(0, dtype=int)
    if steps.min() == 0 or steps.max() <= 1.5 * steps.min():
        return none, True
    if is_count and np.isin(dates % 100, range(1, 13)).all():  # yymm
        return none, True

    usual = _median(steps)
    gaps = np.flatnonzero(steps > 1.5 * usual)
    regular = int(np.sum(np.abs(steps - usual) <= 0.3 * usual))
    if is_count:  # we cannot tell its weekends from its holes, unless there are few
        largest = _LARGEST_SERIAL if usual >= 7 else _LARGEST_COUNT
        is_known = dates[-1] <= largest and regular >= 0.9 * len(steps)
        return gaps if is_known else none, regular >= 0.5 * len(steps)
    clock = _local_clock(dates)
    if clock is not None and len(gaps):
        closed = _closures(clock, gaps, _median(np.diff(clock.view(np.int64))))
        gaps, regular = gaps[~closed], regular + closed.sum()
    has_finer_part = int(np.sum(steps < usual / 2)) > max(1, len(steps) / 50)
    return gaps, regular >= 0.75 * len(steps) and not has_finer_part


def _months_became_days(dates: pd.Index) -> bool:
    """Whether 01/02/1970, 01/03/1970 and so on were all read as days of January."""
    if not isinstance(dates, pd.DatetimeIndex):
        return False
    return bool((dates.month == 1).all() and 1 < dates.day.max() <= 12)


def warn_of_holes(timeline: Timeline) -> None:
    """Warn when dates are absent from a regular series, or the series is not regular."""
    if timeline.dates is not None and timeline.dates.hasnans:
        timeline = timeline.take(~timeline.dates.isna())
    dates, written, _ = timeline
    if dates is None or written is None or len(dates) < 3:
        return
    if isinstance(dates, pd.DatetimeIndex) and dates.freq is not None:
        return
    gaps, has_usual_step = find_holes(dates)
    if has_usual_step and not len(gaps):
        return
    steps = np.diff(dates.to_numpy() if dates.dtype.kind in "iuf" else dates.asi8)
    write = date_writer(written, dates)

    def step(row: int) -> str:
        return f"between {write(row)} and {write(row + 1)}"

    if len(gaps) > 1 and _months_became_days(dates) and dates[0].year < dates[-1].year:
        finding = (
            "Every date is in the first 12 days of January, so the days and the months look "
            "swapped. Parse them with dayfirst=True."
        )
    elif has_usual_step:
        others = f", the largest of {len(gaps)}" if len(gaps) > 1 else ""
        finding = f"The dates have a hole {step(gaps[steps[gaps].argmax()])}{others}."
    else:
        finding = (
            f"The dates are not evenly spaced: the shortest step is {step(steps.argmin())}, "
            f"and the longest {step(steps.argmax())}. Keep a stretch of one frequency, or "
            "bring them to one, as with resample(...).last()."
        )
    warn(f"{finding} The observations are treated as evenly spaced.", InputWarning)
