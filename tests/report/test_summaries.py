"""Numbers that are printed side by side agree, and the answer comes first."""

import numpy as np
import pytest
from scipy import stats

import lowfreq_coint as lc

from ..helpers import MODELS, each, fit, from_formula


def facts(summary):
    cells = [cell.data for row in summary.tables[0] for cell in row]
    return dict(zip(cells[::2], cells[1::2], strict=True))


def header(summary):
    return [cell.data for cell in summary.tables[1][0]]


def test_a_bonferroni_p_value_has_no_t(data):
    results = fit(from_formula("ModifiedTAOLS", data))
    assert header(results.summary())[1:] == [
        "coef",
        "p-value",
        "95% interval",
        "assuming unit roots",
    ]
    for tests in (
        results.t_test("x = 0.5"),
        results.bonferroni_t_test("x = 0.5", levels="strict"),
    ):
        assert header(tests.summary())[1:4] == ["coef", "p-value", "[0.025"]


def test_simulation_error_is_mentioned_only_if_it_could_change_the_conclusion(macro):
    results = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", macro).fit(16, n_boot=199)
    lower, _ = results.conf_int().loc["tbilrate"]
    for test in (results.t_test, results.f_test):
        assert "simulation error" in test(([1, 0], lower)).summary().extra_txt
        assert "simulation error" not in test("tbilrate = 9").summary().extra_txt
    at_the_margin = results.summary(alpha=results.pvalues["tbilrate"])
    assert "simulation error" in at_the_margin.extra_txt


def test_one_slope_takes_at_most_24_lines_and_gives_its_interval_once():
    data = lc.datasets.load_us_monthly()
    results = lc.ModifiedTAOLS.from_formula("yield_10y ~ tbill", data).fit(cov_type="HAC")
    text, (_, upper) = str(results.summary()), results.conf_int().loc["tbill"]
    assert "No check in diagnostics() is flagged" in text and len(text.splitlines()) <= 24
    assert text.count(f"{upper:.4f}") == 1 and "D.tbill" not in text
    assert f"{len(data) - 1} + 1 presample" in text
    assert f"; {results.df_resid} if nonrobust" in text


def test_the_simulation_error_is_the_spread_over_seeds(macro):
    model = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", macro)
    fits = [model.fit(16, lags=1, n_boot=299, rng=seed) for seed in range(40)]
    errors = [fit._inference.pvalue_error(np.eye(2)[0], 0.0, "two-sided") for fit in fits]
    spread = np.std([fit.pvalues["tbilrate"] for fit in fits], ddof=1)
    # A standard deviation from 40 values has an error of 11%.
    assert 2 / 3 < np.mean(errors) / spread < 3 / 2


@pytest.mark.parametrize(
    ("name", "tuning", "label", "distribution"),
    [
        ("FMOLS", {}, "Wald, chi2(2):", stats.chi2(2)),
        ("TAOLS", {"n_basis": 14}, "F(2, 10):", stats.f(2, 10)),
    ],
)
def test_a_joint_test_prints_the_statistic_behind_its_p_value(
    name, tuning, label, distribution, data
):
    results = from_formula(name, data, "x + z").fit(**tuning)
    for test in (results.f_test, results.wald_test):
        printed = facts(test("x = 0.5, z = 0").summary())
        assert abs(distribution.sf(float(printed[label])) - float(printed["p-value:"])) < 0.002


@each(MODELS)
@pytest.mark.parametrize("form", ["as_text", "as_html", "as_latex"])
def test_the_answer_comes_before_the_settings(name, form, data):
    text = getattr(fit(from_formula(name, data)).summary(), form)()
    setting = "Demeaning:" if name == "BoundedADF" else "Trend:"
    assert text.index("Sample:") < text.index("p-value") < text.index(setting)


def test_the_trend_is_named_in_words(data):
    results = lc.FMOLS(data["y"], data["x"]).fit()
    for report in (results, results.cointegration_test(), results.shin_test()):
        assert facts(report.summary())["Trend:"] == "constant"


def test_a_p_value_of_one_is_explained(macro):
    results = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", macro).fit(n_boot=199)
    assert results.pvalues["tbilrate"] == 1
    for report in (results, results.t_test("tbilrate = 0")):
        assert "no proof of the null" in report.summary().extra_txt
    assert "no proof" not in results.t_test("tbilrate = 1").summary().extra_txt


@pytest.mark.parametrize("name", ["FMOLS", "CCR", "DOLS", "IMOLS", "TAOLS", "TIV"])
def test_a_kernel_estimator_says_that_its_bonferroni_interval_is_no_cure_all(name, data):
    notes = fit(from_formula(name, data)).summary().extra_txt
    assert ("ModifiedTAOLS is safer" in notes) == (name not in ("TAOLS", "TIV"))
