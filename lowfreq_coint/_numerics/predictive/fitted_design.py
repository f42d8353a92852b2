"""A predictive regression fitted to data, from which to draw samples with zero slopes.

The predictors follow their fitted vector autoregression. One random sign a date
multiplies both their shocks and the forecast error, so each date keeps its own
variance and correlation. This is the residual wild bootstrap of Demetrescu, Georgiev,
Rodrigues and Taylor (2023), with signs as the multipliers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

from ..._progress import progress
from .. import Array
from ..core.adf import schwert_lags
from ..core.linear import upper_factor
from ..core.recursion import shrink_explosive_roots
from ..core.system import System
from ..core.terms import polynomial_terms
from ..core.vector_autoregression import (
    WildAutoregression,
    limit_roots,
    random_signs,
    with_roots,
)
from ..roots.belts import MOST_EXPLOSIVE
from . import error_filter
from .predictive_ivx import forecast_errors, moving_sums

# Values of the predictors in one batch of draws: few enough to stay in the cache.
_BATCH_VALUES = 100_000


@dataclass(frozen=True)
class FittedPredictive:
    """The fitted process of T + 1 observations of an outcome and d predictors.

    Attributes
    ----------
    coefs : (order, d, d)
        The matrices of the predictors' autoregression, the first lag first.
    shocks : (T, d)
        Its residuals.
    errors : (T,)
        The shocks of the forecast error.
    error_ar : (q,)
        The forecast error's autoregressive coefficients.
    start : (d,)
        The predictors' first distance from their trend.
    y_trend, x_trend : (T + 1,) and (T + 1, d)
        The fitted means or trends.
    overlap : int
        Each outcome sums the errors of this many dates, from its own onwards.
    """

    coefs: Array
    shocks: Array
    errors: Array
    error_ar: Array
    start: Array
    y_trend: Array
    x_trend: Array
    overlap: int = 1

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """One sample like the data: y of shape (T + 1,), and x of shape (T + 1, d)."""
        y, x = self._deviations(rng, 1, self.start)
        return self.y_trend + y[0], self.x_trend + x[0].T

    def bootstrap_batches(self, n_boot: int, seed: int) -> Iterator[tuple[Array, Array]]:
        """Samples that start at zero: y as (batch, T + 1), and x as (batch, d, T + 1)."""
        rng = np.random.default_rng(seed)
        width = max(_BATCH_VALUES // self.shocks.size, 1)
        for first in progress(range(0, n_boot, width), "Bootstrap"):
            yield self._deviations(rng, min(width, n_boot - first), np.zeros_like(self.start))

    def _deviations(
        self, rng: np.random.Generator, count: int, start: Array
    ) -> tuple[Array, Array]:
        nobs = len(self.errors)
        signs = random_signs(rng, count, nobs)
        y = np.zeros((count, nobs + 1))
        y[:, 1:] = signs * self.errors
        if len(self.error_ar):
            y = lfilter([1.0], np.r_[1.0, -self.error_ar], y)
        if self.overlap > 1:
            y = moving_sums(np.pad(y, [(0, 0), (0, self.overlap - 1)]), self.overlap)
        x = self._predictors.paths(signs, start)[:, len(self.coefs) - 1 :]
        return y, np.ascontiguousarray(x.swapaxes(1, 2))

    @cached_property
    def _predictors(self) -> WildAutoregression:
        return WildAutoregression(self.coefs, self.shocks)


def fit_predictive(
    y: Array,
    x: Array,
    n_trend: int,
    c: Array | float | None = None,
    *,
    order: int | None = None,
    error_ar: Array | None = None,
) -> FittedPredictive:
    """Fit the process to y, of shape (T + 1,), and x, of shape (T + 1, d).

    ``c`` imposes the root ``1 - c / T`` on each predictor. The autoregression's
    ``order`` is chosen by BIC unless it is given. With ``error_ar`` the forecast errors
    keep that autocorrelation; without it the signs remove any that they have.
    """
    nobs, d = len(y) - 1, x.shape[1]
    all_dates = polynomial_terms(nobs + 1, n_trend)
    deviations = all_dates.remove(x)
    # In units of their changes, no predictor is lost in the rounding of another.
    units = np.diff(deviations, axis=0).std(0)
    scaled = deviations / units

    later_dates = polynomial_terms(nobs, n_trend)
    regressors, outcome = later_dates.remove(scaled[:-1]), later_dates.detrend(y[1:])
    errors = outcome - regressors @ np.linalg.lstsq(regressors, outcome, rcond=None)[0]
    error_ar = np.empty(0) if error_ar is None else shrink_explosive_roots(error_ar)
    errors = lfilter(np.r_[1.0, -error_ar], [1.0], errors)

    if order is None:
        order = _select_order(scaled, n_trend)
    if c is None:
        coefs, shocks = _free_autoregression(scaled, n_trend, order)
        coefs = limit_roots(coefs, 1 - MOST_EXPLOSIVE / nobs)  # or the paths would overflow
    else:
        roots = np.broadcast_to(1 - np.asarray(c, dtype=float) / nobs, d)
        coefs, shocks = _autoregression_at_roots(scaled, n_trend, order, roots)
    return FittedPredictive(
        coefs=coefs * units[:, None] / units,
        shocks=shocks * units,
        errors=errors,
        error_ar=error_ar,
        start=deviations[0],
        y_trend=y - all_dates.detrend(y),
        x_trend=x - deviations,
    )


def filtered_batches(
    system: System, ar_params: Array, n_boot: int, seed: int
) -> Iterator[tuple[Array, Array]]:
    """Batches of y and x with zero slopes. For IVX-AR, each draw finds its own filter."""
    process = fit_predictive(system.y, system.x, system.n_trend, error_ar=ar_params)
    for y, x in process.bootstrap_batches(n_boot, seed):
        if len(ar_params):
            errors = forecast_errors(y, x)
            residual_ar = error_filter.least_squares_coefs(errors, len(ar_params))
            y, x, _ = error_filter.filter_regression(y, x, residual_ar)
        yield y, x


def _lags_and_present(x: Array, n_trend: int, order: int) -> Array:
    """Lags 1 to ``order`` of x and then x itself, net of the trend, on the last T dates.

    Values before the sample are set to the first one, so that every date has a shock.
    """
    nobs = len(x) - 1
    padded = np.vstack([np.repeat(x[:1], order, axis=0), x[1:]])
    lags = [padded[order - j : order - j + nobs] for j in (*range(1, order + 1), 0)]
    return polynomial_terms(nobs, n_trend).remove(np.hstack(lags))


def _select_order(x: Array, n_trend: int) -> int:
    """Minimise BIC over the orders up to ``4 (T / 100)^(1/4)``."""
    nobs, d = len(x) - 1, x.shape[1]
    most = max(min(int(schwert_lags(nobs, at_100=4)), nobs // (5 * d)), 1)
    triangle = upper_factor(_lags_and_present(x, n_trend, most))
    criteria = []
    for order in range(1, most + 1):
        unexplained = triangle[order * d :, -d:]
        log_variance = np.linalg.slogdet(unexplained.T @ unexplained)[1]
        criteria.append(log_variance + order * d * d * np.log(nobs) / nobs)
    return int(np.argmin(criteria)) + 1


def _free_autoregression(x: Array, n_trend: int, order: int) -> tuple[Array, Array]:
    """The least-squares matrices and residuals."""
    d = x.shape[1]
    columns = _lags_and_present(x, n_trend, order)
    past, present = columns[:, : order * d], columns[:, order * d :]
    stacked = np.linalg.lstsq(past, present, rcond=None)[0]
    return stacked.reshape(order, d, d).swapaxes(1, 2), present - past @ stacked


def _autoregression_at_roots(
    x: Array, n_trend: int, order: int, roots: Array
) -> tuple[Array, Array]:
    """Fit ``B(L)`` to ``x(t) - roots x(t-1)``, and expand ``B(L) (1 - roots L)``."""
    d = x.shape[1]
    innovations = np.vstack([np.zeros(d), x[1:] - roots * x[:-1]])
    short_run, shocks = _free_autoregression(innovations, n_trend, order - 1)
    return with_roots(short_run, roots), shocks
