"""Long-run covariances from autoregressions and series, against statsmodels' VAR."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.api import VAR

import lowfreq_coint as lc

from ..textbook import bartlett_sums, basis_matrix, lopsided_errors


@pytest.mark.parametrize("order", [1, 3])
def test_the_autoregressive_estimate_is_that_of_the_fitted_var(order):
    u = lopsided_errors(2000)
    var = VAR(u).fit(order, trend="n")
    total = var.long_run_effects()
    ours = lc.long_run_covariance(u, "autoregressive", order)
    assert_allclose(ours.two_sided, total @ var.sigma_u_mle @ total.T, rtol=1e-9)
    # The sample's moments and the fitted VAR's differ by end effects, of order 1 / T.
    assert_allclose(ours.one_sided, var.acf(60).sum(0), atol=0.02)


def test_the_order_is_chosen_by_bic():
    shocks = np.random.default_rng(0).standard_normal((20, 150, 2))
    samples = lfilter([1, 0.6], [1], shocks, axis=1)
    samples -= samples.mean(1, keepdims=True)
    expected = [VAR(u).select_order(5, trend="n").bic for u in samples]
    assert len(set(expected)) > 1
    assert [lc.long_run_covariance(u, "autoregressive").bandwidth for u in samples] == expected


def test_the_series_estimate_averages_outer_products():
    u = lopsided_errors(100)
    phi = basis_matrix(100, 12)
    ours = lc.long_run_covariance(u, "series", 12)
    assert_allclose(ours.two_sided, u.T @ phi @ phi.T @ u / 12)
    assert_allclose(ours.one_sided, u.T @ np.tril(phi @ phi.T) @ u / 12)


def test_prewhitening_recolours_the_residuals_covariance():
    u = lopsided_errors(2000)
    var = VAR(u).fit(1, trend="n")
    total = var.long_run_effects()
    ours = lc.long_run_covariance(u, "bartlett", 3, prewhiten=True)
    assert_allclose(ours.two_sided, total @ bartlett_sums(var.resid, 3)[0] @ total.T)
    # With no lags left in the residuals, the one-sided sum is the VAR's own.
    white = lc.long_run_covariance(u, "bartlett", 0, prewhiten=True)
    assert_allclose(white.one_sided, var.acf(60).sum(0), atol=0.02)


def test_prewhitening_stops_at_andrews_and_monahans_root():
    u = np.random.default_rng(0).standard_normal(2000).cumsum()
    u -= u.mean()
    expected = np.mean((u[1:] - 0.97 * u[:-1]) ** 2) / 0.03**2
    assert_allclose(lc.long_run_covariance(u, "bartlett", 0, prewhiten=True), [[expected]])
