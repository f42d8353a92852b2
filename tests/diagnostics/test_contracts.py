"""What every test of cointegration or stationarity promises about input and units."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint.cointegration import cointegration_test, lfst_conf_int, lfst_test

from ..helpers import simulated

CALLS = {
    "Engle-Granger": cointegration_test,
    "Phillips-Ouliaris": lambda y, x: cointegration_test(y, x, method="phillips-ouliaris"),
    "combined": lambda y, x: cointegration_test(y, x, method="combined", n_boot=99),
    "LFST": lambda y, x: lfst_test(y),
    "LFST set": lfst_conf_int,
    "Shin": lambda y, x: lc.FMOLS(y, x).fit().shin_test(),
    "Hansen": lambda y, x: lc.FMOLS(y, x).fit().stability_test(n_boot=99),
}
TESTS = [name for name in CALLS if name != "LFST set"]
DATA = simulated()


def numbers(found):
    if hasattr(found, "tests"):
        return found.tests.to_numpy()
    return [found.statistic, found.pvalue] if hasattr(found, "pvalue") else [*found]


@pytest.mark.parametrize("name", TESTS)
def test_units_signs_origins_and_order_change_nothing(name):
    expected = numbers(CALLS[name](DATA.y, DATA[["x", "z"]]))
    x = (DATA[["z", "x"]] + 1000) * [-1e-12, 1e9]
    assert_allclose(numbers(CALLS[name](-1e20 * (DATA.y - 50), x)), expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:The index runs newest first")
@pytest.mark.parametrize("name", CALLS)
def test_lists_reversed_dates_and_ragged_ends_give_the_same(name):
    call = CALLS[name]
    expected = numbers(call(DATA.y[2:], DATA.x[2:]))
    ragged = DATA.y.where(np.arange(len(DATA)) > 1)
    lists = DATA.y[2:].tolist(), DATA.x[2:].tolist()
    for y, x in [lists, (DATA.y[:1:-1], DATA.x[:1:-1]), (ragged, DATA.x)]:
        assert_allclose(numbers(call(y, x)), expected, rtol=1e-9)


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("value", [np.nan, np.inf, "text"])
def test_a_bad_value_is_named_with_its_date(name, value):
    y = DATA.y.astype(type(value) if value != "text" else object)
    y.iloc[40] = value
    with pytest.raises(lc.InputError, match=r"'y'.*2000Q1|2000Q1.*'y'"):
        CALLS[name](y, DATA.x)


@pytest.mark.parametrize("name", CALLS)
def test_short_constant_and_wide_series_are_refused(name):
    for y, x in [(DATA.y[:5], DATA.x[:5]), (0 * DATA.y, DATA.x), (DATA[["y", "z"]], DATA.x)]:
        with pytest.raises(lc.InputError):
            CALLS[name](y, x)


@pytest.mark.parametrize("call", [cointegration_test, lfst_conf_int])
def test_bad_regressors_are_refused(call):
    for x in [
        None,
        DATA.x.to_numpy()[1:],
        2 * DATA.y.rename("x"),
        DATA[["x"]].assign(w=DATA.x),
    ]:
        with pytest.raises(lc.InputError):
            call(DATA.y, x)


@pytest.mark.parametrize("name", CALLS)
def test_a_result_pickles_and_prints_in_80_columns(name):
    found = CALLS[name](DATA.y, DATA.x)
    text = str(pickle.loads(pickle.dumps(found)))
    assert text == found.summary().as_text()
    assert max(map(len, text.splitlines())) <= 80
    assert ("Null: " in text) == (name in TESTS)
