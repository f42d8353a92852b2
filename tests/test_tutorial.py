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


def test_the_steps_before_the_simulation_print_what_is_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in tutorial.steps():
        if "size_check" in code:
            break
        assert tutorial.run(code, names) == shown, "Run python -m tests.tutorial"


def test_the_report_quotes_the_output():
    report = " ".join(line[2:] for line in TEXT.splitlines() if line.startswith("> "))
    slope, lower, upper = decimals(shown_by("table.to_csv").splitlines()[-1])[:3]
    assert (
        f"The slope is {slope}, with a 95% Bonferroni interval of [{lower}, {upper}]" in report
    )

    engle_granger = decimals(shown_by("lc.cointegration_test"))[1]
    (shin,) = decimals(shown_by("shin_test"))
    for pvalue in (engle_granger, shin):
        assert f"(p = {pvalue})" in report and 0.04 < float(pvalue) < 0.05

    n_basis = re.search(r"Bases \(K\): +(\d+)", shown_by("res.summary"))[1]
    assert f"chose K = {n_basis} " in report

    by_n_basis = [decimals(line) for line in shown_by("for n_basis in").splitlines()]
    assert f"as low as {min(row[0] for row in by_n_basis)}," in report
    assert all(float(lower) < 1 < float(upper) for _, lower, upper in by_n_basis)


def test_the_text_describes_the_sizes():
    fmols, _, modified, _ = map(float, decimals(shown_by("size_check")))
    assert "about two times in three" in TEXT and 0.6 < fmols < 0.73
    assert "stays below 5%" in TEXT and modified < 0.05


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
