"""A checkpoint is reused for the same study, in any process, and for no other."""

import datetime
import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import lowfreq_coint as lc
from lowfreq_coint.simulation import Sample, monte_carlo
from lowfreq_coint.simulation._checkpoint import fingerprint

DRAWS = []


@dataclass(frozen=True)
class Holder:
    value: Any

    @cached_property
    def zeros(self):
        return np.zeros(3)

    def draw(self, rng):
        DRAWS.append(self)
        return Sample(self.zeros, None, 0.0)


class Slotted:
    __slots__ = ("value",)

    def __init__(self, value):
        self.value = value


def nested(value):
    for _ in range(20):
        value = [value]
    return value


KINDS = {
    "period": lambda k: pd.Period(f"199{k}Q1"),
    "date": lambda k: datetime.date(1990, 1, 1 + k),
    "timestamp": lambda k: pd.Timestamp("1990", tz=["UTC", "Asia/Tokyo"][k]),
    "offset": lambda k: pd.offsets.MonthEnd(1 + k),
    "path": lambda k: Path(f"{k}.csv"),
    "slice": lambda k: slice(k, 9),
    "range": lambda k: range(k, 9),
    "decimal": Decimal,
    "complex": lambda k: k * 1j,
    "index": lambda k: pd.Series([1.0, 2.0], [k, 5]),
    "period index": lambda k: pd.Series(1.0, pd.period_range(f"199{k}", periods=2, freq="Q")),
    "column names": lambda k: pd.DataFrame({"ab"[k]: ["text"]}),
    "long array": lambda k: np.r_[np.zeros(2000), k, np.zeros(2000)],
    "mask": lambda k: np.ma.array([1, 2], mask=[k, 0]),
    "ufunc": lambda k: [np.log, np.exp][k],
    "builtin": lambda k: [min, max][k],
    "module": lambda k: [np, pd][k],
    "generator": np.random.default_rng,
    "slots": Slotted,
    "deep": nested,
    "partial": lambda k: partial(max, k),
    "closure": lambda k: lambda: k,
    "class attribute": lambda k: type("Design", (), {"start": k})(),
    "model class": lambda k: [lc.FMOLS, lc.DOLS][k],
}


def is_run(value, folder):
    DRAWS.clear()
    monte_carlo(Holder(value), lambda sample: 0.5, n_reps=1, checkpoint=folder)
    return bool(DRAWS)


@pytest.mark.parametrize("kind", KINDS)
def test_only_an_equal_value_reuses_the_results(kind, tmp_path):
    runs = [is_run(KINDS[kind](k), tmp_path) for k in (0, 1, 0, 1)]
    assert runs == [True, True, False, False]


def test_what_cannot_be_fingerprinted_is_run_again(tmp_path):
    lock = threading.Lock()
    for _ in range(2):
        with pytest.warns(lc.InputWarning, match="not kept in the checkpoint"):
            assert is_run(lock, tmp_path)


def test_use_and_cycles_change_nothing():
    design = Holder([])
    design.value.append(design)
    before = fingerprint(design)
    design.draw(None)
    assert fingerprint(design) == before


def test_another_process_finds_the_same_fingerprints():
    values = "[Holder({'a', 'b', 'c'}), *(make(0) for make in KINDS.values())]"
    program = f"from {__name__} import *; print(fingerprint({values}))"
    shown = subprocess.check_output(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "1"},
        text=True,
    )
    here = [Holder({"a", "b", "c"}), *(make(0) for make in KINDS.values())]
    assert shown.strip() == fingerprint(here)
