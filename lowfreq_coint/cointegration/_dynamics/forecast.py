"""Dynamic forecasts from the error correction equations."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._input import options
from ..._input.data import Data
from ..._input.dates import RowNames
from ..._input.future_rows import future_columns, future_dummies, future_labels
from ..._numerics import Array
from ..._numerics.cointegration.built_columns import built_controls
from ..._numerics.cointegration.error_correction_draws import (
    Draws,
    Future,
    with_limits,
    with_y_first,
)
from ..._numerics.core.terms import trend_columns
from ..._report.summary import Printable, Summary, Table, number, percent
from ..._types import Matrix
from .first_step import check_alpha

_MOST_ROWS_SHOWN = 24


def _future_controls(data: Data, steps: int, controls: Any) -> list[Callable[[Array], Array]]:
    """Each control's future values, as a function of the regressors' paths.

    One that is built from the regressors follows them, and the last regime goes on.
    """
    z = data.system.x_and_controls[:, len(data.regressors) :]
    built = dict(zip(data.controls, built_controls(data.x, z), strict=True))
    needed = [name for name, how in built.items() if how is None]
    given = future_columns(
        dict(zip(built, z.mean(0), strict=True)), needed, steps, controls, "controls"
    )
    at = {name: partial(how.at, first_row=data.nobs + 1) for name, how in built.items() if how}
    fixed = {name: partial(_as_given, values) for name, values in given.items()}
    return [fixed.get(name) or at[name] for name in built]


def _as_given(values: Array, paths: Array) -> Array:
    return values


def _paths(
    data: Data, draws: Draws, steps: int, deterministic: Any, controls: Any
) -> tuple[Array, Array]:
    """The forecast of y and x, and its draws."""
    system, d = data.system, len(data.regressors)
    time = data.nobs + 1 + np.arange(1, steps + 1)
    dummies = future_dummies(data, steps, deterministic)
    terms = np.hstack([trend_columns(time, data.n_trend), dummies])
    x_terms = trend_columns(time, len(draws.sample.equations.x_terms.inverse))
    point, drawn = draws.forecasts(Future(terms, x_terms))

    # The equations saw x net of the regression's trend and of its jumps at the dummies.
    removed = terms @ system.terms().coefficients(system.x - system.stochastic)
    point[..., 1:] += removed
    drawn[..., 1:] += removed
    controls_at = _future_controls(data, steps, controls)
    for paths, coefs in [(point, draws.point.coefs), (drawn, draws.plausible.coefs)]:
        for j, at in enumerate(controls_at):
            paths[..., 0] += coefs[..., d + j, None] * at(paths[..., 1:])
    return (
        with_y_first(point, draws.point.coefs[:d]),
        with_y_first(drawn, draws.plausible.coefs[:, :d]),
    )


class ForecastResults(Printable):
    """Forecasts of y and the regressors, with intervals for their future values.

    Attributes
    ----------
    predicted_mean : DataFrame or ndarray
        A row for each future date, and a column for each variable, y first. If the dates
        are not evenly spaced, the rows are numbered from 1.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> forecast = res.error_correction().get_forecast(2)
    >>> list(forecast.predicted_mean.index.astype(str)), list(forecast.conf_int())
    (['2009Q4', '2010Q1'], ['lower infl', 'lower tbilrate', 'upper infl', 'upper tbilrate'])
    """

    def __init__(
        self,
        data: Data,
        draws: Draws,
        steps: int,
        deterministic: Any,
        controls: Any,
        alpha: float,
    ) -> None:
        self._point, self._drawn = _paths(data, draws, steps, deterministic, controls)
        self._names, self._alpha = [data.ynames, *data.regressors], alpha
        self._dates = future_labels(data, steps)
        self._is_pandas = data.row_labels is not None
        self.predicted_mean = self._label(self._point, self._names)

    def _label(self, values: Array, columns: list[str]) -> Matrix:
        if self._is_pandas:
            return pd.DataFrame(values, self._dates, columns, copy=True)
        return values.copy()

    def _level(self, alpha: float | None) -> float:
        """Fewer than ten draws beyond the limits would make them erratic."""
        smallest = 10 / (len(self._drawn) + 1)
        remedy = "Pass it to error_correction, which then makes more draws."
        return self._alpha if alpha is None else check_alpha(alpha, smallest, remedy)

    @options.checked
    def conf_int(self, alpha: float | None = None) -> Matrix:
        """Return each variable's lower limits, and then each one's upper limits.

        Parameters
        ----------
        alpha : float, optional
            One minus the level, which holds at each date on its own. By default it is
            that of ``error_correction``.
        """
        limits = with_limits(self._point, self._drawn, self._level(alpha))
        columns = [f"{end} {name}" for end in ("lower", "upper") for name in self._names]
        return self._label(np.hstack([limits[..., 1], limits[..., 2]]), columns)

    @options.checked
    def summary(self, alpha: float | None = None) -> Summary:
        """Return the first forecasts and their intervals as a report."""
        alpha = self._level(alpha)
        limits = with_limits(self._point, self._drawn, alpha)[:_MOST_ROWS_SHOWN]
        dates = [*map(RowNames(self._dates).text, range(len(limits)))]
        tables = [
            Table(
                "",
                [name, "forecast", "lower", "upper"],
                [[date, *map(number, row)] for date, row in zip(dates, rows, strict=True)],
            )
            for name, rows in zip(self._names, limits.swapaxes(0, 1), strict=True)
        ]
        notes = ["The intervals allow for future shocks and for the error in the estimates."]
        if len(self._dates) > len(dates):
            notes.append(f"predicted_mean and conf_int() have all {len(self._dates)} dates.")
        return Summary(f"Forecasts, with {percent(1 - alpha)} intervals", {}, tables, notes)
