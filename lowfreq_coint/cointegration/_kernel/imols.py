"""Integrated modified OLS."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..._base.persistence.fields import saved
from ..._inference.diagnostics import Diagnostic
from ..._inference.drift_options import constant_allows_drift
from ..._inference.inference import Inference, Wald
from ..._input import options
from ..._numerics.cointegration import fmols, imols
from ..._numerics.core.distributions import Student
from .._regression import CointegrationModel
from .results import KernelResults
from .tuning import warn_of_smooth_regressors

# A first value this many typical changes from zero is not a start at zero.
_FAR_FROM_ZERO = 4


class IMOLS(CointegrationModel):
    """Integrated modified OLS (Vogelsang and Wagner, 2014), which assumes unit roots.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `FMOLS`.

    Notes
    -----
    Summing both sides of the regression over time makes the short-run dynamics
    negligible, and turns the changes in x into x itself. So adding x to the regression of
    the sums removes the endogeneity, with no bandwidth, leads or lags to choose.

    Only the standard errors need a kernel. The default, fixed-b, inference takes its
    critical values from the distribution at the bandwidth used. They are larger than the
    normal ones, and hold the size better. The estimate varies a little more than that of
    `FMOLS`, and is biased in the same way if a root is below one.

    References
    ----------
    Vogelsang, T. J. and Wagner, M. (2014). Integrated modified OLS estimation and fixed-b
    inference for cointegrating regressions. Journal of Econometrics 178, 741-760.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> list(lc.IMOLS.from_formula("infl ~ tbilrate", data).fit().params.index)
    ['Intercept', 'tbilrate']
    """

    @options.checked
    def fit(
        self,
        kernel: str = "bartlett",
        bandwidth: float | str = "andrews",
        *,
        inference: str = "fixed-b",
        start: str = "zero",
        drift: bool | str = "auto",
    ) -> IMOLSResults:
        """Fit the regression of partial sums.

        Parameters
        ----------
        kernel, bandwidth
            As in `FMOLS.fit`. They affect the standard errors alone.
        inference : {"fixed-b", "normal"}
            "fixed-b" allows for the noise in the long-run variance.
        start : {"zero", "first"}
            The published estimator takes x to start at zero, so adding a constant to x
            changes it. "first" measures x from its first row, and is free of that.
        drift : "auto" or bool
            As in `FMOLS.fit`.
        """
        system = self.data.system
        kernel, rule = options.kernel(kernel, bandwidth, self.nobs + 1)
        warn_of_smooth_regressors(self.data, rule)
        options.choice("inference", inference, ("fixed-b", "normal"))
        options.choice("start", start, ("zero", "first"))
        drift = constant_allows_drift(drift, self.data)
        regression = imols.regress(system, start == "first", drift)
        eta = fmols.innovations(system)
        bandwidth = fmols.choose_bandwidth(eta, kernel, rule)
        if inference == "normal":
            variance = fmols.conditional_variance(system, kernel, bandwidth)
        else:
            variance = regression.fixed_b_variance(kernel, bandwidth)
        return self._results(
            IMOLSResults,
            regression.estimate(variance, eta, kernel, bandwidth),
            kernel=kernel,
            bandwidth=bandwidth,
            inference=inference,
            start=start,
            drift=drift,
        )


class IMOLSResults(KernelResults):
    """A fitted `IMOLS`.

    Attributes
    ----------
    kernel, bandwidth, inference, start, drift
        The keywords of `IMOLS.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.IMOLS.from_formula("infl ~ tbilrate", data).fit().inference
    'fixed-b'
    """

    _title = "IM-OLS cointegrating regression"
    drift: bool = saved("drift", default=False)
    _drift_corrects_constant = True
    inference: str = saved("inference")
    start: str = saved("start")

    @cached_property
    def _inference(self) -> Inference:
        if self.inference == "normal":
            return Wald(self._estimate, Student(np.inf))
        regressors = imols.regress(self._data.system, self.start == "first").regressors
        return Wald(
            self._estimate, imols.fixed_b_distribution(regressors, self.kernel, self.bandwidth)
        )

    @cached_property
    def long_run_variance(self) -> float:
        """The error's long-run variance given the regressors' innovations.

        It scales the "normal" standard errors. Those of "fixed-b" have a scale that
        stays random in long samples, and so is not an estimate of it.
        """
        return fmols.conditional_variance(self._data.system, self.kernel, self.bandwidth)

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {"Start": self.start}

    def _diagnose(self) -> list[Diagnostic]:
        return [*super()._diagnose(), self._start_check()]

    def _start_check(self) -> Diagnostic:
        """Measure how far from zero the regressors start, in typical changes."""
        x = self._data.x
        distances = np.abs(x[0]) / np.diff(x, axis=0).std(0)
        flagged = self.start == "zero" and distances.max() > _FAR_FROM_ZERO
        advice = ""
        if flagged:
            advice = (
                f"IM-OLS takes {self._data.regressors[distances.argmax()]} to start near zero, "
                "and it does not, so the tests may reject too often. Use fit(start='first')."
            )
        return Diagnostic("start", float(distances.max()), np.nan, bool(flagged), advice)
