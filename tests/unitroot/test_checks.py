"""The checks of a single series' shocks, and the advice that they give."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import beta

import lowfreq_coint as lc
from lowfreq_coint._errors import collected_warnings
from lowfreq_coint._numerics.bounded.seasons import find_seasons
from lowfreq_coint._numerics.core.variance_test import largest_burst

pytestmark = pytest.mark.filterwarnings("error::lowfreq_coint.ValidityWarning")
DATES = pd.period_range("2000-01", periods=241, freq="M")


def walk(rows=slice(0), scale=1):
    """A monthly random walk, whose shocks in these rows are scaled."""
    shocks = np.random.default_rng(0).standard_normal(len(DATES))
    shocks[rows] *= scale
    return pd.Series(shocks.cumsum(), DATES, name="rate")


def seasonal(period):
    return walk() + np.resize(3 * np.eye(period)[1], len(DATES))


def flags(*data, **tuning):
    """The flagged checks' advice, which must be what the fit warned of."""
    model = lc.BoundedADF(*data)
    with collected_warnings() as warned:
        checks = model.fit(n_sim=99, **tuning).diagnostics()
    advice = checks.loc[checks["flagged"], "advice"]
    assert [text for _, text in warned] == list(advice)
    return advice.to_dict()


def test_a_sound_series_passes():
    res = lc.BoundedADF(walk(), -50, 50).fit(n_sim=99)
    assert list(res.diagnostics().index) == ["variance", "outliers", "seasons"]
    assert "No check in diagnostics() is flagged" in str(res.summary())


UNEVEN = [
    (walk(slice(120, None), 0.3), "variance", "times as large from 20(09|10)-"),
    (walk() + 15 * (DATES >= "2008-10"), "outliers", "The shock at 2008-10"),
    (walk() + 15 * (DATES >= "2000-02"), "outliers", "The shock at 2000-02"),
    (walk(slice(110, 134), 4), "outliers", "The shocks from 2009-.. to 201[01]-"),
]


@pytest.mark.parametrize(("series", "check", "words"), UNEVEN)
def test_uneven_shocks_are_dated_and_the_wild_simulation_allows_for_them(series, check, words):
    with collected_warnings():  # the first value can look like a slip
        for tuning in [
            {},
            {"simulation": "iid"},
            {"simulation": "asymptotic", "demean": "gls"},
        ]:
            advice = flags(series, -99, 99, **tuning)[check]
            assert re.search(words, advice) and "simulation='wild'" in advice
        assert not flags(series, -99, 99, simulation="wild")


@pytest.mark.parametrize(("series", "check", "words"), UNEVEN)
@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_root_interval_warns_of_them_unless_it_is_robust(series, check, words, trend):
    for cov_type, expected in [("nonrobust", True), ("robust", False)]:
        with collected_warnings() as warned:
            root = lc.root_interval(series, trend=trend, n_boot=99, cov_type=cov_type)
        assert any(re.search(words, text) for _, text in warned) == expected
        assert ("cov_type='robust'" in str(root.summary())) == expected


def test_a_spike_is_flagged_under_any_simulation_until_it_is_replaced():
    series = walk()
    series["2008-10"] += 9
    for simulation in ["recolored", "wild"]:
        assert "jumps at 2008-10 and" in flags(series, simulation=simulation)["outliers"]
    series["2008-10"] = (series["2008-09"] + series["2008-11"]) / 2
    assert not flags(series)


@pytest.mark.parametrize("period", [4, 5, 7, 12])
def test_the_code_in_the_advice_on_seasons_removes_them(period):
    y = seasonal(period)
    advice = flags(y, -50, 50, simulation="wild")["seasons"]
    assert f"every {period} observations" in advice
    s = eval(re.search("with s = (.*), test", advice)[1], {"np": np, "y": y})
    assert not flags(y - s, -50 - s, 50 - s)


