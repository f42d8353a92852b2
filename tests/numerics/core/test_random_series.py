"""The simulated series have the moments that their names promise."""

import numpy as np
from numpy.testing import assert_allclose
from statsmodels.tsa.arima_process import arma_acovf

from lowfreq_coint._numerics.core import random_series


def test_an_autoregression_begins_with_its_start():
    found = random_series.autoregression(np.array([1.0, 0.0, -2.0]), 0.5, 4.0)
    assert_allclose(found, [4, 3, 1.5, -1.25])


def test_arma_errors_are_stationary_from_the_first_date():
    u = random_series.arma_errors(np.random.default_rng(0), (10_000, 3), ar=0.7, ma=0.4)
    expected = arma_acovf([1, -0.7], [1, 0.4], 3)
    three_errors = 3 * expected[0] * np.sqrt(2 / 10_000)
    assert_allclose(u[:, 0] @ u / 10_000, expected, atol=three_errors)


def test_equicorrelated_series():
    mix = random_series.equicorrelated(np.eye(3), 0.4)
    assert_allclose(mix @ mix.T, [[1, 0.4, 0.4], [0.4, 1, 0.4], [0.4, 0.4, 1]])
    assert mix[0].tolist() == [1, 0, 0]
