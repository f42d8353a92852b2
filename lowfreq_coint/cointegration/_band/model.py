"""The base class of the models that are fitted on low-frequency transforms."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.fit_cache import Memory
from ..._input import options
from ..._input.data import Data
from ..._numerics.core import bases
from .._regression import CointegrationModel
from .band_fit import RULES, BandFit, band_names, fit_band, n_coefficients


class BandModel(CointegrationModel):
    """A model fitted on low-frequency transforms, which need a constant."""

    _trends = ("c", "ct", "ctt")

    def _attach(self, data: Data) -> None:
        super()._attach(data)
        self._band_memory: Memory[tuple[int, str], BandFit] = Memory()

    def _param_names(self) -> list[str]:
        return band_names(self.data, np.arange(len(self.data.terms)) > 0)

    def _band(self, n_basis: Any, basis: Any, cov_type: str = "nonrobust") -> BandFit:
        """Check the tuning and run the regression. Results find it again by their K."""
        basis = options.choice("basis", basis, bases.BASES)
        fewest, most = n_coefficients(self.data) + 1, bases.most_bases(self.nobs, basis)
        n_basis = options.integer("n_basis", n_basis, fewest, most, RULES)
        band = self._band_memory.recall((n_basis, basis))
        if band is None:
            band = fit_band(self.data, n_basis, basis, cov_type)
            self._band_memory.keep((band.n_basis, basis), band)
        return band
