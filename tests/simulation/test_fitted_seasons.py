"""A fitted design whose dummies already hold a constant."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint.simulation import FittedDesign, size_check


@pytest.mark.parametrize("drift", [0, 2])
def test_every_season_gives_the_design_of_a_constant_and_the_other_seasons(data, drift):
    dates = np.arange(len(data))
    data = data.assign(q=dates % 4, x=data.x + drift * dates + (dates % 4 == 1))
    formulas = ("y ~ x + C(q) - 1", "y ~ x + C(q)")
    fits = [lc.DOLS.from_formula(formula, data).fit(lags=1, leads=1) for formula in formulas]
    every, others = (FittedDesign(each).draw(np.random.default_rng(0)) for each in fits)
    assert_allclose(every.exog, others.exog, atol=1e-4)
    assert not size_check(fits[0], 2)["failures"].any()
