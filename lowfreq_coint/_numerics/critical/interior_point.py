"""An interior-point solver for Moreira and Mourao's linear programme (eq. 2.7).

There is a variable for each draw and a constraint for each null point: some hundred
thousand variables, but only a handful of constraints. A Newton step then needs one small
linear system, and 30 to 100 steps suffice. The steps are Mehrotra's predictor and
corrector, which Portnoy and Koenker (1997) apply to quantile regression.

`smoothed_dual.multipliers` solves a smoothed version at many levels at once. It needs
a statistic that is roughly standard normal; this solver assumes nothing about its scale.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import Array

_MOST_STEPS = 500
# The duality gap at which to stop, for each draw, in units of a typical gain.
_GAP = 1e-11
# A step goes this share of the way to the boundary. Bolder steps stall on skewed gains.
_CAUTION = 0.9


class _Point(NamedTuple):
    """The variables of both programmes, or a step in them.

    At the solution ``gain - theta @ rows = surplus - shortfall``, a draw with a surplus
    is rejected, and a draw with a shortfall is accepted.
    """

    reject: Array
    accept: Array
    theta: Array
    shortfall: Array
    surplus: Array

    def gap(self) -> float:
        """The difference between the values of the two programmes."""
        return float(self.reject @ self.shortfall + self.accept @ self.surplus)

    def moved(self, step: _Point) -> _Point:
        """Take as much of the step as keeps the bounded variables positive."""
        primal = min(_reach(self.reject, step.reject), _reach(self.accept, step.accept))
        dual = min(_reach(self.shortfall, step.shortfall), _reach(self.surplus, step.surplus))
        return _Point(
            self.reject + primal * step.reject,
            self.accept + primal * step.accept,
            self.theta + dual * step.theta,
            self.shortfall + dual * step.shortfall,
            self.surplus + dual * step.surplus,
        )


def _reach(values: Array, step: Array) -> float:
    """The share of a step, at most all of it, that leaves the values positive."""
    fastest_fall = -float((step / values).min())
    return _CAUTION / max(fastest_fall, _CAUTION)


def _advance(point: _Point, rows: Array, target: Array) -> _Point:
    """One predictor and corrector step."""
    reject, accept, _, shortfall, surplus = point
    freedom = 1 / (shortfall / reject + surplus / accept)
    scaled = rows * freedom
    system = scaled @ rows.T
    # Neighbouring null points have nearly the same weights, which makes this singular.
    system += 1e-13 * np.diag(system.diagonal())
    unmet = target - rows @ reject

    def newton(low: Array | float, high: Array | float) -> _Point:
        """The step towards ``reject * shortfall = low`` and ``accept * surplus = high``."""
        to_shortfall = low / reject - shortfall
        to_surplus = high / accept - surplus
        push = to_shortfall - to_surplus
        theta = np.linalg.solve(system, scaled @ push - unmet)
        change = freedom * (push - theta @ rows)
        return _Point(
            change,
            -change,
            theta,
            to_shortfall - shortfall / reject * change,
            to_surplus + surplus / accept * change,
        )

    predictor = newton(0.0, 0.0)
    progress = point.moved(predictor).gap() / point.gap()
    barrier = progress**3 * point.gap() / (2 * len(reject))
    corrector = newton(
        barrier - predictor.reject * predictor.shortfall,
        barrier - predictor.accept * predictor.surplus,
    )
    return point.moved(corrector)


def solve(gain: Array, weights: Array, alpha: float, *, similar: bool = True) -> Array:
    """The multipliers theta of the best test, which rejects if ``gain > theta @ weights``.

    The test maximises the sum of ``gain`` over the draws that it rejects. ``weights`` has
    a row for each null point, and the share of each row's total that falls on rejected
    draws is ``alpha``. Unless ``similar``, that share may be lower, and theta is then
    non-negative.
    """
    n_points = len(weights)
    sizes = np.abs(gain[gain != 0])
    unit = float(np.quantile(sizes, 1 - alpha)) if sizes.size else 1.0
    gain, rows = gain / unit, weights
    target = alpha * weights.sum(axis=1)
    reject = np.full(len(gain), alpha)
    if not similar:
        # Each constraint gets a variable for the share of its level that goes unused.
        gain = np.r_[gain, np.zeros(n_points)]
        rows = np.hstack([weights, np.diag(target)])
        reject = np.r_[reject / 2, np.full(n_points, 0.5)]

    # Both programmes start feasible, and every step keeps them so.
    shortfall = np.maximum(-gain, 0) + 1
    surplus = np.maximum(gain, 0) + 1
    point = _Point(reject, 1 - reject, np.zeros(n_points), shortfall, surplus)
    for _ in range(_MOST_STEPS):
        if point.gap() < _GAP * len(gain):
            break
        point = _advance(point, rows, target)
    theta = unit * point.theta
    return theta if similar else np.maximum(theta, 0)
