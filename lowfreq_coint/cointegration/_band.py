"""The low-frequency regression of a model's data, which TA-OLS and TIV share."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._base.memory import Memory
from .._errors import InputError
from .._input import options
from .._input.data import Data
from .._numerics import Array, bases, taols
from ._common import CointegrationModel

# The automatic K leaves at least this many degrees of freedom.
FEWEST_DF = 3


class BandFit(NamedTuple):
    """The regression on K basis functions, with its coefficients' names."""

    regression: taols.BandRegression
    names: list[str]
    n_basis: int


def band_names(data: Data, tested: Array) -> list[str]:
    """Names of the tested terms, the slopes and the regressors' changes."""
    terms = [name for name, keep in zip(data.terms, tested, strict=True) if keep]
    return terms + data.regressors + [f"D.{name}" for name in data.regressors]


def _fit_band(data: Data, n_basis: int | str, basis: str) -> BandFit:
    system = data.system
    most = bases.most_bases(system.nobs, basis)
    if isinstance(n_basis, str):
        count = max(taols.automatic_n_basis(system), _n_coefficients(data) + FEWEST_DF)
        band = taols.low_frequency_band(system, count, basis)
        # How many degrees of freedom the dummies take is known only after the transform.
        while band.df < FEWEST_DF and count < most:
            count += 1
            band = taols.low_frequency_band(system, count, basis)
    else:
        count = n_basis
        band = taols.low_frequency_band(system, count, basis)
    if band.df < 1:
        raise InputError(
            f"n_basis={count} leaves no degrees of freedom after the deterministic terms. "
            f"Use a whole number from {count + 1 - band.df} to {most}."
        )
    regression = taols.BandRegression.of(band, system.nobs)
    return BandFit(regression, band_names(data, band.tested), count)


def _n_coefficients(data: Data) -> int:
    """The slopes, the changes and the trend. The bases do not see the constant."""
    return 2 * len(data.regressors) + data.system.n_trend - 1


class BandModel(CointegrationModel):
    """A model fitted on low-frequency transforms, which need a constant."""

    _trends = ("c", "ct", "ctt")

    def _attach(self, data: Data) -> None:
        super()._attach(data)
        self._band_memory: Memory[tuple[int, str], BandFit] = Memory()

    def _param_names(self) -> list[str]:
        return band_names(self.data, np.arange(len(self.data.terms)) > 0)

    def _band(self, n_basis: Any, basis: Any) -> BandFit:
        """Check the tuning and run the regression. Results find it again by their K."""
        basis = options.choice("basis", basis, bases.BASES)
        fewest, most = _n_coefficients(self.data) + 1, bases.most_bases(self.nobs, basis)
        n_basis = options.integer("n_basis", n_basis, fewest, most, ("auto",))
        band = self._band_memory.recall((n_basis, basis))
        if band is None:
            band = _fit_band(self.data, n_basis, basis)
            self._band_memory.keep((band.n_basis, basis), band)
        return band
