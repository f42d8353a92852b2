"""A panel's dates and time effects, and windows that differ from the whole sample."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..helpers import simulated
from ..input.test_dates import DAYS, KEYS, MONTHS, QUARTERS, ROWS
from .panels import panel

pytestmark = [
    pytest.mark.filterwarnings("error::lowfreq_coint.InputWarning"),
    pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning"),
]
PANEL = panel(3, ROWS).rename(columns={"year": "t"})


def slopes(data, time="t", formula="y ~ x", **keywords):
    model = lc.GroupMean.from_formula(formula, data, entity="unit", time=time, **keywords)
    return model.fit().unit_params.sort_index()


def dated(keys):
    """The panel with other dates, and a first unit that starts late."""
    columns = {
        name or "when": pd.concat([pd.Series(labels)] * 3, ignore_index=True)
        for name, labels in keys.items()
    }
    return PANEL.drop(columns="t").assign(**columns)[7:], list(columns)


EXPECTED = slopes(PANEL[7:], time_effects=True)


@pytest.mark.parametrize("spelling", [name for name in KEYS if name != "one country"])
def test_a_panel_reads_every_form_of_date_that_a_series_does(spelling):
    data, names = dated(KEYS[spelling])
    shuffled = data.sample(frac=1, random_state=0)
    assert_allclose(slopes(shuffled, names, time_effects=True), EXPECTED)


def test_the_quarters_of_a_year_are_found():
    data, _ = dated(KEYS["year, quarter"])
    assert_allclose(slopes(data, "year", time_effects=True), EXPECTED)


def test_dates_that_cannot_be_read_keep_their_order():
    data, _ = dated({"t": MONTHS.strftime("Harvest %Y, part %m")})
    assert_allclose(slopes(data, time_effects=True), EXPECTED)
    data, _ = dated({"when": QUARTERS.strftime("%q%y").astype(int)})
    with pytest.warns(lc.InputWarning, match="digits do not sort"):
        assert_allclose(slopes(data, "when", time_effects=True), EXPECTED)


@pytest.mark.parametrize(
    "dates",
    [
        [
            pd.date_range("1900", periods=ROWS, freq=pd.offsets.YearEnd(month=m))
            for m in (12, 6, 3)
        ],
        [MONTHS.to_timestamp() + pd.Timedelta(days=days) for days in (0, 14, 27)],
        [
            pd.date_range("2000-01-03", periods=ROWS, freq=f"W-{d}")
            for d in ("MON", "WED", "FRI")
        ],
    ],
    ids=["years", "months", "weeks"],
)
def test_units_may_date_a_period_by_different_days(dates):
    days = dates[0].append(dates[1:])
    for times in (days, days.strftime("%Y%m%d").astype(int)):
        assert_allclose(slopes(PANEL.assign(t=times)[7:], time_effects=True), EXPECTED)


def test_markets_may_have_their_own_holidays_but_no_holes():
    days = np.concatenate(
        [pd.bdate_range(DAYS[0], periods=ROWS + 1).delete(k) for k in (9, 30, 61)]
    )
    lagged = {"formula": "y ~ x.shift()"}
    assert_allclose(slopes(PANEL.assign(t=days), **lagged), slopes(PANEL, **lagged))
    with pytest.raises(lc.InputError, match=r"In unit u0.*missing='drop'"):
        slopes(PANEL.assign(t=days).drop(range(40, 60)))


@pytest.mark.parametrize("name", ["date", "year", "t", None])
def test_swapped_entity_and_time_are_noticed(name):
    data = panel(30, 40)
    data = data.assign(unit=data["unit"].str[1:].astype(int)).set_index(["year", "unit"])
    data = data.rename_axis([name, name and "id"])
    with pytest.raises(lc.InputError, match=r"swapped.*swaplevel"):
        lc.GroupMean(data["y"], data["x"])
    assert len(lc.GroupMean.from_formula("y ~ x", data.swaplevel()).units) == 30


def test_units_whose_codes_look_like_years_are_units():
    data = panel(30, 40)
    data = data.assign(bank=2001 + data["unit"].str[1:].astype(int), t=data["year"] - 1900)
    assert len(lc.GroupMean.from_formula("y ~ x", data.set_index(["bank", "t"])).units) == 30


def test_time_effects_are_fitted_with_the_units_trends_and_breaks():
    data = panel(5).assign(
        k=lambda d: d["unit"].str[1:].astype(int), t=lambda d: d["year"] - 1900
    )
    data = data.assign(D=1.0 * (data["t"] > 30 + 6 * data["k"]))[data["t"] >= 4 * data["k"] - 4]
    units = pd.get_dummies(data["unit"], dtype=float).to_numpy()
    dates = pd.get_dummies(data["t"], dtype=float).to_numpy()
    design = np.hstack([dates, units, *(units * data[[name]].to_numpy() for name in "tD")])
    effects = dates @ np.linalg.lstsq(design, data[["y", "x"]], rcond=None)[0][: dates.shape[1]]
    demeaned = data.assign(y=data["y"] - effects[:, 0], x=data["x"] - effects[:, 1])
    model = {"formula": "y ~ x + D", "trend": "ct"}
    expected = slopes(demeaned, **model)
    moved = data.assign(y=data["y"] + data["k"] * (30 * data["D"] + data["t"]))
    for each in (data, moved):
        assert_allclose(slopes(each, time_effects=True, **model), expected)


@pytest.mark.parametrize("right", ["x + C(regime)", "x + regime + C(season)", "x * C(regime)"])
def test_a_window_without_a_category_is_a_single_fit(right):
    data = simulated(150).assign(regime=np.repeat(list("abc"), 50), season=[0, 1, 2] * 50)
    rolling = lc.Rolling(lc.FMOLS.from_formula(f"y ~ {right}", data), 80, step=35).fit()
    for window, start in enumerate((0, 35, 70)):
        single = lc.FMOLS.from_formula(f"y ~ {right}", data[start : start + 80]).fit()
        found = rolling.params.iloc[window].dropna()
        assert_allclose(found.sort_index(), single.params.sort_index())


@pytest.mark.parametrize(
    "c", [[5.0], np.array([5.0]), {"x": 5.0}], ids=["list", "array", "dict"]
)
def test_rolling_keeps_its_own_copy_of_an_option(c, data):
    results = lc.Rolling(lc.FMOLS(data["y"], data["x"]), 100, step=20).fit(c=c)
    c["x" if isinstance(c, dict) else 0] = 40.0
    assert_allclose(results.conf_int(0.2)["x"].mean(axis=1), results.params["x"])


@pytest.mark.parametrize("option", [{"kernel": "flat"}, {"bandwidth": 999}, {"c": [1, 2]}])
def test_a_bad_option_is_tried_on_few_windows(option, data):
    calls = []

    class Counted(lc.FMOLS):
        def fit(self, kernel="bartlett", bandwidth="andrews", *, c=0):
            calls.append(self)
            return super().fit(kernel, bandwidth, c=c)

    with pytest.raises(lc.InputError, match=f"{next(iter(option))}="):
        lc.Rolling(Counted(data["y"], data["x"]), 30).fit(**option)
    assert len(calls) == 11  # five trials, the same at the defaults, and one for the reason


def test_an_option_that_suits_only_the_longer_windows_is_kept(data):
    with pytest.warns(lc.InputWarning, match="windows cannot be fitted"):
        results = lc.Rolling(lc.FMOLS(data["y"], data["x"]), 20, expanding=True).fit(
            bandwidth=115
        )
    assert results.params["x"].count() == 7
