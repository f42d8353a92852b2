"""The checked data of a model. Every model's input passes through `prepare`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._errors import InputError, InputWarning, warn
from .._numerics import Array
from .._numerics.core.linear import dot, upper_factor
from .._numerics.core.system import System
from . import options
from .columns import Columns, join, to_columns
from .dates import RowNames, as_dates, check_dated, read_timeline
from .dummies import distinct_values, drop_constant, is_dummy, marks_a_regime
from .formula import Formula
from .odd_values import warn_of_odd_values
from .usable_rows import usable_rows

FEWEST_ROWS = 12
_COLLINEAR, _EXACT_FIT, _ROUNDING = 1e-7, 1e-9, 1e-13
_LARGEST_MAGNITUDE = 1e60


@dataclass
class Data:
    """Our own copy of the rows used, with their names.

    ``positions`` counts each row's place in the input, and ``layout`` lists the
    columns of ``exog`` as they were passed. ``other_layouts`` does so for ``deterministic``
    and ``controls``, and ``z`` has the values of any ``controls``. In a panel's unit,
    ``removed`` may name what was taken out of the series: time effects or common factors.
    """

    y: Array
    x: Array
    extra: Array
    trend: str
    ynames: str
    regressors: list[str]
    dummies: list[str]
    layout: list[str]
    row_labels: pd.Index | None
    positions: tuple[int, int]
    formula: Formula | None = None
    param_names: list[str] = field(default_factory=list)
    controls: Sequence[str] = ()
    z: Array | None = None
    other_layouts: dict[str, list[str]] | None = None
    removed: str = ""

    @cached_property
    def system(self) -> System:
        """The arrays alone."""
        return System(self.y, self.x, self.n_trend, self.extra, self.z)

    @property
    def slope_names(self) -> list[str]:
        """The regressors and then the controls."""
        return [*self.regressors, *self.controls]

    def with_controls_as_regressors(self) -> Data:
        """These data as a model without ``controls=`` would have read them."""
        if self.z is None:
            return self
        x = self.system.x_and_controls
        return replace(self, x=x, regressors=self.slope_names, controls=(), z=None)

    def net_of_controls(self) -> Data:
        """See `System.net_of_controls`."""
        if self.z is None:
            return self
        return replace(self, y=self.system.net_of_controls.y, controls=(), z=None)

    @property
    def n_trend(self) -> int:
        """How many powers of time the model has, the constant among them."""
        return options.TRENDS.index(self.trend)

    @property
    def nobs(self) -> int:
        """T, the number of observations after the presample."""
        return len(self.y) - 1

    @property
    def terms(self) -> list[str]:
        """Names of the constant, the trend and the other deterministic columns."""
        constant = "const" if self.formula is None else "Intercept"
        return [constant, "trend", "trend_squared"][: self.n_trend] + self.dummies

    @property
    def xnames(self) -> list[str]:
        """The parameters' names, under the name that statsmodels reads."""
        return self.param_names

    @property
    def frame_rows(self) -> Array:
        """Where the rows used are in the formula's frame."""
        first, last = self.positions
        if self.formula is None or self.row_labels is None or last - first == self.nobs:
            return np.arange(first, last + 1)
        # Rows were dropped inside. The labels may repeat, so they are matched in order.
        ahead = enumerate(self.formula.frame.index[first:], first)
        rows = [next((i for i, each in ahead if each == own), last) for own in self.row_labels]
        return np.array(rows)

    @property
    def date_labels(self) -> pd.Index | None:
        """What dates the rows used: a formula's columns of dates, or else the index."""
        formula, (first, last) = self.formula, self.positions
        if formula is None or formula.date_columns is None or self.row_labels is None:
            return self.row_labels
        if last - first + 1 == len(self.row_labels):
            return formula.date_columns[first : last + 1]  # a slice keeps the frequency
        return formula.date_columns[self.frame_rows]

    @property
    def dates(self) -> pd.Index | None:
        """`date_labels` as timestamps or periods, if that is what they are."""
        return as_dates(self.date_labels)

    @property
    def row_names(self) -> RowNames:
        """How to write the dates of the rows used."""
        return RowNames(self.date_labels, self.positions[0])

    @property
    def sample(self) -> str:
        """The first and last rows used."""
        last = self.positions[1] - self.positions[0] if self.row_labels is None else -1
        return self.row_names.span(0, last)

    @property
    def length(self) -> str:
        """T, written so that it adds up to the length of `sample`."""
        return f"{self.nobs} + 1 presample"

    def describe_row(self, row: int) -> str:
        """Name one of the rows used."""
        return self.row_names.describe(row)

    def require_own_series(self, action: str) -> None:
        """Refuse to go beyond the sample of a unit whose series rest on the other units'."""
        if self.removed:
            raise InputError(
                f"This unit's series are net of {self.removed}, which are unknown for new "
                f"rows, so it cannot {action} {self.ynames}. Fit the unit by itself for that."
            )


