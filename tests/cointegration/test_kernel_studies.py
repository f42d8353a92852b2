"""The pages on IVX, the kernel estimators and Miyanishi say what their results show."""

from ..validation import published
from ..validation.study import read


def sizes(study, rows):
    found = read(study).query(rows)["size"]
    assert len(found)
    return found


def test_the_lag_does_best_on_hwang_and_valdes_design():
    largest = read("ivx_hwang_valdes").groupby("method")["size"].max()
    assert largest["lagged"] < 0.12
    assert largest["bias-corrected"] > 0.6
    assert largest["augmented"] > 0.4
    assert sizes("ivx_hwang_valdes", "method == 'null-imposed'").median() < 0.01


def test_their_version_reproduces_their_column():
    ours = read("ivx_hwang_valdes").query("method == 'hwang-valdes'").assign(method="IVX")
    both = ours.merge(published.HWANG_VALDES_SIZE, on=["method", "ar", "c", "r2"])
    assert len(both) == 36
    assert (both["size_x"] - both["size_y"]).abs().max() < 0.02


def test_the_lag_does_best_under_different_filters():
    table = read("ivx_filters")
    too_late = table["design"] == "response 6 dates late"
    largest = table[~too_late].groupby("method")["size"].max()
    assert largest.pop("lagged") < 0.175
    assert (largest > 0.95).all()
    assert (table[too_late]["size"] > 0.4).all()


def test_the_cap_restores_the_size():
    assert (sizes("kernel_smooth", "method == 'FMOLS, no cap'") > 0.5).all()
    assert sizes("kernel_smooth", "method in ('FMOLS', 'CCR')").between(0.035, 0.065).all()
    assert (sizes("kernel_smooth_alarms", "nobs >= 100") < 0.05).all()


def test_the_constant_has_its_size_where_the_drift_is_allowed_for():
    rows = "(trend == 'ct' and not method.str.contains('False')) or method.str.contains('True')"
    assert sizes("kernel_constant", rows).between(0.035, 0.065).all()


def test_equation_10_does_not_close_the_gap():
    printed = read("miyanishi_equation_10").assign(correlation=0.7, method="as published")
    keys = ["nobs", "c", "correlation", "method"]
    hers = printed.merge(published.MIYANISHI, on=keys)
    ours = printed.merge(read("miyanishi"), on=keys).query("c != '0'")
    assert len(hers) == 4
    assert (hers["size_x"] < hers["size_y"] - 0.05).all()
    assert (ours["size_x"] < ours["size_y"]).all()
