"""`cointegration_test`, for series that have not been fitted."""

from __future__ import annotations

from ..._errors import InputError
from ..._inference.near_unit_root import stationary_series
from ..._input import options
from ..._input.data import prepare
from ..._types import SeriesLike
from .no_cointegration import CointegrationTest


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

    Returns
    -------
    CointegrationTest

    Notes
    -----
    Regress y on x by least squares. If the two are cointegrated, the residual keeps
    returning to zero; if not, it wanders as y does. The first two tests measure that return
    by a unit-root statistic, which is the more negative the faster it is.

    The usual critical values are for exact random walks. A series whose root is a little
    below one returns by itself, so its residual on anything does too, and the usual test
    reports cointegration between unrelated series. The default therefore estimates the
    root of y, and compares the statistic with that of unrelated series with this root.
    It also allows for the error in that estimate. The price is some power when the
    roots are exactly one.

    A residual's test is weak when y closes its gap gradually, as it often does in annual
    data. "error-correction" regresses the change in y on lagged y and x, the changes in x and
    the lagged changes of both, and takes the t-statistic on lagged y. That is weak when x does
    the adjusting, so "combined" takes the smaller p-value of the two, and allows for the
    choice. Both use a wild bootstrap, which keeps each series' root, drift, dynamics and
    changing variance. They thin a sample of over 2,000 observations to that many.

    With ``roots="unit"`` a residual's p-value is MacKinnon's, as in statsmodels, for up to five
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

    Banerjee, A., Dolado, J. J. and Mestre, R. (1998). Error-correction mechanism tests for
    cointegration in a single-equation framework. Journal of Time Series Analysis 19, 267-283.

    Bayer, C. and Hanck, C. (2013). Combining non-cointegration tests. Journal of Time Series
    Analysis 34, 83-95.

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
    >>> test = lc.cointegration_test(data["infl"], data["tbilrate"], method="combined")
    >>> list(test.tests.index)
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
