"""The reading and writing of saved results."""

from __future__ import annotations

import os
import pickle
import shutil
import uuid
from pathlib import Path
from typing import IO, Any, TypeAlias

from ..._errors import InputError

File: TypeAlias = str | os.PathLike[str] | IO[bytes]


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


def read(file: File, expected: type | tuple[type, ...]) -> Any:
    """Unpickle a file, which must hold results of the expected class."""
    raw = Path(file).read_bytes() if isinstance(file, str | os.PathLike) else file.read()
    try:
        content = pickle.loads(raw)
    except InputError:
        raise
    except Exception as error:  # damaged bytes can raise anything
        raise InputError(f"{file} is damaged, or was not written by save(): {error}") from error
    if not isinstance(content, expected):
        wanted = expected.__name__ if isinstance(expected, type) else "results"
        raise InputError(f"{file} holds a {type(content).__name__}, not {wanted}.")
    return content
