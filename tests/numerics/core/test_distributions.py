"""Null distributions found by numerical inversion, against scipy and published points."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lowfreq_coint._numerics.core import distributions


@pytest.mark.parametrize("x", [0.5, 8, 60, 400])
def test_a_sum_with_equal_weights_is_chi_square(x):
    found = distributions.chi_square_sum_tail(x, np.full(2, 2.0), np.array([1.0, 4.0]))
    assert_allclose(found, stats.chi2.sf(x / 2, 5), rtol=1e-7)


@pytest.mark.parametrize("x", [0, 1, 20])
def test_a_difference_of_exponentials(x):
    found = distributions.chi_square_sum_tail(x, np.array([3.0, -1.0]), np.full(2, 2.0))
    assert_allclose(found, 3 / 4 * np.exp(-x / 6), rtol=1e-7)


@pytest.mark.parametrize(("alpha", "point"), [(0.1, 0.34730), (0.05, 0.46136), (0.01, 0.74346)])
def test_the_level_statistic_has_the_cramer_von_mises_distribution(alpha, point):
    """Anderson and Darling's (1952) percentage points."""
    assert_allclose(distributions.stationarity_critical(alpha, 1), point, atol=1e-5)


@pytest.mark.parametrize("statistic", [0.03, 0.146, 0.3])
def test_the_trend_statistic_has_the_eigenvalues_of_detrended_partial_sums(statistic):
    nobs = 300
    q = np.linalg.qr(np.vander(np.arange(nobs), 2))[0]
    sums = np.tri(nobs) @ (np.eye(nobs) - q @ q.T) / nobs
    weights = np.linalg.eigvalsh(sums.T @ sums)[2:]
    expected = distributions.chi_square_sum_tail(statistic, weights, np.ones(nobs - 2))
    assert_allclose(distributions.stationarity_tail(statistic, 2), expected, rtol=1e-3)
