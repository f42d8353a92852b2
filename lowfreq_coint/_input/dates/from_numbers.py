"""Dates written as numbers: 1970, 19701, 197001, 19700131, 1871.01 and 1970.25."""

import numpy as np
import pandas as pd

from ..._numerics import Array

FIRST_YEAR, LAST_YEAR = 1000, 2500
_DTYPES = {1: pd.PeriodDtype("Y"), 4: pd.PeriodDtype("Q"), 12: pd.PeriodDtype("M")}
_NOT_A_TIME = np.iinfo(np.int64).min
# Single precision, which Stata files use, holds 1871.01 only to about this.
_ROUNDING = 3e-4


def periods(year: Array, part: Array | int, per_year: int) -> pd.PeriodIndex:
    """Years, quarters or months, with ``part`` counted from 1. Impossible ones are NaT."""
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (part >= 1) & (part <= per_year)
    ordinals = np.where(valid, (year - 1970) * per_year + part - 1, 0).astype(np.int64)
    ordinals[~valid] = _NOT_A_TIME
    return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, dtype=_DTYPES[per_year]), copy=False)


def days(year: Array, month: Array, day: Array) -> pd.DatetimeIndex:
    """Calendar days. Impossible ones are NaT."""
    months = periods(year, month, 12).asi8.view("datetime64[M]")
    offsets = np.where((day >= 1) & (day <= 31), day - 1, -1).astype("timedelta64[D]")
    dates = months.astype("datetime64[D]") + offsets
    dates[dates.astype("datetime64[M]") != months] = np.datetime64("NaT", "D")
    return pd.DatetimeIndex(dates.astype("datetime64[s]"))


def year_and_part(year: Array, part: Array) -> pd.PeriodIndex:
    """Periods from a count within the year: quarters if it stops at 4, else months."""
    return periods(year, part, 4 if np.nanmax(part) <= 4 else 12)


def _from_whole_numbers(values: Array, typical: float) -> pd.Index | None:
    if FIRST_YEAR <= typical <= LAST_YEAR:
        return periods(values, 1, 1)
    if FIRST_YEAR <= typical // 10 <= LAST_YEAR:
        return periods(values // 10, values % 10, 4)
    if FIRST_YEAR <= typical // 100 <= LAST_YEAR:
        return year_and_part(values // 100, values % 100)
    if FIRST_YEAR <= typical // 10_000 <= LAST_YEAR:
        return days(values // 10_000, values // 100 % 100, values % 100)
    return None


def _from_decimals(values: Array) -> pd.Index:
    year = np.floor(values)
    fraction = values - year
    known = fraction[np.isfinite(fraction)]

    # 1970.1 to 1970.4 are quarters. Shiller's 1871.01 to 1871.12 are months, and
    # his October is 1871.1.
    for scale, per_year in ((10, 4), (100, 12)):
        part = np.round(known * scale)
        is_whole = np.abs(known - part / scale) < _ROUNDING
        if is_whole.all() and part.min() >= 1 and part.max() <= per_year:
            return periods(year, np.round(fraction * scale), per_year)

    # Otherwise the fraction is the share of the year that has passed, as in R.
    step = np.nanmedian(np.abs(np.diff(values))) if len(known) > 1 else 0.0
    for per_year in (1, 4, 12):
        if abs(step * per_year - 1) < 0.1:
            # A month that starts at 0.083 may have been rounded to 0.08.
            return periods(year, np.floor(fraction * per_year + 0.1) + 1, per_year)
    first_days = periods(year, 1, 1).asi8.view("datetime64[Y]").astype("datetime64[s]")
    seconds = np.nan_to_num(fraction) * 365 * 86_400
    return pd.DatetimeIndex(first_days + seconds.astype("timedelta64[s]"))


def could_be_date(number: float) -> bool:
    """Whether one number has the size of a date. It spares a look at the whole column."""
    return any(FIRST_YEAR <= number / scale < LAST_YEAR + 1 for scale in (1, 10, 100, 10_000))


def read_numbers(values: Array) -> pd.Index | None:
    """The dates that numbers would stand for, with NaT where one does not fit."""
    if values.dtype.kind != "f":
        return _from_whole_numbers(values.astype(np.int64), values[len(values) // 2])
    values = np.where(np.isfinite(values), values, np.nan).astype(float)
    known = values[~np.isnan(values)]
    if not len(known):
        return None
    typical = known[len(known) // 2]
    if (known == np.floor(known)).all():
        return _from_whole_numbers(values, typical)
    return _from_decimals(values) if FIRST_YEAR <= typical <= LAST_YEAR else None
