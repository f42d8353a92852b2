"""Read and check the bounds of a series."""

from collections.abc import Sized
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError
from .._input import options
from .._input.columns import Columns, to_columns
from .._input.data import Data
from .._numerics import Array

SIDES = ("lower", "upper")
# As a share of the series' range. A value further out suggests wrong bounds or units.
_JUST_OUTSIDE = 0.1


def read_fixed_bound(side: str, value: Any) -> float:
    """Check the bound "lower" or "upper". None is an infinite one."""
    if value is None:
        return -np.inf if side == "lower" else np.inf
    if isinstance(value, np.ndarray):
        value = value.item()
    return float(options.number(side, value, -np.inf, np.inf))


def _has_many_values(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sized) and not isinstance(value, str)


def labelled_like(frame: pd.DataFrame, side: str, value: Any) -> Any:
    """Give a moving bound the index of a frame, whose rows a formula may select or sort."""
    if isinstance(value, str) and value in frame:
        value = frame[value]
    if not _has_many_values(value):
        return value
    if not frame.index.is_unique:
        raise InputError(
            f"The index of data has repeated labels, so {side} cannot be matched with it. "
            "Use reset_index()."
        )
    bound = to_columns(value, side, "y")
    if bound.labels is not None:
        return bound
    if len(bound.values) != len(frame):
        raise InputError(
            f"{side} has {len(bound.values)} values and data has {len(frame)} rows. Pass a "
            "number, or one value for each row."
        )
    return bound._replace(labels=frame.index)


def _positions_used(endog: Columns, data: Data) -> Array:
    """Where each observation used stood in the input, before any sorting or dropping."""
    y = endog.values[:, 0]
    if endog.labels is not None and endog.labels.is_unique:
        positions = endog.labels.get_indexer(data.row_labels)
        if (positions >= 0).all():
            return np.asarray(positions)
    present = np.flatnonzero(~np.isnan(y))
    return present if np.array_equal(y[present], data.y) else present[::-1]


def _by_label(side: str, bound: Columns, labels: pd.Index) -> Array:
    """A bound's value at each label, or NaN where it has none."""
    assert bound.labels is not None
    if not bound.labels.is_unique:
        repeated = bound.describe_row(bound.labels.duplicated().argmax())
        raise InputError(f"{side} has more than one value for {repeated}. Keep one of them.")
    positions = bound.labels.get_indexer(labels)
    return np.where(positions >= 0, bound.values[positions, 0], np.nan)


def _read_moving_bound(side: str, value: Any, endog: Columns, data: Data) -> Array:
    """A bound at each observation used: by label if both have labels, else by position."""
    bound = to_columns(value, side, "y")
    if len(bound.names) != 1 or not len(bound.values):
        raise InputError(
            f"{side} has the shape {bound.values.shape}. Pass a number, or a single series."
        )
    labels = endog.labels
    if bound.labels is not None and labels is not None and not labels.equals(bound.labels):
        values = _by_label(side, bound, labels)
    elif len(bound.values) == len(endog.values):
        values = bound.values[:, 0]
    else:
        raise InputError(
            f"{side} has {len(bound.values)} values and {data.ynames!r} has "
            f"{len(endog.values)}. Pass a number, or one value for each date."
        )
    values = values[_positions_used(endog, data)]
    if np.isnan(values).any():
        row = int(np.isnan(values).argmax())
        raise InputError(
            f"{side} has no value at {data.describe_row(row)}. Give it one for each date of "
            f"{data.ynames!r}, with the same kind of index: reindex(dates, method='ffill') "
            f"carries a bound forward, and {read_fixed_bound(side, None)} means no bound."
        )
    return values


def _in_full(value: float) -> str:
    """A number with every digit, so that passing it back gives the same one."""
    return repr(float(value)).removesuffix(".0")


def _how_to_hold(y: Array, lower: Array, upper: Array) -> str:
    """Advice on values outside their bounds, which mends all of them at once."""
    excess = np.maximum(lower - y, y - upper).max()
    if excess > _JUST_OUTSIDE * np.ptp(y):
        return "Widen the bounds, or check the units."
    keywords = []
    if (y < lower).any():
        moves = (lower != lower[0]).any()
        keywords.append("lower=" + ("np.minimum(lower, y)" if moves else _in_full(y.min())))
    if (y > upper).any():
        moves = (upper != upper[0]).any()
        keywords.append("upper=" + ("np.maximum(upper, y)" if moves else _in_full(y.max())))
    return (
        f"No value is more than {excess:.2g} outside. If that is rounding or an overshoot, "
        f"clip the series to its bounds, or pass {', '.join(keywords)}."
    )


def _check_within(lower: Array, upper: Array, data: Data) -> None:
    """Refuse bounds that cross each other, or that the series crosses."""
    crossed = lower >= upper
    if crossed.any():
        row = int(crossed.argmax())
        where = "" if crossed.all() else f" at {data.describe_row(row)}"
        raise InputError(
            f"lower={lower[row]:g} is not below upper={upper[row]:g}{where}. Swap or mend them."
        )
    outside = (data.y < lower) | (data.y > upper)
    if outside.any():
        row = int(outside.argmax())
        is_below = data.y[row] < lower[row]
        side = "below lower" if is_below else "above upper"
        bound = lower[row] if is_below else upper[row]
        raise InputError(
            f"{data.ynames!r} is {_in_full(data.y[row])} at {data.describe_row(row)}, "
            f"{side}={_in_full(bound)}. {_how_to_hold(data.y, lower, upper)}"
        )


def fixed_if_constant(bound: Array) -> float | Array:
    """One bound as a number, unless it moves."""
    first = bound.flat[0]
    return float(first) if (bound == first).all() else bound.copy()


def read_bounds(lower: Any, upper: Any, data: Data, endog: Columns | None = None) -> Array:
    """Check that two bounds hold the series, and return them as one array.

    The array has two numbers or, if a bound moves, two rows with a value for each
    observation used. ``endog`` is the series as it was passed, with which such a bound
    lines up; by default it is the observations used.
    """
    if endog is None:
        endog = Columns(data.y[:, None], [data.ynames], data.row_labels)
    sides: list[float | Array] = []
    for side, value in zip(SIDES, (lower, upper), strict=True):
        if _has_many_values(value):
            sides.append(fixed_if_constant(_read_moving_bound(side, value, endog, data)))
        else:
            sides.append(read_fixed_bound(side, value))
    low, high, _ = np.broadcast_arrays(*sides, data.y)
    _check_within(low, high, data)
    return np.array(np.broadcast_arrays(*sides))


def as_keyword(bound: Array) -> float | Array | None:
    """One of `read_bounds`' two bounds as a user would pass it."""
    simplest = fixed_if_constant(bound)
    return simplest if np.isfinite(simplest).any() else None
