"""The labels of the rows that follow a sample, and the columns that continue by themselves."""

from typing import Any

import numpy as np
import pandas as pd

from .._numerics import Array
from .data import Data

# A column is seasonal if it repeats exactly, at least this often and at most this slowly.
_FEWEST_CYCLES = 3
_LONGEST_CYCLE = 366
# Dates with a few holes still have a step. Weekends, which are a fifth of the steps, do not.
_MOST_HOLES = 0.1
# A regime has at most this many states, and goes on if the last has this share of the dates.
_MOST_STATES, _SETTLED = 12, 0.1


def _common_step(numbers: Any) -> int | None:
    steps = np.diff(numbers)
    step = int(steps.min())
    is_regular = step > 0 and not (steps % step).any() and np.mean(steps > step) <= _MOST_HOLES
    return step if is_regular else None


def _next_timestamps(dates: pd.DatetimeIndex, steps: int) -> pd.Index | None:
    freq = dates.freq or pd.DatetimeIndex(dates, freq="infer").freq
    months = _common_step(12 * dates.year + dates.month)
    if freq is None and months and dates.is_month_end.all():
        freq = pd.offsets.MonthEnd(months)
    if freq is None and months and dates.day.nunique() == 1:  # such as the 15th of each month
        freq = pd.DateOffset(months=months)
    if freq is None and months:  # such as the last trading day of each month
        return _next_labels(dates.tz_localize(None).to_period("M"), steps)
    if freq is None:
        return None
    is_within_a_day = isinstance(freq, pd.offsets.Tick) and not isinstance(freq, pd.offsets.Day)
    zone = None if is_within_a_day else dates.tz
    # Days are counted on the local clock, on which summer time may skip or repeat a midnight.
    last = dates[-1] if zone is None else dates[-1].tz_localize(None)
    ahead = pd.date_range(last, periods=steps + 1, freq=freq, name=dates.name)[1:]
    if zone is None:
        return ahead
    return ahead.tz_localize(zone, ambiguous=np.ones(steps, bool), nonexistent="shift_forward")


def _next_labels(labels: pd.Index, steps: int) -> pd.Index | None:
    if isinstance(labels, pd.DatetimeIndex):
        return _next_timestamps(labels, steps)
    if isinstance(labels, pd.PeriodIndex):
        step = _common_step(labels.asi8)
        if step is not None:
            ordinals = labels.asi8[-1] + step * np.arange(1, steps + 1)
            periods = pd.arrays.PeriodArray(ordinals, dtype=labels.dtype)
            return pd.PeriodIndex(periods, name=labels.name)
    elif labels.dtype.kind in "iu" and (step := _common_step(labels.to_numpy(np.int64))):
        return pd.Index(int(labels[-1]) + step * np.arange(1, steps + 1), name=labels.name)
    return None


def next_labels(labels: pd.Index | None, steps: int) -> pd.Index | None:
    """The next dates or row numbers, if the spacing is regular and the calendar has them."""
    try:
        return None if labels is None or labels.hasnans else _next_labels(labels, steps)
    except (OverflowError, pd.errors.OutOfBoundsDatetime, pd.errors.OutOfBoundsTimedelta):
        return None


def future_labels(data: Data, steps: int) -> pd.Index | None:
    """`next_labels`, for what dates a fit's rows."""
    dates = data.dates
    labels = data.date_labels if dates is None else dates
    return None if isinstance(labels, pd.MultiIndex) else next_labels(labels, steps)


def _seasons(dates: Any) -> list[Array]:
    seasons = dates.month, dates.day_of_week, 60 * dates.hour + dates.minute
    return [np.asarray(each) for each in seasons]


def _by_calendar(column: pd.Series, dates: Any, ahead: Any) -> Array | None:
    """Continue the year, or a column that the month, the weekday or the hour determines."""
    if column.dtype.kind in "iuf" and np.array_equal(column, dates.year):
        return np.asarray(ahead.year)
    for past, future in zip(_seasons(dates), _seasons(ahead), strict=True):
        spells = pd.Series(past[np.r_[True, past[1:] != past[:-1]]]).value_counts()
        by_season = column.groupby(past)
        is_seen = (spells.reindex(future) >= _FEWEST_CYCLES).all()
        if is_seen and (by_season.nunique() == 1).all():
            return by_season.first()[future].to_numpy()
    return None


def continued(
    column: pd.Series, dates: pd.Index | None, ahead: pd.Index | None, steps: int
) -> Array | None:
    """The next values of a season, a count or a column of dates; None for any other column.

    ``dates`` are those of the column's rows, and ``ahead`` those of the next.
    """
    kinds = pd.DatetimeIndex | pd.PeriodIndex
    if column.dtype.kind == "M" or isinstance(column.dtype, pd.PeriodDtype):
        labels = next_labels(pd.Index(column), steps)
        return None if labels is None or labels.dtype != column.dtype else np.asarray(labels)
    if isinstance(dates, kinds) and isinstance(ahead, kinds) and not dates.hasnans:
        found = _by_calendar(column, dates, ahead)
        if found is not None:
            return found
    if column.hasnans:
        return None
    values = column.to_numpy()
    for cycle in range(2, min(len(values) // _FEWEST_CYCLES, _LONGEST_CYCLE) + 1):
        if values[-1] == values[-1 - cycle] and np.array_equal(values[cycle:], values[:-cycle]):
            return np.resize(values[-cycle:], steps)
    if values.dtype.kind in "iuf" and np.allclose(
        np.diff(values), values[1] - values[0], 1e-9, 0
    ):
        return values[-1] + (values[-1] - values[-2]) * np.arange(1, steps + 1)
    return None


def is_settled_regime(column: pd.Series) -> bool:
    """Whether a column has a few long spells, of which at most one returns to an old state.

    A recession's dummy has many, and a strike's last spell is short. Neither goes on.
    """
    codes, states = pd.factorize(column.dropna())
    switches = np.flatnonzero(np.diff(codes))
    is_rare = 0 < len(switches) <= len(states) <= _MOST_STATES
    return bool(is_rare and len(codes) - 1 - switches[-1] >= _SETTLED * len(codes))
