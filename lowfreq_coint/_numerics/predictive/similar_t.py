"""The similar t-test of Moreira and Mourao, made invariant to the predictor's level.

The critical value is an average of multipliers, weighted by the posterior
probabilities of null components (their eq. 2.4). In this module and the two
that build on it the root is ``1 + c / T``, as in the paper, and ``delta`` is
the correlation of the two innovations.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from ..._errors import InputError
from .. import BATCH_ELEMENTS, Array, tables
from ..core import adf
from ..core.linear import RANK_TOLERANCE, SINGULAR, dot, least_squares, transpose
from ..core.terms import polynomial_terms
from ..roots.belts import hull, interpolate_rows, normal_score

_LOWER_LEVELS = np.array([0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.35])
# Multipliers are found for these quantiles of the t-statistic.
LEVELS = np.r_[_LOWER_LEVELS, 0.5, 1 - _LOWER_LEVELS[::-1]]
# Values of the t-statistic at which the test is evaluated; it is linear between.
T_GRID = np.linspace(-8, 8, 129)
LARGEST_DELTA = 0.995


class Predictor(NamedTuple):
    """What the null likelihood needs to know of the predictor.

    With ``z = x - x[0]`` in units of the long-run standard deviation and ``q``
    the orthonormal trend terms: ``spread`` is the norm of the detrended lagged z
    over T, ``level`` is ``q'z / T``, and ``drift`` is ``q'(dz - c_hat z / T)``.
    """

    c_hat: Array
    spread: Array
    drift: Array
    level: Array

    def rescaled(self, factor: Array) -> Predictor:
        """The statistics when the standard deviation is divided by ``factor``."""
        wide = factor[..., None]
        return Predictor(self.c_hat, self.spread * factor, self.drift * wide, self.level * wide)

    def take(self, index: Array | slice) -> Predictor:
        """Select from the batch."""
        return Predictor(*(field[index] for field in self))


class Innovations(NamedTuple):
    """Residuals of the predictor's autoregression, their s.d., and b(1)."""

    resid: Array
    sd: Array
    b1: Array


def _autoregression(z: Array, change: Array, n_trend: int, lags: int) -> tuple[Array, Array]:
    """Coefficients and residuals of the change in z on its level and lagged changes.

    z starts at zero. Changes before the sample are their mean under a trend, else zero.
    """
    nobs = change.shape[-1]
    terms = polynomial_terms(nobs, n_trend, 2)
    level = z[..., :-1]
    before = change.mean(-1, keepdims=True) * (n_trend > 1)
    padded = change
    if lags:
        z = np.concatenate([-before * np.arange(lags, 0, -1), z], axis=-1)
        padded = np.concatenate([np.repeat(before, lags, axis=-1), change], axis=-1)
    lagged = sliding_window_view(padded, nobs, axis=-1)[..., :lags, :][..., ::-1, :]
    if z.ndim == 1:
        coefs = least_squares(terms.detrend(np.vstack([level, lagged, change])).T).coef
    else:  # a QR factorisation for each series would take most of a bootstrap's time
        upper = np.moveaxis(adf.cross_products(z, lags, n_trend), (0, 1), (-2, -1))
        gram = upper + transpose(np.triu(upper, 1))
        coefs = np.linalg.solve(gram[..., :-1, :-1], gram[..., :-1, -1:])[..., 0]
    fitted = coefs[..., :1] * level
    if lags:
        fitted += np.einsum("...j,...jt->...t", coefs[..., 1:], lagged)
    return coefs, terms.detrend(np.subtract(change, fitted, out=fitted))


