"""The ADF regression without a design matrix, against statsmodels with one."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from lowfreq_coint._numerics.core import adf

from ..textbook import adf_ols, gls_residuals, near_unit_root


@pytest.mark.parametrize("n_trend", [0, 1, 2, 3])
@pytest.mark.parametrize("lags", [0, 1, 4])
def test_the_whole_regression(lags, n_trend):
    x = 3 + near_unit_root(10, 80, ar=0.4)
    ols, ours = adf_ols(x, lags, n_trend), adf.fit(x, lags, n_trend)
    lag_coefs = ols.params[1 : lags + 1]
    assert_allclose(ours.regression.coef, ols.params[0])
    assert_allclose(ours.regression.se, ols.bse[0])
    assert_allclose(ours.regression.lag_sum, lag_coefs.sum(), atol=1e-12)
    assert_allclose(ours.regression.variance, ols.scale)
    assert_allclose(ours.lag_coefs, lag_coefs)
    assert_allclose(ours.resid, ols.resid, atol=1e-9)


@pytest.mark.parametrize("n_trend", [0, 1, 2, 3])
@pytest.mark.parametrize("lags", [0, 1, 4])
def test_the_recursion_for_batches_agrees_with_one_series_design_matrix(lags, n_trend):
    batch = 3 + np.array([near_unit_root(10, 80, ar=0.4, seed=seed) for seed in range(3)])
    singly = np.stack([adf.cross_products(x, lags, n_trend) for x in batch], axis=-1)
    assert_allclose(adf.cross_products(batch, lags, n_trend), singly, atol=1e-9)


def test_lag_coefficients_with_the_root_imposed():
    x = near_unit_root(10, 80, ar=0.4)
    free = adf_ols(x, 3, 1).model
    restricted = sm.OLS(free.endog + 0.3 * free.exog[:, 0], free.exog[:, 1:]).fit()
    found = adf.fit(x, 3, 1).restricted_lag_coefs(np.array(-0.3))
    assert_allclose(found, restricted.params[:3])


def test_each_series_of_a_batch_can_have_its_own_lags():
    batch = np.array([near_unit_root(5, 60, seed=seed) for seed in range(4)])
    lags = np.array([2, 0, 3, 2])
    expected = [adf_ols(x, k, 0).params[0] for x, k in zip(batch, lags, strict=True)]
    assert_allclose(adf.regress_each(batch, lags).coef, expected)


@pytest.mark.parametrize("n_trend", [0, 1, 2, 3])
@pytest.mark.parametrize("root", [0.6, 1.0, 1.05])
def test_the_true_roots_t_statistic_from_known_shocks(root, n_trend):
    shocks = np.random.default_rng(0).standard_normal(60)
    x = np.r_[0, lfilter([1], [1, -root], shocks)]
    ols = adf_ols(x, 0, n_trend)
    expected = (ols.params[0] - (root - 1)) / ols.bse[0]
    assert_allclose(adf.centred_t(x, shocks, n_trend), expected)


def test_lag_selection_on_short_series_where_the_penalty_decides():
    def scores(x, lags):
        ols = adf_ols(x, lags, 0, most_lags=5)
        variance = ols.ssr / ols.nobs
        # Ng and Perron (2001), eq. 12.
        tau = ols.params[0] ** 2 * np.sum(ols.model.exog[:, 0] ** 2) / variance
        penalties = np.array([2 * lags, np.log(ols.nobs) * lags, 2 * (tau + lags)])
        return np.log(variance) + penalties / ols.nobs

    shocks = np.random.default_rng(0).standard_normal((40, 40))
    batch = lfilter([1, -0.6], [1, -0.95], shocks)
    batch[20:] = lfilter([1, 0.9], [1, -0.7], shocks[20:])  # lags explain much of these
    chosen = np.argmin([[scores(x, lags) for x in batch] for lags in range(6)], axis=0)
    for criterion, expected in zip(["aic", "bic", "maic"], chosen.T, strict=True):
        assert len(set(expected)) > 2
        assert adf.select_lags(batch, criterion, 5, 0).tolist() == expected.tolist()


@pytest.mark.parametrize(("nobs", "lags"), [(100, 12), (200, 14), (620, 18), (1600, 24)])
def test_schwerts_rule(nobs, lags):
    assert adf.default_max_lags(nobs) == lags


@pytest.mark.parametrize(("n_trend", "c_bar"), [(1, 7.0), (2, 13.5)])
def test_gls_detrending(n_trend, c_bar):
    x = 3 + near_unit_root(10, 50)
    expected = gls_residuals(x, n_trend, c_bar)[0]
    assert_allclose(adf.gls_detrend(x, n_trend, c_bar), expected, atol=1e-10)


def test_the_largest_root_is_near_that_of_the_autoregression_in_levels():
    fit = adf.fit(near_unit_root(5, 1000, ar=0.4), 2, 1)
    roots = np.roots(np.r_[1, -adf.level_form(fit.regression.coef, fit.lag_coefs)])
    assert_allclose(1 - fit.regression.largest_root, 1 - np.abs(roots).max(), rtol=0.03)


def test_schwerts_rules():
    assert [adf.schwert_lags(100), adf.schwert_lags(1600, at_100=4)] == [12, 8]
