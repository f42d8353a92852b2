"""Confidence sets for the root of a bounded series.

The t-test of each c is inverted under the regulated process of Cavaliere and Xu (2014,
Remark 3.5).
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from .. import Array
from ..core import adf
from ..roots import belts
from ..roots.belts import Belt
from . import unit_root_statistics
from .bounded_paths import Simulator

_NODES = 7
_NO_MASS = 1e-10


def _truncated_mean(centre: float, sd: float, bounds: Array) -> Array:
    """The mean of a normal variable, given that it lies within the bounds."""
    low, high = (bounds - centre) / sd
    mass = ndtr(high) - ndtr(low)
    density_gap = (np.exp(-(low**2) / 2) - np.exp(-(high**2) / 2)) / np.sqrt(2 * np.pi)
    mean = centre + sd * density_gap / np.maximum(mass, _NO_MASS)
    # Far out in a tail, the variable keeps to the nearer bound.
    return np.where(mass > _NO_MASS, mean, np.clip(centre, *bounds))


def _attractor(c: float, bounds: Array, mean: float) -> float:
    """The level, within the bounds, to which a process with this mean reverts.

    A reflected Ornstein-Uhlenbeck process has a truncated normal stationary distribution.
    If the bounds move, its mean is averaged over the dates.
    """
    if c < 1e-6:
        return mean
    sd = (2 * c) ** -0.5

    def excess(level: float) -> float:
        return float(_truncated_mean(level, sd, bounds).mean() - mean)

    lowest, highest = np.clip([mean - 2 * sd, mean + 2 * sd], bounds[0].min(), bounds[1].max())
    if excess(lowest) >= 0:
        return float(lowest)
    if excess(highest) <= 0:
        return float(highest)
    return float(brentq(excess, lowest, highest))


def _t_statistics(simulator: Simulator, shocks: Array, bounds: Array, c: float) -> Array:
    """The t-statistic of the true c on each path."""
    z = unit_root_statistics.demean(simulator.paths(shocks, bounds, c), simulator.gls)
    fit = adf.regress(z, 0 if simulator.limit else simulator.lags, 0)
    with np.errstate(all="ignore"):
        true_coef = -c * np.abs(1 - fit.lag_sum) / simulator.steps
        t = (fit.coef - true_coef) / fit.se
    return np.nan_to_num(t, nan=-1e6, posinf=1e6, neginf=-1e6)


def root_belt(
    simulator: Simulator, estimate: float, se: float, bounds: Array, mean: float
) -> Belt:
    """Test each c near its estimate. The bounds and the mean are in the paper's scale."""
    last = min(max(estimate + 3 * se, se), 1.5 * simulator.steps)
    first = min(max(estimate - 6 * se, 0), last / 2)
    nodes = belts.simulation_nodes(first, last, _NODES)
    # A constant added to the shocks makes the paths revert to the attractor, not to zero.
    pulls = {c: c * _attractor(c, bounds, mean) / simulator.steps**0.5 for c in nodes.tolist()}
    batches = [
        [_t_statistics(simulator, shocks + pull, bounds, c) for c, pull in pulls.items()]
        for shocks in simulator.shocks()
    ]
    quantiles = belts.sample_quantiles(np.hstack(batches))

    def quantiles_at(c: Array) -> Array:
        return belts.interpolate_rows(
            belts.simulation_scale(c), belts.simulation_scale(nodes), quantiles
        )

    resolution = 1 / (simulator.n_sim + 1)
    return belts.centred_belt(estimate, se, 0.0, quantiles_at, resolution, simulator.lags)
