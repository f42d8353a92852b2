"""The conditional test of Jansson and Moreira (2006), by a saddlepoint approximation.

Their test holds the statistics of the root fixed, and then its distribution does not
depend on the root. So take a unit root, where the scaled predictor is a Wiener process W.
With its mean and variance over time fixed, only the end value ``w = W(1)`` is free, and the
slope's score is a function of it. The density of w needs that of the variance.
"""

from functools import cache

import numpy as np

from .. import Array

# Steps from the observed |w| to either end of its range, finest near the start.
_STEPS = np.r_[0, np.geomspace(1e-5, 0.05, 20, endpoint=False), np.linspace(0.05, 1, 40)]


@cache
def _transform() -> tuple[Array, Array]:
    """Terms of the log Laplace transform of the variance, and their curvature in s.

    Jointly with the density of w and the mean m, the log transform at s is the inner
    product of the terms with ``(1, (w / 2)^2, (w / 2 - m)^2, 0)``. The fourth term is s.
    """
    s = np.geomspace(1e-4, 1e7, 500) - 2 * np.pi**2  # the transform has a pole at -2 pi^2
    root = np.sqrt(2 * s + 0j)
    coth = 1 / np.tanh(root / 2)
    # The path's parts that are odd and even about its midpoint are independent.
    odd = (2 * root * coth).real
    even = 1 / (coth / (2 * root) - 1 / root**2).real
    log_sinh = (root / 2 + np.log(1 - np.exp(-root))).real
    terms = np.array([np.log(np.abs(root) * even**0.5) - log_sinh, -odd / 2, -even / 2, s])
    curvature = np.gradient(np.gradient(terms, s, axis=1), s, axis=1)
    return terms, curvature


def _log_density(w: Array, mean: float, variance: float) -> Array:
    """The joint log density of each w, the mean and the variance, up to a constant."""
    terms, curvature = _transform()
    weights = np.column_stack(
        [np.ones_like(w), (w / 2) ** 2, (w / 2 - mean) ** 2, np.full_like(w, variance)]
    )
    exponent = weights @ terms
    saddlepoints = exponent.argmin(axis=1)
    bend = np.einsum("ik,ki->i", weights, curvature[:, saddlepoints])
    return exponent.min(axis=1) - np.log(np.maximum(bend, 1e-300)) / 2


class ConditionalScore:
    """The distribution of the slope's score, given the statistics of the root.

    ``z`` is the predictor from zero, over ``sqrt(T)`` times its innovations' standard
    deviation, and ``lean`` is ``delta / sqrt(1 - delta^2)``.
    """

    def __init__(self, z: Array, lean: float) -> None:
        lagged = z[:-1]
        self.variance = float(lagged.var())
        end = abs(z[-1])
        # The range of w^2 that moves the score by ten standard deviations either way.
        reach = 20 * abs(lean) * self.variance**0.5
        limits = np.sqrt(np.maximum(end**2 + np.sign(lean) * reach * np.array([-1, 1]), 0))
        w = end + np.outer(limits - end, _STEPS)  # lower scores, then higher ones
        self._width = np.abs(np.diff(w))
        self._shift = (w**2 - end**2) / (2 * lean)
        positive = _log_density(w.ravel(), lagged.mean(), self.variance)
        negative = _log_density(-w.ravel(), lagged.mean(), self.variance)
        self._log_density = np.logaddexp(positive, negative).reshape(w.shape)

    def upper_tail(self, score: float) -> float:
        """The chance of a score above the one observed, by the trapezoid rule."""
        logs = self._log_density - (score + self._shift) ** 2 / (2 * self.variance)
        density = np.exp(logs - logs.max())
        below, above = ((density[:, 1:] + density[:, :-1]) * self._width).sum(axis=1)
        return float(above / (below + above))
