"""IVX for the cointegrating regression."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import ndtr

from ..._base.persistence.fields import saved
from ..._errors import InputError
from ..._inference.diagnostics import Diagnostic
from ..._input import options
from ..._numerics import Array
from ..._numerics.cointegration import fmols, ivx
from ..._numerics.roots.root_tests import root_belt
from .._regression import CointegrationModel
from .results import KernelResults
from .tuning import warn_of_smooth_regressors

_CORRECTED = {"bias-corrected": ivx.bias_corrected, "hwang-valdes": ivx.hwang_valdes}
# The simulated size is well above the level if the long-run correlation passes the first
# of these, and c the second (with a correction) or c * lag / T the third (with a lag).
# See the studies ivx_hwang_valdes and ivx_filters.
_DOUBTFUL_CORRELATION = 0.3
_DOUBTFUL_C = 5.0
_DOUBTFUL_DECAY = 0.7
# The level of the test for a response that comes after the instrument's lag.
_LATE_LEVEL = 0.01


class IVX(CointegrationModel):
    """IVX regression of y on current x, for roots at or near one.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `FMOLS`.

    Notes
    -----
    The OLS slope on a persistent regressor has a distribution that depends on the
    regressor's root, which cannot be estimated well enough. Phillips and Magdalinos
    build an instrument from the regressor itself, by summing its changes with weights
    that fade: ``z(t) = (1 - cz / T**gamma) z(t-1) + x(t) - x(t-1)``. It is persistent
    enough to track x, and forgetful enough that the t-statistic is normal whatever the
    root. The price is a longer interval than `FMOLS` gives at a known unit root.

    The instrument contains the latest changes in x, with which the error is usually
    correlated. The published estimator subtracts an estimate of that covariance, made
    from OLS residuals. In samples of usual length it then rejects far too often if the
    root is below one. By default we use the instrument of a few dates ago instead, as a
    predictive regression does. That is our own variant, and rests on simulation.

    It still rejects too often when the error is almost as persistent as x, or responds to
    x after more dates than the lag. `diagnostics` checks both. `ModifiedTAOLS` is the
    safer choice there.

    References
    ----------
    Phillips, P. C. B. and Magdalinos, T. (2009). Econometric inference in the vicinity
    of unity. Working paper, Singapore Management University.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> list(lc.IVX.from_formula("infl ~ tbilrate", data).fit().params.index)
    ['tbilrate']
    """

    def _param_names(self) -> list[str]:
        return list(self.data.regressors)

    def _instrument_lag(self, lag: Any, method: str) -> int:
        if method == "lagged":
            lag = options.integer(
                "instrument_lag", lag, 1, ivx.longest_lag(self.nobs), ("auto",)
            )
            return ivx.automatic_lag(self.data.system) if lag == "auto" else lag
        if options.integer("instrument_lag", lag, 0, self.nobs, ("auto",)) not in ("auto", 0):
            raise InputError(
                f"method={method!r} does not lag the instrument. Leave instrument_lag out, or "
                "use method='lagged'."
            )
        return 0

    @options.checked
    def fit(
        self,
        cz: float = 5,
        gamma: float = 0.85,
        kernel: str = "bartlett",
        bandwidth: float | str = "andrews",
        *,
        method: str = "lagged",
        instrument_lag: int | str = "auto",
    ) -> IVXResults:
        """Fit the regression.

        Parameters
        ----------
        cz, gamma : float
            The instrument's root is ``1 - cz / T**gamma``.
        kernel, bandwidth
            As in `FMOLS.fit`. With "lagged" they affect the standard errors alone, which
            sum over twice the bandwidth because the instrument adds its own taper.
        method : {"lagged", "bias-corrected", "hwang-valdes"}
            How to deal with the correlation between the instrument and the error: lag
            the instrument, subtract the one-sided covariance, or subtract it as Hwang
            and Valdes print it. The last two are for comparison with published work.
        instrument_lag : int or "auto"
            For "lagged", a number of dates after which the error no longer responds to
            a change in x. "auto" grows with the autocorrelation of both, and is at
            least ``T**(1/4)``. A longer lag is safer, and gives a longer interval.
        """
        system = self.data.system
        root = options.instrument_root(cz, gamma, self.nobs)
        kernel, rule = options.kernel(kernel, bandwidth, self.nobs + 1)
        method = options.choice("method", method, ("lagged", *_CORRECTED))
        lag = self._instrument_lag(instrument_lag, method)
        warn_of_smooth_regressors(self.data, rule)
        if method == "lagged":
            fitted = ivx.lagged(system, root, lag, kernel, rule)
        else:
            fitted = _CORRECTED[method](system, root, kernel, rule)
        return self._results(
            IVXResults,
            fitted.estimate,
            cz=float(cz),
            gamma=float(gamma),
            kernel=kernel,
            bandwidth=fitted.bandwidth,
            method=method,
            instrument_lag=lag,
            _omega=fitted.omega,
        )


class IVXResults(KernelResults):
    """A fitted `IVX`, with normal and chi-square tests of the slopes.

    Attributes
    ----------
    cz, gamma, kernel, bandwidth, method, instrument_lag
        The keywords of `IVX.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.IVX.from_formula("infl ~ tbilrate", data).fit().gamma
    0.85
    """

    _title = "IVX cointegrating regression"
    _starts_from_ols = True
    cz: float = saved("cz")
    gamma: float = saved("gamma")
    method: str = saved("method", default="bias-corrected")
    instrument_lag: int = saved("instrument_lag", default=0)
    _omega: Array = saved("_omega")

    @property
    def long_run_variance(self) -> float:
        """The long-run variance of the whole error, which IVX does not condition on x."""
        return float(self._omega[0, 0])

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts()
        facts["cz, gamma"] = f"{self.cz:g}, {self.gamma:g}"
        if self.method == "lagged":
            return facts | {"Instrument lag": self.instrument_lag}
        return facts | {"Method": self.method}

    def _assumption(self) -> list[str]:
        return ["The tests allow roots at or near one, by an approximation for long samples."]

    def _diagnose(self) -> list[Diagnostic]:
        checks = [*super()._diagnose(), self._instrument_check()]
        if self.method == "lagged":
            checks.append(self._late_response_check())
        return checks

    def _late_response_check(self) -> Diagnostic:
        """Test that the error is unrelated to the changes in x that the instrument holds."""
        scores = np.abs(ivx.late_correlations(self._data.system, self.instrument_lag))
        largest = float(scores.max())
        pvalue = min(float(2 * scores.size * ndtr(-largest)), 1.0)  # Bonferroni's bound
        if pvalue >= _LATE_LEVEL:
            return Diagnostic("late_response", largest, pvalue, False, "")
        later, regressor = np.unravel_index(scores.argmax(), scores.shape)
        delay = self.instrument_lag + int(later)
        advice = (
            f"The error responds to the change in {self._data.regressors[regressor]} of "
            f"{delay} dates before, which biases IVX. Use instrument_lag={delay + 1} or more."
        )
        return Diagnostic("late_response", largest, pvalue, True, advice)

    def _instrument_check(self) -> Diagnostic:
        """Look for a regressor that is both endogenous and too far from a unit root."""
        system = self._data.system
        n_trend = max(system.n_trend, 1)
        c = np.array(
            [root_belt(x, "stock", n_trend, "aic").median for x in system.stochastic.T]
        )
        correlations = np.abs(fmols.correlations(self._omega))
        if self.method == "lagged":
            # The instrument is weak if x forgets half of a shock during the lag.
            largest_c = _DOUBTFUL_DECAY * self.nobs / self.instrument_lag
            remedy = "ModifiedTAOLS"
        else:
            largest_c = _DOUBTFUL_C
            remedy = "method='lagged' or ModifiedTAOLS"
        doubtful = (c > largest_c) & (correlations > _DOUBTFUL_CORRELATION)
        if not doubtful.any():
            return Diagnostic("instrument", float(c.max()), np.nan, False, "")
        worst = np.where(doubtful, c, -np.inf).argmax()
        advice = (
            f"{self._data.regressors[worst]} has c near {c[worst]:.0f} and a long-run "
            f"correlation of size {correlations[worst]:.2f} with the error, so IVX may reject "
            f"too often. Use {remedy}."
        )
        return Diagnostic("instrument", float(c[worst]), np.nan, True, advice)
