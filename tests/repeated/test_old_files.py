"""Saved rolling and group-mean results keep opening.

Run this module to write the files of a new format. Never rewrite one that exists.
"""

import json
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._base.persistence import FORMAT

from ..helpers import from_formula, simulated
from .panels import panel

FOLDER = Path(__file__).parents[1] / "fixtures" / "repeated"


def answers(results):
    """Numbers that are stored, and an interval that has to be worked out again."""
    found = results.params, results.bse, results.pvalues, results.conf_int(0.2)
    return [frame.to_numpy().tolist() for frame in found]


@pytest.mark.parametrize("name", ["Rolling", "GroupMean"])
def test_saved_files_give_their_recorded_answers(name):
    paths = sorted(FOLDER.glob(f"{name}_*.pickle"))
    assert paths
    for path in paths:
        results, recorded = lc.load(path), json.loads(path.with_suffix(".json").read_text())
        for found, expected in zip(answers(results), recorded, strict=True):
            assert_allclose(found, expected, rtol=1e-8)
        assert "FMOLS" in str(results.summary())


def test_windows_saved_before_the_drift_keyword_are_refitted_without_a_drift():
    """Release 19d2fb4 wrote this file. A level that it lacks makes the windows run again."""
    results = lc.load(FOLDER / "drifting_windows_2.pickle")
    windows, tuning = results.model, {"root_method": "stock", "n_basis": 12}
    assert windows.fit(**tuning).tuning["drift"].all()
    assert_allclose(results.conf_int(0.2), windows.fit(drift=False, **tuning).conf_int(0.2))


if __name__ == "__main__":
    models = [
        lc.Rolling(from_formula("FMOLS", simulated(61)), 41, step=10),
        lc.GroupMean.from_formula("y ~ x", panel(3, 41), entity="unit", time="year"),
    ]
    for model in models:
        path = FOLDER / f"{type(model).__name__}_{FORMAT}.pickle"
        if not path.exists():
            results = model.fit(bandwidth=4)
            results.save(path)
            path.with_suffix(".json").write_text(json.dumps(answers(results)) + "\n")
