"""The results of a model on rolling windows."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..._base.persistence.fields import saved
from ..._base.persistence.saved_results import SavedResults
from ..._errors import InputError
from ..._input import options
from ..._numerics import Array
from ..._report import time_plots
from ..._report.summary import TREND_WORDS, Summary, Table, interval, number, percent
from ..._types import Axes, Figure
from .._refitting import count_messages
from .windows import Job, fit_windows


class RollingResults(SavedResults):
    """A fitted `Rolling`. Each frame has a row for each window, dated at its end.

    If the data had no index, a row's label is the position of the window's last
    observation.

    Attributes
    ----------
    model : Rolling

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_monthly()
    >>> model = lc.FMOLS.from_formula("yield_10y ~ tbill", data)
    >>> res = lc.Rolling(model, 360, step=12).fit()
    >>> list(res.conf_int()["tbill"].columns)
    ['lower', 'upper']
    >>> bool(res.tuning["bandwidth"].nunique() > 1)
    True
    """

    model: Any = saved("model")
    _keywords: dict[str, Any] = saved("keywords")
    _names: list[str] = saved("names")
    # Indexed by window and parameter; then estimate, standard error and p-value.
    _estimates: Array = saved("estimates")
    # By level: the limits, indexed by window, parameter and side, or why there are none.
    _limits: dict[float, Array | str] = saved("limits")
    _tuning: dict[str, list[Any]] = saved("tuning")
    _failures: dict[int, str] = saved("failures")
    _warnings: dict[int, list[str]] = saved("warnings")

    def _frame(self, values: Array, columns: Any = None) -> pd.DataFrame:
        columns = self._names if columns is None else columns
        return pd.DataFrame(values, self.model._ends, columns, copy=True)

    @property
    def params(self) -> pd.DataFrame:
        """The estimates, with a column for each parameter."""
        return self._frame(self._estimates[..., 0])

    @property
    def bse(self) -> pd.DataFrame:
        """Their standard errors."""
        return self._frame(self._estimates[..., 1])

    @property
    def pvalues(self) -> pd.DataFrame:
        """Each window's ``pvalues``, which make no allowance for the number of windows."""
        return self._frame(self._estimates[..., 2])

    @property
    def tuning(self) -> pd.DataFrame:
        """The tuning that each window used, under the names of the model's ``fit``."""
        return pd.DataFrame(self._tuning, self.model._ends)

    def _by_window(self, texts: dict[int, str], name: str) -> pd.Series:
        return pd.Series([*texts.values()], self.model._ends[[*texts]], object, name)

    @property
    def failures(self) -> pd.Series:
        """The reason for each window that could not be fitted."""
        return self._by_window(self._failures, "failure")

    @property
    def warnings(self) -> pd.Series:
        """The warnings of each window that gave any."""
        texts = {window: " ".join(messages) for window, messages in self._warnings.items()}
        return self._by_window(texts, "warning")

    def _limits_at(self, alpha: float) -> Array:
        alpha = options.level(alpha)
        if alpha not in self._limits:
            rolling = self.model
            job = Job(rolling.model, rolling.model._earlier_tuning | self._keywords, (alpha,))
            found = fit_windows(job, rolling._starts, rolling._stops)
            self._limits |= found.limits(self._names)
        limits = self._limits[alpha]
        if isinstance(limits, str):
            raise InputError(limits)
        return limits

    @options.checked
    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return each window's ``1 - alpha`` intervals, which are pointwise and no joint band.

        The columns are pairs of a parameter and "lower" or "upper". An `alpha` other than
        0.10, 0.05 and 0.01 fits the windows again, once.
        """
        limits = self._limits_at(alpha)
        columns = pd.MultiIndex.from_product([self._names, ["lower", "upper"]])
        return self._frame(limits.reshape(len(limits), -1), columns)

    def _facts(self) -> dict[str, Any]:
        rolling, data = self.model, self.model.model.data
        count = len(rolling._ends)
        return {
            "Dep. variable" if data.regressors else "Series": data.ynames,
            "Sample": data.sample,
            "Trend": TREND_WORDS[data.trend],
            "First window" if rolling.expanding else "Window": f"{rolling.window} observations",
            "Step": rolling.step,
            "Windows fitted": f"{count - len(self._failures)} of {count}",
        }

    def _tables(self, alpha: float) -> list[Table]:
        limits = self._limits_at(alpha)
        paths, ends = [], []
        for j, name in enumerate(self._names):
            fitted = np.flatnonzero(np.isfinite(self._estimates[:, j, 0]))
            params, _, pvalues = self._estimates[fitted, j].T
            spread = map(number, np.quantile(params, [0, 0.5, 1]))
            paths.append([name, *spread, f"{np.sum(pvalues <= alpha)} of {len(fitted)}"])
            for window in dict.fromkeys(fitted[[0, -1]]):
                date = self.model._end_date(window)
                estimate = number(self._estimates[window, j, 0])
                ends.append([name, date, estimate, interval(limits[window, j])])
        header = ["", "smallest", "median", "largest", f"p-value <= {alpha:g}"]
        ends_header = ["", "window ends", "coef", f"{percent(1 - alpha)} interval"]
        return [
            Table("Estimates over the windows", header, paths),
            Table("The first and the last window", ends_header, ends),
        ]

    def _tuning_note(self) -> str:
        described = []
        for name, column in self._tuning.items():
            if used := [value for value in column if value is not None]:
                described.append(f"{name} {_describe_values(used)}")
        return f"Tuning: {'; '.join(described)}."

    def _notes(self) -> list[str]:
        count, describe = len(self.model._ends), self.model._describe
        is_regression = bool(self.model.model.data.regressors)
        null = "a coefficient of zero" if is_regression else "a unit root"
        notes = [
            f"The p-values test {null}. They and the intervals are pointwise: over many "
            "windows some will reject by chance, and overlapping windows do so together.",
            self._tuning_note(),
        ]
        left_over = self.model.model.data.nobs + 1 - self.model._stops[-1]
        if left_over:
            notes.append(
                f"No window uses the last {left_over} of the observations, because they are "
                "fewer than a step."
            )
        failures = {window: [reason] for window, reason in self._failures.items()}
        for heading, messages in [("Not fitted", failures), ("Warning", self._warnings)]:
            counted = count_messages(messages, count, "windows", describe)
            notes += [f"{heading}. {text}" for text in counted]
        return notes

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Report the estimates' range, tests at the level `alpha`, tuning and any trouble."""
        kind = "expanding" if self.model.expanding else "rolling"
        title = f"{type(self.model.model).__name__} on {kind} windows"
        return Summary(title, self._facts(), self._tables(options.level(alpha)), self._notes())

    @options.checked
    def plot(
        self, name: str | None = None, alpha: float = 0.05, *, ax: Axes | None = None
    ) -> Figure:
        """Draw a parameter's estimate and pointwise ``1 - alpha`` interval against time.

        By default `name` is the first slope, or else the first parameter. Without `ax`, it
        draws a new figure.
        """
        if name is None:
            name = [*self.model.model.data.regressors, *self._names][0]
        j = self._names.index(options.choice("name", name, self._names))
        limits = self._limits_at(alpha)[:, j]
        return time_plots.window_path(
            ax, self.model._ends, self._estimates[:, j, 0], limits, name, alpha
        )


def _describe_values(values: list[Any]) -> str:
    """A tuning value, or its range over the windows."""
    if all(isinstance(value, Real) and not isinstance(value, bool) for value in values):
        low, high = min(values), max(values)
        return f"{low:.4g}" if low == high else f"from {low:.4g} to {high:.4g}"
    texts = {" ".join(str(value).split()) for value in values}
    return texts.pop() if len(texts) == 1 else "varies"
