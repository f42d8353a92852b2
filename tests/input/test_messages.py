"""Slips in a formula, a call or a file are named, with their cause."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..helpers import each, from_formula

pytestmark = pytest.mark.filterwarnings("error::lowfreq_coint.InputWarning")


@pytest.mark.parametrize(
    ("formula", "dropped"),
    [
        ("y ~ x + x**2", "x**2"),
        ("y ~ z + np.exp(x) ** 3", "np.exp(x) ** 3"),
        ("y ~ x + x*x", "x*x"),
        ("y ~ x - z", "x - z"),
        ("y - z ~ x", "y - z"),
    ],
)
def test_arithmetic_is_not_dropped_in_silence(formula, dropped, data):
    with pytest.warns(lc.InputWarning, match=rf"'{re.escape(dropped)}' has no effect.*I\(x"):
        lc.FMOLS.from_formula(formula, data)


@pytest.mark.parametrize(
    "right", ["x + I(x**2)", "(x + z)**2", "x*z - x:z", "x - 1", "-1 + x", "np.exp(x/9 - z/9)"]
)
def test_operators_that_do_something_are_quiet(right, data):
    assert from_formula("FMOLS", data, right).exog_names


@pytest.mark.parametrize("right", ["x + x^2", "I(x^2)", "x/100", "2*x"])
def test_other_arithmetic_points_to_i(right, data):
    with pytest.raises(lc.InputError, match=r"I\(x\*\*2\)"):
        from_formula("FMOLS", data, right)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
@each(["FMOLS", "TAOLS", "PredictiveIVX"])
def test_an_interaction_is_alike_however_the_dummy_is_stored(name, data):
    late = np.arange(len(data)) > 60
    expected = from_formula(name, data.assign(D=late * 1.0), "x * D").fit()
    words = np.where(late, "late", "early")
    for stored, term in ((late, "D"), (late * 1, "C(D)"), (words, "D")):
        frame = data.assign(D=stored)
        results = from_formula(name, frame, f"x * {term}").fit()
        assert_allclose(sorted(results.params), sorted(expected.params))
        assert_allclose(sorted(results.pvalues), sorted(expected.pvalues))
        assert_allclose(results.predict(frame[-2:]), expected.predict(data[-2:].assign(D=1)))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (".", r"marks a missing value.*na_values='\.'"),
        ("..", r"marks a missing value.*na_values='\.\.'"),
        ("1,234.5", "thousands=','"),
        ("1.5", "stored as text"),
        (pd.Timestamp("2020"), "Dates belong in the index"),
    ],
)
def test_text_among_numbers_names_its_cause(cell, cause, data):
    data["x"] = pd.Series([*data["x"][:-1], cell], data.index, dtype=object)
    with pytest.raises(lc.InputError, match=cause):
        from_formula("FMOLS", data)


def test_a_transform_learns_from_the_complete_rows(data):
    data.iloc[0] = np.nan
    model = lc.FMOLS.from_formula("y ~ center(np.exp(x / 9))", data)
    assert abs(model.exog.mean()) < 1e-12


def test_a_trend_passed_by_position(data):
    with pytest.raises(lc.InputError, match=r"'ct' was passed by position.*trend="):
        lc.FMOLS(data["y"], data["x"], "ct")


@pytest.mark.parametrize("name", ["FMOLS", "ModifiedTAOLS", "SimilarT", "PredictiveIVX"])
def test_a_keyword_in_the_wrong_call_is_sent_to_the_right_one(name, data):
    model = from_formula(name, data)
    to_constructor = (
        rf"'trend' belongs to the constructor.*{name}\(...\) or {name}.from_formula"
    )
    for fit in (model.fit, lc.Rolling(model, 60).fit):
        with pytest.raises(lc.InputError, match=to_constructor):
            fit(trend="c")
    keyword = {"kernel": "parzen"} if name == "FMOLS" else {"cov_type": "robust"}
    with pytest.raises(lc.InputError, match="belongs to fit"):
        type(model)(data["y"], data["x"], **keyword)
    with pytest.raises(lc.InputError, match="belongs to fit"):
        type(model).from_formula("y ~ x", data, **keyword)


def test_the_keywords_of_other_constructors_are_sent_back_too(data):
    with pytest.raises(lc.InputError, match=r"'step' belongs.*Pass it to Rolling\(...\).$"):
        lc.Rolling(from_formula("FMOLS", data), 60).fit(step=12)
    with pytest.raises(lc.InputError, match=r"'lower' belongs.*BoundedADF\("):
        lc.BoundedADF(data["x"], upper=1e3).fit(lower=0)


def test_a_variable_of_the_same_name_does_not_hide_an_absent_column(data):
    y = np.arange(7.0)  # noqa: F841
    with pytest.raises(lc.InputError, match=r"'y' is not in data.*'Y'.*has 7 rows"):
        lc.FMOLS.from_formula("y ~ x", data.rename(columns={"y": "Y"}))


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("code", [-99.99, -999, 9999, -99999.99, 9999999])
def test_a_code_for_missing_values_is_named(code, dtype, data):
    data.iloc[[4, 9], 1] = code
    message = rf"'x' is {code} at 1991Q1 and 1 more.*na_values={code}"
    with pytest.warns(lc.InputWarning, match=message):
        lc.FMOLS.from_formula("y ~ x", data.astype(dtype))
    with pytest.warns(lc.InputWarning, match=message):
        lc.low_frequency_trend(data["x"].astype(dtype), 4)


def test_a_code_in_an_array_is_named_by_its_row_in_the_input(data):
    y, x = data["y"].to_numpy(copy=True), data["x"].to_numpy()
    y[:5], y[50] = np.nan, -99.99
    with pytest.warns(lc.InputWarning, match="-99.99 at row 50,"):
        lc.FMOLS(y, x)


def test_two_codes_do_not_hide_each_other(data):
    data.iloc[[4, 9], 1] = [-999.99, -999]
    with pytest.warns(lc.InputWarning, match="-999.99 at 1991Q1,"):
        lc.FMOLS(data["y"], data["x"])


def test_nines_among_like_values_are_data(data):
    index = (data["x"] - data["x"].max()) + 99.9
    assert lc.FMOLS(data["y"], index).exog.max() == 99.9  # a warning would be an error


def test_a_repeated_header_is_named(data):
    data = data.astype(object)
    data.iloc[60] = data.columns
    with pytest.raises(lc.InputError, match="repeats the header"):
        lc.FMOLS(data["y"], data["x"])


def test_row_numbers_are_not_printed_as_years(data):
    data.index = np.arange(1664, 1664 + len(data))
    assert "index 1664 to 1784" in str(lc.cointegration_test(data["y"], data["x"]))
    data.index.name = "year"
    assert "index 1664" not in str(lc.cointegration_test(data["y"], data["x"]))


def test_a_window_is_named_by_a_column_of_dates(data):
    def strongest(frame):
        results = lc.PredictiveIVX.from_formula("z ~ x", frame).fit()
        text = " ".join(str(results.subsample_test(40, n_boot=99)).split())
        return re.search(r"windows is (\S+ to \w+)", text).group(1)

    data["z"] = data["z"].diff()
    assert strongest(data.reset_index(names="date")) == strongest(data)
