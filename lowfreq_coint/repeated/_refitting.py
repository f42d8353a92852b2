"""What rolling windows and panels share: rebuilding a model, its tuning, its warnings."""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from .._base.model import Model
from .._base.tuning import default_tuning
from .._errors import InputError, warn
from .._input import options
from .._input.columns import Columns
from .._input.data import Data
from .._numerics import Array
from .._numerics.core.terms import trend_columns

# Each fit's warnings, by its window or its unit.
Warnings = dict[Any, list[tuple[type[Warning], str]]]
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
# A column that the others explain but for this share of its length is redundant.
_NOTHING_LEFT = 1e-9


def _redundant_columns(table: Columns, data: Data) -> set[str]:
    """The dummies, controls and categories' slopes that these rows alone do not need.

    The slopes are those of a regime that is absent, or is the only one present. The dummies
    are those of absent events or levels and, if a category's base level is absent, of the first
    level present, which takes its place. So the later columns get the first claim.
    """
    # A formula makes a regressor of each category's slope, as in x:C(regime)[T.b].
    always = [name for name in data.regressors if data.formula is None or "[" not in name]
    levels = [j for j, name in enumerate(table.names) if name not in always]
    if not levels:
        return set()
    trend = trend_columns(np.linspace(0, 1, len(table.values)), data.n_trend)
    others = np.hstack([trend, np.delete(table.values, levels, axis=1)])
    basis, redundant = np.linalg.qr(others)[0], set()
    for j in reversed(levels):
        column = table.values[:, j]
        left = column - basis @ (basis.T @ column)
        if np.linalg.norm(left) <= _NOTHING_LEFT * np.linalg.norm(column):
            redundant.add(table.names[j])
        else:
            basis = np.column_stack([basis, left / np.linalg.norm(left)])
    return redundant


def rebuild(
    model: Model,
    rows: Array | slice,
    values: Array | None = None,
    labels: pd.Index | None = None,
    added: Columns | None = None,
    removed: str = "",
) -> Any:
    """The same model on some of its rows, with its constructor's checks of size and rank.

    ``values`` replaces those rows of y, the regressors and the controls, in that order.
    ``added`` has more deterministic terms, and ``removed`` is as in `Data`.
    The dates and any odd values were checked when the model was built.
    """
    data = model.data
    if values is None:
        values = np.column_stack([data.y[rows], data.system.x_and_controls[rows]])
    dummies, extra = data.dummies, data.extra[rows]
    if added is not None:
        dummies, extra = dummies + added.names, np.hstack([extra, added.values])
    names = data.slope_names + dummies
    right = Columns(np.hstack([values[:, 1:], extra]), names, labels)
    absent = _redundant_columns(right, data)

    def columns(wanted: list[str]) -> Columns:
        return right.select([names.index(name) for name in wanted if name not in absent])

    series = [Columns(values[:, :1], [data.ynames], labels, already_read=True)]
    keywords = {"trend": data.trend} | model._window_keywords(rows)
    if data.regressors:
        series.append(columns(data.regressors))
        # A single fit would take a column of ones for the constant and renumber the rest.
        for name, column in zip(series[1].names, series[1].values.T, strict=True):
            if (column == 1).all():
                raise InputError(f"{name!r} is constant in the sample. Use a longer window.")
    if set(dummies) - absent:
        keywords["deterministic"] = columns(dummies)
    if set(data.controls) - absent:
        keywords["controls"] = columns(list(data.controls))
    rebuilt = type(model)(*series, **keywords)
    rebuilt.data.removed = removed or data.removed
    return rebuilt


def complete_tuning(model: Any, tuning: dict[str, Any]) -> dict[str, Any]:
    """Every keyword of the model's ``fit``, in a form that can be saved and used again."""
    defaults = default_tuning(model)
    options.known_keywords(tuning, defaults)
    complete = defaults | {
        name: value.to_dict() if isinstance(value, pd.Series) else value
        for name, value in tuning.items()
    }
    # A generator would give draws that depend on the order of the fits and on the workers.
    if "rng" in complete and not isinstance(complete["rng"], Integral):
        complete["rng"] = options.seed(complete["rng"])
    return deepcopy(complete)  # the caller may change a list or an array later


def count_messages(
    messages: Mapping[Any, list[str]], n_fits: int, noun: str, label: Callable[[Any], str]
) -> list[str]:
    """Each kind of message once, with its count. Messages that differ in numbers are one kind.

    ``label`` names a fit from its key in ``messages``, and ``noun`` is "windows" or "units".
    """
    kinds: dict[str, dict[Any, str]] = {}
    for key, own in messages.items():
        for message in own:
            kinds.setdefault(_NUMBER.sub("#", message), {}).setdefault(key, message)
    counted = []
    for kind in kinds.values():
        key, message = next(iter(kind.items()))
        counted.append(f"In {len(kind)} of {n_fits} {noun} (first: {label(key)}): {message}")
    return counted


def warn_once(seen: Warnings, n_fits: int, noun: str, label: Callable[[Any], str]) -> None:
    """Issue one warning of each category for all the fits, counted by `count_messages`."""
    by_category: dict[type[Warning], dict[Any, list[str]]] = {}
    for key, warnings in seen.items():
        for category, message in warnings:
            by_category.setdefault(category, {}).setdefault(key, []).append(message)
    for category, messages in by_category.items():
        warn("\n".join(count_messages(messages, n_fits, noun, label)), category)
