"""Recursive forecasts against the historical mean, with Clark and West's test."""

from collections.abc import Iterable
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._base.column import TestRow
from .._base.model import RegressionModel, design_matrix
from .._errors import InputError
from .._inference.inference import simulation_error
from .._input import options
from .._input.data import Data
from .._numerics import Array
from .._numerics.predictive.out_of_sample import clark_west, recursive_errors
from .._numerics.predictive.predictive_ivx import moving_sums
from .._report import time_plots
from .._report.summary import Printable, Summary, Table, number, percent, probability
from .._types import Axes, Figure
from ._bootstrap import Ranks

# In the first fit beyond its coefficients, and among the forecasts.
_FEWEST_OBSERVATIONS = 10


def _moment(date: Any, dates: pd.Index) -> pd.Timestamp:
    """The start of a date, such as 1975 or '1975Q1', in the time zone of the others."""
    period = pd.Period(str(date)) if isinstance(date, str | Real) else date
    moment = period.start_time if isinstance(period, pd.Period) else pd.Timestamp(period)
    return moment if moment.tz else moment.tz_localize(getattr(dates, "tz", None))


def _row_of(date: Any, data: Data) -> int:
    """The first row that is on or after a date."""
    dates, labels = data.dates, data.date_labels
    with suppress(KeyError, TypeError, ValueError):
        if dates is not None:
            return int(dates.slice_locs(_moment(date, dates))[0])
        if labels is not None and labels.dtype.kind in "iuf":
            return int(labels.slice_locs(float(date))[0])
        if labels is not None:
            return list(labels).index(date)
    raise InputError(
        f"start={date!r} is no date of the sample, {data.sample}. Pass the first date to "
        "forecast, or the number of observations in the first fit."
    )


def first_fit_length(start: Any, data: Data, horizon: int) -> int:
    """Read ``start``. A number is a count, unless it is too large and can be a year."""
    n_terms = data.n_trend + len(data.regressors)
    options.within_limit(
        "dates times squared terms", data.nobs * n_terms**2, options.MOST_CELLS
    )
    fewest = n_terms + _FEWEST_OBSERVATIONS
    most = data.nobs - 2 * (horizon - 1) - _FEWEST_OBSERVATIONS
    if most < fewest:
        raise InputError("Too few rows to forecast. Use a longer sample, or a shorter horizon.")
    if isinstance(start, Real) and (data.date_labels is None or not float(start) > data.nobs):
        length = options.integer("start", start, fewest, most)
    else:
        length = _row_of(start, data) - horizon
    if not fewest <= length <= most:
        first, last = (data.describe_row(count + horizon) for count in (fewest, most))
        raise InputError(
            f"start={start!r} leaves too few observations to fit or to forecast. Use a date "
            f"from {first} to {last}, or a count from {fewest} to {most}."
        )
    design = design_matrix(data, x_lag=1)
    varying = design[:length, 1:] - design[0, 1:]
    if np.linalg.matrix_rank(varying / design[:, 1:].std(0), tol=1e-8) < n_terms - 1:
        raise InputError(
            f"A predictor is constant, or collinear with the others, in the first {length} "
            "observations. Use a later start."
        )
    return length


