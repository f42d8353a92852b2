"""Hansen's (1999) grid bootstrap with lags (Hwang and Valdes, section S.3).

Let the innovations follow the autoregression b(L). To first order in c / T, the level's
coefficient in the ADF regression is ``-(c / T) b(1)``. A "map" is a way to estimate b(1),
and so to turn a value of c into a hypothesis about that regression.
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._progress import progress
from .. import Array
from ..core import adf
from ..core.recursion import ar_filter, largest_root, small_groups
from ..core.terms import polynomial_terms
from .belts import MOST_EXPLOSIVE, sample_quantiles, simulation_nodes

# The values of the paths in one batch of draws.
_BATCH_VALUES = 4_000_000


@dataclass(frozen=True)
class ResidualMap:
    """Hwang and Valdes's step 7: b(1) is known, from the residuals of an AR(1).

    Under a negative moving average the AR(1) coefficient is far too low, so this b(1) is
    too small and c comes out too large.
    """

    unit: float  # b(1) / T

    def gap_and_se(self, regression: adf.ADFRegression, c: Array) -> tuple[Array, Array]:
        """How far a regression is from each c, and the standard error, in units of c."""
        return c + regression.coef / self.unit, regression.se / self.unit

    def null_coefs(self, fit: adf.Fit, c: Array) -> Array:
        """The autoregression in levels that fits best at each c."""
        level_coefs = -c * self.unit
        return adf.level_form(level_coefs, fit.restricted_lag_coefs(level_coefs))


@dataclass(frozen=True)
class RestrictionMap:
    """Test ``level coefficient + (c / T) (1 - sum of lag coefficients) = 0``.

    Here b(1) is one less the regression's own lag sum, and the test counts the noise in it.
    """

    unit: float  # b(1) / T in the data, which only sets the scale
    nobs: int

    def gap_and_se(self, regression: adf.ADFRegression, c: Array) -> tuple[Array, Array]:
        """See `ResidualMap.gap_and_se`."""
        h = c / self.nobs
        gap = regression.coef + h * (1 - regression.lag_sum)
        variance = (
            regression.se**2
            - 2 * h * regression.level_sum_covariance
            + h**2 * regression.lag_sum_variance
        )
        return gap / self.unit, np.sqrt(variance) / self.unit

    def null_coefs(self, fit: adf.Fit, c: Array) -> Array:
        """Restricted least squares, ``b - V r (r'b + h) / (r'V r)``, for each c."""
        h = c[:, None] / self.nobs
        free = np.r_[fit.regression.coef, fit.lag_coefs]
        weights = np.hstack([np.ones_like(h), -h * np.ones(len(fit.lag_coefs))])
        direction = weights @ np.linalg.inv(fit.moments)
        gap = weights @ free[:, None] + h
        restricted = free - direction * gap / (direction * weights).sum(1, keepdims=True)
        return adf.level_form(restricted[:, 0], restricted[:, 1:])


RootMap: TypeAlias = ResidualMap | RestrictionMap


def root_map(name: str, x: Array, fit: adf.Fit) -> RootMap:
    """The map "residual" or "restriction" for a detrended series."""
    nobs = len(x) - 1
    if name == "restriction":
        b1 = max(1 - float(fit.regression.lag_sum), 1 / nobs)
        return RestrictionMap(b1 / nobs, nobs)
    b1, _ = adf.short_run_dynamics(x, len(fit.lag_coefs))
    return ResidualMap(b1 / nobs)


def estimate_c(fit: adf.Fit, mapping: RootMap) -> float:
    """The c at which the data's own t-statistic is zero."""
    gap_at_unit_root, _ = mapping.gap_and_se(fit.regression, np.zeros(()))
    return -float(gap_at_unit_root)


def standard_error(fit: adf.Fit, mapping: RootMap, c: Array) -> Array:
    """The standard error in the data's test of each c."""
    _, se = mapping.gap_and_se(fit.regression, c)
    return se


