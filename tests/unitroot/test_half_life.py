"""The half-life of a root's interval allows for the lags."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.roots.half_life import last_halving

from ..helpers import external_data, near_unit_root


def two_roots(first, second, nobs, seed=0):
    shocks = np.random.default_rng(seed).standard_normal(nobs + 200)
    return lfilter([1], np.poly([first, second]), shocks)[200:]


@pytest.mark.parametrize("length", [5, 500])
def test_a_first_order_response_gives_the_usual_formula(length):
    assert_allclose(last_halving(0.95 ** np.arange(length), 0.95), np.log(0.5) / np.log(0.95))


def test_without_lags_it_is_the_usual_formula():
    root = lc.root_interval(near_unit_root(20), lags=0)
    assert_allclose(root.half_life, np.log(0.5) / np.log(1 - root.median_c / root.nobs))


@pytest.mark.parametrize("method", ["grid_bootstrap", "stock"])
def test_a_second_root_lengthens_it(method):
    # The response is (0.95^(t + 1) - 0.7^(t + 1)) / 0.25, which is a half at t = 39.5.
    root = lc.root_interval(two_roots(0.95, 0.7, 20_000), 0.01, method=method)
    lower, upper = root.half_life_interval
    assert 30 < lower <= root.half_life <= upper < 55
    assert lower < 39.5 < upper or method == "stock"


@pytest.mark.filterwarnings("ignore:The errors have:lowfreq_coint.ValidityWarning")
def test_models_report_the_same_half_life():
    x = two_roots(0.95, 0.6, 400)
    y = x + np.random.default_rng(1).standard_normal(400)
    expected = lc.root_interval(x).half_life
    assert_allclose(lc.ModifiedTAOLS(y, x).fit().root_intervals[0].half_life, expected, 1e-4)
    predictor = lc.PredictiveIVX(y - x, x).fit().root_intervals[0]
    assert_allclose(predictor.half_life, expected, rtol=0.15)


def warns_of_the_map(x, **keywords):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        lc.root_interval(x, n_boot=99, **keywords)
    return any("poor guide" in str(each.message) for each in seen)


def test_the_warning_is_for_changes_that_are_nearly_as_persistent_as_the_level():
    cycle = 0.95 * np.exp(0.1j)
    assert warns_of_the_map(two_roots(cycle, cycle.conjugate(), 2000))
    assert np.mean([warns_of_the_map(two_roots(0.95, 0.4, 200, s)) for s in range(60)]) <= 0.05


def test_italian_prices():
    prices = external_data("textbook/ppp_fr_it.csv")["lnit"]
    with pytest.warns(lc.ValidityWarning, match="poor guide"):
        assert lc.root_interval(prices, trend="ct").half_life > 30
