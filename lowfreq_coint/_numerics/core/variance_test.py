"""Tests that the variance of some shocks is the same throughout the sample."""

from typing import NamedTuple

import numpy as np
from scipy.special import betainc, kolmogorov

from .. import Array
from . import kernels
from .linear import side_by_side

# The largest value of a random walk falls short of that of a Brownian motion by this
# many standard deviations of one step (Siegmund's correction).
_OVERSHOOT = 0.5826


class VarianceChange(NamedTuple):
    """The result of `variance_change`, for the column with the strongest evidence.

    ``ratio`` is the standard deviation from ``position`` on, over that before it.
    """

    statistic: float
    pvalue: float
    column: int
    position: int
    ratio: float


def autoregressive_shocks(series: Array) -> Array:
    """Each column's residuals on a constant and a few of its own lags.

    The first dates, at most four, are lost.
    """
    lags = min(max(len(series) // 25, 1), 4)
    shocks = []
    for column in series.T:
        column = (column - column.mean()) / column.std()
        past = [column[lags - j : -j] for j in range(1, lags + 1)]
        design = side_by_side(np.ones(len(column) - lags), *past)
        coefs = np.linalg.lstsq(design, column[lags:], rcond=None)[0]
        shocks.append(column[lags:] - design @ coefs)
    return side_by_side(*shocks)


def _scaled_partial_sums(shocks: Array) -> Array:
    """The absolute partial sums of each column's demeaned sizes, over their scale."""
    nobs = len(shocks)
    sizes = np.abs(shocks)
    deviations = sizes - sizes.mean(0)
    # A bandwidth chosen from the data would grow with the change, and hide it.
    long_run = kernels.covariance(deviations, "bartlett", nobs ** (1 / 3))
    variances = long_run.two_sided.diagonal()
    # If every shock has the same size, what is left is rounding error.
    variances = np.where(variances > 1e-20 * sizes.mean(0) ** 2, variances, np.inf)
    return np.abs(np.cumsum(deviations[:-1], axis=0)) / np.sqrt(nobs * variances)


def variance_change(shocks: Array) -> VarianceChange:
    """Test serially uncorrelated shocks, one series or columns, for a constant variance.

    This is Inclan and Tiao's (1994) cumulative sum with two changes. It sums absolute
    values, which need only a finite variance where squares need a fourth moment. And it
    divides by their long-run variance, so that short clusters of volatility pass. Under
    the null it tends to the largest absolute value of a Brownian bridge. The p-value
    has Bonferroni's correction for the number of columns.
    """
    shocks = shocks.reshape(len(shocks), -1)
    sums = _scaled_partial_sums(shocks)
    last_before, worst = divmod(int(sums.argmax()), sums.shape[1])
    statistic, position = float(sums.max()), last_before + 1
    tail = float(kolmogorov(statistic + _OVERSHOOT / np.sqrt(len(shocks))))

    before, after = (np.mean(part**2) for part in np.split(shocks[:, worst], [position]))
    ratio = float(np.sqrt(after / before)) if before > 0 else np.inf
    return VarianceChange(statistic, min(shocks.shape[1] * tail, 1.0), worst, position, ratio)


class Burst(NamedTuple):
    """The run of shocks with the largest ``share`` of their sum of squares."""

    share: float
    pvalue: float
    first: int
    last: int


def largest_burst(shocks: Array, width: int) -> Burst:
    """Find the most volatile run of this many shocks, which `variance_change` lets pass.

    Among independent normal shocks, one run's share has a beta distribution. The p-value
    has Bonferroni's correction for the number of runs.
    """
    totals = np.r_[0, np.cumsum(shocks**2)]
    shares = (totals[width:] - totals[:-width]) / totals[-1]
    first = int(shares.argmax())
    tail = betainc((len(shocks) - width) / 2, width / 2, 1 - shares[first])
    pvalue = min(float(len(shares) * tail), 1.0)
    return Burst(float(shares[first]), pvalue, first, first + width - 1)
