"""Unit root statistics and their laws under bounds (Cavaliere and Xu, 2014)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from . import BATCH_ELEMENTS, Array, adf
from .belts import (
    Belt,
    centred_belt,
    interpolate_rows,
    sample_quantiles,
    simulation_nodes,
    simulation_scale,
)
from .linear import dot
from .recursion import ar_filter, regulate
from .roots import DFGLS_C_BAR

STATISTICS = ("adf_alpha", "adf_t", "mz_alpha", "mz_t", "msb")
# Longer series are simulated on this many steps, with the same scaled bounds.
LONGEST_PATH = 5_000
_PILOT = 64


def demean(x: Array, gls: bool) -> Array:
    """Remove the mean of each series, by OLS or by GLS."""
    if gls:
        return adf.gls_detrend(x, 1, DFGLS_C_BAR[1])
    return x - x.mean(-1, keepdims=True)


def _m_statistics(z: Array, variance: Array | float) -> tuple[Array, Array]:
    """MZ-alpha and MSB of demeaned series, given the long-run variance."""
    nobs = z.shape[-1] - 1
    square = dot(z[..., :-1], z[..., :-1]) / nobs**2
    ends = (z[..., -1] ** 2 - z[..., 0] ** 2) / nobs
    return (ends - variance) / (2 * square), np.sqrt(square / variance)


def statistics(z: Array, lags: int | Array) -> Array:
    """The five statistics of demeaned series, on the first axis. Small rejects."""
    fit = adf.regress(z, lags, 0) if isinstance(lags, int) else adf.regress_each(z, lags)
    with np.errstate(all="ignore"):
        b1 = np.abs(1 - fit.lag_sum)
        mz, msb = _m_statistics(z, fit.variance / b1**2)
        adf_alpha = (z.shape[-1] - 1) * fit.coef / b1
        return np.array([adf_alpha, fit.coef / fit.se, mz, mz * msb, msb])


def _limit_statistics(z: Array) -> Array:
    """The limit functionals of Algorithm 1, step (iii), for unit variance."""
    mz, msb = _m_statistics(z, 1.0)
    return np.array([mz, mz * msb, mz, mz * msb, msb])


def volatility(resid: Array, nobs: int, steps: int) -> Array:
    """The size of the residual at each simulated step, with a mean square of one."""
    squares = np.r_[np.full(nobs - len(resid), np.mean(resid[:10] ** 2)), resid**2]
    edges = np.arange(steps + 1) * nobs // steps
    squares = np.add.reduceat(squares, edges[:-1]) / np.diff(edges)
    return np.sqrt(squares / squares.mean())


@dataclass(frozen=True)
class Simulator:
    """Paths from zero with a long-run variance of one per step (eqs. 4.11 to 4.14).

    Bounds are in the paper's scale. ``limit`` clips paths and applies the limit
    functionals; otherwise paths are reflected and treated exactly as the data are. That
    includes any ``selection`` of lags, a criterion and the most that it tries.
    """

    steps: int
    lags: int
    gls: bool
    limit: bool
    colour: Array
    volatility: Array
    n_sim: int
    seed: int
    selection: tuple[str, int] | None = None

    def _shocks(self) -> Iterator[Array]:
        rng = np.random.default_rng(self.seed)
        most = self.selection[1] if self.selection else self.lags
        width = max(BATCH_ELEMENTS // max(self.steps, 4 * (most + 2) ** 2), 1)
        scale = (self.volatility * (1 - self.colour.sum())).astype(np.float32)
        for first in range(0, self.n_sim, width):
            count = min(width, self.n_sim - first)
            shocks = rng.standard_normal((self.steps, count), dtype=np.float32)
            shocks *= scale[:, None]
            if len(self.colour):
                shocks = ar_filter(shocks, self.colour)[len(self.colour) :]
            yield shocks

    def _paths(self, shocks: Array, bounds: Array, c: float = 0.0) -> Array:
        lower, upper = (float(bound) for bound in bounds * self.steps**0.5)
        x = regulate(shocks, 1 - c / self.steps, lower, upper, reflect=not self.limit)
        return demean(x.T, self.gls)

    def _statistics(self, z: Array) -> Array:
        if self.limit:
            return _limit_statistics(z)
        if self.selection is None:
            return statistics(z, self.lags)
        return statistics(
            z, adf.select_lags(demean(z, False) if self.gls else z, *self.selection, 0)
        )

    def _tightened(self, shocks: Array, bounds: Array) -> Array:
        """Correct scaled bounds for the variance that reflections hide.

        A reflected step is shorter than its shock, so the estimated long-run variance is
        too small and the bounds look too far away. The same shocks, with and without
        bounds, show by how much.
        """

        def log_variance(pair: Array) -> Array:
            fit = adf.regress(self._paths(shocks, pair), self.lags, 0)
            with np.errstate(all="ignore"):
                return np.log(fit.variance / (1 - fit.lag_sum) ** 2)

        scales, free = np.ones((len(bounds), 1)), log_variance(np.array([-np.inf, np.inf]))
        for i in np.flatnonzero(np.isfinite(bounds).any(1)):
            ratios = np.nan_to_num(log_variance(bounds[i]) - free, posinf=0, neginf=0)
            scales[i] = np.exp(ratios.clip(-2, 2).mean() / 2)
        return bounds * scales

    def null_draws(self, bounds: Array) -> Array:
        """Draws by (pair of bounds, statistic, path), all from the same shocks."""
        draws = np.empty((len(bounds), len(STATISTICS), self.n_sim), dtype=np.float32)
        first = 0
        for shocks in self._shocks():
            if not (first or self.limit):
                bounds = self._tightened(shocks[:, :_PILOT], bounds)
            part = slice(first, first := first + shocks.shape[1])
            for out, pair in zip(draws, bounds, strict=True):
                z = self._paths(shocks, pair)
                out[:, part] = self._statistics(z)
        # A path that gives no statistic counts against rejection.
        draws[np.isnan(draws)] = -np.inf
        return draws

    def root_belt(self, estimate: float, se: float, bounds: Array, mean: float) -> Belt:
        """Invert the t-test of each c under the regulated process of Remark 3.5."""
        last = min(max(estimate + 3 * se, se), 1.5 * self.steps)
        first = min(max(estimate - 6 * se, 0), last / 2)
        nodes = simulation_nodes(first, last, 7)
        pulls = [c * _attractor(c, bounds, mean) / self.steps**0.5 for c in nodes]
        lags, parts = 0 if self.limit else self.lags, []
        for shocks in self._shocks():
            rows = []
            for c, pull in zip(nodes.tolist(), pulls, strict=True):
                fit = adf.regress(self._paths(shocks + float(pull), bounds, c), lags, 0)
                with np.errstate(all="ignore"):
                    null = -c * np.abs(1 - fit.lag_sum) / self.steps
                    rows.append((fit.coef - null) / fit.se)
            parts.append(np.nan_to_num(rows, nan=-1e6, posinf=1e6, neginf=-1e6))
        quantiles = sample_quantiles(np.hstack(parts))

        def at(c: Array) -> Array:
            scale = simulation_scale(c), simulation_scale(nodes)
            return interpolate_rows(*scale, quantiles)

        return centred_belt(estimate, se, 0.0, at, 1 / (self.n_sim + 1), self.lags)


def _attractor(c: float, bounds: Array, mean: float) -> float:
    """The level, within the bounds, to which a process with this mean reverts.

    A reflected Ornstein-Uhlenbeck process has a truncated normal stationary law.
    """
    if c < 1e-6:
        return mean
    sd = (2 * c) ** -0.5

    def excess(level: float) -> float:
        z = (bounds - level) / sd
        push = -np.diff(np.exp(-(z**2) / 2)) / np.sqrt(2 * np.pi) / np.diff(ndtr(z))
        return float(level + sd * push[0] - mean)

    low, high = np.clip([mean - 2 * sd, mean + 2 * sd], *bounds)
    if excess(low) >= 0:
        return float(low)
    return float(high if excess(high) <= 0 else brentq(excess, low, high))


def pvalues(observed: Array, draws: Array) -> Array:
    """``(count + 1) / (B + 1)`` for each statistic."""
    return ((draws <= observed[:, None]).sum(-1) + 1) / (draws.shape[-1] + 1)
