"""Unit root tests for a bounded series."""

import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.iolib.summary2 import summary_col
from statsmodels.tsa.stattools import adfuller

import lowfreq_coint as lc
from lowfreq_coint import _progress
from lowfreq_coint._numerics.bounded import bounded_paths
from lowfreq_coint._numerics.core import recursion

from ..helpers import near_unit_root
from ..validation.published import BILL_RATE

# The bill rate's variance changes, and the paper's tests, which these reproduce, ignore that.
pytestmark = pytest.mark.filterwarnings("ignore:The shock:lowfreq_coint.ValidityWarning")


def test_bill_rate_reproduces_table_4(bill_rate):
    results = lc.BoundedADF(bill_rate, lower=0).fit()
    tests = results.tests
    assert results.lags == 16
    assert_allclose(tests["statistic"], BILL_RATE["statistic"], rtol=0.04)
    assert_allclose(tests["pvalue"], BILL_RATE["recolored"], atol=0.04)
    assert (tests["pvalue_unbounded"] < 0.05).all() and (tests["pvalue"] > 0.05).all()
    assert not results.bonferroni_test().reject
    assert "bounds change the conclusion" in " ".join(str(results.summary()).split())


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("c", [0, 5, 12])
def test_without_bounds_it_is_adfuller(c):
    x = near_unit_root(c, 2000)
    ours = lc.BoundedADF(x).fit(lags=2, n_sim=9999)
    statistic, pvalue = adfuller(x, 2, autolag=None)[:2]
    assert abs(ours.statistic - statistic) < 0.01 and abs(ours.pvalue - pvalue) < 0.02


def test_reflection_by_hand():
    shocks = np.array([[0.5], [0.8], [-2.0], [-0.4]])
    assert_allclose(recursion.regulate(shocks, 1, -1, 1)[:, 0], [0, 0.5, 0.7, -0.7, -0.9])
    clipped = recursion.regulate(shocks, 1, -1, 1, reflect=False)
    assert_allclose(clipped[:, 0], [0, 0.5, 1, -1, -1])


def test_explosive_recolouring_roots_are_shrunk():
    shrunk = recursion.shrink_explosive_roots(-np.poly([1.2, 0.5])[1:])
    assert_allclose(np.sort(np.roots(np.r_[1, -shrunk])), [0.5, 0.99])


@pytest.mark.parametrize("demean", ["ols", "gls"])
@pytest.mark.parametrize("simulation", ["recolored", "iid", "wild", "asymptotic"])
def test_units_of_series_and_bounds_do_not_matter(bill_rate, simulation, demean):
    tuning = {"simulation": simulation, "demean": demean, "n_sim": 199}
    plain = lc.BoundedADF(bill_rate, 0, 20).fit(**tuning)
    moved = lc.BoundedADF(100 * bill_rate + 5, 5, 2005).fit(**tuning)
    assert_allclose(moved.tests, plain.tests, rtol=1e-6)


def test_critical_values_agree_with_the_p_value():
    for seed in range(20):
        results = lc.BoundedADF(np.abs(near_unit_root(8, seed=seed)), 0).fit(n_sim=199)
        for level, value in results.critical_values.items():
            assert (results.statistic < value) == (results.pvalue <= int(level[:-1]) / 100)


def test_uncertain_bounds(bill_rate):
    results = lc.BoundedADF(bill_rate, lower=0).fit(n_sim=499)
    largest = results.conservative_test(lower=(-5, 0))
    assert (largest["pvalue"] >= results.tests["pvalue"]).all()
    even = results.break_even_bounds().loc["adf_t"]
    there = lc.BoundedADF(bill_rate, lower=even["lower"]).fit(n_sim=499)
    assert even["lower"] < 0 and abs(there.pvalue - even["pvalue_unbounded"]) <= 0.01


