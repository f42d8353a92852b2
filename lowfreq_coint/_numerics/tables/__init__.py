"""Shipped tables. Each ``name.npz`` is rebuilt by ``build_name.py`` beside it."""

from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from .. import Array


@cache
def load(name: str) -> dict[str, Array]:
    """Read a table once."""
    source = resources.files(__name__) / f"{name}.npz"
    with source.open("rb") as file, np.load(file) as archive:
        return {key: archive[key] for key in archive.files}


def save(name: str, arrays: dict[str, Any]) -> None:
    """Write a table into the source tree."""
    np.savez_compressed(Path(__file__).with_name(f"{name}.npz"), **arrays)
