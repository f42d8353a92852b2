"""Faults that only some entrances can meet, and the limits of each rule."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_series_equal

import lowfreq_coint as lc

from ..helpers import from_formula, simulated
from .entrances import CLEAN, MONTHS, ROWS

pytestmark = pytest.mark.filterwarnings("error::lowfreq_coint.InputWarning")
UNDATED = CLEAN.reset_index(drop=True)
NOISE = np.random.default_rng(0).normal(size=(2, 250))


@pytest.mark.parametrize(
    "test", [lc.cointegration_test, lc.wright_conf_int, lambda y, x: lc.wright_test(y, x, 0)]
)
def test_white_noise_is_called_stationary(test):
    with pytest.warns(lc.ValidityWarning, match="looks stationary"):
        test(*NOISE)


def test_a_stationary_y_is_named_in_the_summary():
    with pytest.warns(lc.ValidityWarning, match="root of y"):
        test = lc.cointegration_test(NOISE[0], NOISE[1].cumsum())
    assert "root of y is estimated" in str(test)


def test_a_formula_passed_to_a_test_says_what_to_pass():
    with pytest.raises(lc.InputError, match=r"Pass the series themselves, as in data\['y'\]"):
        lc.cointegration_test("y ~ x", CLEAN)


DAYS = pd.bdate_range("2015-01-01", periods=ROWS)
STAMPS = {
    "months in seconds": (MONTHS - pd.Timestamp("1970")).total_seconds(),
    "serial working days": (DAYS - pd.Timestamp("1899-12-30")).days,
    "trades": 1_700_000_000_000 + np.random.default_rng(0).integers(1, 9000, ROWS).cumsum(),
    "a count": np.arange(ROWS),
}


@pytest.mark.parametrize("stamp", STAMPS)
def test_a_falling_stamp_is_noticed_under_any_name(stamp):
    frame = UNDATED.assign(k=STAMPS[stamp])
    from_formula("FMOLS", frame)
    for backwards in (frame[::-1].reset_index(drop=True), frame[::-1].set_index("k")):
        with pytest.warns(lc.InputWarning, match="'k' runs newest first"):
            from_formula("FMOLS", backwards)


def test_row_numbers_do_not_outweigh_a_stamp():
    frame = UNDATED.assign(k=STAMPS["trades"], line=range(ROWS, 0, -1))
    from_formula("FMOLS", frame)
    with pytest.warns(lc.InputWarning, match="'k' runs newest first"):
        from_formula("FMOLS", frame[::-1])


def test_a_change_of_frequency_is_uneven():
    dates = MONTHS[:80].append(pd.date_range(MONTHS[80], periods=ROWS - 80))
    with pytest.warns(lc.InputWarning, match="not evenly spaced"):
        from_formula("FMOLS", CLEAN.set_axis(dates))


@pytest.mark.parametrize(
    "term",
    ["np.log(x - 45)", "np.sqrt(x - 45)", "I((x - 45) ** 0.5)", "np.log(x.shift() - 45)"],
)
def test_rows_that_a_formula_loses_are_counted(term):
    frame = CLEAN.assign(x=CLEAN["x"] + 20)
    results = from_formula("FMOLS", frame, term).fit()
    frame.iloc[:4, 1] = 44.5
    for call in (lambda: from_formula("FMOLS", frame, term), lambda: results.predict(frame)):
        with pytest.warns(lc.InputWarning, match="undefined for [34] obs.*1990-0.*negative"):
            call()


@pytest.mark.parametrize("term", ["np.log(x).diff(3)", "x.rolling(5).mean()", "x.shift(-2)"])
def test_rows_that_a_lag_loses_are_not(term):
    frame = CLEAN.copy()
    frame.iloc[:3, 1] = np.nan
    assert from_formula("FMOLS", frame, term).nobs <= ROWS - 4


def test_an_unlabelled_total_of_returns_is_named():
    returns = 0.3 + NOISE[0]
    with pytest.warns(lc.InputWarning, match="at row 250, far from"):
        lc.lfst_test(np.append(returns, returns.sum()))


@pytest.mark.parametrize(("rows", "named"), [([0, 1], "1990-02"), ([20, 60], "199[15]-")])
def test_two_wild_rows_do_not_hide_each_other(rows, named):
    frame = CLEAN.copy()
    frame.iloc[rows, 1] = 5.0, 5.5
    with pytest.warns(lc.InputWarning, match=f"at {named}.*far from the values beside"):
        from_formula("FMOLS", frame)


def test_exponential_decay_needs_logs_too():
    with pytest.warns(lc.InputWarning, match="shrinks exponentially"):
        lc.lfst_test(np.exp(0.03 * (CLEAN["x"] - np.arange(ROWS))))


def test_a_dummy_accounts_for_a_wild_value_and_for_zeros():
    strike, late = 1.0 * (np.arange(ROWS) == 40), 1.0 * (np.arange(ROWS) > 60)
    frame = CLEAN.assign(y=CLEAN["y"] - 200 * strike, strike=strike, late=late)
    with pytest.warns(lc.InputWarning, match="far from the values beside it"):
        from_formula("FMOLS", frame)
    from_formula("FMOLS", frame, "x + strike + I(x * late)")
    from_formula("FMOLS", frame, "x + strike + x:late")


def test_codes_are_found_beside_large_returns_and_in_one_new_row():
    returns = np.r_[[-99.99] * 9, 8 * NOISE[0], -70, 85]
    with pytest.warns(lc.InputWarning, match="-99.99 at row 0 and 8 more"):
        lc.lfst_test(returns)
    with pytest.warns(lc.InputWarning, match="-99.99 at row 0,"):
        from_formula("FMOLS", CLEAN).fit().predict({"x": [-99.99]})


@pytest.mark.parametrize(
    ("dates", "sample"),
    [
        (pd.date_range("1900", periods=ROWS, freq="YS"), "1900 to 1995"),
        (pd.date_range("1900", periods=ROWS, freq="YS").astype(str), "1900 to 1995"),
        (pd.date_range("1990", periods=ROWS, freq=pd.offsets.QuarterEnd()), "1990Q1 to 2013Q4"),
        (MONTHS.tz_localize("Asia/Tokyo"), "1990-01 to 1997-12"),
        (MONTHS.strftime("%b-%y"), "Jan-90 to Dec-97"),
        (DAYS, "2015-01-01 to 2015-05-14"),
    ],
)
def test_dates_are_shown_at_their_own_frequency(dates, sample):
    for frame in (CLEAN.set_axis(dates), UNDATED.assign(when=dates)):
        model = from_formula("FMOLS", frame)
        assert sample in str(model.fit().summary())
        assert f" {sample.split()[-1]} " in str(lc.Rolling(model, 72, step=12).fit().summary())


@pytest.mark.parametrize("index", [range(ROWS), [*range(ROWS // 2)] * 2], ids=["unique", "not"])
def test_dates_in_a_column_label_the_results_and_the_messages(index):
    def dated_results(frame):
        with pytest.raises(lc.InputError, match="missing at 1990-06,"):
            from_formula("FMOLS", frame)
        with pytest.warns(lc.InputWarning, match="missing at 1990-06"):
            results = from_formula("FMOLS", frame, missing="drop").fit()
        assert "1990-02" in str(results.get_prediction().summary())
        return results.stability_test(n_boot=99).f_path

    gappy = CLEAN.assign(y=CLEAN["y"].mask(MONTHS == "1990-06-01"))
    assert_series_equal(
        dated_results(gappy.reset_index().set_axis(index)), dated_results(gappy)
    )


def test_residuals_keep_the_frames_index_so_that_they_can_be_assigned_to_it():
    frame = CLEAN.reset_index()
    assert frame.assign(e=from_formula("FMOLS", frame).fit().resid)["e"].count() == ROWS - 1


@pytest.mark.parametrize(
    "term", ["I(x - x.mean())", "I(x / x.max())", "I(x / x.iloc[0])", "np.cumsum(x - 50)"]
)
@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_a_term_that_depends_on_the_sample_points_to_center(term):
    results = from_formula("FMOLS", CLEAN, term).fit()
    assert_allclose(results.predict(CLEAN)[1:], results.fittedvalues)
    with pytest.warns(lc.InputWarning, match=r"depends on all the rows passed.*center\(x\)"):
        results.predict(CLEAN.tail(3))
    results.remove_data()
    with pytest.warns(lc.InputWarning, match="depends on all the rows passed"):
        results.predict(CLEAN.tail(1))


def test_center_predicts_as_it_was_fitted_in_any_order():
    results = from_formula("FMOLS", CLEAN, "center(x)", trend="ct").fit()
    rows = [70, 5, 70, 30]
    assert_allclose(results.predict(CLEAN.iloc[rows]), results.fittedvalues[MONTHS[rows]])


def test_a_few_new_rows_are_ordered_by_the_fits_reading_of_dates():
    frame = CLEAN.set_axis(pd.Index(MONTHS.year * 100 + MONTHS.month, name=None))
    results = from_formula("FMOLS", frame, "x.shift()").fit()
    with pytest.warns(lc.InputWarning, match="newest first"):
        predicted = results.predict(frame[:-4:-1])
    assert_allclose(predicted, [*results.fittedvalues[:-3:-1], np.nan])


def test_start_places_the_earliest_new_row():
    results = from_formula("FMOLS", CLEAN, trend="ct").fit()
    with pytest.warns(lc.InputWarning, match="newest first"):
        predicted = results.predict(CLEAN[:-4:-1], start=ROWS - 3)
    assert_allclose(predicted, results.fittedvalues[:-4:-1])


def test_new_rows_are_placed_by_their_dates_wherever_those_are():
    in_column = CLEAN.reset_index()
    for fitted, new in ((CLEAN, in_column), (in_column, CLEAN)):
        results = from_formula("FMOLS", fitted, trend="ct").fit()
        rows = new[40:43].reset_index(drop=True) if new is in_column else new[40:43]
        assert_allclose(results.predict(rows), results.fittedvalues.iloc[39:42])


@pytest.mark.parametrize("names", [[0, 1], [5, 10], [("a", "x"), ("a", "z")]])
def test_new_columns_are_matched_by_names_of_any_type(names):
    data = simulated()
    exog = data[["x", "z"]].set_axis(pd.Index(names), axis=1)
    results = lc.FMOLS(data["y"], exog).fit()
    assert_allclose(results.predict(exog.iloc[1:, ::-1]), results.fittedvalues)
