"""Null distributions of Wald statistics and of the stationarity statistics."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special
from scipy.optimize import brentq

from .. import Array

_STEP = 0.125
_TRIALS = special.expit(np.linspace(-9, 9, 37))


def chi_square_sum_tail(x: float, weights: Array, dfs: Array) -> float:
    """``P(sum of weights * chi2(dfs) > x)`` for x >= 0, to a small relative error.

    The weights may have either sign.
    """
    if weights.max() <= 0:
        return 0.0
    if x == 0 and weights @ dfs > 0:  # the inversion is accurate in the smaller tail
        return 1 - chi_square_sum_tail(0, -weights, dfs)
    if x > 0 and weights.min() >= 0 and _lower_tail_bound(x, weights, dfs) < 1e-15:
        return 1.0
    return min(max(_invert_moments(x, weights, dfs), 0.0), 1.0)


def _log_bounds(x: float, weights: Array, dfs: Array, s: Array) -> Array:
    """The logarithm of ``E exp(s (sum - x))`` at each real s."""
    return -np.log1p(-2 * np.outer(s, weights)) @ dfs / 2 - s * x


def _lower_tail_bound(x: float, weights: Array, dfs: Array) -> float:
    """Chernoff's bound on the chance that a sum with positive weights is below x."""
    s = -np.geomspace(0.1, dfs.sum(), 12) / x
    return float(np.exp(_log_bounds(x, weights, dfs, s).min()))


def _invert_moments(x: float, weights: Array, dfs: Array) -> float:
    """The upper tail, as the integral of ``E exp(s (sum - x)) / (2 pi i s)`` over s.

    The path is a hyperbola through the saddle point, on which the trapezoid rule
    converges geometrically. It bends to the right so that ``exp(-s x)`` dies out. That
    takes it near the pole of each positive weight, and many poles together would make
    the integrand explode, so the more there are the less it bends. The integrand
    then oscillates for longer, and needs a finer step.
    """
    pole = 0.5 / weights.max()
    trials = pole * _TRIALS
    saddle = trials[np.argmin(_log_bounds(x, weights, dfs, trials) - np.log(trials))]
    width = min(saddle, pole - saddle)
    poles = dfs[weights > 0].sum()
    bend = min(0.5, 3 / np.sqrt(poles))
    step = _STEP if poles < 150 else _STEP / 4
    nodes = np.arange(0, 36, step)
    path = saddle + width * (bend * (np.cosh(nodes) - 1) + 1j * np.sinh(nodes))
    steps = width * (bend * np.sinh(nodes) + 1j * np.cosh(nodes)) * step
    steps[0] /= 2

    total = 0.0
    for s, ds in zip(np.split(path, 9), np.split(steps, 9), strict=True):
        factors = 1 - 2 * np.outer(s, weights)
        logs = np.log(np.abs(factors)) @ dfs + 1j * (np.angle(factors) @ dfs)
        terms = np.exp(-logs / 2 - s * x) * ds / s
        total += terms.imag.sum()
        if abs(terms[-1]) <= 1e-13 * abs(total):
            break
    return float(total) / np.pi


def invert_tail(tail: Callable[[float], float], alpha: float) -> float:
    """The positive value that a decreasing tail function maps to alpha."""

    def excess(log_value: float) -> float:
        return float(np.log(max(tail(np.exp(log_value)), 1e-300) / alpha))

    low, high = -1.0, 3.0
    while excess(high) > 0:
        low, high = high, high + 4
    while excess(low) < 0:
        low, high = low - 4, low
    return float(np.exp(brentq(excess, low, high, xtol=1e-11)))


class Student(NamedTuple):
    """The t and F distributions, or with infinite ``df`` the normal and chi-square."""

    df: float

    def tail(self, wald: float, count: int) -> float:
        """The chance of a larger Wald statistic for this many restrictions."""
        if self.df == np.inf:
            return float(special.chdtrc(count, wald))
        return float(special.fdtrc(count, self.df, wald / count))

    def critical(self, alpha: float) -> float:
        """The two-sided critical value of a t-statistic."""
        if self.df == np.inf:
            return -float(special.ndtri(alpha / 2))
        return -float(special.stdtrit(self.df, alpha / 2))


class ChiSquareRatio:
    """A chi-square over an independent weighted sum of chi-squares."""

    df = np.nan  # it has no degrees of freedom

    def __init__(self, weights: Array, dfs: Array | float) -> None:
        self._weights, self._dfs = weights, np.full(len(weights), dfs)
        self._critical: dict[float, float] = {}

    def tail(self, wald: float, count: int) -> float:
        """See `Student.tail`."""
        if wald < 1e-20:
            return 1.0
        weights = np.r_[1, -wald * self._weights]
        return chi_square_sum_tail(0, weights, np.r_[count, self._dfs])

    def critical(self, alpha: float) -> float:
        """See `Student.critical`."""
        if alpha not in self._critical:
            self._critical[alpha] = invert_tail(lambda w: self.tail(w, 1), alpha) ** 0.5
        return self._critical[alpha]


# The signed root of either statistic is symmetric about zero.
WaldDistribution: TypeAlias = Student | ChiSquareRatio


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
    return invert_tail(lambda value: stationarity_tail(value, n_trend), alpha)
