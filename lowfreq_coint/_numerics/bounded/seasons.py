"""A fixed seasonal pattern in a persistent series, whether or not it has dates."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, fdtrc

from .. import Array
from ..core.jumps import JUMP_LEVEL, find_jumps
from ..core.linear import first_order_root, side_by_side
from ..core.terms import Terms

# Quarters, working days, days and months. A period comes after any that divides it.
PERIODS = (4, 5, 7, 12)
_FEWEST_CYCLES = 3
# A pattern that this many dates do not show is too faint to matter.
_MOST_DATES = 2_000
# A filter with a root of -1 would remove a pattern that alternates.
_LARGEST_FILTER = 0.7


class Seasons(NamedTuple):
    """The pattern's ``period``, which is zero if there is none, and its value at each date."""

    period: int
    pvalue: float
    path: Array


def _one_cycle(x: Array, period: int) -> tuple[Array, float]:
    """The pattern's first ``period`` values, and the p-value of no pattern."""
    # The test is for uncorrelated changes, so it is made on a filtered copy.
    change = np.diff(x)
    root = first_order_root((change - change.mean())[:, None]).item()
    root = np.clip(root, -_LARGEST_FILTER, _LARGEST_FILTER)
    series = side_by_side(x[1:], x[1:] - root * x[:-1])
    dummies = np.eye(period)[np.arange(1, len(x)) % period, 1:]
    jumps = find_jumps(series, dummies, Terms.of(side_by_side(np.ones(len(series)), dummies)))
    # With few cycles the Wald statistic is too large for chi-square, so it is read as an F.
    df = period - 1
    pvalue = fdtrc(df, len(series) - 1 - df, chdtri(df, jumps.pvalues[1]) / df)
    return np.roll(jumps.paths[:period, 0], 1), float(pvalue)


def find_seasons(x: Array) -> Seasons:
    """Test each period on what the shorter ones leave. The p-value allows for their number."""
    found, path, pvalues = 0, np.zeros(len(x)), []
    for period in PERIODS:
        if len(x) <= _FEWEST_CYCLES * period:
            break
        cycle, pvalue = _one_cycle((x - path)[:_MOST_DATES], period)
        pvalues.append(pvalue)
        if pvalue < JUMP_LEVEL:
            found = period
            path += np.tile(cycle, len(x) // period + 1)[: len(x)]
    return Seasons(found, min(len(pvalues) * min(pvalues), 1.0), path)
