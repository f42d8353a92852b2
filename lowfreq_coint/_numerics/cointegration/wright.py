"""Wright's (2000) statistics for a cointegrating vector (Miyanishi, section 3.2)."""

import numpy as np

from .. import Array
from ..core import long_run
from ..core.linear import upper_factor
from ..core.system import System
from .fmols import FullyModified


def partial_sums(system: System, kernel: str, rule: str | float) -> tuple[Array, float]:
    """Return S with ``L(beta) = |S @ (-beta, 1)|^2``, and the bandwidth.

    The long-run variance comes from the residuals of fully modified OLS.
    """
    fitted = FullyModified(system, kernel, rule, augmented=False, any_root=False)
    d, z = system.x.shape[1], system.detrended
    resid = z[:, -1:] - z[:, :-1] @ fitted.at(np.zeros(d)).params[-d:, None]
    variance = long_run.covariance(resid, kernel, fitted.bandwidth).two_sided[0, 0]
    if system.n_trend:
        sums = upper_factor(np.cumsum(z, axis=0)) / len(z)
    else:
        sums = z.sum(0, keepdims=True) / np.sqrt(len(z))
    return sums / np.sqrt(variance), fitted.bandwidth


def projections(sums: Array, critical: float) -> Array:
    """Each slope's range over the set ``L(beta) <= critical``; NaN if it is empty."""
    d = sums.shape[1] - 1
    if len(sums) < d or not sums[:d, :d].diagonal().all():
        return np.tile([-np.inf, np.inf], (d, 1))
    room = critical - np.sum(sums[d:, -1] ** 2)
    if room < 0:
        return np.full((d, 2), np.nan)
    root = np.linalg.inv(sums[:d, :d])
    half = np.sqrt(room * np.sum(root**2, axis=1))
    return (root @ sums[:d, -1])[:, None] + np.outer(half, [-1, 1])
