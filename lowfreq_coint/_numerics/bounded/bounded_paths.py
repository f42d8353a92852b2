"""Simulate the unit root statistics under bounds (Cavaliere and Xu, 2014, section 4)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..._progress import progress
from .. import BATCH_ELEMENTS, Array
from ..core import adf
from ..core.recursion import ar_filter, regulate
from . import unit_root_statistics

NO_BOUNDS = np.array([-np.inf, np.inf])
NO_BOUNDS.setflags(write=False)
# Longer series are simulated on this many steps, with the same scaled bounds.
LONGEST_PATH = 5_000
_PILOT_PATHS = 64
_GROUP_ELEMENTS = 500_000


def volatility(resid: Array, nobs: int, steps: int) -> Array:
    """The size of the residual at each simulated step, with a mean square of one."""
    # The first dates have no residual, because they serve as lags.
    first_squares = np.full(nobs - len(resid), np.mean(resid[:10] ** 2))
    squares = np.r_[first_squares, resid**2]
    edges = np.arange(steps + 1) * nobs // steps
    # A step averages the dates that it spans, or repeats the date that it falls within.
    squares = np.add.reduceat(squares, edges[:-1]) / np.maximum(np.diff(edges), 1)
    return np.sqrt(squares / squares.mean())


@dataclass(frozen=True, kw_only=True)
class Simulator:
    """Paths from zero with a long-run variance of one per step (eqs. 4.11 to 4.14).

    Bounds are in the paper's scale (eq. 4.10): a lower and an upper number or, if they
    move, two rows with a value for each date of the data.

    With ``limit``, paths are clipped at the bounds and get the statistics' limits.
    Otherwise they are reflected and treated as the data are. That includes ``lags`` and
    ``variance_lags``, as in `bounded.statistics`, and any ``selection`` of lags: a
    criterion, and the most lags that it tries. The data's bounds were scaled by a
    long-run variance with ``scale_lags``.

    The shocks have the autoregressive coefficients ``colour``, and ``volatility`` holds
    the size of their innovation at each step.
    """

    lags: int
    variance_lags: int
    scale_lags: int
    gls: bool
    limit: bool
    colour: Array
    volatility: Array
    n_sim: int
    seed: int
    selection: tuple[str, int] | None = None

    @property
    def steps(self) -> int:
        return len(self.volatility)

    def shocks(self) -> Iterator[Array]:
        """Batches of shocks, by step and path. Every call gives the same ones."""
        rng = np.random.default_rng(self.seed)
        most_lags = self.selection[1] if self.selection else self.lags
        elements_per_path = max(self.steps, 4 * (most_lags + 2) ** 2)
        width = max(BATCH_ELEMENTS // elements_per_path, 1)
        scale = (self.volatility * (1 - self.colour.sum())).astype(np.float32)
        for first in progress(range(0, self.n_sim, width), "Simulating batches of paths"):
            count = min(width, self.n_sim - first)
            shocks = rng.standard_normal((self.steps, count), dtype=np.float32)
            shocks *= scale[:, None]
            if len(self.colour):
                shocks = ar_filter(shocks, self.colour)[len(self.colour) :]
            yield shocks

    def _on_paths(self, bounds: Array) -> Array:
        """Bounds in the units of the shocks and, if they move, at the dates of a path."""
        if bounds.ndim == 2:
            nobs = bounds.shape[1] - 1
            # A step takes the bounds of the observation that it ends in, so round up.
            bounds = bounds[:, -(-np.arange(self.steps + 1) * nobs // self.steps)]
        return bounds * self.steps**0.5

    def paths(self, shocks: Array, bounds: Array, c: float = 0.0) -> Array:
        """Paths with the root ``1 - c / steps``, by path and date."""
        bounds = self._on_paths(bounds)
        lower, upper = bounds if bounds.ndim == 1 else bounds[:, 1:]
        return regulate(shocks, 1 - c / self.steps, lower, upper, reflect=not self.limit).T

    def _limit_variance(self, x: Array, bounds: Array) -> Array | float:
        """The limit of the estimated variance: the shocks', and that of forced jumps."""
        if bounds.ndim == 1:
            return 1.0
        return 1 + np.mean(
            unit_root_statistics.forced_moves(x, self._on_paths(bounds)) ** 2, axis=-1
        )

    def _statistics(self, shocks: Array, bounds: Array) -> Array:
        """The five statistics of each path."""
        x = self.paths(shocks, bounds)
        # Small groups reuse their work arrays' memory, which is quicker than getting more.
        groups = np.array_split(x, 1 + x.size // _GROUP_ELEMENTS)
        return np.hstack([self._group_statistics(group, bounds) for group in groups])

    def _group_statistics(self, x: Array, bounds: Array) -> Array:
        z = unit_root_statistics.demean(x, self.gls)
        if self.limit:
            return unit_root_statistics.limit_statistics(z, self._limit_variance(x, bounds))
        lags: int | Array = self.lags
        if self.selection is not None:
            ols_demeaned = unit_root_statistics.demean(z, gls=False) if self.gls else z
            lags = adf.select_lags(ols_demeaned, *self.selection, 0)
        fewer_lags = self.variance_lags if self.variance_lags < self.lags else None
        return unit_root_statistics.statistics(z, lags, fewer_lags)

    def _log_variances(self, shocks: Array, bounds: Array) -> Array:
        """The log of the long-run variance that would be estimated on each path."""
        x = unit_root_statistics.without_forced_moves(
            self.paths(shocks, bounds), self._on_paths(bounds)
        )
        z = unit_root_statistics.demean(x, self.gls)
        with np.errstate(all="ignore"):
            return np.log(
                unit_root_statistics.long_run_variance(adf.regress(z, self.scale_lags, 0))
            )

    def _tightened(self, shocks: Array, candidates: Sequence[Array]) -> list[Array]:
        """Correct scaled bounds for the variance that reflections hide.

        A reflected step is shorter than its shock, so the estimated long-run variance is
        too small and the bounds look too far away. The same shocks, with and without
        bounds, show by how much.
        """
        without_bounds = self._log_variances(shocks, NO_BOUNDS)
        tightened = []
        for bounds in candidates:
            if np.isfinite(bounds).any():
                log_ratios = self._log_variances(shocks, bounds) - without_bounds
                log_ratios = np.nan_to_num(log_ratios, posinf=0, neginf=0).clip(-2, 2)
                bounds = bounds * np.exp(log_ratios.mean() / 2)
            tightened.append(bounds)
        return tightened

    def null_draws(self, candidates: Sequence[Array]) -> Array:
        """Draws by (candidate bounds, statistic, path), all from the same shocks."""
        shape = len(candidates), len(unit_root_statistics.STATISTICS), self.n_sim
        draws = np.empty(shape, dtype=np.float32)
        first = 0
        for shocks in self.shocks():
            if first == 0 and not self.limit:
                candidates = self._tightened(shocks[:, :_PILOT_PATHS], candidates)
            last = first + shocks.shape[1]
            for i, bounds in enumerate(candidates):
                draws[i, :, first:last] = self._statistics(shocks, bounds)
            first = last
        # A path that gives no statistic counts against rejection.
        draws[np.isnan(draws)] = -np.inf
        return draws
