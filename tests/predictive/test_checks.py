"""The warnings and diagnostics of the predictive regressions."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.predictive.predictive_checks import (
    _expected_squares,
    autocorrelation,
)

from ..helpers import external_data
from .designs import draw

both_models = pytest.mark.parametrize("model", [lc.SimilarT, lc.PredictiveIVX])


def flagged(model, **tuning):
    """The advice of each flagged row, which the warnings and the summary must repeat."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        results = model.fit(**tuning)
    advice = results.diagnostics().query("flagged")["advice"]
    assert [str(w.message) for w in seen] == advice.tolist()
    assert all(w.category is lc.ValidityWarning and w.filename == __file__ for w in seen)
    assert all(text in results._warnings()[i] for i, text in enumerate(advice))
    return advice.to_dict()


@both_models
@pytest.mark.parametrize(
    ("fault", "row", "remedy"),
    [
        ({"errors": "triples late"}, "variance", "cov_type='robust'"),
        ({"shift": 1}, "timing", "one period later"),
        ({"shift": 3}, "timing", "3 periods later"),
        ({"overlap": 12}, "autocorrelation", "horizon=12"),
        ({"overlap": 2}, "autocorrelation", "horizon=2"),
        ({"ar": 0.4}, "autocorrelation", "Use PredictiveIVX with ar='aic'"),
        ({"ar": -0.4}, "autocorrelation", "Use PredictiveIVX with ar='aic'"),
    ],
)
def test_each_fault_names_its_remedy(model, fault, row, remedy):
    assert remedy in flagged(draw(**fault).model(model))[row]


@both_models
def test_sound_data_and_remedied_fits_are_quiet(model):
    assert not flagged(draw().model(model))
    changing = draw(errors="triples late").model(model)
    assert not flagged(changing, cov_type="robust")
    assert not flagged(changing, inference="bootstrap", n_boot=99)


def test_the_filter_cures_autocorrelation_but_not_overlap():
    assert not flagged(draw(ar=0.6, correlation=0).model(lc.PredictiveIVX), ar=1)
    overlapping = draw(overlap=6).model(lc.PredictiveIVX)
    assert "horizon=6" in flagged(overlapping, ar=1)["autocorrelation"]


def test_a_formula_that_lags_one_of_two_predictors():
    sample = draw()
    data = pd.DataFrame({"y": sample.endog, "x": sample.exog, "z": draw(1).exog})
    model = lc.PredictiveIVX.from_formula("y ~ z + x.shift(1)", data)
    assert "shock to x.shift(1)" in flagged(model)["timing"]


def test_a_change_that_does_not_matter_is_not_flagged():
    """Only y's variance changes, and a short-lived predictor weighs all dates alike."""
    y = draw(errors="triples late", nobs=1000).endog
    assert not flagged(lc.PredictiveIVX(y, draw(1, c=500, nobs=1000).exog))


def test_the_variance_statistic_is_whites_over_the_usual_one():
    rng = np.random.default_rng(0)
    x = rng.standard_normal((401, 2)) @ [[1, 0.5], [0, 1]]
    y = rng.standard_normal(401) * np.r_[1, 0.2 + np.abs(x[:-1, 1] - 0.5 * x[:-1, 0])]
    ols = sm.OLS(y[1:], sm.add_constant(x[:-1])).fit()
    row = lc.PredictiveIVX(y, x).fit(cov_type="robust").diagnostics().loc["variance"]
    assert_allclose(row["statistic"], (ols.HC1_se[2] / ols.bse[2]) ** 2)


@pytest.mark.parametrize("root", [0.7, 1.0])
def test_expected_squares_in_matrices(root):
    shocks = draw(errors="triples late", nobs=30).endog
    ages = np.subtract.outer(range(31), range(31)) - 1
    responses = np.where(ages >= 0, root**ages, 0) * shocks
    expected = ((responses - responses.mean(0)) ** 2).sum(1)
    assert_allclose(_expected_squares(root, shocks), expected)


@both_models
def test_real_returns(model):
    data = external_data("kms_monthly.csv")
    for name in ("BM", "EP", "DFY"):
        assert list(flagged(model(data["Ret"], data[name]))) == ["variance"]
    assert not flagged(model(data["Ret"], data["TBL"]))
    assert "timing" in flagged(model.from_formula("Ret ~ DP.shift(1)", data))


def test_errors_with_no_autocorrelation_at_all_have_a_p_value_of_one():
    impulse = np.eye(50)[20]
    found = autocorrelation(impulse)
    assert (found.statistic, found.pvalue, found.flagged) == (0, 1, False)
