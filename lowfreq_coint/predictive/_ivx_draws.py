"""Bootstrap samples, prepared for IVX as the data were."""

from __future__ import annotations

from collections.abc import Iterator

from .._numerics import Array
from .._numerics.core.system import System
from .._numerics.predictive import error_filter, predictive_ivx
from .._numerics.predictive.fitted_design import fit_predictive


def filtered_batches(
    system: System, ar_params: Array, n_boot: int, seed: int
) -> Iterator[tuple[Array, Array]]:
    """Batches of y and x with zero slopes. For IVX-AR, each draw finds its own filter."""
    process = fit_predictive(system.y, system.x, system.n_trend, error_ar=ar_params)
    for y, x in process.bootstrap_batches(n_boot, seed):
        if len(ar_params):
            errors = predictive_ivx.forecast_errors(y, x)
            residual_ar = error_filter.least_squares_coefs(errors, len(ar_params))
            y, x, _ = error_filter.filter_regression(y, x, residual_ar)
        yield y, x
