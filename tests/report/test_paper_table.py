"""What a paper's table needs beyond the slopes: dynamics, stars, and rows that agree."""

import csv
import io
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from stargazer.stargazer import Stargazer
from statsmodels.tsa.ardl import ARDL, UECM

import lowfreq_coint as lc

from ..helpers import REGRESSIONS, each, fit, from_formula


def rows_of(table):
    return list(csv.reader(io.StringIO(table.as_csv())))


def dates_and_count(results):
    rows = rows_of(lc.compare({"fit": results}))
    at = [row[0] for row in rows].index("Sample")
    first, last, count = (row[1] for row in rows[at : at + 3])
    return len(pd.period_range(first.removesuffix(" to"), last, freq="Q")), int(count)


@each(REGRESSIONS)
def test_the_count_agrees_with_the_dates(name, data):
    tuning = {"DOLS": {"lags": 3, "leads": 2}, "PredictiveIVX": {"ar": 2}}.get(name, {})
    results = fit(from_formula(name, data), **tuning)
    expected = results.nobs - sum(tuning.values())
    assert dates_and_count(results) == (expected, expected)
    results.remove_data()
    assert dates_and_count(pickle.loads(pickle.dumps(results))) == (expected, expected)


def test_dropped_dates_are_counted(data):
    with pytest.warns(lc.InputWarning, match="Dropped 1"):
        model = from_formula("FMOLS", data.mask(data == data.iloc[50]), missing="drop")
    assert dates_and_count(model.fit()) == (120, 119)
    assert ["Missing dates", "1"] in rows_of(lc.compare({"fit": model.fit()}))


def test_statsmodels_loses_the_rows_of_its_longest_lag(data):
    for model in (ARDL, UECM):
        results = model(data.y, 1, data[["x"]], 4).fit()
        assert dates_and_count(results) == (len(data) - 4,) * 2


def test_stargazer_counts_the_rows_of_dols(data):
    table = Stargazer([from_formula("DOLS", data).fit(lags=3, leads=2)])
    assert ">115<" in table.render_html() and "(df=113)" in table.render_html()


@pytest.mark.parametrize("use_t", [True, False])
@pytest.mark.parametrize("as_arrays", [True, False])
def test_uecm_shows_its_long_run_relation(use_t, as_arrays, data):
    y, x = (data.y.to_numpy(), data[["x"]].to_numpy()) if as_arrays else (data.y, data[["x"]])
    uecm, name = UECM(y, 2, x, 2).fit(use_t=use_t), "x0" if as_arrays else "x"
    column = lc.compare({"UECM": uecm}, 0.1).frame["UECM"]
    ardl = np.asarray(ARDL(y, 2, x, 2).fit().params)
    assert_allclose(column[name, "coef"], ardl[3:].sum() / (1 - ardl[1:3].sum()))
    limits = -np.asarray(uecm.ci_conf_int(0.1))[2, ::-1]
    assert_allclose(column[name][["lower", "upper"]], limits)
    assert_allclose(column["Adjustment (y), given x", "coef"], ardl[1:3].sum() - 1)
    assert_allclose(column[f"Short run ({name})", "coef"], ardl[3])
    at_limit = lc.compare({"UECM": uecm}, hypotheses=f"{name} = {limits[0]}").frame
    assert_allclose(at_limit["UECM"].iloc[-1], 0.1)


@pytest.mark.filterwarnings("ignore:An unsupported index")
@pytest.mark.parametrize("model", [ARDL, UECM])
def test_a_distributed_lag_may_be_indexed_by_year(data, model):
    yearly = data[:40].set_axis(pd.Index(list(range(1960, 2000)), name="year"))
    table = lc.compare({"fit": model(yearly["y"], 1, yearly[["x"]], 3).fit()})
    assert ["Sample", "1963 to"] in [row[:2] for row in rows_of(table)]


def test_error_correction_adds_the_dynamics_to_its_fits_column(data):
    results = from_formula("FMOLS", data, "x + z").fit()
    ecm, test = results.error_correction(lags=1), results.cointegration_test(breaks="level")
    frame = lc.compare({"plain": [results, test], "dynamic": ecm}, hypotheses="x = 0.5").frame
    plain, column = frame["plain"], frame["dynamic"]
    assert column["x"].equals(plain["x"]) and column["x = 0.5"].equals(plain["x = 0.5"])
    assert_allclose(column["Adjustment (z)"], ecm.adjustment.loc["z"])
    assert_allclose(column["Half-life"], [ecm.half_life, *ecm.half_life_interval])
    assert_allclose(column["Adjustment (y), given x"], ecm.conditional.loc["gap"])
    assert_allclose(column["Short run (z)"], ecm.conditional.loc["D.z"])
    assert_allclose(column["no cointegration"], results.diagnostics().pvalue["cointegration"])
    assert_allclose(plain["no cointegration, Gregory-Hansen level"], test.pvalue)
    with pytest.raises(lc.InputError, match="same alpha"):
        lc.compare({"dynamic": ecm}, alpha=0.1)
    with pytest.raises(lc.InputError, match="Only cointegration_test and"):
        lc.compare({"two fits": [results, results]})


