"""Saved results open whole, in this release and every later one."""

import json
import os
import pickle
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._base import persistence

from ..fixtures.frequencies import write as frequencies
from ..fixtures.write import FOLDER, answers
from ..helpers import MODELS, assert_same, build, each, fit, from_formula

SAVED = sorted(FOLDER.glob("format_*/*.pickle"))


def test_every_model_has_a_fixture_in_the_current_format():
    assert {p.stem for p in SAVED if p.parent.name == f"format_{persistence.FORMAT}"} == {
        *MODELS
    }


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_fixtures_give_their_recorded_answers(path):
    found, expected = answers(lc.load(path)), json.loads(path.with_suffix(".json").read_text())
    # A summary's wording may change. The first estimate that it printed may not.
    estimate = f"{expected['table'][0][0]:.4f}"
    assert estimate in found.pop("summary") and estimate in expected.pop("summary")
    if path.stem == "BoundedADF" and path.parent.name == "format_1":
        # That release's t and p-value tested a root of zero, which was wrong.
        for answer in (found, expected):
            answer["table"] = [row[:2] + row[4:] for row in answer["table"]]
    for key, value in expected.items():
        # A bootstrap that is rerun works in single precision.
        assert_allclose(found[key], value, rtol=1e-4 if key == "bonferroni" else 1e-8)


@pytest.mark.parametrize("written_by", ["pandas_2", "pandas_3"])
@pytest.mark.parametrize("name", frequencies.PERIODS | frequencies.TIMESTAMPS)
def test_a_renamed_frequency_opens(name, written_by):
    loaded = lc.load(frequencies.FOLDER / f"{name}_{written_by}.pickle")
    expected = frequencies.frame(name).iloc[1:]
    assert list(loaded.resid.index) == list(expected.index)
    assert loaded.resid.index.freq == expected.index.freq
    assert_allclose(loaded.fittedvalues + loaded.resid, expected["y"])
    assert_allclose(loaded.predict(expected), loaded.fittedvalues)


@each(MODELS)
@pytest.mark.parametrize("index", ["periods", "dates", "zoned", "text", "arrays"])
def test_round_trip(name, index, data, tmp_path):
    dates = data.index.to_timestamp()
    labels = {
        "dates": dates,
        "zoned": dates.tz_localize("Asia/Tokyo"),
        "text": dates.astype(str),
    }
    data.index = labels.get(index, data.index)
    arrays = index == "arrays"
    results = fit(build(name, *data.to_numpy().T[:2]) if arrays else from_formula(name, data))
    results.save(tmp_path / "saved")
    for loaded in (type(results).load(tmp_path / "saved"), pickle.loads(pickle.dumps(results))):
        assert_same(loaded, results, rtol=0)
        assert str(loaded.summary()) == str(results.summary())


def test_a_new_process_needs_nothing_of_the_old_one(data, tmp_path):
    def twice(values):
        return 2 * values

    results = lc.ModifiedTAOLS.from_formula("y ~ twice(x)", data.assign(secret=1)).fit(rng=None)
    results.save(tmp_path / "saved")
    assert b"secret" not in (tmp_path / "saved").read_bytes()
    program = "import sys, lowfreq_coint as lc; print(lc.load(sys.argv[1]).summary())"
    shown = subprocess.check_output(
        [sys.executable, "-c", program, tmp_path / "saved"], text=True
    )
    assert shown.strip() == str(results.summary()).strip()


def test_a_failed_save_leaves_the_old_file(data, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "saved"
    from_formula("TAOLS", data).fit().save(path)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        from_formula("FMOLS", data).fit().save(path)
    assert isinstance(lc.load(path), lc.TAOLSResults) and list(tmp_path.iterdir()) == [path]


def test_damaged_wrong_and_newer_files(data, tmp_path, monkeypatch):
    path, results = tmp_path / "saved", from_formula("TAOLS", data).fit()
    results.save(path)
    with pytest.raises(lc.InputError, match="not FMOLSResults"):
        lc.FMOLSResults.load(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(lc.InputError, match="damaged"):
        lc.load(path)
    with monkeypatch.context() as later:
        later.setattr(persistence, "FORMAT", persistence.FORMAT + 1)
        results.save(path)
    with pytest.raises(lc.InputError, match="Upgrade"):
        lc.load(path)
