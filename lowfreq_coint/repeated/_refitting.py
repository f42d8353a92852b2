"""What rolling windows and panels share: rebuilding a model, its tuning, its warnings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.model import Model
from .._base.tuning import default_tuning
from .._errors import warn
from .._input import options
from .._input.columns import Columns
from .._numerics import Array

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")


def rebuild(
    model: Model, rows: slice, values: Array | None = None, labels: pd.Index | None = None
) -> Any:
    """The same model on some of its rows, with every check of its constructor.

    ``values`` replaces those rows of y and the regressors, in that order.
    """
    data = model.data
    if values is None:
        values = np.column_stack([data.y[rows], data.x[rows]])
    series = [Columns(values[:, :1], [data.ynames], labels)]
    keywords = {"trend": data.trend} | model._window_keywords(rows)
    if data.regressors:
        series.append(Columns(values[:, 1:], data.regressors, labels))
    if data.dummies:
        keywords["deterministic"] = Columns(data.extra[rows], data.dummies, labels)
    return type(model)(*series, **keywords)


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
    return complete


class Complaint(NamedTuple):
    """One kind of message, and how many of the fits gave it."""

    total: int
    first_label: str
    first_message: str

    def describe(self, n_fits: int, noun: str) -> str:
        """The message with its count. ``noun`` is "windows" or "units"."""
        where = f"In {self.total} of {n_fits} {noun} (first: {self.first_label})"
        return f"{where}: {self.first_message}"


def count_kinds(messages: Iterable[tuple[str, str]]) -> list[Complaint]:
    """Count pairs of a label and a message. Messages that differ in numbers are one kind."""
    labels: dict[str, set[str]] = {}
    first: dict[str, tuple[str, str]] = {}
    for label, message in messages:
        kind = _NUMBER.sub("#", message)
        labels.setdefault(kind, set()).add(label)
        first.setdefault(kind, (label, message))
    return [Complaint(len(labels[kind]), *first[kind]) for kind in first]


def warn_once(
    seen: Mapping[str, list[tuple[type[Warning], str]]], n_fits: int, noun: str
) -> None:
    """Issue one warning of each category for all the fits, which ``seen`` holds by label."""
    by_category: dict[type[Warning], list[tuple[str, str]]] = {}
    for label, warnings in seen.items():
        for category, message in warnings:
            by_category.setdefault(category, []).append((label, message))
    for category, messages in by_category.items():
        warn("\n".join(kind.describe(n_fits, noun) for kind in count_kinds(messages)), category)
