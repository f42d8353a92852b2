"""Confidence belts for the largest root of one series."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._errors import InputError
from .. import Array, tables
from ..core import adf, kernels
from ..core.linear import dot, first_order_root
from ..core.terms import polynomial_terms
from . import belts
from .belts import Belt
from .changing_variance import quantile_shift
from .grid_bootstrap import (
    Resampling,
    bootstrap_quantiles,
    estimate_c,
    root_map,
    standard_error,
)

BOOTSTRAPS = ("grid_bootstrap", "restricted_bootstrap")
POINT_OPTIMAL = ("elliott_stock", "elliott_stock_kernel")
METHODS = (*BOOTSTRAPS, *POINT_OPTIMAL, "stock", "dfgls")
MAPS = ("residual", "restriction")
# Longer series use the limit of the bootstrap, which is tabulated.
LONGEST_BOOTSTRAP = 5_000
TABLE_RESOLUTION = 5e-5
# The alternatives of the GLS statistics, by the number of trend terms.
DFGLS_C_BAR = {1: 7.0, 2: 13.5}
POINT_OPTIMAL_C_BAR = 13.5
# Lag coefficients that sum to less than this mark a negative moving average. The study
# stress_estimators measures the tests under one.
NEGATIVE_LAG_SUM = -0.5
_DEFAULT_DRAWS = 999


def automatic_lags(x: Array, n_trend: int) -> tuple[int, bool]:
    """AIC's lags, or more under a negative moving average; and whether there is one.

    Such a series looks stationary at short lags, and the modified AIC resists that. But it
    favours estimates near a unit root, so used always it would make intervals too low.
    """
    most = adf.default_max_lags(len(x) - 1)
    aic, maic = adf.select_lags_by_each(x, ("aic", "maic"), most, n_trend).tolist()
    longer = max(aic, maic)
    if longer and adf.regress(x, longer, n_trend).lag_sum < NEGATIVE_LAG_SUM:
        return longer, True
    return aic, False


def root_belt(
    x: Array,
    method: str,
    n_trend: int,
    lags: int | str,
    *,
    n_boot: int = 0,
    explosive: bool = False,
    seed: int = 0,
    c_map: str | None = None,
    robust: bool = False,
) -> Belt:
    """Return the belt of a series. With ``n_boot=0`` the bootstrap is its limit.

    ``c_map`` is one of `MAPS`. By default it is the published one, unless ``lags="auto"``
    finds a negative moving average. ``robust`` allows a variance that changes over time.
    """
    nobs = len(x) - 1
    x = polynomial_terms(nobs + 1, n_trend).detrend(x)
    x = x / np.sqrt(np.mean(np.diff(x) ** 2))
    negative = False
    if lags == "auto":
        lags, negative = automatic_lags(x, n_trend)
    elif isinstance(lags, str):
        lags = int(adf.select_lags(x, lags, adf.default_max_lags(nobs), n_trend))
    c_map = c_map or ("restriction" if negative else "residual")
    how = Resampling(n_boot, seed, wild=robust, restricted=method == "restricted_bootstrap")
    if method in BOOTSTRAPS:
        belt = _bootstrap_belt(x, n_trend, lags, c_map, explosive, how)
    else:
        belt = _tabulated_belt(x, method, n_trend, lags, explosive, how)
    return replace(belt, c_map=c_map)


def _bootstrap_belt(
    x: Array, n_trend: int, lags: int, c_map: str, explosive: bool, how: Resampling
) -> Belt:
    fit = adf.fit(x, lags, n_trend)
    mapping = root_map(c_map, x, fit)
    nodes = np.empty(0)
    if how.n_boot and len(x) - 1 <= LONGEST_BOOTSTRAP:
        lowest = belts.MOST_EXPLOSIVE if explosive else 0.0
        nodes, quantiles = bootstrap_quantiles(x, fit, mapping, n_trend, lowest, how)
        resolution = 1 / (how.n_boot + 1)
    if not len(nodes):
        nodes = tables.load("root_quantiles")["c"]
        quantiles, resolution = _limit_quantiles("centred", n_trend, fit, explosive, how)

    def quantiles_at(c: Array) -> Array:
        return belts.interpolate_rows(
            belts.simulation_scale(c), belts.simulation_scale(nodes), quantiles
        )

    estimate, se = estimate_c(fit, mapping), partial(standard_error, fit, mapping)
    lowest = -np.inf if explosive else 0.0
    return belts.centred_belt(
        estimate, se, lowest, quantiles_at, resolution, lags, highest=len(x) - 1
    )


def _tabulated_belt(
    x: Array, method: str, n_trend: int, lags: int, explosive: bool, how: Resampling
) -> Belt:
    name = "elliott_stock" if method in POINT_OPTIMAL else method
    fit = adf.fit(x, lags, n_trend)
    quantiles, resolution = _limit_quantiles(name, n_trend, fit, explosive, how)
    c = tables.load("root_quantiles")["c"]
    keep = c >= (belts.MOST_EXPLOSIVE if explosive else 0)
    keep[np.searchsorted(c, 2 * (len(x) - 1)) + 1 :] = False  # roots below -1
    statistic = np.full(keep.sum(), tabulated_statistic(x, method, n_trend, lags))
    belt = Belt(c[keep], statistic, quantiles[keep], resolution, lags)
    if explosive and belt.scores[0] > -2:
        raise InputError(
            f"The series may be more explosive than c = {belts.MOST_EXPLOSIVE:g}, where the "
            f"table of {method!r} ends. Use the method 'grid_bootstrap'."
        )
    return belt


def _limit_quantiles(
    name: str, n_trend: int, fit: adf.Fit, explosive: bool, how: Resampling
) -> tuple[Array, float]:
    """A statistic's quantiles at each c of the table, and the smallest tail they measure."""
    table = tables.load("root_quantiles")
    quantiles = table[f"{name}_{n_trend}"]
    if not how.wild:
        return quantiles, TABLE_RESOLUTION
    n_draws = how.n_boot or _DEFAULT_DRAWS
    statistic = _WhiteNoiseStatistic(name, n_trend)
    shift = quantile_shift(
        table["c"], statistic, fit.resid, explosive=explosive, n_draws=n_draws, seed=how.seed
    )
    return np.sort(quantiles + shift), 1 / (n_draws + 1)


