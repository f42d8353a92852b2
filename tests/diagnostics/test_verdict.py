"""The `cointegration` row: its test, its warning, and its place among the others."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint.cointegration._checks import verdict
from lowfreq_coint.cointegration._checks.assumptions import ORDER

from ..helpers import margin
from ..validation import combined

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def walks(seed, names="yx", rows=120):
    values = np.random.default_rng(seed).standard_normal((rows, len(names))).cumsum(0)
    return pd.DataFrame(values, columns=list(names)).assign(late=np.arange(rows) >= rows // 2)


def row(formula, data, model=lc.TAOLS, **keywords):
    return (
        model.from_formula(formula, data, **keywords).fit().diagnostics().loc["cointegration"]
    )


@pytest.mark.parametrize(
    ("names", "has_intervals"),
    [(["x"], True), (["x", "w", "z"], True), ([30 * letter for letter in "abcde"], False)],
)
def test_the_warning_takes_four_lines_and_leads_to_comovement(names, has_intervals):
    data, formula = walks(3, ["y", *names]), f"y ~ {' + '.join(names)}"
    text = str(lc.FMOLS.from_formula(formula, data).fit().summary())
    warning = re.search(r"\* Warning \(cointegration\).*(\n  .*)*", text)[0]
    assert len(warning.splitlines()) <= 4 and "Comovement" in warning
    lower, upper = lc.Comovement.from_formula(formula, data).fit().conf_int().iloc[-1]
    quoted = f"{names[-1]} [{lower:.2f}, {upper:.2f}]"
    assert (quoted in " ".join(warning.split())) == has_intervals


def test_no_interval_is_quoted_from_a_comovement_that_warns():
    data = walks(0)[["y", "x"]].cumsum()
    assert lc.Comovement(data.y, data.x).fit().diagnostics().flagged.any()
    advice = row("y ~ x", data).advice
    assert "Comovement" in advice and "[" not in advice


def test_contrary_evidence_is_told_from_weak_evidence():
    fits = [lc.FMOLS.from_formula("y ~ x", walks(seed)).fit() for seed in range(8)]
    advice = {
        fit.shin_test().pvalue < 0.02: fit.diagnostics().advice["cointegration"] for fit in fits
    }
    assert "speak against" in advice[True] and "cannot confirm" in advice[False]


@pytest.mark.parametrize(
    ("formula", "keywords", "is_advised"),
    [
        ("y ~ x", {}, True),
        ("y ~ x", {"trend": "ctt"}, False),
        ("y ~ x + late", {}, False),
        ("y ~ x", {"controls": "x:late + late"}, False),
    ],
)
def test_a_break_is_advised_only_where_it_is_new_and_possible(formula, keywords, is_advised):
    found = row(formula, walks(3).astype(float), **keywords)
    assert found.flagged and ("breaks=" in found.advice) == is_advised


def test_the_advised_break_is_found_and_fitting_it_clears_the_flag():
    data = walks(1, rows=200)
    error = lfilter([1], [1, -0.5], data.y.diff().fillna(0))
    data["y"] = data.x + data.late * (2 * data.x + 15) + error
    assert "cointegration_test(breaks='regime')" in row("y ~ x", data).advice
    test = lc.cointegration_test(data.y, data.x, breaks="regime")
    data["late"] = 1.0 * (data.index > test.break_date)
    assert test.pvalue < 0.05 and not row("y ~ x", data, controls="x:late + late").flagged


@pytest.mark.parametrize(
    ("formula", "controls"),
    [
        ("y ~ x", "x:late + late"),
        ("y ~ x", "x:early + early"),
        ("y ~ x + late", "x:late"),
        ("y ~ x", "I((x - 3) * late)"),
        ("y ~ x + x:late", None),
    ],
)
@pytest.mark.filterwarnings("ignore:.* far from its other values:lowfreq_coint.InputWarning")
def test_every_way_to_write_a_regime_is_judged_with_the_search(formula, controls):
    data = walks(2).astype(float).eval("early = 1 - late")
    expected = lc.cointegration_test(data.y, data.x, breaks="regime").pvalue
    fit = lc.TAOLS.from_formula(formula, data, controls=controls).fit()
    assert fit.diagnostics().pvalue["cointegration"] == pytest.approx(expected)
    assert "dates are taken as known" in fit.cointegration_test().summary().extra_txt


def test_regimes_get_no_credit_where_no_test_allows_for_the_search():
    data = walks(2).astype(float)
    found = row("y ~ x", data, controls="x:late + late", trend="ctt")
    assert found.pvalue == row("y ~ x", data, trend="ctt").pvalue


def test_a_long_fit_with_regimes_is_judged_on_fewer_rows():
    data = walks(0, rows=30_000).astype(float)
    data["y"] = data.x * (1 + data.late) + data.y.diff().fillna(0)
    model = lc.TAOLS.from_formula("y ~ x", data, controls="x:late + late")
    assert verdict.evidence(model.data).pvalue < 0.01


def test_unrelated_walks_seldom_pass_at_their_estimated_break():
    case, rng = combined.unrelated(0, nobs=80), np.random.default_rng(0)
    pvalues = pd.DataFrame(combined.at_the_estimated_break(case, rng, 60))
    assert ((pvalues <= 0.1).mean() < 0.1 + margin(0.1, 60)).all()


def test_warnings_come_in_the_order_of_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "flags.md").read_text("utf-8")
    cells = re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)
    assert (*dict.fromkeys(re.findall(r"`(\w+)`", " ".join(cells))),) == ORDER
    data = walks(0, "yxz", 200)
    data["z"] = data.z.diff().fillna(0) * (1 + 4 * data.late)
    text = str(lc.FMOLS.from_formula("y ~ x + z", data).fit().summary())
    printed = re.findall(r"Warning \((\w+)\)", text)
    assert len(printed) > 2 and printed == sorted(printed, key=ORDER.index)


@pytest.mark.filterwarnings("ignore:.* grows exponentially:lowfreq_coint.InputWarning")
def test_an_empty_set_of_roots_is_not_printed_as_a_point():
    shocks = np.random.default_rng(0).standard_normal((2, 100))
    x = lfilter([1], [1, -1.04], shocks[0] + 1)
    fit = lc.ModifiedTAOLS(x + shocks[1], x).fit(n_boot=99)
    assert fit.root_intervals[0].rho == (1, 1)
    for report in (fit.summary(), fit.root_intervals[0].summary()):
        assert "empty" in str(report) and "[1.000" not in str(report)
