"""The filter that IVX-AR applies to y and x (Yang, Long, Peng and Cai 2020).

Coefficients ``phi`` stand for ``e(t) = phi[0] e(t-1) + ... + phi[q-1] e(t-q) + shock(t)``.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.special import chdtrc

from .. import Array
from ..core.linear import apply, dot, orthonormal

CRITERIA = ("aic", "bic")
# The lags that a criterion considers first, and the grid of shifts, as in R's ivx.
_SHORT_SEARCH = 5
_SHIFT_STEP = 0.02
_LARGEST_SHIFT = 0.3
# A year of monthly lags, and the level of the test that they are needed.
LONG_SEARCH = 12
_LONG_LAGS_LEVEL = 0.01


def apply_filter(series: Array, phi: Array) -> Array:
    """``series(t) - phi[0] series(t-1) - ...``, without the first q dates."""
    order, dates = phi.shape[-1], series.shape[-1]
    filtered = series[..., order:].copy()
    for lag in range(1, order + 1):
        filtered -= phi[..., lag - 1, None] * series[..., order - lag : dates - lag]
    return filtered


class Autoregression(NamedTuple):
    """Fitted coefficients, and minus twice the log likelihood up to a constant."""

    phi: Array
    deviance: float


class _ExactLikelihood:
    """The Gaussian likelihood of a stationary autoregression with a zero mean.

    With ``a = (1, -phi)`` and the variance concentrated out, the deviance is
    ``n log(a'Da) - log det M``. ``D[i, j]`` sums ``e(t+i) e(t+j)`` over n - i - j dates.
    ``M = AA' - BB'`` is the precision of the first q values, where A and B are lower
    triangular Toeplitz matrices with the first columns ``a[:-1]`` and ``a[:0:-1]``. It is
    positive definite exactly when the process is stationary.
    """

    def __init__(self, errors: Array, order: int) -> None:
        n = self.nobs = len(errors)
        lags = range(order + 1)
        self.sums = np.array(
            [[errors[i : n - j] @ errors[j : n - i] for j in lags] for i in lags]
        )
        # The derivatives of A and of B with respect to each element of a.
        self._first = np.array([np.eye(order, k=-lag) for lag in lags])
        self._second = self._first[::-1]

    def deviance_and_step(self, phi: Array) -> tuple[float, Array]:
        """The deviance, and a Newton step that ignores the determinant's curvature."""
        a = np.concatenate([[1.0], -phi])
        first, second = (np.einsum("k,kij", a, part) for part in (self._first, self._second))
        values, vectors = np.linalg.eigh(first @ first.T - second @ second.T)
        if (values <= 0).any():
            return np.inf, np.zeros_like(phi)
        squares = a @ self.sums @ a
        covariance = (vectors / values) @ vectors.T
        determinant_slope = np.einsum("kij,ij", self._first, covariance @ first)
        determinant_slope -= np.einsum("kij,ij", self._second, covariance @ second)
        gradient = self.sums @ a - squares / self.nobs * determinant_slope
        step = np.linalg.solve(self.sums[1:, 1:], gradient[1:])
        return self.nobs * np.log(squares) - np.log(values).sum(), step


def maximum_likelihood(errors: Array, order: int) -> Autoregression:
    """Fit an autoregression of a given order, which comes out stationary."""
    if order == 0:
        return Autoregression(np.empty(0), len(errors) * np.log(errors @ errors))
    likelihood = _ExactLikelihood(errors, order)
    autocovariances = likelihood.sums[0]
    phi = solve_toeplitz(autocovariances[:-1], autocovariances[1:])  # Yule and Walker's
    deviance, step = likelihood.deviance_and_step(phi)
    for _ in range(500):
        if np.abs(step).max() < 1e-7:
            break
        new_deviance, new_step = likelihood.deviance_and_step(phi + step)
        if new_deviance < deviance:
            phi, deviance, step = phi + step, new_deviance, new_step
        else:
            step = step / 2
    return Autoregression(phi, deviance)


def present_and_lags(series: Array, order: int) -> Array:
    """The series and then its lags as rows, without the first ``order`` dates."""
    dates = series.shape[-1]
    return np.stack([series[..., order - j : dates - j] for j in range(order + 1)], axis=-2)


def later_lags_pvalue(errors: Array, order: int, most: int) -> float:
    """Test that the lags after ``order``, up to ``most``, add nothing to an autoregression.

    It is the score test with White's variance. Under a changing variance a criterion
    finds long lags that are not there, and this test does not.
    """
    rows = present_and_lags(errors, most)
    earlier, later = np.hsplit(orthonormal(rows[1:].T), [order])
    shocks = rows[0] - earlier @ (rows[0] @ earlier)
    scores = later * shocks[:, None]
    total = scores.sum(0)
    statistic = total @ np.linalg.lstsq(scores.T @ scores, total, rcond=None)[0]
    return float(chdtrc(most - order, statistic))


def select_order(errors: Array, criterion: str, most: int) -> int:
    """The order that minimises AIC or BIC: up to 5, or from 6 to 12 if five lags are too few.

    A filter that is too long over-rejects as one that is too short does, so the long
    search needs evidence. No order is above ``most``.
    """
    most = min(most, LONG_SEARCH)
    orders = range(min(most, _SHORT_SEARCH) + 1)
    if (
        most > _SHORT_SEARCH
        and later_lags_pvalue(errors, _SHORT_SEARCH, most) < _LONG_LAGS_LEVEL
    ):
        orders = range(_SHORT_SEARCH + 1, most + 1)
    penalty = 2.0 if criterion == "aic" else np.log(len(errors))
    return min(orders, key=lambda q: maximum_likelihood(errors, q).deviance + penalty * q)


def least_squares_coefs(errors: Array, order: int) -> Array:
    """Fit each series of a batch by least squares, which is quick enough for a bootstrap."""
    lags = present_and_lags(errors, order)
    sums = lags @ lags.swapaxes(-1, -2)
    return apply(np.linalg.inv(sums[..., 1:, 1:]), sums[..., 1:, 0])


def shift_to_fit(y: Array, phi: Array) -> Array:
    """Add to every coefficient the shift on the grid that leaves y varying least.

    A shift s takes s times the sum of y's lags from the filtered y. The variance is
    therefore a parabola in s, and the best grid point is the nearest to its minimum.
    """
    filtered = apply_filter(y, phi)
    lag_sum = filtered - apply_filter(y, phi + 1)
    lag_sum -= lag_sum.mean(-1, keepdims=True)
    best = dot(filtered, lag_sum) / dot(lag_sum, lag_sum)
    shift = np.clip(np.round(best / _SHIFT_STEP) * _SHIFT_STEP, -_LARGEST_SHIFT, _LARGEST_SHIFT)
    return phi + shift[..., None]


def filter_regression(y: Array, x: Array, phi: Array) -> tuple[Array, Array, Array]:
    """Shift the errors' coefficients and filter by them: the new y, x and coefficients.

    y has the shape (..., T + 1) and x the shape (..., d, T + 1).
    """
    if phi.shape[-1] == 0:
        return y, x, phi
    phi = shift_to_fit(y[..., 1:], phi)
    return apply_filter(y, phi), apply_filter(x, phi[..., None, :]), phi
