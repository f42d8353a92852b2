"""Each table in docs/results is what today's code would give."""

import json
from dataclasses import replace

import pytest

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes

from .validation import __main__ as command
from .validation import page, records
from .validation.cells import covering
from .validation.study import DOCS, Study, grid, read

SOURCES = page.STUDIES | page.CALCULATIONS
# These calibrate the published similar t-test, which takes half a minute.
SLOW = [
    f"moreira_mourao_{part}"
    for part in ("known", "size", "power", "supplement", "envelope", "surfaces")
]
MARKS = dict.fromkeys(SLOW, pytest.mark.slow)


def fail_if_stale(name, reason):
    if reason is None:
        return
    option = f"--only {name}"
    for topic, module in page.TOPICS.items():
        if name in getattr(module, "CALCULATIONS", {}):
            option = f"--pages {topic}"
    rerun = f"python -m tests.validation {option}"
    pytest.fail(f"{name}.csv is stale: {reason}. Run `{rerun}`.", pytrace=False)


@pytest.mark.parametrize("name", SOURCES)
def test_a_table_and_its_plan_are_the_recorded_ones(name):
    fail_if_stale(name, records.changed_files(name, SOURCES[name]))


@pytest.mark.parametrize("name", [pytest.param(n, marks=MARKS.get(n, ())) for n in SOURCES])
def test_a_slice_gives_the_recorded_numbers(name):
    try:
        fail_if_stale(name, records.changed_numbers(name, SOURCES[name]))
    except records.DataAbsent as reason:
        pytest.skip(str(reason))


def test_every_stored_file_has_a_source():
    for pattern in ("*.csv", "records/*.json"):
        assert {path.stem for path in (DOCS / "results").glob(pattern)} == set(SOURCES)


def test_no_study_is_short_or_has_a_failed_replication():
    for name in page.STUDIES:
        table = read(name)
        assert not table["failures"].any() and (table["n_reps"] >= 200).all(), name


NEW = Study("new", grid(HwangValdes, c=[0, 10]), lc.TAOLS, n_reps=5, slice_reps=2)


def run_command(study, folder, monkeypatch):
    """`python -m tests.validation --only` on one study, which has no page."""
    (folder / "results").mkdir()
    monkeypatch.setattr(command, "DOCS", folder)
    monkeypatch.setattr(page, "STUDIES", {study.name: study})
    monkeypatch.setattr(page, "TOPICS", {})
    monkeypatch.setattr(page, "overview_text", lambda folder: "")
    monkeypatch.setattr("sys.argv", ["validation", "--only", study.name, "--jobs", "1"])
    command.main()


def test_a_new_study_is_recorded_and_each_kind_of_change_outdates_it(tmp_path, monkeypatch):
    run_command(NEW, tmp_path, monkeypatch)
    assert records.changed_files("new", NEW, tmp_path) is None
    assert records.changed_numbers("new", NEW, tmp_path) is None

    for change in ({"n_reps": 6}, {"designs": NEW.designs[:1]}, {"settings": {"alpha": 0.1}}):
        assert "its cells" in records.changed_files("new", replace(NEW, **change), tmp_path)
    other = replace(NEW, methods=lambda sample: sample.fit(lc.TAOLS, n_basis=7))
    assert "numbers moved" in records.changed_numbers("new", other, tmp_path)
    (tmp_path / "results" / "new.csv").write_text("size\n0.05\n")
    assert "table was changed" in records.changed_files("new", NEW, tmp_path)


class NeedsData:
    def draw(self, rng):
        return json.loads((records.SHARED / "data" / "absent.json").read_text())


def test_a_study_without_its_data_stores_nothing(tmp_path, monkeypatch, capsys):
    run_command(replace(NEW, designs=[NeedsData()]), tmp_path, monkeypatch)
    assert "skipped, because absent.json is not distributed" in capsys.readouterr().out
    assert not any((tmp_path / "results").iterdir())


@pytest.mark.parametrize(
    ("label", "today", "is_stale"),
    [
        ("limits", [0.500001, 0.500001, 0.500001], False),
        ("limits", [0.501, 0.5, 0.5], True),
        ("limits", [float("nan"), 0.5, 0.5], True),
        ("p-values", [0.502, 0.5, 0.5], False),
        ("p-values", [0.502, 0.502, 0.502], True),
        ("p-values", [0.52, 0.5, 0.5], True),
        ("p-values", [0.5, 0.5], True),
    ],
)
def test_only_rounding_is_forgiven(label, today, is_stale):
    assert bool(records.difference({label: [0.5] * 3}, {label: today})) == is_stale


def test_a_slice_takes_each_value_of_each_field():
    designs = grid(HwangValdes, c=[0, 5, 10], r2=[0, 0.5], trend=["c", "ct"])
    chosen = [designs[position] for position in covering(designs)]
    assert [design.c for design in chosen] == [0, 5, 10]
    assert len({d.r2 for d in chosen}) == len({d.trend for d in chosen}) == 2
