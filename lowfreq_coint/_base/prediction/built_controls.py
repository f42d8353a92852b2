"""Which of a fit's controls are built from its regressors, and their values at other x.

A formula says how. Each regressor's expression, such as ``np.log(income)``, is replaced by a
name of its own, so that the controls can be evaluated at values that no data gave. A column
that came ready made is recognised by its values.
"""

from __future__ import annotations

import ast
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import patsy

from ..._errors import InputError, collected_warnings
from ..._input.data import Data
from ..._input.formula import Formula
from ..._input.formula_text import parse, variables
from ..._numerics import Array
from ..._numerics.cointegration.built_columns import BuiltColumn, built_controls
from . import new_terms

# The most rows that a formula is given at once, and the past rows that a lag may reach.
_ROWS_AT_ONCE, _LONGEST_LAG = 500_000, 200


def sources(formula: Formula) -> dict[str, set[str]]:
    """The data's columns from which each of the right side's columns is made."""
    design: Any = formula._design
    return {
        column: {name for name, _ in variables(patsy.ModelDesc([], [term]))} & {*formula.frame}
        for term in design.terms
        for column in formula.column_names(term)
    }


class _Substitution(ast.NodeTransformer):
    """Puts a name in place of each of some expressions, with or without their I()."""

    def __init__(self, names: dict[str, str]) -> None:
        self._names = {}
        for code, name in names.items():
            node = ast.parse(code, mode="eval").body
            self._names[ast.dump(node)] = name
            match node:
                case ast.Call(func=ast.Name(id="I"), args=[inner]):
                    self._names[ast.dump(inner)] = name

    def visit(self, node: ast.AST) -> ast.AST:
        name = self._names.get(ast.dump(node))
        return self.generic_visit(node) if name is None else ast.Name(name, ast.Load())

    def side(self, terms: list[patsy.Term]) -> str:
        """The terms, rewritten as one side of a formula."""

        def rewritten(factor: patsy.EvalFactor) -> str:
            return ast.unparse(self.visit(ast.parse(factor.code, mode="eval")))

        return " + ".join(":".join(map(rewritten, t.factors)) for t in terms if t.factors)


def _with_named_regressors(formula: Formula, names: dict[str, str]) -> Formula:
    """The same formula, in which each regressor is a column of the data, under a new name."""
    description, table = parse(formula.text), formula.apply(formula.frame)
    codes = {factor.code for term in description.rhs_termlist for factor in term.factors}
    names = {code: name for code, name in names.items() if code in codes}
    added = {name: table.values[:, table.names.index(code)] for code, name in names.items()}
    left = _Substitution({}).side(description.lhs_termlist)
    right = _Substitution(names).side(description.rhs_termlist)
    frame = formula.frame.assign(**added)
    rewritten = Formula(f"{left} ~ {right}", formula.intercept, frame, formula.namespace)
    rewritten.evaluate()
    return rewritten


