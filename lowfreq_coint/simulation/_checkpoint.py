"""Keep each finished cell of a study in a file, named for its values and its own code."""

from __future__ import annotations

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from .._base.persistence.files import write_whole
from .._errors import InputWarning, warn

FORMAT = 1
_ENTRY_POINTS = ("draw", "__call__", "batch")
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes)


def _is_installed(cls: type) -> bool:
    """Whether a class comes from a package, rather than from the user's own code."""
    package = cls.__module__.partition(".")[0]
    file = getattr(sys.modules.get(cls.__module__), "__file__", None) or ""
    return package in (*sys.stdlib_module_names, "lowfreq_coint") or "-packages" in file


def _class_parts(cls: type) -> list[Any]:
    parts: list[Any] = [cls.__qualname__]
    if _is_installed(cls):
        entry_points = [getattr(cls, name, None) for name in _ENTRY_POINTS]
        return parts + [each for each in entry_points if isinstance(each, FunctionType)]
    for name, member in vars(cls).items():
        is_bookkeeping = name.startswith(("__", "_abc_")) and name not in (
            "__init__",
            "__call__",
        )
        if isinstance(member, property | cached_property | staticmethod | classmethod):
            holders = ("fget", "func", "__func__")
            parts.append([name, *(getattr(member, holder, None) for holder in holders)])
        elif not is_bookkeeping and (callable(member) or not hasattr(member, "__get__")):
            parts.append([name, member])
    return [*parts, cls.__bases__]


def _pickled_parts(value: Any) -> list[Any]:
    """What pickle would store. For a frame, that includes its index and column names."""
    reduced = "ufunc" if type(value).__name__ == "ufunc" else value.__reduce_ex__(4)
    if isinstance(reduced, str):  # stored by name, as built-in functions are
        return [reduced, getattr(value, "__name__", None), getattr(value, "__wrapped__", None)]
    build, *parts = (list(part) if isinstance(part, Iterator) else part for part in reduced)
    if len(parts) > 1 and isinstance(parts[1], dict):
        # A cached property appears once the object has been used, and adds nothing.
        parts[1] = {
            name: item
            for name, item in parts[1].items()
            if not isinstance(getattr(type(value), str(name), None), cached_property)
        }
    return [type(value), getattr(build, "__qualname__", None), *parts]


def _parts(value: Any) -> list[Any]:
    if type(value) in (tuple, list, set, frozenset):
        return list(value)
    if type(value) is dict:
        return list(value.items())
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, type):
        return _class_parts(value)
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, FunctionType):
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        batch = getattr(value, "batch", None)
        return [value.__code__, value.__defaults__, value.__kwdefaults__, enclosed, batch]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    return _pickled_parts(value)


def _digest(value: Any, inside: tuple[int, ...]) -> bytes:
    """Hash a value. ``inside`` lists the objects that contain it, to catch a cycle."""
    if type(value) in _PLAIN:
        content = value if isinstance(value, bytes) else repr(value).encode()
    elif id(value) in inside:
        content = b"cycle %d" % inside.index(id(value))
    else:
        digests = [_digest(part, (*inside, id(value))) for part in _parts(value)]
        is_unordered = type(value) in (set, frozenset)
        content = b"".join(sorted(digests) if is_unordered else digests)
    return hashlib.sha256(type(value).__name__.encode() + b":" + content).digest()


def fingerprint(value: Any) -> str:
    """A hash that differs whenever the value does. Global names are not followed."""
    return _digest(value, ()).hex()


class Cell:
    """The stored rows of one method on one design. Without a folder, nothing is kept."""

    def __init__(self, folder: str | os.PathLike[str] | None, *identity: Any) -> None:
        self.rows: list[dict[str, Any]] | None = None
        self._path = None
        if folder is None:
            return
        try:
            key = fingerprint(identity)
        except Exception as error:  # an object's own __reduce__ can raise anything
            warn(
                "A design or a method holds something whose changes cannot be detected "
                f"({error}). Its results are not kept in the checkpoint.",
                InputWarning,
            )
            return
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