def read_rows(table: Columns, missing: str, n_series: int) -> tuple[Columns, tuple[int, int]]:
    """Sort, trim and check the rows. Also return the positions of the first and last kept.

    The first ``n_series`` columns are observed series, and any others are deterministic.
    """
    options.choice("missing", missing, ("raise", "drop"))
    if table.already_read:
        return table, (0, len(table.values) - 1)
    timeline = table.timeline
    if timeline is None:
        timeline, is_newest_first = read_timeline(table.labels)
        if table.names:
            check_dated(timeline, table.values[:, 0], table.labels)
        if is_newest_first:
            backwards = slice(None, None, -1)
            table, timeline = table.take(backwards), timeline.take(backwards)
    rows = usable_rows(table, timeline, missing)
    if len(table.values):
        check_magnitudes(table.values[rows], table.names)
        warn_of_odd_values(table, rows, n_series)
    if isinstance(rows, slice):
        return table, (0, len(table.values) - 1)
    return table.take(rows), (int(rows[0]), int(rows[-1]))


def rows_needed(n_regressors: int, n_coefficients: int, is_static: bool = False) -> int:
    """Two rows for each coefficient, those of the regressors' changes among them."""
    if is_static:
        return n_coefficients + 3
    return 2 * (n_regressors + n_coefficients) + 6


def require_rows(rows: int, needed: int) -> None:
    """Refuse a sample that is too short."""
    if rows < needed:
        raise InputError(
            f"Too few rows: {rows} are complete and this needs {needed}. Use a longer "
            "sample or fewer variables."
        )


def prepare(
    endog: Any,
    exog: Any = None,
    deterministic: Any = None,
    controls: Any = None,
    *,
    trend: str,
    missing: str,
    fewest_rows: int = FEWEST_ROWS,
    find_dummies: bool = True,
    allow_identity: bool = False,
    is_static: bool = False,
    role: str = "endog",
) -> Data:
    """Check and copy a model's input.

    With ``find_dummies``, a column of ``exog`` that `is_dummy` is deterministic.
    With ``allow_identity``, the same date's regressors may determine ``endog``.
    A model that ``is_static`` estimates no dynamics, and needs few spare rows.
    """
    parts = [to_columns(endog, role, "y")]
    if len(parts[0].names) != 1:
        raise InputError(f"{role} has {len(parts[0].names)} columns. Pass a single series.")
    if exog is not None:
        parts.append(to_columns(exog, "exog", "x"))
    width = sum(len(part.names) for part in parts)
    if controls is not None:
        parts.append(to_columns(controls, "controls", "z"))
    n_series = sum(len(part.names) for part in parts)
    if deterministic is not None:
        parts.append(to_columns(deterministic, "deterministic", "d"))
    table, positions = read_rows(join(parts), missing, n_series)
    del parts  # near the limits, each copy of the data is 400 MB
    values, names = table.values, list(table.names)
    require_rows(len(values), fewest_rows)

    regressors, dummies, own_controls, constant = [], [], [], None
    for j in range(1, len(names)):
        count = distinct_values(values[:, j])
        if count == 1 and constant is None and values[0, j] == 1 and trend != "n":
            constant = j
        elif count == 1:
            is_the_level = trend == "n" and values[0, j] != 0
            if not is_the_level and drop_constant(names[j]):
                continue
            hint = "use trend='c'" if trend == "n" else "the model has its own constant"
            raise InputError(f"{names[j]!r} is constant in the sample. Remove it; {hint}.")
        elif width <= j < n_series and (count > 2 or table.already_read):
            own_controls.append(j)
        elif j >= width or (count == 2 and find_dummies):
            dummies.append(j)
        elif find_dummies and not table.already_read and is_dummy(values[:, j]):
            # Not in a window, where a series may seldom change and must keep its role.
            dummies.append(j)
            warn(
                f"{names[j]!r} takes so few values that it is read as a deterministic term, "
                "with no root. Pass it as deterministic= to confirm that.",
                InputWarning,
            )
        else:
            regressors.append(j)
    if own_controls and not table.already_read:  # a window keeps the whole sample's roles
        regimes = [j for j in dummies if marks_a_regime(values[:, j], values[:, own_controls])]
        own_controls = sorted(own_controls + regimes)
        dummies = [j for j in dummies if j not in regimes]
    if constant is not None and constant < width:
        if names[1:width] == [f"x{j}" for j in range(1, width)]:  # number the others
            names[constant + 1 : width] = names[constant : width - 1]
        names[constant] = "const"
    if exog is not None and not regressors:
        raise InputError(
            f"There is no stochastic regressor among {table.names[1:width]}: each is constant "
            "or is a dummy. Add a series that varies."
        )
    options.within_limit("regressors", len(regressors), options.MOST_REGRESSORS)
    options.within_limit("controls", len(own_controls), options.MOST_REGRESSORS)
    options.within_limit("deterministic terms", len(dummies), options.MOST_TERMS)

    data = Data(
        values[:, 0].copy(),
        values[:, regressors],
        values[:, dummies],
        trend,
        names[0],
        [names[j] for j in regressors],
        [names[j] for j in dummies],
        names[1:width],
        table.labels,
        positions,
        controls=[names[j] for j in own_controls],
        z=values[:, own_controls] if own_controls else None,
        other_layouts={"controls": names[width:n_series], "deterministic": names[n_series:]},
    )
    count = len(data.slope_names + data.terms)
    require_rows(len(values), rows_needed(len(regressors), count, is_static))
    del table, values
    _check_rank(data.with_controls_as_regressors(), allow_identity)
    return data


