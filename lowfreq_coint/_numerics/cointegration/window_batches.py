"""TA-OLS and FM-OLS at fixed tuning, along a leading axis of windows."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import Array
from ..core.linear import Estimate, apply, least_squares, transpose
from ..core.system import System
from ..core.terms import polynomial_terms
from . import drift, drift_evidence, fmols, taols


class Batch(NamedTuple):
    """Windows of one length, indexed by window, series (the regressors, then y) and date."""

    series: Array
    detrended: Array
    n_trend: int

    @classmethod
    def of(cls, system: System, starts: Array, length: int) -> Batch:
        """Copy the windows that begin at ``starts``."""
        rows = slice(starts[0], starts[-1] + length)
        columns = np.column_stack([system.x[rows], system.y[rows]])
        every_window = sliding_window_view(columns, int(length), axis=0)
        series = np.ascontiguousarray(every_window[starts - starts[0]])
        n_trend = system.n_trend
        return cls(series, polynomial_terms(int(length), n_trend).detrend(series), n_trend)

    def select(self, chosen: Array) -> Batch:
        """Keep the marked windows."""
        if chosen.all():
            return self
        return Batch(self.series[chosen], self.detrended[chosen], self.n_trend)


class WindowEstimator(NamedTuple):
    """An estimator of a `Batch`, given the keywords of ``fit``.

    The first of the ``keywords`` must be a number, and any that is not listed must have
    its default. ``choices`` tells apart the windows on which a rule would choose differently.
    """

    keywords: tuple[str, ...]
    estimate: Callable[[Batch, dict[str, Any]], tuple[Estimate, float]]
    choices: Callable[[Batch, dict[str, Any]], Array | bool] = lambda batch, tuning: False


def _transformed_ols(batch: Batch, tuning: dict[str, Any]) -> tuple[Estimate, float]:
    """The transform treats each column alone, so all windows pass as one wide sample."""
    count, width, length = batch.series.shape
    columns = batch.series.reshape(-1, length).T
    wide = System(columns[:, 0], columns, batch.n_trend, np.empty((length, 0)))
    band = taols.low_frequency_band(wide, tuning["n_basis"], tuning["basis"])

    # The band holds every level and then every change. A window takes (x, its change, y).
    levels = np.arange(count * width).reshape(count, width)
    own = np.hstack([levels[:, :-1], levels[:, :-1] + levels.size, levels[:, -1:]])
    band = band._replace(
        data=band.data[:, own].swapaxes(0, 1), loadings=band.loadings[:, own].swapaxes(0, 1)
    )
    return taols.BandRegression.of(band, length - 1).estimate, band.df


def _fully_modified_ols(batch: Batch, tuning: dict[str, Any]) -> tuple[Estimate, float]:
    x, y = batch.detrended[:, :-1], batch.detrended[:, -1]
    slope = least_squares(transpose(batch.detrended)).coef
    resid = y - apply(transpose(x), slope)
    changes = np.diff(x)
    series = np.concatenate([resid[:, None, 1:], changes, batch.series[:, :-1, 1:]], axis=1)
    correction = fmols.Correction(
        transpose(series),
        batch.series[:, -1, 1:],
        slope,
        polynomial_terms(series.shape[-1], batch.n_trend, 2),
        tuning["kernel"],
        tuning["bandwidth"],
        augmented=False,
        drift=drift.Drift.of(transpose(changes), batch.n_trend) if tuning["drift"] else None,
    )
    params, cov = correction.at(np.zeros(slope.shape[-1]))
    if tuning["df_adjust"]:
        cov = cov * correction.nobs / (correction.nobs - params.shape[-1])
    return Estimate(params, cov), np.inf


def _drift_choices(batch: Batch, tuning: dict[str, Any]) -> Array | bool:
    is_tested = batch.n_trend == 1 and isinstance(tuning["drift"], str)
    return is_tested and drift_evidence.has_mean(transpose(np.diff(batch.series[:, :-1])))


TRANSFORMED_OLS = WindowEstimator(("n_basis", "basis"), _transformed_ols)
FULLY_MODIFIED_OLS = WindowEstimator(
    ("bandwidth", "kernel", "drift", "df_adjust"), _fully_modified_ols, _drift_choices
)
