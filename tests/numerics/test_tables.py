"""Each shipped table is what its seeded program builds."""

import importlib

import pytest
from numpy.testing import assert_allclose

from lowfreq_coint._numerics import tables


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["root_quantiles", "similar_t", "calibrated_levels", "gregory_hansen"]
)
def test_rebuild(name, monkeypatch):
    program, built = importlib.import_module(f"tests.tables.build_{name}"), {}
    monkeypatch.setattr(program, "save", lambda _, arrays: built.update(arrays))
    program.main()
    for key, shipped in tables.load(name).items():
        assert_allclose(built[key], shipped, rtol=2e-3, atol=2e-3)