def _describe(
    x: Array, detrended: Array, n_trend: int, lags: int
) -> tuple[Predictor, Innovations]:
    """`describe_predictor`, for a caller that has already detrended the lagged x."""
    nobs = x.shape[-1] - 1
    z, change = x - x[..., :1], np.diff(x)
    coefs, resid = _autoregression(z, change, n_trend, lags)
    sd = np.sqrt(dot(resid, resid) / (nobs - n_trend - 1 - lags))
    b1 = np.maximum(1 - coefs[..., 1:].sum(-1), 1 / nobs)
    c_hat = nobs * coefs[..., 0] / b1

    basis = polynomial_terms(nobs, n_trend, 2).basis
    level = z[..., :-1] @ basis / nobs
    spread = np.sqrt(dot(detrended, detrended)) / nobs
    drift = change @ basis - c_hat[..., None] * level
    predictor = Predictor(c_hat, spread, drift, level).rescaled(b1 / sd)
    return predictor, Innovations(resid, sd, b1)


def describe_predictor(x: Array, n_trend: int, lags: int) -> tuple[Predictor, Innovations]:
    """Fit the predictor's autoregression on all T dates."""
    detrended = polynomial_terms(x.shape[-1] - 1, n_trend, 2).detrend(x[..., :-1])
    return _describe(x, detrended, n_trend, lags)


def draw_predictors(
    c: Array, start: Array, nobs: int, n_trend: int, rng: np.random.Generator
) -> tuple[Predictor, Array, Array]:
    """Draw one predictor for each c and start D (see `Components`).

    Returns the statistics, the root's t-statistic at a known variance, and the
    estimated standard deviation.
    """
    parts, sds = [], []
    width = BATCH_ELEMENTS // (8 * nobs)
    for first in range(0, len(c), width):
        root = 1 + c[first : first + width] / nobs
        x = np.zeros((nobs + 1, len(root)))
        x[1:] = rng.standard_normal((nobs, len(root)))
        x[1:] += start[first : first + width] / np.sqrt(nobs)
        for t in range(nobs):
            x[t + 1] += root * x[t]
        predictor, innovations = describe_predictor(x.T.copy(), n_trend, 0)
        parts.append(predictor)
        sds.append(innovations.sd)
    predictor = Predictor(*map(np.concatenate, zip(*parts, strict=True)))
    sd = np.concatenate(sds)
    return predictor, (predictor.c_hat - c) * predictor.spread * sd, sd


class PredictiveRegression(NamedTuple):
    """Least squares of y on lagged x, with the predictor's own regression.

    ``lagged`` is the detrended regressor, and ``errors`` are the residuals.
    """

    slope: Array
    se: Array
    sd: Array
    delta: Array
    predictor: Predictor
    innovations: Innovations
    lagged: Array
    errors: Array

    def robust(self) -> PredictiveRegression:
        """The same fit, allowing a variance that changes.

        The errors of the slope and of the root then have White's variances. Once each
        is standardised by its own, the same tables apply approximately.
        """
        slope_inflation = np.sqrt(white_ratio(self.lagged, self.errors))
        root_inflation = np.sqrt(white_ratio(self.lagged, self.innovations.resid))
        return self._replace(
            se=self.se * slope_inflation,
            predictor=self.predictor._replace(spread=self.predictor.spread / root_inflation),
        )

    def given(self, covariance: Array) -> PredictiveRegression:
        """The same fit with a known covariance of the errors of y and x."""
        sd, shock_sd = np.sqrt(covariance.diagonal())
        return self._replace(
            se=self.se * sd / self.sd,
            sd=sd,
            delta=covariance[0, 1] / (sd * shock_sd),
            predictor=self.predictor.rescaled(self.innovations.sd / shock_sd),
        )


def white_ratio(regressor: Array, errors: Array) -> Array:
    """White's variance of a slope over the usual one, for a detrended regressor."""
    products = regressor * errors
    usual = dot(regressor, regressor) * dot(errors, errors) / errors.shape[-1]
    return dot(products, products) / usual


