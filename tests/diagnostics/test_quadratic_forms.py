"""The tail of a weighted sum of chi-squares, when the weights are many."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from lowfreq_coint._numerics.core.distributions import chi_square_sum_tail


def imhof(x, weights):
    def integrand(u):
        angle = (np.arctan(weights * u).sum() - x * u) / 2
        return np.sin(angle) * np.exp(-np.log1p((weights * u) ** 2).sum() / 4) / u

    return 0.5 + quad(integrand, 0, np.inf, limit=2000, epsabs=1e-10)[0] / np.pi


@pytest.mark.parametrize("count", [30, 200, 1000])
@pytest.mark.parametrize("ratio", [0.02, 0.3, 1, 3, 30])
def test_many_small_positive_weights_and_a_few_large_negative_ones(count, ratio):
    spectrum = np.arange(1.0, count + 1) ** -2
    weights = 1 / count - ratio * spectrum / spectrum.sum()
    found = chi_square_sum_tail(0, weights, np.ones(count))
    assert found == pytest.approx(imhof(0, weights), abs=1e-7)


@pytest.mark.parametrize("copies", [1, 6, 50])
@pytest.mark.parametrize("share", [0.01, 0.3, 0.6, 0.8, 1, 1.5, 3])
def test_repeated_weights_from_far_below_the_mean_to_far_above(copies, share):
    weights = np.repeat(np.arange(1.0, max(128 // copies, 20)) ** -2, copies)
    x = share * weights.sum()
    found = chi_square_sum_tail(x, weights, np.ones(len(weights)))
    assert found == pytest.approx(imhof(x, weights), abs=1e-6)


@pytest.mark.parametrize("df", [1, 5, 100, 1000])
@pytest.mark.parametrize("tail", [1 - 1e-9, 0.9, 0.05, 1e-12])
def test_equal_weights_give_chi_square(df, tail):
    found = chi_square_sum_tail(stats.chi2.isf(tail, df), np.ones(df), np.ones(df))
    assert found == pytest.approx(tail, rel=1e-6)


def test_weights_of_one_sign():
    assert chi_square_sum_tail(0, np.ones(3), np.ones(3)) == 1
    assert chi_square_sum_tail(0, -np.ones(3), np.ones(3)) == 0
