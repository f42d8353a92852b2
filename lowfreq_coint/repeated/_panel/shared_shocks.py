"""Remove the shocks that a panel's units share: as time effects, or by Pesaran's averages."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import orth

from ..._base.model import RegressionModel
from ..._errors import InputError, InputWarning, warn
from ..._input.columns import Columns
from ..._input.data import Data, require_rows, rows_needed
from ..._input.dates import RowNames
from ..._numerics import Array
from ..._numerics.cointegration import comovement
from ..._numerics.cointegration.taols import BandRegression
from ..._numerics.core.distributions import Student
from ..._numerics.core.system import System
from ..._numerics.core.terms import polynomial_terms
from ...cointegration._regression import CointegrationModel
from .._refitting import rebuild
from .units import spread_over_calendar

# Less than this share of a series' movement is rounding error.
_NOTHING_LEFT = 1e-8


def time_effects(values: Array, bases: list[Array]) -> Array:
    """The time effects in a regression of each series on them and on each unit's own terms.

    ``values`` is indexed by unit, date and series, with NaN where a unit has no date. Each
    of ``bases`` is orthonormal, spans one unit's terms, and is zero on the dates that it lacks.

    Plain means over the units would carry a share of one unit's level, break or trend into
    all the others. With the bases side by side in B and the number of units on each date in
    the diagonal N, the time effects are ``means - N^-1 B g``. Putting them in the normal
    equations of the units' coefficients g leaves ``(I - C'C) g = B'(values - means)``, where
    ``C = N^(-1/2) B``. A singular value of one belongs to a term that all units have, such as
    the constant. Each unit's own fit removes such a term, so it is left out of g.
    """
    counts = np.maximum(np.isfinite(values[..., 0]).sum(0), 1)[:, None]
    means = np.nansum(values, axis=0) / counts
    scores = np.vstack(
        [basis.T @ np.nan_to_num(own - means) for basis, own in zip(bases, values, strict=True)]
    )
    left, singular, right = np.linalg.svd(np.hstack(bases) / counts**0.5, full_matrices=False)
    is_own = 1 - singular**2 > 1e-10
    gains = singular[is_own] / (1 - singular[is_own] ** 2)
    effects = (
        means - left[:, is_own] @ (gains[:, None] * (right[is_own] @ scores)) / counts**0.5
    )
    # The constant is shared out so that the units' levels sum to zero.
    return effects + np.nanmean(values - effects, axis=1).mean(0)


class DateMeans:
    """Each date's mean of y and of the series with slopes, net of the units' own terms.

    In a balanced panel without dummies these are the plain means. A regime's dummy is no
    series: it is fitted with the unit's other terms, and its ``effects`` are zero.
    """

    def __init__(self, models: Mapping[Any, Any], calendar: pd.Index, keyword: str) -> None:
        if len(models) < 3:
            raise InputError(
                f"{keyword}=True needs at least three units: two would mirror each other."
            )
        self._calendar = calendar
        datasets = [model.data for model in models.values()]
        dated = [(data.row_labels, self.series(data)) for data in datasets]
        self.are_series = np.array([len(np.unique(column)) > 2 for column in dated[0][1].T])
        self.are_series[: 1 + len(datasets[0].regressors)] = True
        self._values = spread_over_calendar(calendar, dated)
        self._bases = [self._own_basis(data) for data in datasets]
        self.effects = np.zeros(self._values.shape[1:])
        self.effects[:, self.are_series] = time_effects(
            self._values[..., self.are_series], self._bases
        )

        counts = np.isfinite(self._values[..., 0]).sum(0)
        self.shared, alone = counts > 1, counts == 1
        if alone.any():
            warn(
                f"{alone.sum()} dates, the first {RowNames(calendar).text(alone.argmax())}, "
                f"have only one unit, so {keyword}=True leaves nothing of them. They were "
                "dropped.",
                InputWarning,
            )

    @staticmethod
    def series(data: Data) -> Array:
        """A unit's y, regressors and controls."""
        return np.column_stack([data.y, data.system.x_and_controls])

    def _own_basis(self, data: Data) -> Array:
        # A unit has a level of its own here, even if its regression has no constant.
        regimes = self.series(data)[:, ~self.are_series]
        own = np.column_stack([data.system.terms().basis, regimes, np.ones(len(data.y))])
        dated = [(data.row_labels, orth(own, 1e-10))]
        return np.nan_to_num(spread_over_calendar(self._calendar, dated)[0])

    def shared_rows(self, data: Data) -> tuple[Array, Array]:
        """A unit's rows on dates that another unit has, and their places in the calendar."""
        positions = self._calendar.get_indexer(data.row_labels)
        rows = np.flatnonzero(self.shared[positions])
        require_rows(len(rows), 3)
        return rows, positions[rows]

    def are_common(self) -> Array:
        """Whether each series is the same in all units, but for its level and scale."""
        are_common = self.are_series.copy()
        are_common[0] = False
        for values, basis in zip(self._values, self._bases, strict=True):
            rows = np.isfinite(values[:, 0])
            for j in np.flatnonzero(are_common):
                pair = np.column_stack([values[rows, j], self.effects[rows, j]])
                own, mean = (pair - basis[rows] @ (basis[rows].T @ pair)).T
                left = own - mean * (mean @ own) / max(mean @ mean, 1e-300)
                are_common[j] = np.ptp(left) <= _NOTHING_LEFT * np.ptp(pair[:, 0])
        return are_common


