"""When the test with a break applies, and which of a fit's terms make a break."""

from dataclasses import replace

import numpy as np

from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import gregory_hansen
from ..._numerics.cointegration.built_columns import built_from

# A little less than the share that the searches for a break leave at each end.
_SHORTEST_REGIME = 0.12


def why_no_break_test(breaks: str, data: Data, nobs: int, n_regressors: int) -> str:
    """The reason and the remedy, if the test with a break cannot be made. Otherwise ""."""
    n_trend = data.n_trend
    if n_trend not in gregory_hansen.TREND_TERMS:
        return (
            f"breaks={breaks!r} is not available with trend={data.trend!r}. Use trend='c', "
            "or trend='ct' if the series drift."
        )
    if n_regressors > gregory_hansen.MOST_REGRESSORS:
        return (
            f"With breaks={breaks!r} the test is tabulated for at most "
            f"{gregory_hansen.MOST_REGRESSORS} regressors, and there are {n_regressors}, "
            "counting any smooth deterministic term. Use fewer, or breaks=None."
        )
    if nobs < gregory_hansen.FEWEST_OBSERVATIONS:
        return (
            f"breaks={breaks!r} needs at least {gregory_hansen.FEWEST_OBSERVATIONS + 1} rows, "
            f"and there are {nobs + 1}. Use a longer sample, or breaks=None."
        )
    if nobs + 1 > gregory_hansen.MOST_ROWS:
        return (
            f"breaks={breaks!r} takes at most {gregory_hansen.MOST_ROWS:,} rows, because its "
            f"time grows as their square, and there are {nobs + 1:,}. Keep one row in "
            f"{nobs // gregory_hansen.MOST_ROWS + 1}, which loses little power."
        )
    shortest = nobs - gregory_hansen.break_dates(nobs)[-1]
    if breaks == "regime" and shortest < n_trend + n_regressors:
        return (
            f"With breaks='regime' each regime has {n_trend + n_regressors} coefficients, and "
            f"the shortest has only {shortest} rows. Use fewer regressors, a longer sample, "
            "or breaks='level'."
        )
    return ""


def is_step(column: Array) -> bool:
    """Whether a column changes its value just once."""
    return np.count_nonzero(np.diff(column)) == 1


def _is_slope_of_a_regime(column: Array, x: Array) -> bool:
    """Whether a column is zero at one end of the sample, and otherwise built from x."""
    count = max(int(_SHORTEST_REGIME * len(column)), 2)
    at_one_end = column[:count].any() != column[-count:].any()
    return bool(at_one_end and x.size and not is_step(column) and built_from(column, x))


def without_regimes(data: Data) -> Data | None:
    """The data less the terms that change a slope for good, or None if there are none.

    Any other controls become regressors.
    """
    data = data.with_controls_as_regressors()
    kept = list(range(len(data.regressors)))
    for j in reversed(range(len(data.regressors))):  # formulas put such terms last
        if _is_slope_of_a_regime(data.x[:, j], data.x[:, [k for k in kept if k != j]]):
            kept.remove(j)
    if len(kept) == len(data.regressors):
        return None
    kept = [j for j in kept if not is_step(data.x[:, j])]
    return replace(data, x=data.x[:, kept], regressors=[data.regressors[j] for j in kept])


def has_regimes(data: Data) -> bool:
    """Whether a dummy among the controls marks a regime, or some slope changes for good."""
    dummies = [] if data.z is None else [len(np.unique(column)) == 2 for column in data.z.T]
    return any(dummies) or without_regimes(data) is not None
