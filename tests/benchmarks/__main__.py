"""Time the library beside arch and statsmodels, and rewrite the performance page."""

import os

os.environ.update(
    dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
)

from pathlib import Path

from ..pages import filled, markdown
from . import timings

if __name__ == "__main__":
    tables = {}
    for measure in (timings.machine, timings.peers, timings.scale, timings.workers):
        tables[measure.__name__] = measure()
        print(markdown(tables[measure.__name__]), flush=True)
    page = Path(__file__).parents[2] / "docs" / "performance.md"
    page.write_text(filled(page.read_text("utf-8"), tables), "utf-8")
