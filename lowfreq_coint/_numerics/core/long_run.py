"""Long-run covariances from autoregressions and from orthonormal series."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from .. import Array
from . import bases, kernels
from .kernels import LongRun, weighted_covariance
from .linear import side_by_side, transpose, upper_factor

AUTOREGRESSIVE = "autoregressive"
_LARGEST_PREWHITENING_ROOT = 0.97
# The most lagged columns in a vector autoregression, and the most lags that BIC tries.
_MOST_COLUMNS = 250
_LONGEST_SEARCH = 24


def _assemble(two_sided: Array, one_sided: Array, short_run: Array) -> LongRun:
    """Make the three matrices agree, keeping the skew part of ``one_sided``."""
    skew = one_sided - transpose(one_sided)
    return LongRun(two_sided, (two_sided + short_run + skew) / 2, short_run)


def _mean_square(u: Array) -> Array:
    return transpose(u) @ u / u.shape[-2]


def _lagged(u: Array, lags: int) -> list[Array]:
    """The series u(t-1), ..., u(t-lags) and then u(t), on the dates that have them all."""
    nobs = u.shape[-2]
    return [u[..., lags - j : nobs - j, :] for j in (*range(1, lags + 1), 0)]


def _lagged_moments(u: Array, lags: int) -> Array:
    """The mean products of the `_lagged` columns."""
    shifted = _lagged(u, lags)
    products = [[transpose(left) @ right for right in shifted] for left in shifted]
    return np.block(products) / (u.shape[-2] - lags)


def highest_order(nobs: int, n_series: int) -> int:
    """The most lags that a vector autoregression may have."""
    room = (nobs - n_series - 2) // (2 * n_series + 1)
    return min(max(room, 0), _MOST_COLUMNS // n_series)


def autoregressive_order(u: Array) -> int:
    """Choose the order of a vector autoregression by BIC, on one sample."""
    n_series = u.shape[1]
    most = min(highest_order(*u.shape), int(len(u) ** (1 / 3)), _LONGEST_SEARCH)
    nobs = len(u) - most
    # The rows of R from p * n_series on hold what the first p lags leave of u(t).
    current = upper_factor(side_by_side(*_lagged(u, most)))[:, -n_series:]
    scores = []
    for order in range(most + 1):
        left = current[order * n_series :]
        penalty = order * n_series**2 * np.log(nobs) / nobs
        scores.append(np.linalg.slogdet(left.T @ left)[1] + penalty)
    return int(np.argmin(scores))


def _from_moments(moments: Array, short_run: Array) -> LongRun:
    """Berk's (1974) estimator, ``A(1)^-1 Sigma A(1)^-T``, from `_lagged_moments`."""
    k = short_run.shape[-1]
    if moments.shape[-1] == k:
        return LongRun(short_run, short_run, short_run)
    past, cross = moments[..., :-k, :-k], moments[..., :-k, -k:]
    coefs = transpose(np.linalg.solve(past, cross))
    sigma = moments[..., -k:, -k:] - coefs @ cross

    # The sum of all powers of the companion matrix accumulates a shock's effects.
    companion = np.zeros(past.shape) + np.eye(past.shape[-1], k=-k)
    companion[..., :k, :] = coefs
    total = np.linalg.inv(np.eye(past.shape[-1]) - companion)[..., :k, :]
    two_sided = total[..., :k] @ sigma @ transpose(total[..., :k])
    return _assemble(two_sided, total @ past[..., :k], short_run)


def covariance(u: Array, kernel: str, bandwidth: float) -> LongRun:
    """A kernel's estimate, or that of an autoregression whose order is the bandwidth."""
    if kernel == AUTOREGRESSIVE:
        return _from_moments(_lagged_moments(u, int(bandwidth)), _mean_square(u))
    return kernels.covariance(u, kernel, bandwidth)


class Combinations:
    """The `covariance` of ``series @ mix`` for any mix, after one pass over the data."""

    def __init__(self, series: Array, kernel: str, bandwidth: float) -> None:
        self._order = int(bandwidth) if kernel == AUTOREGRESSIVE else None
        if self._order is None:
            self._long_run = kernels.covariance(series, kernel, bandwidth)
        else:
            self._moments = _lagged_moments(series, self._order)
            self._short_run = _mean_square(series)
        self.n_series = series.shape[-1]

    def unmixed(self) -> LongRun:
        """The estimate for the series as they are."""
        return self._long_run if self._order is None else self.of(np.eye(self.n_series))

    def of(self, mix: Array) -> LongRun:
        """The estimate for each mix in a batch."""
        if self._order is None:
            left = transpose(mix)
            return LongRun(*[left @ part @ mix for part in self._long_run])
        # An autoregression is not linear in its series, so each mix is fitted anew.
        at_each_lag = np.kron(np.eye(self._order + 1), mix)
        moments = transpose(at_each_lag) @ self._moments @ at_each_lag
        return _from_moments(moments, transpose(mix) @ self._short_run @ mix)


def series(u: Array, n_basis: int) -> LongRun:
    """The average outer product of the first Fourier transforms."""
    w = bases.transform(u, n_basis, "fourier")
    window = fft.irfft(np.r_[0, np.ones((n_basis + 1) // 2)], len(u))
    one_sided = weighted_covariance(u, window / window[0]).one_sided
    return _assemble(w.T @ w / n_basis, one_sided, _mean_square(u))


def prewhitened(u: Array, estimator: Callable[[Array], LongRun]) -> LongRun:
    """Estimate from VAR(1) residuals and recolour (Andrews and Monahan, 1992)."""
    a = np.linalg.lstsq(u[:-1], u[1:], rcond=None)[0].T
    left, singular, right = np.linalg.svd(a)
    a = left * np.minimum(singular, _LARGEST_PREWHITENING_ROOT) @ right
    white = estimator(u[1:] - u[:-1] @ a.T)
    total = np.linalg.inv(np.eye(len(a)) - a)
    one_sided = (total @ white.one_sided - _mean_square(u) @ a.T) @ total.T
    return _assemble(total @ white.two_sided @ total.T, one_sided, _mean_square(u))
