"""The test of no cointegration against a relation with one break."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot.cointegration import phillips_ouliaris
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import engle_granger, gregory_hansen
from lowfreq_coint._numerics.core.terms import polynomial_terms
from lowfreq_coint.cointegration import CointegrationTest, cointegration_test

from ..tables import build_gregory_hansen
from ..validation.breaks import PUBLISHED, STRESSED, pvalues
from ..validation.diagnostics import broken_trend, seasons_and_jumps
from .samples import cointegrated, macrodata

MODELS = [*PUBLISHED]
DATA = macrodata()[:80]
Y, X = DATA["lrealinv"].to_numpy(), DATA[["lrealgdp", "tbilrate"]].to_numpy()


def shifted(rows=201, d=1, last_old=80):
    y, x = cointegrated(rows, d)
    return y + 15 * (np.arange(rows) > last_old), x


def design(x, breaks, trend, last_old):
    time = np.arange(len(x))
    stable = np.column_stack([np.vander(time, len(trend), increasing=True), x])
    shifting = stable[:, :1] if breaks == "level" else stable
    return np.column_stack([stable, shifting * (time > last_old)[:, None]])


def residual(y, x, breaks, trend, last_old):
    return sm.OLS(y, design(x, breaks, trend, last_old)).fit().resid


def adf(series, lags, autolag=None):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "adfuller currently returns", FutureWarning)
        return adfuller(series, lags, "n", autolag)


@pytest.mark.parametrize(("breaks", "trend"), MODELS)
@pytest.mark.parametrize("lags", [0, 3])
def test_the_path_is_a_loop_of_ols_and_adfuller(breaks, trend, lags):
    test = cointegration_test(Y, X, breaks=breaks, trend=trend, lags=lags)
    expected = {t: adf(residual(Y, X, breaks, trend, t), lags)[0] for t in range(11, 68)}
    assert list(test.t_path.index) == list(expected)
    assert_allclose(test.t_path, [*expected.values()], rtol=1e-7)
    squares = {t: np.sum(residual(Y, X, breaks, trend, t) ** 2) for t in expected}
    assert test.break_date == min(squares, key=squares.get)
    assert test.statistic == test.t_path.min()


@pytest.mark.parametrize("breaks", gregory_hansen.BREAKS)
def test_the_phillips_ouliaris_path_is_archs(breaks):
    test = cointegration_test(Y, X, breaks=breaks, method="phillips-ouliaris", lags=4)
    for date, ours in test.t_path.iloc[::14].items():
        columns = design(X, breaks, "c", date)[:, 1:]
        theirs = phillips_ouliaris(Y, columns, test_type="Zt", kernel="bartlett", bandwidth=4)
        assert_allclose(ours, theirs.stat, rtol=1e-7)


@pytest.mark.parametrize("rule", ["aic", "bic"])
def test_lags_are_chosen_at_the_best_date_without_lags(rule):
    y, x = DATA["lrealgdp"].to_numpy(), DATA[["unemp"]].to_numpy()
    date = cointegration_test(y, x, breaks="level", lags=0).t_path.idxmin()
    expected = adf(residual(y, x, "level", "c", date), 11, rule)[2]
    assert cointegration_test(y, x, breaks="level", lags=rule).lags == expected


@pytest.mark.parametrize("method", ["engle-granger", "phillips-ouliaris"])
@pytest.mark.parametrize("rule", ["aic", "bic", "maic"])
def test_the_reported_lags_give_the_same_path(method, rule):
    test = cointegration_test(Y, X, breaks="regime", method=method, lags=rule)
    again = cointegration_test(Y, X, breaks="regime", method=method, lags=test.lags)
    assert_allclose(again.t_path, test.t_path)


def test_blocks_of_dates_join_up():
    y, x = shifted(700)
    path = cointegration_test(y, x, breaks="regime", lags=1).t_path
    for date in path.index[[0, 141, 142, -1]]:
        assert_allclose(path[date], adf(residual(y, x, "regime", "c", date), 1)[0])


@pytest.mark.filterwarnings("ignore:The design matrix is rank")
def test_a_regressor_may_be_pegged_for_a_whole_regime():
    x = X.copy()
    x[:30, 1] = x[30, 1]
    path = cointegration_test(Y, x, breaks="regime", lags=0).t_path
    assert_allclose(path, [adf(residual(Y, x, "regime", "c", t), 0)[0] for t in path.index])


@pytest.mark.parametrize(("breaks", "trend"), MODELS)
def test_large_samples_have_the_published_critical_values(breaks, trend):
    for d, published in enumerate(PUBLISHED[breaks, trend], 1):
        null = engle_granger.NullDistribution(
            gregory_hansen.quantiles(breaks, 10**6, len(trend), d)[0]
        )
        assert_allclose([*map(null.critical, (0.01, 0.05, 0.1))], published, atol=0.15)


@pytest.mark.parametrize(("breaks", "trend"), MODELS)
def test_the_table_holds_the_statistic_that_the_test_computes(breaks, trend):
    series = np.random.default_rng(0).standard_normal((7, 31, 1)).cumsum(axis=1)
    found = build_gregory_hansen.nested_statistics(series, len(trend), breaks)[:, 0]
    columns = polynomial_terms(31, len(trend)).remove(series[..., 0].T)
    for d, statistic in enumerate(found):
        search = gregory_hansen.search(
            columns[:, [*range(d), -1]], len(trend), breaks, 0, phillips=False
        )
        assert_allclose(statistic, search.path.min())


@pytest.mark.parametrize("roots", ["unknown", "unit"])
@pytest.mark.parametrize(("breaks", "d"), [("level", 6), ("regime", 1), ("regime", 4)])
@pytest.mark.filterwarnings("ignore:The root of:lowfreq_coint.ValidityWarning")
def test_pvalues_and_critical_values_agree(roots, breaks, d):
    rng, verdicts = np.random.default_rng(0), set()
    for weight in np.geomspace(0.03, 3, 12):
        noise = rng.standard_normal((51, d + 1))
        x = noise[:, 1:].cumsum(axis=0)
        y = 3 * x.sum(axis=1) + noise[:, 0] + weight * noise[:, 0].cumsum()
        test = cointegration_test(y, x, roots=roots, breaks=breaks, lags=0)
        for level, point in zip([0.01, 0.05, 0.1], test.critical_values.values(), strict=True):
            assert (test.pvalue < level) == (test.statistic < point)
            verdicts.add(test.pvalue < level)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("breaks", "trend"), MODELS)
def test_units_origins_and_order_change_nothing(breaks, trend):
    test = cointegration_test(Y, X, breaks=breaks, trend=trend)
    x = (X[:, ::-1] + 1000) * [-1e-12, 1e9]
    other = cointegration_test(-1e20 * (Y - 50), x, breaks=breaks, trend=trend)
    assert_allclose([other.pvalue, *other.t_path], [test.pvalue, *test.t_path], rtol=1e-6)


@pytest.mark.parametrize("dated", [True, False])
def test_a_break_is_found_and_labelled_as_by_the_test_of_stability(dated):
    y, x = shifted()
    y[:3] = np.nan
    quarters = pd.period_range("1970Q1", periods=201, freq="Q")
    if dated:
        y, x = pd.Series(y, quarters), pd.DataFrame(x, quarters)
    test = cointegration_test(y, x, breaks="level")
    stability = lc.FMOLS(y, x).fit(bandwidth=0).stability_test(n_boot=99)
    assert test.break_date == stability.break_date == (quarters[80] if dated else 80)
    assert test.pvalue < 0.01 < cointegration_test(y, x).pvalue


def test_a_y_that_reverts_to_a_shifting_mean_is_not_cointegrated():
    for noise, shocks in np.random.default_rng(0).standard_normal((10, 2, 201)):
        y, x = noise + 8 * (np.arange(201) > 80), shocks.cumsum()
        assert cointegration_test(y, x, breaks="level", lags=0).pvalue > 0.1
        assert cointegration_test(y, x, breaks="level", lags=0, roots="unit").pvalue < 0.001


@pytest.mark.parametrize("terms", [seasons_and_jumps, broken_trend])
def test_the_size_of_a_dummys_effect_changes_no_statistic(terms):
    (y, x), dummies = shifted(), terms(np.arange(201))
    fits = [
        lc.FMOLS(y + effect * dummies.sum(axis=1), x, trend="ct", deterministic=dummies).fit()
        for effect in (0, 100)
    ]
    small, large = (
        CointegrationTest(fit._data, "engle-granger", "unknown", "aic", "regime")
        for fit in fits
    )
    assert_allclose(small.t_path, large.t_path, rtol=1e-6)
    assert small.pvalue < 0.01


def test_the_stored_study_measures_the_public_test():
    system = STRESSED["drift"].system(np.random.default_rng(0))
    public = [
        cointegration_test(system.y, system.x, breaks=breaks, roots=roots).pvalue
        for breaks in gregory_hansen.BREAKS
        for roots in ("unknown", "unit")
    ]
    assert_allclose([*pvalues(system).values()], public)


def test_the_result_pickles_prints_and_plots():
    test = pickle.loads(pickle.dumps(cointegration_test(*shifted(), breaks="regime")))
    text = str(test)
    assert "Gregory-Hansen" in text and "Old regime ends" in text and "MacKinnon" not in text
    assert max(map(len, text.splitlines())) <= 80
    path, critical, marker, date = test.plot(Figure().subplots()).axes[0].lines
    assert_allclose(path.get_ydata(), test.t_path)
    assert critical.get_ydata()[0] == test.critical_values["5%"]
    assert_allclose(marker.get_xydata(), [[test.t_path.idxmin(), test.statistic]])
    assert date.get_xdata()[0] == test.break_date


def test_a_test_without_a_break_has_no_date_and_no_plot():
    test = cointegration_test(Y, X)
    assert test.breaks is test.break_date is test.t_path is None
    with pytest.raises(lc.InputError, match="breaks='level'"):
        test.plot()


@pytest.mark.parametrize(
    ("rows", "d", "keywords", "message"),
    [
        (201, 1, {"breaks": True}, "breaks=True"),
        (201, 1, {"breaks": "trend"}, "'level'.*'regime'"),
        (201, 1, {"trend": "n"}, "Use trend='c'"),
        (201, 1, {"trend": "ctt"}, "Use trend='c'"),
        (201, 7, {}, "at most 6 regressors"),
        (30, 1, {}, "at least 31 rows"),
        (35, 5, {}, "breaks='level'"),
    ],
)
def test_what_is_not_tabulated_is_refused(rows, d, keywords, message):
    with pytest.raises(lc.InputError, match=message):
        cointegration_test(*cointegrated(rows, d), **{"breaks": "regime"} | keywords)


def test_an_exact_fit_is_refused():
    with pytest.raises(lc.InputError, match="fits exactly"):
        cointegration_test(X[:, 0] + (np.arange(80) > 40), X, breaks="level")
