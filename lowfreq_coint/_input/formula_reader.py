"""Read the arguments of ``from_formula``, and give each term its role."""

from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np
import pandas as pd
import patsy

from .._errors import InputError
from .._numerics import Array
from .._numerics.core.linear import first_order_root
from .columns import Columns, as_pandas, check_size, is_real, join, to_columns
from .dates import check_dated, read_timeline
from .dummies import is_dummy
from .formula import Formula, is_table
from .formula_text import is_built_from, parse, terms_of, variables, warn_of_lost_arithmetic
from .labels import common_labels
from .options import listed

# Dickey and Fuller's 1% critical value of T (1 - root), with a constant.
_STATIONARY_C = 20.7


def _positions(labels: pd.Index, subset: Any) -> Array:
    """Positions of the chosen rows, in the order chosen."""
    try:
        return pd.Series(np.arange(len(labels)), labels).loc[subset].array.to_numpy()
    except (KeyError, IndexError, TypeError, AttributeError, pd.errors.IndexingError) as error:
        raise InputError(
            "subset does not select rows of data. Pass a boolean mask, labels or a slice."
        ) from error


def _texts(given: Any) -> list[str] | None:
    """A keyword's names or terms; None if it is absent, or holds data."""
    texts = [given] if isinstance(given, str) else given
    is_text = isinstance(texts, list | tuple) and all(isinstance(text, str) for text in texts)
    return list(texts) if is_text else None


def _added_terms(keyword: str, given: Any, data: pd.DataFrame) -> str:
    """The terms that a keyword adds to the formula; empty if it is absent, or holds data."""
    terms = _texts(given)
    if terms is None:
        return ""
    text = " + ".join(f"`{t}`" if t in data and not t.isidentifier() else t for t in terms)
    if (
        "~" in text
        or not text.strip()
        or patsy.INTERCEPT not in parse(f"~ {text}").rhs_termlist
    ):
        example = "x:late + z" if keyword == "controls" else "C(quarter) + late"
        raise InputError(
            f"{keyword}={given!r} is not allowed. Give terms to add, such as {example!r}."
        )
    return text


def _holds_numbers(table: pd.DataFrame) -> bool:
    return all(
        column.dtype.kind in "fiub"
        or (column.dtype == object and all(map(is_real, column.dropna())))
        for _, column in table.items()
    )


def _is_plainly_stationary(column: Array) -> bool:
    series = column[np.isfinite(column)]
    root = first_order_root((series - series.mean())[:, None])[0]
    return len(series) * (1 - root) > _STATIONARY_C


def _roles(formula: Formula, numeric: Columns) -> tuple[list[str], list[str]]:
    """Which of the numeric columns are deterministic, and which are controls."""
    if not formula.deterministic and not formula.controls:
        return [], []
    written = parse(formula.as_written)
    own = [term for term in written.rhs_termlist if term.factors]
    fixed, controls = terms_of(formula.deterministic), terms_of(formula.controls)
    columns = dict(zip(numeric.names, numeric.values.T, strict=True))

    def names(terms: list[patsy.Term]) -> list[str]:
        return [name for t in terms for name in formula.column_names(t) if name in columns]

    def is_series(term: patsy.Term) -> bool:
        return not all(is_dummy(columns[name]) for name in names([term]))

    for series in [*written.lhs_termlist, *filter(is_series, own + controls)]:
        for term in fixed:
            if series.factors and is_built_from(term, series):
                raise InputError(
                    f"deterministic= has {term.name()!r}, but {series.name()!r} is a "
                    "stochastic series of the model. Name a deterministic term only there, and "
                    "put one that is built from a regressor in controls=."
                )

    regressors = []
    for term in (term for term in controls if term in own):
        if any(part != term and is_built_from(term, part) for part in own):
            continue  # a square or a product has no root of its own, wherever it is written
        if any(other != term and is_built_from(other, term) for other in controls):
            regressors.append(term)  # as x is in controls="x * late"
        elif is_series(term) and not all(
            _is_plainly_stationary(columns[name]) for name in names([term])
        ):
            raise InputError(
                f"{term.name()!r} is in the formula and in controls=, and may be persistent. "
                "Keep it in the formula if it is, and in controls= if it is stationary."
            )
    return names(fixed), names([term for term in controls if term not in regressors + fixed])


