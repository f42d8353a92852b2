"""The low-frequency regression of a model's data, which TA-OLS and TIV share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._errors import InputError
from ..._input import options
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import n_basis as n_basis_rules
from ..._numerics.cointegration import robust_band, taols
from ..._numerics.cointegration.drifting_band import BandTrend, allow_drift
from ..._numerics.core import bases
from ..._numerics.core.linear import upper_factor
from ..._numerics.core.system import System

COV_TYPES = ("nonrobust", "robust", "HAC")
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
    def _profile(self) -> Array:
        options.within_limit("bases for this cov_type", self.n_basis, robust_band.MOST_BASES)
        return robust_band.variance_profile(self.system.net_of_controls)

    @cached_property
    def _robust_regression(self) -> taols.BandRegression:
        return robust_band.allow_changing_variance(self.regression, self._profile, self.basis)

    @cached_property
    def _hac_regression(self) -> taols.BandRegression:
        root = robust_band.error_root(self.system.net_of_controls)
        return robust_band.allow_changing_variance(
            self.regression, self._profile, self.basis, root
        )

    @cached_property
    def _trend(self) -> BandTrend:
        return BandTrend.of(self.system, self.n_basis, self.basis)

    def with_cov_type(self, cov_type: str) -> taols.BandRegression:
        """The regression, with the covariance and degrees of freedom of a ``cov_type``."""
        if cov_type == "nonrobust":
            return self.regression
        return self._robust_regression if cov_type == "robust" else self._hac_regression

    def with_drift(self, cov_type: str) -> taols.BandRegression:
        """As `with_cov_type`, for regressors that have a trend which the relation lacks."""
        return allow_drift(self.with_cov_type(cov_type), self._trend)


def band_names(data: Data, tested: Array) -> list[str]:
    """Names of the tested terms, the slopes, the controls and the regressors' changes."""
    terms = [name for name, keep in zip(data.terms, tested, strict=True) if keep]
    return terms + data.slope_names + [f"D.{name}" for name in data.regressors]


def rule_n_basis(
    rule: str, system: System, n_coefficients: int, basis: str, cov_type: str = "nonrobust"
) -> int:
    """The K that one of `RULES` gives, for a regression with this many coefficients."""
    if rule == "auto" and cov_type == "HAC":
        count = n_basis_rules.for_slow_error(system, n_coefficients)
    elif rule == "auto":
        count = n_basis_rules.for_testing(system, n_coefficients)
    else:
        count = n_basis_rules.hwang_sun(system)
    # The rules give a band of frequencies, which sparser bases fill with fewer functions.
    count = max(count // bases.spacing(basis), n_coefficients + _fewest_df(rule))
    return min(count, bases.most_bases(system.nobs, basis))


def _fewest_df(rule: str) -> int:
    return n_basis_rules.FEWEST_TESTING_DF if rule == "auto" else _FEWEST_PUBLISHED_DF


def _require_slow_controls(data: Data, band: taols.Band) -> None:
    """Refuse a control whose own variation lies outside the band, as a season's does."""

    def left_by_the_others(columns: Array) -> Array:
        """Each column's residual sum of squares, which is one over a diagonal of (X'X)^-1."""
        return 1 / np.sum(np.linalg.inv(upper_factor(columns)) ** 2, axis=1)

    d, width = len(data.regressors), len(data.slope_names)
    at_all_dates = left_by_the_others(data.system.controls_as_regressors.detrended[:, :-1])
    shares = (left_by_the_others(band.data[:, :width]) / at_all_dates)[d:]
    # White noise would keep a share of about df / T.
    if shares.min() < 0.01 * (band.df - 1) / data.nobs:
        name = data.controls[int(shares.argmin())]
        raise InputError(
            f"The control {name!r} has almost no slow variation of its own, as with a "
            "seasonal term or a difference, so TA-OLS cannot estimate its "
            "coefficient. Pass it as deterministic= if it is a fixed pattern, or use DOLS."
        )


def fit_band(data: Data, n_basis: int | str, basis: str, cov_type: str) -> BandFit:
    """Run the regression at a given K, or at that of one of `RULES` for a ``cov_type``."""
    system = data.system
    most = bases.most_bases(system.nobs, options.choice("basis", basis, bases.BASES))
    n_basis = options.integer("n_basis", n_basis, n_coefficients(data) + 1, most, RULES)
    if isinstance(n_basis, str):
        count = rule_n_basis(
            n_basis, system.net_of_controls, n_coefficients(data), basis, cov_type
        )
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
    if data.controls:
        _require_slow_controls(data, band)
    regression = taols.BandRegression.of(band, system.nobs)
    return BandFit(regression, band_names(data, band.tested), count, basis, system)


def n_coefficients(data: Data) -> int:
    """The slopes, controls, changes and trend. The bases do not see the constant."""
    return len(data.regressors) + len(data.slope_names) + data.system.n_trend - 1
