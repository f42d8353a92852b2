"""Fully modified OLS at any root, and the canonical cointegrating regression."""

from __future__ import annotations

import numpy as np

from . import Array, kernels
from .linear import Estimate, apply, least_squares, side_by_side, transpose
from .system import System
from .terms import detrending_share, with_terms


def innovations(system: System) -> Array:
    """The OLS residuals and the changes of the detrended regressors, on rows 1 to T."""
    x = system.stochastic
    return side_by_side(system.ols[1][1:], x[1:] - x[:-1])


def first_stage(
    system: System, kernel: str, rule: str | float
) -> tuple[Array, kernels.LongRun, float]:
    """The `innovations`, their long-run covariances and the bandwidth."""
    eta = innovations(system)
    bandwidth = kernels.choose_bandwidth(eta, kernel, rule)
    return eta, kernels.covariance(eta, kernel, bandwidth), bandwidth


def condition(omega: Array) -> tuple[Array, Array]:
    """Long-run coefficients of the first series on the rest, and the variance left."""
    delta = np.linalg.solve(omega[..., 1:, 1:], omega[..., 1:, :1])[..., 0]
    return delta, omega[..., 0, 0] - (omega[..., 0, 1:] * delta).sum(-1)


def correlations(omega: Array) -> Array:
    """Long-run correlations of the first series with each of the rest."""
    return omega[0, 1:] / np.sqrt(omega[0, 0] * omega.diagonal()[1:])


class FullyModified:
    """Phillips and Hansen's estimator with quasi-differences (Miyanishi, eq. 10).

    It keeps the one-sided bias term (Hwang and Sun, eq. 10). At any root the
    residuals and the innovations are combinations of a few fixed series, so their
    moments are found once. With ``any_root`` false, `at` takes c = 0 only.
    """

    df = np.inf
    linear = False

    def __init__(
        self,
        system: System,
        kernel: str,
        bandwidth: str | float,
        *,
        augmented: bool,
        any_root: bool = True,
    ) -> None:
        eta = innovations(system)
        self.bandwidth = kernels.choose_bandwidth(eta, kernel, bandwidth)
        self.nobs = self.largest_c = system.nobs
        self._augmented, self._slope = augmented, system.ols[0]
        lagged = [system.stochastic[:-1]] if any_root else []
        series = side_by_side(eta, *lagged, system.x[1:])

        terms = system.terms(1)
        centred = terms.remove(series)
        self._gram, self._inverse = centred.T @ centred, terms.inverse
        self._loadings = terms.coefficients(series)
        self._y_loadings = terms.coefficients(system.y[1:])
        smoothed = centred if augmented else series[:, : -len(self._slope)]
        self._long_run = kernels.covariance(smoothed, kernel, self.bandwidth)

    def roots_used(self, used: Array) -> Array:
        """Every coefficient depends on every root."""
        return np.ones(len(self._slope), dtype=bool)

    def _mix(self, c: Array) -> Array:
        """Weights on the fixed series that give the residual and the innovations."""
        d, size = len(self._slope), len(self._gram)
        mix = np.zeros((*c.shape[:-1], 1, 1)) + np.eye(size, d + 1)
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

    def _covariances(self, mix: Array) -> tuple[Array, Array]:
        two_sided, one_sided, _ = self._long_run
        mix = mix[..., : len(two_sided), :]
        return transpose(mix) @ two_sided @ mix, transpose(mix) @ one_sided @ mix

    def omega(self, c: Array) -> Array:
        """Long-run covariance of the residual and the innovations."""
        return self._covariances(self._mix(c))[0]

    def at(self, c: Array) -> Estimate:
        """Deterministic coefficients and slopes when the roots are ``1 - c / T``."""
        d, mix = len(self._slope), self._mix(c)
        omega, one_sided = self._covariances(mix)
        delta, variance = condition(omega)
        bias = one_sided[..., 0, 1:] - apply(transpose(one_sided[..., 1:, 1:]), delta)
        removed = apply(mix[..., 1:], delta)

        inverse = np.linalg.inv(self._gram[-d:, -d:])
        score = self._gram[0, -d:] - removed @ self._gram[:, -d:] - self.nobs * bias
        loadings = np.empty((*c.shape[:-1], len(self._loadings), d + 1))
        loadings[..., :d] = self._loadings[:, -d:]
        loadings[..., d] = self._y_loadings - removed @ self._loadings.T
        lost = delta * detrending_share(c)
        return with_terms(
            self._inverse,
            loadings,
            self._slope + score @ inverse,
            variance[..., None, None] * inverse,
            variance + (lost * apply(omega[..., 1:, 1:], lost)).sum(-1),
        )


def canonical(system: System, eta: Array, long_run: kernels.LongRun) -> Estimate:
    """Park's (1992) regression, on data with their stationary parts adjusted."""
    delta, variance = condition(long_run.two_sided)
    shift = np.linalg.solve(long_run.short_run, long_run.one_sided[:, 1:])
    x = system.x[1:] - eta @ shift
    y = system.y[1:] - eta @ (shift @ system.ols[0] + np.r_[0, delta])
    z, terms = side_by_side(x, y), system.terms(1)
    coef, inverse, _ = least_squares(terms.remove(z))
    loadings = terms.coefficients(z)
    return with_terms(terms.inverse, loadings, coef, variance * inverse, variance)
