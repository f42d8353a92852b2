"""A process in which the outcome keeps its own dynamics, and nothing else predicts it.

Random signs alone would make the outcome white noise. A test that fails on inflation,
because inflation is persistent, would then seem to hold its level.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from .. import Array
from ..core.linear import dot
from ..core.recursion import shrink_explosive_roots
from ..core.system import System
from ..core.terms import Terms, polynomial_terms
from . import error_filter
from .error_filter import LONG_SEARCH
from .fitted_design import FittedPredictive, fit_predictive

_DYNAMICS_LEVEL = 0.01
# Predictors that cut the variance of y's shocks by this share are the source of its dynamics.
_LARGE_GAIN = 0.1
# Undoing a moving sum divides by zero at some frequencies. This is added to the divisor.
_RIDGE = 0.1


class OwnLag(NamedTuple):
    """A predictor that is ``scale * y(t - lag)``, plus a constant."""

    column: int
    lag: int
    scale: float


def find_own_lags(y: Array, x: Array) -> list[OwnLag]:
    """The columns of x that are y itself, or y up to a year of months earlier."""
    most = min(LONG_SEARCH, len(y) // 2)
    columns = x[most:].T - x[most:].mean(0)[:, None]
    squares = dot(columns, columns)
    found = []
    for lag in range(most + 1):
        past = y[most - lag : len(y) - lag]
        past = past - past.mean()
        products, length = columns @ past, past @ past
        for j in np.flatnonzero(products**2 > (1 - 1e-12) * squares * length):
            found.append(OwnLag(int(j), lag, float(products[j] / length)))
    return found


@dataclass(frozen=True)
class NullProcess:
    """The fitted ``process``, with each of the outcome's own lags rebuilt from its draws."""

    process: FittedPredictive
    own_lags: list[OwnLag]

    @property
    def slopes(self) -> Array:
        """The true slopes: zero, but for the projection of the outcome on its own lags.

        A regression on the response to one shock has the process's own cross products.
        """
        process = self.process
        slopes, nobs = np.zeros(len(process.start)), len(process.errors)
        if self.own_lags:
            shock = np.arange(nobs) < process.overlap
            response = lfilter([1.0], np.r_[1.0, -process.error_ar], 1.0 * shock)
            past = [
                own.scale * np.pad(response, (own.lag + 1, 0))[:nobs] for own in self.own_lags
            ]
            columns = [own.column for own in self.own_lags]
            slopes[columns] = np.linalg.lstsq(np.transpose(past), response, rcond=None)[0]
        return slopes

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """See `FittedPredictive.draw`."""
        y, x = self.process.draw(rng)
        deviations = y - self.process.y_trend
        for column, lag, scale in self.own_lags:
            past = np.pad(deviations, (lag, 0))[: len(y)]
            x[:, column] = self.process.x_trend[:, column] + scale * past
        return y, x


def _one_period(sums: Array, overlap: int) -> Array:
    """The series whose sums over each date and the next ``overlap - 1`` are near ``sums``."""
    size = 2 * len(sums)
    gain = np.fft.rfft(np.ones(overlap), size)
    transform = np.fft.rfft(sums, size) * gain / (np.abs(gain) ** 2 + _RIDGE)
    return np.fft.irfft(transform, size)[: len(sums)]


def _order(errors: Array) -> int:
    """AIC's order, or zero if there is no clear autocorrelation at the first or any lag."""
    most = min(LONG_SEARCH, len(errors) // 5)
    pvalues = [error_filter.later_lags_pvalue(errors, 0, lags) for lags in (1, most)]
    if min(pvalues) > _DYNAMICS_LEVEL:
        return 0
    return error_filter.select_order(errors, "aic", most)


def _autoregression(series: Array, order: int) -> tuple[Array, Array]:
    """Stationary coefficients, and a shock for every date."""
    if order == 0:
        return np.empty(0), series
    phi = shrink_explosive_roots(error_filter.least_squares_coefs(series, order))
    # With zeros before the sample, a persistent series would begin with one huge shock.
    return phi, error_filter.apply_filter(np.pad(series, (order, 0), "edge"), phi)


def fit_null(
    system: System, c: Array | None, own_lags: list[OwnLag], overlap: int
) -> NullProcess:
    """Fit one autoregression to y and another to x. Each outcome sums ``overlap`` periods.

    The null is imposed, because least squares credits a persistent predictor with some of
    y's own persistence. But y may owe its persistence to x: if the residuals have none, or
    their shocks are much the smaller, they take its place. The predictors get as many lags
    as y, since the same shocks may drive both.
    """
    y, x, n_trend = system.y, system.x, system.n_trend
    nobs, d = system.nobs, x.shape[1]
    terms = polynomial_terms(nobs, n_trend)
    outcome = terms.detrend(y[1:])
    others = np.delete(x[:-1], [own.column for own in own_lags], axis=1)
    residuals = Terms.of(terms.remove(others)).detrend(outcome)
    if overlap > 1:
        outcome, residuals = _one_period(outcome, overlap), _one_period(residuals, overlap)

    fewest = max((own.lag + 1 for own in own_lags), default=0)
    phi, shocks = _autoregression(residuals, max(_order(residuals), fewest))
    if len(phi):
        own_phi, own_shocks = _autoregression(outcome, max(_order(outcome), fewest))
        if shocks.var() > (1 - _LARGE_GAIN) * own_shocks.var():
            phi, shocks = own_phi, own_shocks

    process = fit_predictive(y, x, n_trend, c)
    x_order = min(len(phi), nobs // (10 * d))
    if x_order > len(process.coefs):
        process = fit_predictive(y, x, n_trend, c, order=x_order)
    return NullProcess(replace(process, errors=shocks, error_ar=phi, overlap=overlap), own_lags)
