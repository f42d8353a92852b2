"""Recursions in blocks, against plain loops."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.core import recursion


@pytest.mark.parametrize("width", [2, 1500])  # many series take shorter blocks
@pytest.mark.parametrize("count", [5, 32, 75])
def test_an_autoregression_from_given_values(count, width):
    rng = np.random.default_rng(0)
    shocks, start = rng.standard_normal((count, width)), rng.standard_normal((3, width))
    x = list(start)
    for shock in shocks:
        x.append(0.9 * x[-1] - 0.4 * x[-2] + 0.2 * x[-3] + shock)
    assert_allclose(recursion.ar_filter(shocks, np.array([0.9, -0.4, 0.2]), start), x)


@pytest.mark.parametrize("reflect", [True, False])
@pytest.mark.parametrize(
    ("lower", "upper"), [(-2, 3), (-1, np.inf), (-np.inf, 1), (-np.inf, np.inf)]
)
def test_a_regulated_path(lower, upper, reflect):
    shocks = np.random.default_rng(0).standard_normal(200)
    x = [0.0]
    for shock in shocks:
        free = 0.95 * x[-1] + shock
        clipped = min(max(free, lower), upper)
        x.append(2 * clipped - free if reflect else clipped)
    found = recursion.regulate(shocks[:, None], 0.95, lower, upper, reflect=reflect)
    assert_allclose(found[:, 0], x)


def test_the_largest_root_is_a_modulus():
    roots = [[0.5, -0.9, 0.2], [0.6 + 0.9j, 0.6 - 0.9j, 0.7]]
    coefs = np.array([-np.poly(each)[1:] for each in roots])
    assert_allclose(recursion.largest_root(coefs), np.abs(roots).max(1))
