"""Long-run covariances from autoregressions and from orthonormal series."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import fft

from . import Array, bases
from .kernels import LongRun, weighted_covariance
from .linear import side_by_side, upper_factor

_LARGEST_PREWHITENING_ROOT = 0.97


def _assemble(two_sided: Array, one_sided: Array, u: Array) -> LongRun:
    """Make the three matrices agree, keeping the skew part of ``one_sided``."""
    short_run = u.T @ u / len(u)
    skew = one_sided - one_sided.T
    return LongRun(two_sided, (two_sided + short_run + skew) / 2, short_run)


def _lagged(u: Array, lags: int) -> Array:
    """Columns u(t-1), ..., u(t-lags) and then u(t)."""
    return side_by_side(*(u[lags - j : len(u) - j] for j in (*range(1, lags + 1), 0)))


def autoregressive_order(u: Array, max_lags: int) -> int:
    """Choose the order of a vector autoregression by BIC, on one sample."""
    k, nobs = u.shape[1], len(u) - max_lags
    tail = upper_factor(_lagged(u, max_lags))[:, -k:]
    scores = [
        np.linalg.slogdet(tail[p * k :].T @ tail[p * k :])[1] + p * k * k * np.log(nobs) / nobs
        for p in range(max_lags + 1)
    ]
    return int(np.argmin(scores))


def autoregressive(u: Array, lags: int) -> LongRun:
    """Berk's (1974) estimator, ``A(1)^-1 Sigma A(1)^-T``."""
    k = u.shape[1]
    if not lags:
        return weighted_covariance(u, np.ones(1))
    past, now = np.split(_lagged(u, lags), [k * lags], axis=1)
    coefs = np.linalg.lstsq(past, now, rcond=None)[0]
    resid = now - past @ coefs
    companion = np.vstack([coefs.T, np.eye(k * (lags - 1), k * lags)])
    total = np.linalg.inv(np.eye(k * lags) - companion)[:k]
    two_sided = total[:, :k] @ (resid.T @ resid / len(resid)) @ total[:, :k].T
    return _assemble(two_sided, total @ past.T @ past[:, :k] / len(past), u)


def series(u: Array, n_basis: int) -> LongRun:
    """The average outer product of the first Fourier transforms."""
    w = bases.transform(u, n_basis, "fourier")
    window = fft.irfft(np.r_[0, np.ones((n_basis + 1) // 2)], len(u))
    one_sided = weighted_covariance(u, window / window[0]).one_sided
    return _assemble(w.T @ w / n_basis, one_sided, u)


def prewhitened(u: Array, estimator: Callable[[Array], LongRun]) -> LongRun:
    """Estimate from VAR(1) residuals and recolour (Andrews and Monahan, 1992)."""
    a = np.linalg.lstsq(u[:-1], u[1:], rcond=None)[0].T
    left, singular, right = np.linalg.svd(a)
    a = left * np.minimum(singular, _LARGEST_PREWHITENING_ROOT) @ right
    white = estimator(u[1:] - u[:-1] @ a.T)
    total = np.linalg.inv(np.eye(len(a)) - a)
    one_sided = (total @ white.one_sided - u.T @ u / len(u) @ a.T) @ total.T
    return _assemble(total @ white.two_sided @ total.T, one_sided, u)
