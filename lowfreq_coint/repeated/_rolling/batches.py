"""Which windows can be fitted at once. Whatever may differ from a single fit is left out."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np
from scipy import special

from ..._base.model import Model
from ..._base.tuning import default_tuning
from ..._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration.window_batches import Batch, WindowEstimator
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import (
    Estimate,
    dot,
    first_order_root,
    transpose,
    triangular_factor,
)

# Values in one block of windows: about a megabyte, which stays in the processor's cache.
_BLOCK_VALUES = 2**17
# A window is fitted alone if a series comes this close, relative to its size, to being a
# polynomial or a combination of the others. A single fit's own tolerances are far smaller.
_CLOSE_TO_OTHERS, _CLOSE_TO_ROUNDING = 1e-5, 1e-9
_SMALLEST_MAGNITUDE = 1e-50


def batch_estimator(model: Model, tuning: dict[str, Any]) -> WindowEstimator | None:
    """The model's estimator of a batch, if that reproduces single fits at this tuning."""
    estimator = model._window_estimator
    if (
        estimator is None
        or model.data.dummies
        or model.data.controls
        or tuning.get("kernel") == "autoregressive"
    ):
        return None
    free = estimator.keywords
    others_at_defaults = all(
        np.ndim(tuning[name]) == 0 and tuning[name] == default
        for name, default in default_tuning(model).items()
        if name not in free
    )
    return estimator if others_at_defaults and isinstance(tuning[free[0]], Real) else None


def block_size(data: Data, length: int) -> int:
    """The number of windows in a batch."""
    return max(_BLOCK_VALUES // (length * (len(data.regressors) + 1)), 1)


def _ordinary(batch: Batch) -> Array:
    """Mark the windows that a single fit would neither refuse nor warn about."""
    count, width, length = batch.series.shape
    if length < width + 3:
        return np.zeros(count, dtype=bool)
    lowest = batch.series.min(-1, keepdims=True)
    highest = batch.series.max(-1, keepdims=True)
    size = np.maximum(-lowest, highest)[..., 0]
    noise = length * (_CLOSE_TO_ROUNDING * size) ** 2

    takes_three_values = ((batch.series > lowest) & (batch.series < highest)).any(-1)
    third_differences = np.diff(batch.series, 3)
    is_no_polynomial = dot(third_differences, third_differences) > noise
    with np.errstate(all="ignore"):
        left = triangular_factor(transpose(batch.detrended)).diagonal(0, -2, -1) ** 2
        regressors = batch.detrended[:, :-1].reshape(-1, length).T
        roots = first_order_root(regressors).reshape(count, -1)
    is_distinct = left > _CLOSE_TO_OTHERS**2 * dot(batch.detrended, batch.detrended) + noise
    sound = takes_three_values & is_no_polynomial & is_distinct
    return (sound & (size > _SMALLEST_MAGNITUDE)).all(1) & (
        roots >= SMALLEST_NEAR_UNIT_ROOT
    ).all(1)


def groups(batch: Batch, estimator: WindowEstimator, tuning: dict[str, Any]) -> list[Array]:
    """Mark each group of ordinary windows on which `fit` would make the same choices."""
    ordinary, choices = _ordinary(batch), np.asarray(estimator.choices(batch, tuning))
    return [group for group in (ordinary & choices, ordinary & ~choices) if group.any()]


def numbers(estimate: Estimate, df: float, levels: tuple[float, ...]) -> Array:
    """Each window's numbers, laid out as in `Fitted.numbers`."""
    params, errors = estimate.params, np.sqrt(estimate.cov.diagonal(0, -2, -1))
    t = np.abs(params / errors)
    columns = [
        params,
        errors,
        2 * (special.ndtr(-t) if df == np.inf else special.stdtr(df, -t)),
    ]
    for alpha in levels:
        half_width = Student(df).critical(alpha) * errors
        columns += [params - half_width, params + half_width]
    return np.stack(columns, axis=-1)
