"""Residual-based tests of no cointegration, at unit roots or at unknown ones."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ..._errors import InputError
from .. import Array, tables
from ..core import adf, kernels
from ..core.jumps import find_jumps
from ..core.linear import SINGULAR, least_squares, side_by_side, standardize, upper_factor
from ..core.system import System
from ..core.terms import polynomial_terms
from ..roots.belts import SCORES, interpolate_rows, normal_score
from .drift_evidence import y_drifts

MOST_REGRESSORS = 12
_MEDIAN = len(SCORES) // 2
# From T, the trend's terms and the regressors to the quantiles at each tabulated c.
_Table = Callable[[int, int, int], Array]


def dickey_fuller(series: Array, lags: int | str) -> tuple[Array, Array]:
    """The ADF t-statistic of each detrended series in a batch, and its number of lags."""
    if isinstance(lags, str):
        chosen = adf.select_lags(series, lags, adf.default_max_lags(series.shape[1] - 1), 0)
    else:
        chosen = np.full(len(series), lags)
    regression = adf.regress_each(series, chosen)
    # An exact fit leaves only rounding error, from which no statistic can be formed.
    exact = ~(regression.variance > 1e-13 * np.diff(series).var(axis=1))
    return regression.coef / np.where(exact, np.nan, regression.se), chosen


def phillips_z(series: Array, rule: float | str) -> tuple[float, float]:
    """Phillips and Ouliaris's (1990) Z_t of a detrended series, and its Bartlett bandwidth."""
    lagged, current = series[:-1], series[1:]
    squares = lagged @ lagged
    root = lagged @ current / squares
    shocks = (current - root * lagged)[:, None]
    bandwidth = kernels.choose_bandwidth(shocks, "bartlett", rule)
    long_run = kernels.covariance(shocks, "bartlett", bandwidth)

    # Their covariances are sums over the T shocks, divided by the T + 1 observations.
    bias = len(shocks) * (long_run.one_sided - long_run.short_run).item()
    variance = long_run.two_sided.item() * len(shocks) / len(series)
    return float((root - 1 - bias / squares) / np.sqrt(variance / squares)), bandwidth


def unit_root_statistics(
    series: Array, lags: float | str, *, phillips: bool
) -> tuple[Array, Array]:
    """`phillips_z` or `dickey_fuller` of each series in a batch. An exact fit is refused."""
    if phillips:
        rule = "andrews" if isinstance(lags, str) else lags
        statistics, used = np.transpose([phillips_z(one, rule) for one in series])
    else:
        statistics, used = dickey_fuller(series, lags if isinstance(lags, str) else int(lags))
    if not np.isfinite(statistics).all():
        raise InputError(SINGULAR)
    return statistics, used


class StaticFit(NamedTuple):
    """The least-squares residual, and y net of ``y_trend`` trend terms."""

    resid: Array
    y: Array
    y_trend: int
    n_trend: int
    n_regressors: int


def check_regressors(n_regressors: int) -> None:
    """Refuse more regressors than the table has."""
    if n_regressors > MOST_REGRESSORS:
        raise InputError(
            f"The test of cointegration is tabulated for at most {MOST_REGRESSORS} "
            f"regressors, and there are {n_regressors}."
        )


def static_fit(columns: Array, n_trend: int) -> StaticFit:
    """Regress the last detrended column on the others."""
    n_regressors = columns.shape[1] - 1
    check_regressors(n_regressors)
    y, y_trend = columns[:, -1], n_trend
    resid = y - columns[:, :-1] @ least_squares(columns).coef
    # A drift hides the reversion of y, and a drifting regressor would then uncover it.
    if n_trend < 2 and y_drifts(y):
        y_trend = 2
        y = polynomial_terms(len(y), y_trend).detrend(y)
    return StaticFit(resid, y, y_trend, n_trend, n_regressors)


class NullDistribution(NamedTuple):
    """The statistic's quantiles at `SCORES`, and the c at which they were read.

    A statistic's normal score among the quantiles has the standard deviation ``spread``.
    """

    quantiles: Array
    c: float = 0.0
    spread: float = 1.0

    def pvalue(self, statistic: float) -> float:
        """The chance of a smaller statistic."""
        score = normal_score(np.array(statistic), self.quantiles, SCORES)
        return float(ndtr(score / self.spread))

    def critical(self, alpha: float) -> float:
        """Invert `pvalue`."""
        return float(np.interp(self.spread * ndtri(alpha), SCORES, self.quantiles))


def at_length(nobs: int, lengths: Array, thousandths: Array) -> Array:
    """Read a table whose first axis is T. It is linear in 1 / T, also past the last T."""
    below = int(np.clip(np.searchsorted(lengths, nobs, "right") - 1, 0, len(lengths) - 2))
    short, long = thousandths[below : below + 2] / 1000
    share = (1 / lengths[below] - 1 / nobs) / (1 / lengths[below] - 1 / lengths[below + 1])
    return np.sort(short + share * (long - short))


@lru_cache(maxsize=64)
def _quantiles(nobs: int, n_trend: int, n_regressors: int) -> Array:
    """The quantiles at each tabulated c."""
    table = tables.load("engle_granger")
    return at_length(nobs, table["nobs"], table["quantiles"][:, n_trend, n_regressors])


def at_unit_roots(nobs: int, n_trend: int, n_regressors: int) -> NullDistribution:
    """The distribution for random walks. With no regressor it is Dickey and Fuller's."""
    return NullDistribution(_quantiles(nobs, n_trend, n_regressors)[0])


