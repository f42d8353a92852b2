"""The low-frequency regression of a model's data, which TA-OLS and TIV share."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.fit_cache import Memory
from .._errors import InputError
from .._inference.root_options import is_robust
from .._input import options
from .._input.data import Data
from .._numerics import Array
from .._numerics.cointegration import n_basis as n_basis_rules
from .._numerics.cointegration import robust_band, taols
from .._numerics.core import bases
from .._numerics.core.system import System
from ._regression import CointegrationModel

RULES = ("auto", "hwang-sun")
# Hwang and Sun's K is raised to leave this many degrees of freedom.
_FEWEST_PUBLISHED_DF = 3


@dataclass(frozen=True, eq=False)
class BandFit:
    """The regression on K basis functions, with its coefficients' names."""

    regression: taols.BandRegression
    names: list[str]
    n_basis: int
    basis: str
    system: System

    @cached_property
    def _robust_regression(self) -> taols.BandRegression:
        options.within_limit(
            "bases for cov_type='robust'", self.n_basis, robust_band.MOST_BASES
        )
        profile = robust_band.variance_profile(self.system)
        return robust_band.allow_changing_variance(self.regression, profile, self.basis)

    def with_cov_type(self, cov_type: Any) -> taols.BandRegression:
        """The regression, with the covariance and degrees of freedom of a ``cov_type``."""
        return self._robust_regression if is_robust(cov_type) else self.regression


def band_names(data: Data, tested: Array) -> list[str]:
    """Names of the tested terms, the slopes and the regressors' changes."""
    terms = [name for name, keep in zip(data.terms, tested, strict=True) if keep]
    return terms + data.regressors + [f"D.{name}" for name in data.regressors]


def rule_n_basis(rule: str, system: System, n_coefficients: int, basis: str) -> int:
    """The K that one of `RULES` gives, for a regression with this many coefficients."""
    if rule == "auto":
        count = n_basis_rules.for_testing(system, n_coefficients)
    else:
        count = n_basis_rules.hwang_sun(system)
    # The rules give a band of frequencies, which sparser bases fill with fewer functions.
    count = max(count // bases.spacing(basis), n_coefficients + _fewest_df(rule))
    return min(count, bases.most_bases(system.nobs, basis))


def _fewest_df(rule: str) -> int:
    return n_basis_rules.FEWEST_TESTING_DF if rule == "auto" else _FEWEST_PUBLISHED_DF


def _fit_band(data: Data, n_basis: int | str, basis: str) -> BandFit:
    system = data.system
    most = bases.most_bases(system.nobs, basis)
    if isinstance(n_basis, str):
        count = rule_n_basis(n_basis, system, _n_coefficients(data), basis)
        band = taols.low_frequency_band(system, count, basis)
        # How many degrees of freedom the dummies take is known only after the transform.
        while band.df < _fewest_df(n_basis) and count < most:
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
    return BandFit(regression, band_names(data, band.tested), count, basis, system)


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
        n_basis = options.integer("n_basis", n_basis, fewest, most, RULES)
        band = self._band_memory.recall((n_basis, basis))
        if band is None:
            band = _fit_band(self.data, n_basis, basis)
            self._band_memory.keep((band.n_basis, basis), band)
        return band
