"""Tuning values that may differ from one regressor to the next."""

from typing import Any

import numpy as np

from .._errors import InputError
from .._input import options
from .._input.data import Data
from .._numerics import Array


def check_c(c: Any, data: Data) -> Array:
    """Check a known c for each regressor."""
    values, nobs = options.numbers("c", c, data.regressors), data.system.nobs
    if np.abs(values).max() >= nobs:
        raise InputError(
            f"c={c!r} is not allowed here. The root, 1 - c/T, must be positive. "
            f"Use values strictly between {-nobs} and {nobs}."
        )
    return values


def one_or_each(values: Any) -> Any:
    """A tuning value as `fit` takes it: a number for one regressor, else a tuple."""
    items = tuple(np.asarray(values).tolist())
    return items[0] if len(items) == 1 else items


def shown(value: Any) -> str:
    """A tuning value, or one for each regressor, to print."""
    return ", ".join(v if isinstance(v, str) else f"{v:.4g}" for v in np.ravel(value).tolist())
