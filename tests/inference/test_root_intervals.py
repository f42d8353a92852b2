"""What an interval for a root reports, on each of its scales."""

import numpy as np
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..numerics.textbook import near_unit_root


def test_a_shock_halves_in_the_half_life_at_each_limit():
    root = lc.root_interval(near_unit_root(20), 0.2, method="stock", lags=0)
    assert_allclose(np.power(root.rho, root.half_life_interval), 0.5)
    assert_allclose(root.alpha, 0.2)


def test_a_unit_root_has_no_half_life():
    root = lc.root_interval(near_unit_root(0), method="stock", lags=0)
    assert root.rho[1] == 1 and root.half_life_interval[1] == np.inf
