"""Kernel estimates of long-run covariances, and their automatic bandwidths."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from .. import Array
from .linear import dot, first_order_root, standardize, transpose


class _Kernel(NamedTuple):
    order: int  # the characteristic exponent q
    constant: float  # Andrews (1991)
    pilot_rate: float  # Newey and West (1994)
    offset: int  # weights are k(j / (bandwidth + offset))


KERNELS = {
    "bartlett": _Kernel(1, 1.1447, 2 / 9, 1),
    "parzen": _Kernel(2, 2.6614, 4 / 25, 1),
    "quadratic-spectral": _Kernel(2, 1.3221, 2 / 25, 0),
}
RULES = ("andrews", "newey-west")
_WIDEST_DIRECT = 300
# Temporary copies hold about this many numbers at most, unless one column has more.
_BLOCK_CELLS = 4_000_000
# A series is smooth if its AR(1) coefficient is above both 0.9 and 1 - 25 / T. Past the
# second, Andrews's rule would give it a Bartlett bandwidth of more than about T / 8. The
# studies kernel_smooth and kernel_smooth_alarms measure the harm and the false alarms.
_SMOOTH_ROOT = 0.9
_SMOOTH_C = 25


class LongRun(NamedTuple):
    """Sums of ``E[u(t) u(t-j)']`` over all j, over j >= 0, and at j = 0."""

    two_sided: Array
    one_sided: Array
    short_run: Array


def weights(kernel: str, bandwidth: float, nobs: int) -> Array:
    """The weights of lags 0, 1, ... as far as they are not zero."""
    scale = bandwidth + KERNELS[kernel].offset
    if kernel == "quadratic-spectral":
        if scale < 1e-8:
            return np.ones(1)
        z = np.arange(nobs) * (1.2 * np.pi / scale)
        near, far = np.split(z, [np.searchsorted(z, 0.02)])
        series = 1 - near**2 / 10 + near**4 / 280
        return np.concatenate([series, 3 * (np.sin(far) / far - np.cos(far)) / far**2])
    z = np.arange(min(math.ceil(scale), nobs)) / scale
    if kernel == "bartlett":
        return 1 - z
    return np.where(z <= 0.5, 1 - 6 * z**2 * (1 - z), 2 * (1 - z) ** 3)


def column_blocks(u: Array) -> list[slice]:
    """Split the columns into blocks small enough to copy. Most data are one block."""
    n_columns = u.shape[-1]
    width = max(_BLOCK_CELLS * n_columns // u.size, 1)
    return [slice(first, first + width) for first in range(0, n_columns, width)]


def _weighted_past(u: Array, lag_weights: Array) -> Array:
    """``sum_j lag_weights[j] u(t - j)`` for each column, with zeros before the sample."""
    nobs = u.shape[-2]
    if u.ndim == 2 and len(lag_weights) <= _WIDEST_DIRECT:
        return np.array([np.convolve(column, lag_weights)[:nobs] for column in u.T]).T
    size = fft.next_fast_len(nobs + len(lag_weights), real=True)  # nothing wraps around
    spectra = fft.rfft(transpose(u), size) * fft.rfft(lag_weights, size)
    return transpose(fft.irfft(spectra, size)[..., :nobs])


def weighted_covariance(u: Array, lag_weights: Array) -> LongRun:
    """Weighted sums of uncentred autocovariances, each with the divisor T.

    The series are columns, and may have leading batch axes. Lag 0 has a weight of one.
    """
    nobs = u.shape[-2]
    products = [
        transpose(u) @ _weighted_past(u[..., block], lag_weights) for block in column_blocks(u)
    ]
    one_sided = np.concatenate(products, axis=-1) / nobs
    short_run = transpose(u) @ u / nobs
    return LongRun(one_sided + transpose(one_sided) - short_run, one_sided, short_run)


def covariance(u: Array, kernel: str, bandwidth: float) -> LongRun:
    """The kernel estimate at a given bandwidth."""
    return weighted_covariance(u, weights(kernel, bandwidth, u.shape[-2]))


def smooth_root(nobs: int) -> float:
    """The AR(1) coefficient above which a series is too smooth to set a bandwidth."""
    return max(_SMOOTH_ROOT, 1 - _SMOOTH_C / nobs)


def smooth_columns(u: Array) -> Array:
    """Mark the columns that are too smooth to set a bandwidth."""
    return first_order_root(u) > smooth_root(len(u))


def choose_bandwidth(u: Array, kernel: str, rule: str | float) -> float:
    """Apply the rule of Andrews (1991) or Newey and West (1994); pass a number on.

    Each column is standardised and enters on its own, so neither units nor signs
    matter.
    """
    if not isinstance(rule, str):
        return rule
    nobs, (order, constant, pilot_rate, offset) = len(u), KERNELS[kernel]
    if rule == "andrews":
        rho = np.minimum(np.maximum(first_order_root(u), -0.999), 0.999)
        level = (1 + rho) / (1 - rho)
        slope = 2 * rho / (1 - rho) ** 2 * (level if order == 2 else 1)
    else:
        z = standardize(u).T
        lags = np.arange(1, min(int(4 * (nobs / 100) ** pilot_rate), nobs - 1) + 1)
        covariances = np.array([dot(z[:, j:], z[:, :-j]) for j in lags]) / nobs
        level = 1 + 2 * covariances.sum(0)
        slope = 2 * lags**order @ covariances
    ratio = float(slope.dot(slope) / max(level.dot(level), 1e-30))
    scale = constant * (ratio * nobs) ** (1 / (2 * order + 1))
    return float(min(max(scale - offset, 0), nobs - 1))
