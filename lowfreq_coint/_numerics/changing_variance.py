"""Move a root statistic's tabulated quantiles to allow for a variance that changes.

In the limit the statistic depends on the variance only through its path over the sample
(Cavaliere and Taylor, 2007). So short simulated series with that path serve for any T.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from . import Array
from .belts import interpolate_rows, sample_quantiles, stretch
from .recursion import ar_filter

_STEPS = 200
_NODES = np.array([-10.0, -5, -2, 0, 2, 5, 10, 20, 40, 80])
_MOST_DRAWS_AT_ONCE = 5_000


def _volatility(resid: Array) -> Array:
    """The residuals' root mean square in each of up to `_STEPS` spans, scaled to one."""
    steps = min(len(resid), _STEPS)
    cumulative = np.r_[0, np.cumsum(resid**2)]
    edges = np.linspace(0, len(resid), steps + 1)
    variances = np.diff(np.interp(edges, np.arange(len(cumulative)), cumulative))
    return np.sqrt(variances / variances.mean())


def shift_quantiles(
    c: Array,
    quantiles: Array,
    statistic: Callable[[Array, float], Array],
    resid: Array,
    n_draws: int,
    seed: int,
) -> Array:
    """Add to the quantiles at each c the difference that the residuals' variance makes.

    ``statistic(paths, root)`` is simulated with and without that variance, from the same
    random signs. The difference cancels most of the error of short paths and few draws.
    """
    volatility = _volatility(resid)
    steps = len(volatility)
    rng = np.random.default_rng(seed)
    draws = np.empty((2, len(_NODES), n_draws))
    for first in range(0, n_draws, _MOST_DRAWS_AT_ONCE):
        batch = slice(first, min(first + _MOST_DRAWS_AT_ONCE, n_draws))
        signs = 2.0 * rng.integers(2, size=(steps, batch.stop - first), dtype=np.int8) - 1
        shocks = np.array([signs, signs * volatility[:, None]])
        for j, root in enumerate(np.exp(-_NODES / steps)):
            paths = ar_filter(shocks, np.array([root])).swapaxes(-1, -2)
            draws[:, j, batch] = statistic(paths, root)
    constant, changing = sample_quantiles(draws)
    shift = interpolate_rows(stretch(c), stretch(_NODES), changing - constant)
    return np.sort(quantiles + shift)
