"""The Engle-Granger and Phillips-Ouliaris tests of the null of no cointegration."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from scipy.optimize import brentq
from statsmodels.tsa.adfvalues import mackinnonp

from .._errors import InputError
from .._inference.near_unit_root import stationary_series
from .._input import options
from .._input.data import Data, prepare
from .._numerics.cointegration import engle_granger
from .._numerics.core import adf
from .._report.summary import TREND_WORDS, Printable, Summary, percent
from .._report.verdicts import LEVELS, critical_table, verdict
from .._types import SeriesLike

METHODS = ("engle-granger", "phillips-ouliaris")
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
    statistic, pvalue : float
    critical_values : dict
        At "1%", "5%" and "10%". The statistic is below one of them exactly when the
        p-value is below its level.
    lags : int or float
        The lagged changes in Engle and Granger's test, or the bandwidth in Phillips and
        Ouliaris's.
    c : float
        The distribution is that of unrelated series with the root ``1 - c / T``.
    method, roots, trend : str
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

    def __init__(self, data: Data, method: str, roots: str, lags: int | float | str) -> None:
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
        columns = engle_granger.without_dummies(data.system)
        self.statistic, self.lags, null = engle_granger.residual_test(
            columns, data.system.n_trend, lags, phillips=phillips, unit_roots=roots == "unit"
        )
        self.c = null.c

        n_series = columns.shape[1]
        self._mackinnon = (
            roots == "unit"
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
        if self.roots == "unknown":
            notes.append(
                f"The test allows roots below one. It asks whether the residual reverts faster "
                f"than {y} does, whose root 1 - c/T it puts at c = {self.c:.1f}."
            )
        else:
            notes.append(
                "The test assumes that every root is exactly one, and rejects too often if "
                f"{y} reverts by itself. roots='unknown' allows for that."
            )
        if self._mackinnon:
            notes.append("The distribution is MacKinnon's (1994), for large samples.")
        else:
            notes.append("The distribution is simulated; a p-value near 0.05 is good to 0.003.")
        return Summary(f"{self.method.title()} test of cointegration", facts, [table], notes)


@options.checked
def cointegration_test(
    endog: SeriesLike,
    exog: SeriesLike,
    *,
    trend: str = "c",
    method: str = "engle-granger",
    roots: str = "unknown",
    lags: int | float | str = "aic",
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

    References
    ----------
    Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction.
    Econometrica 55, 251-276.

    Phillips, P. C. B. and Ouliaris, S. (1990). Asymptotic properties of residual based
    tests for cointegration. Econometrica 58, 165-193.

    Hjalmarsson, E. and Österholm, P. (2007). A residual-based cointegration test for near
    unit root variables. International Finance Discussion Paper 907, Federal Reserve Board.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.cointegration_test(data["infl"], data["tbilrate"]).pvalue < 0.01
    False
    """
    options.choice("trend", trend, options.TRENDS)
    if exog is None:
        raise InputError("exog is None. Pass at least one regressor.")
    data = prepare(endog, exog, trend=trend, missing=missing)
    test = CointegrationTest(data, method, roots, lags)
    test._doubts = stationary_series(data)
    return test
