"""Move a root statistic's tabulated quantiles to allow for a variance that changes.

In the limit the statistic depends on the variance only through its path over the sample
(Cavaliere and Taylor, 2007). So short simulated series with that path serve for any T.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .. import Array
from ..core.recursion import ar_filter, small_groups
from .belts import interpolate_rows, sample_quantiles, stretch

_STEPS = 200
_NODES = np.array([-10.0, -5, -2, 0, 2, 5, 10, 20, 40, 80])
_MOST_DRAWS_AT_ONCE = 5_000

# From the paths that each root makes of the shocks, and the shocks, to values by root and draw.
# Equal statistics must hash alike, because they are keys of a cache.
Statistic = Callable[[Array, Array], Array]


def _volatility(resid: Array) -> Array:
    """The residuals' root mean square in each of up to `_STEPS` spans, scaled to one."""
    steps = min(len(resid), _STEPS)
    cumulative = np.r_[0, np.cumsum(resid**2)]
    edges = np.linspace(0, len(resid), steps + 1)
    variances = np.diff(np.interp(edges, np.arange(len(cumulative)), cumulative))
    return np.sqrt(variances / variances.mean())


def _nodes(explosive: bool) -> Array:
    return _NODES if explosive else _NODES[_NODES >= 0]


def _simulate_quantiles(
    statistic: Statistic, volatility: Array, explosive: bool, n_draws: int, seed: int
) -> Array:
    """The statistic's quantiles at each node, when the shocks have these sizes."""
    steps = len(volatility)
    roots = np.exp(-_nodes(explosive) / steps)[:, None]
    if not explosive:  # single precision is enough, and twice as fast
        volatility = volatility.astype(np.float32)
    rng = np.random.default_rng(seed)
    draws = np.empty((len(roots), n_draws))
    for first in range(0, n_draws, _MOST_DRAWS_AT_ONCE):
        batch = slice(first, min(first + _MOST_DRAWS_AT_ONCE, n_draws))
        signs = 2 * rng.integers(2, size=(steps, batch.stop - first), dtype=np.int8) - 1
        shocks = signs * volatility[:, None]
        paths = ar_filter(shocks, roots).swapaxes(-1, -2)
        for group in small_groups(paths):
            draws[group, batch] = statistic(paths[group], shocks.T)
    return sample_quantiles(draws)


@lru_cache(maxsize=32)
def _constant_variance_quantiles(
    statistic: Statistic, steps: int, explosive: bool, n_draws: int, seed: int
) -> Array:
    """These do not depend on the data, so fits with the same seed share them."""
    return _simulate_quantiles(statistic, np.ones(steps), explosive, n_draws, seed)


def quantile_shift(
    c: Array, statistic: Statistic, resid: Array, *, explosive: bool, n_draws: int, seed: int
) -> Array:
    """The difference that the residuals' variance makes to the quantiles at each c.

    The statistic is simulated with and without that variance, from the same random signs.
    The difference cancels most of the error of short paths and few draws. Unless
    ``explosive``, a negative c gets the difference at zero.
    """
    volatility = _volatility(resid)
    changing = _simulate_quantiles(statistic, volatility, explosive, n_draws, seed)
    constant = _constant_variance_quantiles(
        statistic, len(volatility), explosive, n_draws, seed
    )
    return interpolate_rows(stretch(c), stretch(_nodes(explosive)), changing - constant)
