"""The constant of the kernel estimators, and its test, when the regressors drift."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration.drift import Drift

from ..helpers import assert_same, each, margin

WITH_CONSTANT = ["FMOLS", "CCR", "DOLS", "IMOLS"]


def drifting(rng, nobs, drift):
    """Y and x, with a constant and a slope of one, and a delta of 0.9."""
    shocks = rng.standard_normal((2, nobs + 1))
    x = (drift + shocks[0]).cumsum()
    return 1 + x + 0.9 * shocks[0] + 0.4 * shocks[1], x


@each(WITH_CONSTANT)
@pytest.mark.parametrize("trend", ["c", "ct", "ctt"])
def test_the_constant_is_right_and_the_slope_is_untouched(name, trend):
    model = getattr(lc, name)(*drifting(np.random.default_rng(0), 4000, 0.5), trend=trend)
    results, textbook = model.fit(), model.fit(drift=False)
    assert results.drift
    assert abs(results.intercept - 1) < 3 * results.bse[0] < 0.25
    assert abs(results.resid.mean()) < 0.03
    assert_allclose(results.summary_frame().iloc[-1], textbook.summary_frame().iloc[-1], 1e-6)


@each(WITH_CONSTANT)
def test_the_constant_has_its_size_under_a_trend(name):
    rng = np.random.default_rng(0)
    tuning = {"DOLS": {"lags": 0, "leads": 0}, "IMOLS": {"inference": "normal"}}.get(name, {})
    rejections = []
    for _ in range(300):
        results = getattr(lc, name)(*drifting(rng, 400, 0.5), trend="ct").fit(**tuning)
        rejections.append(abs(results.intercept - 1) > 1.96 * results.bse[0])
    assert abs(np.mean(rejections) - 0.05) < margin(0.05, 300)


@each(WITH_CONSTANT)
@pytest.mark.parametrize("trend", ["ct", "ctt"])
def test_the_terms_do_not_depend_on_the_drift(name, trend):
    """Adding a trend to x, and the slope times it to y, leaves the model as it was."""
    y, x = drifting(np.random.default_rng(0), 150, 0)
    time = np.arange(1, len(x) + 1)
    added = 0.7 * time + (0.01 * time**2 if trend == "ctt" else 0)
    before = getattr(lc, name)(y, x, trend=trend).fit()
    after = getattr(lc, name)(y + before.params[-1] * added, x + added, trend=trend).fit()
    assert_allclose(after.params, before.params, rtol=1e-6)
    assert_allclose(after.bse[0], before.bse[0], rtol=1e-6)


def test_dols_is_ols_on_the_changes_of_the_detrended_regressor():
    y, x = drifting(np.random.default_rng(0), 150, 0.5)
    terms = sm.add_constant(np.arange(1, len(x) + 1))
    changes = np.diff(sm.OLS(x, terms).fit().resid)
    expected = sm.OLS(y[1:], np.column_stack([terms[1:], x[1:], changes])).fit().params
    assert_allclose(lc.DOLS(y, x, trend="ct").fit(lags=0, leads=0).params, expected[:3])


def test_the_trend_of_a_random_walk_has_six_fifths_the_variance_of_its_mean_change():
    assert_allclose(Drift.of(np.zeros((5000, 1)), 2).unit_cov * 5000, 1.2, rtol=1e-3)


@each(WITH_CONSTANT)
def test_without_a_trend_or_a_drift_the_textbook_formulas_apply(name):
    model = getattr(lc, name)(*drifting(np.random.default_rng(0), 150, 0))
    assert not model.fit().drift
    assert_same(model.fit(), model.fit(drift=False))
    assert model.fit(drift=True).intercept != model.fit().intercept


def test_the_bonferroni_test_of_the_constant_allows_for_it_too():
    model = lc.DOLS(*drifting(np.random.default_rng(0), 150, 0.5), trend="ct")
    allowing = model.fit().bonferroni_t_test(([1, 0, 0], 0))
    ignoring = model.fit(drift=False).bonferroni_t_test(([1, 0, 0], 0))
    assert allowing.pvalue > ignoring.pvalue


@pytest.mark.parametrize(("trend", "drift"), [("c", "yes"), ("c", 1), ("n", True)])
def test_a_drift_that_means_nothing_is_refused(trend, drift):
    with pytest.raises(lc.InputError, match="drift="):
        lc.FMOLS(*drifting(np.random.default_rng(0), 50, 0), trend=trend).fit(drift=drift)


@each(WITH_CONSTANT)
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_a_fit_that_ignores_the_drift_is_flagged(name, trend):
    model = getattr(lc, name)(*drifting(np.random.default_rng(0), 150, 0.5), trend=trend)
    assert model.fit(drift=False).diagnostics().loc["drift", "flagged"]
    assert "drift" not in model.fit().diagnostics().index
