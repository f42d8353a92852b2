"""Tell a dummy from a series by its values."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from .._numerics import Array

# A regime changes on at most this share of dates, and x is zero by chance on few within it.
_MOST_SWITCHES, _FEW_ZEROS = 0.1, 0.1
# A reform that is phased in by quarters takes five values, and changes four times.
_MOST_VALUES = 5
_dropped: ContextVar[list[str] | None] = ContextVar("dropped", default=None)


@contextmanager
def constants_dropped() -> Iterator[list[str]]:
    """Let models drop constant columns, and list them. A panel's dummy may miss some units."""
    names: list[str] = []
    token = _dropped.set(names)
    try:
        yield names
    finally:
        _dropped.reset(token)


def drop_constant(name: str) -> bool:
    """Drop a constant column if `constants_dropped` allows it, and say whether it did."""
    names = _dropped.get()
    if names is not None:
        names.append(name)
    return names is not None


def distinct_values(column: Array) -> int:
    """One, two, or three for any more."""
    if len({*column[:: max(len(column) // 4, 1)].tolist()}) > 2:
        return 3
    others = column[column != column[0]]
    return 1 if not len(others) else 2 if (others == others[0]).all() else 3


def is_dummy(column: Array) -> bool:
    """Whether a column has two values, or the values -a, 0 and a, or a few that seldom change.

    The last two cover a blip of +1 and -1, seasons that sum to zero, and a step in stages.
    """
    if len({*column[:: max(len(column) // 8, 1)].tolist()}) > _MOST_VALUES:
        return False  # the usual case is spared the sort
    column = column[np.isfinite(column)]
    values = np.unique(column)
    if len(values) <= 2 or (len(values) == 3 and (values == -values[::-1]).all()):
        return True
    most_switches = max(_MOST_VALUES - 1, _MOST_SWITCHES * len(column))
    switches = int(np.count_nonzero(np.diff(column)))
    return len(values) <= _MOST_VALUES and switches <= most_switches


def marks_a_regime(dummy: Array, controls: Array) -> bool:
    """Whether a control is zero on just one side of a dummy, as x times that dummy is.

    Such a dummy is a control too. It shifts the relation, and is no break in x itself. A
    season switches too often to be a regime.
    """
    if distinct_values(dummy) != 2 or np.mean(dummy[1:] != dummy[:-1]) > _MOST_SWITCHES:
        return False
    is_zero = controls == 0
    return any(
        (is_zero[side].all(axis=0) & (is_zero[~side].mean(axis=0) < _FEW_ZEROS)).any()
        for side in (dummy == dummy[0], dummy != dummy[0])
        if side.sum() > 2
    )
