"""Intervals for a root."""

import numpy as np
import pytest
from arch.unitroot import DFGLS
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import adf
from lowfreq_coint._numerics.core.random_series import autoregression
from lowfreq_coint._numerics.roots import root_tests

from ..helpers import near_unit_root

METHODS = ["grid_bootstrap", "elliott_stock", "stock", "dfgls"]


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
    ours = root_tests.tabulated_statistic(bill_rate.to_numpy(), "dfgls", len(trend), 3)
    assert_allclose(ours, DFGLS(bill_rate, lags=3, trend=trend).stat, rtol=1e-3)


def test_grid_bootstrap_against_a_plain_one():
    x, rng = near_unit_root(15), np.random.default_rng(1)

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
    x = near_unit_root(15)
    wide, narrow = (lc.root_interval(x, a, method=method, trend=trend) for a in (0.02, 0.3))
    assert wide.c[0] <= narrow.c[0] <= narrow.median_c < narrow.c[1] < wide.c[1]
    assert_allclose(wide.rho, 1 - np.array(wide.c[::-1]) / 200)
    assert_allclose((1 - wide.median_c / 200) ** wide.half_life, 0.5)
    moved = 7 - 1e4 * x + (trend == "ct") * 300 * np.arange(201)
    assert_allclose(lc.root_interval(moved, 0.02, method=method, trend=trend).c, wide.c, 1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_explosive_roots_need_asking_for(method):
    x = near_unit_root(-3, seed=2)
    assert lc.root_interval(x, method=method).c[0] == 0
    assert lc.root_interval(x, method=method, explosive=True).c[0] < 0
