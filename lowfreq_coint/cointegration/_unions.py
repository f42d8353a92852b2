"""The inference at known roots that the Bonferroni methods unite."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from .._errors import InputError
from .._inference.bonferroni import Family, median_c
from .._inference.union import Union, resolution
from .._input import options
from .._numerics import fmols, levels
from .._numerics.belts import Belt
from .._numerics.taols import automatic_n_basis

CORRECTIONS = ("exact", "local")
FIRST_STAGES = ("ols", "augmented")


class TransformedUnion(Union):
    """Modified TA-OLS, from the results' ``_low_frequency`` regression."""

    words = ("strict", "paper", "calibrated")
    defaults: ClassVar[dict[str, Any]] = {
        "levels": "paper",
        "root_method": "grid_bootstrap",
        "lags": "aic",
        "correction": "exact",
    }

    def family(self) -> tuple[Family, list[str]]:
        """See `Union.family`."""
        exact = options.choice("correction", self.options["correction"], CORRECTIONS) == "exact"
        calibrated = (
            self.options["root_method"] == "grid_bootstrap" and self.data.trend != "ctt"
        )
        if self.levels == "calibrated" and not calibrated:
            raise InputError(
                "levels='calibrated' exists for root_method='grid_bootstrap' with the trends "
                "'c' and 'ct'. Use those, or levels='paper' or 'strict'."
            )
        regression, names = self.results._low_frequency
        return replace(regression, exact=exact), names

    def named_levels(self, family: Any, belts: tuple[Belt, ...], kind: str) -> levels.Levels:
        """See `Union.named_levels`. Only two-sided tests of slopes are calibrated."""
        d, finest = len(belts), resolution(belts)
        if self.levels == "paper" or kind != "two-sided":
            return levels.hwang_valdes(d, finest)
        r2 = float(family.endogeneity(median_c(family, belts))[1])
        system = self.data.system
        crowding = self.results.n_basis / max(automatic_n_basis(system), 1)
        return levels.calibrated(r2, family.df, crowding, d, system.n_trend, finest)


class FullyModifiedUnion(Union):
    """FM-OLS with quasi-differences."""

    defaults: ClassVar[dict[str, Any]] = {
        "levels": "strict",
        "root_method": "stock",
        "lags": "aic",
        "first_stage": "augmented",
    }

    def family(self) -> tuple[Family, list[str]]:
        """See `Union.family`."""
        data, chosen = self.data, self.options
        augmented = options.choice("first_stage", chosen["first_stage"], FIRST_STAGES) != "ols"
        kernel = options.kernel(chosen["kernel"], chosen["bandwidth"], len(data.y))
        family = fmols.FullyModified(data.system, *kernel, augmented=augmented)
        return family, data.terms + data.regressors

    def named_levels(self, family: Any, belts: tuple[Belt, ...], kind: str) -> levels.Levels:
        """See `Union.named_levels`."""
        strongest = np.abs(fmols.correlations(family.omega(median_c(family, belts)))).max()
        return levels.miyanishi(strongest, len(belts), resolution(belts))
