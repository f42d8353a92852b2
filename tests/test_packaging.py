"""The wheel is complete, and works away from the checkout."""

import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def python(*arguments, cwd):
    return subprocess.check_output([sys.executable, *arguments], cwd=cwd, text=True)


def readme_programs():
    text = (ROOT / "README.md").read_text("utf-8")
    return re.findall(r"python -c '(.*?)'", text, re.S) + re.findall(
        r"```python\n(.*?)```", text, re.S
    )


def test_the_readme_runs_and_shows_its_output(tmp_path):
    printed = python("-c", "\n".join(readme_programs()), cwd=tmp_path)
    shown = re.search(r"```text\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    assert all(line in printed for line in shown.splitlines())


@pytest.mark.slow
def test_wheel(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    python("-m", "build", "--wheel", "--outdir", tmp_path, cwd=source)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site")
    package = ROOT / "lowfreq_coint"
    shipped = [p for p in package.rglob("*") if p.suffix in (".py", ".npz", ".csv", ".typed")]
    assert all((site / p.relative_to(ROOT)).exists() for p in shipped)
    program = f"{readme_programs()[0]}\nprint(lc.__file__)"
    assert str(site) in python("-c", program, cwd=site)
