"""Confidence intervals for the largest root of one series."""

from __future__ import annotations

from typing import Any

from .._errors import InputError
from .._inference.root_intervals import RootInterval
from .._inference.root_options import check_root_options, find_belts, moving_average_doubts
from .._inference.unity import far_from_unity
from .._input import options
from .._input.data import prepare


@options.checked
def root_interval(
    x: Any,
    alpha: float = 0.10,
    *,
    method: str = "grid_bootstrap",
    trend: str = "c",
    lags: int | str = "aic",
    n_boot: int = 999,
    explosive: bool = False,
    rng: options.Seed = 0,
    missing: str = "raise",
) -> RootInterval:
    """Find a confidence interval for the largest root, ``rho = 1 - c / T``.

    Parameters
    ----------
    x : array_like
        One series, oldest row first. T is one less than its length.
    alpha : float
        One minus the confidence level.
    method : {"grid_bootstrap", "elliott_stock", "stock", "dfgls"}
        The test to invert: Hansen's (1999) bootstrap t-test, with Hwang and Valdes's
        allowance for lags; the point-optimal test; the ADF test; or DF-GLS.
    trend : {"c", "n", "ct", "ctt"}
        The two GLS methods take "c" and "ct" only.
    lags : int, "aic", "bic" or "maic"
        Lagged changes. A criterion searches up to ``12 (T / 100)^(1/4)``. "maic" is
        the safe choice under a negative moving average.
    n_boot : int
        Bootstrap draws. Past T = 5,000 the bootstrap's tabulated limit is used.
    explosive : bool
        Allow roots above one. Otherwise an empty set becomes ``c = 0``.
    rng : int, Generator or None
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Returns
    -------
    RootInterval

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_quarterly()["tbilrate"]
    >>> [round(limit, 2) for limit in lc.root_interval(rate, method="stock").rho]
    [0.93, 1.0]
    """
    alpha, seed = options.level(alpha), options.seed(rng)
    options.choice("trend", trend, options.TRENDS)
    explosive = options.flag("explosive", explosive)
    data = prepare(x, trend=trend, missing=missing, role="x")
    system, series = data.system, data.y[:, None]
    chosen = check_root_options(
        series.shape,
        system.n_trend,
        method=method,
        lags=lags,
        n_boot=n_boot,
        seed=seed,
        explosive=explosive,
        method_keyword="method",
    )
    (belt,) = find_belts(series, chosen)
    if alpha / 2 < belt.resolution * (1 - 1e-9):
        remedy = " or raise n_boot" if method == "grid_bootstrap" else ""
        raise InputError(
            f"alpha={alpha:g} is out of reach. Use at least {2 * belt.resolution:g}{remedy}."
        )
    any_root = method == "grid_bootstrap" and belt.lags == 0
    notes = [] if any_root else far_from_unity(system.detrended, [data.ynames])
    notes += moving_average_doubts(system.detrended, [data.ynames], lags)
    return RootInterval(belt, (alpha / 2, alpha / 2), data.ynames, method, system.nobs, notes)
