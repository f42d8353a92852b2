"""Shin's (1994) and Hansen's (1992) statistics, from fully modified residuals.

The published tables average over regressors with unit roots. But the fully modified
error is independent of the regressors in the limit, so each statistic can be judged
given the regressors that were observed, as in Hansen (2000). That holds at any roots,
and for any deterministic terms.

Let W be an orthonormal basis of the regressors and the deterministic terms, z the
tested columns, and e white noise. The partial sum of z times the residual of e on W is

    S(t) = sum of z e up to t  -  C(t) W'e,     C(t) = sum of z w' up to t,

and with M(t) the sum of z z' up to t, ``Cov(S(s), S(t)) = M(min(s, t)) - C(s) C(t)'``.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .. import BATCH_ELEMENTS, Array
from ..core.adf import schwert_lags
from ..core.distributions import chi_square_sum_tail
from ..core.linear import apply, orthonormal, side_by_side, transpose
from ..core.system import System
from .fmols import FullyModified, choose_bandwidth, condition, innovations

# The share of the sample at each end in which no break is sought.
TRIMMING = 0.15
MOST_BREAK_DATES = 500
# A quadratic form's weights come from a covariance matrix of about this order.
_ORDER, _FEWEST_DATES = 64, 16


class Residuals(NamedTuple):
    """Fully modified residuals with a long-run variance of one, and their design.

    The first ``n_tested`` columns of the orthonormal ``design`` span the trend terms
    and the regressors. The rest are for the dummies.
    """

    resid: Array
    design: Array
    n_tested: int
    kernel: str
    bandwidth: float


def capped_bandwidth(system: System, kernel: str, rule: str | float) -> float:
    """A bandwidth of at most ``12 (T / 100)^(1/4)``, the longer rule of the KPSS test.

    A break or a unit root in the residuals sends an automatic bandwidth towards T. The
    long-run variance then grows as fast as the partial sums, and the tests have no power.
    """
    bandwidth = choose_bandwidth(innovations(system.net_of_controls), kernel, rule)
    return min(bandwidth, schwert_lags(system.nobs))


def fully_modified_residuals(system: System, kernel: str, bandwidth: float) -> Residuals:
    """Fit FM-OLS at unit roots, on the T observations after the presample.

    Controls are treated as dummies are: they are in the design, and are not tested.
    """
    d, controls = system.x.shape[1], system.x_and_controls[1:, system.x.shape[1] :]
    system = system.net_of_controls
    fitted = FullyModified(system, kernel, bandwidth, augmented=False, any_root=False)
    slopes = fitted.at(np.zeros(d)).params[-d:]
    delta, variance = condition(fitted.omega(np.zeros(d)))
    modified = system.y[1:] - innovations(system)[:, 1:] @ delta
    terms = system.terms(1)
    resid = terms.detrend(modified - system.x[1:] @ slopes) / np.sqrt(variance)

    trend, dummies = np.hsplit(terms.basis, [system.n_trend])
    x = system.x[1:] - trend @ (trend.T @ system.x[1:])
    design = orthonormal(side_by_side(trend, x, dummies, controls))
    if controls.shape[1]:
        resid -= design[:, -controls.shape[1] :] @ (resid @ design[:, -controls.shape[1] :])
    return Residuals(resid, design, system.n_trend + d, kernel, bandwidth)


def _partial_moments(left: Array, right: Array, dates: Array) -> Array:
    """Sums of ``left(t) right(t)'`` over the first so many observations, for each date."""
    blocks = [left[start:stop].T @ right[start:stop] for start, stop in pairwise([0, *dates])]
    return np.cumsum(blocks, axis=0)


