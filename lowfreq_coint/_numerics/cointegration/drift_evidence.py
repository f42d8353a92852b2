"""Every rule that decides whether a series drifts.

There are two kinds of evidence. A test of the mean change finds the drift of a random walk.
It misses a series with a root well below one that stays so close to a faint trend that it
passes for a random walk. The share of the variance that a trend explains is large in both
cases, but also in some random walks that do not drift.

The rules weigh these differently, because a mistake costs each of them something else.
"""

from functools import lru_cache

import numpy as np
from scipy.special import chdtri, stdtr

from .. import Array
from ..core import bases
from ..core.linear import dot, transpose
from ..core.system import System
from ..core.terms import polynomial_terms
from .drift import Drift

# The level of `has_mean`. It is low, so that data without a drift keep the textbook formulas.
_MEAN_LEVEL = 0.01
# A linear trend explains these shares of the variance of about 15% and 2% of random walks.
# The first was chosen in the study textbook_drift, and checked in textbook_drift_held_out.
_LARGE_TREND_SHARE, _CLEAR_TREND_SHARE = 0.8, 0.92
# A trend explains less than this of half of all random walks. See the study combined_size.
_FAINT_TREND_SHARE = 0.4
# It explains 44% on average. The limit for a panel is checked in group_mean_cointegration.
_PANEL_TREND_SHARE = 0.55
# Among more regressors than this, some trend's share would be large by chance.
FEW_REGRESSORS = 5
# The number of cosines and the level of `y_drifts`.
_Y_BASES, _Y_LEVEL = 12, 0.05


@lru_cache(maxsize=64)
def _critical_square(n_columns: int) -> float:
    return float(chdtri(1, _MEAN_LEVEL / n_columns))


def has_mean(changes: Array) -> Array:
    """Whether some column of changes has a significant mean. Leading axes are a batch.

    The test takes the changes for an AR(1), whose long-run variance is
    ``g0 (g0 + g1) / (g0 - g1)`` in terms of its first two autocovariances.
    """
    nobs, count = changes.shape[-2:]
    drift = Drift.of(changes, 1)
    slopes = drift.coefficients[..., 0, :]
    centred = transpose(changes) - slopes[..., None]
    if slopes.shape == (1,):  # numbers are much quicker than arrays of one
        slopes, centred = slopes[0], centred[0]
    g0 = dot(centred, centred) / nobs
    g1 = dot(centred[..., 1:], centred[..., :-1]) / nobs
    critical = _critical_square(count) * drift.unit_cov[0, 0]
    # Multiplied out, because an exact trend has no variance to divide by.
    is_significant = slopes**2 * (g0 - g1) >= critical * g0 * (g0 + g1)
    return is_significant.any(-1) if is_significant.ndim else is_significant


def trend_shares(system: System) -> Array:
    """The share of each regressor's variance that an unfitted linear trend explains."""
    x, rest = system.stochastic, system.around_trend
    return 1 - dot(rest.T, rest.T) / (len(x) * x.var(0))


def is_significant(system: System) -> bool:
    """Whether the regression has a trend, or else some regressor's mean change is not zero.

    This decides whether a constant is corrected, and whether a design that is fitted to the
    data drifts. Both concern the mean change itself, so the trend's share plays no part.
    """
    if system.n_trend != 1:
        return system.n_trend > 1
    return bool(has_mean(system.steady[1:] - system.steady[:-1]))


def is_plausible(system: System) -> bool:
    """Whether the regression has a trend, or else one explains most of some regressor.

    This decides whether the roots are found around a trend, and how wide the band may be.
    Missing a drift there makes tests reject too often, and a needless one costs little.
    """
    return system.n_trend > 1 or bool(trend_shares(system).max() > _LARGE_TREND_SHARE)


def is_clear(system: System) -> bool:
    """Whether either kind of evidence is strong, for a drift that no fitted trend absorbs.

    This decides whether to warn, which must be rare on data without a drift. It also stands
    in for `is_plausible` among many regressors.
    """
    if system.n_trend > 1:
        return False
    is_steep = trend_shares(system).max() > _CLEAR_TREND_SHARE
    return bool(is_steep or has_mean(np.diff(system.steady, axis=0)))


def y_drifts(y: Array) -> bool:
    """Whether a test of no cointegration should find the root of y around a trend.

    The variance of the mean change comes from a few cosine transforms of the changes. Unlike
    the AR(1) of `has_mean`, that holds for a y whose changes reverse, as an error's do.
    """
    changes = np.diff(y)[:, None]
    n_basis = min(_Y_BASES, len(changes) // 3)
    variance = np.mean(bases.transform(changes, n_basis, "cosine") ** 2)
    t = changes.mean() * np.sqrt(len(changes) / max(variance, 1e-300))
    return bool(2 * stdtr(n_basis, -abs(t)) < _Y_LEVEL)


def _share_of_trend(series: Array) -> Array:
    """As `trend_shares`, for one series or for each row."""
    return 1 - polynomial_terms(series.shape[-1], 2).detrend(series).var(-1) / series.var(-1)


def may_drift(series: Array) -> bool:
    """Whether a bootstrap of no cointegration should redraw a series around a trend.

    Two series that revert to faint trends pass for cointegrated walks in most samples, and
    a needless trend costs a little power. So slight evidence is enough.
    """
    return bool(_share_of_trend(series) > _FAINT_TREND_SHARE) or y_drifts(series)


def units_drift(units: list[Array]) -> bool:
    """Whether a panel's test should do so, by the units' mean share for some series."""
    shares = [_share_of_trend(series) for series in units]
    return bool(np.mean(shares, axis=0).max() > _PANEL_TREND_SHARE)
