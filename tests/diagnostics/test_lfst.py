"""Müller and Watson's test, and its confidence set."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint.cointegration import lfst_conf_int, lfst_test

from ..helpers import margin
from .samples import cointegrated, macrodata

# The statistic and a p-value from 50,000 draws, by Bauer and Rudebusch's (2020) R code, and
# then the p-value by a separate numerical integration.
OTHER_PROGRAM = [
    ("infl", 8, 2.46184633421, 0.08532, 0.08446124186),
    ("tbilrate", 8, 2.86115468879, 0.03798, 0.03786224566),
    ("tbilrate", 12, 2.50661623238, 0.00758, 0.008134155753),
    ("unemp", 12, 1.73237737806, 0.1327, 0.1342055975),
    ("realint", 8, 1.57966346094, 0.63774, 0.6376266161),
    ("lrealcons - lrealdpi", 8, 5.20806639943, 0.0013, 0.001128149285),
    ("lrealcons - lrealdpi", 12, 4.45134076781, 2e-05, 6.590906243e-05),
    ("tbilrate - infl", 12, 1.55732806179, 0.2776, 0.280562908),
]


@pytest.mark.parametrize(("series", "q", "statistic", "simulated", "exact"), OTHER_PROGRAM)
def test_equal_to_r(series, q, statistic, simulated, exact):
    test = lfst_test(macrodata().eval(series), q)
    assert_allclose(test.statistic, statistic, rtol=1e-9)
    assert_allclose(test.pvalue, exact, atol=1e-8)
    assert abs(test.pvalue - simulated) < margin(exact, 50_000)


def test_size_on_white_noise():
    samples = np.random.default_rng(0).standard_normal((200, 40))
    size = np.mean([lfst_test(x).pvalue < 0.1 for x in samples])
    assert abs(size - 0.1) < margin(0.1, 200)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_the_set_holds_exactly_the_slopes_that_the_test_accepts():
    rng, kinds = np.random.default_rng(0), set()
    for _ in range(30):
        noise = rng.standard_normal((2, 100))
        y, x = noise + rng.choice([0, 0.3], (2, 1)) * noise.cumsum(axis=1)
        found = lfst_conf_int(y, x)
        pieces = found.intervals["x1"]
        kinds.add((len(pieces), found.bounded, str(found).count("empty") > 0))
        for slope in (-30, 0, 0.5):
            inside = any(low <= slope <= high for low, high in pieces)
            assert inside == (lfst_test(y - slope * x).pvalue >= 0.05)
        for limit in filter(np.isfinite, np.ravel(pieces)):
            assert_allclose(lfst_test(y - limit * x).pvalue, 0.05, rtol=1e-6)
    assert kinds == {(0, True, True), (1, True, False), (1, False, False), (2, False, False)}


def test_each_limit_of_two_slopes_touches_the_joint_set():
    y, x = cointegrated(d=2)
    found = lfst_conf_int(pd.Series(y), pd.DataFrame(x, columns=["a", "b"]), n_basis=24)
    assert found.bounded
    for limit, outwards in [(found.lower["a"], -1e-6), (found.upper["a"], 1e-6)]:
        assert not lfst_conf_int(y - (limit - outwards) * x[:, 0], x[:, 1], n_basis=24).empty
        with pytest.warns(lc.ValidityWarning, match="empty"):
            lfst_conf_int(y - (limit + outwards) * x[:, 0], x[:, 1], n_basis=24)


def test_an_unbounded_set_says_so():
    y, x = np.random.default_rng(0).standard_normal((2, 100))
    with pytest.warns(lc.ValidityWarning, match="unbounded"):
        found = lfst_conf_int(y, x)
    assert tuple(found) == (-np.inf, np.inf)
    assert "unbounded" in str(found)


def test_the_set_follows_the_units():
    y, x = cointegrated()
    expected = (np.array([*lfst_conf_int(y, x)]) + 2) * 1e15
    assert_allclose([*lfst_conf_int(1e6 * (y + 2 * x[:, 0] + 7), 1e-9 * x)], expected)


@pytest.mark.parametrize("n_basis", [1, 201, 2.5, "auto", None])
def test_a_bad_number_of_bases_is_named(n_basis):
    with pytest.raises(lc.InputError, match="n_basis"):
        lfst_test(cointegrated()[0], n_basis)


def test_a_series_with_no_slow_movement_is_refused():
    with pytest.raises(lc.InputError, match="low frequencies"):
        lfst_test(np.cos(np.pi * 30 * (np.arange(100) + 0.5) / 100))
