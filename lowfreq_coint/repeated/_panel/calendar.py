"""Put a panel's rows in time, with the reader of a single series' dates."""

from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._errors import InputError, InputWarning, warn
from ..._input.dates import Timeline, check_dated, find_dates, is_named_as_date, read_timeline
from ..._input.labels import label_text
from ..._numerics import Array

# The periods within which units may date their observations differently, and their days.
_PERIOD_DAYS = {"Y": 365.25, "Q": 91.31, "M": 30.44, "W": 7.0}


class Calendar(NamedTuple):
    """A panel's dates in order, and each row's position among them, or -1 if it has none.

    ``labels`` index the units' series. ``dates`` are the same as read, if they could be.
    """

    labels: pd.Index
    dates: pd.Index | None
    positions: Array


def _order_given(codes: Array, units: Array) -> list[int] | None:
    """The order in which every unit lists the labels, if they all agree on one."""
    steps = pd.DataFrame({"before": pd.Series(codes).groupby(units).shift(), "after": codes})
    earlier: dict[int, list[int]] = {code: [] for code in range(codes.max() + 1)}
    sorter = TopologicalSorter(earlier)
    for before, after in steps.dropna().drop_duplicates().astype(int).to_numpy().tolist():
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError:
        return None


def _are_even(numbers: pd.Index) -> bool:
    steps = np.diff(numbers.sort_values())
    return bool(np.allclose(steps, steps[:1]))


def _in_order(labels: pd.Index, order: Array | list[int], codes: Array) -> Calendar:
    return Calendar(labels[order], None, np.argsort(order)[codes])


def _from_count(labels: pd.Index, codes: Array, units: Array) -> Calendar:
    """Sort numbers, unless they are uneven and every unit has them in one other order."""
    order = labels.argsort()
    given = None if _are_even(labels) else _order_given(codes, units)
    if given is None or list(order) in (given, given[::-1]):
        return _in_order(labels, order, codes)._replace(dates=labels[order])
    rises = np.diff(labels[given]) > 0
    if rises.mean() < 0.5:
        given, rises = given[::-1], ~rises[::-1]
    warn(
        f"The times are out of order at {label_text(labels[given[rises.argmin() + 1]])}, alike "
        "in every unit, so they are taken for dates whose digits do not sort, and are not "
        "sorted. Convert them with pandas.to_datetime, or sort the data if they are a count.",
        InputWarning,
    )
    return _in_order(labels, given, codes)


def _from_unread_text(labels: pd.Index, codes: Array, units: Array) -> Calendar:
    """Keep the order given, as a single series does, if the labels show something of time."""
    given = _order_given(codes, units)
    if given is None or find_dates(labels[given])[0] is None:
        raise InputError(
            f"The times, such as {labels[0]!r}, are neither numbers nor dates, so they have no "
            "order. Convert them with pandas.to_datetime, or check that entity and time are "
            "not swapped."
        )
    read_timeline(labels[given])  # warns if they run backwards
    return _in_order(labels, given, codes)


def _by_period(calendar: Calendar, units: Array) -> Calendar:
    """Count in years, quarters, months or weeks, if the units date those by different days."""
    if not isinstance(calendar.dates, pd.DatetimeIndex):
        return calendar
    dated = calendar.positions >= 0
    clock = pd.Series(calendar.dates.tz_localize(None)[calendar.positions[dated]])
    first = clock.groupby(units[dated]).transform("min")
    days = (clock - first) / pd.Timedelta(days=1)
    usual_step = days.sort_values().groupby(pd.Series(units[dated])).diff().median()
    for period, length in _PERIOD_DAYS.items():
        if abs(usual_step / length - 1) < 0.1:
            # Counting from a unit's first date allows for years of 52 or 53 weeks.
            periods = pd.PeriodIndex(first.dt.to_period(period))
            periods += (days / length).round().to_numpy(dtype=int)
            codes, shared = periods.factorize(sort=True)
            is_distinct = pd.MultiIndex.from_arrays([units[dated], codes]).is_unique
            if is_distinct and len(shared) < len(calendar.dates):
                positions = calendar.positions.copy()
                positions[dated] = codes
                return Calendar(shared.rename(calendar.labels.name), shared, positions)
    return calendar


def read_calendar(times: pd.Index, units: Array, has_values: Array) -> Calendar:
    """Read each row's time. ``units`` numbers the rows' units.

    A row whose label is no date, such as a total, is refused if it ``has_values``.
    """
    codes, labels = times.factorize()
    labels = labels.set_names(times.names)
    if labels.inferred_type == "string" and labels.str.strip().str.isdecimal().all():
        labels = labels.astype(np.int64)
    are_numbers = labels.dtype.kind in "iuf"
    if are_numbers:  # they may be of a nullable type
        labels = pd.Index(labels.tolist(), name=labels.name)
    if are_numbers and _are_even(labels):
        return _from_count(labels, codes, units)
    reading = find_dates(labels)[0]
    if (reading is None or not reading.certain) and labels.nlevels == 1:
        # The user has said that these are times, whatever their name.
        reading = find_dates(labels.rename("date"))[0]
    if reading is None or not reading.certain or reading.dates.dtype.kind in "iuf":
        return (_from_count if are_numbers else _from_unread_text)(labels, codes, units)

    timeline = Timeline(reading.dates[codes], times)
    check_dated(timeline, np.where(has_values, 0.0, np.nan), times)
    ranks, dates = reading.dates.factorize(sort=True)
    shown = dates.rename(times.name)
    if are_numbers and (np.diff(ranks[labels.argsort()]) == 1).all() and ranks.min() == 0:
        shown = labels.sort_values()  # years stay numbers
    return _by_period(Calendar(shown, dates, ranks[codes]), units)


def look_like_times(values: pd.Index) -> tuple[bool, bool]:
    """Whether values read as dates, and whether they are named as dates or a count of time."""
    distinct = values.unique()
    if distinct.dtype.kind in "iuf":
        distinct = distinct.sort_values()
    reading = find_dates(distinct)[0]
    are_dates = reading is not None and reading.dates.dtype.kind not in "iuf"
    return are_dates, any(map(is_named_as_date, values.names))
