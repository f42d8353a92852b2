"""Progress appears on long work only. A fake clock stands in for the waiting."""

import itertools
import sys

import pytest

from lowfreq_coint import _progress
from lowfreq_coint._progress import no_progress, progress


@pytest.fixture
def slow_clock(monkeypatch):
    monkeypatch.setattr(_progress, "monotonic", itertools.count(step=5).__next__)


def test_short_work_is_silent(capsys):
    assert list(progress(range(1000), "Work")) == list(range(1000))
    assert capsys.readouterr() == ("", "")


def test_a_log_gets_a_few_whole_lines(slow_clock, capsys):
    assert list(progress(iter(range(40)), "Work", total=40)) == list(range(40))
    out, err = capsys.readouterr()
    assert out == "" and "\r" not in err
    assert 3 <= len(err.splitlines()) <= 10 and err.splitlines()[-1].startswith("Work: 40/40")


@pytest.mark.parametrize("has_tqdm", [True, False])
def test_a_screen_gets_one_line(has_tqdm, slow_clock, capsys, monkeypatch):
    monkeypatch.setattr(_progress, "_on_screen", lambda: True)
    if not has_tqdm:
        monkeypatch.setitem(sys.modules, "tqdm", None)
    list(progress(range(40), "Work"))
    err = capsys.readouterr().err
    assert "40/40" in err and err.count("\n") == 1


def test_progress_can_be_silenced(slow_clock, capsys):
    list(progress(range(40), "Work", show=False))
    with no_progress():
        list(progress(range(40), "Work"))
    assert capsys.readouterr().err == ""
    list(progress(range(40), "Work"))
    assert capsys.readouterr().err
