"""Forecasts from least squares on the dates so far, and Clark and West's (2007) statistic.

As in `predictive_ivx`, y has the shape (..., T + 1) and x the shape (..., d, T + 1).
"""

from typing import NamedTuple

import numpy as np

from .. import Array
from ..core.linear import dot
from .predictive_ivx import demean, moving_sums


class ForecastErrors(NamedTuple):
    """The errors of forecasts from the deterministic terms alone, and with the predictors."""

    benchmark: Array
    model: Array


def recursive_errors(
    y: Array, x: Array, n_trend: int, start: int, horizon: int
) -> ForecastErrors:
    """Forecast each sum of ``horizon`` outcomes from the sums that were complete before it.

    The first fit has ``start`` sums. Running totals give every fit's cross products. Each
    regressor in turn is then swept out of those and of the new row (Frisch and Waugh), which
    leaves the forecast error in the outcome's place. The cost is linear in T.
    """
    outcomes = moving_sums(y[..., 1:], horizon)
    count = outcomes.shape[-1]
    series = [np.arange(count, dtype=float) ** power for power in range(1, n_trend)]
    series += [*np.moveaxis(x[..., :count], -2, 0), outcomes]
    # Centring on the first fit's means keeps rounding out of the totals.
    centred = [each - each[..., :start].mean(-1, keepdims=True) for each in series]
    columns = [np.ones(count), *centred]

    last = len(columns) - 1
    new = [column[..., start + horizon - 1 :] for column in columns]
    totals = {
        (i, j): np.cumsum(columns[i] * columns[j], axis=-1)[..., start - 1 : count - horizon]
        for i in range(last)
        for j in range(i, last + 1)
    }
    errors = []
    for swept in range(last):
        for i in range(swept + 1, last + 1):
            slope = totals[swept, i] / totals[swept, swept]
            new[i] = new[i] - slope * new[swept]
            if i < last:
                for j in range(i, last + 1):
                    totals[i, j] -= slope * totals[swept, j]
        errors.append(new[last])
    return ForecastErrors(benchmark=errors[n_trend - 1], model=errors[-1])


def clark_west(errors: ForecastErrors, horizon: int) -> Array:
    """The t-ratio of the mean of ``e0^2 - e1^2 + (e0 - e1)^2``, which is ``2 e0 (e0 - e1)``.

    The last term gives back what the model loses by estimating slopes that are zero. The
    variance is Newey and West's with ``horizon - 1`` lags, found from moving sums.
    """
    gains = errors.benchmark * (errors.benchmark - errors.model)
    count = gains.shape[-1]
    padding = [(0, 0)] * (gains.ndim - 1) + [(horizon - 1, horizon - 1)]
    sums = moving_sums(np.pad(demean(gains), padding), horizon)
    variance = dot(sums, sums) / (horizon * (count - 1))
    return gains.mean(-1) / np.sqrt(variance / count)
