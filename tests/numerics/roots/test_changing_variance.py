"""The shift of a root statistic's quantiles when the variance changes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from lowfreq_coint._numerics.roots import changing_variance, root_tests
from lowfreq_coint._numerics.roots.belts import SCORES

from ..textbook import near_unit_root


@pytest.mark.parametrize(("nobs", "span"), [(50, 1), (200, 1), (600, 3)])
def test_the_volatility_is_the_root_mean_square_of_each_span(nobs, span):
    resid = np.random.default_rng(0).standard_normal(nobs) * np.linspace(1, 3, nobs)
    variances = np.mean(resid.reshape(-1, span) ** 2, axis=1)
    assert_allclose(changing_variance._volatility(resid) ** 2, variances / np.mean(resid**2))


def test_the_shift_of_a_normal_statistic_follows_its_standard_deviation():
    """The statistic sums the first half of the shocks. The draws need several batches."""
    n_draws, resid = 12_000, np.repeat([3.0, 1.0], 100)

    def statistic(paths, shocks):
        return np.sum(shocks[:, :100], axis=-1) / 10

    (found,) = SCORES + changing_variance.quantile_shift(
        np.zeros(1), statistic, resid, explosive=False, n_draws=n_draws, seed=0
    )
    central, sd = np.abs(SCORES) <= 1.5, 3 / np.sqrt(5)
    # A quantile is off by its simulation error, and by half a step of the sum of signs.
    error = np.sqrt(0.067 * 0.933 / n_draws) / stats.norm.pdf(1.5)
    assert_allclose(found[central], sd * SCORES[central], atol=(sd - 1) * (3 * error + 0.1))


@pytest.mark.parametrize("method", ["stock", "grid_bootstrap"])
def test_n_draws_measure_tails_down_to_one_in_n_plus_one(method):
    belt = root_tests.root_belt(near_unit_root(5), method, 1, 0, n_boot=199, robust=True)
    assert belt.resolution == 1 / 200
