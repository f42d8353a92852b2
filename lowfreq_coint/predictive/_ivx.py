"""IVX for the predictive regression."""

from __future__ import annotations

from typing import Any

from .._base.fields import saved
from .._errors import InputError
from .._input import options
from .._numerics import predictive_ivx
from ._common import PredictiveModel, PredictiveResults, QTestOptions


class PredictiveIVX(PredictiveModel):
    """IVX regression of y on lagged x (Kostakis, Magdalinos and Stamatogiannis, 2015).

    Its tests allow several predictors, stationary or with roots near one. The method
    fits each predictor's root without a constant, so adding a constant to a predictor
    moves the p-values a little.

    Parameters
    ----------
    endog : array_like
        The outcome, oldest row first. Its first value is not used.
    exog : array_like
        The predictors, on the same dates. The model lags them.
    trend : {"c"}
    deterministic : None
        Not supported.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.PredictiveIVX.from_formula("infl ~ tbilrate + unemp", data).fit(horizon=4)
    >>> res.wald_test("tbilrate = 0, unemp = 0").df_num
    2
    """

    _trends = ("c",)

    @options.checked
    def fit(
        self,
        horizon: int = 1,
        cz: float = 1,
        gamma: float = 0.95,
        *,
        cov_type: str = "nonrobust",
    ) -> PredictiveIVXResults:
        """Fit the regression.

        Parameters
        ----------
        horizon : int
            Sums of this many outcomes are regressed on sums of as many predictors, so
            the slope keeps its one-period scale. At most T / 3.
        cz, gamma : float
            The instrument's root is ``1 - cz / T**gamma``.
        cov_type : {"nonrobust", "robust"}
            "robust" allows conditional heteroskedasticity.

        Returns
        -------
        PredictiveIVXResults
        """
        horizon = options.integer("horizon", horizon, 1, self.nobs // 3)
        robust = options.choice("cov_type", cov_type, ("nonrobust", "robust")) == "robust"
        root = options.instrument_root(cz, gamma, self.nobs)
        estimate = predictive_ivx.predictive(self.data.system, horizon, root, robust)
        return PredictiveIVXResults(
            self,
            *estimate,
            horizon=horizon,
            cz=float(cz),
            gamma=float(gamma),
            cov_type=cov_type,
        )


class PredictiveIVXResults(PredictiveResults):
    """A fitted `PredictiveIVX`, with normal and chi-square tests of the slopes.

    Attributes
    ----------
    horizon, cz, gamma, cov_type
        The tuning.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> lc.PredictiveIVX.from_formula("infl ~ tbilrate", data).fit().horizon
    1
    """

    _title = "IVX predictive regression"
    horizon: int = saved("horizon")
    cz: float = saved("cz")
    gamma: float = saved("gamma")
    cov_type: str = saved("cov_type")

    def _union_options(self) -> QTestOptions:
        if len(self._data.regressors) > 1 or self.horizon > 1:
            raise InputError(
                "The Q-test needs one predictor and horizon=1. Use t_test, f_test and "
                "conf_int, which already allow any root."
            )
        return QTestOptions()

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {
            "Horizon": self.horizon,
            "cz, gamma": f"{self.cz:g}, {self.gamma:g}",
            "Covariance": self.cov_type,
        }
