"""Confidence belts, on statistics whose intervals are known in closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.interpolate import interp1d

from lowfreq_coint._numerics.roots import belts


def test_rows_are_interpolated_linearly_and_held_beyond_the_ends():
    nodes, at = np.array([-1.0, 0.5, 4.0]), np.array([-3, -1, 0, 0.5, 3.9, 4, 7])
    rows = np.random.default_rng(0).standard_normal((3, 5))
    expected = interp1d(nodes, rows, axis=0)(np.clip(at, -1, 4))
    assert_allclose(belts.interpolate_rows(at, nodes, rows), expected)


def test_the_kth_of_n_draws_is_the_quantile_at_k_over_n_plus_one():
    draws = np.random.default_rng(0).gamma(2, size=(3, 199))
    levels = stats.norm.cdf(belts.SCORES)
    inside = (levels > 1 / 200) & (levels < 199 / 200)
    expected = np.quantile(draws, levels[inside], axis=1, method="weibull").T
    assert_allclose(belts.sample_quantiles(draws)[:, inside], expected)


def test_quantiles_beyond_the_draws_are_right_for_a_normal_distribution():
    draws = stats.norm(5, 2).ppf(np.arange(1, 100) / 100)
    assert_allclose(belts.sample_quantiles(draws), 5 + 2 * belts.SCORES, atol=0.04)


def normal_belt(estimate, lowest):
    """The t-statistic is N(0.5, 1.2^2) at every c, and the standard error is 3."""

    def quantiles_at(c):
        return np.tile(0.5 + 1.2 * belts.SCORES, (len(c), 1))

    return belts.centred_belt(estimate, 3.0, lowest, quantiles_at, 1e-4, 0)


@pytest.mark.parametrize("estimate", [40.0, -40.0])
@pytest.mark.parametrize("tails", [(0.01, 0.2), (1e-4, 1e-4)])
def test_a_pivotal_statistic_gives_the_textbook_interval(estimate, tails):
    belt, c = normal_belt(estimate, -np.inf), stats.norm(estimate + 3 * 0.5, 3 * 1.2)
    assert_allclose(belt.limits(*tails), [c.ppf(tails[0]), c.isf(tails[1])], atol=0.01)
    assert_allclose(belt.median, c.median(), atol=0.01)


def test_an_empty_set_becomes_the_lowest_c():
    assert normal_belt(-40.0, 0.0).limits(0.05, 0.05).tolist() == [0, 0]


def test_a_set_with_gaps_becomes_its_hull():
    scores = np.array([-3, -1, -2.5, -0.5, 0.5, 2.5, 1, 3])
    assert_allclose(belts.hull(scores), [-3, -1, -1, -0.5, 0.5, 1, 1, 3])


def test_a_standard_error_that_grows_with_c_gives_fiellers_limit():
    """The limit lies twelve of the estimate's own standard errors above it."""

    def quantiles_at(c):
        return np.tile(belts.SCORES, (len(c), 1))

    belt = belts.centred_belt(
        20.0, lambda c: np.hypot(3, 0.2 * c), 0.0, quantiles_at, 1e-4, 0, highest=200
    )
    z = stats.norm.isf(1e-4)
    # The larger solution of (c - 20)^2 = z^2 (9 + 0.04 c^2).
    expected = np.roots([1 - 0.04 * z**2, -40, 400 - 9 * z**2]).max()
    assert_allclose(belt.limits(0.05, 1e-4)[1], expected, rtol=1e-3)
