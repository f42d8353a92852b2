"""Match new rows to a fitted regression: their columns, and their place in time."""

from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError
from ..._input import options
from ..._input.columns import Columns, as_pandas, join, to_columns
from ..._input.data import Data
from ..._input.dates import Timeline
from ..._input.odd_values import find_code, is_nines, warn_of_code, warn_of_wild_row
from ..._input.options import listed
from ..._input.removed_data import RemovedData
from ..._numerics import Array
from . import new_dates, new_terms


def name_by_position(table: Any, role: str, layouts: list[list[str]], advised: int) -> Columns:
    """Name an array's columns after the first layout that has as many, or ask for one."""
    columns = to_columns(table, role, "x")
    for names in layouts:
        if len(names) == len(columns.names):
            return columns._replace(names=names)
    wanted = listed(layouts[advised])
    raise InputError(f"{role} has {len(columns.names)} columns. Pass {wanted}.")


def _match_columns(
    data: Data, exog: Any, others: dict[str, Any], parts: list[Columns]
) -> Columns:
    """The dummies, regressors and controls, given any ``parts`` from a formula."""
    wanted = data.dummies + data.slope_names
    unnamed = data.regressors[0] == "x1" and "x1" not in getattr(exog, "columns", ())
    if isinstance(exog, pd.DataFrame) and (parts or not unnamed):
        rest = set(wanted) - set(parts[0].names if parts else ())
        named = exog.set_axis([str(name) for name in exog.columns], axis=1)
        parts.append(to_columns(named[[c for c in named if c in rest]], "exog", "x"))
    elif not parts:
        if isinstance(exog, pd.DataFrame) and set(exog) == set(range(exog.shape[1])):
            exog = exog.sort_index(axis=1)  # columns that are numbered are matched by number
        if np.ndim(exog) == 0 or (np.ndim(exog) == 1 and len(data.regressors) > 1):
            exog = np.reshape(np.asarray(exog), (1, -1))
        used = [name for name in data.layout if name in wanted]
        layouts = [data.layout, used, data.slope_names]
        parts.append(name_by_position(exog, "exog", layouts, advised=1))
    for role, own in {"deterministic": data.dummies, "controls": data.controls}.items():
        if others[role] is not None:
            given = to_columns(others[role], role, "d" if role == "deterministic" else "z")
            # A dummy may have been passed in one role and have been given the other.
            for layout in ((data.other_layouts or {}).get(role, own), own):
                lacking = [name for name in layout if all(name not in p.names for p in parts)]
                if given.labels is None and len(lacking) == len(given.names):
                    given = given._replace(names=lacking)
                    break
            parts.append(given)
    table = join(parts)
    absent = [name for name in wanted if table.names.count(name) != 1]
    if absent:
        raise InputError(
            f"The new data need exactly one column for each of {listed(absent)}. Pass them "
            "in exog, or as the fit took them, by deterministic= or controls=."
        )
    return table.select([table.names.index(name) for name in wanted])


def warn_of_odd_rows(data: Data, table: Columns) -> None:
    """Name codes and wild rows. A scenario may well be constant, and far from the sample."""
    for k, name in enumerate(data.regressors):
        j = len(data.dummies) + k
        rows = np.flatnonzero(np.isfinite(table.values[:, j]))
        column = table.values[rows, j]
        if not len(column):
            continue
        fitted = column[:0] if isinstance(data, RemovedData) else data.x[:, k]
        code = find_code(np.concatenate([fitted, column]))
        if code is not None and is_nines(code) and code in column:
            warn_of_code(table, name, code, rows[column == code])
        else:
            warn_of_wild_row(table, j, rows)


def read(
    data: Data, exog: Any, others: dict[str, Any], start: int | None
) -> tuple[Columns, Array, pd.Index | None]:
    """The fit's columns on new rows, their positions in time, and their dates as written.

    The fit's first row has position zero. The rows' order is checked only where it matters.
    """
    exog = as_pandas(exog)
    if isinstance(exog, pd.Series):
        variables = data.regressors if data.formula is None else list(data.formula.frame)
        if not set(variables).isdisjoint(exog.index.astype(str)):
            exog = exog.to_frame().T.infer_objects()  # one row of a frame
        elif data.formula is not None:
            exog = exog.to_frame()

    counts_from_start = start is not None and data.n_trend > 1
    formula = data.formula and new_terms.working_formula(data, data.formula)
    uses_other_rows, uses_sample = False, np.zeros(0, dtype=bool)
    if formula is not None:
        uses_other_rows, uses_sample = new_terms.reach_of_terms(formula, exog)
    timeline, is_newest_first = Timeline(), False
    if uses_other_rows or counts_from_start:
        timeline, is_newest_first = new_dates.read_order(data, exog)
    in_time = slice(None, None, -1 if is_newest_first else 1)

    parts = []
    if formula is not None:
        terms = formula.apply(exog.iloc[in_time] if is_newest_first else exog)
        new_terms.warn_of_sample_terms(formula, terms, uses_sample)
        parts.append(terms.take(in_time))
    table = _match_columns(data, exog, others, parts)
    if timeline.dates is not None:
        table.values[timeline.dates.isna()] = np.nan  # a lag must not move a value to a footer
    dates = None if table.labels is None else new_dates.written_dates(data, exog)
    warn_of_odd_rows(data, table._replace(timeline=Timeline(dates, dates)))

    positions = np.arange(len(table.values))[in_time]
    if start is not None:
        positions = positions + options.integer("start", start, -(10**9), 10**9)
    elif data.n_trend > 1:
        positions = new_dates.new_positions(data, table, exog)
    return table, positions, dates
