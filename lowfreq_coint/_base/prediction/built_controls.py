"""Which of a fit's controls are built from its regressors, and their values at other x.

A formula says how. Each regressor's expression, such as ``np.log(income)``, is replaced by a
name of its own, so that the controls can be evaluated at values that no data gave. A column
that came ready made is recognised by its values.
"""

import ast
from contextlib import suppress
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
from ..._numerics.cointegration.built_columns import built_controls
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


def stacked(past: pd.DataFrame, future: pd.DataFrame) -> pd.DataFrame:
    """The past's columns, and then the future's rows of them."""
    future = future.reindex(columns=past.columns)
    return pd.DataFrame({name: [*past[name].tolist(), *future[name].tolist()] for name in past})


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

    def term(self, term: patsy.Term) -> str:
        """A term's text, rewritten."""
        trees = (ast.parse(factor.code, mode="eval") for factor in term.factors)
        return ":".join(ast.unparse(self.visit(tree)) for tree in trees) or "1"


class BuiltControls:
    """The rules that build a fit's controls from its regressors.

    ``formula`` is the fit's, if it can be applied to other rows. ``needs`` has each control
    that it builds from x, with the other data that this takes. ``by_value`` has the rule that
    each control's values show, if any, and ``rules`` has it by name for those that move with x.
    """

    def __init__(self, data: Data) -> None:
        self.data, self.formula = data, None
        self.needs: dict[str, set[str]] = {}
        self._names = [f"_regressor_{j}" for j in range(len(data.regressors))]
        # That fails if a function was not saved, or a term holds a table of all the rows.
        with suppress(InputError), collected_warnings():
            if data.formula is not None:
                formula = new_terms.working_formula(data, data.formula)
                formula.apply(formula.frame.iloc[1:])
                self.formula = formula
                if data.controls:
                    self._read_rules(formula)
        z = data.system.x_and_controls[:, len(data.regressors) :]
        self.by_value = built_controls(data.x, z, data.extra)
        # A regime's dummy is constant within its regime, but does not follow x.
        self.rules = {
            name: how
            for name, how, column in zip(data.controls, self.by_value, z.T, strict=True)
            if name in self.needs or (how is not None and len(np.unique(column)) > 2)
        }

    def _read_rules(self, formula: Formula) -> None:
        terms, table = parse(formula.text).rhs_termlist, formula.apply(formula.frame)
        codes = {factor.code for term in terms for factor in term.factors}
        each = zip(self.data.regressors, self._names, strict=True)
        names = {code: name for code, name in each if code in codes}
        added = {name: table.values[:, table.names.index(code)] for code, name in names.items()}
        frame = formula.frame.assign(_outcome=0.0, **added)
        text = "_outcome ~ " + " + ".join(map(_Substitution(names).term, terms))
        self._rewritten = Formula(text, formula.intercept, frame, formula.namespace)
        self._rewritten.evaluate()
        self._columns = table.names  # the rewritten formula has them in the same order
        # A term such as x - x.mean() would change its meaning with the rows.
        self._looks_back, uses_sample = new_terms.reach_of_terms(self._rewritten, frame)
        unusable = {*compress(table.names, uses_sample)}
        for name, used in zip(table.names, sources(self._rewritten).values(), strict=True):
            if name in {*self.data.controls} - unusable and used & {*added}:
                self.needs[name] = used - {*added}

    def along(self, paths: Array, rows: pd.DataFrame, start: int) -> dict[str, Array]:
        """The formula's controls along paths of x, as (paths, dates, d).

        ``rows`` has its other data on those dates, the first of which is the frame's ``start``.
        """
        past = self._rewritten.frame.iloc[:start].tail(_LONGEST_LAG * self._looks_back)
        rows, parts = stacked(past, rows), []
        positions = [self._columns.index(name) for name in self.needs]
        for batch in np.array_split(paths, 1 + len(paths) * len(rows) // _ROWS_AT_ONCE):
            frame = rows.take(np.tile(np.arange(len(rows)), len(batch))).reset_index(drop=True)
            for j, name in enumerate(self._names):
                if name in past:
                    before = np.tile(past[name].to_numpy(), (len(batch), 1))
                    frame[name] = np.hstack([before, batch[..., j]]).ravel()
            parts.append(new_terms.quietly(self._rewritten, frame).values[:, positions])
        values = np.vstack(parts).T.reshape(len(positions), len(paths), -1)
        return dict(zip(self.needs, values[..., len(past) :], strict=True))

    def moves(self) -> Array:
        """What each control gained on each date through the change in x, as (T, controls)."""
        data, by_formula = self.data, {}
        now_and_before = np.stack([data.x, np.vstack([data.x[:1], data.x[:-1]])])
        if self.needs:
            rows = self._rewritten.frame.iloc[data.frame_rows]
            by_formula = self.along(now_and_before, rows, data.positions[0])
        moves = np.zeros((len(data.x), len(data.controls)))
        for j, name in enumerate(data.controls):
            if name in by_formula:
                moves[:, j] = np.subtract(*by_formula[name])
            elif how := self.rules.get(name):
                moves[:, j] = np.subtract(*how.at(now_and_before))
        return np.nan_to_num(moves[1:])
