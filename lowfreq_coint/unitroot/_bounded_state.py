"""What a fit of a bounded series saves, and the simulations that follow from it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .._base.persistence.fields import saved
from .._base.results import Results
from .._numerics import Array
from .._numerics.bounded import unit_root_statistics
from .._numerics.bounded.bounded_paths import NO_BOUNDS, Simulator
from .._numerics.bounded.bounded_root import root_belt
from .._numerics.roots.belts import Belt
from ._bounded_input import SIDES, read_fixed_bound


class BoundedState(Results):
    """The saved fields of `BoundedADFResults`. Each simulation runs once, on first use."""

    lags: int = saved("lags")
    max_lags: int = saved("max_lags")
    reselect: bool = saved("reselect")
    variance_lags: int = saved("variance_lags", default=None)
    root_lags: int = saved("root_lags")
    demean: str = saved("demean")
    simulation: str = saved("simulation")
    n_sim: int = saved("n_sim")
    long_run_variance: float = saved("long_run_variance")
    _lag_sum: float = saved("_lag_sum", default=np.nan)
    _criterion: str | None = saved("_criterion", default=None)
    _selection: tuple[str, int] | None = saved("_selection")
    _statistics: Array = saved("_statistics")
    _colour: Array = saved("_colour")
    _root_colour: Array = saved("_root_colour")
    _root_variance: float = saved("_root_variance")
    _volatility: Array = saved("_volatility")
    _seed: int = saved("_seed")
    # The fit's own copy, so that a later change to the model does not reach it.
    _bounds: Array = saved("_bounds", default=None)
    # The long-run variance that scales the bounds, and its lags.
    _scale_variance: float = saved("_scale_variance", default=None)
    _scale_lags: int = saved("_scale_lags", default=None)
    # The simulations run on first use. They are saved, because numpy's streams may change.
    _saved_draws: Array | None = saved("_draws", default=None)
    _saved_belt: Belt | None = saved("_belt", default=None)

    def __init__(self, model: Any, params: Array, cov: Array, **state: Any) -> None:
        super().__init__(model, params, cov, **state)
        # The first release did not save these, and they follow from what it did.
        if self.variance_lags is None:
            self.variance_lags = self.lags
        if self._scale_variance is None:
            self._scale_variance, self._scale_lags = self.long_run_variance, self.lags
        if self._bounds is None:
            self._bounds = np.array([read_fixed_bound(s, getattr(model, s)) for s in SIDES])

    def __reduce__(self) -> tuple[Any, ...]:
        self._saved_draws, self._saved_belt = self._draws, self._belt
        return super().__reduce__()

    @cached_property
    def _simulator(self) -> Simulator:
        return Simulator(
            lags=self.lags,
            variance_lags=self.variance_lags,
            scale_lags=self._scale_lags,
            gls=self.demean == "gls",
            limit=self.simulation == "asymptotic",
            colour=self._colour,
            volatility=self._volatility,
            n_sim=self.n_sim,
            seed=self._seed,
            selection=self._selection,
        )

    @property
    def _path_sd(self) -> float:
        """The long-run standard deviation of the whole path, which scales the bounds."""
        return float(np.sqrt(self._scale_variance * self.nobs))

    def _scaled(self, levels: Array) -> Array:
        return (levels - self._data.y[0]) / self._path_sd

    @cached_property
    def _draws(self) -> Array:
        """Null draws with the bounds first, and without them last."""
        if self._saved_draws is not None:
            return self._saved_draws
        candidates = [NO_BOUNDS]
        if np.isfinite(self._bounds).any():
            candidates.insert(0, self._scaled(self._bounds))
        return self._simulator.null_draws(candidates)

    @cached_property
    def _draws_with_bounds(self) -> Array:
        """The first of `_draws`. Alone, it takes two thirds of the time."""
        if self._saved_draws is not None or "_draws" in vars(self):
            return self._draws[0]
        return self._simulator.null_draws([self._scaled(self._bounds)])[0]

    @cached_property
    def _unit_root_pvalues(self) -> Array:
        """The five p-values with the bounds, and below them those without."""
        return unit_root_statistics.pvalues(self._statistics, self._draws)[[0, -1]]

    def _pvalues_at(self, candidates: Sequence[Array]) -> Array:
        """P-values by (candidate bounds, test)."""
        draws = self._simulator.null_draws([self._scaled(bounds) for bounds in candidates])
        return unit_root_statistics.pvalues(self._statistics, draws)

    @cached_property
    def _belt(self) -> Belt:
        if self._saved_belt is not None:
            return self._saved_belt
        c = self.nobs * (1 - self._estimate.params[0])
        se = self.nobs * float(np.sqrt(self._estimate.cov[0, 0]))
        # The root has its own lags, and so its own estimate of the long-run variance.
        y = self._data.y
        path_sd = np.sqrt(self._root_variance * self.nobs)
        bounds = (self._bounds - y[0]) / path_sd
        mean = float((y.mean() - y[0]) / path_sd)
        simulator = replace(self._simulator, lags=self.root_lags, colour=self._root_colour)
        return root_belt(simulator, c, se, bounds, mean)
