"""When the test with a break applies."""

from __future__ import annotations

from ..._errors import InputError
from ..._input import options
from ..._input.data import Data
from ..._numerics.cointegration import gregory_hansen


def check_breaks(breaks: str, data: Data, n_regressors: int) -> str:
    """Check the word, and that the test with a break is tabulated for these data."""
    breaks = options.choice("breaks", breaks, gregory_hansen.BREAKS)
    nobs, n_trend = data.system.nobs, data.system.n_trend
    if n_trend not in gregory_hansen.TREND_TERMS:
        raise InputError(
            f"breaks={breaks!r} is not available with trend={data.trend!r}. Use trend='c', "
            "or trend='ct' if the series drift."
        )
    if n_regressors > gregory_hansen.MOST_REGRESSORS:
        raise InputError(
            f"With breaks={breaks!r} the test is tabulated for at most "
            f"{gregory_hansen.MOST_REGRESSORS} regressors, and there are {n_regressors}, "
            "counting any smooth deterministic term. Use fewer, or breaks=None."
        )
    if nobs < gregory_hansen.FEWEST_OBSERVATIONS:
        raise InputError(
            f"breaks={breaks!r} needs at least {gregory_hansen.FEWEST_OBSERVATIONS + 1} rows, "
            f"and there are {nobs + 1}. Use a longer sample, or breaks=None."
        )
    if nobs + 1 > gregory_hansen.MOST_ROWS:
        raise InputError(
            f"breaks={breaks!r} takes at most {gregory_hansen.MOST_ROWS:,} rows, because its "
            f"time grows as their square, and there are {nobs + 1:,}. Keep one row in "
            f"{nobs // gregory_hansen.MOST_ROWS + 1}, which loses little power."
        )
    shortest = nobs - gregory_hansen.break_dates(nobs)[-1]
    if breaks == "regime" and shortest < n_trend + n_regressors:
        raise InputError(
            f"With breaks='regime' each regime has {n_trend + n_regressors} coefficients, and "
            f"the shortest has only {shortest} rows. Use fewer regressors, a longer sample, "
            "or breaks='level'."
        )
    return breaks
