"""A table of several fits, and the residual standard error that stargazer prints."""

import csv
import io
import pickle
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from stargazer.stargazer import Stargazer
from statsmodels.tsa.ardl import ARDL

import lowfreq_coint as lc

from ..helpers import COINTEGRATING, REGRESSIONS, each, fit, from_formula, simulated

AWKWARD = r"<b>a_1 & 50% $x^2$ #{\}~ π"


@pytest.fixture(scope="module")
def fits():
    data = simulated()
    panel = pd.concat({unit: simulated(seed=unit) for unit in range(6)}, names=["unit", "date"])
    found = {name: fit(from_formula(name, data)) for name in REGRESSIONS}
    found["panel"] = lc.GroupMean.from_formula(
        "y ~ x", panel.reset_index(), entity="unit", time="date"
    ).fit()
    found["OLS"] = smf.ols("y ~ x", data).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    return found


def cells(table):
    return {row[0]: row[1:] for row in csv.reader(io.StringIO(table.as_csv())) if row}


def test_each_column_has_its_fits_own_numbers(fits):
    table = lc.compare(fits, 0.1, hypotheses="x = 0.45")
    for label, results in fits.items():
        column = table.frame[label]
        lower, upper = results.conf_int(0.1).loc["x"]
        assert_allclose(column["x"], [results.params["x"], lower, upper])
        assert_allclose(column["x = 0.45", "pvalue"], results.t_test("x = 0.45").pvalue)
        assert (column["x = 0.45", "pvalue"] > 0.1) == (lower < 0.45 < upper)
        assert f"[{lower:.3f}, {upper:.3f}]" in str(table) or abs(lower) < 0.01
    assert np.isnan(table.frame.loc[("Intercept", "coef"), "TAOLS"])


def test_changes_are_shown_only_if_asked_for(fits, data):
    assert "D.x" not in str(lc.compare(fits))
    shown = lc.compare(fits, changes=True).frame
    assert shown.loc[("D.x", "coef"), "TAOLS"] == fits["TAOLS"].params["D.x"]
    named_alike = lc.FMOLS(data["y"], data[["x", "z"]].rename(columns={"z": "D.x"})).fit()
    assert "D.x" in str(lc.compare({"FM-OLS": named_alike}))


def test_every_fact_comes_from_some_model(fits, data):
    more = {
        "AR": from_formula("DOLS", data).fit("autoregressive", df_adjust=True),
        "known": from_formula("FMOLS", data).fit(c=5),
    }
    rows = cells(lc.compare(fits | more))
    tuning = {"Kernel", "Bandwidth", "Order", "Lags, leads", "Df adjustment", "Horizon"}
    assert tuning | {"Covariance", "Drift in x", "Time effects", "Units"} <= set(rows)
    assert rows["Known c"] == [""] * (len(fits) + 1) + ["5"]
    assert rows["Bases (K)"][0] == str(fits["TAOLS"].n_basis)


def test_flags_outlive_the_data(macro):
    results = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", macro).fit(n_boot=199)
    flagged = results.diagnostics().query("flagged").index
    before = str(lc.compare({"fit": results}))
    assert len(flagged) and all(name in before for name in flagged)
    results.remove_data()
    assert str(lc.compare({"fit": pickle.loads(pickle.dumps(results))})) == before


def test_joint_hypotheses_and_those_that_a_fit_cannot_test(fits):
    both = "Intercept = 1, x = 0.5"
    table = lc.compare({k: fits[k] for k in ("FMOLS", "OLS", "TAOLS")}, hypotheses=[both])
    theirs = fits["OLS"].wald_test(both, scalar=True).pvalue
    expected = [fits["FMOLS"].f_test(both).pvalue, theirs, np.nan]
    assert_allclose(table.frame.loc[(both, "pvalue")], expected)
    assert f"TAOLS cannot test {both}" in str(table)
    with pytest.raises(lc.InputError, match="typo"):
        lc.compare(fits, hypotheses="typo = 1")


def test_sizes(fits):
    sizes = {"FMOLS": lc.simulation.size_check(fits["FMOLS"], 20)}
    row = lc.compare(fits, sizes=sizes).frame.loc[("x", "size")]
    assert row.dropna().to_dict() == {"FMOLS": sizes["FMOLS"].loc["x", "size"]}
    with pytest.raises(lc.InputError, match="same alpha"):
        lc.compare(fits, 0.1, sizes=sizes)
    with pytest.raises(lc.InputError, match="labels"):
        lc.compare(fits, sizes={"other": sizes["FMOLS"]})


def test_arrays_and_other_models_of_statsmodels(data):
    y, x = data["y"].to_numpy(), data["x"].to_numpy()
    fits = {
        "ours": lc.FMOLS(y, x).fit(),
        "OLS": sm.OLS(y, sm.add_constant(x)).fit(),
        "ARDL": ARDL(data["y"], 1, data[["x"]], 1).fit(),
    }
    frame = lc.compare(fits, hypotheses=["x1 = 0.5", "x.L1 = 0"]).frame
    assert_allclose(frame.loc[("x1", "coef")][:2], [fits[k].params[1] for k in ("ours", "OLS")])
    assert_allclose(frame.loc[("x.L1 = 0", "pvalue"), "ARDL"], fits["ARDL"].pvalues["x.L1"])


def test_what_is_not_a_fit_is_named(fits, data):
    model = from_formula("TAOLS", data)
    others = [model, lc.Rolling(model, 110).fit()]
    for other in others:
        with pytest.raises(lc.InputError, match=r"fits\['mine'\]"):
            lc.compare({"mine": other})
    with pytest.raises(lc.InputError, match="dict"):
        lc.compare([fits["FMOLS"]])


@pytest.fixture
def awkward(data):
    bounded = lc.FMOLS(data["y"], -data["x"].rename(AWKWARD)).fit()
    with pytest.warns(lc.ValidityWarning):
        noise = data["x"].diff().fillna(0).rename("[inf]")
        unbounded = lc.ModifiedTAOLS(data["y"], noise).fit(n_boot=199)
    return lc.compare({AWKWARD: bounded, "*": unbounded})


def test_names_stay_text(awkward):
    assert "<b>" not in awkward._repr_html_() and "&lt;b&gt;" in awkward.as_html()
    assert AWKWARD in cells(awkward) and AWKWARD in repr(awkward)
    assert r"{[}inf{]}" in awkward.as_latex() and r"$-\infty$" in awkward.as_latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles(awkward, fits, tmp_path):
    body = awkward.as_latex() + lc.compare(fits, hypotheses="x = 0").as_latex()
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "table.tex").write_text(preamble + body + r"\end{document}", "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "table.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout[-1000:]


@each(COINTEGRATING)
def test_stargazers_residual_standard_error(name, fits):
    resid = fits[name].resid
    df = len(resid) - 2
    assert (
        f"{np.sqrt(resid @ resid / df):.3f} (df={df})" in Stargazer([fits[name]]).render_html()
    )