@dataclass(frozen=True)
class _WhiteNoiseStatistic:
    """A tabulated statistic on autoregressions whose shocks have a mean variance of one."""

    name: str
    n_trend: int

    def __call__(self, paths: Array, shocks: Array) -> Array:
        n_trend = self.n_trend
        if self.name == "centred":
            return adf.centred_t(paths, shocks, n_trend)
        if self.name == "elliott_stock":
            return _point_optimal(paths, n_trend, 1.0)
        if self.name == "dfgls":
            paths, n_trend = adf.gls_detrend(paths, n_trend, DFGLS_C_BAR[n_trend]), 0
        regression = adf.regress(paths, 0, n_trend)
        return regression.coef / regression.se


def _point_optimal(x: Array, n_trend: int, long_run_variance: float) -> Array:
    """Hwang and Valdes, section S.3: P_T, shown as -1 / sqrt(P_T) like the table."""
    nobs = x.shape[-1] - 1

    def sum_of_squares(c: float) -> Array:
        u = adf.quasi_difference(adf.gls_detrend(x, n_trend, c), 1 - c / nobs)
        return dot(u, u)

    rho = 1 - POINT_OPTIMAL_C_BAR / nobs
    gain = sum_of_squares(POINT_OPTIMAL_C_BAR) - rho * sum_of_squares(0)
    return -(np.maximum(gain / long_run_variance, 1e-12) ** -0.5)


def tabulated_statistic(x: Array, method: str, n_trend: int, lags: int) -> float:
    """The statistic that a tabulated method inverts, for a detrended series."""
    if method == "elliott_stock":
        _, variance = adf.short_run_dynamics(x, lags)
        return float(_point_optimal(x, n_trend, variance))
    if method == "elliott_stock_kernel":
        u = (x[1:] - first_order_root(x) * x[:-1])[:, None]
        bandwidth = kernels.choose_bandwidth(u, "bartlett", "andrews")
        variance = kernels.covariance(u, "bartlett", bandwidth).two_sided[0, 0]
        return float(_point_optimal(x, n_trend, variance))
    if method == "dfgls":
        x, n_trend = adf.gls_detrend(x, n_trend, DFGLS_C_BAR[n_trend]), 0
    regression = adf.fit(x, lags, n_trend).regression
    return float(regression.coef / regression.se)
