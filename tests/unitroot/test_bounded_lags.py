"""The lags and the steps behind the bounded tests."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tsa.tsatools import lagmat

import lowfreq_coint as lc

from .test_bounded import pytestmark, words  # noqa: F401


@pytest.fixture(scope="module")
def recent_rate():
    return lc.datasets.load_us_monthly()["tbill"]["2008-12":]


def adf_by_ols(x, lags):
    x = np.asarray(x) - np.mean(x)
    lagged, change = lagmat(np.diff(x), lags, trim="both", original="sep")
    return sm.OLS(change[:, 0], np.column_stack([x[lags:-1], lagged])).fit()


def lag_sum_below_one(x, lags):
    """In standard errors."""
    return -adf_by_ols(x, lags).t_test(([[0] + [1] * lags], [1])).tvalue.item()


@pytest.mark.parametrize(("lags", "used"), [("maic", 5), (9, 9)])
def test_a_lag_sum_near_or_above_one_is_not_used(recent_rate, lags, used):
    with pytest.warns(lc.ValidityWarning, match=f"the {used} lagged changes sum to"):
        results = lc.BoundedADF(recent_rate, lower=0).fit(lags, n_sim=499)
    assert (results.lags, results.variance_lags) == (used, 2)
    assert lag_sum_below_one(recent_rate, used) < 1
    assert lag_sum_below_one(recent_rate, 3) < 3 < lag_sum_below_one(recent_rate, 2)

    full, short = adf_by_ols(recent_rate, used), adf_by_ols(recent_rate, 2)
    remainder = 1 - short.params[1:].sum()
    assert_allclose(results.statistic, full.tvalues[0])
    assert_allclose(results.long_run_variance, short.scale / remainder**2)
    adf_alpha = results.nobs * short.params[0] / remainder
    assert_allclose(results.tests.loc["adf_alpha", "statistic"], adf_alpha)
    assert results.tests["pvalue"].min() > 0.05 and not results.bonferroni_test().reject
    assert "use 2 lags instead" in words(results)


@pytest.mark.filterwarnings("error")
def test_a_precise_lag_sum_near_one_is_kept():
    changes = sm.tsa.ArmaProcess([1, -0.97]).generate_sample(
        4000, distrvs=np.random.default_rng(0).standard_normal
    )
    results = lc.BoundedADF(changes.cumsum()).fit(lags=1)
    assert results.variance_lags == 1
    assert_allclose(results.long_run_variance, 0.03**-2, rtol=0.5)


def test_paths_reselect_their_lags_in_a_long_series():
    model = lc.BoundedADF(np.random.default_rng(0).standard_normal(5_200).cumsum())
    fixed, reselected = (model.fit(max_lags=8, reselect=k, n_sim=99) for k in (False, True))
    assert fixed.statistic == reselected.statistic
    # The shocks are the same, so only paths that choose other lags can differ.
    differ = ~np.isclose(fixed._draws[0, 1], reselected._draws[0, 1], rtol=1e-4)
    assert 0.1 < differ.mean() < 1


@pytest.mark.parametrize(("lags", "recolor_lags"), [(6, 2), (1, 4)])
def test_the_shocks_have_their_own_lags(bill_rate, lags, recolor_lags):
    model = lc.BoundedADF(bill_rate, lower=0)
    results = model.fit(lags, recolor_lags=recolor_lags, n_sim=199)
    assert results.statistic == model.fit(lags).statistic
    assert f"recolored, AR({recolor_lags})" in words(results)

    shocks = next(results._simulator.shocks()).T.ravel()
    found = adf_by_ols(shocks.cumsum(dtype=float), 6).params[1:]
    expected = adf_by_ols(bill_rate, recolor_lags).params[1:]
    assert_allclose(found, np.pad(expected, (0, 6 - recolor_lags)), atol=0.015)

    longer = adf_by_ols(bill_rate, max(lags, recolor_lags))
    path_sd = np.sqrt(results.nobs * longer.scale) / (1 - longer.params[1:].sum())
    assert_allclose(results.scaled_bounds[0], -bill_rate.iloc[0] / path_sd)


def test_recolouring_with_no_lags_is_the_iid_simulation(bill_rate):
    model = lc.BoundedADF(bill_rate, lower=0)
    white = model.fit(3, simulation="iid", n_sim=99)
    assert_array_equal(model.fit(3, recolor_lags=0, n_sim=99).tests, white.tests)
    with pytest.raises(lc.InputError, match="recolor_lags=2 needs simulation"):
        model.fit(simulation="iid", recolor_lags=2)


def test_recolouring_lags_that_sum_to_one_are_cut(recent_rate):
    with pytest.warns(lc.ValidityWarning, match="With recolor_lags=7"):
        assert lc.BoundedADF(recent_rate, lower=0).fit(1, recolor_lags=7).recolor_lags == 2


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
@pytest.mark.parametrize("simulation", ["recolored", "iid", "wild", "asymptotic"])
def test_refitting_with_the_tuning_used_gives_the_same_tests(recent_rate, simulation):
    model = lc.BoundedADF(recent_rate, lower=0)
    first = model.fit(simulation=simulation, n_sim=99)
    names = ("lags", "simulation", "n_sim", "recolor_lags", "n_steps")
    again = model.fit(**{name: getattr(first, name) for name in names})
    assert_array_equal(again.tests, first.tests)


def test_many_steps_give_the_limit_of_a_brownian_motion_regulated_at_its_start():
    """That process is distributed as the absolute value of a Brownian motion (Levy)."""
    rng = np.random.default_rng(0)
    limit = np.abs(rng.standard_normal((4000, 500)).cumsum(1)) / 500**0.5
    msb = limit.std(1)
    model = lc.BoundedADF(np.abs(np.r_[0, rng.standard_normal(20).cumsum()]), lower=0)

    def median_error(n_steps):
        results = model.fit(0, simulation="asymptotic", n_steps=n_steps)
        return abs(np.median(results._draws[0, -1]) / np.median(msb) - 1)

    assert median_error(1000) < 0.03 < median_error(20)
    with pytest.raises(lc.InputError, match="n_steps=19 is not allowed"):
        model.fit(n_steps=19)


def test_more_steps_stretch_the_volatility(bill_rate):
    model = lc.BoundedADF(bill_rate, lower=0)
    plain, fine = (model.fit(2, simulation="wild", n_steps=k * 620) for k in (1, 3))
    assert_allclose(fine._volatility, np.repeat(plain._volatility, 3))


def test_the_summary_points_to_reselection_only_where_it_helps(bill_rate):
    def points(rate, **tuning):
        return "reselect=True" in words(lc.BoundedADF(rate, lower=0).fit(n_sim=99, **tuning))

    short = 50 + np.random.default_rng(0).standard_normal(241).cumsum()
    assert points(short)
    assert not (points(short, reselect=True) or points(short, lags=2) or points(bill_rate))
