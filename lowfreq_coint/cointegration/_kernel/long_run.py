"""Long-run covariances of stationary series."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputError
from ..._input import options
from ..._input.data import prepare_series
from ..._numerics import Array
from ..._numerics.core import bases, kernels, long_run, spectrum
from ..._numerics.core.linear import least_squares, side_by_side
from ..._types import Matrix, SeriesLike


@dataclass(frozen=True)
class LongRunCovariance:
    """The result of `long_run_covariance`. As an array it is `two_sided`.

    Attributes
    ----------
    two_sided, one_sided, short_run : ndarray or DataFrame
        Sums of ``E[u(t) u(t-j)']`` over all j, over j >= 0, and at j = 0.
    kernel : str
        The kernel, or the estimator that takes its place.
    bandwidth : float
        As used: a bandwidth, an order, or a number of bases.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> changes = lc.datasets.load_us_quarterly()[["infl", "tbilrate"]].diff()
    >>> lc.long_run_covariance(changes).one_sided.shape
    (2, 2)
    """

    two_sided: Matrix
    one_sided: Matrix
    short_run: Matrix
    kernel: str
    bandwidth: float

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.two_sided, dtype=dtype)


def _estimate(u: Array, kernel: str, rule: Any) -> tuple[kernels.LongRun, float]:
    """The estimate for standardised columns, and the tuning value used."""
    nobs, k = u.shape
    if kernel == "autoregressive":
        most = long_run.highest_order(nobs, k)
        lags = options.integer("bandwidth", "bic" if rule is None else rule, 0, most, ("bic",))
        if lags == "bic":
            lags = long_run.autoregressive_order(u)
        return long_run.covariance(u, kernel, lags), lags
    if kernel == "series":
        most = bases.most_bases(nobs, "fourier")
        count = options.integer(
            "bandwidth", "auto" if rule is None else rule, 1, most, ("auto",)
        )
        if count == "auto":
            count = int(min(max(np.ceil(spectrum.optimal_n_basis(u)), k + 1), nobs // 2))
        return long_run.series(u, count), count
    rule = options.kernel(kernel, "andrews" if rule is None else rule, nobs)[1]
    bandwidth = kernels.choose_bandwidth(u, kernel, rule)
    return kernels.covariance(u, kernel, bandwidth), bandwidth


@options.checked
def long_run_covariance(
    u: SeriesLike,
    kernel: str = "bartlett",
    bandwidth: float | str | None = None,
    *,
    prewhiten: bool = False,
    center: bool = True,
    missing: str = "raise",
) -> LongRunCovariance:
    """Estimate the long-run covariance of stationary series.

    Parameters
    ----------
    u : array_like
        A series, or a table of them.
    kernel : {"bartlett", "parzen", "quadratic-spectral", "autoregressive", "series"}
        A kernel, a vector autoregression, or an average over Fourier bases.
    bandwidth : float or str, optional
        For a kernel, a number as in `FMOLS.fit`, "andrews" (the default) or
        "newey-west". For "autoregressive", the order or "bic". For "series", the
        number of bases or "auto". No rule depends on units.
    prewhiten : bool
        Estimate from the residuals of a VAR(1), and recolour.
    center : bool
        Remove the means first.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> u = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0]
    >>> lc.long_run_covariance(u, "bartlett", 1).two_sided
    array([[0.125]])
    """
    options.choice("kernel", kernel, (*kernels.KERNELS, "autoregressive", "series"))
    table = prepare_series(u, "u", 6, missing)
    options.within_limit("series", len(table.names), options.MOST_REGRESSORS)
    flat = np.ptp(table.values, axis=0) == 0
    if flat.any():
        raise InputError(f"{table.names[flat.argmax()]!r} is constant. Use series that vary.")
    values = table.values - table.values.mean(0) * options.flag("center", center)
    scale = np.sqrt(np.mean(values**2, axis=0))
    values, used = values / scale, []
    if options.flag("prewhiten", prewhiten) or kernel == "autoregressive":
        least_squares(side_by_side(values[:-1], values[1:, 0]))  # refuses singular lags

    def estimator(z: Array) -> kernels.LongRun:
        estimate, tuning = _estimate(z, kernel, bandwidth)
        used.append(tuning)
        return estimate

    found = long_run.prewhitened(values, estimator) if prewhiten else estimator(values)
    matrices: list[Any] = [matrix * np.outer(scale, scale) for matrix in found]
    if table.labels is not None:
        matrices = [pd.DataFrame(matrix, table.names, table.names) for matrix in matrices]
    return LongRunCovariance(matrices[0], matrices[1], matrices[2], kernel, used[0])
