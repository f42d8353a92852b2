"""Match new rows to a fitted regression: their columns, and their place in time."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError, InputWarning, warn
from .._input.columns import Columns, as_pandas, join, to_columns
from .._input.data import Data
from .._input.formula import Formula
from .._input.options import listed
from .._input.rows import as_dates, date_numbers
from .._numerics import Array
from .model import caller_names


def _working_formula(data: Data, formula: Formula) -> Formula:
    """Complete a loaded formula with any of the caller's names that were not saved."""
    if formula._design is not None:
        return formula
    scope = caller_names()
    found = {name: scope[name] for name in formula.undefined() if name in scope}
    formula = replace(formula, namespace=formula.namespace | found)
    x = formula.evaluate()[1]
    for name, fitted in zip(data.regressors, data.x.T, strict=True):
        again = np.sort(x.values[:, x.names.index(name)])
        near = again[np.searchsorted(again, fitted - 1e-9 * np.abs(fitted)) % len(again)]
        if not np.allclose(near, fitted, rtol=1e-8, atol=0):
            raise InputError(
                f"{name!r} no longer has the values that it had in the fit. Define the "
                "formula's functions as they were then."
            )
    return formula


def new_columns(data: Data, exog: Any, deterministic: Any) -> Columns:
    """The deterministic columns and the regressors of new rows, matched by name."""
    exog, wanted = as_pandas(exog), data.dummies + data.regressors
    if isinstance(exog, pd.Series) and set(data.regressors) <= set(exog.index.astype(str)):
        exog = exog.to_frame().T.infer_objects()  # one row of a frame
    parts = [] if data.formula is None else [_working_formula(data, data.formula).apply(exog)]
    unnamed = data.regressors[0] == "x1" and "x1" not in getattr(exog, "columns", ())
    if isinstance(exog, pd.DataFrame) and (parts or not unnamed):
        rest = set(wanted) - set(parts[0].names if parts else ())
        named = exog.rename(columns=str)
        parts.append(to_columns(named[[c for c in named if c in rest]], "exog", "x"))
    elif not parts:
        if np.ndim(exog) == 0 or (np.ndim(exog) == 1 and len(data.regressors) > 1):
            exog = np.reshape(np.asarray(exog), (1, -1))
        table = to_columns(exog, "exog", "x")
        layouts = [data.layout, [name for name in data.layout if name in wanted]]
        names = next((each for each in layouts if len(each) == len(table.names)), None)
        if names is None:
            raise InputError(f"exog has {len(table.names)} columns. Pass {listed(layouts[1])}.")
        parts.append(table._replace(names=names))
    if deterministic is not None:
        given = to_columns(deterministic, "deterministic", "d")
        lacking = [name for name in data.dummies if all(name not in p.names for p in parts)]
        if given.labels is None and len(lacking) == len(given.names):
            given = given._replace(names=lacking)
        parts.append(given)
    table = join(parts)
    absent = [name for name in wanted if table.names.count(name) != 1]
    if absent:
        raise InputError(
            f"The new data need exactly one column for each of {listed(absent)}. Pass them "
            "in exog, or deterministic columns by deterministic=."
        )
    return table.select([table.names.index(name) for name in wanted])


def _on_one_scale(old: pd.Index, new: pd.Index) -> tuple[Array, Array] | None:
    """Number both sets of labels, if they are dates or whole numbers of one kind."""
    first, second = as_dates(old), as_dates(new)
    if first is not None and second is not None:
        if type(first) is not type(second):  # periods and timestamps
            freq = (first if isinstance(first, pd.PeriodIndex) else second).freq
            first, second = (
                v.to_period(freq) if isinstance(v, pd.DatetimeIndex) else v
                for v in (first, second)
            )
        both = first.append(second)
        if not isinstance(both, pd.DatetimeIndex | pd.PeriodIndex) or both.hasnans:
            return None
        ordered = both.unique().sort_values()
        numbers = date_numbers(ordered)[ordered.get_indexer(both)]
        return numbers[: len(old)], numbers[len(old) :]
    counted = old.dtype.kind == new.dtype.kind == "i" and old.is_monotonic_increasing
    # A frame that was given no index counts from zero, wherever its rows belong.
    return (old.to_numpy(), new.to_numpy()) if counted and new[0] != 0 else None


def new_positions(data: Data, table: Columns) -> Array:
    """Where new rows lie in time, counting the first row of the fit as zero."""
    rows, n = len(data.y), len(table.values)
    if n and data.row_labels is not None and table.labels is not None:
        scale = _on_one_scale(data.row_labels, table.labels)
        if scale is not None:
            old, new = scale
            beyond = (new - np.clip(new, old[0], old[-1])) / np.median(np.diff(old))
            return np.interp(new, old, np.arange(rows)) + beyond
    x = table.values[:, len(data.dummies) :]
    for first in (0, 1, -data.positions[0]):  # the rows of the fit, passed again
        skip = max(-first, 0)
        shared = min(n - skip, rows - first - skip)
        if shared > 0 and np.array_equal(x[skip:][:shared], data.x[first + skip :][:shared]):
            return first + np.arange(n)
    warn(
        "The new rows have no dates, so the trend takes them to follow the sample. Pass "
        "start= to place them.",
        InputWarning,
    )
    return rows + np.arange(n)
