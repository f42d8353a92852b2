"""Formulas, evaluated by patsy on our own copy of the columns that they use.

The result does not depend on the version of statsmodels or on its formula engine.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import patsy

from .._errors import InputError, InputWarning, warn
from .._numerics import Array
from .columns import Columns, as_pandas, check_size, is_real, not_numeric, to_floats
from .dates import RowNames
from .formula_text import parse, variables
from .options import MOST_TERMS, listed, within_limit

_FALLBACK_NAMES = {"np": np, "log": np.log, "exp": np.exp, "log10": np.log10}
_LOOKS_NUMERIC = re.compile(r"[\s($€£+\N{MINUS SIGN}-]*[\d.][\d.,'\s]*([eE][+-]?\d+)?[\s%)]*")


class _KeepMissing(patsy.NAAction):
    """Keep every row, and remember where each factor is missing."""

    def __init__(self) -> None:
        super().__init__()
        self.masks: dict[Any, Array] = {}

    def is_numerical_NA(self, values: Any) -> Array:
        """As in patsy, which is slow when it looks through a frame."""
        return np.isnan(np.asarray(values, dtype=float)).any(axis=1)

    def handle_NA(self, values: list[Array], masks: list[Array], origins: list[Any]) -> Any:
        """Give missing categories a valid code; their rows are blanked later."""
        self.masks.update(zip(origins, masks, strict=True))
        return [np.maximum(v, 0) if v.dtype.kind == "i" and v.ndim == 1 else v for v in values]


def is_table(value: Any) -> bool:
    """Whether a value holds rows of data."""
    kinds = np.ndarray | pd.Series | pd.DataFrame | pd.Index | list
    return isinstance(value, kinds) and getattr(value, "ndim", 1) > 0


def _tidy(column: pd.Series, name: str, declared: bool) -> pd.Series:
    """A column as patsy should see it. Text is categorical only if it is not numbers."""
    holds_dates = column.dtype.kind in "mM" or isinstance(column.dtype, pd.PeriodDtype)
    if column.dtype == np.float64 or holds_dates:
        return column
    present = column.dropna()
    if column.dtype.kind == "b" or pd.api.types.infer_dtype(present) == "boolean":
        return column.astype(bool if len(present) == len(column) else "category")
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.cat.remove_unused_categories()
    elif column.dtype.kind in "iu" and declared and len(present) == len(column):
        return column.astype(np.int64)
    elif column.dtype.kind in "fiuc" or all(map(is_real, present)):
        return pd.Series(to_floats(column, name, column.index), column.index)
    else:
        column = column.astype(object).where(column.notna(), None)
    levels = present.unique()
    if not declared and not all(map(is_real, levels)):
        numeric = [is_real(v) or bool(_LOOKS_NUMERIC.fullmatch(str(v))) for v in levels]
        if 2 * sum(numeric) >= len(numeric):
            raise not_numeric(column, name, column.index)
    return column


def _seen_levels(column: pd.Series, complete: Array) -> pd.Series:
    """Hide any category that only incomplete rows have, so that it is no level."""
    if column.dtype.kind == "i":
        return column.where(complete, column[complete].iloc[0])
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.PeriodDtype):
        return column
    kept = column.where(column.isin(column[complete].unique()))
    is_category = isinstance(kept.dtype, pd.CategoricalDtype)
    return kept.cat.remove_unused_categories() if is_category else kept


@dataclass
class Formula:
    """A formula with the columns and the caller's names that it uses.

    ``date_columns`` dates the rows of ``frame`` if columns of the data did, and not its index.
    ``text`` ends with the terms of ``deterministic`` and ``controls``, so that patsy codes
    them beside the others.
    """

    text: str
    intercept: bool
    frame: pd.DataFrame
    namespace: dict[str, Any]
    date_columns: pd.Index | None = None
    controls: str = ""
    deterministic: str = ""
    _design: patsy.DesignInfo | None = field(default=None, repr=False)

    @property
    def as_written(self) -> str:
        """The formula without the terms that keywords added."""
        added = "".join(f" + ({text})" for text in (self.deterministic, self.controls) if text)
        return self.text.removesuffix(added)

    def column_names(self, term: patsy.Term) -> list[str]:
        """The evaluated columns of a term on the right side."""
        design: Any = self._design
        return design.column_names[design.term_slices[term]]

    def _tidied(self, frame: pd.DataFrame) -> dict[str, pd.Series]:
        def declared(name: str) -> bool:
            return bool(re.search(rf"\bC\(\s*(Q\(.|`)?{re.escape(name)}(?!\w)", self.text))

        return {name: _tidy(frame[name], name, declared(name)) for name in self.frame}

    def _matrix(self, design: patsy.DesignInfo, columns: dict[str, pd.Series]) -> Array:
        keep = _KeepMissing()
        matrix = np.array(patsy.build_design_matrices([design], columns, NA_action=keep)[0])
        for term, span in design.term_slices.items():
            for factor in term.factors:
                # A factor that is written twice is evaluated once, under one of its origins.
                matrix[keep.masks[design.factor_infos[factor].factor.origin], span] = np.nan
        return matrix

    def _designs(self, columns: dict[str, pd.Series]) -> list[patsy.DesignInfo]:
        description = parse(self.text)
        right = [patsy.INTERCEPT] * self.intercept
        right += [term for term in description.rhs_termlist if term != patsy.INTERCEPT]
        env = patsy.EvalEnvironment([self.namespace, _FALLBACK_NAMES])
        for name, alone in variables(description):
            if alone and name in columns and columns[name].dtype.kind != "f":
                what = f"categories in {name!r}, which is not numeric"
                within_limit(what, columns[name].nunique(), MOST_TERMS)
        for name in re.findall(r"\bC\(\s*(\w+)\s*[,)]", self.text):
            if name in columns:
                within_limit(f"categories in {name!r}", columns[name].nunique(), MOST_TERMS)
        sides = [description.lhs_termlist, right]
        try:
            return patsy.design_matrix_builders(sides, lambda: iter([columns]), env)
        except ValueError as error:  # patsy cannot code a category that has no levels
            empty = [name for name, column in columns.items() if column.isna().all()]
            if not empty:
                raise
            raise InputError(f"Too few rows: {listed(empty)} has no values.") from error

    def _undefined(self, design: patsy.DesignInfo, columns: dict[str, Any], x: Array) -> Array:
        """Mark the cells of x that the data's values made NaN, as a negative one does in a log.

        A lag or a missing value loses its rows whatever the other values are. So the terms are
        tried again, with the values of the rows for which they worked.
        """
        is_lost, worked = np.isnan(x), np.isfinite(x).all(axis=1)
        if not is_lost.any() or len(x) != len(next(iter(columns.values()), ())):
            return is_lost
        trial = dict(columns)
        for name, column in columns.items():
            if column.dtype.kind == "f":
                sound = column[worked].dropna()
                sound = sound if len(sound) else np.linspace(0.1, 0.9, len(x))
                trial[name] = column.mask(column.notna(), np.resize(sound, len(x)))
        return is_lost & ~np.isnan(self._matrix(design, trial))

    def _columns(self, design: Any, columns: dict[str, Any], labels: pd.Index) -> Columns:
        """One side's columns, with a warning if the formula makes missing values of its own."""
        x = self._matrix(design, columns)
        cells = np.argwhere(self._undefined(design, columns, x))
        if len(cells):
            dates = self.date_columns if labels is self.frame.index else None
            row, j = cells[0]
            where = RowNames(labels if dates is None else dates).describe(row)
            warn(
                f"{design.column_names[j]!r} is undefined for {np.sum(cells[:, 1] == j):,} "
                f"observations, the first at {where}, so they count as missing. Look for the "
                "log or root of a negative number, or 0/0. Change the term, or the sample.",
                InputWarning,
            )
        return Columns(x, design.column_names, labels)

    def evaluate(self) -> tuple[Columns, Columns, Columns]:
        """The left side, the numeric terms and the categorical terms."""
        columns, labels = self._tidied(self.frame), self.frame.index
        # Transforms such as center(x) learn from the complete rows.
        complete = self.frame.notna().all(axis=1).to_numpy()
        learn = columns
        if complete.any() and not any(map(is_table, self.namespace.values())):
            columns = {name: _seen_levels(column, complete) for name, column in columns.items()}
            learn = columns
            if not complete.all():
                learn = {name: column[complete] for name, column in columns.items()}
        try:
            with np.errstate(all="ignore"):
                left, right = self._designs(learn)
                check_size(len(labels), len(right.column_names))
                y = self._columns(left, columns, labels)
                has_factors = any(term.factors for term in right.terms)
                x = self._columns(right, columns, labels) if has_factors else y
        except patsy.PatsyError as error:
            raise InputError(
                f"The formula cannot be evaluated: {error.message}. The columns that it "
                f"found are {listed(self.frame) or 'none'}."
            ) from error
        self._design = right
        if y.values.shape != (len(labels), 1):
            raise InputError(
                "The left of the formula must be one numeric series, with a value for each row."
            )

        # A term with any numeric factor, such as x:C(regime), is as stochastic as x is.
        numeric: list[int] = []
        categorical: list[int] = []
        for term, span in right.term_slices.items():
            kinds = {right.factor_infos[factor].type for factor in term.factors}
            if kinds:
                group = numeric if "numerical" in kinds else categorical
                group += range(span.start, span.stop)
        return y, x.select(numeric), x.select(categorical)

    def apply(self, new: Any) -> Columns:
        """The right side's columns on new rows."""
        if self._design is None:
            self.evaluate()
        design: Any = self._design
        right = patsy.ModelDesc([], design.terms)
        needed = [name for name, _ in variables(right) if name in self.frame]
        frame = as_pandas(new)
        absent = [name for name in needed if name not in getattr(frame, "columns", ())]
        if absent:
            raise InputError(f"The new data lack {listed(absent)}. Pass a frame that has them.")
        narrow = Formula(self.text, self.intercept, self.frame[[*dict.fromkeys(needed)]], {})
        columns = narrow._tidied(frame)
        for name, column in columns.items():
            if isinstance(column.dtype, pd.CategoricalDtype):
                columns[name] = column.astype(object)
        try:
            with np.errstate(all="ignore"):
                return self._columns(design, columns, frame.index)
        except (patsy.PatsyError, ValueError) as error:
            raise InputError(
                f"The formula cannot be applied to the new data: {error}"
            ) from error

    def without_values(self) -> Formula:
        """A copy with no observations, which can still be applied to new ones."""
        namespace = {
            name: value
            for name, value in self.namespace.items()
            if not (is_table(value) and len(value) == len(self.frame))
        }
        frame = self.frame.iloc[:0].copy()
        dates = None if self.date_columns is None else self.date_columns[:0].copy()
        return replace(self, frame=frame, namespace=namespace, date_columns=dates)