def check_magnitudes(values: Array, names: list[str]) -> None:
    """Refuse numbers whose products would overflow or vanish."""
    for name, column in zip(names, values.T, strict=True):
        size = max(column.item(column.argmax()), -column.item(column.argmin()))
        if size and not 1 / _LARGEST_MAGNITUDE <= size <= _LARGEST_MAGNITUDE:
            raise InputError(f"{name!r} is of the order {size:.0e}. Change its units.")


def _is_polynomial(series: Array) -> bool:
    a, b, c, d = series[:4].tolist()
    tolerance = _ROUNDING * max(abs(a), abs(d), abs(series[-1]))
    if abs(d - 3 * c + 3 * b - a) > tolerance:
        return False
    return bool(np.abs(np.diff(series, 3)).max() <= tolerance)


def _check_rank(data: Data, allow_identity: bool) -> None:
    """Name the first series that the trend, the dummies or the others explain."""
    system = data.system
    if data.dummies:
        r = upper_factor(system.columns())
        redundant = r.diagonal() ** 2 <= _COLLINEAR**2 * dot(r.T, r.T)
        if redundant.any():
            raise InputError(
                f"{data.terms[redundant.argmax()]!r} is collinear with the deterministic "
                "terms before it. Remove it."
            )
    r = system.triangle
    squares = (r * r).T.tolist()
    names = [*data.regressors, data.ynames]
    for j, series in enumerate([*data.x.T, data.y]):
        left, detrended = squares[j][j], sum(squares[j])
        noise = _ROUNDING**2 * float(series.dot(series))
        if detrended <= noise or _is_polynomial(series):
            if np.ptp(series) <= 10 * _ROUNDING * abs(series[0]):
                raise InputError(f"{names[j]!r} is constant. Use a series that varies.")
            raise InputError(
                f"{names[j]!r} is an exact trend, or is collinear with the deterministic "
                "terms. Use a stochastic series, and pass trends by trend= or deterministic=."
            )
        if j < len(data.regressors) and left <= _COLLINEAR**2 * detrended + noise:
            raise InputError(f"{names[j]!r} is collinear with {names[:j]}. Remove one of them.")
        if left <= _EXACT_FIT**2 * detrended + noise and not allow_identity:
            raise InputError(
                f"The fit is exact: {names[j]!r} is a linear function of {names[:j]}, so "
                "there is no error to test against. Check for an identity."
            )


def prepare_series(series: Any, role: str, fewest_rows: int, missing: str) -> Columns:
    """Check a series or a table that is not a regression's input."""
    table = to_columns(series, role, "x")
    table = read_rows(table, missing, len(table.names))[0]
    require_rows(len(table.values) if table.names else 0, fewest_rows)
    return table
