"""IVX for the cointegrating regression."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.fields import saved
from .._input import options
from .._numerics import Array, fmols, ivx
from .._numerics.roots import root_belt
from ._common import CointegrationModel, CointegrationResults
from ._kernel import KernelOptions, kernel_facts, warn_of_smooth_regressors

# Past both of these, the simulated size is well above nominal.
_DOUBTFUL_C, _DOUBTFUL_CORRELATION = 5.0, 0.3


class IVX(CointegrationModel):
    """IVX regression of y on current x (Phillips and Magdalinos, 2009).

    The instrument is a less persistent copy of x. In large samples the tests allow
    roots near one. In samples of usual length they reject too often if the root is
    below one and endogeneity is strong; `ModifiedTAOLS` does not.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `FMOLS`.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> list(lc.IVX.from_formula("infl ~ tbilrate", data).fit().params.index)
    ['tbilrate']
    """

    def _param_names(self) -> list[str]:
        return list(self.data.regressors)

    @options.checked
    def fit(
        self,
        cz: float = 5,
        gamma: float = 0.85,
        kernel: str = "bartlett",
        bandwidth: float | str = "andrews",
    ) -> IVXResults:
        """Fit the regression.

        Parameters
        ----------
        cz, gamma : float
            The instrument's root is ``1 - cz / T**gamma``.
        kernel, bandwidth
            As in `FMOLS.fit`.

        Returns
        -------
        IVXResults
        """
        system, root = self.data.system, options.instrument_root(cz, gamma, self.nobs)
        kernel, rule = options.kernel(kernel, bandwidth, self.nobs + 1)
        warn_of_smooth_regressors(self.data, rule)
        eta, long_run, bandwidth = fmols.first_stage(system, kernel, rule)
        return self._results(
            IVXResults,
            ivx.cointegrating(system, eta, long_run, root),
            cz=float(cz),
            gamma=float(gamma),
            kernel=kernel,
            bandwidth=bandwidth,
            _omega=long_run.two_sided,
        )


class IVXResults(CointegrationResults):
    """A fitted `IVX`, with normal and chi-square tests of the slopes.

    Attributes
    ----------
    cz, gamma, kernel, bandwidth
        The tuning.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.IVX.from_formula("infl ~ tbilrate", data).fit().gamma
    0.85
    """

    _title = "IVX cointegrating regression"
    kernel: str = saved("kernel")
    bandwidth: float = saved("bandwidth")
    cz: float = saved("cz")
    gamma: float = saved("gamma")
    _omega: Array = saved("_omega")

    def _union_options(self) -> KernelOptions:
        return KernelOptions(kernel=self.kernel, bandwidth=self.bandwidth)

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts() | kernel_facts(self.kernel, self.bandwidth)
        return facts | {"cz, gamma": f"{self.cz:g}, {self.gamma:g}"}

    def _assumption(self) -> list[str]:
        system = self._data.system
        notes = [
            "IVX can reject far too often when a root is below one and endogeneity is "
            "strong. Compare with ModifiedTAOLS."
        ]
        correlations = np.abs(fmols.correlations(self._omega))
        for name, x, r in zip(
            self._data.regressors, system.stochastic.T, correlations, strict=True
        ):
            c = root_belt(x, "stock", max(system.n_trend, 1), "aic").median
            if c > _DOUBTFUL_C and r > _DOUBTFUL_CORRELATION:
                notes.append(
                    f"Warning: {name} has c near {c:.0f} and a long-run correlation of size "
                    f"{r:.2f} with the error. Do not trust these tests."
                )
        return notes
