"""The canonical cointegrating regression."""

from __future__ import annotations

from functools import cached_property

from ..._base.persistence.fields import saved
from ..._inference.drift_options import constant_allows_drift
from ..._input import options
from ..._numerics.cointegration import fmols
from ..._numerics.core.linear import Estimate
from .._regression import CointegrationModel
from .results import KernelResults, df_factor
from .tuning import warn_of_smooth_regressors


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
        df_adjust: bool = False,
    ) -> CCRResults:
        """Fit the regression.

        Parameters
        ----------
        kernel, bandwidth, drift, df_adjust
            As in `FMOLS.fit`.
        """
        system = self.data.system
        kernel, rule = options.kernel(kernel, bandwidth, self.nobs + 1)
        drift = constant_allows_drift(drift, self.data)
        df_adjust = options.flag("df_adjust", df_adjust)
        warn_of_smooth_regressors(self.data, rule)
        eta, long_run, bandwidth = fmols.first_stage(system, kernel, rule)
        params, cov = fmols.canonical(system, eta, long_run, drift)
        return self._results(
            CCRResults,
            Estimate(params, df_factor(self.data, df_adjust) * cov),
            kernel=kernel,
            bandwidth=bandwidth,
            drift=drift,
            df_adjust=df_adjust,
        )


class CCRResults(KernelResults):
    """A fitted `CCR`, with normal and chi-square tests.

    Attributes
    ----------
    kernel, bandwidth, drift, df_adjust
        The keywords of `CCR.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.CCR.from_formula("infl ~ tbilrate", data).fit(bandwidth=8).bandwidth
    8.0
    """

    _title = "Canonical cointegrating regression"
    _starts_from_ols = True
    drift: bool = saved("drift", default=False)
    _drift_corrects_constant = True

    @cached_property
    def long_run_variance(self) -> float:
        """The error's long-run variance given the regressors' innovations."""
        variance = fmols.conditional_variance(self._data.system, self.kernel, self.bandwidth)
        return self._df_factor * variance
