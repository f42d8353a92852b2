"""Residual-based tests of the null of no cointegration, with or without a break."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import pandas as pd
from scipy.optimize import brentq
from statsmodels.tsa.adfvalues import mackinnonp

from ..._errors import InputError
from ..._inference.near_unit_root import stationary_series
from ..._input import options
from ..._input.data import Data, prepare
from ..._numerics.cointegration import engle_granger, gregory_hansen
from ..._numerics.core import adf
from ..._report import stability_plot
from ..._report.summary import TREND_WORDS, Printable, Summary, percent
from ..._report.verdicts import LEVELS, critical_table, verdict
from ..._types import SeriesLike
from .stability import break_labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

METHODS = ("engle-granger", "phillips-ouliaris")
# MacKinnon's p-values are for large samples. With this many observations for each series,
# their 5% test rejects at most about 7%. They stop at six series.
_OBSERVATIONS_PER_SERIES, _MOST_MACKINNON_SERIES = 25, 6


@cache
def _mackinnon_critical(level: float, trend: str, n_series: int) -> float:
    """Invert MacKinnon's p-value. His own critical values are from another distribution."""
    return float(brentq(lambda value: mackinnonp(value, trend, n_series) - level, -10, 0))


def _check_breaks(breaks: str, data: Data, n_regressors: int) -> str:
    """Check the word, and that the test with a break is tabulated for these data."""
    breaks = options.choice("breaks", breaks, gregory_hansen.BREAKS)
    nobs, n_trend = data.system.nobs, data.system.n_trend
    if n_trend not in gregory_hansen.TREND_TERMS:
        raise InputError(
            f"breaks={breaks!r} is not available with trend={data.trend!r}. Use trend='c', "
            "or trend='ct' if the series drift."
        )
    if n_regressors > gregory_hansen.MOST_REGRESSORS:
        raise InputError(
            f"With breaks={breaks!r} the test is tabulated for at most "
            f"{gregory_hansen.MOST_REGRESSORS} regressors, and there are {n_regressors}, "
            "counting any smooth deterministic term. Use fewer, or breaks=None."
        )
    if nobs < gregory_hansen.FEWEST_OBSERVATIONS:
        raise InputError(
            f"breaks={breaks!r} needs at least {gregory_hansen.FEWEST_OBSERVATIONS + 1} rows, "
            f"and there are {nobs + 1}. Use a longer sample, or breaks=None."
        )
    shortest = nobs - gregory_hansen.break_dates(nobs)[-1]
    if breaks == "regime" and shortest < n_trend + n_regressors:
        raise InputError(
            f"With breaks='regime' each regime has {n_trend + n_regressors} coefficients, and "
            f"the shortest has only {shortest} rows. Use fewer regressors, a longer sample, "
            "or breaks='level'."
        )
    return breaks