class Resampling(NamedTuple):
    """How to draw the bootstrap's shocks.

    ``wild`` gives each residual a random sign in place, which keeps the variance of each
    date. ``restricted`` takes the residuals of the fit at each c, not the free fit's.
    """

    n_boot: int
    seed: int
    wild: bool = False
    restricted: bool = False


def bootstrap_quantiles(
    x: Array, fit: adf.Fit, mapping: RootMap, n_trend: int, lowest: float, how: Resampling
) -> tuple[Array, Array]:
    """A few values of c around the estimate, and the t-statistic's quantiles at each."""
    estimate = estimate_c(fit, mapping)
    se = float(standard_error(fit, mapping, np.array(max(estimate, lowest))))
    first = max(lowest, estimate - 5 * se)
    last = max(estimate + 3 * se, first + se)
    nodes = simulation_nodes(first, last, 9 if lowest < 0 else 7)
    draws = _bootstrap_t(x, fit, mapping, nodes, n_trend, how)
    usable = np.isfinite(draws).all(-1)
    return nodes[usable], sample_quantiles(draws[usable])


def _residual_pool(
    x: Array, fit: adf.Fit, coefs: Array, n_trend: int, how: Resampling
) -> Array:
    """The centred residuals, with a row for each autoregression if they differ."""
    resid = fit.resid
    if how.restricted:
        resid = np.array([np.convolve(x, np.r_[1, -row], "valid") for row in coefs])
        resid = polynomial_terms(len(fit.resid), n_trend).detrend(resid)
    return resid - resid.mean(-1, keepdims=True)


def _draw_shocks(pool: Array, count: int, rng: np.random.Generator, wild: bool) -> Array:
    size = (pool.shape[-1], count)
    if wild:
        signs = 2 * rng.integers(2, size=size, dtype=np.int8) - 1
        return pool[..., None] * signs
    return pool.take(rng.integers(pool.shape[-1], size=size, dtype=np.uint16), axis=-1)


def _regress_paths(
    shocks: Array, coefs: Array, start: Array, n_trend: int
) -> adf.ADFRegression:
    """Run each autoregression on the shocks, and fit every path, by node and draw."""
    lags = coefs.shape[-1] - 1
    paths = ar_filter(shocks, coefs, start).swapaxes(-1, -2)
    grams = [adf.cross_products(paths[group], lags, n_trend) for group in small_groups(paths)]
    return adf.solve(np.concatenate(grams, axis=2), paths.shape[-1], n_trend)


def _bootstrap_t(
    x: Array, fit: adf.Fit, mapping: RootMap, nodes: Array, n_trend: int, how: Resampling
) -> Array:
    """The t-statistics of each node's own c, all from the same random numbers.

    Paths start at the series' own first values. A node whose autoregression explodes too
    fast to simulate gives NaN.
    """
    lags, rows = len(fit.lag_coefs), len(fit.resid)
    draws = np.full((len(nodes), how.n_boot), np.nan)
    coefs = mapping.null_coefs(fit, nodes)
    log_growth = rows * np.log(np.maximum(largest_root(coefs), 1))
    stable = log_growth < -1.1 * MOST_EXPLOSIVE
    if not stable.any():
        return draws
    coefs = coefs[stable]
    pool = _residual_pool(x, fit, coefs, n_trend, how)
    if log_growth[stable].max() < 2:  # single precision is enough, and twice as fast
        pool = pool.astype(np.float32)

    rng = np.random.default_rng(how.seed)
    start = x[: lags + 1, None]
    width = max(_BATCH_VALUES // (rows * len(nodes)), 100)
    for first in progress(range(0, how.n_boot, width), "Grid bootstrap"):
        count = min(width, how.n_boot - first)
        shocks = _draw_shocks(pool, count, rng, how.wild)
        regressions = _regress_paths(shocks, coefs, start, n_trend)
        with np.errstate(all="ignore"):
            gap, se = mapping.gap_and_se(regressions, nodes[stable, None])
            draws[stable, first : first + count] = gap / se
    return draws
