"""Null distributions of Wald statistics and of the stationarity statistics."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy import special
from scipy.optimize import brentq

from . import Array

_STEP = 0.125
_NODES = np.arange(0, 36, _STEP)
_TRIALS = special.expit(np.linspace(-9, 9, 37))


def chi_square_sum_tail(x: float, weights: Array, dfs: Array) -> float:
    """``P(sum of weights * chi2(dfs) > x)`` for x >= 0, to a small relative error.

    The moment generating function is inverted along a hyperbola through its
    saddle point, on which the trapezoid rule converges geometrically.
    """
    pole = 0.5 / weights.max()
    trials = pole * _TRIALS
    heights = -np.log1p(-2 * np.outer(trials, weights)) @ dfs / 2 - trials * x
    saddle = trials[np.argmin(heights - np.log(trials))]
    width = min(saddle, pole - saddle)
    s = saddle + width * ((np.cosh(_NODES) - 1) / 2 + 1j * np.sinh(_NODES))
    ds = width * (np.sinh(_NODES) / 2 + 1j * np.cosh(_NODES))
    total = 0.0
    for part in np.split(np.arange(len(s)), 9):
        factors = 1 - 2 * np.outer(s[part], weights)
        logs = np.log(np.abs(factors)) @ dfs + 1j * (np.angle(factors) @ dfs)
        terms = np.exp(-logs / 2 - s[part] * x) * ds[part] / s[part]
        total += terms.imag.sum() - (part[0] == 0) * terms[0].imag / 2
        if abs(terms[-1]) <= 1e-13 * abs(total):
            break
    return min(max(float(total) * _STEP / np.pi, 0.0), 1.0)


def _invert(tail: Callable[[float], float], alpha: float) -> float:
    """The positive value that a decreasing tail function maps to alpha."""

    def excess(log_value: float) -> float:
        return float(np.log(max(tail(np.exp(log_value)), 1e-300) / alpha))

    low, high = -1.0, 3.0
    while excess(high) > 0:
        low, high = high, high + 4
    while excess(low) < 0:
        low, high = low - 4, low
    return float(np.exp(brentq(excess, low, high, xtol=1e-11)))


class WaldDistribution(Protocol):
    """The distribution of a Wald statistic, whose signed root is symmetric about zero."""

    @property
    def df(self) -> float:
        """Denominator degrees of freedom: infinite for chi-square, NaN if none."""

    def tail(self, wald: float, count: int) -> float:
        """The chance of a larger statistic for this many restrictions."""

    def critical(self, alpha: float) -> float:
        """The two-sided critical value of a t-statistic."""


class Student(NamedTuple):
    """The t and F distributions, or with infinite ``df`` the normal and chi-square."""

    df: float

    def tail(self, wald: float, count: int) -> float:
        """See `WaldDistribution.tail`."""
        if self.df == np.inf:
            return float(special.chdtrc(count, wald))
        return float(special.fdtrc(count, self.df, wald / count))

    def critical(self, alpha: float) -> float:
        """See `WaldDistribution.critical`."""
        if self.df == np.inf:
            return -float(special.ndtri(alpha / 2))
        return -float(special.stdtrit(self.df, alpha / 2))


class ChiSquareRatio:
    """A chi-square over an independent weighted sum of chi-squares."""

    df = np.nan

    def __init__(self, weights: Array, dfs: float) -> None:
        self._weights, self._dfs = weights, np.full(len(weights), dfs)
        self._critical: dict[float, float] = {}

    def tail(self, wald: float, count: int) -> float:
        """See `WaldDistribution.tail`."""
        if wald < 1e-20:
            return 1.0
        weights = np.r_[1, -wald * self._weights]
        return chi_square_sum_tail(0, weights, np.r_[count, self._dfs])

    def critical(self, alpha: float) -> float:
        """See `WaldDistribution.critical`."""
        if alpha not in self._critical:
            self._critical[alpha] = _invert(lambda w: self.tail(w, 1), alpha) ** 0.5
        return self._critical[alpha]


@cache
def _kpss_weights(n_trend: int) -> tuple[Array, float]:
    """The leading eigenvalues of the KPSS limit, and the sum of all the others."""
    k = np.arange(1, 101) * np.pi
    if n_trend == 1:
        weights, mean = k**-2.0, 1 / 6
    else:
        roots = k + np.pi / 2
        for _ in range(20):  # tan(r) = r
            roots = k + np.arctan(roots)
        weights, mean = (2 * np.r_[k[:50], roots[:50]]) ** -2.0, 1 / 15
    return weights, mean - weights.sum()


def stationarity_tail(statistic: float, n_trend: int) -> float:
    """Upper tail of Wright's L1 (chi-square), L2 or L3 (the KPSS distributions)."""
    if n_trend == 0:
        return float(special.chdtrc(1, statistic))
    weights, rest = _kpss_weights(n_trend)
    if statistic < 3 * rest:
        return 1.0
    return chi_square_sum_tail(statistic - rest, weights, np.ones(len(weights)))


@lru_cache(maxsize=64)
def stationarity_critical(alpha: float, n_trend: int) -> float:
    """Invert `stationarity_tail`."""
    return _invert(lambda value: stationarity_tail(value, n_trend), alpha)
