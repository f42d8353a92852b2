"""Fully modified OLS at any root, and the canonical cointegrating regression."""

import numpy as np

from .. import Array
from ..core import kernels
from ..core.linear import (
    Estimate,
    apply,
    dot,
    identity,
    invert,
    least_squares,
    side_by_side,
    solve,
    transpose,
)
from ..core.long_run import AUTOREGRESSIVE, Combinations, autoregressive_order, covariance
from ..core.system import System
from ..core.terms import Terms, detrending_share, with_terms
from .drift import Drift


def innovations(system: System) -> Array:
    """The OLS residuals and the changes of the detrended regressors, on rows 1 to T."""
    x = system.stochastic
    return side_by_side(system.ols[1][1:], x[1:] - x[:-1])


def choose_bandwidth(eta: Array, kernel: str, rule: str | float) -> float:
    """The bandwidth for the `innovations`, capped at what the rough ones call for.

    The changes of a smooth regressor, such as a broken trend, have a root near one.
    They would send the bandwidth to T, where the variance of a residual collapses.
    """
    if not isinstance(rule, str):
        return rule
    if kernel == AUTOREGRESSIVE:
        return autoregressive_order(eta - eta.mean(0))
    bandwidth = kernels.choose_bandwidth(eta, kernel, rule)
    smooth = kernels.smooth_columns(eta[:, 1:])
    if not np.count_nonzero(smooth):
        return bandwidth
    rough = eta[:, np.r_[True, ~smooth]]
    return min(bandwidth, kernels.choose_bandwidth(rough, kernel, rule))


def first_stage(
    system: System, kernel: str, rule: str | float
) -> tuple[Array, kernels.LongRun, float]:
    """The `innovations`, their long-run covariances and the bandwidth."""
    eta = innovations(system)
    bandwidth = choose_bandwidth(eta, kernel, rule)
    smoothed = eta - eta.mean(0) if kernel == AUTOREGRESSIVE else eta
    return eta, covariance(smoothed, kernel, bandwidth), bandwidth


def condition(omega: Array) -> tuple[Array, Array]:
    """Long-run coefficients of the first series on the rest, and the variance left."""
    delta = solve(omega[..., 1:, 1:], omega[..., 1:, :1])[..., 0]
    return delta, omega[..., 0, 0] - dot(omega[..., 0, 1:], delta)


def conditional_variance(system: System, kernel: str, bandwidth: float) -> float:
    """The long-run variance of the OLS residuals given the regressors' innovations."""
    return float(condition(first_stage(system, kernel, bandwidth)[1].two_sided)[1])


def correlations(omega: Array) -> Array:
    """Long-run correlations of the first series with each of the rest."""
    return omega[0, 1:] / np.sqrt(omega[0, 0] * omega.diagonal()[1:])


def _drift(system: System, eta: Array) -> Drift:
    """The drift left in the `innovations`. Under a trend it is zero, but has an error."""
    return Drift.of(eta[:, 1:], system.n_trend)


def _allow_for_drift(estimate: Estimate, drift: Drift | None, omega: Array) -> Estimate:
    """Correct the constant and its variance, if there is a drift to allow for."""
    if drift is None:
        return estimate
    delta, unexplained = condition(omega)
    return drift.widen(drift.restore(estimate, delta), omega[..., 0, 0] - unexplained)


