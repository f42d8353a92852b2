"""Evaluate a fitted formula on new rows, allowing for terms that look at other rows."""

import re
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError, InputWarning, collected_warnings, warn
from ..._input.columns import Columns
from ..._input.data import Data
from ..._input.formula import Formula
from ..._input.formula_text import parse, variables
from ..._input.options import listed
from ..._input.removed_data import DataRemovedError, RemovedData
from ..._numerics import Array
from ..model import caller_names

_TRIAL_ROWS = 400
_LEARNING = ("C", "center", "standardize", "scale", "bs", "cr", "cc", "te")
# A comparison, which patsy takes for two categories.
_COMPARISON = re.compile("[<>]|[=!]=")


def _learns_from_data(formula: Formula, names: set[str]) -> bool:
    """Whether a formula with these names has categories, or a transform such as center(x)."""
    is_numeric = all(dtype.kind in "iuf" for dtype in formula.frame.dtypes)
    has_comparison = bool(_COMPARISON.search(formula.text))
    return not is_numeric or has_comparison or not names.isdisjoint(_LEARNING)


def working_formula(data: Data, formula: Formula) -> Formula:
    """Complete a loaded formula with any of the caller's names that were not saved."""
    if formula._design is not None:
        return formula
    scope, names = caller_names(), {name for name, _ in variables(parse(formula.text))}
    undefined = names - {*formula.frame, *formula.namespace}
    found = {name: scope[name] for name in undefined if name in scope}
    formula = replace(formula, namespace=formula.namespace | found)
    if isinstance(data, RemovedData):
        if _learns_from_data(formula, names):
            raise DataRemovedError.of("After loading, a formula with categories or center()")
        return formula
    with collected_warnings():  # the fit has given them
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


def quietly(formula: Formula, frame: pd.DataFrame) -> Columns:
    """Apply a formula, without the warnings that the fit has given."""
    with collected_warnings():
        return formula.apply(frame)


def _trial_rows(formula: Formula, new: pd.DataFrame) -> pd.DataFrame:
    """The last rows of the fit or, if its data were removed, varied copies of the new ones."""
    if len(formula.frame):
        return formula.frame.iloc[-_TRIAL_ROWS:]
    copies = new.iloc[np.arange(_TRIAL_ROWS) % len(new)].copy()
    floats = copies.select_dtypes("float").columns
    copies[floats] = copies[floats].mul(np.linspace(1, 1.01, _TRIAL_ROWS), axis=0)
    return copies


def reach_of_terms(formula: Formula, new: Any) -> tuple[bool, Array]:
    """Whether any term looks at other rows, and which columns depend on the whole sample.

    Each half of some rows is evaluated alone. A lag then loses values, a term such as
    ``x - x.mean()`` changes them, and one that looks at its own row alone does neither.
    """
    no_reach = False, np.zeros(0, dtype=bool)
    if "(" not in formula.text or not isinstance(new, pd.DataFrame) or not len(new):
        return no_reach
    rows = _trial_rows(formula, new)
    halves = rows.iloc[: len(rows) // 2], rows.iloc[len(rows) // 2 :]
    try:
        whole = quietly(formula, rows).values
        apart = np.vstack([quietly(formula, half).values for half in halves])
    except InputError:  # as for a term that holds a table of the fit's length
        return no_reach
    known = np.isfinite(whole) & np.isfinite(apart)
    whole_known, apart_known = np.where(known, whole, 0), np.where(known, apart, 0)
    changed = (np.abs(whole_known - apart_known) > 1e-9 * np.abs(whole_known).max(0)).any(0)
    loses_values = (np.isnan(apart) != np.isnan(whole)).any() or not known.any(0).all()
    return bool(loses_values or changed.any()), changed


def warn_of_sample_terms(formula: Formula, table: Columns, uses_sample: Array) -> None:
    """Name the terms that depend on the sample, unless they repeat their fitted values."""
    n_fitted = len(formula.frame)
    if not uses_sample.any():
        return
    if 0 < n_fitted <= len(table.values):
        fitted = quietly(formula, formula.frame).values
        if np.allclose(table.values[:n_fitted], fitted, rtol=1e-9, atol=0, equal_nan=True):
            return
    warn(
        f"{listed(compress(table.names, uses_sample))} depends on all the rows passed, so it "
        "does not mean here what it meant in the fit. Write center(x) or standardize(x), which "
        "remember the fit's sample, or compute the term as a column of the data.",
        InputWarning,
    )
