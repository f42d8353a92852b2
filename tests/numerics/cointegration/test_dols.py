"""Dynamic OLS, against one statsmodels regression for each choice of leads and lags."""

from itertools import product

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..textbook import bartlett_sums, cointegrated


def dynamic_design(x, lags, leads, dates):
    """A constant, x, and the changes of x from ``lags`` before to ``leads`` after."""
    changes = [x[dates + j] - x[dates + j - 1] for j in range(-lags, leads + 1)]
    return np.column_stack([np.ones(len(dates)), x[dates], *changes])


@pytest.mark.parametrize("nobs", [100, 9000])  # the longer one is factored in pieces
def test_coefficients_and_covariance(nobs):
    y, x = cointegrated(nobs)
    dates = np.arange(3, nobs)
    ols = sm.OLS(y[dates], dynamic_design(x, 2, 1, dates)).fit()
    variance = bartlett_sums(ols.resid[:, None], 4)[0].item()
    ours = lc.DOLS(y, x).fit("bartlett", 4, lags=2, leads=1, drift=False)
    assert_allclose(ours.params, ols.params[:3])
    assert_allclose(ours.cov_params(), variance * ols.normalized_cov_params[:3, :3])


def test_the_trend_coefficient_and_its_error():
    y, x = cointegrated(100)
    dates = np.arange(3, 100)
    ols = sm.OLS(y[dates], np.column_stack([dates, dynamic_design(x, 2, 1, dates)])).fit()
    variance = bartlett_sums(ols.resid[:, None], 4)[0].item()
    ours = lc.DOLS(y, x, trend="ct").fit("bartlett", 4, lags=2, leads=1, drift=False)
    assert_allclose(ours.params[1], ols.params[0])
    assert_allclose(ours.bse[1] ** 2, variance * ols.normalized_cov_params[0, 0])


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_smallest_criterion_on_the_common_sample(seed):
    nobs, reach = 150, 14  # 12 (T / 100)^(1/4), rounded up
    shocks = np.random.default_rng(seed).standard_normal((nobs + 1, 3))
    x = shocks[:, :2].cumsum(0)
    echoes = sum(0.7 ** abs(j) * np.roll(shocks[:, 0], j) for j in range(-4, 7))
    y = x.sum(1) + echoes + shocks[:, 2]

    dates = np.arange(reach + 1, nobs + 1 - reach)
    columns = np.column_stack([dynamic_design(x, reach, reach, dates), y[dates]])
    shifts = np.r_[0, 0, 0, np.repeat(np.arange(-reach, reach + 1), 2), 0]
    choices = list(product(range(reach + 1), repeat=2))
    kept = np.array([(-lags <= shifts) & (shifts <= leads) for lags, leads in choices])
    rss = np.array([np.linalg.qr(columns[:, keep], "r")[-1, -1] ** 2 for keep in kept])

    for criterion, price in {"aic": 2, "bic": np.log(len(dates))}.items():
        best = np.argmin(len(dates) * np.log(rss) + price * kept.sum(1))
        results = lc.DOLS(y, x).fit("bartlett", 4, lags=criterion, leads=criterion)
        assert (results.lags, results.leads) == choices[best]
