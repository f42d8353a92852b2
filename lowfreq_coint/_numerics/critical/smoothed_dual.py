"""Newton's method on the smoothed dual of Moreira and Mourao's programme (eq. 2.7).

The dual is a quantile regression of the t-statistic on the component weights.
With the kink smoothed, Newton's method solves it in a few steps.
"""

import numpy as np
from scipy.special import expit, ndtri

from .. import Array


def _newton(
    weights: Array, t: Array, level: float, start: Array, width: float, ridge: float
) -> Array:
    draws, n = weights.shape
    normal = float(ndtri(level))
    # The pull to the normal quantile scales with the density, like the curvature.
    pull = ridge / n * np.exp((ndtri(0.9) ** 2 - normal**2) / 2)
    target = (1 - level) * weights.mean(0, dtype=float)

    def loss(gap: Array, theta: Array) -> float:
        close = np.abs(gap)
        kink = width * np.log1p(np.exp(-close[close < 14 * width] / width)).sum(dtype=float)
        excess = (np.maximum(gap, 0).sum(dtype=float) + kink) / draws
        return float(excess + target @ theta + pull / 2 * np.sum((theta - normal) ** 2))

    theta = start.copy()
    gap = t - weights @ theta.astype(weights.dtype)
    current = loss(gap, theta)
    for _ in range(80):
        reject = expit(np.clip(gap / width, -30, 30))
        gradient = target - reject @ weights / draws + pull * (theta - normal)
        close = np.flatnonzero(np.abs(gap) < 7 * width)
        rows = weights[close] * np.sqrt(reject[close] * (1 - reject[close]))[:, None]
        hessian = (rows.T @ rows).astype(float) / (width * draws)
        hessian += (pull + 1e-6 * hessian.diagonal().max() + 1e-12) * np.eye(n)
        step = -np.linalg.solve(hessian, gradient)
        gain = -gradient @ step
        if gain < 1e-5 * width * min(level, 1 - level):
            break
        move = weights @ step.astype(weights.dtype)
        for size in 0.5 ** np.arange(25):
            moved = gap - float(size) * move
            trial = loss(moved, theta + size * step)
            if trial < current - 1e-4 * size * gain:
                break
        else:
            break  # rounding now outweighs the gain
        theta, gap, current = theta + size * step, moved, trial
    return theta


def multipliers(
    weights: Array, t: Array, levels: Array, *, width: float, ridge: float
) -> Array:
    """Find, for each level, theta with ``P(t < weights @ theta) = level``.

    The equality holds under every component. ``width`` smooths the indicator,
    and ``ridge`` pulls theta towards the normal quantile where draws say little.
    """
    t = t.astype(weights.dtype)
    theta = np.empty((len(levels), weights.shape[1]))
    scores = ndtri(levels)
    solved: list[int] = []
    for i in np.argsort(np.abs(scores), kind="stable"):
        near = min(solved, key=lambda j: abs(scores[j] - scores[i]), default=None)
        if near is None or abs(scores[near] - scores[i]) > 1:
            start = np.full(weights.shape[1], scores[i])
            start = _newton(weights, t, levels[i], start, 0.25, ridge)
        else:
            start = theta[near] + 0.7 * (scores[i] - scores[near])
        theta[i] = _newton(weights, t, levels[i], start, width, ridge)
        solved.append(int(i))
    return theta
