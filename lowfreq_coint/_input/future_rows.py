"""The labels and the deterministic columns of the rows that follow a sample."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._numerics import Array
from .columns import to_columns
from .data import Data
from .options import listed

# A dummy is seasonal if it repeats exactly, at least this often and at most this slowly.
_FEWEST_CYCLES = 3
_LONGEST_CYCLE = 366


def _common_step(numbers: Any) -> int | None:
    steps = np.unique(np.diff(numbers))
    return int(steps[0]) if len(steps) == 1 and steps[0] > 0 else None


def _next_timestamps(dates: pd.DatetimeIndex, steps: int) -> pd.Index | None:
    freq = dates.freq or pd.DatetimeIndex(dates, freq="infer").freq
    months = _common_step(12 * dates.year + dates.month)
    if freq is None and months and dates.day.nunique() == 1:  # such as the 15th of each month
        freq = pd.DateOffset(months=months)
    if freq is None and months:  # such as the last trading day of each month
        return _next_labels(dates.tz_localize(None).to_period("M"), steps)
    if freq is None:
        return None
    return pd.date_range(dates[-1], periods=steps + 1, freq=freq, name=dates.name)[1:]


def _next_labels(labels: pd.Index, steps: int) -> pd.Index | None:
    if isinstance(labels, pd.DatetimeIndex):
        return _next_timestamps(labels, steps)
    if isinstance(labels, pd.PeriodIndex):
        step = _common_step(labels.asi8)
        if step is not None:
            ordinals = labels.asi8[-1] + step * np.arange(1, steps + 1)
            periods = pd.arrays.PeriodArray(ordinals, dtype=labels.dtype)
            return pd.PeriodIndex(periods, name=labels.name)
    elif labels.dtype.kind in "iu" and (step := _common_step(labels.to_numpy(np.int64))):
        return pd.Index(int(labels[-1]) + step * np.arange(1, steps + 1), name=labels.name)
    return None


def future_labels(data: Data, steps: int) -> pd.Index:
    """The next dates or row numbers. If the spacing is not regular, the steps from 1."""
    dates = data.dates
    labels = data.date_labels if dates is None else dates
    found = None if labels is None else _next_labels(labels, steps)
    return pd.RangeIndex(1, steps + 1, name="step") if found is None else found


def _next_seasons(column: Array, steps: int) -> Array | None:
    """The next values of a column that repeats, or None if it does not."""
    for cycle in range(2, min(len(column) // _FEWEST_CYCLES, _LONGEST_CYCLE) + 1):
        if np.array_equal(column[cycle:], column[:-cycle]):
            return np.resize(column[-cycle:], steps)
    return None


def future_columns(
    known: dict[str, float], needed: list[str], steps: int, table: Any, role: str
) -> dict[str, Array]:
    """The future values that the user passed as ``role``, which must cover the ``needed``.

    ``known`` has each column of the fit, with a value to suggest for it.
    """
    found = {}
    if table is not None:
        if not known:
            raise InputError(f"The fit has no {role} columns. Leave out {role}=.")
        given = to_columns(table, role, role[0])
        names = given.names
        if given.labels is None and not hasattr(table, "keys"):  # so by position
            names = needed if len(names) == len(needed) else list(known)
        if len(names) != len(given.names) or not set(names) <= set(known):
            raise InputError(f"The columns of {role} must be among {listed(known)}.")
        if len(given.values) != steps or not np.isfinite(given.values).all():
            raise InputError(f"{role} must have {steps} complete rows, one a step.")
        found = dict(zip(names, given.values.T, strict=True))
    absent = [name for name in needed if name not in found]
    if absent:
        raise InputError(
            f"The forecast needs the future values of {listed(absent)}. Pass them, as in "
            f"{role}={{{absent[0]!r}: [{known[absent[0]]:g}] * {steps}}}."
        )
    return found


def future_dummies(data: Data, steps: int, deterministic: Any) -> Array:
    """The next rows of the deterministic columns. Seasons continue; the rest must be given."""
    found = {
        name: _next_seasons(column, steps)
        for name, column in zip(data.dummies, data.extra.T, strict=True)
    }
    needed = [name for name, values in found.items() if values is None]
    last = dict(zip(data.dummies, data.extra[-1], strict=True))
    found |= future_columns(last, needed, steps, deterministic, "deterministic")
    return np.reshape([*found.values()], (len(found), steps)).T