def test_memory_does_not_grow_with_the_paths(bill_rate):
    def peak(n_sim):
        tracemalloc.start()
        assert lc.BoundedADF(bill_rate, lower=0).fit(lags=1, n_sim=n_sim).pvalue > 0
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(60_000) < peak(20_000) + 100 * 40_000  # 100 bytes a path, not its 621 values


def test_monthly_data():
    monthly = lc.datasets.load_us_monthly()
    assert list(monthly) == ["tbill", "yield_10y", "unemployment", "cpi"]
    assert monthly.loc["1982-12", "unemployment"].item() == 10.8


def words(results, alpha=0.05):
    return " ".join(str(results.summary(alpha)).split())


def test_every_p_value_concerns_the_unit_root(bill_rate):
    results = lc.BoundedADF(bill_rate, lower=0).fit(lags=0, n_sim=199)
    row = results.summary_frame().loc["root"]
    assert results.pvalues["root"] == row["pvalue"] == results.pvalue > 0.1
    assert results.tvalues["root"] == row["t"] == results.statistic
    assert results.t_test("root = 1", "smaller").pvalue == pytest.approx(results.pvalue)
    assert "ADF-t does not reject the unit root at 5%" in words(results)

    def stars(fit):
        return summary_col([fit], stars=True).tables[0].iloc[0, 0].count("*")

    stationary = lc.BoundedADF(near_unit_root(60)).fit(lags=0, n_sim=199)
    assert (stars(results), stars(stationary)) == (0, 3)


def test_the_summary_explains_a_two_sided_interval_that_reaches_one(bill_rate):
    results = lc.BoundedADF(bill_rate, lower=0).fit(lags=0, n_sim=199)
    between, beyond = 1.5 * results.pvalue, 2.2 * results.pvalue
    assert results.conf_int(between).iloc[0, 1] == 1 > results.conf_int(beyond).iloc[0, 1]
    assert "so it reaches one" in words(results, between)
    assert "so it reaches one" not in words(results, beyond)


def test_a_study_of_the_results_is_a_study_of_their_p_value():
    def both(sample):
        results = sample.fit(lc.BoundedADF, lags=0, n_sim=99, rng=sample.seed)
        return {"results": results, "pvalue": results.pvalue}

    design = lc.simulation.CavaliereXu(c=10, nobs=30)
    power = lc.simulation.monte_carlo(design, both, n_reps=12, alpha=0.4)["power"]
    assert 0 < power[0] == power[1] < 1


def test_a_fit_keeps_its_bounds_when_the_model_changes(bill_rate):
    tuning = {"lags": 1, "n_sim": 199}
    expected = words(lc.BoundedADF(bill_rate, lower=0).fit(**tuning))
    model = lc.BoundedADF(bill_rate, lower=0)
    results = model.fit(**tuning)
    model.lower = -50
    assert words(results) == words(pickle.loads(pickle.dumps(results))) == expected
    assert model.fit(**tuning).pvalue == lc.BoundedADF(bill_rate, -50).fit(**tuning).pvalue
    model.lower = 5
    with pytest.raises(lc.InputError, match="below lower=5"):
        model.fit(**tuning)


def test_only_a_long_simulation_shows_progress(bill_rate, monkeypatch, capsys):
    monkeypatch.setattr(bounded_paths, "BATCH_ELEMENTS", 620 * 50)
    model = lc.BoundedADF(bill_rate, lower=0)
    quiet = model.fit(0, n_sim=199).pvalue
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(_progress, "LOG_PATIENCE", 0)
    assert model.fit(0, n_sim=199).pvalue == quiet
    assert "Simulating batches of paths: 4/4" in capsys.readouterr().err


def test_the_order_of_asking_changes_no_answer(bill_rate):
    first, second = (lc.BoundedADF(bill_rate, lower=0).fit(1, n_sim=199) for _ in range(2))
    alone = first.pvalue, first.critical_values
    assert second.tests.equals(first.tests)
    assert (second.pvalue, second.critical_values) == alone
