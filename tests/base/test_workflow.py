"""The results in a statsmodels user's hands: formulas, tables, predictions and plots."""

import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from stargazer.stargazer import Stargazer
from statsmodels.base.model import Model
from statsmodels.iolib.summary2 import summary_col

import lowfreq_coint as lc

from ..helpers import (
    COINTEGRATING,
    MODELS,
    PREDICTIVE,
    REGRESSIONS,
    assert_same,
    build,
    each,
    fit,
    from_formula,
)


@pytest.fixture(params=["patsy", "formulaic"])
def engine(request):
    if hasattr(statsmodels.formula, "options"):
        pytest.importorskip(request.param)
        before = statsmodels.formula.options.formula_engine
        statsmodels.formula.options.formula_engine = request.param
        yield
        statsmodels.formula.options.formula_engine = before
    else:
        yield


@each(MODELS)
def test_pandas_in_gives_pandas_out(name, data):
    labelled = fit(from_formula(name, data))
    plain = fit(build(name, data["y"].to_numpy(), data["x"].to_numpy()))
    assert isinstance(labelled.model, Model)
    assert labelled.nobs == len(data) - 1
    for get in ("params", "bse", "tvalues", "pvalues"):
        assert isinstance(getattr(labelled, get), pd.Series)
        assert isinstance(getattr(plain, get), np.ndarray)
    assert list(labelled.cov_params()) == list(labelled.conf_int().index)
    assert_same(labelled, plain)


@each(REGRESSIONS)
def test_beside_ols_in_tables(name, data):
    ours, ols = fit(from_formula(name, data)), smf.ols("y ~ x", data).fit()
    assert f"{ours.params['x']:.4f}" in summary_col([ols, ours], stars=True).as_text()
    table = Stargazer([ols, ours])
    for text in (table.render_html(), table.render_latex()):
        assert f"({ours.bse['x']:.3f})" in text


@each(REGRESSIONS)
def test_transforms_and_local_names(name, data, engine):
    def halve(values):
        return values / 2

    shift = 100
    model = getattr(lc, name).from_formula("y ~ np.log(halve(x) + shift)", data)
    results = fit(model)
    assert_same(results, fit(build(name, data["y"], np.log(halve(data["x"]) + shift))))
    lag = int(name in PREDICTIVE)
    assert_allclose(results.predict(data)[1 - lag : len(data) - lag], results.fittedvalues)


def test_restrictions_by_name(data, engine):
    results = from_formula("FMOLS", data, "x + z").fit()
    assert results.f_test("x = z = 0").df_num == 2
    expected = (results.params["x"] + 1) / results.bse["x"]
    assert_allclose(results.t_test("x = -1").tvalue, expected)
    larger, smaller = (results.t_test("x = 0.5", side).pvalue for side in ("larger", "smaller"))
    assert_allclose(
        [larger + smaller, 2 * min(larger, smaller)], [1, results.t_test("x = 0.5").pvalue]
    )


@each([*COINTEGRATING, "PredictiveIVX"])
def test_predict_matches_columns_by_name(name, data):
    results = fit(build(name, data["y"], data[["x", "z"]]))
    new = pd.DataFrame({"other": "a", "z": [1.0, 0.0], "x": [2.0, 3.0]}, ["p", "q"])
    expected = results.intercept + new[["x", "z"]] @ results.params[["x", "z"]]
    pd.testing.assert_series_equal(results.predict(new), expected)
    with pytest.raises(lc.InputError, match="'z'"):
        results.predict(new[["x"]])
    assert_allclose(results.resid + results.fittedvalues, data["y"].iloc[1:])


@each(["TAOLS", "FMOLS", "DOLS"])
def test_predict_places_a_trend_by_date(name, data):
    results = fit(from_formula(name, data.iloc[:100], trend="ct"))
    assert_allclose(results.predict(data.iloc[50:100]), results.fittedvalues.iloc[49:])
    step = results.predict(data.iloc[105:].assign(x=0)).diff().dropna()
    assert_allclose(step, results.params["trend"])


@each(MODELS)
def test_names_stay_text(name, data):
    label = "<b>a_1^2 & {~} 5%</b>"
    results = fit(build(name, data["y"].rename(label), data["x"].rename(f"{label}$")))
    summary = results.summary()
    assert "<b>a" not in summary.as_html() and "&lt;b&gt;a_1^2 &amp;" in summary.as_html()
    for raw in ("<b>", "a_1", "1^2", "{~}", "2 & {", " 5%"):
        assert raw not in summary.as_latex()
    assert max(map(len, summary.as_text().splitlines())) <= 80


def drawings(macro, bill_rate):
    modified = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", macro).fit(16)
    fmols = lc.FMOLS.from_formula("infl ~ tbilrate", macro).fit()
    similar = lc.SimilarT.from_formula("infl ~ tbilrate", macro).fit()
    bounded = lc.BoundedADF(bill_rate, lower=0).fit()
    both = {"modified TA-OLS": modified, "FM-OLS": fmols}
    return [
        modified.plot_bonferroni,
        modified.plot_n_basis,
        modified.plot_trends,
        modified.root_intervals[0].plot,
        fmols.plot_bonferroni,
        fmols.plot_resid,
        similar.plot_critical_values,
        similar.plot_bonferroni,
        bounded.plot_series,
        bounded.plot_null,
        lambda ax=None: lc.plot_intervals(both, "tbilrate", ax=ax),
    ]


@pytest.mark.filterwarnings("ignore:The (errors|shocks):lowfreq_coint.ValidityWarning")
def test_plots_draw_on_the_given_axes(macro, bill_rate):
    for draw in drawings(macro, bill_rate):
        figure, ax = plt.subplots()
        assert draw(ax=ax) is figure and ax.has_data()
        figure.canvas.draw()
        assert draw() is not figure
        plt.close("all")


def test_import_loads_no_optional_dependency():
    program = "import sys, lowfreq_coint; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"matplotlib", "joblib", "tqdm", "dask", "arch"} & set(loaded)


def test_public_names_have_examples():
    for module in (lc, lc.simulation, lc.simulation.baselines, lc.datasets):
        for name in module.__all__:
            thing = getattr(module, name)
            assert not callable(thing) or ">>>" in thing.__doc__, name


def test_predict_places_a_trend_by_year_or_by_another_kind_of_date(data):
    yearly = data.set_axis(np.arange(1900, 2021))
    for old, new in ((yearly, yearly), (data, data.to_timestamp())):
        results = from_formula("FMOLS", old.iloc[10:], trend="ct").fit()
        moved = results.predict(new.assign(x=new["x"] + 1)).to_numpy()[11:]
        assert_allclose(moved - results.fittedvalues, results.params["x"])


@each(PREDICTIVE)
@pytest.mark.filterwarnings("ignore:y looks like overlapping:lowfreq_coint.ValidityWarning")
def test_autocorrelated_forecast_errors_are_flagged(name, data):
    noise = np.random.default_rng(1).standard_normal(len(data))
    for y, flagged in ((noise, False), (noise + np.roll(noise, 1), True)):
        assert ("Warning" in str(build(name, y, data["x"]).fit().summary())) == flagged
