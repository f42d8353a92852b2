"""IVX tests of zero slopes in each window (Demetrescu, Georgiev, Rodrigues, Taylor 2023)."""

from __future__ import annotations

import numpy as np

from .. import Array
from ..core.linear import apply, dot
from .predictive_ivx import demean, ingredients, moving_sums


def _outer(first: Array, second: Array) -> Array:
    """The outer product at each date of two arrays of shape (..., d, dates)."""
    return first[..., :, None, :] * second[..., None, :, :]


def window_statistics(y: Array, x: Array, window: int, root: float, robust: bool) -> Array:
    """Each window's t-statistic for one predictor, or its Wald statistic for several.

    Shapes are as in `predictive_ivx`. The instruments and the residuals come from the whole
    sample, and the means and the variance from the window. A window of all T dates gives
    the statistic of `predictive_ivx.estimate`.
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
