"""Tests of the null of no cointegration, with or without a break."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd
from scipy.optimize import brentq
from statsmodels.tsa.adfvalues import mackinnonp

from ..._base.column import TestRow
from ..._errors import InputError
from ..._inference.near_unit_root import stationary_series
from ..._inference.root_options import FEWEST_DRAWS
from ..._input import options
from ..._input.data import Data, prepare
from ..._numerics.cointegration import cointegration_bootstrap, engle_granger, gregory_hansen
from ..._numerics.cointegration.cointegration_bootstrap import NoCointegration, Ranked
from ..._numerics.core import adf
from ..._report import time_plots
from ..._report.summary import TREND_WORDS, Printable, Summary, Table, percent, probability
from ..._report.verdicts import LEVELS, critical_table, verdict
from ..._types import Axes, Figure, SeriesLike
from .breaks import why_no_break_test, without_regimes
from .stability import break_labels

BOOTSTRAPS = ("error-correction", "combined")
METHODS = ("engle-granger", "phillips-ouliaris", *BOOTSTRAPS)
_STATISTICS = {"error-correction": "y's adjustment", "combined": "smaller p-value"}
# MacKinnon's p-values are for large samples. With this many observations for each series,
# their 5% test rejects at most about 7%. They stop at six series.
_OBSERVATIONS_PER_SERIES, _MOST_MACKINNON_SERIES = 25, 6


@cache
def _mackinnon_critical(level: float, trend: str, n_series: int) -> float:
    """Invert MacKinnon's p-value. His own critical values are from another distribution."""
    return float(brentq(lambda value: mackinnonp(value, trend, n_series) - level, -10, 0))


