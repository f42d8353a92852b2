"""Shipped tables. Each ``name.npz`` is rebuilt by ``tests/tables/build_name.py``."""

from functools import cache
from importlib import resources

import numpy as np

from .. import Array


@cache
def load(name: str) -> dict[str, Array]:
    """Read a table once."""
    source = resources.files(__name__) / f"{name}.npz"
    with source.open("rb") as file, np.load(file) as archive:
        return {key: archive[key] for key in archive.files}
