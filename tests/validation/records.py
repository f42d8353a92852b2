"""Tie each stored table to the code that made it.

A table is stored together with its record, which holds a digest of the table, a digest of
the study's plan, and a slice. The table is stale when any of the three has changed.
A study's record also says how long the run took, so that a rerun can be planned.
"""

import json
from dataclasses import is_dataclass
from hashlib import sha256
from pathlib import Path

import numpy as np

from . import slices
from .cells import described
from .study import DOCS, Study

SHARED = Path(__file__).parents[3] / "shared"
# The bootstraps run in single precision, whose rounding depends on the processor.
RTOL, ATOL = 1e-4, 1e-5
# That rounding can also carry one simulated draw past the statistic. Its p-value then moves
# by one step, in each of the two tails. The coarsest simulation has 99 draws.
MOST_STEPS, STEP = 2, 0.0101


class DataAbsent(Exception):
    """The study reads a file that is not distributed with the project."""


def _digest(text):
    return sha256(text.encode()).hexdigest()[:16]


def _record_path(name, folder):
    return folder / "results" / "records" / f"{name}.json"


def _digests(name, study, folder):
    if isinstance(study, Study):
        plan = [study.cells(), study.n_reps, study.keep, study.settings]
    else:
        plan = study if is_dataclass(study) else None  # a calculation's slice is all of it
    return {
        "table": _digest((folder / "results" / f"{name}.csv").read_text("utf-8")),
        "plan": _digest(json.dumps(described(plan))),
    }


def take_slice(study):
    try:
        return slices.take(study)
    except FileNotFoundError as error:
        if error.filename and SHARED in Path(error.filename).parents:
            raise DataAbsent(f"{Path(error.filename).name} is not distributed") from None
        raise


def store(name, study, table_text, taken, folder, **cost):
    """Write a table that was just computed, with its record and what a study cost."""
    (folder / "results" / f"{name}.csv").write_text(table_text, "utf-8")
    rounded = {label: [float(f"{v:.7g}") for v in values] for label, values in taken.items()}
    entries = _digests(name, study, folder) | cost
    entries |= {f"slice {k}": v for k, v in rounded.items()}
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    _record_path(name, folder).parent.mkdir(exist_ok=True)
    _record_path(name, folder).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def _read(name, folder):
    return json.loads(_record_path(name, folder).read_text("utf-8"))


def changed_files(name, study, folder=DOCS):
    """Why the table or the plan is not the recorded one, or None if both are."""
    if not _record_path(name, folder).exists():
        return "it has no record"
    record, digests = _read(name, folder), _digests(name, study, folder)
    if record["table"] != digests["table"]:
        return "the table was changed after its run"
    if record["plan"] != digests["plan"]:
        return "its cells, settings or number of replications have changed"
    return None


def changed_numbers(name, study, folder=DOCS):
    """How today's slice differs from the recorded one, or None if it does not."""
    if not _record_path(name, folder).exists():
        return "it has no record"
    recorded = {
        key.removeprefix("slice "): values
        for key, values in _read(name, folder).items()
        if key.startswith("slice ")
    }
    return difference(recorded, take_slice(study))


def difference(recorded, today):
    if {k: len(v) for k, v in recorded.items()} != {k: len(v) for k, v in today.items()}:
        return "its methods or their outputs have changed"
    moved = [
        (label, old, new)
        for label in recorded
        for old, new in zip(recorded[label], today[label], strict=True)
        if not np.isclose(new, old, RTOL, ATOL, equal_nan=True)
    ]
    are_steps = all(
        not label.endswith("limits") and abs(new - old) <= STEP for label, old, new in moved
    )
    if are_steps and len(moved) <= MOST_STEPS:
        return None
    (label, old, new), count = moved[0], sum(map(len, recorded.values()))
    return f"{len(moved)} of {count} numbers moved, such as '{label}' from {old:g} to {new:g}"
