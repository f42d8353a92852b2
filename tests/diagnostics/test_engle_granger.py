"""The tests of the null of no cointegration."""

import numpy as np
import pytest
from arch.unitroot.cointegration import engle_granger as arch_engle_granger
from arch.unitroot.cointegration import phillips_ouliaris
from numpy.testing import assert_allclose
from statsmodels.tsa.adfvalues import mackinnoncrit
from statsmodels.tsa.stattools import coint

import lowfreq_coint as lc
from lowfreq_coint._numerics import tables
from lowfreq_coint._numerics.cointegration import engle_granger
from lowfreq_coint.cointegration import cointegration_test

from ..tables import build_engle_granger
from ..validation.diagnostics import STRESSED, cointegration_pvalues, seasons_and_jumps
from .samples import cointegrated, macrodata

TRENDS = ["n", "c", "ct", "ctt"]
DATA = macrodata()
Y, X = DATA["lrealinv"], DATA[["lrealgdp", "tbilrate", "unemp"]]


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("lags", [0, 5])
def test_statistics_equal_archs(trend, lags):
    ours = cointegration_test(Y, X, trend=trend, lags=lags)
    assert_allclose(ours.statistic, arch_engle_granger(Y, X, trend, lags=lags).stat, rtol=1e-8)
    ours = cointegration_test(Y, X, trend=trend, lags=lags, method="phillips-ouliaris")
    theirs = phillips_ouliaris(Y, X, trend, test_type="Zt", kernel="bartlett", bandwidth=lags)
    assert_allclose(ours.statistic, theirs.stat, rtol=1e-8)


@pytest.mark.parametrize("trend", TRENDS)
def test_unit_roots_give_statsmodels_pvalue(trend):
    ours = cointegration_test(Y, X, trend=trend, roots="unit")
    assert_allclose([ours.statistic, ours.pvalue], coint(Y, X, trend, maxlag=14)[:2], rtol=1e-8)


@pytest.mark.parametrize("n_trend", [1, 2, 3])
@pytest.mark.parametrize(("nobs", "d"), [(20, 1), (35, 3), (70, 11), (200, 0), (10**6, 6)])
def test_the_table_agrees_with_mackinnons_response_surfaces(n_trend, nobs, d):
    null = engle_granger.at_unit_roots(nobs, n_trend, d)
    pvalues = [null.pvalue(value) for value in mackinnoncrit(d + 1, TRENDS[n_trend], nobs + 1)]
    assert_allclose(pvalues, [0.01, 0.05, 0.10], rtol=0.1, atol=0.003)


def test_the_table_holds_the_statistic_that_the_test_computes():
    series = np.random.default_rng(0).standard_normal((1, 4, 51)).cumsum(axis=-1)
    *x, y = series[0]
    tests = [cointegration_test(y, np.array(x[:d]).T, trend="n", lags=0) for d in (1, 2, 3)]
    found = build_engle_granger.nested_statistics(series)[0, 1:]
    assert_allclose(found, [test.statistic for test in tests])


@pytest.mark.slow
def test_the_table_is_what_its_program_builds():
    table = tables.load("engle_granger")
    for nobs, shipped in zip(table["nobs"].tolist(), table["quantiles"], strict=True):
        assert_allclose(build_engle_granger.quantiles(nobs), shipped / 1000, atol=2e-3)


@pytest.mark.parametrize("roots", ["unknown", "unit"])
@pytest.mark.parametrize(("rows", "d"), [(12, 1), (60, 1), (60, 7)])
@pytest.mark.filterwarnings("ignore:The root of:lowfreq_coint.ValidityWarning")
def test_pvalues_and_critical_values_agree(roots, rows, d):
    rng, verdicts = np.random.default_rng(0), set()
    for weight in np.geomspace(0.03, 1, 12):
        noise = rng.standard_normal((rows, d + 1))
        x = noise[:, 1:].cumsum(axis=0)
        y = 3 * x.sum(axis=1) + noise[:, 0] + weight * noise[:, 0].cumsum()
        test = cointegration_test(y, x, roots=roots, lags=0)
        for level, critical in zip(
            [0.01, 0.05, 0.1], test.critical_values.values(), strict=True
        ):
            assert (test.pvalue < level) == (test.statistic < critical)
            verdicts.add(test.pvalue < level)
    assert verdicts == {True, False}


@pytest.mark.filterwarnings("ignore:The root of:lowfreq_coint.ValidityWarning")
def test_unrelated_white_noise_is_not_cointegrated():
    """Its c lies past the end of the table."""
    for y, x in np.random.default_rng(0).standard_normal((10, 2, 500)):
        assert cointegration_test(y, x, lags=0).pvalue > 0.1
        assert cointegration_test(y, x, lags=0, roots="unit").pvalue < 0.001


def test_the_size_of_a_dummys_effect_changes_nothing():
    y, x = cointegrated()
    dummies = seasons_and_jumps(np.arange(201))
    tests = [
        lc.FMOLS(y + effect * dummies.sum(axis=1), x, deterministic=dummies)
        .fit()
        .cointegration_test()
        for effect in (0, 100)
    ]
    assert_allclose(tests[0].statistic, tests[1].statistic)
    assert tests[1].pvalue < 0.01


@pytest.mark.parametrize(
    "keywords",
    [
        {"method": "johansen"},
        {"roots": 1},
        {"lags": -1},
        {"lags": 0.5},
        {"trend": "t"},
        {"c": 0},
    ],
)
def test_bad_options_are_named(keywords):
    with pytest.raises(lc.InputError, match=next(iter(keywords))):
        cointegration_test(Y, X, **keywords)


@pytest.mark.parametrize("design", ["c = 10, drift, no trend fitted", "c = 0, broken trend"])
def test_the_stored_study_measures_the_public_test(design):
    (studied,) = cointegration_pvalues(STRESSED[design], np.random.default_rng(0), 1)
    test = STRESSED[design].fit(np.random.default_rng(0)).cointegration_test
    public = [test(), test(lags="maic"), test(method="phillips-ouliaris")]
    assert_allclose([*studied.values()][:3], [found.pvalue for found in public])


def test_a_drift_does_not_hide_the_root_of_y():
    noise = np.random.default_rng(0).standard_normal((2, 200))
    y, x = noise + np.arange(200)
    assert cointegration_test(y, x).c > 100


def test_too_many_regressors_are_refused():
    with pytest.raises(lc.InputError, match="at most 12"):
        cointegration_test(*cointegrated(d=13))


@pytest.mark.parametrize("correlation", [0.0, 0.3, -0.5, 0.95])
def test_the_null_is_widened_by_the_error_in_the_root_of_y(correlation):
    """The variance of ``a - s b`` in the text of `at_unknown_roots`, but at least one."""
    noise = np.random.default_rng(0).standard_normal((200, 2))
    own, other = np.linalg.qr(noise - noise.mean(0))[0].T  # exactly uncorrelated
    changes = own, correlation * own + np.sqrt(1 - correlation**2) * other
    y, resid = (np.r_[0, change.cumsum()] for change in changes)
    fit = engle_granger.StaticFit(resid, y, y_trend=1, n_trend=1, n_regressors=1)
    low, null, high = (engle_granger.at_unknown_roots(fit, t) for t in (-3.25, -3.0, -2.75))
    rate = (high.critical(0.5) - low.critical(0.5)) / 0.5
    variance = max(1 + rate**2 - 2 * rate * correlation**2, 1)
    # The rate here is a difference over a wider step than the table's.
    assert_allclose(null.spread, np.sqrt(variance), rtol=0.01)
