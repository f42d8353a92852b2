"""Time the library beside arch and statsmodels, and rewrite the performance page."""

import os

os.environ.update(
    dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
)

import argparse
import re
from pathlib import Path

from ..pages import filled, markdown
from . import timings

PAGE = Path(__file__).parents[2] / "docs" / "performance.md"


def with_table(page, name, table):
    """The page with one table replaced, and the others as they were."""
    block = re.search(rf"<!-- table: {name} -->.*?<!-- end -->", page, re.DOTALL)[0]
    return page.replace(block, filled(block, {name: table}))


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    every = list(timings.TABLES)
    parser.add_argument("--only", nargs="+", default=every, choices=every, help="the tables")
    parser.add_argument("--print", action="store_true", help="leave the page as it is")
    arguments = parser.parse_args()
    for name in arguments.only:
        table = timings.TABLES[name]()
        print(markdown(table), flush=True)
        if not arguments.print:
            PAGE.write_text(with_table(PAGE.read_text("utf-8"), name, table), "utf-8")


if __name__ == "__main__":
    main()
