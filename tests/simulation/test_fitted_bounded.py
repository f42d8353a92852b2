"""`size_check` on the unit root tests of a bounded series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.bounded.fitted_design import FittedWalk, fit_walk
from lowfreq_coint._numerics.bounded.seasons import find_seasons
from lowfreq_coint.simulation import size_check
from lowfreq_coint.simulation._fitted_bounded import bounded_study

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
SHOCKS = np.random.default_rng(0).standard_normal(121)
WALK = SHOCKS.cumsum()


def test_a_draw_against_a_loop():
    sizes, seasonal = abs(SHOCKS[1:]), np.resize([0.5, -0.5], 120)
    walk = FittedWalk(3.0, np.array([1.0, 9.0]), sizes, np.array([0.4]), seasonal)
    signs = np.random.default_rng(1).choice([-1.0, 1.0], 120)
    x, change = [3.0], 0.0
    for shock, season in zip(signs * sizes, seasonal, strict=True):
        change = 0.4 * change + shock
        value = x[-1] + change + season
        x.append(2 - value if value < 1 else 18 - value if value > 9 else value)
    assert_allclose(walk.draw(np.random.default_rng(1)), x)


def test_the_design_keeps_the_seasons_and_each_dates_shock():
    x = WALK + np.resize([0, 4, 0, -4], 121) + 20 * (np.arange(121) >= 70)
    drawn = fit_walk(x, np.array([-99.0, 99.0])).draw(np.random.default_rng(1))
    seasons = find_seasons(drawn)
    assert seasons.period == 4
    assert abs(np.diff(drawn - seasons.path)).argmax() == 69


def test_it_finds_the_harm_of_a_changing_variance_and_the_cure():
    res = lc.BoundedADF(np.cumsum(SHOCKS * np.where(np.arange(121) < 15, 5, 1))).fit(n_sim=99)
    table = size_check(res, 100)
    assert list(table.index) == ["root"]
    assert table.loc["root", "size"] > 0.2
    assert size_check(res, 100, simulation="wild").loc["root", "size"] < 0.15


@pytest.mark.parametrize(
    "tuning",
    [
        {},
        {"lags": 2, "demean": "gls", "simulation": "iid"},
        {"lags": "bic", "reselect": True, "simulation": "wild"},
        {"recolor_lags": 5, "n_steps": 200},
        {"simulation": "asymptotic"},
    ],
)
@pytest.mark.parametrize("lower", [None, WALK.min(), WALK.min() - np.arange(121) / 50])
def test_each_sample_is_fitted_as_the_data_were(tuning, lower):
    res = lc.BoundedADF(WALK, lower).fit(n_sim=99, **tuning)
    design, method = bounded_study(res, None, "two-sided", 0.05, {})
    sample = design(np.random.default_rng(0))
    own = lc.BoundedADF(sample.endog, lower).fit(n_sim=99, **tuning)
    assert method(sample) == {"root": own.pvalue}


@pytest.mark.parametrize("keywords", [{"c": 5}, {"alternative": "larger"}, {"n_basis": 8}])
def test_what_does_not_apply_is_refused(keywords):
    with pytest.raises(lc.InputError, match=next(iter(keywords))):
        size_check(lc.BoundedADF(WALK).fit(), 2, **keywords)


def test_compare_shows_the_test_its_size_and_the_flags():
    model = lc.BoundedADF(WALK + 20 * (np.arange(121) >= 70), -30, 60)
    fits = {name: model.fit(simulation=name, n_sim=99) for name in ("recolored", "wild")}
    size = size_check(fits["wild"], 5)
    table = lc.compare(fits, sizes={"wild": size}, stars=True)
    frame, text = table.frame, " ".join(str(table).split())
    for name, res in fits.items():
        assert frame.loc[("unit root", "pvalue"), name] == res.pvalue
        unbounded = res.tests.loc["adf_t", "pvalue_unbounded"]
        assert frame.loc[("ignoring bounds", "pvalue"), name] == unbounded
        assert_allclose(frame.loc["root", name][["lower", "upper"]], res.conf_int()[0])
    assert frame.loc[("root", "size"), "wild"] == size.loc["root", "size"]
    assert "stars" not in text
    assert "Bounds [-30, 60]" in text and "the absence of outliers" in text


def test_a_trend_is_refused_with_an_alternative():
    with pytest.raises(lc.InputError, match=r"root_interval\(x, trend='ct'\)"):
        lc.BoundedADF(WALK, -30, 60, trend="ct")
