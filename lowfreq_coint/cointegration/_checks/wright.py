"""Wright's test of a cointegrating vector, and the set that it does not reject."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import InputError, ValidityWarning, warn
from ..._inference.near_unit_root import far_from_unity
from ..._input import options
from ..._input.data import Data, prepare
from ..._numerics import Array
from ..._numerics.cointegration import wright
from ..._numerics.core import distributions
from ..._report.summary import Printable, Summary, number, probability
from ..._types import PerRegressor, SeriesLike
from .._kernel.tuning import check_smoother, warn_of_smooth_regressors


def _prepare(
    endog: Any, exog: Any, trend: str, kernel: Any, bandwidth: Any, missing: str
) -> tuple[Data, Array, float]:
    options.choice("trend", trend, options.TRENDS[:3])
    if exog is None:
        raise InputError("exog is None. Pass at least one regressor.")
    data = prepare(endog, exog, trend=trend, missing=missing, find_dummies=False)
    kernel, rule = check_smoother(kernel, bandwidth, data)
    warn_of_smooth_regressors(data, rule)
    far_from_unity(data.system.stochastic, data.regressors, data.n_trend)
    sums, bandwidth = wright.partial_sums(data.system, kernel, rule)
    return data, sums, bandwidth


class WrightTest(Printable):
    """The result of `wright_test`.

    Attributes
    ----------
    statistic : float
        Wright's statistic.
    pvalue : float
        Its p-value.
    bandwidth : float
        The bandwidth of the long-run variance, or the order of its autoregression.
    name : {"L1", "L2", "L3"}
        The statistic, for the trends "n", "c" and "ct".

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.wright_test(data["infl"], data["tbilrate"], 1.0).name
    'L2'
    """

    def __init__(self, statistic: float, n_trend: int, bandwidth: float, null: str) -> None:
        self.statistic, self.pvalue = (
            statistic,
            distributions.stationarity_tail(statistic, n_trend),
        )
        self.name, self.bandwidth, self._null = f"L{n_trend + 1}", bandwidth, null

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = {
            self.name: number(self.statistic),
            "p-value": probability(self.pvalue),
            "Bandwidth": number(self.bandwidth, 2),
        }
        return Summary("Wright's test", facts, [], [f"Null: cointegration with {self._null}."])


@options.checked
def wright_test(
    endog: SeriesLike,
    exog: SeriesLike,
    beta: PerRegressor,
    *,
    trend: str = "c",
    kernel: str = "bartlett",
    bandwidth: float | str = "andrews",
    missing: str = "raise",
) -> WrightTest:
    """Test that ``y - x @ beta`` is stationary (Wright, 2000).

    The test does not need exact unit roots. It rejects wrong slopes, and also the
    absence of cointegration.

    Parameters
    ----------
    endog, exog, missing
        As in `TAOLS`.
    beta : float or sequence of float
        The slopes under the null.
    trend : {"c", "n", "ct"}
    kernel, bandwidth
        As in `FMOLS.fit`, for the long-run variance of the FM-OLS residuals.
        "autoregressive" gives them the order that FM-OLS used.

    Notes
    -----
    At the true slopes ``y - x @ beta`` is the stationary error, whatever the roots of x.
    At wrong ones it contains some of x, and wanders. So a test of stationarity, that of
    Kwiatkowski, Phillips, Schmidt and Shin, is a test of the slopes. The further the
    roots are below one, the less x wanders, and the less power the test has.

    References
    ----------
    Wright, J. H. (2000). Confidence sets for cointegrating coefficients based on
    stationarity tests. Journal of Business and Economic Statistics 18, 211-222.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.wright_test(data["infl"], data["tbilrate"], 3.0).pvalue < 0.05
    True
    """
    data, sums, bandwidth = _prepare(endog, exog, trend, kernel, bandwidth, missing)
    beta = options.numbers("beta", beta, data.regressors)
    null = ", ".join(f"{name} = {b:g}" for name, b in zip(data.regressors, beta, strict=True))
    statistic = float(np.sum((sums @ np.r_[-beta, 1]) ** 2))
    return WrightTest(statistic, data.system.n_trend, bandwidth, null)


class WrightInterval(NamedTuple):
    """The limits from `wright_conf_int`: numbers for one slope, and arrays for more.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.wright_conf_int(data["infl"], data["tbilrate"]).empty
    False
    """

    #: Each slope's lower limit.
    lower: Any
    #: Each slope's upper limit.
    upper: Any

    @property
    def empty(self) -> bool:
        """Whether every slope is rejected. The limits are then NaN."""
        return bool(np.isnan(self.lower).any())


@options.checked
def wright_conf_int(
    endog: SeriesLike,
    exog: SeriesLike,
    alpha: float = 0.05,
    *,
    trend: str = "c",
    kernel: str = "bartlett",
    bandwidth: float | str = "andrews",
    missing: str = "raise",
) -> WrightInterval:
    """Return the slopes that `wright_test` does not reject.

    With several regressors the set is an ellipsoid, and these are its projections.
    An empty set rejects cointegration, and comes with a warning.

    Parameters
    ----------
    endog, exog, trend, kernel, bandwidth, missing
        As in `wright_test`.
    alpha : float
        One minus the confidence level.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lower, upper = lc.wright_conf_int(data["infl"], data["tbilrate"])
    >>> lower < 0.65 < upper
    True
    """
    alpha = options.level(alpha)
    data, sums, _ = _prepare(endog, exog, trend, kernel, bandwidth, missing)
    limits = wright.projections(
        sums, distributions.stationarity_critical(alpha, data.system.n_trend)
    )
    if np.isnan(limits).any():
        warn(
            f"Wright's test rejects every slope at alpha={alpha:g}, so the set is empty and "
            "its limits are NaN. That is evidence against cointegration.",
            ValidityWarning,
        )
    if len(limits) == 1:
        return WrightInterval(*limits[0].tolist())
    labelled = data.row_labels is not None
    return WrightInterval(*(pd.Series(v, data.regressors) if labelled else v for v in limits.T))