def test_imposed_slopes_have_no_interval_and_no_test(data):
    results = from_formula("FMOLS", data).fit()
    fits = {"free": results, "imposed": results.error_correction(lags=0, slopes=0.5)}
    table = lc.compare(fits, hypotheses="x = 1", stars=True)
    assert [row[2] for row in rows_of(table)[3:5]] == ["0.500", "imposed"]
    assert "imposed cannot test x = 1" in str(table)


def test_clusters_set_the_degrees_of_freedom(data):
    groups = {"groups": np.arange(len(data)) // 20}
    ols = smf.ols("y ~ x", data).fit(cov_type="cluster", cov_kwds=groups, use_t=True)
    table = lc.compare({"OLS": ols}, hypotheses="x = 0.5, Intercept = 1")
    assert ["Inference", "t(6)"] in rows_of(table)
    assert_allclose(table.frame["OLS"]["x"][1:], ols.conf_int().loc["x"])
    assert_allclose(table.frame["OLS"].iloc[-1], ols.f_test("x = 0.5, Intercept = 1").pvalue)


def test_stars_follow_each_fits_pvalues(data):
    counts = set()
    for shift in np.linspace(0.4, 0.6, 15):
        results = lc.TAOLS(data.y - shift * data.x, data.x).fit(8)
        table = lc.compare({"fit": results}, stars=True)
        count = next(row[1] for row in rows_of(table) if row[0] == "x").count("*")
        assert count == sum(results.pvalues["x"] <= np.array([0.1, 0.05, 0.01]))
        counts.add(count)
    assert counts == {0, 1, 2, 3}
    fits = {"fit": lc.TAOLS(data.y, data.x).fit(8)}
    assert "$^{***}$" in lc.compare(fits, stars=True).as_latex()
    assert "***" not in str(lc.compare(fits))


def test_one_coefficient_has_one_row(data):
    data = data.assign(late=np.arange(len(data)) > 60)
    numeric = data.assign(late=1.0 * data.late)
    columns = {"x": data.x, "late:x": data.x * numeric.late, "late": numeric.late}
    columns["I(x**2)"] = data.x**2
    fits = {
        "DOLS": lc.DOLS.from_formula("y ~ x", data, controls="x:late + late + I(x**2)").fit(),
        "OLS": sm.OLS(data.y, sm.add_constant(pd.DataFrame(columns))).fit(),
    }
    frame = lc.compare(fits, hypotheses=["const = 1", "late:x = 0"]).frame
    assert len(frame) == 5 * 3 + 2 and frame.notna().all(axis=None)
    assert_allclose(frame["DOLS"].iloc[-2], fits["DOLS"].t_test("Intercept = 1").pvalue)
    assert_allclose(frame["DOLS"].iloc[-1], fits["DOLS"].pvalues["x:late[T.True]"])


def test_two_coefficients_of_one_fit_keep_their_rows(data):
    results = lc.FMOLS(data.y, data[["x", "z"]].set_axis(["a:b", "b:a"], axis=1)).fit()
    assert_allclose(
        lc.compare({"fit": results}).frame.xs("coef", level=1)["fit"].sum(),
        results.params.sum(),
    )


def test_flags_are_sentences(data):
    results = lc.TAOLS.from_formula("y ~ x + z", data).fit(n_basis=6)
    assert results.diagnostics().flagged["degrees_of_freedom"]
    latex = lc.compare({"short": results}).as_latex()
    assert "enough degrees of freedom" in latex and "_" not in latex


def test_sizes_that_do_not_belong_are_refused(data):
    fits = {"fit": from_formula("FMOLS", data).fit()}
    sound = pd.DataFrame({"size": [0.05], "n_reps": [100]}, ["x"])
    wrong = [sound[["size"]], sound[:0], sound.set_axis(["z"]), sound.reset_index(), 0.05]
    for sizes in [sound, *({"fit": check} for check in wrong)]:
        with pytest.raises(lc.InputError, match="sizes"):
            lc.compare(fits, sizes=sizes)


def test_what_cannot_be_read_is_refused(data):
    emptied = smf.ols("y ~ x", data).fit()
    emptied.remove_data()
    series = data[["y", "x"]].to_numpy()
    for other in (
        sm.tsa.VAR(series).fit(1),
        sm.tsa.VECM(series).fit(),
        emptied,
        None,
        [],
        lc.FMOLSResults,
    ):
        with pytest.raises(lc.InputError, match=r"fits\['mine'\]"):
            lc.compare({"mine": other})


def test_a_function_picks_slopes_by_name(data):
    results = fit(lc.ModifiedTAOLS.from_formula("y ~ x + z", data, controls="I(x**2)"))
    for test in (results.nonlinear_test, results.bonferroni_f_test):
        by_name = test(lambda b: b["x"] + 16 * b["I(x**2)"])
        assert by_name.pvalue == test(lambda b: b[0] + 16 * b[2]).pvalue
    with pytest.raises(lc.InputError, match="They are 'x', 'z'"):
        results.nonlinear_test(lambda b: b["w"])


@each(["ModifiedTAOLS", "FMOLS", "PredictiveIVX"])
def test_hac_needs_no_lag_length(name, data):
    with pytest.raises(lc.InputError, match="needs no lag length"):
        from_formula(name, data).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
