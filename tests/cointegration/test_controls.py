"""Regressors with no root of their own."""

import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import bases

from ..helpers import assert_same, each, fit, margin, near_unit_root
from ..validation.controls import KINDS, Controlled

MODELS = ["TAOLS", "ModifiedTAOLS", "DOLS"]
TABULATED = {"root_method": "stock", "lags": 0}
TERMS = "late + x:late + z + I(x**2)"


def frame(seed=0, drift=0.0, rows=201):
    """The controls' coefficients are 2, 0.5, 1 and -0.05, in the order of `TERMS`."""
    rng = np.random.default_rng(seed)
    v, z, noise = rng.standard_normal((3, rows))
    x, late = v.cumsum() + drift * np.arange(rows), 1.0 * (np.arange(rows) > 0.6 * rows)
    y = x + 0.5 * x * late + 2 * late + z - 0.05 * x**2 + 0.6 * v + 0.8 * noise
    index = pd.period_range("1960Q1", periods=rows, freq="Q")
    return pd.DataFrame({"y": y, "x": x, "z": z, "late": late}, index)


def controlled(name, data, controls=TERMS, formula="y ~ x"):
    return getattr(lc, name).from_formula(formula, data, controls=controls)


def as_arrays(data):
    return np.column_stack([data.late, data.x * data.late, data.z, data.x**2])


@pytest.mark.parametrize("c", [0, 12])
def test_a_known_root_gives_ols_on_the_transformed_data(c):
    data = frame()
    # A move this large would count as a jump in x, if the dummy did not mark a regime.
    data.loc[data.late == 1, "x"] += 8
    results = controlled("ModifiedTAOLS", data, "x:late + z + I(x**2)", "y ~ x + late")
    results = results.fit(18, c=c, drift=False)
    x = data.x.to_numpy()
    columns = np.column_stack(
        [data.y[1:], x[1:], as_arrays(data)[1:], x[1:] - (1 - c / 200) * x[:-1]]
    )
    band = bases.transform(columns, 18, "fourier")
    expected = sm.OLS(band[:, 0], band[:, 1:]).fit()
    order = ["x", "late", "x:late", "z", "I(x ** 2)", "D.x"]
    assert_allclose(results.params[order], expected.params, rtol=1e-7)
    assert_allclose(results.conf_int().loc[order], expected.conf_int(), rtol=1e-7)
    assert results.df_resid == expected.df_resid


def test_dols_is_ols_with_leads_and_lags_of_the_regressor_alone():
    data = frame()
    changes = pd.concat([data.x.diff().shift(j) for j in (-1, 0, 1, 2)], axis=1)
    design = sm.add_constant(np.column_stack([data.x, as_arrays(data), changes]))
    expected = sm.OLS(data.y, design, missing="drop").fit()
    results = controlled("DOLS", data).fit(
        bandwidth=0, lags=2, leads=1, drift=False, df_adjust=True
    )
    assert_allclose(results.params, expected.params[:6])
    assert_allclose(results.bse, expected.bse[:6])
    with pytest.raises(lc.InputError, match="Use ModifiedTAOLS"):
        results.bonferroni_conf_int()


def test_dols_does_not_give_a_stationary_control_the_long_run_variance():
    design, rng = Controlled("stationary", error_ar=0.6), np.random.default_rng(0)
    samples = [design.draw(rng) for _ in range(150)]
    fits = [sample.fit(lc.DOLS, lags=3, leads=1) for sample in samples]
    t = np.array([(results.params[-1] - design.shift) / results.bse[-1] for results in fits])
    assert 0.9 < t.std() < 1.3


@each(MODELS)
def test_terms_columns_and_arrays_agree_and_units_do_not_matter(name):
    data, cls = frame(), getattr(lc, name)
    results = fit(controlled(name, data))
    assert results.model.formula == "y ~ x"
    assert_same(
        fit(cls(data.y.to_numpy(), data.x.to_numpy(), controls=as_arrays(data))), results
    )
    assert_same(fit(controlled(name, data, as_arrays(data))), results)
    assert_same(fit(controlled(name, data, ["x*late", "z", "I(x**2)"])), results)
    assert_same(fit(controlled(name, data, formula="y ~ x*late + z")), results)
    rescaled = fit(cls(data.y, data.x, controls=as_arrays(data) * [3, 1e5, -1e-4, 7]))
    assert_allclose(rescaled.pvalues, results.pvalues, rtol=1e-5, atol=1e-12)
    shifted = fit(
        cls(data.y + as_arrays(data) @ [4, 3, 2, 1], data.x, controls=as_arrays(data))
    )
    assert_allclose(shifted.bse, results.bse, rtol=1e-6)