def _mean_square_tail(statistic: float, tested: Array, design: Array) -> float:
    """The chance that the mean of ``S(t)' S(t)`` exceeds the statistic.

    The mean is a sum of chi-squares, weighted by the eigenvalues of the covariance of
    S. In all but short samples the midpoint rule stands for the mean over every date.
    """
    nobs, k = tested.shape
    count = min(nobs, max(_ORDER // k, _FEWEST_DATES))
    dates = np.floor((np.arange(count) + 0.5) * nobs / count + 0.5).astype(int)
    own = _partial_moments(tested, tested, dates)
    cross = _partial_moments(tested, design, dates).reshape(count * k, -1)
    earlier = np.minimum.outer(np.arange(count), np.arange(count))
    covariance = own[earlier].swapaxes(1, 2).reshape(count * k, -1) - cross @ cross.T
    weights = np.linalg.eigvalsh(covariance / count)
    weights = weights[weights > 1e-12 * weights[-1]]
    return chi_square_sum_tail(statistic, weights, np.ones(len(weights)))


def shin(fit: Residuals) -> tuple[float, float]:
    """Shin's statistic and its p-value."""
    nobs = len(fit.resid)
    statistic = float(np.sum(np.cumsum(fit.resid) ** 2)) / nobs**2
    constant = np.full((nobs, 1), nobs**-0.5)
    return statistic, _mean_square_tail(statistic, constant, fit.design)


def _score_sums(fit: Residuals) -> Array:
    """Hansen's S(t). The scores' mean is FM-OLS's bias term, by its normal equations."""
    scores = fit.design[:, : fit.n_tested] * fit.resid[:, None]
    return np.cumsum(scores - scores.mean(0), axis=0)


def hansen_lc(fit: Residuals) -> tuple[float, float]:
    """Hansen's Lc and its p-value. His M(n) is the identity in this basis."""
    statistic = float(np.sum(_score_sums(fit) ** 2)) / len(fit.resid)
    return statistic, _mean_square_tail(statistic, fit.design[:, : fit.n_tested], fit.design)


def break_dates(nobs: int) -> Array:
    """The numbers of observations before each break that is tried."""
    first = round(TRIMMING * (nobs + 1))  # the presample counts towards the length
    last = round((1 - TRIMMING) * (nobs + 1))
    count = min(last - first + 1, MOST_BREAK_DATES)
    return np.linspace(first, last, count).round().astype(int)


def _whitening(fit: Residuals, dates: Array) -> Array:
    """Matrices that give S(t) a unit covariance, at each date.

    A direction with no variance, such as a break that a dummy already fits, is left out.
    """
    cross = _partial_moments(fit.design[:, : fit.n_tested], fit.design, dates)
    covariances = cross[..., : fit.n_tested] - cross @ transpose(cross)
    variances, directions = np.linalg.eigh(covariances)
    scales = np.where(variances > 1e-10, variances, np.inf) ** -0.5
    return scales[..., None] * transpose(directions)


def f_path(fit: Residuals, dates: Array) -> Array:
    """Hansen's F(t), for a break in the tested coefficients after each date."""
    return np.sum(apply(_whitening(fit, dates), _score_sums(fit)[dates - 1]) ** 2, axis=1)


def _condensed(block: Array) -> Array:
    """At most as many rows as columns, with the block's sums of squares and products.

    Only those sums matter between two dates, so a simulation's cost need not grow with T.
    The rows do not depend on the design's basis, so a seed gives one p-value in any units.
    """
    if len(block) <= block.shape[1]:
        return block
    left = np.linalg.svd(block, full_matrices=False)[0]
    return (left * np.where(left[0] < 0, -1, 1)).T @ block


def simulate_mean_and_sup(fit: Residuals, dates: Array, draws: int, seed: int) -> Array:
    """Draws of MeanF and SupF under the null, as two rows."""
    blocks = [_condensed(block) for block in np.split(fit.design, dates)]
    design = np.vstack(blocks)
    ends = np.cumsum([len(block) for block in blocks[:-1]])
    tested, whitening = design[:, : fit.n_tested, None], _whitening(fit, dates)

    rng = np.random.default_rng(seed)
    width = max(BATCH_ELEMENTS // tested.size, 1)
    found = []
    for first in range(0, draws, width):
        noise = rng.standard_normal((min(width, draws - first), len(design))).T
        resid = noise - design @ (design.T @ noise)
        sums = np.cumsum(tested * resid[:, None], axis=0)[ends - 1]
        paths = np.sum((whitening @ sums) ** 2, axis=1)
        found.append([paths.mean(0), paths.max(0)])
    return np.hstack(found)
