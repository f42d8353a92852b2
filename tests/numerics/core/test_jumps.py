"""A regressor's jumps at the dummies leave its changes only if they are significant."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc

from ..textbook import basis_matrix, cointegrated, powers


@pytest.mark.parametrize("share_of_critical", [0.98, 1.02])
def test_jumps_are_removed_when_their_wald_statistic_passes_the_point(share_of_critical):
    y, x = cointegrated(c=[0], loadings=[0.9])
    dates = np.array([70, 140])
    steps = 1.0 * (np.arange(201)[:, None] >= dates)
    smooth = np.diff(x[:, 0])
    smooth[dates - 1] = 0
    wald = share_of_critical * stats.chi2.isf(0.001, 2)
    size = np.sqrt(wald / 2 * (smooth @ smooth) / (200 - 2))
    x = np.r_[0, smooth.cumsum()] + size * steps.sum(1)

    change = smooth if share_of_critical > 1 else np.diff(x)
    phi = basis_matrix(200, 16)
    ols = sm.OLS(phi.T @ y[1:], phi.T @ np.column_stack([steps[1:], x[1:], change])).fit()
    assert_allclose(lc.TAOLS(y, x, deterministic=steps).fit(16).params, ols.params)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_a_root_is_estimated_without_the_jump_even_if_it_is_small(trend):
    y, x = cointegrated(c=[10], loadings=[0.9])
    step = 1.0 * (np.arange(201) >= 70)
    x = x[:, 0] + (trend == "ct") * 3 * np.arange(201)
    design = np.column_stack([np.diff(step), powers(200, len(trend) - 1)])
    jump = sm.OLS(np.diff(x), design).fit()
    assert jump.pvalues[0] > 0.001
    expected = lc.root_interval(x - jump.params[0] * step, method="stock", trend=trend, lags=0)
    model = lc.ModifiedTAOLS(y, x, trend=trend, deterministic=step)
    assert_allclose(model.fit(16, root_method="stock", lags=0).median_c, expected.median_c)
