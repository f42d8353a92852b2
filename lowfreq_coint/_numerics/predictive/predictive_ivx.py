"""Least squares and IVX for the regression of y on lagged x.

So that one piece of code serves a sample and its bootstrap draws, y has the shape
(..., T + 1) and x the shape (..., d, T + 1), except where a `System` is passed.
"""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from .. import Array
from ..core import kernels
from ..core.linear import Estimate, apply, dot, least_squares, side_by_side, transpose
from ..core.system import System


def lagged_ols(system: System) -> tuple[Estimate, Array]:
    """Least squares of y on lagged x with the usual covariance, and its residuals."""
    z = system.terms(1).remove(side_by_side(system.x[:-1], system.y[1:]))
    coef, inverse, rss = least_squares(z)
    variance = rss / (len(z) - len(coef) - system.n_trend)
    return Estimate(coef, variance * inverse), z[:, -1] - z[:, :-1] @ coef


def demean(series: Array) -> Array:
    """Each series less its mean."""
    return series - series.mean(-1, keepdims=True)


def moving_sums(series: Array, length: int) -> Array:
    """The sum over each run of ``length`` dates."""
    if length == 1:
        return series
    totals = np.cumsum(series, axis=-1)
    sums = totals[..., length - 1 :].copy()
    sums[..., 1:] -= totals[..., :-length]
    return sums


def forecast_errors(y: Array, x: Array) -> Array:
    """The residuals of least squares on a constant and lagged x."""
    columns = demean(np.concatenate([x[..., :-1], y[..., None, 1:]], axis=-2))
    coef = least_squares(transpose(columns)).coef
    return columns[..., -1, :] - np.einsum("...d,...dt->...t", coef, columns[..., :-1, :])


def _weighted_past(series: Array, weights: Array) -> Array:
    """``weights[0] series(t) + weights[1] series(t-1) + ...``, for a whole batch."""
    dates = series.shape[-1]
    # With zeros between them, all the series pass through one convolution.
    spaced = np.zeros((*series.shape[:-1], dates + len(weights)))
    spaced[..., :dates] = series
    past = np.convolve(spaced.ravel(), weights)[: spaced.size]
    return past.reshape(spaced.shape)[..., :dates]


def _explained_variance(errors: Array, x: Array) -> Array:
    """The part of the errors' variance that the predictors' innovations u explain.

    This is ``Omega_eu Omega_uu^-1 Omega_ue`` with Bartlett weights, where ``Omega_ue``
    pairs u only with current and past errors.
    """
    nobs = errors.shape[-1]
    present, past = x[..., 1:], x[..., :-1]
    u = present - (dot(present, past) / dot(past, past))[..., None] * past
    weights = kernels.weights("bartlett", int(nobs**0.3333333), nobs)
    one_sided = u @ transpose(_weighted_past(u, weights))
    omega_uu = one_sided + transpose(one_sided) - u @ transpose(u)
    omega_ue = apply(u, _weighted_past(errors, weights))
    return dot(omega_ue, apply(np.linalg.inv(omega_uu), omega_ue)) / nobs


class Ingredients(NamedTuple):
    """The instruments at the dates of lagged x, and what their variance needs."""

    instruments: Array
    errors: Array
    explained_variance: Array


def ingredients(y: Array, x: Array, root: float) -> Ingredients:
    """Build ``z(t) = root z(t-1) + x(t) - x(t-1)`` from zero, and fit least squares."""
    errors = forecast_errors(y, x)
    changes = np.diff(x[..., :-1], prepend=x[..., :1])
    instruments = lfilter([1.0], [1.0, -root], changes)
    return Ingredients(instruments, errors, _explained_variance(errors, x))


def estimate(y: Array, x: Array, horizon: int, root: float, robust: bool) -> Estimate:
    """Kostakis, Magdalinos and Stamatogiannis's (2015) slopes of y on lagged x."""
    z, errors, explained = ingredients(y, x, root)
    x_sums, y_sums = demean(x[..., :-1]), demean(y[..., 1:])
    if horizon > 1:
        x_sums, y_sums = (demean(moving_sums(v, horizon)) for v in (x_sums, y_sums))
    count = y_sums.shape[-1]
    inverse = np.linalg.inv(z[..., :count] @ transpose(x_sums))
    slopes = apply(inverse, apply(z[..., :count], y_sums))

    z_sums = moving_sums(z, horizon)
    mean = z_sums.mean(-1, keepdims=True)
    if robust:
        scale = errors[..., horizon - 1 :]
    else:
        scale = np.sqrt(dot(errors, errors) / errors.shape[-1])[..., None]
    scaled = (z_sums - mean) * scale[..., None, :]
    correction = count * explained[..., None, None] * mean * transpose(mean)
    meat = scaled @ transpose(scaled) + correction
    return Estimate(slopes, inverse @ meat @ transpose(inverse))


def _outer(first: Array, second: Array) -> Array:
    """The outer product at each date of two arrays of shape (..., d, dates)."""
    return first[..., :, None, :] * second[..., None, :, :]


def window_statistics(y: Array, x: Array, window: int, root: float, robust: bool) -> Array:
    """Each window's t-statistic for one predictor, or its Wald statistic for several.

    As in Demetrescu, Georgiev, Rodrigues and Taylor (2023), the instruments and the residuals
    come from the whole sample, and the means and the variance from the window. A window of
    all T dates gives the statistic of `estimate`.
    """
    z, errors, explained = ingredients(y, x, root)
    z_mean = moving_sums(z, window) / window

    def moment(series: Array) -> Array:
        """The instruments times a series, which is demeaned in each window."""
        series = demean(series)
        return moving_sums(z * series, window) - z_mean * moving_sums(series, window)

    squares = errors[..., None, :] ** 2
    square_sums = moving_sums(squares, window)
    if robust:
        # The sum of (z - mean)(z - mean)' e^2, multiplied out into moving sums.
        weighted = moving_sums(z * squares, window)
        meat = moving_sums(_outer(z, z * squares), window) - _outer(z_mean, weighted)
        meat -= _outer(weighted - square_sums * z_mean, z_mean)
    else:
        centred = moving_sums(_outer(z, z), window) - window * _outer(z_mean, z_mean)
        meat = centred * square_sums[..., None, :] / window
    explained_share = explained[..., None, None] / squares.mean(-1, keepdims=True)
    meat += _outer(explained_share * square_sums * z_mean, z_mean)

    moments = moment(y[..., None, 1:])
    if x.shape[-2] == 1:
        t = np.sign(moment(x[..., :-1])) * moments / np.sqrt(meat[..., 0, :])
        return t[..., 0, :]
    moments = np.moveaxis(moments, -1, -2)
    return dot(moments, apply(np.linalg.inv(np.moveaxis(meat, -1, -3)), moments))
