"""The results of the estimators that smooth their residuals with a kernel."""

from typing import Any, ClassVar

import numpy as np

from ..._base.persistence.fields import saved
from ..._inference.diagnostics import Diagnostic
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import fmols
from ..._numerics.core import kernels
from .._regression import CointegrationResults
from .tuning import KernelOptions, kernel_facts, smoothness_check


def df_factor(data: Data, df_adjust: bool) -> float:
    """What ``df_adjust`` multiplies the variances by, in a regression on all T rows."""
    n_coefficients = len(data.terms) + len(data.slope_names)
    return data.nobs / (data.nobs - n_coefficients) if df_adjust else 1.0


class KernelResults(CointegrationResults):
    """A fit whose long-run variance comes from a kernel, or from an autoregression."""

    kernel: str = saved("kernel")
    bandwidth: float = saved("bandwidth")
    # Whether the long-run variance is adjusted for the coefficients that were fitted.
    df_adjust: bool = saved("df_adjust", default=False)
    # Whether the estimator's correction is built on the residuals of least squares.
    _starts_from_ols: ClassVar[bool] = False

    @property
    def _df_factor(self) -> float:
        return df_factor(self._data, self.df_adjust)

    @property
    def _smoother(self) -> tuple[str, float | str]:
        is_kernel = self.kernel in kernels.KERNELS
        return (self.kernel, self.bandwidth) if is_kernel else super()._smoother

    def _union_options(self) -> KernelOptions:
        drift = self._constant_allows_drift
        return KernelOptions(kernel=self.kernel, bandwidth=self.bandwidth, drift=drift)

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts() | kernel_facts(self.kernel, self.bandwidth)
        if self.df_adjust:
            facts["Df adjustment"] = "yes"
        return facts

    def _assumption(self) -> list[str]:
        # A kernel underrates a slow error's long-run variance.
        caveat = "Both fail if the error is slow to revert, where ModifiedTAOLS is safer."
        return [f"{note} {caveat}" for note in super()._assumption()]

    def _diagnose(self) -> list[Diagnostic]:
        return [*super()._diagnose(), smoothness_check(self._data)]

    def _bias_guide(self) -> Array:
        if not self._starts_from_ols:
            return super()._bias_guide()
        # Part of the endogeneity bias is left. The formula is fitted to simulations, and
        # the study group_mean_size measures the warning that it leads to.
        covariance = fmols.first_stage(self._data.system, self.kernel, self.bandwidth)[1]
        return fmols.correlations(covariance.two_sided) * np.sqrt(3 / self.nobs)