def regress(y: Array, x: Array, n_trend: int, lags: int) -> PredictiveRegression:
    """Regress ``y[1:]`` on ``x[:-1]`` and the trend (eq. 3.9, variance estimated)."""
    nobs = x.shape[-1] - 1
    terms = polynomial_terms(nobs, n_trend, 2)
    lagged, outcome = terms.detrend(x[..., :-1]), terms.detrend(y[..., 1:])
    predictor, innovations = _describe(x, lagged, n_trend, lags)
    squares = dot(lagged, lagged)
    slope = dot(lagged, outcome) / squares
    errors, shocks = outcome - slope[..., None] * lagged, innovations.resid
    rss = dot(errors, errors)
    if np.any(rss <= RANK_TOLERANCE**2 * slope**2 * squares):
        raise InputError(SINGULAR)
    sd = np.sqrt(rss / (nobs - n_trend - 1))
    delta = dot(errors, shocks) / np.sqrt(rss * dot(shocks, shocks))
    se = sd / np.sqrt(squares)
    return PredictiveRegression(slope, se, sd, delta, predictor, innovations, lagged, errors)


def predictor_lags(x: Array, criterion: str, n_trend: int) -> Array:
    """Select the number of lagged changes for each predictor in a batch."""
    nobs = x.shape[-1] - 1
    detrended = polynomial_terms(nobs + 1, n_trend).detrend(x)
    return adf.select_lags(detrended, criterion, adf.default_max_lags(nobs), n_trend)


class Components(NamedTuple):
    """Null distributions: ``c ~ N(c, c_sd^2)`` and the start ``D ~ +-N(start, start_sd^2)``.

    ``D = sqrt(T) (root - 1) (x[0] - mean) / sd`` is the drift that the first
    observation's distance from the mean gives the series.
    """

    c: Array
    c_sd: Array
    start: Array
    start_sd: Array


def _components() -> Components:
    stationary = [2000, 1000, 500, 280, 160, 100, 65, 44, 30, 21, 15, 10.5, 7, 4.5, 2.7, 1.2]
    c = np.r_[-np.array(stationary), 0, 1, 2, 3, 4, 5, 6.2, 8, 11, 15]
    scale = np.sqrt(np.maximum(np.abs(c), 2) / 2)
    return Components(
        np.repeat(c, 4),
        np.repeat(np.gradient(c) / 2, 4),
        np.outer(scale, [0, 0.8, 1.7, 3.2]).ravel(),
        np.outer(scale, [0, 0.3, 0.4, 0.8]).ravel(),
    )


COMPONENTS = _components()


def _without_trend(predictor: Predictor, nobs: int) -> tuple[Array, Array]:
    """Drift and level after the trend that best fits at ``c_hat`` is taken from z."""
    shape = np.array([(nobs - 1) / 2, np.sqrt((nobs**2 - 1) / 12)]) / nobs
    effect = np.array([1.0, 0.0]) - predictor.c_hat[..., None] * shape
    size = (dot(effect, predictor.drift) / dot(effect, effect))[..., None]
    return predictor.drift - size * effect, predictor.level - size * shape


def log_weights(predictor: Predictor, delta: Array, nobs: int) -> Array:
    """Log likelihood of each component, as a quadratic in the t-statistic.

    The result has axes (batch, power of t, sign of the start, component). Given
    c and D, two errors are independent standard normals: that of ``c_hat`` given
    t, and that of the drift. Both are linear in c and D, which therefore
    integrate out in closed form.
    """
    c, c_sd, start, start_sd = COMPONENTS
    if predictor.drift.shape[-1] == 1:
        drift, level, loading, jacobian = predictor.drift, predictor.level, 1.0, 1.0
    else:  # keep the one direction that a trend in x cannot move
        moved = np.array([1 - c / 2, -c / np.sqrt(12)])
        jacobian = 1 / np.hypot(*moved)
        direction = np.array([moved[1], -moved[0]]) * jacobian
        drift, level = (v @ direction for v in _without_trend(predictor, nobs))
        loading = direction[0]
    shrink = 1 / np.hypot(1, start_sd * loading)

    s = np.sqrt(1 - delta**2)[..., None]
    gap, lean = predictor.c_hat[..., None] - c, delta[..., None] / s
    v1, v2 = predictor.spread[..., None] / s, shrink * level
    inflation = 1 + c_sd**2 * (v1**2 + v2**2)
    constant = np.log(shrink * jacobian / np.sqrt(inflation))
    by_sign = []
    for sign in (1, -1):
        miss = shrink * (drift - sign * start * loading)
        # The errors are (e1 - lean t, e2); their cross product with v is
        # -(cross + lean v2 t).
        e1, e2, cross = gap * v1, miss + gap * v2, miss * v1
        powers = np.array(
            [
                e1**2 + e2**2 + (c_sd * cross) ** 2,
                2 * lean * (c_sd**2 * cross * v2 - e1),
                lean**2 * (1 + (c_sd * v2) ** 2),
            ]
        ) / (-2 * inflation)
        powers[0] += constant
        by_sign.append(np.moveaxis(powers, 0, -2))
    return np.stack(by_sign, axis=-2)


