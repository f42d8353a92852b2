"""How a gap from the long-run relation closes."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._base.column import Column, TestRow, single_equation_rows
from ..._base.persistence.fields import saved
from ..._base.persistence.saved_results import SavedResults
from ..._base.prediction.built_controls import BuiltControls
from ..._base.prediction.future_values import Future
from ..._inference.diagnostics import Diagnostic, diagnostic_notes, diagnostics_frame, run_check
from ..._input import options
from ..._numerics import Array
from ..._numerics.cointegration.error_correction import gap_path, half_lives
from ..._numerics.cointegration.error_correction_draws import Draws, with_limits
from ..._report.plots import closing_gap
from ..._report.summary import TREND_WORDS, Printable, Summary, Table, number, percent
from ..._types import Axes, Figure, Matrix, SeriesLike
from .._checks.breaks import without_regimes
from .first_step import SMALLEST_ALPHA, CointegratingFit, check_alpha, make_draws
from .forecast import ForecastResults
from .residual_check import autocorrelation

_COLUMNS = ["coef", "lower", "upper"]
# The most dates for which a gap is followed, or a forecast made.
_MOST_STEPS = 5_000
# A summary leaves out a longer table of short-run coefficients.
_MOST_ROWS_SHOWN = 40


def fit_error_correction(
    fit: CointegratingFit, lags: Any, slopes: Any, alpha: Any
) -> ErrorCorrectionResults:
    """See `CointegrationResults.error_correction`."""
    alpha, names = check_alpha(alpha, SMALLEST_ALPHA), fit._data.regressors
    imposed = None if slopes is None else options.numbers("slopes", slopes, names)
    controls = BuiltControls(fit._data)
    draws = make_draws(fit, controls, lags, imposed, alpha)
    adjustment, short_run = draws.dynamics.of_y_and_x(draws.slopes)
    horizon = min(fit._data.nobs, _MOST_STEPS)
    half_life = with_limits(half_lives(*draws.responses, horizon), alpha)
    half_life[1] = min(half_life[1], horizon)  # nothing is known of a longer one
    results = ErrorCorrectionResults(
        _fit=copy(fit),  # so that the fit's remove_data leaves these results whole
        lags=draws.sample.lags,
        alpha=alpha,
        _imposed=imposed,
        _adjustment=with_limits(adjustment, alpha),
        _short_run=with_limits(short_run, alpha),
        _half_life=half_life,
        _conditional=with_limits(draws.conditional(), alpha),
    )
    results._controls, results._draws = controls, draws
    return results


class ErrorCorrectionResults(Printable, SavedResults):
    """The error correction equations of a fitted relation.

    Attributes
    ----------
    lags : int
        The number of lagged changes.
    alpha : float
        One minus the level of the intervals. What ``VECM`` calls alpha is `adjustment`.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> ecm = res.error_correction(lags=1)
    >>> list(ecm.adjustment.index), list(ecm.adjustment)
    (['infl', 'tbilrate'], ['coef', 'lower', 'upper'])
    """

    lags: int = saved("lags")
    alpha: float = saved("alpha")
    _fit: CointegratingFit = saved("fit")
    _imposed: Array | None = saved("slopes")
    # Estimates and limits. The limits are saved, because numpy's random streams may change.
    _adjustment: Array = saved("adjustment")
    _short_run: Array = saved("short_run")
    _half_life: Array = saved("half_life")
    _conditional: Array | None = saved("conditional", default=None)

    @cached_property
    def _controls(self) -> BuiltControls:
        return BuiltControls(self._fit._data)

    @cached_property
    def _draws(self) -> Draws:
        return make_draws(self._fit, self._controls, self.lags, self._imposed, self.alpha)

    @property
    def _variables(self) -> list[str]:
        return [self._fit._data.ynames, *self._fit._data.regressors]

    @property
    def _lagged_terms(self) -> list[str]:
        return [f"L{j}.D.{name}" for j in range(1, self.lags + 1) for name in self._variables]

    @property
    def slopes(self) -> pd.Series:
        """The slopes that define the gap: the fit's, or those imposed."""
        names = self._fit._data.regressors
        return pd.Series(self._draws.steps.coefs[0, : len(names)], names, copy=True)

    @property
    def adjustment(self) -> pd.DataFrame:
        """Each variable's next change, for a gap of one, with its interval.

        The gap is positive if y is above the relation. So y closes it if its ``coef`` is
        negative, and a regressor does if its ``coef`` has the sign of its slope.
        """
        return pd.DataFrame(self._adjustment, self._variables, _COLUMNS, copy=True)

    @property
    def short_run(self) -> pd.DataFrame:
        """The coefficients on the lagged changes, such as ``L1.D.y``, by equation and term."""
        levels = [self._variables, self._lagged_terms]
        rows = pd.MultiIndex.from_product(levels, names=["equation", "term"])
        by_equation = self._short_run.swapaxes(0, 1).reshape(-1, len(_COLUMNS))
        return pd.DataFrame(by_equation, rows, _COLUMNS, copy=True)

    @property
    def conditional(self) -> pd.DataFrame:
        """The single equation: y's change, given the same date's changes in x.

        ``gap`` is y's adjustment, and ``D.x`` its short-run response to x. The lagged changes
        follow. At the slopes of statsmodels' ``UECM``, these are its coefficients.
        """
        if self._conditional is None:  # saved before there was one
            self._conditional = with_limits(self._draws.conditional(), self.alpha)
        rows = ["gap", *(f"D.{name}" for name in self._variables[1:]), *self._lagged_terms]
        return pd.DataFrame(self._conditional, rows, _COLUMNS, copy=True)

    @property
    def resid(self) -> Matrix:
        """The residuals of each variable's equation, y first, after the rows that lags use."""
        values = self._draws.regression.resid_of_y_and_x(self._draws.slopes[0]).T
        labels = self._fit._data.row_labels
        if labels is None:
            return values
        return pd.DataFrame(values, labels[self.lags + 1 :], self._variables)

    @cached_property
    def _checks(self) -> list[Diagnostic]:
        return [run_check("autocorrelation", lambda: autocorrelation(self._draws))]

    def diagnostics(self) -> pd.DataFrame:
        """Check that the lags leave no autocorrelation, and otherwise name the lags to try."""
        return diagnostics_frame(self._checks)

    @property
    def half_life(self) -> float:
        """The observations until a gap stays below half its size; infinite if more than T."""
        return float(self._half_life[0])

    @property
    def half_life_interval(self) -> tuple[float, float]:
        """The limits of `half_life`. The upper is infinite if the gap may never close."""
        return float(self._half_life[1]), float(self._half_life[2])

    @options.checked
    def get_forecast(
        self,
        steps: int = 1,
        *,
        exog: SeriesLike | None = None,
        deterministic: SeriesLike | None = None,
        controls: SeriesLike | None = None,
    ) -> ForecastResults:
        """Forecast y and the regressors from the end of the sample, or y given their paths.

        Parameters
        ----------
        steps : int
            The number of future dates, up to 5,000.
        exog : DataFrame, dict or array_like, optional
            Future rows, matched by date, under the data's own column names. A regressor that
            is given is taken as known, and the others are forecast. A dummy or a control is
            asked for, unless the data show how it goes on.
        deterministic, controls : DataFrame, dict or array_like, optional
            The future dummies and controls, unless `exog` has them.
        """
        self._fit._data.require_own_series("forecast")
        steps = options.integer("steps", steps, 1, self._most_steps)
        given = {"exog": exog, "deterministic": deterministic, "controls": controls}
        future = Future(self._controls, steps, given)
        return ForecastResults(self._fit._data, self._draws, future, self.alpha)

    @property
    def _most_steps(self) -> int:
        """Each step simulates every series and control, in every draw."""
        count, n_slopes = self._draws.steps.coefs.shape
        return min(_MOST_STEPS, options.MOST_CELLS // (2 * count * (1 + n_slopes)))

    @options.checked
    def plot(self, steps: int | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the expected path of a gap of one, with an interval at each date.

        By default it is followed for about five half-lives, on a new figure.
        """
        if steps is None:
            longest = min(self._fit._data.nobs, self._most_steps)
            steps = int(min(max(5 * self.half_life, 10), longest))
        steps = options.integer("steps", steps, 1, self._most_steps)
        limits = with_limits(gap_path(*self._draws.responses, steps), self.alpha)
        return closing_gap(ax, limits, self.half_life, self.alpha)

    def _column(self) -> Column:
        """The fit's column, with its test of cointegration and the dynamics."""
        fit, column = self._fit, self._fit._column()
        derived = {f"Adjustment ({name})": row for name, *row in self.adjustment.itertuples()}
        derived["Half-life"] = [self.half_life, *self.half_life_interval]
        gap, *responses = self.conditional.to_numpy()
        short_run = dict(zip(self.slopes.index, responses, strict=False))
        derived |= single_equation_rows(column.outcome, gap, short_run)
        # The check's own test, so that the p-value and the flag cannot disagree.
        pvalue = fit.diagnostics().loc["cointegration", "pvalue"]
        tests = [TestRow("no cointegration", pvalue)] if np.isfinite(pvalue) else []
        notes = ["The half-life is in observations."]
        if tests:
            kind = "combines a residual and an error-correction test"
            if without_regimes(fit._data) is not None:
                kind = "allows for the search for the regimes' dates"
            notes.append(f"The test of no cointegration {kind}.")
        return replace(
            column,
            settings={**column.settings, "Lagged changes": self.lags},
            flags=[*column.flags, *(check.name for check in self._checks if check.flagged)],
            imposed={} if self._imposed is None else self.slopes.to_dict(),
            derived=derived,
            derived_alpha=self.alpha,
            tests=tests,
            notes=notes,
        )

    def _facts(self) -> dict[str, Any]:
        fit, data = self._fit, self._fit._data
        c = ", ".join(f"{value:.3g}" for value in self._draws.steps.c[0])
        slopes = ", ".join(map(number, self.slopes))
        return {
            "Dep. variable": data.ynames,
            "Sample": data.sample,
            "Observations (T)": f"{data.nobs - self.lags} of {data.nobs}",
            "Lagged changes": self.lags,
            "Trend": TREND_WORDS[data.trend],
            "Slopes" if self._imposed is None else "Imposed slopes": slopes,
            "Median c" if fit.c is None else "Known c": c,
            "Draws": f"{len(self._draws.steps.c) - 1:,}",
        }

    def _tables(self) -> list[Table]:
        limits = [f"[{self.alpha / 2:g}", f"{1 - self.alpha / 2:g}]"]

        def table(title: str, frame: pd.DataFrame) -> Table:
            rows = [[name, *map(number, values)] for name, *values in frame.itertuples()]
            return Table(title, ["", "coef", *limits], rows)

        life = ["half-life", *(number(value, 2) for value in self._half_life)]
        single = f"Single equation: the change in {self._variables[0]}, given the other changes"
        tables = [
            table("Adjustment: the next change, for a gap of one", self.adjustment),
            Table("", ["", "observations", *limits], [life]),
            table(single, self.conditional[: len(self._variables)]),
        ]
        if 0 < len(self.short_run) <= _MOST_ROWS_SHOWN:
            for name, frame in self.short_run.groupby("equation", sort=False):
                tables.append(table(f"Short run: the change in {name}", frame.droplevel(0)))
        return tables

    def _notes(self) -> list[str]:
        fit = self._fit
        notes = diagnostic_notes([each for each in self._checks if each.flagged])
        if flagged := ", ".join(fit.diagnostics().query("flagged").index):
            notes.append(f"Warning: the fit's diagnostics() flag {flagged}.")
        estimated = ["slopes"] * (self._imposed is None) + ["roots"] * (fit.c is None)
        allowed = f" and for the error in the {' and '.join(estimated)}" if estimated else ""
        # The adjustments on one scale, from which the half-life can be seen to follow.
        shares = self._adjustment[:, 0] * np.r_[-1, self._draws.slopes[0]]
        closed = ", ".join(map("{} {:.2f}".format, self._variables, shares))
        notes += [
            f"The gap is {self._variables[0]} less its long-run value. The "
            f"{percent(1 - self.alpha)} intervals allow for a changing variance{allowed}.",
            "They assume cointegration, so one that excludes zero is no test of it. For that, "
            "use the fit's cointegration_test(method='combined').",
            f"The share of a gap that each variable closes in one date: {closed}.",
        ]
        if self._draws.sample.fast.size:
            notes.append("The gap is net of the stationary controls, refitted on all dates.")
        if fit.c is not None:
            notes.append("The roots are taken as known. ModifiedTAOLS can estimate them.")
        if self._draws.steps.c[0].any():
            notes.append("Where a root is below one, x(t) - root x(t-1) stands for the change.")
        if np.isinf(self._half_life[2]):
            horizon = min(fit._data.nobs, _MOST_STEPS)
            notes.append(f"The gap may not halve within {horizon} observations, or ever.")
        if len(self.short_run) > _MOST_ROWS_SHOWN:
            notes.append("short_run and conditional have the lagged changes' coefficients.")
        return notes

    def summary(self) -> Summary:
        """Return a report to print, or to export as HTML or LaTeX."""
        return Summary("Error correction", self._facts(), self._tables(), self._notes())
