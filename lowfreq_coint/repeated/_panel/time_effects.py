"""Remove from a panel's series what is common to all units on each date."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import orth

from ..._errors import InputError, InputWarning, warn
from ..._input.data import Data
from ..._input.dates import RowNames
from ..._numerics import Array
from .._refitting import rebuild
from .units import for_each_unit, spread_over_calendar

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


def _series(data: Data) -> Array:
    return np.column_stack([data.y, data.system.x_and_controls])


def without_time_effects(models: Mapping[Any, Any], calendar: pd.Index) -> dict[Any, Any]:
    """The units' models, rebuilt on each series less its time effects.

    A regime's dummy is no series. It is fitted with the unit's other terms, and left as it is.
    """
    if len(models) < 3:
        raise InputError(
            "time_effects=True needs at least three units: two would mirror each other."
        )
    datasets = [model.data for model in models.values()]
    dated = [(data.row_labels, _series(data)) for data in datasets]
    are_series = np.array([len(np.unique(column)) > 2 for column in dated[0][1].T])
    are_series[: 1 + len(datasets[0].regressors)] = True
    values = spread_over_calendar(calendar, dated)
    bases = []
    for data in datasets:
        # A unit has a level of its own here, even if its regression has no constant.
        own = [data.system.terms().basis, _series(data)[:, ~are_series], np.ones(len(data.y))]
        basis = orth(np.column_stack(own), 1e-10)
        bases.append(
            np.nan_to_num(spread_over_calendar(calendar, [(data.row_labels, basis)])[0])
        )
    values[..., are_series] -= time_effects(values[..., are_series], bases)
    by_unit = dict(zip(models, values, strict=True))

    alone = np.isfinite(values[..., 0]).sum(0) == 1
    if alone.any():
        warn(
            f"{alone.sum()} dates, the first {RowNames(calendar).text(alone.argmax())}, have "
            "only one unit, so the time effects leave nothing of them. They were dropped.",
            InputWarning,
        )

    def demean(unit: Any) -> Any:
        data = models[unit].data
        positions = calendar.get_indexer(data.row_labels)
        rows = np.flatnonzero(~alone[positions])
        kept = by_unit[unit][positions[rows]]
        originals = zip([data.ynames, *data.slope_names], _series(data).T, strict=True)
        for (name, original), left in zip(originals, kept.T, strict=True):
            if len(left) and np.ptp(left) <= _NOTHING_LEFT * np.ptp(original):
                raise InputError(
                    f"{name!r} moves alike in every unit, so the time effects remove all of "
                    "it. Remove it, or use time_effects=False."
                )
        return rebuild(models[unit], rows, kept, data.row_labels[rows])

    return for_each_unit(models, demean)[0]
