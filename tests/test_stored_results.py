"""What a rerun of the studies must still show, and no quoted figure would reveal.

test_records.py ties the tables to the code, and test_claims.py ties the pages to the tables.
"""

import numpy as np
import pytest

from .helpers import margin
from .validation import published, stress, textbook
from .validation.stress import HOLDS
from .validation.study import read


@pytest.mark.parametrize(("method", "tolerance"), [("TA-OLS", 0.04), ("known c", 0.015)])
def test_hwang_and_valdes_sizes_reproduce(method, tolerance):
    ours = read("hwang_valdes_known").query("method == @method")
    both = ours.merge(published.HWANG_VALDES_SIZE, on=["method", "ar", "c", "r2"])
    assert len(both) == 60 and (both["size_x"] - both["size_y"]).abs().max() <= tolerance


def test_root_intervals_cover_as_published():
    keys = ["method", "errors", "c", "psi"]
    both = read("hwang_valdes_coverage").merge(published.HWANG_VALDES_COVERAGE, on=keys)
    assert len(both) == 72 and (both["coverage_x"] - both["coverage_y"]).min() >= -0.04


def test_hwang_and_valdes_ivx_column_reproduces():
    ours = read("ivx_hwang_valdes").query("method == 'hwang-valdes'").assign(method="IVX")
    both = ours.merge(published.HWANG_VALDES_SIZE, on=["method", "ar", "c", "r2"])
    assert len(both) == 36
    assert (both["size_x"] - both["size_y"]).abs().max() < 0.02


def test_miyanishis_equation_10_does_not_close_the_gap_to_her_table():
    printed = read("miyanishi_equation_10").assign(correlation=0.7, method="as published")
    keys = ["nobs", "c", "correlation", "method"]
    hers = printed.merge(published.MIYANISHI, on=keys)
    ours = printed.merge(read("miyanishi"), on=keys).query("c != '0'")
    assert len(hers) == 4
    assert (hers["size_x"] < hers["size_y"] - 0.05).all()
    assert (ours["size_x"] < ours["size_y"]).all()


@pytest.mark.parametrize(
    "study", ["hwang_valdes_default", "calibrated", "calibrated_automatic"]
)
def test_modified_taols_holds_its_size_on_the_papers_design(study):
    assert read(study)["size"].max() <= 0.065


def test_the_price_of_the_defaults_in_length():
    table = read("stress_estimators")
    constant = table[stress.has_constant_variance(table["design"])]
    assert stress.length_ratios(table, "default", "published").mean() <= 1.25
    assert stress.length_ratios(constant, "robust", "default").mean() <= 1.12


def test_the_default_holds_under_a_drift_and_costs_little_without_one():
    for name in ("textbook_drift", "textbook_drift_held_out"):
        assert read(name).query("method == 'default'")["size"].max() <= HOLDS
    assert textbook.driftless_length_ratios(read).max() <= 1.05


@pytest.mark.parametrize("slopes", [textbook.first_slope, textbook.by_slope])
def test_hac_is_shorter_than_the_robust_fit_on_the_textbooks_and_fails_no_more_often(slopes):
    cells = slopes(read)
    assert (cells["HAC"] > HOLDS).sum() <= (cells["robust"] > HOLDS).sum()
    assert np.exp(np.log(cells["length"]).mean()) <= 0.9


def test_where_hac_fails_a_stress_design_it_is_hardly_worse_than_the_robust_fit():
    failing = stress.hac_cells(read).query("HAC > @HOLDS")
    assert (failing["HAC"] - failing["robust"]).max() <= 0.02


def test_where_hac_fails_on_a_fitted_design_few_false_rejections_go_unwarned():
    fails = stress.hac_cells(read).query("c == 'fitted' and HAC > @HOLDS")["design"]
    warns = read("stress_fitted_warnings").query("method == 'rejects with no warning'")
    assert (warns.set_index("design").loc[fails, "size"] <= HOLDS).all()


def test_the_test_of_cointegration_fails_only_where_the_findings_say():
    failing = set()
    for name in ("cointegration_size", "cointegration_stress"):
        default = read(name).query("method == 'default'")
        failing |= set(default.loc[default["rate"] > 0.05 + margin(0.05, 2000), "design"])
    assert failing == {"c = 10, MA -0.8", "c = 10, s.d. triples"}
