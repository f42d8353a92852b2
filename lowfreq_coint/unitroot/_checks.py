"""Checks that the shocks to one series are alike at all dates, as its root's tests assume."""

from functools import cache

import numpy as np

from .._inference.diagnostics import Diagnostic, Finding, run_check
from .._input.data import Data
from .._numerics import Array
from .._numerics.bounded.seasons import Seasons, find_seasons
from .._numerics.bounded.unit_root_statistics import without_forced_moves
from .._numerics.core.variance_test import autoregressive_shocks, largest_burst, variance_change

# The three checks together should seldom flag a sound series (study bounded_false_alarms).
_VARIANCE_LEVEL = 0.02
_BURST_LEVEL = 0.005
# In a long sample, fat tails are significant and harmless. So one shock, or a tenth of the
# dates, must also hold this share of the sum of squares (study bounded_real_series).
_SHARE_OF_ONE, _SHARE_OF_A_TENTH = 0.15, 0.35
# A change is a spike if the one beside it undoes at least this much of it.
_UNDONE = 2 / 3


def _shocks(series: Array) -> Array:
    """A shock for each date but the first."""
    shocks = autoregressive_shocks(series[:, None])[:, 0]
    # An outlier does most harm at the start, where the lags leave no residual. So the
    # first changes stand in, on the residuals' scale.
    changes = np.diff(series)
    first = changes[: len(changes) - len(shocks)] / np.sqrt(np.mean(changes**2))
    return np.r_[first * shocks.std(), shocks]


def shock_checks(series: Array, data: Data, remedy: str) -> list[Diagnostic]:
    """Look for a lasting change in the shocks' variance, and for one huge shock or a burst."""
    name, date = data.ynames, data.describe_row
    ending = f"and a constant variance is assumed. {remedy}"
    find_shocks = cache(lambda: _shocks(series))  # within a check, which catches its errors

    def variance() -> Finding:
        found = variance_change(find_shocks())
        size = f"{found.ratio:.2g} times as large from {date(found.position + 1)} on"
        advice = f"The shocks to {name} are {size}, {ending}"
        return Finding(found.statistic, found.pvalue, found.pvalue < _VARIANCE_LEVEL, advice)

    def outliers() -> Finding:
        shocks = find_shocks()
        one, run = largest_burst(shocks, 1), largest_burst(shocks, max(len(shocks) // 10, 2))
        is_one = one.pvalue < _BURST_LEVEL and one.share > _SHARE_OF_ONE
        is_run = run.pvalue < _BURST_LEVEL and run.share > _SHARE_OF_A_TENTH
        share, subject = one.share, f"The shock at {date(one.first + 1)} holds"
        if is_run and not is_one:
            share = run.share
            subject = f"The shocks from {date(run.first + 1)} to {date(run.last + 1)} hold"
        advice = f"{subject} {share:.0%} of the variance of all shocks to {name}, {ending}"
        return Finding(share, min(2 * one.pvalue, 2 * run.pvalue, 1), is_one or is_run, advice)

    return [run_check("variance", variance), run_check("outliers", outliers)]


def _spike(x: Array) -> int | None:
    """The row at which the largest change is undone at once, if that change is an outlier."""
    change = np.diff(x)
    largest = largest_burst(change, 1)
    if largest.share > _SHARE_OF_ONE:
        for beside in (largest.first + 1, largest.first - 1):
            if 0 <= beside < len(change) and -change[beside] / change[largest.first] > _UNDONE:
                return max(beside, largest.first)
    return None


def _seasonal(x: Array, seasons: Seasons, name: str) -> Finding:
    """The statistic is the pattern's share of the variance of the changes."""
    advice = (
        f"{name} has a pattern that repeats every {seasons.period} observations, for which "
        "neither lags nor simulation='wild' allow. Subtract it from the series and from the "
        f"bounds: with s = y.groupby(np.arange(len(y)) % {seasons.period}).transform('mean') "
        "- y.mean(), test y - s between lower - s and upper - s."
    )
    share = np.diff(seasons.path).var() / np.diff(x).var()
    return Finding(share, seasons.pvalue, seasons.period > 0, advice)


def bounded_checks(data: Data, bounds: Array, wild: bool) -> list[Diagnostic]:
    """The checks of a bounded series. With ``wild``, what that allows for is not flagged."""
    free = without_forced_moves(data.y, bounds)
    free = (free - free.mean()) / free.std()
    with np.errstate(all="ignore"):  # a series of a few values can be fitted exactly
        seasons = find_seasons(free)
    adjusted = free - seasons.path
    variance, outliers = shock_checks(adjusted, data, "Fit with simulation='wild'.")
    spike = _spike(adjusted) if outliers.flagged else None
    if wild:
        variance = variance._replace(flagged=False, advice="")
        outliers = outliers._replace(flagged=False, advice="")
    if spike is not None:
        # Random signs keep the sizes of the two changes, and lose the fact that they cancel.
        advice = (
            f"{data.ynames} jumps at {data.describe_row(spike)} and returns at once, which "
            "looks like reversion under any simulation. If that value is an error or a "
            "one-off, replace it by the mean of its neighbours, and report both tests."
        )
        outliers = outliers._replace(flagged=True, advice=advice)
    seasonal = run_check("seasons", lambda: _seasonal(free, seasons, data.ynames))
    return [variance, outliers, seasonal]
