"""The canonical cointegrating regression."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .._base.persistence.fields import saved
from .._inference.diagnostics import Diagnostic
from .._input import options
from .._numerics.cointegration import fmols
from ._kernel_options import (
    KernelOptions,
    check_drift,
    drift_checks,
    kernel_facts,
    smoothness_check,
    warn_of_smooth_regressors,
)
from ._regression import CointegrationModel, CointegrationResults


class CCR(CointegrationModel):
    """Canonical cointegrating regression (Park, 1992), which assumes unit roots.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `FMOLS`.

    Notes
    -----
    Adding a stationary series to y or to x leaves their long-run relation as it was.
    Park chooses those additions, from the long-run covariances, so that the new error is
    unrelated to the new regressors in the long run. OLS on the adjusted data then has
    normal t-statistics. Where `FMOLS` corrects the estimate, CCR corrects the data. The
    two agree in long samples, and fail in the same ways.

    References
    ----------
    Park, J. Y. (1992). Canonical cointegrating regressions. Econometrica 60, 119-143.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> list(lc.CCR.from_formula("infl ~ tbilrate", data).fit().params.index)
    ['Intercept', 'tbilrate']
    """

    @options.checked
    def fit(
        self,
        kernel: str = "bartlett",
        bandwidth: float | str = "andrews",
        *,
        drift: bool | str = "auto",
    ) -> CCRResults:
        """Fit the regression.

        Parameters
        ----------
        kernel, bandwidth
            As in `FMOLS.fit`.
        drift : "auto" or bool
            As in `FMOLS.fit`.

        Returns
        -------
        CCRResults
        """
        system = self.data.system
        kernel, rule = options.kernel(kernel, bandwidth, self.nobs + 1)
        drift = check_drift(drift, self.data)
        warn_of_smooth_regressors(self.data, rule)
        eta, long_run, bandwidth = fmols.first_stage(system, kernel, rule)
        estimate = fmols.canonical(system, eta, long_run, drift)
        return self._results(
            CCRResults, estimate, kernel=kernel, bandwidth=bandwidth, drift=drift
        )


class CCRResults(CointegrationResults):
    """A fitted `CCR`, with normal and chi-square tests.

    Attributes
    ----------
    kernel, bandwidth, drift
        The tuning.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.CCR.from_formula("infl ~ tbilrate", data).fit(bandwidth=8).bandwidth
    8.0
    """

    _title = "Canonical cointegrating regression"
    kernel: str = saved("kernel")
    bandwidth: float = saved("bandwidth")
    drift: bool = saved("drift", default=False)

    @cached_property
    def long_run_variance(self) -> float:
        """The error's long-run variance given the regressors' innovations."""
        return fmols.conditional_variance(self._data.system, self.kernel, self.bandwidth)

    def _union_options(self) -> KernelOptions:
        return KernelOptions(kernel=self.kernel, bandwidth=self.bandwidth, drift=self.drift)

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | kernel_facts(self.kernel, self.bandwidth)

    def _diagnose(self) -> list[Diagnostic]:
        checks = [*super()._diagnose(), smoothness_check(self._data)]
        return checks + drift_checks(self._data, self.drift)
