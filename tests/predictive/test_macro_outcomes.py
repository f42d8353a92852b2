"""Outcomes with dynamics of their own: own lags, long filters, overlap and long horizons."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import chi2

import lowfreq_coint as lc
from lowfreq_coint._numerics.predictive import error_filter, predictive_checks

from ..helpers import external_data
from .designs import draw
from .test_checks import flagged

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
IVX = lc.PredictiveIVX


def frame(ar=(0.5,), nobs=400, seed=0):
    """An autoregression y, and two random walks that are unrelated to it."""
    e, v, w = np.random.default_rng(seed).standard_normal((3, nobs + 1))
    y = lfilter([1], np.r_[1, np.negative(ar)], e)
    dates = pd.period_range("1970", periods=nobs + 1, freq="M")
    return pd.DataFrame({"y": y, "x": v.cumsum(), "z": w.cumsum()}, dates)


def words(results):
    return " ".join(str(results.summary()).split())


@pytest.mark.parametrize(
    "tuning", [{}, {"cov_type": "robust"}, {"inference": "bootstrap", "n_boot": 99}]
)
def test_own_lags_recover_an_autoregression_in_silence(tuning):
    model = IVX.from_formula("y ~ x + y + y.shift(1)", frame(ar=(0.5, 0.2)))
    assert not flagged(model, **tuning)
    results = model.fit(**tuning)
    assert (np.abs(results.params - [0, 0.5, 0.2]) < 3 * results.bse).all()


def test_an_own_lag_may_come_in_any_form_or_units():
    data = frame()
    plain = IVX.from_formula("y ~ x + y", data).fit()
    arrays = IVX(data["y"].to_numpy(), np.c_[data["x"], 100 * data["y"]]).fit()
    assert_allclose(arrays.pvalues, plain.pvalues)
    assert_allclose(IVX(data["y"], data[["x", "y"]]).fit().params, plain.params)


def test_what_an_own_lag_cannot_join():
    data = frame()
    assert "same dynamics" in flagged(IVX.from_formula("y ~ x + y", data), ar=1)["filter"]
    with pytest.raises(lc.InputError, match="other than the outcome"):
        IVX.from_formula("y ~ y", data).fit().bonferroni_conf_int()
    with pytest.raises(lc.InputError, match="exact"):
        lc.SimilarT.from_formula("y ~ y", data)
    with pytest.raises(lc.InputError, match="exact"):
        IVX.from_formula("x.shift() ~ x", data).fit()


def test_too_few_own_lags_are_flagged_and_more_cure_that():
    data = frame(ar=(0.2, 0.2, 0.2, 0.2))
    assert "more lags of y" in flagged(IVX.from_formula("y ~ x + y", data))["autocorrelation"]
    assert not flagged(
        IVX.from_formula("y ~ x + y + y.shift(1) + y.shift(2) + y.shift(3)", data)
    )


def test_many_small_autocorrelations_are_flagged():
    model = IVX.from_formula("y ~ x", frame(ar=[0.035] * 12, nobs=3000))
    assert "add up to" in flagged(model)["autocorrelation"]
    assert not flagged(model, ar=12)


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_search_reaches_a_year_only_if_it_must(criterion):
    seasonal = frame(ar=[0.3, *[0] * 10, 0.4])
    assert IVX.from_formula("y ~ x", seasonal).fit(ar=criterion).ar == 12
    assert IVX.from_formula("y ~ x", frame()).fit(ar=criterion).ar <= 5


def test_the_test_of_later_lags_is_wooldridges_regression():
    errors = frame()["y"].to_numpy()
    present, *lags = error_filter.present_and_lags(errors, 6)
    earlier = np.transpose(lags[:2])
    shocks, *later = (sm.OLS(each, earlier).fit().resid for each in (present, *lags[2:]))
    explained = sm.OLS(np.ones(len(shocks)), (later * shocks).T).fit().ess
    assert_allclose(error_filter.later_lags_pvalue(errors, 2, 6), chi2.sf(explained, 4))


@pytest.mark.parametrize("formula", ["y ~ x", "y ~ x + y"])
@pytest.mark.parametrize("ar", [0, 12, "bic"])
def test_overlap_is_flagged_whatever_the_filter_and_thinning_cures_it(formula, ar):
    sample = draw(overlap=4, nobs=600)
    data = pd.DataFrame({"y": sample.endog, "x": sample.exog})
    data.index = pd.period_range("1970", periods=len(data), freq="M")
    advice = flagged(IVX.from_formula(formula, data), ar=ar)["autocorrelation"]
    assert "iloc[::4]" in advice and "ar=" not in advice
    known = data.assign(y=data["y"].shift(3))
    assert not flagged(IVX.from_formula(formula, known.iloc[::4]))


def test_an_overlap_of_four_and_a_half_periods():
    halves = np.random.default_rng(0).standard_normal(2000)
    sums = np.convolve(halves, np.ones(9), "valid")[::2]
    found = predictive_checks.overlap(sums, sums)
    assert found.flagged and found.shift == 5


def test_a_season_is_no_overlap():
    season = 5 * np.cos(np.pi * np.arange(401) / 3)
    outcome = frame()["y"].to_numpy() + season
    assert not predictive_checks.overlap(outcome, outcome).flagged


def test_annual_inflation_overlaps_and_quarterly_inflation_does_not():
    data = lc.datasets.load_us_quarterly()
    annual = IVX.from_formula("np.log(cpi).diff(4) ~ unemp", data)
    assert "horizon=4" in flagged(annual, ar="bic", cov_type="robust")["autocorrelation"]
    assert not IVX.from_formula("infl ~ unemp", data).fit()._overlap.flagged


def test_real_overlap_and_real_seasons():
    yen = np.log(external_data("yen_weekly.csv")[["s", "f", "s30"]])
    model = IVX((yen["s30"] - yen["s"]).shift(), yen["f"] - yen["s"])
    assert "iloc[::5]" in flagged(model, cov_type="robust", ar="bic")["autocorrelation"]
    houses = external_data("ylpc.csv")
    assert not IVX(houses["hpi"], houses["inv"]).fit(ar=4)._overlap.flagged


def test_a_long_horizon_is_flagged_unless_it_is_bootstrapped():
    model = draw(nobs=150).model(IVX)
    assert not flagged(model, horizon=10)
    assert "inference='bootstrap'" in flagged(model, horizon=11)["horizon"]
    assert not flagged(model, horizon=50, inference="bootstrap", n_boot=99)


def test_rsquared_is_that_of_the_long_horizon_regression():
    data = frame()
    sums = data["y"].rolling(12).sum().shift(-12)
    ols = sm.OLS(sums, sm.add_constant(data[["x", "z"]]), missing="drop").fit()
    results = IVX.from_formula("y ~ x + z", data).fit(horizon=12)
    assert_allclose([results.rsquared, results.rsquared_adj], [ols.rsquared, ols.rsquared_adj])
    for label in ("coef is per period", "one-period OLS", "one-period corr."):
        assert label in words(results)
    results.remove_data()
    assert_allclose(results.rsquared, ols.rsquared)


@pytest.mark.parametrize("tuning", [{}, {"inference": "bootstrap", "n_boot": 99}])
def test_the_summary_has_the_joint_tests(tuning):
    data = frame()
    results = IVX.from_formula("y ~ x + z + y", data).fit(**tuning)
    test = results.wald_test("x = 0, z = 0")
    assert f"all but own lags {test.statistic:.2f} 2 {test.pvalue:.3f}" in words(results)
    assert f"all slopes {results.wald_test(np.eye(3)).statistic:.2f} 3" in words(results)
    assert "Joint" not in words(IVX.from_formula("y ~ x", data).fit(**tuning))