def test_the_seasons_path_has_the_mean_change_of_each_season():
    x = seasonal(12).to_numpy()
    left = np.diff(x - find_seasons(x).path).reshape(-1, 12).mean(0)
    assert_allclose(left, left.mean(), atol=0.03)


def test_a_realignment_is_no_outlier():
    late = DATES >= "2010-01"
    series = walk().mask(late, 40 + (walk() - walk()["2010-01"]).abs())
    assert "outliers" in flags(series, -50)
    assert not flags(series, np.where(late, 40, -50))


def test_units_dates_and_saving_change_no_check():
    series = seasonal(4) + 15 * (DATES >= "2008-10")
    with collected_warnings():
        dated = lc.BoundedADF(series, -99).fit(n_sim=99)
        plain = lc.BoundedADF(1e-30 * (3 - series.to_numpy()), upper=102e-30).fit(n_sim=99)
    dated.save(file := io.BytesIO())
    for other in [plain, lc.load(io.BytesIO(file.getvalue()))]:
        pd.testing.assert_frame_equal(
            other.diagnostics().drop(columns="advice"),
            dated.diagnostics().drop(columns="advice"),
        )


@pytest.mark.parametrize("width", [1, 10])
def test_the_largest_burst_against_a_loop(width):
    shocks = np.diff(walk(slice(50, 60), 3))
    shares = [sum(shocks[i : i + width] ** 2) / sum(shocks**2) for i in range(241 - width)]
    found = largest_burst(shocks, width)
    assert (found.first, found.last) == (np.argmax(shares), np.argmax(shares) + width - 1)
    tail = beta.sf(max(shares), width / 2, (240 - width) / 2)
    assert_allclose(found[:2], [max(shares), len(shares) * tail])


def test_sound_series_are_seldom_flagged():
    rng, design = np.random.default_rng(0), lc.simulation.CavaliereXu(ar=-0.5)
    with collected_warnings():
        fits = [design.draw(rng).fit(lc.BoundedADF) for _ in range(100)]
    assert np.mean([any(check.flagged for check in res._diagnostics) for res in fits]) <= 0.06


@pytest.mark.parametrize("simulation", ["recolored", "wild"])
def test_reselection_is_advised_only_where_the_shocks_are_even(simulation):
    for series, advised in [(walk(), True), (walk(slice(25), 4), False)]:
        with collected_warnings():
            notes = lc.BoundedADF(series).fit(simulation=simulation, n_sim=99)._notes(0.05)
        assert any("simulation='wild' and reselect=True" in note for note in notes) == advised


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.parametrize("crawl", [0, 1e-6])
def test_the_advice_on_values_just_outside_mends_them_all(dtype, crawl):
    y = 7.75 + 0.1 * (walk() - walk().min()) / np.ptp(walk().to_numpy())
    first, second, highest = *np.sort(np.argsort(y.to_numpy())[:2]), y.argmax()
    y.iloc[[first, second, highest]] = [7.7497, 7.7495, 7.8504]
    shift = crawl * np.arange(len(y)) if crawl else 0
    given = {"y": y.astype(dtype), "lower": 7.75 + shift, "upper": 7.85 + shift}
    with pytest.raises(lc.InputError, match=r"is 7\.749.* No value is more than") as error:
        lc.BoundedADF(*given.values())
    keywords = re.search(r"or pass (.*)\.$", str(error.value))[1]
    assert eval(f"lc.BoundedADF(y, {keywords})", given | {"lc": lc, "np": np}).nobs == 240


def test_values_far_outside_suggest_the_units():
    with pytest.raises(lc.InputError, match="check the units"):
        lc.BoundedADF(50 + walk(), 0, 1)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.InputWarning")
@pytest.mark.parametrize("series", [np.resize([0, 1.0, 3, 2], 101), np.r_[0, np.ones(59)]])
def test_a_series_that_defeats_a_check_still_gets_its_fit(series):
    with collected_warnings():
        assert len(lc.BoundedADF(series, 0).fit(0, n_sim=99).diagnostics()) == 3
