"""The Bonferroni union of modified TA-OLS over a confidence set for the roots."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from .._errors import InputError
from .._inference.bonferroni import BonferroniUnion, median_c
from .._inference.root_options import is_robust
from .._inference.union_options import UnionOptions, resolution
from .._input import options
from .._input.data import Data
from .._numerics.cointegration import n_basis
from .._numerics.cointegration.taols import BandRegression
from .._numerics.core import bases
from .._numerics.roots import bonferroni_levels as splits
from .._numerics.roots.belts import Belt
from .._types import LevelChoice
from ._band import BandFit


@dataclass(frozen=True, kw_only=True)
class BandOptions(UnionOptions):
    """A fitted band regression, and the options of its union with their defaults."""

    band: BandFit
    levels: LevelChoice = "paper"
    root_method: str = "grid_bootstrap"
    lags: Any = "auto"
    correction: str = "exact"
    cov_type: str = "nonrobust"

    named_levels = ("strict", "paper", "calibrated")
    not_keywords = ("seed", "band")

    def __post_init__(self) -> None:
        super().__post_init__()
        options.choice("correction", self.correction, ("exact", "local"))

    @property
    def robust(self) -> bool:
        """See `UnionOptions.robust`."""
        return is_robust(self.cov_type)

    @property
    def family(self) -> BandRegression:
        """Modified TA-OLS as a function of the roots."""
        regression = self.band.with_cov_type(self.cov_type)
        return replace(regression, exact=self.correction == "exact")

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        levels = self.plain_levels(belts)
        if levels is None:
            published = splits.hwang_valdes(len(belts), resolution(belts))
            levels = splits.LevelsByTest.alike(published)
        if self.levels == "calibrated":  # only two-sided tests of slopes were calibrated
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
