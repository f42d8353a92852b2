"""The notebooks run, and are stored with their output."""

import json
from pathlib import Path

import pytest

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
pytestmark = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def test_stored_with_output_and_without_errors(path):
    cells = [c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert outputs and all(cell["execution_count"] for cell in cells)
    assert not any(o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs)


@pytest.mark.slow
def test_runs(path):
    import nbclient
    import nbformat

    executed = nbclient.execute(nbformat.read(path, as_version=4), timeout=600)
    assert any(cell.get("outputs") for cell in executed.cells)
