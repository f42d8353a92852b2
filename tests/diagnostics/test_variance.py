"""The test for a changing variance."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.sandwich_covariance import S_hac_simple
from statsmodels.tsa.ar_model import AutoReg

from lowfreq_coint._numerics.core.variance_test import autoregressive_shocks, variance_change

from ..helpers import margin


def test_the_statistic_is_a_scaled_sum_of_absolute_values():
    shocks = np.random.default_rng(0).standard_normal(125)  # the bandwidth is 5
    sizes = np.abs(shocks) - np.abs(shocks).mean()
    expected = np.abs(sizes.cumsum()).max() / np.sqrt(S_hac_simple(sizes, nlags=5).item())
    assert_allclose(variance_change(shocks).statistic, expected)


def test_the_shocks_are_those_of_an_autoregression():
    walk = np.random.default_rng(0).standard_normal(200).cumsum()
    expected = AutoReg(walk, 4).fit().resid / walk.std()
    assert_allclose(autoregressive_shocks(walk[:, None])[:, 0], expected, atol=1e-10)


@pytest.mark.parametrize("df", [3, 1000])
def test_size_with_thick_and_thin_tails(df):
    samples = np.random.default_rng(1).standard_t(df, (1000, 200))
    size = np.mean([variance_change(shocks).pvalue < 0.05 for shocks in samples])
    assert 0.02 < size < 0.05 + margin(0.05, 1000)


def test_a_change_is_found_and_placed_in_any_units():
    shocks = np.random.default_rng(2).standard_normal((400, 2))
    shocks[280:, 1] *= 3
    found = variance_change(shocks)
    assert (found.column, found.pvalue < 0.001) == (1, True)
    assert abs(found.position - 280) < 15
    assert found.ratio == pytest.approx(3, rel=0.2)
    assert_allclose(variance_change(shocks * [1e9, -1e-9]), found)


def test_shocks_of_one_size_pass():
    assert variance_change(np.tile([1.0, -1.0], 20)).pvalue == pytest.approx(1)