class CointegrationTest(Printable):
    """The result of `cointegration_test`. A small p-value is evidence of cointegration.

    Attributes
    ----------
    statistic : float
        The unit root statistic of the residuals, or the t-statistic on lagged y in its
        error-correction equation, or for "combined" the smaller of those two's p-values.
    pvalue : float
        The p-value of the null that the series are not cointegrated.
    critical_values : dict
        At "1%", "5%" and "10%". The statistic is below one of them exactly when the
        p-value is below its level.
    lags : int or float
        The lagged changes in Engle and Granger's test or in y's equation, or the bandwidth
        in Phillips and Ouliaris's test.
    c : float
        The distribution is that of unrelated series in which y has the root ``1 - c / T``.
    parts : DataFrame or None
        For "combined", the ``statistic``, ``pvalue`` and ``lags`` of its two parts.
    n_boot : int or None
        The number of draws, if the test is a bootstrap.
    break_date : label or None
        With ``breaks``, the last date of the old regime, estimated by least squares.
        Without an index, it is a position in the input.
    t_path : Series or None
        With ``breaks``, the statistic for a break just after each date. Other programs
        report ``t_path.idxmin()`` as the date, which tends to miss a large break narrowly.
    method, roots, trend, breaks : str
        As they were passed.
    nobs : int
        The observations tested. A bootstrap thins a sample of more than 2,000.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> test = lc.cointegration_test(data["infl"], data["tbilrate"])
    >>> list(test.critical_values)
    ['1%', '5%', '10%']
    """

    # The warnings that the test gave.
    _doubts: Sequence[str] = ()
    # A test without a break keeps these, as does one that an earlier release pickled.
    breaks: str | None = None
    break_date: Any = None
    t_path: pd.Series | None = None
    # Likewise, a test that is no bootstrap.
    parts: pd.DataFrame | None = None
    n_boot: int | None = None
    _step = 1
    _has_regimes = False

    def __init__(
        self,
        data: Data,
        method: str,
        roots: str,
        lags: int | float | str,
        breaks: str | None = None,
        n_boot: int = 999,
        rng: options.Seed = 0,
    ) -> None:
        self.method = options.choice("method", method, METHODS)
        self.roots = options.choice("roots", roots, ("unknown", "unit"))
        self.trend = data.trend
        self.nobs = data.system.nobs
        self._names = data.ynames, ", ".join(data.regressors)
        self._sample = data.sample
        n_boot = options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS)
        if method not in BOOTSTRAPS:
            critical = self._from_tables(data, lags, breaks)
        elif breaks is None:
            critical = self._from_draws(data, lags, n_boot, options.seed(rng))
        else:
            raise InputError(
                f"method={method!r} allows no break at an unknown date. With breaks=, use "
                "method='engle-granger' or 'phillips-ouliaris'."
            )
        self._has_regimes = breaks is None and without_regimes(data) is not None
        self.critical_values = dict(zip(map(percent, LEVELS), critical, strict=True))

    def _from_draws(self, data: Data, lags: Any, n_boot: int, seed: int) -> list[float]:
        """Make a bootstrap test, and return its critical values."""
        columns, n_series = engle_granger.without_dummies(data.system), data.x.shape[1] + 1
        rows = cointegration_bootstrap.rows_to_test(columns[:, -1])
        columns = cointegration_bootstrap.on_rows(columns, rows, data.n_trend)
        self.nobs, self.n_boot, self._step = len(rows) - 1, n_boot, rows.step
        if rows.start:
            self._sample = data.row_names.span(rows[0], rows[-1])
        most = cointegration_bootstrap.most_lags(self.nobs, n_series)
        lags = options.integer("lags", lags, 0, most, cointegration_bootstrap.CRITERIA)

        unit_roots = self.roots == "unit"
        null = NoCointegration(columns, n_series, data.n_trend, lags, unit_roots=unit_roots)
        statistics = null.bootstrap(n_boot, seed)
        found = Ranked(statistics[0])
        if self.method == "combined":
            found = Ranked.combined(statistics)
            pvalues = [Ranked(row).pvalue for row in statistics]
            parts = {"statistic": null.observed, "pvalue": pvalues, "lags": null.lags}
            self.parts = pd.DataFrame(parts, index=["error-correction", "engle-granger"])
        self.statistic, self.pvalue = found.statistic, found.pvalue
        self.lags: float = null.lags[0]
        self.c = float(null.c[-1])
        return [found.critical(level) for level in LEVELS]

    def _from_tables(self, data: Data, lags: Any, breaks: str | None) -> list[float]:
        """Make a test on the residuals, and return its critical values."""
        phillips = self.method == "phillips-ouliaris"
        if phillips:
            lags = options.number("lags", lags, 0, self.nobs, adf.CRITERIA)
        else:
            most = min(adf.most_lags(self.nobs), options.MOST_LAGS)
            lags = options.integer("lags", lags, 0, most, adf.CRITERIA)
        columns, n_trend = engle_granger.without_dummies(data.system), data.system.n_trend
        unit_roots = self.roots == "unit"
        if breaks is None:
            self.statistic, self.lags, null = engle_granger.residual_test(
                columns, n_trend, lags, phillips=phillips, unit_roots=unit_roots
            )
        else:
            self.breaks = options.choice("breaks", breaks, gregory_hansen.BREAKS)
            if reason := why_no_break_test(breaks, data, self.nobs, columns.shape[1] - 1):
                raise InputError(reason)
            found, null = gregory_hansen.break_test(
                columns, n_trend, breaks, lags, phillips=phillips, unit_roots=unit_roots
            )
            labels = break_labels(data, found.dates)
            self.statistic, self.lags = float(found.path.min()), found.lags
            self.t_path = pd.Series(found.path, labels, name="Zt" if phillips else "ADF")
            self._best_fit = found.best_fit
            self.break_date = labels[found.best_fit]
            self._break_text = data.row_names.text(found.dates[found.best_fit])
        self.c = null.c

        n_series = columns.shape[1]
        self._mackinnon = (
            unit_roots
            and breaks is None
            and n_series <= _MOST_MACKINNON_SERIES
            and self.nobs + 1 >= _OBSERVATIONS_PER_SERIES * n_series
        )
        if self._mackinnon:
            self.pvalue = float(mackinnonp(self.statistic, data.trend, n_series))
            return [_mackinnon_critical(level, data.trend, n_series) for level in LEVELS]
        self.pvalue = null.pvalue(self.statistic)
        return [null.critical(level) for level in LEVELS]

    def summary(self) -> Summary:
        """Return the test as a report."""
        y, x = self._names
        facts = {
            "No cointegration": verdict(self.pvalue),
            "Sample": self._sample,
            "Observations (T)": self.nobs,
            "Trend": TREND_WORDS[self.trend],
            "Bandwidth" if self.method == "phillips-ouliaris" else "Lags": f"{self.lags:.4g}",
            "Roots": self.roots,
        }
        name = _STATISTICS.get(self.method, "residual")
        tables = [critical_table(name, self.statistic, self.pvalue, self.critical_values)]
        if self.parts is not None:
            rows = [
                [_STATISTICS.get(part, "residual"), f"{t:.3f}", probability(p), f"{lags}"]
                for part, t, p, lags in self.parts.itertuples()
            ]
            tables.append(Table("Its two parts", ["", "statistic", "p-value", "lags"], rows))
        notes = [*self._doubts, f"Null: {y} is not cointegrated with {x}."]
        title = self.method.title()
        if self.breaks is not None:
            title = "Gregory-Hansen"
            facts |= {"Break": self.breaks, "Old regime ends": self._break_text}
            notes += self._break_notes()
        if self._has_regimes:
            notes.append(
                "The regimes' dates are taken as known. If they were estimated, this test "
                "rejects too often: test without them, with breaks='regime'."
            )
        if self.roots == "unknown":
            with_break = "" if self.breaks is None else " around a break of its own"
            notes.append(
                f"The test allows roots below one. It asks whether the gap closes faster "
                f"than {y} reverts, whose root 1 - c/T{with_break} it puts at c = {self.c:.1f}."
            )
        else:
            notes.append(
                "The test assumes that every root is exactly one, and rejects too often if "
                f"{y} reverts by itself. roots='unknown' allows for that."
            )
        if self.n_boot is not None:
            notes += self._bootstrap_notes(self.n_boot)
        elif self._mackinnon:
            notes.append("The distribution is MacKinnon's (1994), for large samples.")
        else:
            error = 0.003 if self.breaks is None else 0.005
            notes.append(
                f"The distribution is simulated; a p-value near 0.05 is good to {error}."
            )
        return Summary(f"{title} test of cointegration", facts, tables, notes)

    def _table_row(self) -> TestRow:
        name = self.method if self.method in BOOTSTRAPS else self.method.title()
        if self.breaks is not None:
            name = f"Gregory-Hansen {self.breaks}"
        smallest = 1 / (self.n_boot + 1) if self.n_boot else 0.0
        return TestRow(f"no cointegration, {name}", self.pvalue, (smallest, 1.0))

    def _bootstrap_notes(self, n_boot: int) -> list[str]:
        error = (0.05 * 0.95 / n_boot) ** 0.5
        notes = [
            f"The distribution is from {n_boot:,} draws of a wild bootstrap; a p-value near "
            f"0.05 has a standard error of {error:.1g}."
        ]
        if self.parts is not None:
            notes.append("Report the first p-value, which allows for having tried both parts.")
        if self._step > 1:
            notes.append(f"The test uses one row in {self._step}. Lags and T count those rows.")
        return notes

    def _break_notes(self) -> list[str]:
        shifting = "the constant" if self.breaks == "level" else "every coefficient"
        return [
            f"Alternative: they are cointegrated, and {shifting} may shift once. The statistic "
            f"is the smallest {self.method.title()} one over the middle 70% of the dates.",
            "A stable relation also rejects, so a rejection does not show that there is a "
            "break. A fit's stability_test() asks that. The date is that of the best "
            "least-squares fit, and means little without a rejection.",
        ]

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the statistic against the date of the break, and return the figure.

        It draws on `ax`, or else on a new figure.
        """
        if self.t_path is None:
            raise InputError(
                "A test without a break has nothing to plot. Pass breaks='level' or "
                "breaks='regime' to cointegration_test."
            )
        critical = self.critical_values["5%"]
        return time_plots.break_path(ax, self.t_path, critical, "smallest", self._best_fit)


@options.checked
def cointegration_test(
    endog: SeriesLike,
    exog: SeriesLike,
    *,
    trend: str = "c",
    method: str = "engle-granger",
    roots: str = "unknown",
    lags: int | float | str = "aic",
    breaks: str | None = None,
    n_boot: int = 999,
    rng: options.Seed = 0,
    missing: str = "raise",
) -> CointegrationTest:
    """Test the null that y is not cointegrated with the regressors.

    Parameters
    ----------
    endog : array_like
        The dependent series, y.
    exog : array_like
        Up to 12 regressors, which must not be cointegrated with each other. A column
        with two values is a dummy.
    trend : {"c", "n", "ct", "ctt"}
        A constant, nothing, a linear trend too, or a quadratic trend too. Use "ct" if
        the series drift.
    method : {"engle-granger", "phillips-ouliaris", "error-correction", "combined"}
        The first two test the residual, and allow for its dynamics by lagged changes or by
        a kernel. The third tests whether y adjusts to the gap. "combined", which we
        recommend, finds what either the first or the third does.
    roots : {"unknown", "unit"}
        Allow roots below one, or assume that each is exactly one, as other programs do.
    lags : int, "aic", "bic" or "maic"
        The number of lagged changes, or a criterion that searches up to
        ``12 (T / 100)^(1/4)``. For "phillips-ouliaris" a number is the Bartlett
        bandwidth, and any of the words selects it by Andrews's rule. For the last two
        methods these are the lags of y's equation, the search stops at ``4 (T / 100)^(1/4)``,
        and there is no "maic".
    breaks : {None, "level", "regime"}
        Let the relation shift once, at an unknown date (Gregory and Hansen's test).
        "level" shifts the constant, and "regime" also the slopes and any trend. Either
        needs one of the first two methods, the trend "c" or "ct", at most six regressors,
        and 31 to 25,000 rows.
    n_boot : int
        The number of draws, for "error-correction" and "combined".
    rng : int, Generator or None
        Their seed.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Notes
    -----
    If y is cointegrated with x, its residual on x keeps returning to zero. But so does the
    residual of any y whose root is a little below one, and the usual critical values then
    find cointegration between unrelated series. The default therefore estimates the root of
    y, and compares the statistic with that of unrelated series with this root. The manual's
    page on diagnostics has each method's details, and its references.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> test = lc.cointegration_test(data["infl"], data["tbilrate"], method="combined")
    >>> list(test.parts.index)
    ['error-correction', 'engle-granger']
    >>> test = lc.cointegration_test(data["infl"], data["tbilrate"], breaks="level")
    >>> test.statistic == float(test.t_path.min())
    True
    """
    options.choice("trend", trend, options.TRENDS)
    if exog is None:
        raise InputError("exog is None. Pass at least one regressor.")
    data = prepare(endog, exog, trend=trend, missing=missing)
    test = CointegrationTest(data, method, roots, lags, breaks, n_boot, rng)
    test._doubts = stationary_series(data)
    return test
