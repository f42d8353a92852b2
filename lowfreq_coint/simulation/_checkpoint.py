"""Keep each finished cell of a study in a file of its own."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from .._base.persistence import write_whole

FORMAT = 1
_ENTRY_POINTS = ("draw", "__call__", "batch")


def _describe(value: Any, depth: int = 8) -> Any:
    """What identifies a design or a method in any process: its values and its own code."""
    parts: Any
    if value is None or isinstance(value, str | bytes | int | float | np.generic):
        return value
    if isinstance(value, np.ndarray) or hasattr(value, "to_numpy"):
        return np.asarray(value).tolist()
    if isinstance(value, type):
        parts = [value.__qualname__, *(getattr(value, name, None) for name in _ENTRY_POINTS)]
    elif isinstance(value, tuple | list):
        parts = value
    elif isinstance(value, set | frozenset):
        parts = sorted(value, key=repr)
    elif isinstance(value, dict):
        parts = value.items()
    elif isinstance(value, partial):
        parts = [value.func, value.args, value.keywords]
    elif isinstance(value, MethodType):
        parts = [value.__func__, value.__self__]
    elif isinstance(value, FunctionType):
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        parts = [value.__code__, value.__defaults__, value.__kwdefaults__, enclosed]
    elif isinstance(value, CodeType):
        parts = [value.co_code, value.co_names, value.co_consts]
    elif is_dataclass(value):
        parts = [type(value), *(getattr(value, field.name) for field in fields(value))]
    else:
        parts = [type(value), getattr(value, "__dict__", None)]
    return [_describe(part, depth - 1) for part in parts] if depth else None


class Cell:
    """The stored rows of one method on one design. Without a folder, nothing is kept."""

    def __init__(self, folder: str | os.PathLike[str] | None, *identity: Any) -> None:
        self.rows: list[dict[str, Any]] | None = None
        self._path = None
        if folder is not None:
            key = hashlib.sha256(repr([*map(_describe, identity)]).encode()).hexdigest()
            Path(folder).mkdir(parents=True, exist_ok=True)
            self._path = Path(folder, f"{key[:32]}.json")
            try:
                self.rows = json.loads(self._path.read_bytes())["rows"]
            except (FileNotFoundError, ValueError, KeyError):
                self.rows = None  # a missing or damaged cell is run again

    def finish(self, rows: list[dict[str, Any]]) -> None:
        """Keep the rows. A cell that failed throughout is left to be run again."""
        self.rows = rows
        if self._path and any(row["failures"] < row["n_reps"] for row in rows):
            write_whole(json.dumps({"format": FORMAT, "rows": rows}).encode(), self._path)
