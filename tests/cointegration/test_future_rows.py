"""What a forecast takes from the user, what it takes from the data, and what it asks for."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from .test_dynamics_with_terms import frame

ALL = frame(104).assign(event=lambda d: 1.0 * np.isin(np.arange(104), [30, 71, 100]))
ALL["y"] += 6 * ALL.event
PAST, NEXT = ALL[:100], ALL[100:]


def dynamics(right="x", data=PAST, **keywords):
    return lc.TAOLS.from_formula(f"y ~ {right}", data, **keywords).fit(20).error_correction(0)


def path(ecm, **given):
    return ecm.get_forecast(4, **given).predicted_mean


@pytest.fixture(scope="module")
def with_event():
    return dynamics("x + event")


@pytest.mark.parametrize(
    "future",
    [
        NEXT[["event"]][::-1],
        NEXT["event"].iloc[[2, 0, 3, 1]],
        ALL[["event", "z"]],
        NEXT[["event"]].to_timestamp(),
        NEXT[["event"]].rename_axis("date").reset_index()[::-1],
        {"event": [True, False, False, False]},
        pd.DataFrame({"event": [1, 0, 0, 0]}),
    ],
)
def test_rows_are_matched_by_date(with_event, future):
    expected = path(with_event, deterministic=[1, 0, 0, 0])
    assert expected["y"].iloc[0] > expected["y"].iloc[1] + 5
    assert_allclose(path(with_event, exog=future), expected)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, r"values of 'event'.*'event': \[\.\.\.\]"),
        ({"exog": NEXT[["event"]][1:]}, "no row for 2005Q1"),
        ({"exog": PAST[["event"]][-4:]}, "no row for 2005Q1"),
        ({"exog": NEXT[["event"]].iloc[[0, 1, 1, 2, 3]]}, "repeats 2005Q2"),
        ({"exog": {"event": [0] * 4, "X": [1] * 4}}, "has 'X'"),
        ({"exog": {"event": [0, np.nan, 0, 0]}}, "hole"),
        ({"exog": {"event": [0, 0, 0, np.nan]}}, "values of 'event'"),
        ({"exog": {"event": [0] * 4}, "deterministic": [0] * 4}, "twice"),
        ({"controls": [0] * 4}, "no controls"),
    ],
)
def test_refusals(with_event, given, message):
    with pytest.raises(lc.InputError, match=message):
        path(with_event, **given)


def test_a_regressor_is_given_under_the_datas_name():
    ecm = dynamics("np.log(x)", controls="I(np.log(x)**2)")
    assert_allclose(path(ecm, exog=NEXT)["np.log(x)"], np.log(NEXT.x))
    free = path(ecm)
    assert_allclose(path(ecm, exog={"x": np.exp(free["np.log(x)"])}), free)
    with pytest.raises(lc.InputError, match="undefined at 2005Q2"):
        path(ecm, exog={"x": [1, -1, 1, 1]})


@pytest.mark.parametrize(
    "control", ["I(x.diff()**2)", "I(np.maximum(x - 55, 0))", "x:z.shift(1)"]
)
def test_a_control_follows_the_forecast_as_it_follows_a_given_path(control):
    ecm, others = dynamics(controls=control), NEXT[["z"]] if "z" in control else NEXT[[]]
    free = path(ecm, exog=others if "z" in control else None)
    assert_allclose(path(ecm, exog=others.assign(x=free["x"])), free)


def test_a_path_that_settles_no_term_is_refused():
    data = ALL.assign(cpi=np.exp(ALL.z / 100), wage=50 + ALL.z.cumsum())
    ecm = dynamics("I(x / cpi) + I(wage / cpi)", data[:100])
    with pytest.raises(lc.InputError, match="Pass 'cpi' too"):
        path(ecm, exog=data[["x"]])
    assert_allclose(path(ecm, exog=data[["x", "cpi"]]).iloc[:, 1], (data.x / data.cpi)[100:])
    ratio = data[["x"]].assign(**{"I(x / cpi)": data.x / data.cpi})
    assert_allclose(path(ecm, exog=ratio), path(ecm, exog=data[["x", "cpi"]]))


def test_a_path_in_other_units_is_named():
    with pytest.warns(lc.InputWarning, match="'x' leaps"):
        path(dynamics(data=PAST.assign(x=np.log(PAST.x))), exog=NEXT[["x"]])


def test_one_value_holds_on_every_date(with_event):
    assert path(with_event, exog={"event": 0}).equals(path(with_event, deterministic=[0] * 4))


def test_known_lags_come_from_the_data():
    data = PAST.assign(y=PAST.y.shift(2))
    forecast = dynamics("x.shift(2)", data).get_forecast(4)
    assert_allclose(forecast.predicted_mean.iloc[:2, 1], PAST.x[-2:])
    assert list(forecast.summary_frame(endog=1)["mean_se"] > 0) == [False, False, True, True]
    lagged = dynamics(controls="I(1.0 * (z.shift(2) > 0))")
    assert lagged.get_forecast(2).predicted_mean.notna().all(axis=None)
    with pytest.raises(lc.InputError, match="values of 'z'"):
        lagged.get_forecast(3)


def test_the_datas_later_rows_give_dummies_but_no_regressor(with_event):
    ragged = dynamics("x + event", ALL.assign(y=PAST.y))
    assert_allclose(path(ragged), path(with_event, exog=NEXT[["event"]]))


@pytest.mark.parametrize(
    "term", ["C(q)", "I(year >= 1995)", "I(np.maximum(t - 60, 0) > 0)", "C(date.dt.quarter)"]
)
def test_seasons_counts_and_dates_continue(term):
    data = ALL.assign(year=ALL.index.year, t=np.arange(104), date=ALL.index.to_timestamp())
    ecm = dynamics(f"x + {term}", data[:100])
    assert_allclose(path(ecm), path(ecm, exog=data[100:].drop(columns="x")))


def test_seasons_continue_past_a_hole():
    with pytest.warns(lc.InputWarning, match="hole"):
        ecm = dynamics("x + C(q)", PAST.drop(PAST.index[50]))
    assert path(ecm).equals(path(ecm, exog={"q": [1, 2, 3, 4]}))
    assert path(ecm).index.equals(NEXT.index)


def test_a_regime_ends_with_its_slope():
    data = PAST.assign(y=PAST.y + PAST.late * (0.5 * PAST.x - 20), late=PAST.late > 0)
    ecm = dynamics(data=data, controls="x:late + late")
    assert "regime of late goes on" in str(ecm.get_forecast())
    for name in ("late", "late[T.True]"):
        ended = path(ecm, controls={name: [0] * 4})
        assert_allclose(ended["y"], ended["x"], atol=0.5)


def test_a_regime_that_comes_and_goes_is_asked_for():
    data = PAST.assign(slump=1.0 * np.isin(np.arange(100) // 10, [1, 4, 5, 9]))
    with pytest.raises(lc.InputError, match="values of 'slump'"):
        path(dynamics(data=data, controls="x:slump + slump"))


def test_arrays_continue_only_by_an_identity():
    x = PAST.x.round() - PAST.x.round().iloc[-1]  # zero on some dates of the last regime

    def from_arrays(*controls):
        model = lc.TAOLS(PAST.y, x, controls=np.column_stack(controls))
        return model.fit(20).error_correction(0)

    formula = dynamics(data=PAST.assign(x=x), controls="x:late + late + I(x**2)")
    arrays = from_arrays(x * PAST.late, PAST.late, x**2)
    assert_allclose(arrays.adjustment, formula.adjustment, rtol=1e-6)
    assert_allclose(path(arrays), path(formula))
    for uncertain in (np.log(x + 30), x * PAST.late):
        with pytest.raises(lc.InputError, match="not certain"):
            path(from_arrays(uncertain))


def test_a_loaded_fit_builds_its_controls():
    ecm, file = dynamics(controls="np.log(x):late + late"), io.BytesIO()
    ecm.save(file)
    assert_allclose(path(lc.load(io.BytesIO(file.getvalue()))), path(ecm))


def test_days_are_counted_across_a_missing_midnight():
    days = pd.bdate_range(end="2023-04-25", periods=100, tz="Africa/Cairo")
    dates = path(dynamics(data=PAST.set_axis(days))).index
    assert list(dates.day) == [26, 27, 28, 1] and list(dates.hour) == [0, 0, 1, 0]


def test_years_are_dates_and_so_are_the_days_of_an_unknown_calendar():
    yearly = ALL.set_axis(range(1900, 2004))
    with pytest.raises(lc.InputError, match="no row for"):
        path(dynamics(data=yearly[:100]), exog=yearly[90:94])
    daily = ALL.set_axis(pd.bdate_range("2020", periods=108).delete([5, 40, 90, 105]))
    assert path(dynamics(data=daily[:100]), exog=daily).index.equals(daily.index[100:])
    with pytest.raises(lc.InputError, match="long after"):
        path(dynamics(data=daily[:80]), exog=daily[100:])
