"""Checks that the shocks to one series are alike at all dates, as its root's tests assume."""

from __future__ import annotations

from functools import cached_property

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
_USE_WILD = "Fit with simulation='wild'."


class ShockChecks:
    """Test the shocks to a ``series`` for a constant variance. ``data`` names its dates."""

    def __init__(self, series: Array, data: Data, remedy: str) -> None:
        self._series, self._data, self._remedy = series, data, remedy

    @cached_property
    def _shocks(self) -> Array:
        """One for each date but the first."""
        shocks = autoregressive_shocks(self._series[:, None])[:, 0]
        # An outlier does most harm at the start, where the lags leave no residual. So the
        # first changes stand in, on the residuals' scale.
        changes = np.diff(self._series)
        first = changes[: len(changes) - len(shocks)] / np.sqrt(np.mean(changes**2))
        return np.r_[first * shocks.std(), shocks]

    def _date(self, shock: int) -> str:
        return self._data.describe_row(shock + 1)

    def variance(self) -> Finding:
        """A lasting change in the variance."""
        found = variance_change(self._shocks)
        advice = (
            f"The shocks to {self._data.ynames} are {found.ratio:.2g} times as large from "
            f"{self._date(found.position)} on, and a constant variance is assumed. "
            + self._remedy
        )
        return Finding(found.statistic, found.pvalue, found.pvalue < _VARIANCE_LEVEL, advice)

    def outliers(self) -> Finding:
        """One huge shock, or a burst of them. The statistic is their share of the variance."""
        one = largest_burst(self._shocks, 1)
        tenth = largest_burst(self._shocks, max(len(self._shocks) // 10, 2))
        is_one = one.pvalue < _BURST_LEVEL and one.share > _SHARE_OF_ONE
        is_tenth = tenth.pvalue < _BURST_LEVEL and tenth.share > _SHARE_OF_A_TENTH
        if is_tenth and not is_one:
            found = tenth
            subject = (
                f"The shocks from {self._date(tenth.first)} to {self._date(tenth.last)} hold"
            )
        else:
            found = one
            subject = f"The shock at {self._date(one.first)} holds"
        advice = (
            f"{subject} {found.share:.0%} of the variance of all shocks to "
            f"{self._data.ynames}, and a constant variance is assumed. {self._remedy}"
        )
        pvalue = min(2 * one.pvalue, 2 * tenth.pvalue, 1.0)
        return Finding(found.share, pvalue, is_one or is_tenth, advice)

    def rows(self) -> list[Diagnostic]:
        """Both checks."""
        return [run_check("variance", self.variance), run_check("outliers", self.outliers)]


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
    seasons = find_seasons(free)
    adjusted = free - seasons.path
    variance, outliers = ShockChecks(adjusted, data, _USE_WILD).rows()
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