class BuiltControls:
    """The rules that build a fit's controls from its regressors."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self._names = [f"_regressor_{j}" for j in range(len(data.regressors))]
        # For each control that the formula builds from x: its new name, and other sources.
        self._rules: dict[str, tuple[str, set[str]]] = {}
        self._looks_back = False
        if data.controls and self.formula is not None:
            with collected_warnings():  # the fit has given them
                self._read_rules(self.formula)

    @cached_property
    def formula(self) -> Formula | None:
        """The fit's formula, if it can be applied to rows other than its own."""
        if self.data.formula is None:
            return None
        try:
            formula = new_terms.working_formula(self.data, self.data.formula)
            new_terms.quietly(formula, formula.frame.iloc[1:])
        except InputError:  # a function was not saved, or a term holds a table of all the rows
            return None
        return formula

    @cached_property
    def by_value(self) -> list[BuiltColumn | None]:
        """How each control's values follow from those of x, if they do."""
        data = self.data
        return [] if data.z is None else built_controls(data.x, data.z, data.extra)

    def _read_rules(self, formula: Formula) -> None:
        data, regressors = self.data, {*self._names}
        names = dict(zip(data.regressors, self._names, strict=True))
        rewritten = _with_named_regressors(formula, names)
        # A term such as x - x.mean() would change its meaning with the rows.
        uses_sample = new_terms.reach_of_terms(rewritten, rewritten.frame)[1]
        unusable = {*compress(sources(formula), uses_sample)}
        columns = zip(sources(formula), sources(rewritten).items(), strict=True)
        for name, (column, used) in columns:
            if name in data.controls and used & regressors and name not in unusable:
                self._rules[name] = column, used - regressors
        design: Any = rewritten._design
        built = {column for column, _ in self._rules.values()}
        terms = [term for term in design.terms if built & {*rewritten.column_names(term)}]
        if terms:
            self._rewritten = replace(rewritten, _design=design.subset(terms))
            self._looks_back = new_terms.reach_of_terms(self._rewritten, rewritten.frame)[0]

    def other_sources(self, name: str) -> set[str] | None:
        """What the formula needs beside x to build a control; None if it does not build it."""
        return self._rules[name][1] if name in self._rules else None

    @cached_property
    def may_mark_regimes(self) -> set[str]:
        """The controls that no formula builds from x, and the dummies that switch any."""
        others = [*self.data.dummies, *self.data.controls]
        switches = {others[how.switch[0]] for how in self.by_value if how and how.switch}
        return {*self.data.controls, *switches} - {*self._rules}

    @cached_property
    def is_built(self) -> Array:
        """Which controls move with x. A regime's dummy does not, unless the formula says so."""
        data = self.data
        z = data.system.x_and_controls[:, len(data.regressors) :]
        each = zip(data.controls, self.by_value, z.T, strict=True)
        found = [
            name in self._rules or (how is not None and len(np.unique(column)) > 2)
            for name, how, column in each
        ]
        return np.array(found, dtype=bool)

    def _evaluate(self, frame: pd.DataFrame) -> dict[str, Array]:
        table = new_terms.quietly(self._rewritten, frame)
        return {
            name: table.values[:, table.names.index(column)]
            for name, (column, _) in self._rules.items()
        }

    def moves(self) -> Array:
        """What each control gained on each date through the change in x, as (T, controls)."""
        data, earlier = self.data, {}
        if data.z is None:
            return np.zeros((data.nobs, 0))
        x_before = np.vstack([data.x[:1], data.x[:-1]])
        if self._rules:
            frame, rows = self._rewritten.frame.copy(), data.frame_rows
            for name, column in zip(self._names, x_before.T, strict=True):
                if name in frame:
                    shifted = frame[name].shift().to_numpy(copy=True)
                    shifted[rows[1:]] = column[1:]
                    frame[name] = shifted
            earlier = {name: values[rows] for name, values in self._evaluate(frame).items()}
        moves = np.zeros(data.z.shape)
        for j in np.flatnonzero(self.is_built):
            name, how = data.controls[j], self.by_value[j]
            if name in earlier:
                moves[:, j] = data.z[:, j] - earlier[name]
            elif how is not None:
                moves[:, j] = how.at(data.x) - how.at(x_before)
        return np.nan_to_num(moves[1:])

    def along(self, paths: Array, future: pd.DataFrame) -> dict[str, Array]:
        """The formula's controls along paths of x, as (..., steps, d), given its other data."""
        end, steps = self.data.positions[1] + 1, len(future)
        past = self._rewritten.frame.iloc[:end].tail(_LONGEST_LAG * self._looks_back)
        rows, flat = stacked(past, future), paths.reshape(-1, *paths.shape[-2:])
        parts = []
        for batch in np.array_split(flat, 1 + len(flat) * len(rows) // _ROWS_AT_ONCE):
            frame = rows.take(np.tile(np.arange(len(rows)), len(batch))).reset_index(drop=True)
            for j, name in enumerate(self._names):
                if name in past:
                    before = np.tile(past[name].to_numpy(), (len(batch), 1))
                    frame[name] = np.hstack([before, batch[..., j]]).ravel()
            parts.append(self._evaluate(frame))
        shape = (*paths.shape[:-2], len(rows))
        joined = {name: np.concatenate([part[name] for part in parts]) for name in self._rules}
        return {name: values.reshape(shape)[..., -steps:] for name, values in joined.items()}


def stacked(past: pd.DataFrame, future: pd.DataFrame) -> pd.DataFrame:
    """The past's columns, and then the future's rows of them."""
    future = future.reindex(columns=past.columns)
    columns = {name: [*past[name].tolist(), *future[name].tolist()] for name in past}
    return pd.DataFrame(columns)
