"""The Bonferroni union of modified TA-OLS over a confidence set for the roots."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ..._errors import InputError
from ..._inference.bonferroni import BonferroniUnion, median_c
from ..._inference.union_options import UnionOptions, decide_drift, resolution
from ..._input import options
from ..._input.data import Data
from ..._numerics.cointegration import drift as drifts
from ..._numerics.cointegration import n_basis
from ..._numerics.cointegration.taols import BandRegression
from ..._numerics.core import bases
from ..._numerics.core.system import System
from ..._numerics.roots import bonferroni_levels as splits
from ..._numerics.roots.belts import Belt
from ..._types import LevelChoice
from .band_fit import COV_TYPES, BandFit

# The rule for a drift, and the smaller set of roots, are for up to this many regressors.
_FEW_REGRESSORS = 5


def _needs_drift(system: System) -> bool:
    """The rule of "auto". Among many regressors, some would seem to drift by chance."""
    d = system.x.shape[1]
    if system.n_trend > 1 or d <= _FEW_REGRESSORS:
        return drifts.may_matter(system)
    return d <= options.MOST_ROOTS_IN_A_TEST and drifts.is_ignored(system)


@dataclass(frozen=True, kw_only=True)
class BandOptions(UnionOptions):
    """A fitted band regression, and the options of its union with their defaults."""

    band: BandFit
    levels: LevelChoice = "paper"
    root_method: str = "grid_bootstrap"
    lags: Any = "auto"
    correction: str = "exact"
    cov_type: str = "nonrobust"
    drift: bool | str = "auto"

    named_levels = ("strict", "paper", "calibrated")
    not_keywords = ("seed", "band")

    def __post_init__(self) -> None:
        super().__post_init__()
        options.choice("correction", self.correction, ("exact", "local"))

    @property
    def robust(self) -> bool:
        """See `UnionOptions.robust`."""
        return options.choice("cov_type", self.cov_type, COV_TYPES) != "nonrobust"

    @cached_property
    def allows_drift(self) -> bool:
        """What ``drift`` comes to on these data."""
        system = self.band.system
        allows = decide_drift(self.drift, system, _needs_drift)
        if allows and system.n_trend == 1 and system.x.shape[1] > options.MOST_ROOTS_IN_A_TEST:
            raise InputError(
                f"drift=True takes at most {options.MOST_ROOTS_IN_A_TEST} regressors, because "
                "each slope then depends on every root. Use trend='ct'."
            )
        return allows

    @property
    def _detrends(self) -> bool:
        """Whether the regressors are given a trend that the relation lacks."""
        return self.allows_drift and self.band.system.n_trend == 1

    def _regressors_trend(self, system: System) -> int:
        return 2 if self._detrends else system.n_trend

    def _drift_doubts(self, data: Data) -> list[str]:
        return []  # only drift=False ignores one, and then diagnostics() has a row for it

    @cached_property
    def family(self) -> BandRegression:
        """Modified TA-OLS as a function of the roots."""
        fitted = self.band.with_drift if self._detrends else self.band.with_cov_type
        return replace(fitted(self.cov_type), exact=self.correction == "exact")

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        levels = self.plain_levels(belts)
        if levels is None:
            is_smaller = self._detrends and len(belts) <= _FEW_REGRESSORS
            published = splits.with_drift if is_smaller else splits.hwang_valdes
            levels = splits.LevelsByTest.alike(published(len(belts), resolution(belts)))
        # Only two-sided tests of slopes were calibrated, and none with a drift.
        if self.levels == "calibrated" and not self._detrends:
            levels = levels._replace(two_sided=self._calibrated_levels(data, belts))
        return BonferroniUnion(self.family, belts, levels, self.band.names, data.regressors)

    def _calibrated_levels(self, data: Data, belts: tuple[Belt, ...]) -> splits.Levels:
        if self.root_method != "grid_bootstrap" or data.trend == "ctt":
            raise InputError(
                "levels='calibrated' exists for root_method='grid_bootstrap' with the trends "
                "'c' and 'ct'. Use those, or levels='paper' or 'strict'."
            )
        family, system = self.family, data.system
        _, r2 = family.endogeneity(median_c(family, belts))
        band_width = self.band.n_basis * bases.spacing(self.band.basis)
        crowding = band_width / max(n_basis.hwang_sun(system), 1)
        return splits.calibrated(
            float(r2), family.df, crowding, len(belts), system.n_trend, resolution(belts)
        )
