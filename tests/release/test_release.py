"""A program written against release 7808216 still runs, and gives the same numbers."""

import json

import pytest
from numpy.testing import assert_allclose

from .record import FOLDER, public_names, run

NAMES = json.loads((FOLDER / "7808216" / "names.json").read_text())
NUMBERS = json.loads((FOLDER / "7808216" / "numbers.json").read_text())
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
NO_DEFAULT = "<class 'inspect._empty'>"
# Members that come from Python or statsmodels, whose versions decide what exists.
INHERITED = (".add_note", ".add_extra_txt", ".add_table_2cols", ".add_table_params")
# Defaults that differ on purpose, by function and parameter. docs/upgrading.md explains each.
NEW_DEFAULTS = {
    ("bonferroni_conf_int", "alpha"): "None",
    ("plot_bonferroni", "alpha"): "None",
    ("root_interval", "lags"): "'auto'",
    ("ModifiedTAOLS.fit", "lags"): "'auto'",
}


@pytest.fixture(scope="module")
def names():
    return public_names()


def test_every_public_name_remains(names):
    missing = {name for name in NAMES if name not in names and not name.endswith(INHERITED)}
    assert not missing


def test_every_call_that_worked_still_binds(names):
    for name, released in NAMES.items():
        if released is None:
            continue
        current = {parameter: (kind, default) for parameter, kind, default in names[name]}
        positions = [parameter for parameter, kind, _ in released if kind in POSITIONAL]
        assert list(current)[: len(positions)] == positions, name
        for parameter, kind, default in released:
            for (function, changed), new_default in NEW_DEFAULTS.items():
                if name.endswith(function) and parameter == changed:
                    default = new_default
            assert current.pop(parameter) == (kind, default), (name, parameter)
        for parameter, (kind, default) in current.items():
            assert default != NO_DEFAULT or kind.startswith("VAR"), (name, parameter)


@pytest.mark.parametrize("case", NUMBERS)
def test_numbers_at_explicit_tuning(case):
    result, found = run(case)
    assert all(hasattr(result, name) for name in NUMBERS[case]["attributes"])
    # The bootstraps work in single precision, whose rounding depends on the processor.
    bootstrapped = any(word in case for word in ("TAOLS", "TIV", "Bounded", "bootstrap"))
    for key, released in NUMBERS[case]["numbers"].items():
        tolerance = 1e-4 if bootstrapped else 1e-8
        assert_allclose(found["numbers"][key], released, tolerance, 1e-12, err_msg=key)
