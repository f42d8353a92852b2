"""A saved fit with controls, a drift and error correction keeps opening.

Run this module to write the files of a new format. Never rewrite one that exists.
"""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._base.persistence import FORMAT

from ..fixtures import write

FOLDER = write.FOLDER / "workflow"


def answers(results):
    if isinstance(results, lc.ErrorCorrectionResults):
        found = [results.adjustment, results.half_life_interval, results.slopes]
    else:
        new = {"realdpi": [9000.0], "unemp": [6.0], "late": [1.0]}
        found = [results.summary_frame(), results.conf_int(0.2), results.predict(new)]
    return [np.asarray(each).tolist() for each in found]


@pytest.mark.parametrize("name", ["controls", "error_correction"])
def test_saved_files_give_their_recorded_answers(name):
    paths = sorted(FOLDER.glob(f"{name}_*.pickle"))
    assert paths
    for path in paths:
        results, recorded = lc.load(path), json.loads(path.with_suffix(".json").read_text())
        for found, expected in zip(answers(results), recorded, strict=True):
            assert_allclose(found, expected, rtol=1e-6, atol=1e-11)
        assert "realdpi" in str(results.summary())


if __name__ == "__main__":
    data = lc.datasets.load_us_quarterly().assign(late=lambda d: 1.0 * (d.index.year > 1984))
    formula, controls = (
        "np.log(realcons) ~ np.log(realdpi)",
        "np.log(realdpi):late + late + unemp",
    )
    fit = lc.ModifiedTAOLS.from_formula(formula, data, controls=controls).fit(cov_type="HAC")
    FOLDER.mkdir(exist_ok=True)
    for name, results in {"controls": fit, "error_correction": fit.error_correction()}.items():
        path = FOLDER / f"{name}_{FORMAT}.pickle"
        if not path.exists():
            results.save(path)
            path.with_suffix(".json").write_text(json.dumps(answers(results)) + "\n")
