"""Group means with common factors, by least squares, and on imperfect files."""

import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from matplotlib import pyplot
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal, assert_series_equal

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import bases
from lowfreq_coint._numerics.core.system import System
from lowfreq_coint._numerics.panel.delay import delay_bias
from lowfreq_coint._report.plots import forest

from ..helpers import COINTEGRATING, external_data
from .panels import factor_panel, panel
from .test_group_mean import words

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def group(data, formula="y ~ x", **keywords):
    return lc.GroupMean.from_formula(formula, data, **keywords)


def averaged(data, **keywords):
    """Without a formula, which is quicker."""
    return lc.GroupMean(data["y"], data.drop(columns="y"), common_factors=True, **keywords)


def years(data):
    return data.index.get_level_values("year")


def units(data):
    return data.index.get_level_values("unit")


# R plm's stored test output for pcce(model="mg"), pmg() and pmg(model="dmg") on Produc.
PLM = {
    "common_factors": [
        [0.089985, 0.0335784, 0.6258657, -0.0031178],
        [0.1176042, 0.0423362, 0.107172, 0.0014389],
    ],
    "": [
        [-0.1048507, 0.2182539, 0.9334776, -0.0037216],
        [0.0799132, 0.0500862, 0.0750072, 0.0016427],
    ],
    "time_effects": [
        [-0.0629002, 0.1607882, 0.8425585, -0.0050181],
        [0.1021706, 0.0591334, 0.0704896, 0.002077],
    ],
}


@pytest.mark.parametrize("keyword", PLM)
def test_least_squares_gives_the_mean_groups_of_plm(keyword):
    data = external_data("produc.csv").set_index(["state", "year"])
    exog = np.log(data[["pcap", "pc", "emp"]]).assign(unemp=data["unemp"])
    keywords = {keyword: True} if keyword else {}
    results = lc.GroupMean(np.log(data["gsp"]), exog, estimator="ols", **keywords).fit()
    assert_allclose([results.params, results.bse], PLM[keyword], atol=1e-6)


def test_house_prices_give_the_published_slope_and_name_the_wild_ones():
    data = np.log(
        external_data("house_prices_us.csv").set_index(["state", "year"])[["price", "income"]]
    )
    series = data["price"], data["income"]
    published = lc.GroupMean(*series, estimator="ols", common_factors=True).fit()
    assert_allclose([published.params, published.bse], [[1.135], [0.195]], atol=5e-4)
    assert "OLS is biased" in words(published)
    model = lc.GroupMean(*series, estimator=lc.ModifiedTAOLS, time_effects=True)
    text = words(model.fit(cov_type="HAC"))
    assert "unbounded in 3 of 49 units: Delaware, Kansas, Louisiana" in text
    assert "Warning (outliers): The slopes of Louisiana" in text


def test_a_units_least_squares_is_that_of_statsmodels():
    data = factor_panel(4)
    own, means = data.loc["u2"], data.groupby("year").mean().add_prefix("mean ")
    expected = sm.OLS(own["y"], sm.add_constant(own[["x"]].join(means))).fit()
    unit = averaged(data, estimator="ols").fit().unit_results["u2"]
    assert_allclose(unit.summary_frame().loc["x"].iloc[-2:], expected.conf_int().loc["x"])
    assert_allclose(unit.resid, expected.resid, atol=1e-9)


def test_the_band_has_the_averages_and_their_changes():
    data = factor_panel(4, 60)
    own, means = data.loc["u1"].to_numpy(), data.groupby("year").mean().to_numpy()
    levels = np.column_stack([own[:, 1], means])
    columns = np.column_stack([levels[1:], np.diff(levels, axis=0), own[1:, 0]])
    band = bases.transform(columns, 30, "fourier")
    expected = np.linalg.lstsq(band[:, :-1], band[:, -1], rcond=None)[0][0]
    results = averaged(data, estimator=lc.TAOLS).fit(n_basis=30)
    assert results.unit_params.loc["u1", "x"] == pytest.approx(expected)


def test_the_roots_are_those_of_what_the_factors_leave():
    data = factor_panel(8, 200, c=30, factors=3)
    results = averaged(data, estimator=lc.ModifiedTAOLS).fit(n_boot=99)
    assert np.median([fit.median_c["x"] for fit in results.unit_results.values()]) > 15


