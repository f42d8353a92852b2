"""What an interval for a root reports, on each of its scales."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..numerics.textbook import near_unit_root


def test_a_shock_halves_in_the_half_life_at_each_limit():
    root = lc.root_interval(near_unit_root(20), 0.2, method="stock", lags=0)
    assert_allclose(np.power(root.rho, root.half_life_interval), 0.5)
    assert_allclose(root.alpha, 0.2)
    assert " 80% interval" in str(root.summary())


def test_a_unit_root_has_no_half_life():
    root = lc.root_interval(near_unit_root(0), method="stock", lags=0)
    assert root.rho[1] == 1 and root.half_life_interval[1] == np.inf


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_the_lags_must_leave_twice_as_many_observations_as_terms():
    """At T = 38, ten lags leave 28 for 14 terms: the lags, the level and up to three trends."""
    x = near_unit_root(0, 38)
    assert lc.root_interval(x, method="stock", lags=10).lags == 10
    with pytest.raises(lc.InputError, match="lags"):
        lc.root_interval(x, method="stock", lags=11)
