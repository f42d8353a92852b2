"""Confidence intervals for the largest root of one series."""

from __future__ import annotations

from typing import Any

from .._errors import InputError, ValidityWarning, warn
from .._inference import root_options
from .._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT, far_from_unity
from .._inference.root_intervals import RootInterval, map_doubts
from .._input import options
from .._input.data import prepare
from .._numerics.roots.half_life import NullAutoregressions
from .._numerics.roots.root_tests import BOOTSTRAPS
from .._types import SeriesLike
from ._checks import shock_checks


def _tails(alpha: Any) -> tuple[float, float]:
    """The chances that the true c lies below the interval, and above it."""
    if not (isinstance(alpha, tuple | list) and len(alpha) == 2):
        half = options.level(alpha) / 2
        return half, half
    below, above = (options.level(tail) for tail in alpha)
    if max(below, above) > 0.5:
        raise InputError(f"alpha={alpha!r} is not allowed. Use two tails of at most 0.5.")
    return below, above


@options.checked
def root_interval(
    x: SeriesLike,
    alpha: float | tuple[float, float] = 0.10,
    *,
    method: str = "grid_bootstrap",
    trend: str = "c",
    lags: int | str = "auto",
    n_boot: int = 999,
    explosive: bool = False,
    rng: options.Seed = 0,
    missing: str = "raise",
    cov_type: str = "nonrobust",
    c_map: str | None = None,
) -> RootInterval:
    """Find a confidence interval for the largest root, ``rho = 1 - c / T``.

    Parameters
    ----------
    x : array_like
        One series, oldest row first. T is one less than its length.
    alpha : float or pair of float
        One minus the confidence level. A pair gives unequal tails: the chances that the
        true c is below the interval and above it. Elliott and Stock use (0.06, 0.04).
    method : str
        The test to invert.

        - "grid_bootstrap": Hansen's (1999) bootstrap t-test, with lags. Hwang and Valdes
          call it "modified Hansen". "restricted_bootstrap" resamples the residuals of
          the fit at each c instead.
        - "elliott_stock": the point-optimal test, with an autoregressive long-run
          variance. "elliott_stock_kernel" uses a Bartlett kernel instead.
        - "stock": the ADF test.
        - "dfgls": the DF-GLS test.
    trend : {"c", "n", "ct", "ctt"}
        The point-optimal and DF-GLS tests take "c" and "ct" only.
    lags : int, "auto", "aic", "bic" or "maic"
        Lagged changes. A criterion searches up to ``12 (T / 100)^(1/4)``. "auto" is AIC,
        unless the changes tend to reverse (a negative moving average). Then it is the
        larger of AIC and the modified AIC, and the default `c_map` is "restriction".
    n_boot : int
        Bootstrap draws. Past T = 5,000 the bootstrap's tabulated limit is used.
    explosive : bool
        Allow roots above one. Otherwise an empty set becomes ``c = 0``.
    rng : int, Generator or None
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.
    cov_type : {"nonrobust", "robust"}
        "robust" allows the variance of the shocks to change over time, by a wild
        bootstrap.
    c_map : {"residual", "restriction"}, optional
        How a bootstrap turns the ADF regression into a test of c. "residual" is Hwang
        and Valdes's way, and the default. "restriction" also holds under a negative
        moving average, and otherwise gives somewhat longer intervals.

    Warns
    -----
    ValidityWarning
        If the shocks' variance changes, or a few shocks dominate it, unless `cov_type` is
        "robust". Also if the options do not suit the series' changes.

    Notes
    -----
    Near one, the estimate of a root is biased and far from normal, so an estimate plus or
    minus two standard errors is no confidence interval. This function tests each value
    of c against that value's own null distribution, and keeps the values that pass.
    An interval for c that includes 0 means that a unit root cannot be rejected.

    References
    ----------
    Hansen, B. E. (1999). The grid bootstrap and the autoregressive model. *Review of
    Economics and Statistics* 81, 594-607.

    Elliott, G. and J. H. Stock (2001). Confidence intervals for autoregressive
    coefficients near one. *Journal of Econometrics* 103, 155-181.

    Stock, J. H. (1991). Confidence intervals for the largest autoregressive root in U.S.
    macroeconomic time series. *Journal of Monetary Economics* 28, 435-459.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_quarterly()["tbilrate"]
    >>> root = lc.root_interval(rate, method="stock", cov_type="robust")
    >>> [round(limit, 2) for limit in root.rho]
    [0.91, 1.0]
    """
    tails, seed = _tails(alpha), options.seed(rng)
    options.choice("trend", trend, options.TRENDS)
    explosive = options.flag("explosive", explosive)
    data = prepare(x, trend=trend, missing=missing, role="x")
    system, series = data.system, data.y[:, None]
    chosen = root_options.check_root_options(
        series.shape,
        system.n_trend,
        method=method,
        lags=lags,
        n_boot=n_boot,
        seed=seed,
        explosive=explosive,
        c_map=c_map,
        robust=root_options.is_robust(cov_type),
        method_keyword="method",
    )
    (belt,) = root_options.find_belts(series, chosen)
    if min(tails) < belt.resolution * (1 - 1e-9):
        remedy = " or raise n_boot" if method in BOOTSTRAPS or chosen.robust else ""
        raise InputError(
            f"alpha={alpha!r} is out of reach. Use at least {2 * belt.resolution:g}{remedy}."
        )
    any_root = method in BOOTSTRAPS and belt.lags == 0
    # The belt's own estimate allows for more lags than the check does.
    is_near_one = 1 - belt.median / system.nobs >= SMALLEST_NEAR_UNIT_ROOT
    notes = []
    if not (any_root or is_near_one):
        notes = far_from_unity(system.detrended, [data.ynames], system.n_trend)
    dynamics = NullAutoregressions.of(data.y, system.n_trend, belt)
    doubts = root_options.reversal_doubts(system.detrended, [data.ynames], chosen)
    doubts += map_doubts(dynamics, belt, data.ynames)
    if not chosen.robust:
        checks = shock_checks(system.detrended[:, 0], data, "Pass cov_type='robust'.")
        doubts += [check.advice for check in checks if check.flagged]
    for doubt in doubts:
        warn(doubt, ValidityWarning)
    return RootInterval(belt, tails, data.ynames, method, system.nobs, notes + doubts, dynamics)
