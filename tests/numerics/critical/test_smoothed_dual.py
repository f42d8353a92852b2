"""The smoothed dual of the similar test's programme, against statsmodels' QuantReg."""

import numpy as np
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize

from lowfreq_coint._numerics.critical.smoothed_dual import multipliers


def test_multipliers_are_the_coefficients_of_a_quantile_regression():
    rng = np.random.default_rng(0)
    weights = rng.dirichlet(np.full(3, 0.5), size=4000)
    t = weights @ [-1, 0, 2] + (weights @ [0.5, 1, 2]) * rng.standard_normal(4000)
    levels = np.array([0.05, 0.1, 0.5, 0.9])
    expected = [sm.QuantReg(t, weights).fit(level).params for level in levels]
    found = multipliers(weights, t, levels, width=0.005, ridge=1e-7)
    assert_allclose(found, expected, atol=0.02)


def test_the_ridge_pulls_the_multipliers_towards_the_normal_quantile():
    rng = np.random.default_rng(0)
    weights = rng.dirichlet(np.ones(2), size=500)
    t = weights @ [-1, 2] + rng.standard_normal(500)

    def loss(theta):
        gap = t - weights @ theta
        smooth_check = 0.1 * np.logaddexp(0, gap / 0.1) - (1 - 0.9) * gap
        return smooth_check.mean() + 0.2 / 2 * np.mean((theta - stats.norm.ppf(0.9)) ** 2)

    found = multipliers(weights, t, np.array([0.9]), width=0.1, ridge=0.2)
    assert_allclose(found[0], minimize(loss, np.zeros(2)).x, atol=0.002)


def test_a_wide_kink_gives_the_minimum_of_the_smoothed_loss():
    """Here the smoothing is much of the loss, so the line search must count it."""
    rng = np.random.default_rng(0)
    weights = rng.dirichlet(np.ones(2), size=500)
    t = weights @ [-1, 2] + rng.standard_normal(500)

    def loss(theta, level):
        gap = t - weights @ theta
        return np.mean(0.25 * np.logaddexp(0, gap / 0.25) - (1 - level) * gap)

    levels = np.array([0.05, 0.5, 0.9])
    expected = [minimize(loss, np.zeros(2), args=(level,)).x for level in levels]
    assert_allclose(multipliers(weights, t, levels, width=0.25, ridge=0), expected, atol=0.002)
