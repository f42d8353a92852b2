"""Rewrite values with built-in types, and back."""

import pickle
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ..._input.data import Data
from ..._input.formula import Formula
from ..._input.removed_data import RemovedData
from ..._numerics.roots.belts import Belt
from . import dates

# These keys belong to the format, so renaming such an attribute needs a migration.
_BELT_KEYS = ("c", "statistic", "quantiles", "resolution", "lags", "c_map")
_DATA_KEYS = (
    *("y", "x", "extra", "trend", "ynames", "regressors", "dummies", "layout"),
    *("row_labels", "positions", "formula", "param_names", "controls", "z"),
    *("other_layouts", "removed"),
)


def _encode_index(index: pd.Index) -> tuple[str, Any]:
    if isinstance(index, pd.MultiIndex):
        return "levels", [[index.get_level_values(k) for k in range(index.nlevels)]]
    if isinstance(index, pd.RangeIndex):
        return "range", [index.start, index.stop, index.step, index.name]
    if isinstance(index, pd.PeriodIndex):
        return "periods", [index.asi8, index.freqstr, index.name]
    if isinstance(index, pd.DatetimeIndex):
        naive = index.tz_convert(None) if index.tz else index
        zone = index.tz and dates.zone_name(index.tz)
        return "dates", [naive.to_numpy(), zone, dates.frequency_name(index.freq), index.name]
    if isinstance(index, pd.CategoricalIndex):
        return "categories", [index.codes, index.categories, index.ordered, index.name]
    if isinstance(index.dtype, np.dtype) and index.dtype != object:
        return "index", [index.to_numpy(), index.name]
    return "index", [[None if v is pd.NA else v for v in index], index.name]


def _namespace(formula: Formula) -> dict[str, Any]:
    """The caller's names that can be saved, each on its own so that it can fail alone."""
    saved: dict[str, Any] = {}
    for name, value in formula.namespace.items():
        if isinstance(value, ModuleType):
            saved[name] = value.__name__
        else:
            with suppress(Exception):
                saved[name] = pickle.dumps(encode(value), protocol=4)
    return saved


def _formula(
    text: str,
    intercept: bool,
    frame: pd.DataFrame,
    saved: dict[str, Any],
    date_columns: Any = None,
    controls: str = "",
    deterministic: str = "",
) -> Formula:
    namespace = {}
    for name, value in saved.items():
        with suppress(Exception):  # predict looks among its caller's names instead
            is_module = isinstance(value, str)
            namespace[name] = import_module(value) if is_module else decode(pickle.loads(value))
    return Formula(text, intercept, frame, namespace, date_columns, controls, deterministic)


def encode(value: Any) -> Any:
    """Rewrite a value with built-in types. Each tuple is a tag and its arguments."""
    parts: Any
    if isinstance(value, np.ndarray) and value.dtype != object:
        return "array", [value.dtype.str, list(value.shape), value.tobytes()]
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, tuple):
        tag, parts = "tuple", [list(value)]
    elif isinstance(value, pd.Index):
        tag, parts = _encode_index(value)
    elif isinstance(value, pd.DataFrame):
        tag, parts = "frame", [{k: pd.Index(v.array) for k, v in value.items()}, value.index]
    elif isinstance(value, Formula):
        tag, parts = "formula", [value.text, value.intercept, value.frame, _namespace(value)]
        parts += [value.date_columns, value.controls, value.deterministic]
    elif isinstance(value, Belt):
        tag, parts = "belt", [{key: getattr(value, key) for key in _BELT_KEYS}]
    elif isinstance(value, RemovedData):
        tag, parts = "removed", [value.state()]
    elif isinstance(value, Data):
        tag, parts = "data", [{key: getattr(value, key) for key in _DATA_KEYS}]
    else:
        return value
    return tag, encode(parts)


_BUILDERS: dict[str, Callable[..., Any]] = {
    "array": lambda dtype, shape, raw: np.frombuffer(raw, dtype).reshape(shape).copy("F"),
    "tuple": tuple,
    "levels": pd.MultiIndex.from_arrays,
    "range": lambda *span: pd.RangeIndex(*span[:3], name=span[3]),
    "periods": dates.periods,
    "dates": dates.timestamps,
    "categories": lambda *parts: pd.Index(pd.Categorical.from_codes(*parts[:3]), name=parts[3]),
    "index": lambda values, name: pd.Index(values, name=name, tupleize_cols=False),
    "frame": lambda columns, index: pd.DataFrame(
        {k: v.array for k, v in columns.items()}, index
    ),
    "formula": _formula,
    "belt": lambda state: Belt(**state),
    "removed": lambda state: RemovedData(**state),
    "data": lambda state: Data(**state),
}


def decode(value: Any) -> Any:
    """Invert `encode`."""
    if isinstance(value, dict):
        return {key: decode(item) for key, item in value.items()}
    if isinstance(value, list):
        return [decode(item) for item in value]
    return _BUILDERS[value[0]](*decode(value[1])) if isinstance(value, tuple) else value
