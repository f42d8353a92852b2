"""The panel test of no cointegration. Its size and power are in group_mean_cointegration."""

import pickle

import numpy as np
import pytest
from statsmodels.tsa.stattools import coint

import lowfreq_coint as lc

from .panels import factor_panel

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def run(data, estimator="ols", lags="auto", n_boot=99, **keywords):
    model = lc.GroupMean(data["y"], data.drop(columns="y"), estimator=estimator, **keywords)
    return model.fit().cointegration_test(lags=lags, n_boot=n_boot)


@pytest.mark.parametrize(("trend", "lags"), [("c", 0), ("ct", 2)])
def test_the_statistic_is_the_mean_of_engle_and_grangers(trend, lags):
    data = factor_panel(4, unbalanced=True)
    expected = [
        coint(own["y"], own["x"], trend, maxlag=lags, autolag=None)[0]
        for _, own in data.groupby("unit")
    ]
    test = run(data, lags=lags, trend=trend)
    assert test.unit_statistics.tolist() == pytest.approx(expected)
    assert test.statistic == pytest.approx(np.mean(expected))


def test_it_finds_cointegration_only_once_the_factors_are_removed():
    data = factor_panel(20, 80)
    test = pickle.loads(pickle.dumps(run(data, common_factors=True, n_boot=199)))
    assert test.pvalue < 0.01 < run(data).pvalue
    assert test.statistic < test.critical_values["1%"]
    assert "some units are cointegrated, not all" in " ".join(str(test).split())


def test_unrelated_series_that_revert_by_themselves_are_not_cointegrated():
    data = factor_panel(20, 60, c=20, factors=0, n_regressors=2)
    test = run(data[["x"]].assign(y=data["x2"]))
    assert test.pvalue > 0.05 and 10 < test.c < 30


def test_copies_of_one_shock_count_as_one_unit():
    alike = factor_panel(12, error_root=1, factors=0)
    first = np.tile(alike.loc["u0"].to_numpy(), (12, 1))
    dependent, independent = run(0.01 * alike + first), run(alike)
    assert dependent.critical_values["5%"] < independent.critical_values["5%"] - 0.5


def test_the_estimator_the_units_and_a_dummy_change_nothing():
    data = factor_panel(5, error_root=1, unbalanced=True)
    data["late"] = 1.0 * (data.index.get_level_values("year") > 1925)
    moved = data.assign(y=1e4 * data["y"] + 3e4 * data["late"], x=data["x"] / 50 - 7)
    first = run(data, common_factors=True)
    second = run(moved[::-1], lc.TAOLS, common_factors=True)
    assert [second.statistic, second.pvalue] == pytest.approx([first.statistic, first.pvalue])


@pytest.mark.parametrize(
    ("nobs", "keywords", "message"),
    [
        (40, {"estimator": lc.PredictiveIVX}, "predictive"),
        (40, {"lags": 30}, "lags=30"),
        (9, {}, "needs 12 rows in each unit, and u0 has 10"),
    ],
)
def test_what_cannot_be_tested_is_refused(nobs, keywords, message):
    with pytest.raises(lc.InputError, match=message):
        run(factor_panel(3, nobs), **keywords)


def test_it_follows_its_fit_in_a_table_that_gives_the_units_lengths():
    data = factor_panel(4, unbalanced=True)
    results = lc.GroupMean(data["y"], data["x"], estimator="ols", common_factors=True).fit()
    test = results.cointegration_test(n_boot=99)
    table = " ".join(str(lc.compare({"CCE": [results, test]})).split())
    lengths = [fit.nobs for fit in results.unit_results.values()]
    assert f"p (no unit cointegrated) {test.pvalue:.3f}" in table
    assert (
        f"(T) {min(lengths)} to {max(lengths)} Units 4 Observations in all {sum(lengths)}"
        in table
    )
    assert "Time effects among the factors" in table
