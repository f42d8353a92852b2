"""The design of `size_check` on a predictive fit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import acf

import lowfreq_coint as lc
from lowfreq_coint.simulation import FittedDesign, size_check

from .designs import draw
from .test_macro_outcomes import frame

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def redrawn(results):
    return FittedDesign(results).draw(np.random.default_rng(0))


@pytest.mark.parametrize(
    ("model", "trend"), [(lc.PredictiveIVX, "c"), (lc.SimilarT, "c"), (lc.SimilarT, "ct")]
)
def test_the_outcome_keeps_its_autocorrelations(model, trend):
    data = frame(ar=[0.3, *[0] * 10, 0.4], nobs=3000)
    sample = redrawn(model.from_formula("y ~ x", data, trend=trend).fit())
    assert_allclose(acf(sample.endog, nlags=13), acf(data["y"], nlags=13), atol=0.1)


def test_size_check_sees_autocorrelation_and_its_cure():
    results = lc.PredictiveIVX.from_formula("y ~ x", frame(ar=[0.8], nobs=200)).fit()
    assert size_check(results, 100).loc["x", "size"] > 0.3
    assert size_check(results, 100, ar=1).loc["x", "size"] < 0.13


@pytest.mark.parametrize("ar", [0, 0.3])
def test_persistence_that_comes_from_the_predictor_is_not_the_outcomes_own(ar):
    sample = redrawn(draw(slope=1, correlation=0, ar=ar).fit(lc.PredictiveIVX))
    assert_allclose(acf(sample.endog)[1], ar, atol=0.2)


def test_size_check_sees_that_a_filter_fails_on_overlap():
    results = draw(overlap=6, c=20).fit(lc.PredictiveIVX, ar=5)
    assert size_check(results, 40)["size"].item() > 0.8


def test_a_persistent_outcome_does_not_begin_with_a_jump():
    data = frame()
    sample = redrawn(lc.PredictiveIVX.from_formula("z ~ x", data).fit())
    assert np.abs(np.diff(sample.endog)).max() < 1.5 * data["z"].diff().abs().max()


def test_own_lags_are_rebuilt_and_keep_their_slopes():
    formula = "y ~ x + y + I(10 * y.shift(1))"
    results = lc.PredictiveIVX.from_formula(formula, frame(ar=(0.5, 0.2))).fit()
    sample = redrawn(results)
    assert_allclose(np.diff(sample.exog[:, 1]), np.diff(sample.endog), atol=1e-10)
    assert_allclose(np.diff(sample.exog[1:, 2]), 10 * np.diff(sample.endog[:-1]), atol=1e-10)
    assert_allclose(sample.truth, [0, 0.5, 0.02], rtol=0.5)
    assert size_check(results, 100)["size"].max() < 0.13


def test_with_too_few_own_lags_the_true_slope_is_the_autocorrelation():
    data = frame(ar=(0.5, 0.3))
    sample = redrawn(lc.PredictiveIVX.from_formula("y ~ x + y", data).fit())
    assert_allclose(sample.truth, [0, acf(data["y"])[1]], atol=0.02)