def posterior(quadratic: Array, t: Array) -> Array:
    """Component weights at values t, which add an axis before the component's."""
    powers = np.stack([np.ones_like(t), t, t * t], axis=-1)
    signs, count = quadratic.shape[-2:]
    logs = powers @ quadratic.reshape(*quadratic.shape[:-2], signs * count)
    logs -= logs.max(-1, keepdims=True)
    weights = np.exp(np.maximum(logs, -60, out=logs), out=logs)
    if signs == 2:
        weights = weights[..., :count] + weights[..., count:]
    return weights / weights.sum(-1, keepdims=True)


def _multipliers_by_delta(nobs: int, n_trend: int) -> tuple[Array, Array]:
    """Nodes of artanh(delta), and multipliers by (node, level, component), linear in 1/T."""
    table = tables.load("similar_t")
    by_delta = interpolate_rows(
        np.array(-1 / nobs), -1 / table["nobs"], table[f"multipliers_{n_trend}"]
    )
    # Changing the sign of y swaps the two tails.
    both = np.concatenate([-by_delta[:0:-1, ::-1], by_delta])
    nodes = np.arctanh(np.r_[-table["delta"][:0:-1], table["delta"]])
    return nodes, both


def tabulated_multipliers(delta: Array, nobs: int, n_trend: int) -> Array:
    """Multipliers by (level, component), interpolated in artanh(delta)."""
    return interpolate_rows(np.arctanh(delta), *_multipliers_by_delta(nobs, n_trend))


def critical_values(regression: PredictiveRegression, nobs: int) -> Array:
    """The invariant test's critical values by (batch, `T_GRID`, `LEVELS`)."""
    delta = np.clip(regression.delta, -LARGEST_DELTA, LARGEST_DELTA)
    weights = posterior(log_weights(regression.predictor, delta, nobs), T_GRID)
    n_trend = regression.predictor.drift.shape[-1]
    return weights @ tabulated_multipliers(delta, nobs, n_trend).swapaxes(-1, -2)


def scores(critical: Array) -> Array:
    """Normal score of each value in `T_GRID`, made to increase."""
    t = np.broadcast_to(T_GRID, critical.shape[:-1])
    return hull(normal_score(t, np.sort(critical), ndtri(LEVELS)))


def own_scores(regression: PredictiveRegression, nobs: int) -> Array:
    """Normal score of each sample's own t-statistic in a batch, for a slope of zero.

    Unlike `scores`, it is not made to increase in t, which would take the whole grid.
    """
    t = regression.slope / regression.se
    delta = np.clip(regression.delta, -LARGEST_DELTA, LARGEST_DELTA)
    weights = posterior(log_weights(regression.predictor, delta, nobs), t[:, None])[:, 0]
    # Averaging over the components first leaves far fewer numbers to interpolate.
    nodes, multipliers = _multipliers_by_delta(nobs, regression.predictor.drift.shape[-1])
    shares = interpolate_rows(np.arctanh(delta), nodes, np.eye(len(nodes)))
    critical = np.einsum("bn,nlb->bl", shares, multipliers @ weights.T)
    return normal_score(t, np.sort(critical), ndtri(LEVELS))
