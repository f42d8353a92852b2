"""The keywords of the Bonferroni methods, and the levels that they call for."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, TypeVar

import numpy as np

from .._errors import InputError, InputWarning, warn
from .._input import options
from .._input.data import Data
from .._numerics.core.system import System
from .._numerics.roots import bonferroni_levels as splits
from .._numerics.roots.belts import Belt
from .._types import LevelChoice
from . import drift_options
from .bonferroni import BonferroniUnion
from .diagnostics import Doubt
from .root_options import RootOptions, check_root_options, reversal_doubts

_O = TypeVar("_O", bound="UnionOptions")


@dataclass(frozen=True, kw_only=True)
class UnionOptions(ABC):
    """The options of every Bonferroni union. A family of estimators adds its own.

    A results object holds one of these, which says what a keyword means if a call
    leaves it out.
    """

    levels: LevelChoice
    root_method: str
    lags: Any
    c_map: Any = None
    n_boot: int = 999
    seed: int = options.seed(0)

    named_levels: ClassVar[tuple[str, ...]] = ("strict", "paper")
    not_keywords: ClassVar[tuple[str, ...]] = ("seed",)
    explosive: ClassVar[bool] = False
    # What to do if x drifts; None for a union that can allow for it.
    drift_remedy: ClassVar[str | None] = "Use trend='ct'."

    def __post_init__(self) -> None:
        object.__setattr__(self, "levels", _check_levels(self.levels, self.named_levels))

    @property
    def robust(self) -> bool:
        """Whether the roots' intervals allow a variance that changes over time."""
        return False

    @abstractmethod
    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """The inference that allows every root in the belts' confidence set."""

    def override(self: _O, keywords: Mapping[str, Any], data: Data) -> _O:
        """These options, with the keywords of one call in place of theirs."""
        allowed = [field.name for field in fields(self) if field.name not in self.not_keywords]
        options.known_keywords(keywords, [*allowed, "rng"])
        changes = dict(keywords)
        if "drift" in changes:
            changes["drift"] = drift_options.roots_allow_drift(changes["drift"], data.system)
        # The methods' signatures use these defaults to mean "not given".
        for name in ("levels", "root_method"):
            if changes.get(name) is None:
                changes.pop(name, None)
        if "lags" in changes:  # the map that a fit chose belongs to the lags that it chose
            changes.setdefault("c_map", None)
        rng = changes.pop("rng", "default")
        if not (isinstance(rng, str) and rng == "default"):
            changes["seed"] = options.seed(rng)
        return replace(self, **changes)

    def _regressors_trend(self, system: System) -> int:
        """How many powers of time the regressors have. Each has a mean at least."""
        return max(system.n_trend, 1)

    def doubts(self, data: Data) -> list[Doubt]:
        """What in these data could make the union's tests reject too often."""
        system, chosen = data.system, self.roots(data.system)
        x = system.around_trend if chosen.n_trend > 1 else system.stochastic
        reversals = reversal_doubts(x, data.regressors, chosen)
        doubts = [Doubt("moving_average", text) for text in reversals]
        if self.drift_remedy is None:
            return doubts
        return doubts + drift_options.ignored_by_union(data, self.drift_remedy)

    def roots(self, system: System) -> RootOptions:
        """The checked options for the roots of a system's regressors."""
        return check_root_options(
            system.x.shape,
            self._regressors_trend(system),
            method=self.root_method,
            lags=self.lags,
            n_boot=self.n_boot,
            seed=self.seed,
            explosive=self.explosive,
            c_map=self.c_map,
            robust=self.robust,
        )

    def overall_level(self, alpha: float | None, *, levels_given: bool) -> float:
        """The level of an interval, from the call's ``alpha`` or from a pair of levels.

        ``levels_given`` says that the levels came from the same call, not from the fit.
        """
        if not isinstance(self.levels, tuple):
            return 0.05 if alpha is None else options.level(alpha)
        total = sum(self.levels)
        if alpha is None:
            return total
        alpha = options.level(alpha)
        if not levels_given:
            return alpha
        if not np.isclose(alpha, total):
            warn(
                f"alpha={alpha:g} is not used, because levels={self.levels} sets the level to "
                f"its sum, {total:g}. Pass one or the other.",
                InputWarning,
            )
        return total

    def plain_levels(self, belts: Sequence[Belt]) -> splits.LevelsByTest | None:
        """The levels of "strict" or of a pair, which need nothing from the estimator."""
        if self.levels == "strict":
            root_share = slope_share = 0.5
        elif isinstance(self.levels, tuple):
            root_share, slope_share = np.divide(self.levels, sum(self.levels)).tolist()
        else:
            return None
        levels = splits.proportional(root_share, slope_share, len(belts), resolution(belts))
        return splits.LevelsByTest.alike(levels)


def _check_levels(levels: Any, words: Sequence[str]) -> LevelChoice:
    """Check a named split, or a pair of levels for the roots and the slope."""
    if isinstance(levels, tuple | list | np.ndarray) and np.shape(levels) == (2,):
        for_roots, for_slope = (options.level(value, "levels") for value in levels)
        if for_roots + for_slope < 1:
            return for_roots, for_slope
    elif isinstance(levels, str) and levels in words:
        return levels
    raise InputError(
        f"levels={levels!r} is not allowed here. Use one of {options.listed(words)}, or a "
        "pair (level for the roots, level for the slope) that sums to less than one."
    )


def resolution(belts: Sequence[Belt]) -> float:
    """The smallest tail probability that every belt measures."""
    return max(belt.resolution for belt in belts)
