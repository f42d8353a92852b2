"""The base class of whatever `load` can open, and the reading and writing of its files."""

from __future__ import annotations

import os
import pickle
import shutil
import uuid
from pathlib import Path
from typing import IO, Any, TypeAlias, TypeVar

from ..._errors import InputError
from ..._input import options
from . import CLASSES

File: TypeAlias = str | os.PathLike[str] | IO[bytes]
_R = TypeVar("_R", bound="Saveable")


class Saveable:
    """Results that can be saved.

    A subclass supplies ``__reduce__``, which passes its state to `persistence.reduce`,
    and the class method ``_from_state``, which takes that state back.
    """

    def __init_subclass__(cls) -> None:
        CLASSES.setdefault(cls.__name__, cls)

    @options.checked
    def save(self, fname: File) -> None:
        """Save the results and the data used. A failed save leaves an old file whole.

        Parameters
        ----------
        fname : path or binary file

        Examples
        --------
        >>> import io
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> file = io.BytesIO()
        >>> lc.FMOLS.from_formula("infl ~ tbilrate", data).fit().save(file)
        """
        write(self, fname)

    @classmethod
    def load(cls: type[_R], fname: File) -> _R:
        """Open saved results. This unpickles the file, so load only what you trust."""
        results = read(fname)
        if not isinstance(results, cls):
            raise InputError(f"{fname} holds a {type(results).__name__}, not {cls.__name__}.")
        return results


def write(content: Any, file: File) -> None:
    """Pickle to a path or an open file."""
    raw = pickle.dumps(content, protocol=4)
    if isinstance(file, str | os.PathLike):
        write_whole(raw, file)
    else:
        file.write(raw)


def write_whole(raw: bytes, file: str | os.PathLike[str]) -> None:
    """Write a file, which is replaced only once the new one is whole."""
    path = Path(file).resolve()
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as handle:
            handle.write(raw)
            handle.flush()
            os.fsync(handle.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as error:
        error.filename = str(file)
        raise
    finally:
        draft.unlink(missing_ok=True)


def read(file: File) -> Any:
    """Unpickle a file."""
    raw = Path(file).read_bytes() if isinstance(file, str | os.PathLike) else file.read()
    try:
        return pickle.loads(raw)
    except InputError:
        raise
    except Exception as error:  # damaged bytes can raise anything
        raise InputError(f"{file} is damaged, or was not written by save(): {error}") from error
