"""Run the code of the tutorial and the guide.

``python -m tests.tutorial`` rewrites the output that they show, and the README's picture.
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
GUIDE = sorted((PAGE.parent / "guide").glob("*.md"))
# A block of code, and the block with what it prints if one comes next.
STEP = re.compile(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", re.DOTALL)


def steps(page=PAGE):
    """Each block of code, with the output that the page shows for it."""
    return STEP.findall(page.read_text("utf-8"))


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


def refreshed(page):
    """The page's text, with today's output wherever it shows one."""
    names = {}

    def with_output(step):
        output = run(step[1], names)
        return (
            step[0] if step[2] is None else f"```python\n{step[1]}```\n\n```text\n{output}```"
        )

    return STEP.sub(with_output, page.read_text("utf-8"))


def rewrite():
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for page in [PAGE, *GUIDE]:
            page.write_text(refreshed(page), "utf-8")
        os.chdir(PAGE.parent)
    save_figure(readme_fit().plot_bonferroni(), PAGE.parent / "figures" / "readme.png")


if __name__ == "__main__":
    rewrite()
