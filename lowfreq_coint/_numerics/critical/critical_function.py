"""Critical value functions for any statistic (Moreira and Mourao, section 2).

Write ``f_i`` for the density of the data at the i-th chosen null point, and
``w_i = f_i / sum_j f_j`` for its weight, which is the point's posterior probability. With
the average density as the baseline, their eq. 2.4 is ``sum_i theta_i w_i``, where theta is
their k times the number of points.

Equally many draws from each chosen point are a sample from the average density. So the
size at point i is the share of the total of ``w_i`` that falls on rejected draws, and
every draw informs every constraint (eq. 2.6).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .. import Array
from . import interior_point

# The paper needs about a dozen points. The limit bounds time and memory.
MOST_CHOSEN = 40
# Log weights are raised to these floors, below which products of weights underflow.
_FLOORS = {"float32": -20, "float64": -300}

# From weights by (point, draw), the draws' statistics and the probabilities of not
# rejecting, to multipliers by (probability, point).
Solver = Callable[[Array, Array, Array], Array]


def weights(logs: Sequence[Array], dtype: str = "float64") -> Array:
    """The weights of the null points, on the first axis, from their log likelihoods.

    Where the data are impossible at every point, the points have equal weights.
    """
    top = np.maximum.reduce(logs)
    top[np.isneginf(top)] = 0
    out = np.exp([np.maximum(row - top, _FLOORS[dtype]).astype(dtype) for row in logs])
    out /= out.sum(axis=0)
    return out


def critical_values(theta: Array, weights: Array, point_mass: bool = False) -> Array:
    """Eq. 2.4. With ``point_mass`` the baseline is the first point's density (eq. 3.12)."""
    average = np.tensordot(theta.astype(weights.dtype), weights, 1)
    return average / weights[0] if point_mass else average


def exact_multipliers(
    weights: Array, statistic: Array, levels: Array, *, similar: bool, point_mass: bool
) -> Array:
    """A `Solver` for a statistic of any scale.

    Under a point mass the test is ``statistic * w_0 > sum_i theta_i w_i``, which is the
    same programme with another gain from rejecting.
    """
    gain = statistic * weights[0] if point_mass else statistic
    theta = np.array(
        [interior_point.solve(gain, weights, 1 - level, similar=similar) for level in levels]
    )
    # With discrete data many draws lie on the boundary, where the programme randomises.
    # Raising the critical value by more than the solver's error accepts them all.
    lower, upper = np.quantile(statistic, [0.001, 0.999])
    raised = slice(1) if point_mass else slice(None)
    theta[:, raised] += 1e-7 * min(upper - lower, np.abs(theta).max())
    return theta


class Refinement(NamedTuple):
    """The chosen null points, their multipliers, and the worst error of size left.

    ``weights`` and ``statistic`` are the pooled draws from the chosen points, from which
    a `Solver` can find multipliers at other levels.
    """

    chosen: list[int]
    theta: Array
    discrepancy: float
    weights: Array
    statistic: Array


def refine(
    statistic: Array,
    loglike: Callable[[int], Array],
    solver: Solver,
    levels: Array,
    tolerance: float,
    *,
    similar: bool = True,
    baseline: int | None = None,
    dtype: str = "float64",
) -> Refinement:
    """Start from the two ends of the grid, and add the point with the worst size.

    This is the algorithm of section 2.1. ``statistic`` has axes (null point, draw), and
    ``loglike(i)`` is the log likelihood of the i-th point on all those draws. The chance
    of not rejecting should be within ``tolerance`` of each of ``levels``; unless
    ``similar``, it may be higher. ``baseline`` is the index of a point mass, if any.
    """
    chosen = [0, len(statistic) - 1]
    if baseline is not None:
        chosen = [baseline, *(end for end in chosen if end != baseline)]
    logs = [loglike(index) for index in chosen]
    while True:
        everywhere = weights(logs, dtype)
        pooled = everywhere[:, chosen].reshape(len(chosen), -1), statistic[chosen].ravel()
        theta = solver(*pooled, levels)

        accepted = statistic <= critical_values(theta, everywhere, baseline is not None)
        excess = levels[:, None] - accepted.mean(axis=-1)
        errors = (np.abs(excess) if similar else excess).max(axis=0)
        worst = int(errors.argmax())
        # If the worst point is already a constraint, adding it again would change nothing.
        if errors[worst] <= tolerance or worst in chosen or len(chosen) == MOST_CHOSEN:
            return Refinement(chosen, theta, float(errors[worst]), *pooled)
        chosen.append(worst)
        logs.append(loglike(worst))
