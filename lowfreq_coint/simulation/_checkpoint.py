"""Keep each finished cell of a study in a file of its own."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from .._base.persistence.files import write_whole
from .._errors import InputWarning, warn
from ._fingerprint import NoFingerprintError, fingerprint

FORMAT = 1


class Cell:
    """The stored rows of one method on one design. Without a folder, nothing is kept."""

    def __init__(self, folder: str | os.PathLike[str] | None, *identity: Any) -> None:
        self.rows: list[dict[str, Any]] | None = None
        self._path = None
        if folder is None:
            return
        try:
            key = fingerprint(identity)
        except NoFingerprintError as error:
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
