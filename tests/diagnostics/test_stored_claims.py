"""The stored studies of the tests and the flags support what the manual says."""

from ..helpers import margin
from ..validation.study import read


def rates(name):
    return read(name).pivot_table("rate", "design", "method")


def test_the_default_holds_its_size_where_the_usual_test_does_not():
    size = rates("cointegration_size")
    assert size["default"].max() <= 0.065
    assert size.loc["c = 20", "unit roots"] > 0.6


def test_the_default_fails_only_where_the_page_says_and_maic_holds_there():
    size, limit = rates("cointegration_stress"), 0.05 + margin(0.05, 2000)
    failing = size.index[size["default"] > limit]
    assert set(failing) == {"c = 10, MA -0.8", "c = 10, s.d. triples"}
    assert size.loc[failing, "MAIC"].max() < limit


def test_power_at_an_error_ar_of_one_half():
    power = rates("cointegration_power")["default"]
    assert all(power[f"error AR 0.5, c = {c}"] > 0.9 for c in (0, 10, 20))


def test_the_stability_tests_need_no_unit_root_but_the_published_tables_do():
    size, limit = rates("stability"), 0.05 + margin(0.05, 2000)
    assert (size.loc[["c = 0", "c = 30"], ["Lc", "MeanF", "SupF"]] < limit).all(axis=None)
    assert size.loc["c = 30", "Shin, table"] > size.loc["c = 30", "Shin"] + 0.05


def test_spurious_fits_and_shared_trends_are_flagged():
    flagged = rates("flags_faulty")
    assert flagged.filter(like="unrelated", axis=0)["cointegration"].min() >= 0.85
    assert flagged.filter(like="shared trend", axis=0)["regressors"].min() >= 0.85


def test_sound_fits_are_seldom_flagged_unless_cointegration_is_hard_to_show():
    flagged = rates("flags_sound")
    often = flagged["any"] > 0.15
    assert often.sum() == 4
    assert (flagged["any"] - flagged["cointegration"]).max() < 0.10