@pytest.mark.parametrize("name", [*COINTEGRATING, "Comovement", "ols"])
def test_every_estimator_takes_the_averages_with_a_trend_dummies_and_late_starts(name):
    data = factor_panel(4, 90, unbalanced=True)
    data["euro"] = 1.0 * ((years(data) > 1960) & (units(data) < "u2"))
    moved = data.assign(y=100 * (data["y"] + 5 * data["euro"] + 50 * (units(data) == "u1")))
    keywords = {"estimator": getattr(lc, name, name), "trend": "ct"}
    tuning = {"n_boot": 99} if name == "ModifiedTAOLS" else {}
    first, second = (averaged(each, **keywords).fit(**tuning) for each in (data, moved))
    assert_allclose(second.conf_int(), 100 * first.conf_int(), rtol=1e-5)
    assert "Common factors: removed" in words(first)


def test_the_averages_remove_unequal_factors():
    data = factor_panel(12, 150, factors=3)
    plain = lc.GroupMean(data["y"], data["x"], estimator=lc.TAOLS).fit()
    results = averaged(data, estimator=lc.TAOLS).fit()
    assert abs(results.params["x"] - 1) < 0.1 and results.bse["x"] < plain.bse["x"] / 3
    assert "common_factors=True" in plain.diagnostics().loc["dependence", "advice"]


def test_controls_are_averaged_too():
    data = factor_panel(4, 60, n_regressors=2)
    as_control = group(data, controls="x2", estimator="ols", common_factors=True).fit()
    assert_series_equal(as_control.params, averaged(data, estimator="ols").fit().params)


@pytest.mark.parametrize("formula", ["y ~ x + oil", "I(y - x) ~ oil"])
def test_a_common_regressor_keeps_its_slope_and_adds_the_shared_error(formula):
    data = factor_panel(6, 120, oil=True, factors=0.2, unbalanced=True)
    results = group(data, formula, estimator=lc.TAOLS, common_factors=True).fit()
    assert results.params["oil"] == pytest.approx(1, abs=0.3)
    assert results.bse["oil"] > 1.1 * results.unit_params["oil"].sem()
    assert "Common to all units: oil" in words(results)
    assert_frame_equal(pickle.loads(pickle.dumps(results)).conf_int(), results.conf_int())


@pytest.mark.parametrize(
    ("nobs", "oil", "estimator", "keyword"),
    [
        (60, True, lc.FMOLS, "common_factors"),
        (17, False, lc.FMOLS, "time_effects"),
        (17, True, lc.FMOLS, None),
        (60, False, lc.PredictiveIVX, "time_effects"),
    ],
)
def test_the_advice_on_dependence_can_be_followed(nobs, oil, estimator, keyword):
    data = panel(8, nobs + 1, loadings=2).set_index(["unit", "year"])
    data["oil"] = np.tile(data.loc["u0", "z"], 8)
    series = data["y"] - data["x"], data[["x", "oil"] if oil else ["x"]]
    results = lc.GroupMean(*series, estimator=estimator).fit()
    advice = results.diagnostics().loc["dependence", "advice"]
    assert (f"{keyword}=True" if keyword else "No option") in advice
    if keyword:
        assert lc.GroupMean(*series, estimator=estimator, **{keyword: True}).fit().n_units == 8


@pytest.mark.parametrize("keyword", ["time_effects", "common_factors"])
def test_a_unit_does_not_predict_what_was_removed(keyword):
    data = factor_panel(4)
    unit = lc.GroupMean(data["y"], data["x"], **{keyword: True}).fit().unit_results["u1"]
    unit, removed = pickle.loads(pickle.dumps(unit)), keyword.replace("_", " ")
    with pytest.raises(lc.InputError, match=f"net of {removed}"):
        unit.predict({"x": [1.0]})
    with pytest.raises(lc.InputError):
        unit.get_prediction({"x": [1.0]})
    with pytest.raises(lc.InputError, match=f"net of {removed}"):
        unit.error_correction().get_forecast(1)
    with pytest.warns(lc.InputWarning, match=f"net of {removed}"):
        unit.predict()
    assert removed in words(unit)


def test_least_squares_says_that_it_takes_no_tuning():
    with pytest.raises(lc.InputError, match="This fit takes none"):
        averaged(factor_panel(4), estimator="ols").fit(cov_type="HAC")


