"""A wild bootstrap test that no unit of a panel is cointegrated.

The statistic is the mean of the units' Engle-Granger t-statistics. The bootstrap is ours. An
error in each unit's null distribution would add up over the units, so the roots are estimated
from all of them together. All units share each date's sign, which keeps their dependence.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from .. import Array
from ..cointegration.cointegration_bootstrap import batch_residuals
from ..cointegration.drift_evidence import units_drift
from ..core import adf
from ..core.linear import SINGULAR, standardize, transpose
from ..core.terms import polynomial_terms
from ..core.vector_autoregression import (
    WildAutoregression,
    limit_roots,
    random_signs,
    with_roots,
)

# The values of c at which the mean statistics are simulated, and the draws at each.
_GRID = np.array([0, 4, 10, 22, 50, 120, 400])
_GRID_DRAWS = 60
# The squared t-statistic of a difference in roots that is put down to chance. A larger one
# costs power, and a smaller one size. It is checked in the study group_mean_cointegration.
_MISMATCH = 2
_LARGEST_SHORT_RUN_ROOT = 0.95


@dataclass(frozen=True)
class Unit:
    """A unit's series as rows with y last, its dummies, and its dates' calendar positions."""

    series: Array
    dummies: Array
    dates: Array
    n_trend: int

    @cached_property
    def _dummy_weights(self) -> Array:
        steps = np.diff(self.dummies, axis=0)
        steps = polynomial_terms(len(steps), self.n_trend - 1).remove(steps)
        scale = np.linalg.norm(steps, axis=0).clip(1e-300)
        return np.linalg.pinv(steps / scale, 1e-9).T / scale

    def cleaned(self, series: Array) -> Array:
        """A batch of series on this unit's dates, net of the dummies and the trend.

        The dummies are fitted to the changes, since a regression in levels may be spurious.
        """
        if self.dummies.size:
            series = series - np.diff(series) @ self._dummy_weights @ self.dummies.T
        return _detrended(series, self.n_trend)


def _detrended(series: Array, n_trend: int) -> Array:
    rows = series.reshape(-1, series.shape[-1])
    return polynomial_terms(rows.shape[1], n_trend).detrend(rows).reshape(series.shape)


def _null_model(series: Array, roots: Array, lags: int) -> WildAutoregression:
    """An autoregression of ``z(t) - root z(t-1)``, which ties no series to another's level."""
    shocks = series.T[1:] - roots * series.T[:-1]
    shocks = shocks - shocks.mean(0)
    rows, width = shocks.shape
    padded = np.vstack([np.zeros((lags, width)), shocks])
    past = padded[lags - 1 + np.arange(rows)[:, None] - np.arange(lags)].reshape(rows, -1)
    coefs = np.linalg.lstsq(past, shocks, rcond=1e-9)[0]
    short_run = transpose(coefs.reshape(lags, width, width))
    if lags:
        short_run = limit_roots(short_run, _LARGEST_SHORT_RUN_ROOT)
    return WildAutoregression(with_roots(short_run, roots), shocks - past @ coefs)


class _Sample:
    """The units' series, each split into any drift that the relation lacks and the rest.

    A set of statistics has each series' own ADF t-statistic, and last the residual's.
    """

    def __init__(self, units: Sequence[Unit], lags: int | str) -> None:
        self.units = units
        self.nobs = float(np.mean([len(unit.dates) - 1 for unit in units]))
        self.levels = [standardize(unit.cleaned(unit.series).T).T for unit in units]
        self.drifts = units_drift(self.levels)
        self.lags = self._automatic_lags() if isinstance(lags, str) else lags

    def _automatic_lags(self) -> int:
        """One more than AIC's median, because a small omission adds up over the units."""
        width, rows = min(each.shape for each in self.levels)
        most = max(min(adf.default_max_lags(rows - 1) // 2, rows // (5 * width)), 1)
        residuals = map(batch_residuals, self.levels)
        chosen = [adf.select_lags(each, "aic", most, 0) for each in residuals]
        return min(int(np.ceil(np.median(chosen))) + 1, most)

    def _without_drift(self, series: Array) -> Array:
        return _detrended(series, 2) if self.drifts else series

    def statistics(self, series: Array) -> Array:
        """The set of statistics of one unit's cleaned series, or of each of a batch."""
        tested = [self._without_drift(series), batch_residuals(series)[..., None, :]]
        regression = adf.regress(np.concatenate(tested, axis=-2), self.lags, 0)
        return regression.coef / regression.se

    def draw(self, c: Array, signs: Array) -> Array:
        """The units' mean set of statistics without cointegration, for each row of signs."""
        roots = np.exp(-c / self.nobs)
        total = np.zeros((len(signs), len(c) + 1))
        for unit, levels in zip(self.units, self.levels, strict=True):
            rest = self._without_drift(levels)
            model = _null_model(rest, roots, self.lags)
            paths = model.paths(signs[:, unit.dates[1:]], np.zeros(1))[:, self.lags :]
            total += self.statistics(unit.cleaned(transpose(paths)) + levels - rest)
        return total / len(self.units)


def _pooled_c(own: Array, curve: Array, grid_draws: Array) -> Array:
    """The c at which each series' mean statistic, in ``own``, is what ``curve`` expects.

    Roots that differ make the residual look more persistent, and chance differences would
    make the test reject too often. So a regressor shares y's root unless their statistics
    differ by more than chance, and approaches its own as the difference grows.
    """
    gaps, grid = own - own[-1], _GRID[: len(curve)]
    variances = (grid_draws[:, :-1] - grid_draws[:, [-2]]).var(0)
    kept = np.maximum(1 - _MISMATCH * variances / np.maximum(gaps**2, 1e-300), 0)
    each = np.array([np.interp(-own[j], -curve[:, j], grid) for j in range(len(own))])
    return each[-1] + kept * (each - each[-1])


class PanelTest(NamedTuple):
    """Each unit's statistic, null draws of their mean, and each series' c with y's last.

    The roots are ``exp(-c / nobs)``.
    """

    statistics: Array
    draws: Array
    c: Array
    nobs: float
    lags: int


def panel_test(units: Sequence[Unit], lags: int | str, n_boot: int, seed: int) -> PanelTest:
    """Test the units, at the given number of lags or at an automatic one."""
    sample = _Sample(units, lags)
    found = np.array([sample.statistics(levels) for levels in sample.levels])
    if not np.isfinite(found).all():
        raise InputError(SINGULAR)
    mean, width = found.mean(0), found.shape[1] - 1
    n_dates = max(unit.dates.max() for unit in units) + 1
    signs = random_signs(np.random.default_rng(seed), n_boot, n_dates)

    on_grid = []
    for node in _GRID:
        on_grid.append(sample.draw(np.full(width, node), signs[:_GRID_DRAWS]))
        if on_grid[-1][:, :-1].max() < mean[:-1].min():  # no draw will need a larger c
            break
    curve = np.minimum.accumulate(np.mean(on_grid, axis=1))
    c = _pooled_c(mean[:-1], curve, on_grid[0])
    draws = sample.draw(c, signs)

    # y's root is estimated, so each draw is judged at the root that its own y suggests, as
    # the data are. The draw is then moved to the data's root.
    def expected(of_y: Array) -> Array:
        past_the_grid = np.minimum(of_y - curve[-1, -2], 0)  # where the two move one for one
        return np.interp(-of_y, -curve[:, -2], curve[:, -1]) + past_the_grid

    moved = draws[:, -1] - expected(draws[:, -2]) + expected(mean[-2])
    return PanelTest(found[:, -1], moved, c, sample.nobs, sample.lags)
