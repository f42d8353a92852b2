"""The tutorial shows what its code prints, and its text agrees with that."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from . import tutorial

TEXT = tutorial.PAGE.read_text("utf-8")
ROOT = tutorial.PAGE.parents[1]


def shown_by(call):
    return next(output for code, output in tutorial.steps() if call in code)


def decimals(text):
    return re.findall(r"\d+\.\d+", text)


def test_every_block_of_code_is_run():
    assert len(tutorial.steps()) == TEXT.count("```python") > 0


@pytest.mark.filterwarnings("ignore:The shock at:lowfreq_coint.ValidityWarning")
def test_the_steps_before_the_simulation_print_what_is_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in tutorial.steps():
        if "size_check(" in code:
            break
        assert tutorial.run(code, names) == shown, "Run python -m tests.tutorial"


def test_the_text_describes_the_estimates_and_tests():
    income_lower, _, _, rate_upper = re.findall(r"-?\d+\.\d+", shown_by("conf_int"))
    assert float(income_lower) > 1 and float(rate_upper) < 0
    absence, presence = map(float, decimals(shown_by("shin_test")))
    assert absence < 0.05 and presence > 0.1


def test_the_text_describes_the_sizes():
    row = re.search(r"Size \(rate\).*", shown_by("size_check"))[0]
    modified, *others = map(float, decimals(row))
    assert (
        "about half of the" in TEXT and all(40 < size < 60 for size in others) and modified < 8
    )


@pytest.mark.slow
def test_the_whole_tutorial_runs_from_an_installed_wheel(tmp_path):
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    subprocess.run([*pip, "--target", site, source], check=True)

    codes, shown = zip(*tutorial.steps(), strict=True)
    printed = subprocess.check_output(
        [sys.executable, "-c", "\n".join([*codes, "print(lc.__file__)"])],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        text=True,
    )
    location = site / "lowfreq_coint" / "__init__.py"
    assert tutorial.tidy(printed) == "".join(shown) + f"{location}\n"
