"""The decisions of a band fit, and everything that follows from them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._errors import InputError
from ..._inference.bonferroni import BonferroniUnion, median_c
from ..._inference.drift_options import roots_allow_drift
from ..._inference.inference import Inference, Wald
from ..._inference.union_options import UnionOptions, resolution
from ..._input import options
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import n_basis as n_basis_rules
from ..._numerics.cointegration.drift_evidence import FEW_REGRESSORS
from ..._numerics.cointegration.taols import BandRegression
from ..._numerics.core import bases
from ..._numerics.core.distributions import Student
from ..._numerics.core.system import System
from ..._numerics.roots import bonferroni_levels as splits
from ..._numerics.roots.belts import Belt
from ..._types import LevelChoice
from .._tuning_values import one_or_each
from .band_fit import COV_TYPES, BandFit, fit_band


@dataclass(frozen=True, kw_only=True)
class BandTuning(UnionOptions):
    """Every decision of a band fit. K and the drift are settled, and never "auto".

    ``c`` is the known c of the regressors, or None if their roots are unknown. The lags of
    those roots are settled when they are found, by `BandAnalysis.with_roots`.
    """

    n_basis: int
    basis: str = "fourier"
    cov_type: str = "nonrobust"
    drift: bool = False
    c: float | tuple[float, ...] | None = None
    correction: str = "exact"
    levels: LevelChoice = "paper"
    root_method: str = "grid_bootstrap"
    lags: Any = "auto"

    named_levels = ("strict", "paper", "calibrated")
    not_keywords = ("seed", "n_basis", "basis", "c")
    drift_remedy = None  # only drift=False ignores one, and diagnostics() has a row for that

    def __post_init__(self) -> None:
        super().__post_init__()
        options.choice("correction", self.correction, ("exact", "local"))
        options.choice("cov_type", self.cov_type, COV_TYPES)

    @property
    def robust(self) -> bool:
        """See `UnionOptions.robust`."""
        return self.cov_type != "nonrobust"

    def detrends(self, system: System) -> bool:
        """Whether the regressors are given a trend that the relation lacks."""
        return self.drift and system.n_trend == 1

    def _regressors_trend(self, system: System) -> int:
        return 2 if self.detrends(system) else system.n_trend

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        return BandAnalysis.of(data, self, belts).union


@dataclass(frozen=True, eq=False)
class BandAnalysis:
    """A band regression under one tuning, with the belts of any unknown roots."""

    data: Data
    tuning: BandTuning
    band: BandFit
    belts: tuple[Belt, ...] = ()

    @classmethod
    def choose(
        cls, data: Data, n_basis: int | str, basis: str, cov_type: str, drift: Any, **rest: Any
    ) -> BandAnalysis:
        """Check the keywords of a fit, and let the data settle K and the drift."""
        band = fit_band(data, n_basis, basis, cov_type)
        allows_drift = roots_allow_drift(drift, data.system)
        tuning = BandTuning(
            n_basis=band.n_basis, basis=basis, cov_type=cov_type, drift=allows_drift, **rest
        )
        return cls(data, tuning, band)

    @classmethod
    def of(cls, data: Data, tuning: BandTuning, belts: tuple[Belt, ...] = ()) -> BandAnalysis:
        """The analysis under decisions that were made before."""
        band = fit_band(data, tuning.n_basis, tuning.basis, tuning.cov_type)
        return cls(data, tuning, band, belts)

    def with_roots(self, belts: tuple[Belt, ...]) -> BandAnalysis:
        """Add the roots' belts, and settle the lags and the maps to c that they chose."""
        lags = one_or_each([belt.lags for belt in belts])
        c_map = one_or_each([belt.c_map for belt in belts])
        return replace(self, tuning=replace(self.tuning, lags=lags, c_map=c_map), belts=belts)

    def with_n_basis(self, n_basis: int) -> BandAnalysis:
        """The same analysis on another band."""
        return self.of(self.data, replace(self.tuning, n_basis=n_basis), self.belts)

    @property
    def names(self) -> list[str]:
        """The coefficients that the band can test."""
        return self.band.names

    def row(self, name: str) -> Array:
        """The row that picks a coefficient out of the estimate."""
        return np.eye(len(self.names))[self.names.index(name)]

    @property
    def df_resid(self) -> int:
        """K less the number of coefficients in the band."""
        return self.band.regression.band.df

    @property
    def regression(self) -> BandRegression:
        """Plain TA-OLS, which takes the roots to be one and knows of no drift."""
        return self.band.with_cov_type(self.tuning.cov_type)

    @property
    def at_unit_roots(self) -> Wald:
        """The tests of `regression`."""
        return Wald(self.regression.estimate, Student(self.regression.df))

    @cached_property
    def family(self) -> BandRegression:
        """Modified TA-OLS as a function of the roots."""
        tuning, regression = self.tuning, self.regression
        if tuning.detrends(self.data.system):
            regression = self.band.with_drift(tuning.cov_type)
        return replace(regression, exact=tuning.correction == "exact")

    @property
    def c(self) -> Array:
        """Each regressor's c: the known one, or else its median-unbiased estimate."""
        if self.tuning.c is None:
            return self.union.median
        return np.resize(np.asarray(self.tuning.c), len(self.data.regressors))

    @cached_property
    def inference(self) -> Inference:
        """The union if the roots are unknown, and otherwise t and F tests at the known c."""
        if self.tuning.c is None:
            return self.union
        return Wald(self.family.at(self.c), Student(self.family.df))

    @cached_property
    def union(self) -> BonferroniUnion:
        """The inference that allows every root in the belts' confidence set."""
        belts, detrends = self.belts, self.tuning.detrends(self.data.system)
        levels = self.tuning.plain_levels(belts)
        if levels is None:
            # The smaller set of roots was measured for a few regressors only.
            is_smaller = detrends and len(belts) <= FEW_REGRESSORS
            published = splits.with_drift if is_smaller else splits.hwang_valdes
            levels = splits.LevelsByTest.alike(published(len(belts), resolution(belts)))
        # Only two-sided tests of slopes were calibrated, and none with a drift.
        if self.tuning.levels == "calibrated" and not detrends:
            levels = levels._replace(two_sided=self._calibrated_levels())
        return BonferroniUnion(self.family, belts, levels, self.names, self.data.regressors)

    def _calibrated_levels(self) -> splits.Levels:
        tuning, belts, system = self.tuning, self.belts, self.data.system
        if tuning.root_method != "grid_bootstrap" or self.data.trend == "ctt":
            raise InputError(
                "levels='calibrated' exists for root_method='grid_bootstrap' with the trends "
                "'c' and 'ct'. Use those, or levels='paper' or 'strict'."
            )
        _, r2 = self.family.endogeneity(median_c(self.family, belts))
        band_width = tuning.n_basis * bases.spacing(tuning.basis)
        crowding = band_width / max(n_basis_rules.hwang_sun(system), 1)
        return splits.calibrated(
            float(r2), self.family.df, crowding, len(belts), system.n_trend, resolution(belts)
        )
