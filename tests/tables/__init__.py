"""The programs that build the shipped tables: ``build_name.py`` writes ``name.npz``."""

from pathlib import Path

import numpy as np

from lowfreq_coint._numerics import tables


def save(name, arrays):
    """Write a table into the source tree."""
    np.savez_compressed(Path(tables.__file__).with_name(f"{name}.npz"), **arrays)
