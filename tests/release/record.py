"""What a release promises: its public names, their signatures, and its numbers.

``python -m tests.release.record COMMIT`` writes the record of the installed library. Run it
once, on the released commit. A record that exists is never rewritten.
"""

import inspect
import json
import sys
import warnings
from pathlib import Path

import numpy as np

import lowfreq_coint as lc

from .cases import CASES

FOLDER = Path(__file__).parent
MODULES = ["", ".simulation", ".simulation.baselines", ".datasets"]
SUBPACKAGES = [".cointegration", ".predictive", ".unitroot", ".general", ".repeated"]


def signature(function):
    """Each parameter's name, kind and default, as text."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, repr(p.default)] for p in parameters if p.name != "self"]


def _is_ours(member):
    return (getattr(member, "__module__", None) or "").startswith("lowfreq_coint")


def public_names():
    """Every public function, class and class member, with its signature if it has one."""
    names = {}
    for suffix in MODULES + SUBPACKAGES:
        module = __import__(f"lowfreq_coint{suffix}", fromlist=["__all__"])
        for name in module.__all__:
            thing, path = getattr(module, name), f"lc{suffix}.{name}"
            if suffix in SUBPACKAGES or not callable(thing):
                names[path] = None
                continue
            names[path] = signature(thing)
            if inspect.isclass(thing):
                for attribute in dir(thing):
                    if not attribute.startswith("_"):
                        member = getattr(thing, attribute)
                        is_method = inspect.isroutine(member) and _is_ours(member)
                        names[f"{path}.{attribute}"] = signature(member) if is_method else None
    return names


def run(case):
    """The public attributes of a case's result, and its numbers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.ValidityWarning)
        result, found = CASES[case]()
    attributes = sorted(name for name in vars(result) if not name.startswith("_"))
    numbers = {key: np.asarray(value, dtype=float).tolist() for key, value in found.items()}
    return result, {"attributes": attributes, "numbers": numbers}


def _one_entry_a_line(entries):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    folder = FOLDER / sys.argv[1]
    folder.mkdir()
    (folder / "names.json").write_text(_one_entry_a_line(public_names()))
    records = {case: run(case)[1] for case in CASES}
    (folder / "numbers.json").write_text(_one_entry_a_line(records))