class CointegrationTest(Printable):
    """The result of `cointegration_test`. A small p-value is evidence of cointegration.

    Attributes
    ----------
    statistic : float
        The unit root statistic of the residuals.
    pvalue : float
        The p-value of the null that the series are not cointegrated.
    critical_values : dict
        At "1%", "5%" and "10%". The statistic is below one of them exactly when the
        p-value is below its level.
    lags : int or float
        The lagged changes in Engle and Granger's test, or the bandwidth in Phillips and
        Ouliaris's.
    c : float
        The distribution is that of unrelated series with the root ``1 - c / T``.
    break_date : label or None
        With ``breaks``, the last date of the old regime, estimated by least squares.
        Without an index, it is a position in the input.
    t_path : Series or None
        With ``breaks``, the statistic for a break just after each date. Other programs
        report ``t_path.idxmin()`` as the date, which tends to miss a large break narrowly.
    method : str
        Engle and Granger's test, or Phillips and Ouliaris's.
    roots : str
        What the null distribution assumes of the series' roots.
    trend : str
        The deterministic trend of the regression.
    breaks : str or None
        The kind of break that the relation may have, at an unknown date.
    nobs : int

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

    def __init__(
        self,
        data: Data,
        method: str,
        roots: str,
        lags: int | float | str,
        breaks: str | None = None,
    ) -> None:
        self.method = options.choice("method", method, METHODS)
        self.roots = options.choice("roots", roots, ("unknown", "unit"))
        self.trend = data.trend
        self.nobs = data.system.nobs
        self._names = data.ynames, ", ".join(data.regressors)
        self._sample = data.sample

        phillips = method == "phillips-ouliaris"
        if phillips:
            lags = options.number("lags", lags, 0, self.nobs, adf.CRITERIA)
        else:
            most = min(adf.most_lags(self.nobs), options.MOST_LAGS)
            lags = options.integer("lags", lags, 0, most, adf.CRITERIA)
        columns, n_trend = engle_granger.without_dummies(data.system), data.system.n_trend
        unit_roots = roots == "unit"
        if breaks is None:
            self.statistic, self.lags, null = engle_granger.residual_test(
                columns, n_trend, lags, phillips=phillips, unit_roots=unit_roots
            )
        else:
            self.breaks = _check_breaks(breaks, data, columns.shape[1] - 1)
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
            critical = [_mackinnon_critical(level, data.trend, n_series) for level in LEVELS]
        else:
            self.pvalue = null.pvalue(self.statistic)
            critical = [null.critical(level) for level in LEVELS]
        self.critical_values = dict(zip(map(percent, LEVELS), critical, strict=True))

    def summary(self) -> Summary:
        """Return the test as a report."""
        y, x = self._names
        facts = {
            "No cointegration": verdict(self.pvalue),
            "Sample": self._sample,
            "Observations (T)": self.nobs,
            "Trend": TREND_WORDS[self.trend],
            "Lags" if self.method == "engle-granger" else "Bandwidth": f"{self.lags:.4g}",
            "Roots": self.roots,
        }
        table = critical_table("residual", self.statistic, self.pvalue, self.critical_values)
        notes = [*self._doubts, f"Null: {y} is not cointegrated with {x}."]
        title = self.method.title()
        if self.breaks is not None:
            title = "Gregory-Hansen"
            facts |= {"Break": self.breaks, "Old regime ends": self._break_text}
            notes += self._break_notes()
        if self.roots == "unknown":
            with_break = "" if self.breaks is None else " around a break of its own"
            notes.append(
                f"The test allows roots below one. It asks whether the residual reverts faster "
                f"than {y} does, whose root 1 - c/T{with_break} it puts at c = {self.c:.1f}."
            )
        else:
            notes.append(
                "The test assumes that every root is exactly one, and rejects too often if "
                f"{y} reverts by itself. roots='unknown' allows for that."
            )
        if self._mackinnon:
            notes.append("The distribution is MacKinnon's (1994), for large samples.")
        else:
            error = 0.003 if self.breaks is None else 0.005
            notes.append(
                f"The distribution is simulated; a p-value near 0.05 is good to {error}."
            )
        return Summary(f"{title} test of cointegration", facts, [table], notes)

    def _break_notes(self) -> list[str]:
        shifting = "the constant"
        if self.breaks == "regime":
            shifting += (
                ", the trend and the slopes" if self.trend == "ct" else " and the slopes"
            )
        return [
            f"Alternative: they are cointegrated, and {shifting} may shift once. The statistic "
            f"is the smallest {self.method.title()} one over the middle 70% of the dates.",
            "A stable relation also rejects, so a rejection does not show that there is a "
            "break. A fit's stability_test() asks that. The date is that of the best "
            "least-squares fit, and means little without a rejection.",
        ]

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the statistic against the date of the break, and return the figure.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw; by default a new figure.
        """
        if self.t_path is None:
            raise InputError(
                "A test without a break has nothing to plot. Pass breaks='level' or "
                "breaks='regime' to cointegration_test."
            )
        critical = self.critical_values["5%"]
        return stability_plot.break_path(ax, self.t_path, critical, "smallest", self._best_fit)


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
    method : {"engle-granger", "phillips-ouliaris"}
        Allow for the residual's dynamics by lagged changes, or by a kernel (their Z_t).
    roots : {"unknown", "unit"}
        Allow roots below one, or assume that each is exactly one, as other programs do.
    lags : int, "aic", "bic" or "maic"
        The number of lagged changes, or a criterion that searches up to
        ``12 (T / 100)^(1/4)``. For "phillips-ouliaris" a number is the Bartlett
        bandwidth, and any of the words selects it by Andrews's rule.
    breaks : {None, "level", "regime"}
        Let the relation shift once, at an unknown date (Gregory and Hansen's test).
        "level" shifts the constant, and "regime" also the slopes and any trend. Either
        needs the trend "c" or "ct", at most six regressors and at least 31 rows.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Returns
    -------
    CointegrationTest

    Notes
    -----
    Regress y on x by least squares. If the two are cointegrated, the residual keeps
    returning to zero; if not, it wanders as y does. Both tests measure that return by a
    unit-root statistic, which is the more negative the faster it is.

    The usual critical values are for exact random walks. A series whose root is a little
    below one returns by itself, so its residual on anything does too, and the usual test
    reports cointegration between unrelated series. The default therefore estimates the
    root of y, and compares the statistic with that of unrelated series with this root.
    It also allows for the error in that estimate. The price is some power when the
    roots are exactly one.

    With ``roots="unit"`` the p-value is MacKinnon's, as in statsmodels, for up to five
    regressors and at least 25 observations for each series. Otherwise it comes from our
    table, which allows for the sample's length.

    With ``breaks`` the statistic is the smallest over the dates from 15% to 85% of the
    sample, and the p-value always comes from our table. The root of y is then estimated
    with a break too. All dates share the lags that are chosen at the best date without
    lags. Other programs choose at each date, which rejects too often; at fixed ``lags``
    there is no such difference. A stable relation also rejects, so the test does not show
    that there is a break.

    References
    ----------
    Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction.
    Econometrica 55, 251-276.

    Phillips, P. C. B. and Ouliaris, S. (1990). Asymptotic properties of residual based
    tests for cointegration. Econometrica 58, 165-193.

    Gregory, A. W. and Hansen, B. E. (1996). Residual-based tests for cointegration in
    models with regime shifts. Journal of Econometrics 70, 99-126.

    Hjalmarsson, E. and Österholm, P. (2007). A residual-based cointegration test for near
    unit root variables. International Finance Discussion Paper 907, Federal Reserve Board.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.cointegration_test(data["infl"], data["tbilrate"]).pvalue < 0.01
    False
    >>> test = lc.cointegration_test(data["infl"], data["tbilrate"], breaks="level")
    >>> test.statistic == float(test.t_path.min())
    True
    """
    options.choice("trend", trend, options.TRENDS)
    if exog is None:
        raise InputError("exog is None. Pass at least one regressor.")
    data = prepare(endog, exog, trend=trend, missing=missing)
    test = CointegrationTest(data, method, roots, lags, breaks)
    test._doubts = stationary_series(data)
    return test
