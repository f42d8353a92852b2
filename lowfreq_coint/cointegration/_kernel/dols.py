"""Dynamic OLS."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..._base.model import ControlledModel
from ..._base.persistence.fields import saved
from ..._errors import InputError
from ..._inference.drift_options import constant_allows_drift
from ..._input import options
from ..._numerics.cointegration import dols
from ..._numerics.core import long_run
from .._regression import CointegrationModel
from .results import KernelResults
from .tuning import KernelOptions, check_smoother

_CRITERIA = ("aic", "bic")
# The most columns of leads and lags, over all regressors.
_MOST_COLUMNS = 1_000


class DOLS(ControlledModel, CointegrationModel):
    """Dynamic OLS (Saikkonen, 1991; Stock and Watson, 1993), which assumes unit roots.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing
        As in `FMOLS`.
    controls : array_like, optional
        As in `TAOLS`. They enter at the current date, with no leads or lags.

    Notes
    -----
    The past, present and future changes in x are added to the regression. They absorb
    the part of the error that is related to x, so the slopes have normal t-statistics.
    What is left may be autocorrelated, and the standard errors use its long-run variance.

    Each lead or lag costs an observation, and a coefficient for each regressor. The
    standard errors do not allow for that, so keep them few in a short sample. A root a
    little below one biases the slopes, as it does those of `FMOLS`.

    References
    ----------
    Saikkonen, P. (1991). Asymptotically efficient estimation of cointegration
    regressions. Econometric Theory 7, 1-21.

    Stock, J. H. and Watson, M. W. (1993). A simple estimator of cointegrating vectors in
    higher order integrated systems. Econometrica 61, 783-820.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.DOLS.from_formula("infl ~ tbilrate", data).fit(lags=2, leads=2)
    >>> list(res.params.index)
    ['Intercept', 'tbilrate']
    """

    def _lags_and_leads(self, lags: Any, leads: Any) -> tuple[int, int]:
        system, d = self.data.system, len(self.data.regressors)
        room = (self.nobs - len(self.data.terms) - len(self.data.controls) - 2 * d - 3) // (
            d + 1
        )
        room = min(room, _MOST_COLUMNS // d)
        lags = options.integer("lags", lags, 0, min(room, options.MOST_LAGS), _CRITERIA)
        room -= 0 if isinstance(lags, str) else lags
        leads = options.integer("leads", leads, 0, min(room, options.MOST_LAGS), _CRITERIA)
        room -= 0 if isinstance(leads, str) else leads
        fewest = [0 if isinstance(count, str) else count for count in (lags, leads)]
        if any(fewest) and not dols.identifies_terms(system, *fewest):
            raise InputError(
                f"With lags={lags!r} and leads={leads!r}, a dummy or a control is collinear in "
                "the rows that are left: each lag drops a date from the start, and each lead "
                "one from the end. Use fewer, or let 'bic' choose them."
            )
        if not isinstance(lags, str) and not isinstance(leads, str):
            return lags, leads
        search = range(min(dols.default_reach(system), room) + 1)
        spans = [search if isinstance(v, str) else range(v, v + 1) for v in (lags, leads)]
        prices = [v if isinstance(v, str) else "bic" for v in (lags, leads)]
        return dols.select(system, spans[0], spans[1], prices[0], prices[1])

    @options.checked
    def fit(
        self,
        kernel: str = "bartlett",
        bandwidth: float | str = "andrews",
        *,
        lags: int | str = "bic",
        leads: int | str = "bic",
        drift: bool | str = "auto",
        df_adjust: bool = False,
    ) -> DOLSResults:
        """Fit the regression.

        Parameters
        ----------
        kernel, bandwidth
            As in `FMOLS.fit`, for the residuals' long-run variance. Stock and Watson use
            "autoregressive", with the order as `bandwidth`.
        lags, leads : int, "bic" or "aic"
            How many past and future changes of x to add. A criterion searches up to
            ``12 (T / 100)^(1/4)``, and at most 30, on one common sample. It stops short of
            a dummy near either end.
        drift, df_adjust
            As in `FMOLS.fit`.
        """
        kernel, rule = check_smoother(kernel, bandwidth, self.data)
        lags, leads = self._lags_and_leads(lags, leads)
        if kernel == long_run.AUTOREGRESSIVE:  # the leads and lags leave it fewer rows
            most = long_run.highest_order(self.nobs - lags - leads, 1)
            options.integer("bandwidth", rule, 0, most, ("bic",))
        df_adjust = options.flag("df_adjust", df_adjust)
        drift = constant_allows_drift(drift, self.data)
        fitted = dols.fit(
            self.data.system, lags, leads, kernel, rule, drift=drift, df_adjust=df_adjust
        )
        return self._results(
            DOLSResults,
            fitted.estimate,
            kernel=kernel,
            bandwidth=fitted.bandwidth,
            lags=lags,
            leads=leads,
            drift=drift,
            df_adjust=df_adjust,
            _rule=rule if isinstance(rule, str) else None,
        )


class DOLSResults(KernelResults):
    """A fitted `DOLS`, with normal and chi-square tests.

    `resid` is the equilibrium error on all T observations, without the leads and lags.
    The regression itself loses one for each lead and lag, and `summary` prints what is left.

    Attributes
    ----------
    kernel, bandwidth, lags, leads, drift, df_adjust
        The keywords of `DOLS.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.DOLS.from_formula("infl ~ tbilrate", data).fit(lags=2).lags
    2
    """

    _title = "Dynamic OLS cointegrating regression"
    drift: bool = saved("drift", default=False)
    _drift_corrects_constant = True
    lags: int = saved("lags")
    leads: int = saved("leads")
    # The rule that chose the bandwidth, unless a number was given.
    _rule: str | None = saved("_rule", default=None)

    @property
    def df_resid(self) -> int:
        """The observations that the leads and lags leave, less all the coefficients."""
        shifts = self.lags + self.leads
        return super().df_resid - shifts - (shifts + 1) * len(self._data.regressors)

    def _union_options(self) -> KernelOptions:
        if self._data.controls:
            raise InputError(
                "The Bonferroni methods of DOLS use FM-OLS, which takes no controls. Use "
                "ModifiedTAOLS with the same controls."
            )
        # The union is of FM-OLS, which smooths other series than our residuals. The leads
        # and lags whiten those, so their automatic bandwidth is often far too narrow.
        bandwidth = self._rule or self.bandwidth
        return KernelOptions(kernel=self.kernel, bandwidth=bandwidth, drift=self.drift)

    @cached_property
    def long_run_variance(self) -> float:
        """The long-run variance of the residuals that the leads and lags leave."""
        tuning = self.lags, self.leads, self.kernel, self.bandwidth
        fitted = dols.fit(self._data.system, *tuning, drift=False, df_adjust=self.df_adjust)
        return fitted.long_run_variance

    @property
    def _lost_rows(self) -> tuple[int, int]:
        return self.lags, self.leads

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {
            "Sample": self._data.row_names.span(1 + self.lags, self.nobs - self.leads),
            "Observations (T)": f"{self.nobs - self.lags - self.leads} of {self.nobs}",
            "Lags, leads": f"{self.lags}, {self.leads}",
            "Df residuals": self.df_resid,
        }