def median_reversion(
    nobs: int, n_trend: int, n_regressors: int, table: _Table = _quantiles
) -> Array:
    """Minus the statistic's median at each tabulated c, which increases with c.

    In the shortest samples it would level off, because the root has reached zero.
    """
    medians = -table(nobs, n_trend, n_regressors)[:, _MEDIAN]
    return np.maximum.accumulate(medians) + 1e-6 * np.arange(len(medians))


def median_c(statistic: float, nobs: int, n_trend: int, table: _Table = _quantiles) -> float:
    """The c at which one series' unit-root statistic is the median."""
    medians = median_reversion(nobs, n_trend, 0, table)
    # Past the table, the statistic grows as the square root of c.
    growth = max(-statistic / medians[-1], 1) ** 2
    c = np.interp(-statistic, medians, tables.load("engle_granger")["c"]) * growth
    # The table's root is exp(-c / T), and ours is 1 - c / T.
    return float(-nobs * np.expm1(-c / nobs))


def at_unknown_roots(
    fit: StaticFit, own_statistic: float, table: _Table = _quantiles
) -> NullDistribution:
    """The distribution at the median-unbiased c of y (Hjalmarsson and Osterholm, 2007).

    That is the `median_c` of ``own_statistic``, y's unit-root statistic.
    ``table`` is `_quantiles`, or its counterpart for another statistic at the same c.

    The estimate's error matters. Let a and b be the standardised statistics of the
    residual and of y, k their correlation, and s the rate at which the median of a moves
    with b. The test compares ``a - s b`` with a fixed number, and its variance is
    ``1 + s^2 - 2 s k``. That is below one when the residual is much like y. It is above
    one when the regressors' shocks explain most of y's, and we then widen the
    distribution. Unit-root statistics are quadratic in the shocks, so k is about the
    squared correlation of the two series' changes.
    """
    nobs = len(fit.y) - 1
    quantiles = table(nobs, fit.n_trend, fit.n_regressors)
    medians = median_reversion(nobs, fit.y_trend, 0, table)
    reversion = -own_statistic

    # Past the table, the two statistics move one for one, as the square root of c.
    excess = max(reversion - medians[-1], 0)
    found = interpolate_rows(np.array(reversion), medians, quantiles) - excess

    rates = np.clip(np.gradient(-quantiles[:, _MEDIAN], medians), 0, 1)
    rate = np.interp(reversion, medians, rates)
    changes = standardize(np.diff(side_by_side(fit.y, fit.resid), axis=0))
    correlation = np.mean(changes[:, 0] * changes[:, 1]) ** 2
    variance = max(1 + rate**2 - 2 * rate * correlation, 1)
    c = median_c(own_statistic, nobs, fit.y_trend, table)
    return NullDistribution(found, c, float(np.sqrt(variance)))


def without_dummies(system: System) -> Array:
    """The columns of the static regression, y last, net of the trend and with unit scale.

    A dummy in a regression of levels would put a large jump in a wandering residual, and
    change the distribution. So seasons, impulses and breaks are estimated from each
    series' changes, and removed first. A smooth term, such as a broken trend, cannot be.
    It stays as one more regressor, which moves the distribution about as much.
    """
    if not system.extra.shape[1]:
        return standardize(system.detrended)
    series, terms = side_by_side(system.x, system.y), system.terms()
    jumps = find_jumps(series, system.extra, terms)
    series = polynomial_terms(len(series), system.n_trend).remove(series - jumps.paths)
    return standardize(side_by_side(smooth_terms(system), series))


def smooth_terms(system: System) -> Array:
    """The combinations of the dummies that `find_jumps` leaves, net of the trend."""
    dummies = system.terms().basis[:, system.n_trend :]
    steps = np.diff(dummies, axis=0)
    roughness, directions = np.linalg.eigh(steps.T @ steps)
    return dummies @ directions[:, roughness <= 1 / system.nobs]


class ResidualTest(NamedTuple):
    """A statistic, its lags or bandwidth, and its distribution without cointegration."""

    statistic: float
    lags: float
    null: NullDistribution


def residual_test(
    columns: Array, n_trend: int, lags: int | str, *, phillips: bool, unit_roots: bool
) -> ResidualTest:
    """Test the residual of the last detrended column on the others for a unit root."""
    fit = static_fit(columns, n_trend)
    series = np.array([fit.resid] if unit_roots else [fit.resid, fit.y])
    statistics, used = unit_root_statistics(series, lags, phillips=phillips)
    if unit_roots:
        null = at_unit_roots(len(columns) - 1, n_trend, fit.n_regressors)
    else:
        null = at_unknown_roots(fit, statistics[1])
    return ResidualTest(float(statistics[0]), used[0].item(), null)


def most_cointegrated(columns: Array, first: int) -> int:
    """The column, from ``first`` on, whose residual on the rest gains most in reversion.

    The changes' norm over the levels' is nearly proportional to a unit-root statistic.
    """

    def reversion(series: Array) -> Array:
        return np.linalg.norm(np.diff(series, axis=0), axis=0) / np.linalg.norm(series, axis=0)

    # With X = QR, column j of X (X'X)^-1 is a multiple of the residual of x_j on the rest.
    root = np.linalg.inv(upper_factor(columns))
    gains = reversion(columns @ (root @ root.T)) - reversion(columns)
    return first + int(gains[first:].argmax())