def remove_time_effects(models: Mapping[Any, Any], calendar: pd.Index) -> Callable[[Any], Any]:
    """A function that rebuilds a unit's model on each series less its time effects."""
    means = DateMeans(models, calendar, "time_effects")

    def demean(unit: Any) -> Any:
        data = models[unit].data
        rows, positions = means.shared_rows(data)
        kept = means.series(data)[rows] - means.effects[positions]
        originals = zip([data.ynames, *data.slope_names], means.series(data).T, strict=True)
        for (name, original), left in zip(originals, kept.T, strict=True):
            if np.ptp(left) <= _NOTHING_LEFT * np.ptp(original):
                raise InputError(
                    f"{name!r} moves alike in every unit, so the time effects remove all of "
                    "it. Remove it, or use common_factors=True in their place."
                )
        return rebuild(models[unit], rows, kept, data.row_labels[rows], removed="time effects")

    return demean


class Averages(NamedTuple):
    """What a group mean keeps of its averages.

    ``values`` has y and each series with a slope, by date. ``is_common`` marks the slopes of
    series that are the same in all units, and ``changes`` names the averages' changes.
    """

    values: Array
    is_common: Array
    changes: list[str]


def _slow_regression(y: Array, x: Array, n_trend: int) -> BandRegression:
    """The robust regression of `Comovement`."""
    changes = comovement.in_changes(System(y, x, max(n_trend, 1), np.empty((len(y), 0))))
    return comovement.SlowRegression(changes, comovement.automatic_band(changes)).robust


def has_room(model: RegressionModel) -> bool:
    """Whether a unit has enough rows for the averages, if no regressor is common."""
    data = model.data
    averages = (1 + len(data.slope_names)) * (2 if isinstance(model, CointegrationModel) else 1)
    count = len(data.slope_names + data.terms) + averages
    return len(data.y) >= rows_needed(len(data.regressors), count, model._is_static)


def _without_loadings(data: Data, rows: Array, averages: Array) -> Array:
    """The regressors less their part in the averages, by a regression in changes."""
    changes = np.diff(np.hstack([averages, data.extra[rows]]), axis=0)
    changes -= changes.mean(0)
    scale = np.linalg.norm(changes, axis=0).clip(1e-300)
    loadings = np.linalg.lstsq(changes / scale, np.diff(data.x[rows], axis=0), rcond=1e-9)[0]
    return data.x[rows] - averages @ (loadings / scale[:, None])[: averages.shape[1]]


def add_averages(
    models: Mapping[Any, Any], calendar: pd.Index
) -> tuple[Callable[[Any], Any], Averages]:
    """A function that rebuilds a unit's model with the averages among its terms.

    A cointegrating regression corrects for the regressors' changes, so it takes the averages'
    changes too. Its regressors lose their part in the averages. That leaves the slopes at any
    given root as they are, and makes the roots those of the variation that the slopes rest on.
    """
    means = DateMeans(models, calendar, "common_factors")
    first = next(iter(models.values()))
    names, d = [first.data.ynames, *first.data.slope_names], len(first.data.regressors)
    is_common = means.are_common()
    averaged = means.are_series & ~is_common
    averages = means.effects[:, averaged]

    if is_common.any():
        # The average of y holds the mean effect of a common regressor, and would absorb it.
        common = means.effects[:, is_common]
        for column in averages.T:
            slow = _slow_regression(
                column[means.shared], common[means.shared], first.data.n_trend
            )
            column -= common @ slow.estimate.params
    levels = [f"avg.{name}" for name, is_used in zip(names, averaged, strict=True) if is_used]
    changes = [f"D.{name}" for name in levels] if isinstance(first, CointegrationModel) else []

    def with_averages(unit: Any) -> Any:
        data = models[unit].data
        rows, positions = means.shared_rows(data)
        series, added = means.series(data)[rows], averages[positions]
        # IM-OLS depends on the level of x, which must not take on that of the averages.
        added = polynomial_terms(len(rows), data.n_trend).remove(added)
        if changes:
            is_own = ~is_common[1 : 1 + d]
            series[:, 1 : 1 + d][:, is_own] = _without_loadings(data, rows, added)[:, is_own]
            steps = np.diff(added, axis=0)
            added = np.hstack([added, np.vstack([steps.mean(0), steps])])
        columns = Columns(added, levels + changes, None)
        labels = data.row_labels[rows]
        return rebuild(models[unit], rows, series, labels, columns, "common factors")

    return with_averages, Averages(means.effects[means.shared], is_common[1:], changes)


def shared_covariance(averages: Averages, slopes: Array, n_trend: int, df: int) -> Array:
    """The covariance of the mean slopes that their spread across units cannot show.

    A common regressor is told from the factors by time series alone, so all its slopes share
    one error: that of a regression of the units' mean remainder on it. That covariance is
    enlarged for its own degrees of freedom, to suit a t distribution with ``df``.
    """
    is_common, cov = averages.is_common, np.zeros((len(slopes), len(slopes)))
    if is_common.any():
        y, x = averages.values[:, 0], averages.values[:, 1:]
        remainder = y - x[:, ~is_common] @ slopes[~is_common]
        slow = _slow_regression(remainder, x[:, is_common], n_trend)
        widening = max(Student(slow.df).critical(0.05) / Student(df).critical(0.05), 1)
        cov[np.ix_(is_common, is_common)] = slow.estimate.cov * widening**2
    return cov
