"""A regression's t-statistic on many resamples, and the choice of block for subsampling."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import Array
from ..core.linear import dot
from ..core.terms import polynomial_terms

SHORTEST_BLOCK = 5
# Romano and Wolf's rule compares each block with this many on either side.
_NEIGHBOURS = 2
# The least T at which some block has all its neighbours.
FEWEST_FOR_RULE = 13


def t_statistics(y: Array, x: Array, n_trend: int) -> Array:
    """The t-statistic of x in a regression of y on x and the trend, and nothing else."""
    nobs = y.shape[-1]
    terms = polynomial_terms(nobs, n_trend, 2)
    y, x = terms.detrend(y), terms.detrend(x)
    explained = dot(x, y) / np.sqrt(dot(x, x))
    return explained / np.sqrt((dot(y, y) - explained**2) / (nobs - n_trend - 1))


def block_statistics(resid: Array, lagged: Array, n_trend: int, block: int) -> Array:
    """The t-statistic in every run of ``block`` observations, about the full sample's slope.

    ``resid`` is from the full sample, so its slope in a block is the difference of the
    two estimates.
    """
    e = sliding_window_view(resid, block, axis=-1)
    x = sliding_window_view(lagged, block, axis=-1)
    return t_statistics(e, x, n_trend)


def least_volatile_block(resid: Array, lagged: Array, n_trend: int, levels: Array) -> Array:
    """The block around which the confidence limits vary least (Romano and Wolf, 2001).

    The blocks run from ``0.75 sqrt(T)`` to ``2.5 sqrt(T)``. A limit is the estimate less
    its standard error times a quantile of the block statistics, so the quantiles at
    ``levels`` stand in for the limits. Their standard deviations over neighbouring blocks
    are summed.
    """
    root = math.sqrt(resid.shape[-1])
    blocks = np.arange(max(math.ceil(0.75 * root), SHORTEST_BLOCK), math.floor(2.5 * root) + 1)
    quantiles = [
        np.quantile(block_statistics(resid, lagged, n_trend, block), levels, axis=-1)
        for block in blocks.tolist()
    ]
    runs = sliding_window_view(np.array(quantiles), 2 * _NEIGHBOURS + 1, axis=0)
    volatility = runs.std(axis=-1).sum(axis=1)
    return blocks[_NEIGHBOURS + volatility.argmin(axis=0)]
