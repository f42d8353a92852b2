"""Unusual calendars survive saving, and place new rows where their position does."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas import offsets

import lowfreq_coint as lc

HOLIDAYS = ["2001-02-19", "2001-04-30", "2001-05-28", "2001-06-05"]
CALENDARS = {
    "holidays": offsets.CustomBusinessDay(holidays=HOLIDAYS),
    "Sunday to Thursday": offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"),
    "numpy's": offsets.CustomBusinessDay(calendar=np.busdaycalendar("1111110", HOLIDAYS)),
    "month ends": offsets.CustomBusinessMonthEnd(holidays=HOLIDAYS),
    "short hours": offsets.BusinessHour(start="10:00", end="14:00"),
    "two months": pd.DateOffset(months=2),
    "1st and 15th": offsets.SemiMonthBegin(),
    "15th and last": offsets.SemiMonthEnd(),
    "fortnights": offsets.Week(2, weekday=2),
}


def fit_on(dates, data):
    data = data.set_axis(dates)
    return lc.FMOLS.from_formula("y ~ x", data[:80], trend="ct").fit(), data


@pytest.mark.parametrize("name", CALENDARS)
def test_a_calendar_is_saved_and_counts_new_rows(name, data):
    dates = pd.date_range("2001", periods=len(data), freq=CALENDARS[name])
    results, data = fit_on(dates, data)
    loaded = pickle.loads(pickle.dumps(results))
    labels = loaded.model.data.row_labels
    assert pd.date_range(labels[0], periods=len(dates), freq=labels.freq).equals(dates)
    assert_allclose(loaded.predict(data[110:113]), results.predict(data[110:113], start=110))


@pytest.mark.parametrize("days", [(1, 16), (5, 20), (1, 11, 21)])
def test_parts_of_a_month_with_no_frequency(days, data):
    months = pd.date_range("2001", periods=len(data), freq="MS")
    dates = pd.DatetimeIndex([month.replace(day=day) for month in months for day in days])
    results, data = fit_on(dates[: len(data)], data)
    assert_allclose(results.predict(data[110:111]), results.predict(data[110:111], start=110))
