"""Checks that each regressor has a root of its own, and that no control has."""

import numpy as np

from ..._inference.diagnostics import Finding
from ..._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import engle_granger
from ..._numerics.cointegration.built_columns import built_controls, built_from
from ..._numerics.core import adf
from ..._numerics.core.linear import standardize

USE_CONTROLS = "Pass it as controls= to ModifiedTAOLS, TAOLS or DOLS."
_UNIT_ROOT_LEVEL = 0.10
# An exact function shows on any subset of the rows, and the search is slow on a long series.
_MOST_ROWS_COMPARED = 10_000


def built_regressor(data: Data) -> str | None:
    """Advice if some regressor is built from the others. Formulas put such terms last."""
    x = data.x[:: 1 + len(data.x) // _MOST_ROWS_COMPARED]
    for j in reversed(range(len(data.regressors))):
        if built_from(x[:, j], np.delete(x, j, axis=1)):
            return (
                f"{data.regressors[j]} is built from another regressor, so it has no root of "
                f"its own, and this fit's tests are not to be relied on. {USE_CONTROLS}"
            )
    return None


def unit_root_test(
    series: Array, n_trend: int, level: float
) -> tuple[adf.ADFRegression, Array]:
    """Each detrended column's ADF regression, and whether it leaves a unit root standing."""
    regression = adf.regress(standardize(series).T, min(len(series) // 40, 4), 0)
    null = engle_granger.at_unit_roots(len(series) - 1, max(n_trend, 1), 0)
    return regression, regression.coef >= null.critical(level) * regression.se


def controls(data: Data) -> Finding | str:
    """Flag a control that may be persistent in its own right. The statistic is its root."""
    system = data.system
    z = system.x_and_controls[:, len(data.regressors) :]
    built = built_controls(system.x, z)
    own = [j for j in range(z.shape[1]) if built[j] is None and len(np.unique(z[:, j])) > 2]
    if not own:
        return "each control is built from the regressors, or marks a regime."

    series = system.terms().remove(z[:, own])
    regression, may_be_walk = unit_root_test(series, system.n_trend, _UNIT_ROOT_LEVEL)
    roots = regression.largest_root
    # In a short sample a random walk's estimated root is often low.
    flagged = (roots > SMALLEST_NEAR_UNIT_ROOT) | may_be_walk
    described = [
        f"{data.controls[own[j]]} (root {roots[j]:.2f})" for j in np.flatnonzero(flagged)
    ]
    advice = (
        f"A control must be stationary or built from the regressors, but "
        f"{', '.join(described)} may be persistent, which makes the tests invalid. Make it a "
        "regressor, unless it is a function of them that this check did not recognise."
    )
    return Finding(
        roots[flagged].max() if flagged.any() else roots.max(), np.nan, flagged.any(), advice
    )
