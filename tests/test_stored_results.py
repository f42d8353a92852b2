"""The stored long simulations support what the manual claims. They guard a rerun."""

import pytest

from .validation import published, stress
from .validation.calibrated import length_saved
from .validation.page import STUDIES
from .validation.study import read


def test_no_replication_failed():
    for name in STUDIES:
        table = read(name)
        assert not table["failures"].any() and (table["n_reps"] >= 200).all(), name


@pytest.mark.parametrize(("method", "tolerance"), [("TA-OLS", 0.04), ("known c", 0.015)])
def test_hwang_and_valdes_sizes_reproduce(method, tolerance):
    ours = read("hwang_valdes_known").query("method == @method")
    both = ours.merge(published.HWANG_VALDES_SIZE, on=["method", "ar", "c", "r2"])
    assert len(both) == 60 and (both["size_x"] - both["size_y"]).abs().max() <= tolerance


def test_root_intervals_cover_as_published():
    keys = ["method", "errors", "c", "psi"]
    both = read("hwang_valdes_coverage").merge(published.HWANG_VALDES_COVERAGE, on=keys)
    assert len(both) == 72 and (both["coverage_x"] - both["coverage_y"]).min() >= -0.04


@pytest.mark.parametrize(
    ("study", "rows", "low", "high"),
    [
        ("hwang_valdes_unknown", "method in ('their K', 'Hwang-Sun K')", 0, 0.065),
        ("hwang_valdes_default", "method == 'our defaults'", 0, 0.065),
        ("stress_estimators", "method == 'robust' and design.str.match('variance')", 0, 0.075),
        ("calibrated", "method == 'calibrated'", 0, 0.065),
        ("calibrated_automatic", "method == 'calibrated'", 0, 0.065),
        ("miyanishi", "method == 'default'", 0, 0.12),
        (
            "bounded_white_noise",
            "method not in ('plain adf_alpha', 'plain adf_t')",
            0.035,
            0.07,
        ),
        (
            "bounded_moving",
            "method != 'plain adf_t' and bounds != 'series carried with its band'",
            0.03,
            0.07,
        ),
        ("bounded_arma", "nobs > 0", 0, 0.085),
        ("moreira_mourao_size", "method == 'published'", 0.08, 0.12),
        ("similar_size", "nobs == 100", 0, 0.125),
        ("similar_size", "nobs == 500", 0, 0.12),
    ],
)
def test_sizes(study, rows, low, high):
    sizes = read(study).query(rows)["size"]
    assert len(sizes) and sizes.between(low, high).all()


def test_the_default_holds_in_all_but_a_few_cells_with_a_constant_variance():
    table = read("stress_estimators").query("method == 'default'")
    sizes = table.loc[stress.has_constant_variance(table["design"]), "size"]
    assert len(sizes) == 30 and (sizes > 0.08).sum() <= 3 and sizes.max() <= 0.15


def test_where_the_robust_test_fails_on_a_fitted_design_the_summary_warns():
    sizes = stress.fitted_sizes(read).pivot(index="design", columns="method", values="size")
    warns = read("stress_fitted_warnings").query("method == 'summary warns'")
    fails = sizes.index[sizes["robust"] > 0.075]
    assert (sizes["default"] <= 0.08).sum() >= 5 and len(fails) <= 2
    assert (warns.set_index("design").loc[fails, "size"] > 0.95).all()


def test_the_price_of_the_defaults_in_length():
    table = read("stress_estimators")
    constant = table[stress.has_constant_variance(table["design"])]
    assert stress.length_ratios(table, "default", "published").mean() <= 1.25
    assert stress.length_ratios(constant, "robust", "default").mean() <= 1.12


def test_calibration_saves_a_tenth():
    assert length_saved(read("calibrated"))["saved"].mean() >= 0.1


def test_the_bounded_roots_interval_covers():
    assert read("bounded_root")["coverage"].min() >= 0.86
