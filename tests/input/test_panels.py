"""Several series in one table are refused as a panel, however they are stacked."""

import numpy as np
import pandas as pd
import pytest

import lowfreq_coint as lc

from ..helpers import external_data, simulated

pytestmark = pytest.mark.filterwarnings("error::lowfreq_coint.InputWarning")

QUARTERS = pd.period_range("1990Q1", periods=40, freq="Q")
TIMES = {
    "years": {"year": range(1960, 2000)},
    "timestamps": {"date": QUARTERS.to_timestamp()},
    "text": {"when": QUARTERS.strftime("%Yq%q")},
    "count": {"time": range(1, 41)},
    "two keys": {"year": QUARTERS.year, "quarter": QUARTERS.quarter},
}
ENTITIES = {
    "country": ["US", "UK", "DE", "FR"],
    "id": [1, 2, 3, 4],
    "ifs": [111, 112, 134, 132],
}


def stacked(time="years", entity="country"):
    parts = [
        simulated(40, seed).reset_index(drop=True).assign(**TIMES[time], **{entity: member})
        for seed, member in enumerate(ENTITIES[entity])
    ]
    return pd.concat(parts, ignore_index=True)


@pytest.mark.parametrize(
    ("time", "entity"),
    [*((time, "country") for time in TIMES), ("years", "id"), ("years", "ifs")],
)
def test_a_panel_is_refused_by_name(time, entity):
    times = list(TIMES[time])
    by_entity = stacked(time, entity)[5:]  # unbalanced
    by_time = by_entity.sort_values(times, kind="stable", ignore_index=True)
    message = f"are a panel.*4 values of '{entity}'.*GroupMean.*entity='{entity}'"
    for frame in (by_entity, by_time[::-1]):
        for index in ([], [entity], times, [*times, entity]):
            with pytest.raises(lc.InputError, match=message):
                lc.FMOLS.from_formula("y ~ x", frame.set_index(index) if index else frame)
        indexed = frame.set_index([entity, *times])
        with pytest.raises(lc.InputError, match=message):
            lc.FMOLS(indexed["y"], indexed["x"])


def test_a_panel_without_its_entities_is_still_noticed():
    frame = stacked().drop(columns="country")
    with pytest.raises(lc.InputError, match="look like a panel"):
        lc.FMOLS.from_formula("y ~ x", frame)
    by_year = frame.set_index("year").sort_index()
    with pytest.warns(lc.InputWarning, match="1960 is repeated.*panel"):
        lc.FMOLS(by_year["y"], by_year["x"])


def test_one_member_of_a_panel_is_a_series():
    frame = stacked()
    chosen = lc.FMOLS.from_formula("y ~ x", frame, subset=frame["country"] == "UK")
    np.testing.assert_array_equal(chosen.endog, simulated(40, 1)["y"])


def test_hours_and_regimes_are_not_entities():
    hours = pd.date_range("2020", periods=120, freq="60min")
    frame = simulated(120).reset_index(drop=True).assign(regime=np.repeat(["a", "b"], 60))
    for clock in ({"hour": hours.hour}, {"clock": hours.strftime("%H:%M")}):
        data = frame.assign(date=hours.normalize(), **clock)
        assert lc.FMOLS.from_formula("y ~ x + regime", data).nobs == 119


def test_the_parity_panel():
    with pytest.raises(lc.InputError, match=r"17 values.*entity='country', time='time'"):
        lc.FMOLS.from_formula("ls ~ ld", external_data("parity.csv"))
