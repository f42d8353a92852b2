"""From a results object and the Bonferroni keywords to a `Bonferroni` inference."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cache
from typing import Any, ClassVar

from .._errors import ValidityWarning, warn
from .._input import options
from .._numerics import levels as splits
from .._numerics.belts import Belt
from .._numerics.roots import root_belt
from .bonferroni import Bonferroni, Family, check_levels
from .root_intervals import (
    RootInterval,
    RootIntervals,
    check_belt_options,
    moving_average_doubts,
)

_REMEMBERED = 8
_DEFAULT_SEED = options.seed(0)


class Union(ABC):
    """The options of one call. A subclass supplies the inference at known roots.

    A keyword left out takes the value of the results' ``_union_options``, if the fit
    had such options, and otherwise that of ``defaults``. Results may also keep the
    ``_belts`` that their own options gave.
    """

    defaults: ClassVar[dict[str, Any]]
    words: ClassVar[tuple[str, ...]] = ("strict", "paper")
    explosive: ClassVar[bool] = False

    def __init__(
        self, results: Any, levels: Any, root_method: Any, rng: Any, tuning: dict[str, Any]
    ) -> None:
        self.results, self.data = results, results._data
        chosen = {"n_boot": 999} | self.defaults | getattr(results, "_union_options", {})
        seed = chosen.pop("seed", None)
        options.known_keywords(tuning, [*chosen, "rng"])
        named = {"levels": levels, "root_method": root_method}
        self.options = chosen | tuning | {k: v for k, v in named.items() if v is not None}
        self.levels = check_levels(self.options["levels"], self.words)
        as_fitted = root_method is None and not tuning.keys() & {"lags", "n_boot"}
        if not (isinstance(rng, str) and rng == "default"):
            seed, as_fitted = options.seed(rng), False
        self._kept = getattr(results, "_belts", ()) if as_fitted else ()
        self._seed = _DEFAULT_SEED if seed is None else seed

    @abstractmethod
    def family(self) -> tuple[Family, list[str]]:
        """The estimator at known roots, and the names of its coefficients."""

    @abstractmethod
    def named_levels(self, family: Any, belts: tuple[Belt, ...], kind: str) -> splits.Levels:
        """The splits of ``levels``, a word other than "strict", for a kind of test."""

    def level(self, alpha: float) -> float:
        """The overall level, which an explicit pair of levels sets."""
        alpha = options.level(alpha)
        return alpha if isinstance(self.levels, str) else sum(self.levels)

    def belts(self) -> tuple[Belt, ...]:
        """Each regressor's belt. The model remembers the last few."""
        if self._kept:
            return self._kept
        system, memory = self.data.system, self.results.model._belts
        n_trend = max(system.n_trend, 1)
        given = (self.options[key] for key in ("root_method", "lags", "n_boot"))
        method, lags, n_boot = check_belt_options(
            next(given), next(given), next(given), system.x.shape, n_trend, "root_method"
        )

        def key(lags: tuple[Any, ...]) -> tuple[Any, ...]:
            return method, lags, n_boot, self._seed

        if key(lags) not in memory:
            if len(memory) > _REMEMBERED:
                memory.clear()
            draws: dict[str, Any] = {
                "n_boot": n_boot,
                "explosive": self.explosive,
                "seed": self._seed,
            }
            found = tuple(
                root_belt(x, method, n_trend, own, **draws)
                for x, own in zip(system.stochastic.T, lags, strict=True)
            )
            memory[key(lags)] = memory[key(tuple(belt.lags for belt in found))] = found
        return memory[key(lags)]

    def inference(self) -> Bonferroni:
        """The union that the options call for."""
        family, names = self.family()
        found, x = self.belts(), self.data.system.stochastic
        for note in moving_average_doubts(x, self.data.regressors, self.options["lags"]):
            warn(note, ValidityWarning)

        @cache
        def levels(kind: str) -> splits.Levels:
            if self.levels in self.words[1:]:
                return self.named_levels(family, found, kind)
            root, slope = (1, 1) if self.levels == "strict" else self.levels
            total = root + slope
            return splits.proportional(
                root / total, slope / total, len(found), resolution(found)
            )

        return Bonferroni(family, found, levels, names, names.index(self.data.regressors[0]))


def resolution(belts: tuple[Belt, ...]) -> float:
    """The smallest tail probability that every belt measures."""
    return max(belt.resolution for belt in belts)


def root_intervals(
    inference: Bonferroni, alpha: float, results: Any, method: str
) -> RootIntervals:
    """The roots' intervals behind the two-sided Bonferroni intervals at a level."""
    tails = inference.split(max(alpha, inference.reach("two-sided")[0]))[:2]
    return RootIntervals(
        RootInterval(belt, tails, name, method, results.nobs)
        for belt, name in zip(inference.belts, results._data.regressors, strict=True)
    )
