"""TA-OLS and FM-OLS at fixed tuning on many windows at once.

The estimators' own numerics do the algebra, along a leading axis of windows. Whatever
is not known to equal a single fit is left to single fits.
"""

from __future__ import annotations

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from .._base.model import Model
from .._base.tuning import default_tuning
from .._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT
from .._input.data import Data
from .._numerics import Array
from .._numerics.cointegration import drift, fmols, taols
from .._numerics.core.distributions import Student
from .._numerics.core.linear import (
    Estimate,
    apply,
    dot,
    first_order_root,
    least_squares,
    transpose,
    triangular_factor,
)
from .._numerics.core.system import System
from .._numerics.core.terms import polynomial_terms
from ..cointegration import FMOLS, TAOLS

# The keywords that a batch passes on. The first must be a number, and not a rule. Any
# keyword that is not listed must have its default.
_FREE_KEYWORDS = {TAOLS: ("n_basis", "basis"), FMOLS: ("bandwidth", "kernel", "drift")}
# Values in one block of windows: about a megabyte, which stays in the processor's cache.
_BLOCK_VALUES = 2**17
# A window is fitted alone if a series comes this close, relative to its size, to being a
# polynomial or a combination of the others. A single fit's own tolerances are far smaller.
_CLOSE_TO_OTHERS, _CLOSE_TO_ROUNDING = 1e-5, 1e-9
_SMALLEST_MAGNITUDE = 1e-50


def can_batch(model: Model, tuning: dict[str, Any]) -> bool:
    """Whether a batch reproduces single fits of this model at this tuning."""
    if type(model) not in _FREE_KEYWORDS or model.data.dummies:
        return False
    if tuning.get("kernel") == "autoregressive":
        return False
    free = _FREE_KEYWORDS[type(model)]
    others_at_defaults = all(
        np.ndim(tuning[name]) == 0 and tuning[name] == default
        for name, default in default_tuning(model).items()
        if name not in free
    )
    return others_at_defaults and isinstance(tuning[free[0]], Real)


def block_size(data: Data, length: int) -> int:
    """The number of windows in a batch."""
    return max(_BLOCK_VALUES // (length * (len(data.regressors) + 1)), 1)


class Batch(NamedTuple):
    """Windows of one length, indexed by window, series (the regressors, then y) and date."""

    series: Array
    detrended: Array
    n_trend: int

    @classmethod
    def of(cls, data: Data, starts: Array, length: int) -> Batch:
        """Copy the windows that begin at ``starts``."""
        rows = slice(starts[0], starts[-1] + length)
        columns = np.column_stack([data.x[rows], data.y[rows]])
        every_window = sliding_window_view(columns, int(length), axis=0)
        series = np.ascontiguousarray(every_window[starts - starts[0]])
        n_trend = data.system.n_trend
        return cls(series, polynomial_terms(int(length), n_trend).detrend(series), n_trend)

    def select(self, chosen: Array) -> Batch:
        """Keep the marked windows."""
        if chosen.all():
            return self
        return Batch(self.series[chosen], self.detrended[chosen], self.n_trend)

    def _ordinary(self) -> Array:
        """Mark the windows that a single fit would neither refuse nor warn about."""
        count, width, length = self.series.shape
        if length < width + 3:
            return np.zeros(count, dtype=bool)
        lowest = self.series.min(-1, keepdims=True)
        highest = self.series.max(-1, keepdims=True)
        size = np.maximum(-lowest, highest)[..., 0]
        noise = length * (_CLOSE_TO_ROUNDING * size) ** 2

        takes_three_values = ((self.series > lowest) & (self.series < highest)).any(-1)
        third_differences = np.diff(self.series, 3)
        is_no_polynomial = dot(third_differences, third_differences) > noise
        with np.errstate(all="ignore"):
            left = triangular_factor(transpose(self.detrended)).diagonal(0, -2, -1) ** 2
            regressors = self.detrended[:, :-1].reshape(-1, length).T
            roots = first_order_root(regressors).reshape(count, -1)
        is_distinct = left > _CLOSE_TO_OTHERS**2 * dot(self.detrended, self.detrended) + noise
        sound = takes_three_values & is_no_polynomial & is_distinct
        return (sound & (size > _SMALLEST_MAGNITUDE)).all(1) & (
            roots >= SMALLEST_NEAR_UNIT_ROOT
        ).all(1)

    def groups(self, estimator: type, tuning: dict[str, Any]) -> list[Array]:
        """Mark each group of ordinary windows on which `fit` would make the same choices."""
        ordinary = self._ordinary()
        groups = [ordinary]
        if estimator is FMOLS and self.n_trend == 1 and isinstance(tuning["drift"], str):
            drifts = drift.is_clear(transpose(np.diff(self.series[:, :-1])))
            groups = [ordinary & drifts, ordinary & ~drifts]
        return [group for group in groups if group.any()]

    def fit(self, estimator: type, tuning: dict[str, Any], levels: tuple[float, ...]) -> Array:
        """Each window's numbers, laid out as in `Fitted.numbers`."""
        if estimator is TAOLS:
            estimate, df = self._transformed_ols(tuning)
        else:
            estimate, df = self._fully_modified_ols(tuning)
        distribution = Student(df)
        params = estimate.params
        errors = np.sqrt(estimate.cov.diagonal(0, -2, -1))
        columns = [params, errors, _two_sided_pvalues(params / errors, df)]
        for alpha in levels:
            half_width = distribution.critical(alpha) * errors
            columns += [params - half_width, params + half_width]
        return np.stack(columns, axis=-1)

    def _transformed_ols(self, tuning: dict[str, Any]) -> tuple[Estimate, float]:
        """The transform treats each column alone, so all windows pass as one wide sample."""
        count, width, length = self.series.shape
        columns = self.series.reshape(-1, length).T
        wide = System(columns[:, 0], columns, self.n_trend, np.empty((length, 0)))
        band = taols.low_frequency_band(wide, tuning["n_basis"], tuning["basis"])

        # The band holds every level and then every change. A window takes (x, its change, y).
        levels = np.arange(count * width).reshape(count, width)
        own = np.hstack([levels[:, :-1], levels[:, :-1] + levels.size, levels[:, -1:]])
        band = band._replace(
            data=band.data[:, own].swapaxes(0, 1), loadings=band.loadings[:, own].swapaxes(0, 1)
        )
        return taols.BandRegression.of(band, length - 1).estimate, band.df

    def _fully_modified_ols(self, tuning: dict[str, Any]) -> tuple[Estimate, float]:
        x, y = self.detrended[:, :-1], self.detrended[:, -1]
        slope = least_squares(transpose(self.detrended)).coef
        resid = y - apply(transpose(x), slope)
        changes = np.diff(x)
        series = np.concatenate([resid[:, None, 1:], changes, self.series[:, :-1, 1:]], axis=1)
        correction = fmols.Correction(
            transpose(series),
            self.series[:, -1, 1:],
            slope,
            polynomial_terms(series.shape[-1], self.n_trend, 2),
            tuning["kernel"],
            tuning["bandwidth"],
            augmented=False,
            drift=drift.Drift.of(transpose(changes), self.n_trend) if tuning["drift"] else None,
        )
        return correction.at(np.zeros(slope.shape[-1])), np.inf


def _two_sided_pvalues(t: Array, df: float) -> Array:
    """`Student.tail` for an array of t-statistics."""
    return 2 * (special.ndtr(-np.abs(t)) if df == np.inf else special.stdtr(df, -np.abs(t)))
