"""Results keep their time zone, whichever library supplied it."""

import pickle

import pandas as pd
import pytest
from dateutil import tz

import lowfreq_coint as lc
from lowfreq_coint._base.persistence import dates as saved_dates

DATES = pd.date_range("1990", periods=121, freq="MS")


def round_trip(data, zone):
    try:
        data = data.set_axis(DATES.tz_localize(zone))
    except AttributeError:
        pytest.skip("this pandas cannot use the zones of this dateutil")
    raw = pickle.dumps(lc.FMOLS.from_formula("y ~ x", data).fit())
    return data.index[1:], pickle.loads(raw).resid.index, raw


@pytest.mark.parametrize(
    "zone", ["dateutil/Europe/London", "Europe/London", tz.tzutc(), tz.tzoffset("", 3600)]
)
def test_a_zone_survives_saving(zone, data):
    dates, loaded, raw = round_trip(data, zone)
    assert list(map(str, loaded)) == list(map(str, dates)) and b"zoneinfo" not in raw


@pytest.mark.parametrize("path", ["/usr/share/zoneinfo/Europe/London", "Europe/London"])
def test_an_older_file_has_the_zone_as_dateutil_prints_it(path, data, monkeypatch):
    monkeypatch.setattr(saved_dates, "zone_name", lambda zone: f"tzfile({path!r})")
    dates, loaded, _ = round_trip(data, "dateutil/Europe/London")
    assert list(map(str, loaded)) == list(map(str, dates))


@pytest.mark.parametrize("name", ["tzfile('/gone/Atlantis')", "Atlantis/Capital"])
def test_an_unknown_zone_keeps_the_instants(name, data, monkeypatch):
    monkeypatch.setattr(saved_dates, "zone_name", lambda zone: name)
    with pytest.warns(lc.InputWarning, match="dates are in UTC"):
        dates, loaded, _ = round_trip(data, "Europe/London")
    assert (loaded == dates).all()
