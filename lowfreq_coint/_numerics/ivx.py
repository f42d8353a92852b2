"""IVX estimators, whose instrument is a less persistent copy of the regressor."""

from __future__ import annotations

import numpy as np

from . import Array, kernels
from .linear import Estimate, side_by_side
from .recursion import ar_filter
from .system import System


def instrument(changes: Array, root: float) -> Array:
    """``z(t) = root z(t-1) + change(t)``, with the initial zero as its first row."""
    return ar_filter(changes, np.array([root]))


def cointegrating(
    system: System, eta: Array, long_run: kernels.LongRun, root: float
) -> Estimate:
    """The bias-corrected slopes of y on current x (Hwang and Valdes, section 6.2).

    The correction pairs the current error with the regressors' past innovations.
    """
    z = instrument(eta[:, 1:], root)[1:]
    x = system.terms(1).remove(side_by_side(system.x[1:], eta[:, 0]))
    moments = z.T @ x
    inverse = np.linalg.inv(moments[:, :-1])
    step = inverse @ (moments[:, -1] - len(z) * long_run.one_sided[0, 1:])
    cov = long_run.two_sided[0, 0] * inverse @ (z.T @ z) @ inverse.T
    return Estimate(system.ols[0] + step, cov)
