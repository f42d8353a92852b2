"""The fitted process behind the wild bootstrap, against least squares and a plain loop."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from lowfreq_coint._numerics.predictive.fitted_design import fit_predictive

NOBS = 300


@pytest.fixture
def series():
    """Two predictors in very different units. The first is an AR(2)."""
    e, v, w = np.random.default_rng(0).standard_normal((3, NOBS + 1))
    x = np.c_[lfilter([1], [1, -1.5, 0.52], v), 1e6 * (w + 0.5 * v).cumsum()]
    return 2 + e - v, x + np.array([3, 0])


def test_one_lag_is_least_squares(series):
    y, x = series
    fitted = fit_predictive(y, x, 1, order=1)
    design = sm.add_constant(x[:-1])
    assert_allclose(fitted.errors, sm.OLS(y[1:], design).fit().resid, atol=1e-7)
    for j in range(2):
        ols = sm.OLS(x[1:, j], design).fit()
        assert_allclose(fitted.coefs[0, j], ols.params[1:], rtol=1e-6)
        assert_allclose(fitted.shocks[:, j], ols.resid, atol=1e-6 * ols.resid.std())


def test_bic_finds_the_order(series):
    y, x = series
    orders = [len(fit_predictive(y, x[:, j], 1).coefs) for j in ([0], [1], [0, 1])]
    assert orders == [2, 1, 2]


@pytest.mark.parametrize("n_trend", [1, 2])
def test_a_draw_gives_each_date_one_sign(series, n_trend):
    fitted = fit_predictive(*series, n_trend, order=3)
    y, x = fitted.draw(np.random.default_rng(1))
    signs = (y - fitted.y_trend)[1:] / fitted.errors
    assert_allclose(np.abs(signs), 1)
    assert abs(signs.mean()) < 0.2

    path = [fitted.start] * 3
    for sign, shock in zip(signs, fitted.shocks, strict=True):
        path.append(sum(fitted.coefs[j] @ path[-1 - j] for j in range(3)) + sign * shock)
    assert_allclose(x, fitted.x_trend + path[2:], rtol=1e-7)
    assert_allclose(x[0], series[1][0])


@pytest.mark.parametrize("order", [1, 3])
def test_c_imposes_each_root(series, order):
    coefs = fit_predictive(*series, 1, c=[0, 12], order=order).coefs
    for j, root in enumerate([1, 1 - 12 / NOBS]):
        polynomial = sum(coefs[lag, :, j] / root ** (lag + 1) for lag in range(order))
        assert_allclose(polynomial, np.eye(2)[j], atol=1e-8)


def test_the_errors_can_keep_their_autocorrelation(series):
    fitted = fit_predictive(*series, 1, error_ar=np.array([0.5]))
    y = fitted.draw(np.random.default_rng(0))[0] - fitted.y_trend
    assert_allclose(np.abs(y[1:] - 0.5 * y[:-1]), np.abs(fitted.errors))


def test_an_explosive_predictor_gives_paths_of_bounded_growth(series):
    y = series[0]
    x = lfilter([1], [1, -1.08], np.random.default_rng(2).standard_normal(NOBS + 1))
    assert_allclose(fit_predictive(y, x[:, None], 1, order=1).coefs, 1 + 10 / NOBS)


def test_batches_are_small_and_add_up(series):
    batches = [x for _, x in fit_predictive(*series, 1).bootstrap_batches(999, seed=0)]
    assert sum(map(len, batches)) == 999
    assert max(x.size for x in batches) < 200_000