class OutOfSampleResults(Printable):
    """How a predictive regression would have forecast, beside the historical mean.

    Attributes
    ----------
    rsquared : float
        One minus the model's sum of squared errors over the benchmark's. It is positive if
        the model forecast better.
    statistic : float
        Clark and West's t-statistic. Large values speak against no predictability.
    pvalue, pvalue_se : float
        Its one-sided bootstrap p-value, and the simulation error of that. One below
        ``1 / (n_boot + 1)`` is reported as just under that.
    forecasts : DataFrame
        The ``outcome``, the model's ``forecast`` and the ``benchmark``. At a horizon above
        one they are sums, each dated at its first period.
    start : int
        The number of observations in the first fit.
    horizon, n_boot : int
        The number of periods in each outcome, and of bootstrap draws.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> data["change"] = data["tbilrate"].diff()
    >>> res = lc.PredictiveIVX.from_formula("change ~ unemp", data).fit(cov_type="robust")
    >>> list(res.out_of_sample(80).forecasts.columns)
    ['outcome', 'forecast', 'benchmark']
    """

    def __init__(
        self,
        model: RegressionModel,
        start: int,
        horizon: int,
        samples: Iterable[tuple[Array, Array]],
        notes: list[str],
    ) -> None:
        data = model.data
        self.start, self.horizon, self._model, self._notes = start, horizon, model, notes
        tuning = data.n_trend, start, horizon
        errors = recursive_errors(data.y, data.x.T, *tuning)
        self._gains = errors.benchmark**2 - errors.model**2
        self.rsquared = float(self._gains.sum() / (errors.benchmark @ errors.benchmark))
        self.statistic = float(clark_west(errors, horizon))

        draws = np.concatenate(
            [clark_west(recursive_errors(y, x, *tuning), horizon) for y, x in samples]
        )
        self.n_boot, self._ranks = len(draws), Ranks(draws)
        self.pvalue = self._ranks.upper_pvalue(self.statistic)
        self.pvalue_se = float(simulation_error(self.pvalue, self.n_boot, tails=1))

        outcomes = moving_sums(data.y[start + horizon :], horizon)
        labels = data.date_labels
        if labels is None:
            labels = pd.RangeIndex(len(data.y)) + data.positions[0]
        columns = {
            "outcome": outcomes,
            "forecast": outcomes - errors.model,
            "benchmark": outcomes - errors.benchmark,
        }
        self.forecasts = pd.DataFrame(columns, labels[start + horizon :][: len(outcomes)])

    @property
    def _benchmark(self) -> str:
        return "historical mean" if self._model.data.n_trend == 1 else "historical trend"

    def _table_row(self) -> TestRow:
        settings = {
            "First forecast": self._model.data.describe_row(self.start + self.horizon),
            "Benchmark": self._benchmark,
            "Out-of-sample R-squared": f"{self.rsquared:.2%}",
        }
        return TestRow("Clark-West", self.pvalue, (self._ranks.resolution, 1.0), settings)

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Return the comparison as a report, with the critical value at the level `alpha`."""
        data, first = self._model.data, self.start + self.horizon
        facts = {
            "Dep. variable": data.ynames,
            "Forecasts": data.row_names.span(first, first + len(self._gains) - 1),
            "First fit": f"{self.start} observations",
            "Horizon": self.horizon,
            "Benchmark": self._benchmark,
            "Draws": f"{self.n_boot:,}",
        }
        columns = {
            "": "OLS",
            "R-squared": number(self.rsquared),
            "Clark-West t": number(self.statistic, 2),
            f"{percent(alpha)} critical": number(self._ranks.critical_value(alpha), 2),
            "p-value": probability(self.pvalue, self._ranks.resolution),
            "sim. error": f"{self.pvalue_se:.3f}",
        }
        verdict = "rejected" if self.pvalue < alpha else "not rejected"
        notes = [
            f"Null: {data.ynames} is not predicted by {' or '.join(data.regressors)}. It is "
            f"{verdict} at {percent(alpha)}, by a one-sided wild bootstrap test.",
            *self._notes,
        ]
        if self.pvalue < alpha and self.rsquared < 0:
            notes.append(
                "The test allows for the cost of estimating the slopes, and R-squared does "
                f"not. So it rejects although the {self._benchmark} forecast better."
            )
        table = Table("", list(columns), [list(columns.values())])
        return Summary("Out-of-sample forecasts", facts, [table], notes)

    @options.checked
    def plot(self, *, ax: Axes | None = None) -> Figure:
        """Draw the benchmark's squared errors less the model's, summed as they become known.

        The line rises while the model forecasts better (Welch and Goyal, 2008).
        It is drawn on `ax` or a new figure, and the figure is returned.
        """
        name = f"cumulative squared error,\n{self._benchmark} less model"
        return time_plots.series(ax, self._model.data, {name: np.cumsum(self._gains)}, [0.0])