def test_a_dummy_is_dropped_where_it_is_constant():
    data = factor_panel(4)
    data["euro"] = 1.0 * ((years(data) > 1920) & (units(data) < "u2"))
    data["peg"] = 1.0 * ((years(data) > 1910) & (units(data) >= "u2"))
    expected = group(data, "y ~ x + C(euro) + C(peg)").fit().unit_params
    assert_frame_equal(group(data, "y ~ x + euro + peg").fit().unit_params, expected)
    model = lc.GroupMean(data["y"], data["x"], deterministic=data[["euro", "peg"]])
    assert_frame_equal(model.fit().unit_params, expected)
    assert "coefficients that are not shown: euro, peg." in words(model.fit())
    with pytest.raises(lc.InputError, match="'never' is constant within every unit"):
        group(data.assign(never=0.0), "y ~ x + never")


@pytest.mark.parametrize("common_factors", [False, True])
def test_skipped_units_are_listed_and_leave_no_trace(common_factors):
    data = factor_panel(8)
    data.loc["u1", "y"] = np.nan
    data.loc["u3", "x"] = 2.0
    data = data[(units(data) != "u5") | (years(data) < 1915)]  # too short for the averages
    bad = ["u1", "u3", "u5"] if common_factors else ["u1", "u3"]
    with pytest.raises(lc.InputError, match="on_failure='skip'"):
        group(data, common_factors=common_factors)
    with pytest.warns(lc.InputWarning, match=f"{len(bad)} of 8 units .* left out"):
        results = group(data, common_factors=common_factors, on_failure="skip").fit()
    expected = group(data.drop(bad), common_factors=common_factors).fit()
    loaded = pickle.loads(pickle.dumps(results))
    assert_frame_equal(loaded.unit_params, expected.unit_params)
    assert loaded.failures.index.tolist() == bad and expected.failures.empty
    assert f"units: {', '.join(bad)}." in words(loaded)


def test_a_unit_that_fails_at_the_tuning_is_skipped_too():
    data = factor_panel(4)
    data = data[(units(data) != "u0") | (years(data) < 1915)]
    model = group(data, estimator=lc.TAOLS, on_failure="skip")
    with pytest.warns(lc.InputWarning, match="In unit u0: n_basis=20"):
        results = model.fit(n_basis=20)
    assert list(results.unit_results) == ["u1", "u2", "u3"] and model.fit().n_units == 4


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"common_factors": True, "time_effects": True}, "time_effects=False"),
        ({"common_factors": True, "estimator": lc.PredictiveIVX}, "predictive"),
        ({"on_failure": "drop"}, "on_failure"),
        ({"estimator": "gls"}, "'ols'"),
    ],
)
def test_options_that_cannot_work_are_refused(keywords, message):
    with pytest.raises(lc.InputError, match=message):
        group(factor_panel(3), **keywords)


def test_the_delays_bias_is_that_of_an_error_made_of_lagged_shocks():
    shocks = np.random.default_rng(0).normal(size=102)
    x = shocks[1:].cumsum()
    y = x + 0.5 * shocks[1:] + np.r_[0, 0, shocks[2:-1]]
    slope = lc.TAOLS(y, x).fit(n_basis=12).params[0]
    bias = delay_bias(System(y, x[:, None], 1, np.empty((101, 0))), np.zeros(1), 12, "fourier")
    assert abs(slope - 1) > 1e-3 and bias[0] == pytest.approx(slope - 1)


def test_a_shared_delay_is_flagged_and_the_advice_reduces_it():
    data = factor_panel(20, 80, error_root=0.6, factors=0)
    model = lc.GroupMean(data["y"], data["x"], estimator=lc.TAOLS)
    wide, narrow = model.fit(n_basis=30), model.fit(n_basis=6)
    assert "n_basis=6" in wide.diagnostics().loc["bias", "advice"]
    assert abs(narrow.params["x"] - 1) < abs(wide.params["x"] - 1)


def test_a_wild_slope_is_named_with_the_median():
    data = factor_panel(10, factors=0)
    assert "outliers" not in words(group(data, estimator="ols").fit())
    data.loc[units(data) == "u7", "y"] *= 10
    results = group(data, estimator="ols").fit()
    assert "The slopes of u7 (" in words(results)
    assert f"median is {results.unit_params['x'].median():.3g}" in words(results)


def test_huge_intervals_do_not_flatten_the_forest_plot():
    rows = np.linspace(0.5, 1.5, 10)[:, None] + [0, -0.3, 0.3]
    rows[0], rows[1] = [1, -1e4, 1e4], [40, -np.inf, np.inf]
    figure = forest(None, list("abcdefghij"), rows, np.array([1, 0.8, 1.2]), "x", 0.05)
    (ax,) = figure.axes
    assert np.ptp(ax.get_xlim()) < 2
    assert ax.get_yticklabels()[1].get_text() == "b (at 40, unbounded)"
    pyplot.close(figure)
