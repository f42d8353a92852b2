"""The t-statistics of resamples and of blocks, against statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.predictive import resampled_t

from ..textbook import cointegrated, powers


def ols(y, x, n_trend):
    return sm.OLS(y, np.column_stack([x, powers(len(y), n_trend)])).fit()


@pytest.mark.parametrize("n_trend", [1, 2])
def test_each_row_gets_its_own_t_statistic(n_trend):
    y, x = np.random.default_rng(0).standard_normal((2, 3, 15))
    expected = [ols(*pair, n_trend).tvalues[0] for pair in zip(y, x, strict=True)]
    assert_allclose(resampled_t.t_statistics(y, x, n_trend), expected)


@pytest.mark.parametrize("n_trend", [1, 2])
def test_each_block_tests_the_full_samples_slope(n_trend):
    y, x = cointegrated(19, c=[5], loadings=[0.9])
    full = ols(y, x, n_trend)
    blocks = [ols(y[first : first + 8], x[first : first + 8], n_trend) for first in range(13)]
    expected = [(block.params[0] - full.params[0]) / block.bse[0] for block in blocks]
    assert_allclose(resampled_t.block_statistics(full.resid, x[:, 0], n_trend, 8), expected)
