"""A program written against any release still runs, and gives the same numbers."""

import json
import pickle
import re
from functools import cache

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from . import saved
from .record import FOLDER, public_names, run

RELEASES = ["7808216", "19d2fb4", "feeb131"]
NAMES, NUMBERS = (
    {release: json.loads((FOLDER / release / file).read_text()) for release in RELEASES}
    for file in ("names.json", "numbers.json")
)
RECORDED_CASES = [(release, case) for release in RELEASES for case in NUMBERS[release]]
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
    ("error_correction", "lags"): "'aic'",
}
# No program can call this constructor, because its arguments are private objects.
BUILT_FROM_PRIVATE_PARTS = ("lc.ForecastResults",)
# Words in the names of the cases that simulate.
SIMULATED = ("TAOLS", "TIV", "Bounded", "bootstrap", "robust", "critical value")
run_once = cache(run)


def _without_module(default):
    """A default that is one of our classes, without the private module that defines it."""
    return re.sub(r"lowfreq_coint[\w.]*\.", "", default)


@pytest.fixture(scope="module")
def names():
    return public_names()


@pytest.mark.parametrize("release", RELEASES)
def test_every_public_name_remains(release, names):
    missing = set(NAMES[release]) - set(names)
    assert not {name for name in missing if not name.endswith(INHERITED)}


@pytest.mark.parametrize("release", RELEASES)
def test_every_call_that_worked_still_binds(release, names):
    for name, released in NAMES[release].items():
        if released is None or name in BUILT_FROM_PRIVATE_PARTS:
            continue
        current = {parameter: (kind, default) for parameter, kind, default in names[name]}
        positions = [parameter for parameter, kind, _ in released if kind in POSITIONAL]
        assert list(current)[: len(positions)] == positions, name
        for parameter, kind, default in released:
            for (function, changed), new_default in NEW_DEFAULTS.items():
                if name.endswith(function) and parameter == changed:
                    default = new_default
            found_kind, found_default = current.pop(parameter)
            assert found_kind == kind, (name, parameter)
            assert _without_module(found_default) == _without_module(default), (name, parameter)
        for parameter, (kind, default) in current.items():
            assert default != NO_DEFAULT or kind.startswith("VAR"), (name, parameter)


@pytest.mark.parametrize(("release", "case"), RECORDED_CASES)
def test_recorded_numbers(release, case):
    (result, found), recorded = run_once(case), NUMBERS[release][case]
    assert all(hasattr(result, name) for name in recorded["attributes"])
    # The bootstraps work in single precision, whose rounding depends on the processor.
    bootstrapped = any(word in case for word in SIMULATED)
    for key, released in recorded["numbers"].items():
        tolerance = 1e-4 if bootstrapped else 1e-8
        assert_allclose(found["numbers"][key], released, tolerance, 1e-12, err_msg=key)


@pytest.mark.parametrize("name", saved.SAVED)
def test_results_pickled_by_the_third_release(name):
    if name in saved.PLAIN and int(pd.__version__.split(".")[0]) < 3:
        pytest.skip("The file holds objects of pandas 3 and numpy 2.")
    folder = FOLDER / "feeb131" / "saved"
    results = pickle.loads((folder / f"{name}.pickle").read_bytes())
    found = saved.answers(name, results)
    for key, released in json.loads((folder / "answers.json").read_text())[name].items():
        assert_allclose(found[key], released, rtol=1e-4, err_msg=key)
    if hasattr(results, "summary"):
        assert str(results.summary())