class Correction:
    """Phillips and Hansen's estimator with quasi-differences (Miyanishi, eq. 10).

    It keeps the one-sided bias term (Hwang and Sun, eq. 10). At any root the
    residuals and the innovations are combinations of a few fixed series, so their
    moments are found once. The columns of ``series`` are the `innovations`, the
    lagged regressors (unless `at` takes c = 0 only) and the regressors. They are
    detrended in place, because a copy can take gigabytes.

    Either c or the data may have leading batch axes, as rolling windows do.
    """

    df = np.inf
    linear = False

    def __init__(
        self,
        series: Array,
        y: Array,
        slope: Array,
        terms: Terms,
        kernel: str,
        bandwidth: float,
        *,
        augmented: bool,
        drift: Drift | None = None,
    ) -> None:
        self.bandwidth = bandwidth
        self.nobs = self.largest_c = y.shape[-1]
        self._augmented = augmented
        self._drift = drift
        self._slope = slope
        self._n_slopes = slope.shape[-1]

        self._inverse = terms.inverse
        self._loadings = terms.coefficients(series)
        self._y_loadings = terms.coefficients(y[..., None])[..., 0]
        smoothed = series if augmented else series[..., : -self._n_slopes]
        # The textbook kernel covariances are uncentred, and so come before the detrending.
        # An autoregression would take a mean for a unit root.
        uncentred = not augmented and kernel != AUTOREGRESSIVE
        if uncentred:
            self._long_run = Combinations(smoothed, kernel, bandwidth)
        for block in kernels.column_blocks(series):
            series[..., block] = transpose(terms.detrend(transpose(series[..., block])))
        if not uncentred:
            self._long_run = Combinations(smoothed, kernel, bandwidth)
        self._gram = transpose(series) @ series

    def roots_used(self, used: Array) -> Array:
        """Every coefficient depends on every root."""
        return np.ones(self._n_slopes, dtype=bool)

    def _mix(self, c: Array) -> Array:
        """Weights on the fixed series that give the residual and the innovations."""
        d, size = self._n_slopes, self._gram.shape[-1]
        if c.ndim == 1 and size == 2 * d + 1 and not self._augmented:
            return identity(size, d + 1)
        mix = np.zeros((*c.shape[:-1], 1, 1)) + identity(size, d + 1)
        if size > 2 * d + 1:
            own = np.arange(1, d + 1)
            mix[..., own + d, own] = c / self.nobs
        if self._augmented:  # the slope from y on x and the innovations
            x = np.broadcast_to(np.eye(size)[:, -d:], mix[..., 1:].shape)
            both = np.concatenate([x, mix[..., 1:]], axis=-1)
            moments = transpose(both) @ self._gram
            step = np.linalg.solve(moments @ both, moments[..., :1])
            mix[..., -d:, 0] = -step[..., :d, 0]
        return mix

    def _covariances(self, mix: Array) -> kernels.LongRun:
        if mix.ndim == 2 and self._long_run.n_series == mix.shape[1]:
            return self._long_run.unmixed()  # the residual and the innovations are the series
        return self._long_run.of(mix[..., : self._long_run.n_series, :])

    def omega(self, c: Array) -> Array:
        """Long-run covariance of the residual and the innovations."""
        return self._covariances(self._mix(c)).two_sided

    def at(self, c: Array) -> Estimate:
        """Deterministic coefficients and slopes when the roots are ``1 - c / T``."""
        d, mix = self._n_slopes, self._mix(c)
        omega, one_sided, _ = self._covariances(mix)
        delta, variance = condition(omega)
        bias = one_sided[..., 0, 1:] - apply(transpose(one_sided[..., 1:, 1:]), delta)
        removed = apply(mix[..., 1:], delta)

        with_x = self._gram[..., -d:, :]
        inverse = invert(with_x[..., -d:])
        score = with_x[..., 0] - apply(with_x, removed) - self.nobs * bias
        loadings = np.empty((*variance.shape, self._loadings.shape[-2], d + 1))
        loadings[..., :d] = self._loadings[..., -d:]
        loadings[..., d] = self._y_loadings - apply(self._loadings, removed)
        lost = delta * detrending_share(c)
        estimate = with_terms(
            self._inverse,
            loadings,
            self._slope + apply(inverse, score),
            variance[..., None, None] * inverse,
            variance + dot(lost, apply(omega[..., 1:, 1:], lost)),
        )
        return _allow_for_drift(estimate, self._drift, omega)


class FullyModified(Correction):
    """The `Correction` of one sample. With ``any_root`` false, `at` takes c = 0 only."""

    def __init__(
        self,
        system: System,
        kernel: str,
        bandwidth: str | float,
        *,
        augmented: bool,
        any_root: bool = True,
        drift: bool = False,
    ) -> None:
        series = _fixed_series(system, any_root)
        eta = series[:, : 1 + system.x.shape[1]]
        super().__init__(
            series,
            system.y[1:],
            system.ols[0],
            system.terms(1),
            kernel,
            choose_bandwidth(eta, kernel, bandwidth),
            augmented=augmented,
            drift=_drift(system, eta) if drift else None,
        )


def _fixed_series(system: System, any_root: bool) -> Array:
    """The columns that `Correction` takes, built without a second copy of any."""
    x = system.stochastic
    lagged = [x[:-1]] if any_root else []
    series = side_by_side(system.ols[1][1:], x[1:], *lagged, system.x[1:])
    series[:, 1 : 1 + x.shape[1]] -= x[:-1]
    return series


def canonical(system: System, eta: Array, long_run: kernels.LongRun, drift: bool) -> Estimate:
    """Park's (1992) regression, on data with their stationary parts adjusted."""
    delta, variance = condition(long_run.two_sided)
    shift = np.linalg.solve(long_run.short_run, long_run.one_sided[:, 1:])
    x = system.x[1:] - eta @ shift
    y = system.y[1:] - eta @ (shift @ system.ols[0] + np.r_[0, delta])
    z, terms = side_by_side(x, y), system.terms(1)
    coef, inverse, _ = least_squares(terms.remove(z))
    loadings = terms.coefficients(z)
    estimate = with_terms(terms.inverse, loadings, coef, variance * inverse, variance)
    return _allow_for_drift(
        estimate, _drift(system, eta) if drift else None, long_run.two_sided
    )