def test_categories_mark_regimes_and_seasons_stay_deterministic():
    data = frame().assign(era=np.repeat(list("abc"), 67), q=lambda d: d.index.quarter)
    model = controlled("TAOLS", data, "x:C(era) + C(era) + C(q)")
    assert sorted(model.data.controls) == [
        "C(era)[T.b]",
        "C(era)[T.c]",
        "x:C(era)[T.b]",
        "x:C(era)[T.c]",
    ]
    assert len(model.data.dummies) == 3


@pytest.mark.parametrize(
    ("controls", "message"),
    [
        ("y ~ z", "terms to add"),
        ("z - 1", "terms to add"),
        ("w", "not in data"),
        ("I(2 * x)", "collinear"),
    ],
)
def test_bad_controls_are_refused(controls, message):
    with pytest.raises(lc.InputError, match=message):
        controlled("TAOLS", frame(), controls)


@pytest.mark.parametrize("cov_type", ["nonrobust", "robust", "HAC"])
@pytest.mark.parametrize("drift", [0, 0.5])
def test_restrictions_and_the_turning_point(cov_type, drift):
    results = controlled("ModifiedTAOLS", frame(drift=drift)).fit(
        cov_type=cov_type, **TABULATED
    )
    assert results.drift == bool(drift)
    assert (
        results.t_test("x + x:late = 1.5").pvalue
        > 0.01
        > results.t_test("x + x:late = 0").pvalue
    )
    assert results.f_test("x:late = 0.5, z = 1").pvalue > 0.01
    assert_allclose(results.bonferroni_conf_int(), results.conf_int().iloc[:-1])

    def turning_point(value):
        return results.nonlinear_test(lambda b: -b[0] / (2 * b[-1]) - value).pvalue

    assert turning_point(10) > 0.01 > turning_point(20)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_size_and_power(kind):
    design, rng, n_reps = Controlled(kind, c=15), np.random.default_rng(0), 150
    fits = [
        design.draw(rng).fit(lc.ModifiedTAOLS, n_basis=16, **TABULATED) for _ in range(n_reps)
    ]
    lower, upper = np.array([results.conf_int()[:2] for results in fits]).T
    truth = np.array([[1], [design.shift]])
    assert (((lower > truth) | (upper < truth)).mean(1) < 0.05 + margin(0.05, n_reps)).all()
    assert np.mean(lower[1] > 0) > 0.8


@each(MODELS)
def test_prediction_and_saving(name):
    data, file = frame(), io.BytesIO()
    results = fit(controlled(name, data))
    expected = (
        results.intercept
        + np.column_stack([data.x, as_arrays(data)])[-3:]
        @ results.params[["x", "late", "x:late", "z", "I(x ** 2)"]]
    )
    results.save(file)
    loaded = lc.load(io.BytesIO(file.getvalue()))
    assert_same(loaded, results, rtol=0)
    assert loaded.model.formula == "y ~ x"
    for each_fit in (results, loaded):
        assert_allclose(each_fit.predict(data[-3:]), expected)
    assert_allclose(results.fittedvalues[-3:], expected)
    lower, upper = results.get_prediction(data[-3:]).conf_int().T
    assert ((lower < expected) & (expected < upper)).all()

    arrays = fit(
        getattr(lc, name)(data.y.to_numpy(), data.x.to_numpy(), controls=as_arrays(data))
    )
    assert_allclose(
        arrays.predict(data.x.to_numpy()[-3:], controls=as_arrays(data)[-3:]), expected
    )
    with pytest.raises(lc.InputError, match="controls="):
        arrays.predict(data.x.to_numpy()[-3:])
    results.remove_data()
    assert_allclose(results.predict(data[-3:]), expected)


def test_windows_equal_single_fits():
    data = frame()
    rolling = lc.Rolling(controlled("TAOLS", data), 160, step=40).fit(n_basis=16)
    assert_allclose(rolling.params.iloc[1], controlled("TAOLS", data[40:200]).fit(16).params)


@pytest.mark.parametrize("time_effects", [False, True])
def test_a_panel_averages_the_controls_too(time_effects):
    panel = pd.concat([frame(unit) for unit in range(8)], keys=range(8), names=["id", "date"])
    keywords = {"estimator": lc.TAOLS, "time_effects": time_effects}
    results = lc.GroupMean.from_formula("y ~ x", panel, controls=TERMS, **keywords).fit()
    assert_allclose(results.params[["x", "x:late", "z"]], [1, 0.5, 1], atol=0.25)
    columns = pd.DataFrame(as_arrays(panel), panel.index)
    assert_allclose(
        lc.GroupMean(panel.y, panel.x, controls=columns, **keywords).fit().params,
        results.params,
    )


