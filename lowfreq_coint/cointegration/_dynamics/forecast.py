"""Dynamic forecasts from the error correction equations."""

from itertools import compress

import numpy as np
import pandas as pd

from ..._base.prediction.future_values import Future
from ..._errors import InputError
from ..._input import options
from ..._input.data import Data
from ..._input.dates import RowNames
from ..._numerics import Array
from ..._numerics.cointegration.error_correction_draws import Draws, with_limits
from ..._numerics.cointegration.error_correction_forecasts import forecasts
from ..._report.summary import Printable, Summary, Table, number, percent
from ..._report.time_plots import forecast_fan
from ..._types import Axes, Figure, Matrix
from .first_step import check_alpha

_MOST_ROWS_SHOWN = 24
# A plot shows this many past dates for each future one, and no fewer than this.
_PAST_PER_STEP, _FEWEST_PAST = 4, 40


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

    # What earlier releases did not keep: the last observations, and what was assumed.
    _past: pd.DataFrame | None = None
    _assumed: tuple[str, ...] = ()

    def __init__(self, data: Data, draws: Draws, future: Future, alpha: float) -> None:
        dummies = future.table[data.dummies].to_numpy(float)
        x = future.table[data.regressors].to_numpy(float)
        paths = forecasts(draws, dummies, x, future.controls)
        self._point, self._drawn = paths[0], paths[1:]
        if not np.isfinite(self._point).all():
            raise InputError(
                "The forecast is undefined: a control takes the log or the root of a regressor "
                "that turns negative, or the equations explode. Forecast fewer steps, or pass "
                "the regressors' paths in exog=."
            )
        self._names, self._alpha = [data.ynames, *data.regressors], alpha
        self._is_pandas = data.row_labels is not None
        numbered = pd.RangeIndex(1, len(x) + 1, name="step")
        self._dates = numbered if future.labels is None else future.labels
        self.predicted_mean = self._label(self._point, self._names)

        known = "{} is taken as known, as far as it was given or lags the data."
        regime = "The last regime of {} goes on, unless exog= ends it."
        given = compress(data.regressors, np.isfinite(x[0]))
        self._assumed = (*map(known.format, given), *map(regime.format, future.regimes))
        labels = data.date_labels if data.dates is None else data.dates
        if labels is None or future.labels is None or labels.dtype != self._dates.dtype:
            labels = pd.RangeIndex(-data.nobs, 1)
        past = pd.DataFrame(np.column_stack([data.y, data.x]), labels)
        self._past = past.tail(max(_PAST_PER_STEP * len(x), _FEWEST_PAST)).copy()

    def _label(self, values: Array, columns: list[str]) -> Matrix:
        if self._is_pandas:
            return pd.DataFrame(values, self._dates, columns, copy=True)
        return values.copy()

    def _level(self, alpha: float | None) -> float:
        """Fewer than ten draws beyond the limits would make them erratic."""
        smallest = 10 / (len(self._drawn) + 1)
        remedy = "Pass it to error_correction, which then makes more draws."
        return self._alpha if alpha is None else check_alpha(alpha, smallest, remedy)

    def _limits(self, alpha: float | None) -> Array:
        return with_limits(np.vstack([self._point[None], self._drawn]), self._level(alpha))

    @options.checked
    def conf_int(self, alpha: float | None = None) -> Matrix:
        """Return each variable's lower limits, and then each one's upper limits.

        The level holds at each date on its own. By default it is that of ``error_correction``.
        """
        limits = self._limits(alpha)
        columns = [f"{end} {name}" for end in ("lower", "upper") for name in self._names]
        return self._label(np.hstack([limits[..., 1], limits[..., 2]]), columns)

    def _position(self, endog: int | str) -> int:
        found = options.integer("endog", endog, 0, len(self._names) - 1, self._names)
        return self._names.index(found) if isinstance(found, str) else found

    @options.checked
    def summary_frame(
        self, alpha: float | None = None, *, endog: int | str = 0
    ) -> pd.DataFrame:
        """Return one variable's forecasts, standard errors and limits, as statsmodels does.

        ``endog`` is its position or name, by default y's. ``mean_se`` is the spread of the
        draws. The limits are their quantiles, for the future value, and need not be symmetric.
        """
        j = self._position(endog)
        mean, lower, upper = self._limits(alpha)[:, j].T
        values = np.c_[mean, np.nanstd(self._drawn[..., j] - mean, axis=0), lower, upper]
        columns = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
        return pd.DataFrame(values, self._dates, columns)

    @options.checked
    def plot(
        self, endog: int | str = 0, *, alpha: float | None = None, ax: Axes | None = None
    ) -> Figure:
        """Draw one variable's recent values, and its forecast with an interval at each date.

        ``endog`` and ``alpha`` are as in `summary_frame`. Without ``ax``, the figure is new.
        """
        j, labels, past = self._position(endog), self._dates, np.zeros(0)
        if self._past is not None:
            past, index = self._past[j].to_numpy(), self._past.index
            steps = pd.RangeIndex(1, len(labels) + 1)
            labels = index.append(labels if index.dtype == labels.dtype else steps)
        ahead = self._limits(alpha)[:, j]
        return forecast_fan(ax, labels, past, ahead, self._names[j], self._level(alpha))

    @options.checked
    def summary(self, alpha: float | None = None) -> Summary:
        """Return the first forecasts and their intervals as a report."""
        limits, alpha = self._limits(alpha)[:_MOST_ROWS_SHOWN], self._level(alpha)
        dates = [*map(RowNames(self._dates).text, range(len(limits)))]
        tables = []
        for name, values in zip(self._names, limits.swapaxes(0, 1), strict=True):
            rows = [[date, *map(number, row)] for date, row in zip(dates, values, strict=True)]
            tables.append(Table("", [name, "forecast", "lower", "upper"], rows))
        notes = ["The intervals allow for future shocks and for the error in the estimates."]
        notes += self._assumed
        if len(self._dates) > len(dates):
            notes.append(f"predicted_mean and conf_int() have all {len(self._dates)} dates.")
        return Summary(f"Forecasts, with {percent(1 - alpha)} intervals", {}, tables, notes)
