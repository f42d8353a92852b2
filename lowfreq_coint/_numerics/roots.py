"""Four confidence belts for the largest root of one series."""

from __future__ import annotations

import numpy as np

from .._errors import InputError
from . import BATCH_ELEMENTS, Array, adf, tables
from .belts import (
    MOST_EXPLOSIVE,
    Belt,
    centred_belt,
    interpolate_rows,
    sample_quantiles,
    simulation_nodes,
    simulation_scale,
)
from .recursion import ar_filter, largest_root
from .terms import polynomial_terms

METHODS = ("grid_bootstrap", "elliott_stock", "stock", "dfgls")
# Longer series use the limit of the bootstrap, which is tabulated.
LONGEST_BOOTSTRAP = 5_000
TABLE_RESOLUTION = 5e-5
# The alternatives of the GLS statistics, by the number of trend terms.
DFGLS_C_BAR = {1: 7.0, 2: 13.5}
POINT_OPTIMAL_C_BAR = 13.5


def root_belt(
    x: Array,
    method: str,
    n_trend: int,
    lags: int | str,
    *,
    n_boot: int = 0,
    explosive: bool = False,
    seed: int = 0,
) -> Belt:
    """Return the belt of a series. With ``n_boot=0`` the bootstrap is its limit."""
    nobs = len(x) - 1
    x = polynomial_terms(nobs + 1, n_trend).detrend(x)
    x = x / np.sqrt(np.mean(np.diff(x) ** 2))
    if isinstance(lags, str):
        lags = int(adf.select_lags(x, lags, adf.default_max_lags(nobs), n_trend))
    if method == "grid_bootstrap":
        n_boot = n_boot if nobs <= LONGEST_BOOTSTRAP else 0
        return _grid_bootstrap(x, n_trend, lags, n_boot, explosive, seed)

    table = tables.load("root_quantiles")
    keep = table["c"] >= (MOST_EXPLOSIVE if explosive else 0)
    keep[np.searchsorted(table["c"], 2 * nobs) + 1 :] = False  # roots below -1
    statistic = np.full(keep.sum(), tabulated_statistic(x, method, n_trend, lags))
    quantiles = table[f"{method}_{n_trend}"][keep]
    belt = Belt(table["c"][keep], statistic, quantiles, TABLE_RESOLUTION, lags)
    if explosive and belt.scores[0] > -2:
        raise InputError(
            f"The series may be more explosive than c = {MOST_EXPLOSIVE:g}, where the "
            f"table of {method!r} ends. Use the method 'grid_bootstrap'."
        )
    return belt


def tabulated_statistic(x: Array, method: str, n_trend: int, lags: int) -> float:
    """The statistic that a tabulated method inverts, for a detrended series."""
    if method == "dfgls":
        x, n_trend = adf.gls_detrend(x, n_trend, DFGLS_C_BAR[n_trend]), 0
    regression = adf.fit(x, lags, n_trend).regression
    if method != "elliott_stock":
        return float(regression.coef / regression.se)

    # Hwang and Valdes, section S.3: P_T, shown as -1 / sqrt(P_T) like the table.
    def sum_of_squares(c: float) -> float:
        u = adf.quasi_difference(adf.gls_detrend(x, n_trend, c), 1 - c / (len(x) - 1))
        return float(u @ u)

    rho = 1 - POINT_OPTIMAL_C_BAR / (len(x) - 1)
    gain = sum_of_squares(POINT_OPTIMAL_C_BAR) - rho * sum_of_squares(0)
    return -(max(gain / adf.short_run_dynamics(x, lags)[1], 1e-12) ** -0.5)


def _grid_bootstrap(
    x: Array, n_trend: int, lags: int, n_boot: int, explosive: bool, seed: int
) -> Belt:
    """Hansen's (1999) grid bootstrap with lags (Hwang and Valdes, section S.3)."""
    fit = adf.fit(x, lags, n_trend)
    unit = adf.short_run_dynamics(x, lags)[0] / (len(x) - 1)  # 1 - phi per unit of c
    estimate, se = -float(fit.regression.coef) / unit, float(fit.regression.se) / unit
    lowest = MOST_EXPLOSIVE if explosive else 0.0

    table = tables.load("root_quantiles")
    nodes, rows, resolution = table["c"], table[f"centred_{n_trend}"], TABLE_RESOLUTION
    if n_boot:
        first = max(lowest, estimate - 5 * se)
        grid = simulation_nodes(first, max(estimate + 3 * se, first + se), 7 + 2 * explosive)
        draws = _bootstrap_t(x, fit, -grid * unit, n_trend, n_boot, seed)
        usable = np.isfinite(draws).all(-1)
        if usable.any():
            nodes, rows = grid[usable], sample_quantiles(draws[usable])
            resolution = 1 / (n_boot + 1)

    def quantiles_at(c: Array) -> Array:
        return interpolate_rows(simulation_scale(c), simulation_scale(nodes), rows)

    floor = -np.inf if explosive else 0.0
    return centred_belt(estimate, se, floor, quantiles_at, resolution, lags)


def _bootstrap_t(
    x: Array, fit: adf.Fit, level_coefs: Array, n_trend: int, n_boot: int, seed: int
) -> Array:
    """Centred t-statistics at each grid point, all from the same resampled shocks.

    Paths start at the series' own first values. A grid point whose restricted
    autoregression explodes too fast for single precision gives NaN.
    """
    lags, rows = len(fit.lag_coefs), len(fit.resid)
    coefs = adf.level_form(level_coefs, fit.restricted_lag_coefs(level_coefs))
    growth = rows * np.log(np.maximum(largest_root(coefs), 1))
    stable = np.flatnonzero(growth < -1.1 * MOST_EXPLOSIVE)
    start = x[: lags + 1, None]
    pool = fit.resid - fit.resid.mean()
    if growth[stable].max(initial=0) < 2:
        pool = pool.astype(np.float32)

    rng = np.random.default_rng(seed)
    draws = np.full((len(coefs), n_boot), np.nan)
    width = max(BATCH_ELEMENTS // (rows * len(coefs)), 100)
    for first in range(0, n_boot, width):
        count = min(width, n_boot - first)
        shocks = pool.take(rng.integers(rows, size=(rows, count), dtype=np.uint16))
        paths = ar_filter(shocks, coefs[stable], start).swapaxes(-1, -2)
        star = adf.regress(paths, lags, n_trend)
        with np.errstate(all="ignore"):
            t = (star.coef - level_coefs[stable, None]) / star.se
        draws[stable, first : first + count] = t
    return draws