def test_the_fitted_design_builds_the_controls_from_its_own_regressors():
    data = frame()
    results = controlled("TAOLS", data).fit()
    sample = lc.simulation.FittedDesign(results).draw(np.random.default_rng(0))
    expected = as_arrays(data.assign(x=sample.exog[:, 0]))
    assert_allclose(sample.keywords["controls"], expected, atol=1e-7)
    sizes = lc.simulation.size_check(results, 100, c=0)
    assert list(sizes.index) == list(results.params.index[:-1])
    assert (sizes["size"] < 0.05 + margin(0.05, 100)).all() and not sizes["failures"].any()


def test_forecasts_follow_the_controls():
    results = controlled("TAOLS", frame()).fit()
    ecm = results.error_correction(lags=0)
    assert ecm.adjustment.loc["y", "upper"] < -0.5
    with pytest.raises(lc.InputError, match=r"exog=\{'z'"):
        ecm.get_forecast(30)
    last = ecm.get_forecast(30, controls={"z": [2.0] * 30}).predicted_mean.iloc[-1]
    relation = results.predict({"x": [last.x], "z": [2.0], "late": [1.0]})
    assert abs(last.y - relation.item()) < 0.5


def test_a_persistent_control_is_flagged_unless_it_is_built_from_the_regressors():
    data = frame().assign(walk=near_unit_root(5, seed=9))

    def row(controls):
        return controlled("TAOLS", data, controls).fit().diagnostics().loc["controls"]

    assert "walk (root" in row(f"{TERMS} + walk").advice
    assert not row(f"{TERMS} + np.log(x + 40)").flagged
    assert not controlled("TAOLS", data).fit().diagnostics().flagged.any()


@each(["ModifiedTAOLS", "FMOLS"])
@pytest.mark.parametrize("term", ["x:late + late", "I(x**2)", "z"])
@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_a_term_in_the_formula_points_to_controls(name, term):
    results = fit(getattr(lc, name).from_formula(f"y ~ x + {term}", frame()))
    assert "controls=" in results.summary().extra_txt


def test_a_season_is_never_a_regime():
    data = frame().assign(q=lambda d: d.index.quarter)
    data["heating"] = np.exp(data.z) * (data.q != 2)
    results = controlled("TAOLS", data, f"{TERMS} + heating", "y ~ x + C(q)").fit()
    assert len(results.model.data.dummies) == 3 and results.rsquared > 0.9
    wave = (
        np.resize([0.0, 1, 0, -1], len(data))
        + 0.01 * data.z.sample(frac=1, random_state=0).values
    )
    with pytest.raises(lc.InputError, match="no slow variation"):
        lc.TAOLS(data.y, data.x, controls=wave).fit()


def test_the_coding_of_a_regime_does_not_change_another_dummys_role():
    data = frame().assign(early=lambda d: 1 - d.late, war=1.0 * (np.arange(201) // 7 == 5))
    data[["x", "y"]] += 12 * data[["war"]].to_numpy()
    fits = [
        controlled("ModifiedTAOLS", data, f"x*{regime} + z", "y ~ x + war").fit(14, **TABULATED)
        for regime in ("late", "early")
    ]
    assert fits[0].model.data.dummies == ["war"]
    assert_allclose(*(results.conf_int().loc["z"] for results in fits))


def test_a_window_within_one_regime_has_that_regimes_slope():
    data = frame()
    rolling = lc.Rolling(controlled("TAOLS", data, "x*late + z"), 60, step=70).fit(n_basis=12)
    for window, rows in [(0, data[:60]), (-1, data[140:200])]:
        assert_allclose(
            rolling.params["x"].iloc[window], controlled("TAOLS", rows, "z").fit(12).params["x"]
        )


def test_a_near_copy_of_a_regressor_is_not_built_from_it():
    data = frame().assign(copy=lambda d: d.x + 0.15 * near_unit_root(0, seed=9))
    assert controlled("TAOLS", data, "copy").fit().diagnostics().flagged["controls"]


def test_new_arrays_are_laid_out_as_the_fit_took_them():
    data = frame().assign(product=lambda d: d.x * d.late)
    for keywords in [
        {"controls": ["z", "late"]},
        {"controls": ["product"], "deterministic": ["late"]},
    ]:
        results = lc.TAOLS(data.y, data.x, **{k: data[v] for k, v in keywords.items()}).fit()
        new = {k: data[v].to_numpy()[-3:] for k, v in keywords.items()}
        assert_allclose(
            results.predict(data.x.to_numpy()[-3:], **new), results.fittedvalues[-3:]
        )
