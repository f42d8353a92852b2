"""Run the tutorial's code. ``python -m tests.tutorial`` rewrites the output that it shows.

It also redraws the README's picture.
"""

import contextlib
import io
import os
import re
import tempfile
from pathlib import Path

import lowfreq_coint as lc

from .pages import save_figure

PAGE = Path(__file__).parents[1] / "docs" / "tutorial.md"
# Every block of code is followed by a block with what it prints.
STEP = re.compile(r"```python\n(.*?)```\n\n```text\n(.*?)```", re.DOTALL)


def steps():
    """Each block of code, with the output that the page shows for it."""
    return STEP.findall(PAGE.read_text("utf-8"))


def tidy(output):
    return "".join(line.rstrip() + "\n" for line in output.splitlines())


def run(code, names):
    """What the code prints."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, names)
    return tidy(output.getvalue())


def readme_fit():
    data = lc.datasets.load_us_monthly()
    return lc.ModifiedTAOLS.from_formula("yield_10y ~ tbill", data).fit(cov_type="HAC")


def rewrite():
    names = {}

    def with_output(step):
        return f"```python\n{step[1]}```\n\n```text\n{run(step[1], names)}```"

    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        text = STEP.sub(with_output, PAGE.read_text("utf-8"))
        os.chdir(PAGE.parent)
    PAGE.write_text(text, "utf-8")
    save_figure(readme_fit().plot_bonferroni(), PAGE.parent / "figures" / "readme.png")


if __name__ == "__main__":
    rewrite()
