"""Intervals for a root, and unit root tests for bounded series."""

import tracemalloc

import numpy as np
import pytest
from arch.unitroot import DFGLS
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller

import lowfreq_coint as lc
from lowfreq_coint._numerics import adf, recursion, roots
from lowfreq_coint._numerics.processes import autoregression

from .validation.published import BILL_RATE

METHODS = ["grid_bootstrap", "elliott_stock", "stock", "dfgls"]


def series(c, nobs=200, seed=0):
    return autoregression(np.random.default_rng(seed).standard_normal(nobs), 1 - c / nobs)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_adf_regression_and_lags_equal_statsmodels(bill_rate, trend):
    x, n_trend = bill_rate.to_numpy(), len(trend) * (trend != "n")
    for criterion in ("aic", "bic"):
        statistic, _, lags = adfuller(x, 14, trend, criterion)[:3]
        assert adf.select_lags(x, criterion, 14, n_trend) == lags
        fit = adf.regress(x, lags, n_trend)
        assert_allclose(fit.coef / fit.se, statistic, rtol=1e-8)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_dfgls_equals_arch(bill_rate, trend):
    """Arch divides c-bar by the number of rows, and we by T, which is one fewer."""
    ours = roots.tabulated_statistic(bill_rate.to_numpy(), "dfgls", len(trend), 3)
    assert_allclose(ours, DFGLS(bill_rate, lags=3, trend=trend).stat, rtol=1e-3)


def test_grid_bootstrap_against_a_plain_one():
    x, rng = series(15), np.random.default_rng(1)

    def fit(z):
        lag, now = (v - v.mean(-1, keepdims=True) for v in (z[..., :-1], z[..., 1:]))
        rho = (lag * now).sum(-1) / (lag**2).sum(-1)
        resid = now - rho[..., None] * lag
        return rho, np.sqrt((resid**2).sum(-1) / 198 / (lag**2).sum(-1)), resid

    estimate, se, resid = fit(x)
    for rho, tail in zip(
        lc.root_interval(x, lags=0, n_boot=19_999).rho, (0.95, 0.05), strict=True
    ):
        star, star_se, _ = fit(
            autoregression(rng.choice(resid, (20_000, 200)), rho, x[0] - x.mean())
        )
        assert abs(np.mean((star - rho) / star_se < (estimate - rho) / se) - tail) < 0.01


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("method", METHODS)
def test_root_intervals_nest_and_ignore_units(method, trend):
    x = series(15)
    wide, narrow = (lc.root_interval(x, a, method=method, trend=trend) for a in (0.02, 0.3))
    assert wide.c[0] <= narrow.c[0] <= narrow.median_c < narrow.c[1] < wide.c[1]
    assert_allclose(wide.rho, 1 - np.array(wide.c[::-1]) / 200)
    assert_allclose((1 - wide.median_c / 200) ** wide.half_life, 0.5)
    moved = 7 - 1e4 * x + (trend == "ct") * 300 * np.arange(201)
    assert_allclose(lc.root_interval(moved, 0.02, method=method, trend=trend).c, wide.c, 1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_explosive_roots_need_asking_for(method):
    x = series(-3, seed=2)
    assert lc.root_interval(x, method=method).c[0] == 0
    assert lc.root_interval(x, method=method, explosive=True).c[0] < 0


def test_bill_rate_reproduces_table_4(bill_rate):
    results = lc.BoundedADF(bill_rate, lower=0).fit()
    tests = results.tests
    assert results.lags == 16
    assert_allclose(tests["statistic"], BILL_RATE["statistic"], rtol=0.04)
    assert_allclose(tests["pvalue"], BILL_RATE["recolored"], atol=0.04)
    assert (tests["pvalue_unbounded"] < 0.05).all() and (tests["pvalue"] > 0.05).all()
    assert not results.bonferroni_test().reject
    assert "bounds change the conclusion" in " ".join(str(results.summary()).split())


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("c", [0, 5, 12])
def test_without_bounds_it_is_adfuller(c):
    x = series(c, 2000)
    ours = lc.BoundedADF(x).fit(lags=2, n_sim=9999)
    statistic, pvalue = adfuller(x, 2, autolag=None)[:2]
    assert abs(ours.statistic - statistic) < 0.01 and abs(ours.pvalue - pvalue) < 0.02


def test_reflection_by_hand():
    shocks = np.array([[0.5], [0.8], [-2.0], [-0.4]])
    assert_allclose(recursion.regulate(shocks, 1, -1, 1)[:, 0], [0, 0.5, 0.7, -0.7, -0.9])
    clipped = recursion.regulate(shocks, 1, -1, 1, reflect=False)
    assert_allclose(clipped[:, 0], [0, 0.5, 1, -1, -1])


def test_explosive_recolouring_roots_are_shrunk():
    shrunk = recursion.shrink_explosive_roots(-np.poly([1.2, 0.5])[1:])
    assert_allclose(np.sort(np.roots(np.r_[1, -shrunk])), [0.5, 0.99])


@pytest.mark.parametrize("demean", ["ols", "gls"])
@pytest.mark.parametrize("simulation", ["recolored", "iid", "wild", "asymptotic"])
def test_units_of_series_and_bounds_do_not_matter(bill_rate, simulation, demean):
    tuning = {"simulation": simulation, "demean": demean, "n_sim": 199}
    plain = lc.BoundedADF(bill_rate, 0, 20).fit(**tuning)
    moved = lc.BoundedADF(100 * bill_rate + 5, 5, 2005).fit(**tuning)
    assert_allclose(moved.tests, plain.tests, rtol=1e-6)


def test_critical_values_agree_with_the_p_value():
    for seed in range(20):
        results = lc.BoundedADF(np.abs(series(8, seed=seed)), 0).fit(n_sim=199)
        for level, value in results.critical_values.items():
            assert (results.statistic < value) == (results.pvalue <= int(level[:-1]) / 100)


def test_uncertain_bounds(bill_rate):
    results = lc.BoundedADF(bill_rate, lower=0).fit(n_sim=499)
    largest = results.conservative_test(lower=(-5, 0))
    assert (largest["pvalue"] >= results.tests["pvalue"]).all()
    even = results.break_even_bounds().loc["adf_t"]
    there = lc.BoundedADF(bill_rate, lower=even["lower"]).fit(n_sim=499)
    assert even["lower"] < 0 and abs(there.pvalue - even["pvalue_unbounded"]) <= 0.01


def test_memory_does_not_grow_with_the_paths(bill_rate):
    def peak(n_sim):
        tracemalloc.start()
        assert lc.BoundedADF(bill_rate, lower=0).fit(lags=1, n_sim=n_sim).pvalue > 0
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(60_000) < peak(20_000) + 100 * 40_000  # 100 bytes a path, not its 621 values


def test_monthly_data():
    monthly = lc.datasets.load_us_monthly()
    assert list(monthly) == ["tbill", "yield_10y", "unemployment", "cpi"]
    assert monthly.loc["1982-12", "unemployment"].item() == 10.8