def read_formula(
    text: str,
    data: Any,
    subset: Any,
    scope: Mapping[str, Any],
    trend: Any,
    deterministic: Any,
    controls: Any = None,
) -> tuple[Formula, Columns, Columns, Columns, Columns]:
    """Return the formula, its left side, and its regressors, dummies and controls."""
    description, data = parse(text), as_pandas(data)
    if not isinstance(data, pd.DataFrame):
        raise InputError("data must be a DataFrame, or a dict of columns.")
    names = _texts(deterministic)
    # Columns of numbers are read as data, unless the formula has them already.
    others = set(data) - {term.name() for term in description.rhs_termlist}
    if names is not None and set(names) <= others and _holds_numbers(data[names]):
        deterministic = data[names]
    fixed_terms = _added_terms("deterministic", deterministic, data)
    control_terms = _added_terms("controls", controls, data)
    for added in filter(None, (fixed_terms, control_terms)):
        text = f"{text} + ({added})"
        description = parse(text)
    warn_of_lost_arithmetic(text)
    check_size(len(data), 1)
    rows = np.arange(len(data)) if subset is None else _positions(data.index, subset)
    chosen = data if subset is None else data.iloc[rows]
    labels = chosen.index
    if not len(labels):
        raise InputError("Too few rows: the sample is empty. Check the data, and any subset.")
    used = {name for name, _ in variables(description)}
    timeline, is_newest_first = read_timeline(labels, chosen, used)
    if is_newest_first:
        rows, labels, timeline = rows[::-1], labels[::-1], timeline.take(slice(None, None, -1))

    columns, namespace = {}, {}
    for name, alone in variables(description):
        if name in data:
            value = data[name]
            if value.ndim != 1:
                raise InputError(f"data has several columns named {name!r}. Keep one.")
        elif name in scope:
            value = scope[name]
            if alone and is_table(value) and len(value) not in (len(data), len(rows)):
                raise InputError(
                    f"{name!r} is not in data, whose columns are {listed(data)}. The variable "
                    f"of that name has {len(value)} rows, and data has {len(data)}."
                )
        elif alone:
            raise InputError(f"{name!r} is not in data, whose columns are {listed(data)}.")
        else:
            continue
        if is_table(value) and len(value) == len(data):
            labelled = isinstance(value, pd.Series | pd.DataFrame)
            common_labels(data.index, value.index if labelled else None)
            if np.ndim(value) == 1:
                columns[name] = pd.Series(value).array.take(rows)
            else:
                namespace[name] = value.iloc[rows] if labelled else np.asarray(value)[rows]
        else:
            is_mutable = isinstance(value, np.ndarray) or is_table(value)
            namespace[name] = copy(value) if is_mutable else value

    intercept = patsy.INTERCEPT in description.rhs_termlist
    if not intercept and trend not in (None, "n"):
        raise InputError(f"The formula drops the constant that trend={trend!r} has. Keep one.")
    frame = pd.DataFrame(columns, labels)
    date_columns = None if timeline.in_index else timeline.written
    intercept = intercept and trend != "n"
    formula = Formula(
        text, intercept, frame, namespace, date_columns, control_terms, fixed_terms
    )
    y, x, dummies = formula.evaluate()
    # The data are checked before any shift can move a total on to a dated row.
    check_dated(timeline, next(iter(columns.values()), y.values[:, 0]), labels)
    y = y._replace(timeline=timeline)
    is_fixed, is_control = (np.isin(x.names, names) for names in _roles(formula, x))
    if is_fixed.any():
        dummies = join([dummies, x.select(np.flatnonzero(is_fixed).tolist())])
    z = x.select(np.flatnonzero(is_control).tolist())
    x = x.select(np.flatnonzero(~is_fixed & ~is_control).tolist())

    def on_the_rows(given: Any, role: str, prefix: str) -> Columns:
        table = to_columns(given, role, prefix)
        join([Columns(np.empty((len(data), 1)), ["data"], data.index), table])
        return table.take(rows)

    if deterministic is not None and not fixed_terms:
        dummies = join([dummies, on_the_rows(deterministic, "deterministic", "d")])
    if controls is not None and not control_terms:
        z = on_the_rows(controls, "controls", "z")
    return formula, y, x, dummies, z
