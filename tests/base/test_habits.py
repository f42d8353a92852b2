"""Results behave as those of statsmodels do, or say why not."""

import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.stats import diagnostic

import lowfreq_coint as lc

from ..helpers import REGRESSIONS, assert_same, build, each, fit, from_formula, simulated

pytestmark = pytest.mark.filterwarnings("ignore:acorr_breusch_godfrey:FutureWarning")


@each(REGRESSIONS)
def test_the_fit_and_statsmodels_tests_of_the_residuals(name, data):
    results = fit(from_formula(name, data))
    design, resid, y = results.design_matrix, results.resid, data["y"][1:]
    x = data["x"].shift(int(name in ("SimilarT", "PredictiveIVX")))[1:]
    assert list(design) == ["Intercept", "x"] and design.index.equals(resid.index)
    assert_allclose(design, sm.add_constant(x))
    assert (results.df_model, results.k_constant) == (1, 1)
    assert_allclose(results.rsquared, 1 - (resid**2).sum() / (len(y) * y.var(ddof=0)))
    assert_allclose(results.rsquared_adj, 1 - (1 - results.rsquared) * 119 / 118)

    squares = sm.OLS(resid**2, design).fit()
    assert_allclose(diagnostic.het_breuschpagan(resid, design)[0], 120 * squares.rsquared)
    assert 0 < diagnostic.het_white(resid, design)[1] < 1
    lagged = sm.OLS(resid, design.assign(lag=resid.shift(fill_value=0))).fit()
    found = diagnostic.acorr_breusch_godfrey(results, nlags=1)
    assert_allclose(found[3], lagged.pvalues["lag"])


def test_rsquared_without_a_constant_is_not_centred(data):
    results = lc.FMOLS(data["y"], data["x"], trend="n").fit()
    assert results.k_constant == 0 and results.df_model == 1
    assert_allclose(results.rsquared, 1 - (results.resid**2).sum() / (data["y"][1:] ** 2).sum())


def test_the_models_regressors_are_still_an_ordinary_array(data):
    exog = lc.FMOLS(data["y"], data[["x", "z"]]).exog
    assert_allclose(exog, data[["x", "z"]])
    assert np.column_stack([exog, data["y"]]).shape == (121, 3)
    for derived in (exog[1:], 2 * exog, exog.mean(0), pickle.loads(pickle.dumps(exog))):
        assert type(derived) is np.ndarray
    assert isinstance(exog.sum(), float)


def test_use_t_follows_the_distribution(data):
    assert from_formula("TAOLS", data).fit().use_t
    assert not from_formula("FMOLS", data).fit().use_t


@each(["FMOLS", "TAOLS"])
def test_each_term_is_tested_jointly(name, data):
    frame = data.assign(era=np.arange(len(data)) // 41)
    results = from_formula(name, frame, "x + z + C(era)").fit()
    tests = results.wald_test_terms(extra_constraints=[("same", "x = z")], combine_terms=["x"])
    eras = results.wald_test("C(era)[T.1] = 0, C(era)[T.2] = 0")
    assert_allclose(tests.table.loc["C(era)"].iloc[:3], [eras.statistic, eras.pvalue, 2])
    assert_allclose(tests.table.loc["z", "pvalue"], results.pvalues["z"])
    assert_allclose(tests.table.loc["same", "pvalue"], results.t_test("x = z").pvalue)
    assert tests.table["df_constraint"].iloc[-2] == (2 if name == "TAOLS" else 1)
    assert ("df_denom" in tests.table) == results.use_t
    assert list(results.wald_test_terms(skip_single=True).table.index) == ["C(era)"]
    assert str(pickle.loads(pickle.dumps(tests))) == str(tests.summary())


def test_what_would_be_invalid_says_why(data):
    model = from_formula("TAOLS", data)
    results = model.fit()
    for name, reason in (
        ("llf", "no likelihood"),
        ("aic", "no likelihood"),
        ("fvalue", "f_test"),
    ):
        assert not hasattr(results, name)
        with pytest.raises(AttributeError, match=f"has no {name}: .*{reason}"):
            getattr(results, name)
    with pytest.raises(AttributeError, match="has no attribute 'parms'"):
        _ = results.parms
    with pytest.raises(NotImplementedError, match=r"leave out.*fit\(\)\.predict"):
        model.predict(results.params)


@each(REGRESSIONS)
def test_results_without_their_data(name, data):
    model = from_formula(name, data)
    whole, results = fit(model), fit(model)
    results.remove_data()
    saved = pickle.dumps(results)
    assert all(value.tobytes() not in saved for value in data.to_numpy().ravel())
    assert model.endog is not None and results.model.endog is None
    assert results.t_test("x = 0.4").pvalue == whole.t_test("x = 0.4").pvalue
    for slim in (results, pickle.loads(saved)):
        assert_same(slim, whole, rtol=0)
        assert str(slim.summary()) == str(whole.summary())
        assert_allclose(slim.predict(data[-3:]), whole.predict(data[-3:]))
        for attribute in ("nobs", "df_resid", "rsquared", "intercept", "use_t"):
            assert getattr(slim, attribute) == getattr(whole, attribute)
        with pytest.raises(lc.InputError, match="needs the data"):
            _ = slim.resid
        with pytest.raises(lc.InputError, match="needs the data"):
            slim.bonferroni_conf_int()


def test_loaded_results_without_data_never_guess(data):
    def slim(results):
        results.remove_data()
        return pickle.loads(pickle.dumps(results))

    with pytest.raises(lc.InputError, match="needs the data"):
        slim(fit(from_formula("ModifiedTAOLS", data))).t_test("x = 1")
    for right in ("center(x)", "x + I(z > 0)"):
        with pytest.raises(lc.InputError, match="needs the data"):
            slim(from_formula("FMOLS", data, right).fit()).predict(data)
    dated = data.reset_index(names="date")
    model = from_formula("FMOLS", dated[:-5], "np.exp(x / 9)", trend="ct")
    new = dated[-2:].reset_index(drop=True)
    assert_allclose(slim(model.fit()).predict(new), model.fit().predict(new))
    assert (
        slim(model.fit()).f_test("trend = 0").pvalue == model.fit().f_test("trend = 0").pvalue
    )


def test_removing_the_data_makes_a_long_fit_small():
    results = build("FMOLS", *simulated(900).to_numpy().T[:2]).fit()
    before = len(pickle.dumps(results))
    results.remove_data()
    assert len(pickle.dumps(results)) < before / 4
