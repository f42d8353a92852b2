"""The rows of `diagnostics` for the cointegrating regressions."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint.cointegration._checks import assumptions
from lowfreq_coint.simulation import Stress

from ..helpers import COINTEGRATING, build, each, fit
from ..validation import diagnostics as study
from .samples import cointegrated

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


@each(COINTEGRATING)
def test_every_estimator_has_the_common_rows_and_tests(name):
    y, x = cointegrated(d=2)
    results = fit(build(name, y, x))
    assert "_diagnostics" not in vars(results)  # nothing is checked until it is asked for
    assert results.diagnostics().index.is_unique
    rows = results.diagnostics().loc[[*study.ROWS, "degrees_of_freedom"]]
    assert np.isfinite(rows.statistic).all()
    assert not rows.flagged.any()
    assert rows.pvalue["cointegration"] == results.cointegration_test(method="combined").pvalue
    assert rows.pvalue["stability"] == results.stability_test(n_boot=99).pvalue


@pytest.mark.parametrize(
    ("design", "row", "remedy"),
    [
        ("unrelated walks", "cointegration", "Comovement"),
        ("shared trend", "regressors", "lfst_conf_int()"),
        ("a regressor's root is 0.7", "stationary", "root of x2"),
        ("I(2) regressor", "i2", "changes in x1"),
        ("a trend in the relation", "trend", "trend='ct'"),
        ("s.d. triples", "variance", "cov_type='HAC'"),
        ("the slope breaks", "stability", "stability_test()"),
    ],
)
def test_each_fault_is_flagged_in_its_row_and_printed(design, row, remedy):
    rng = np.random.default_rng(0)
    fits = [study.FAULTY[design].fit(rng) for _ in range(5)]
    flagged = [results for results in fits if results.diagnostics().flagged[row]]
    assert len(flagged) >= 3
    advice = flagged[0].diagnostics().advice[row]
    assert remedy in advice
    assert f"Warning ({row}): {advice}" in flagged[0].summary().extra_txt


def test_a_random_walk_seen_with_noise_is_not_called_stationary():
    y, x = cointegrated()
    noisy = x[:, 0] + 3 * np.random.default_rng(1).standard_normal(len(x))
    row = lc.FMOLS(y, noisy).fit().diagnostics().loc["stationary"]
    assert row.statistic < 0.85
    assert not row.flagged


def test_a_sound_fit_says_so_in_one_line():
    text = str(lc.FMOLS(*cointegrated()).fit().summary())
    assert "No check in diagnostics() is flagged." in text
    assert "Warning" not in text


def test_degrees_of_freedom_suit_the_estimator():
    def flagged(results):
        return results.diagnostics().flagged["degrees_of_freedom"]

    y, x = cointegrated(30, 3)
    assert flagged(lc.DOLS(y, x).fit(lags=2, leads=2))
    assert not flagged(lc.TAOLS(y, x).fit(n_basis=10))
    assert flagged(lc.TAOLS(y, x).fit(n_basis=8))
    assert not flagged(lc.IMOLS(y, x).fit())
    assert not flagged(lc.DOLS(*cointegrated(100)).fit(lags=2, leads=2))


@each(["TAOLS", "ModifiedTAOLS", "TIV"])
def test_a_delay_is_flagged_at_a_wide_band_and_not_at_the_automatic_one(name):
    def delay_row(design, n_basis):
        sample = design.draw(np.random.default_rng(0))
        model = build(name, sample.endog, sample.exog)
        return fit(model, n_basis=n_basis).diagnostics().loc["delay"]

    wide, narrow = (delay_row(Stress(c=10, delay=2), count) for count in (60, 10))
    assert wide.flagged and "Use n_basis=" in wide.advice
    assert_allclose(wide.statistic, 6 * narrow.statistic)
    assert not delay_row(Stress(c=10, delay=2), "auto").flagged
    assert not delay_row(Stress(c=10), 60).flagged


def test_the_delay_row_gives_the_bias_that_the_t_statistic_has():
    design, rng = Stress(nobs=1000, delay=3), np.random.default_rng(0)
    fits = [design.draw(rng).fit(lc.TAOLS, n_basis=80) for _ in range(60)]
    actual = np.array([results.t_test("x1 = 1").tvalue for results in fits])
    each_row = (assumptions.delay(f._data, f._analysis.tuning, f.df_resid) for f in fits)
    stated = np.mean([row.statistic for row in each_row])
    tolerance = 3 * actual.std() / np.sqrt(len(fits))
    assert abs(abs(actual.mean()) - stated) < tolerance < stated


def test_units_and_order_change_no_row():
    y, x = cointegrated(d=3)
    first = lc.FMOLS(y, x).fit().diagnostics()
    second = lc.FMOLS(-1e15 * (y + 9), (x[:, ::-1] - 100) * [1e-9, 1, 1e9]).fit().diagnostics()
    columns = ["statistic", "pvalue"]
    assert_allclose(first[columns], second[columns], rtol=1e-6)


def awkward_models():
    time = np.arange(200)
    y, x = cointegrated(200)
    for trend in ("n", "c", "ct", "ctt"):
        rows = 16 if trend == "ctt" else 14 if trend == "ct" else 12
        yield f"shortest, {trend}", (*cointegrated(rows), {"trend": trend})
    yield "50 regressors", (*cointegrated(220, 50), {})
    yield "dummies", (y, x, {"deterministic": study.seasons_and_jumps(time), "trend": "ct"})
    yield "broken trend", (y, x, {"deterministic": study.broken_trend(time)})
    yield "kink", (y, np.c_[x, np.maximum(time - 100, 0)], {})
    yield "sine", (y, np.c_[x, np.sin(time / 20)], {})
    yield "staircase", (y, time // 20, {})
    yield "geometric y", (1.02**time, x, {})
    yield "one move in y", (1.0 * (time == 199), x, {})


AWKWARD = dict(awkward_models())


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.filterwarnings("ignore:.* grows exponentially:lowfreq_coint.InputWarning")
def test_awkward_data_give_a_number_or_a_reason(case):
    y, x, keywords = AWKWARD[case]
    results = lc.FMOLS(pd.Series(y), pd.DataFrame(x).add_prefix("x"), **keywords).fit()
    rows = results.diagnostics()
    skipped = rows.advice.str.startswith("Not checked: ")
    assert (rows.statistic.isna() == skipped).all()
    assert not (rows.flagged & skipped).any()
    assert rows.pvalue.dropna().between(0, 1).all()
    assert " nan" not in results.summary().extra_txt
