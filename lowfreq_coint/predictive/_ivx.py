"""IVX for the predictive regression."""

import numpy as np

from .._input import options
from .._numerics import Array
from .._numerics.core.linear import Estimate
from .._numerics.predictive import error_filter, predictive_ivx
from .._numerics.predictive.fitted_design import filtered_batches
from ._ivx_results import PredictiveIVXResults
from ._regression import PredictiveModel, check_inference

_MOST_AR = 60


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
        The predictors, on the same dates. The model lags them, so `endog` may be one.
    trend : {"c"}
    deterministic : None
        Not supported.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Notes
    -----
    The model is ``y[t] = mu + beta' x[t-1] + e[t]``. When x is persistent and its shocks
    move with e, the OLS t-statistic is far from normal. IVX instruments x with a less
    persistent series, built by accumulating the changes in x with a root a little below
    one. That costs some power, and restores normal and chi-square tests at any root.

    Asset returns need ``cov_type="robust"``, and a one-sided test ``inference="bootstrap"``.
    A persistent outcome, such as inflation, needs ``ar="aic"`` and the bootstrap. No option
    mends outcomes that overlap: pass one-period ones with ``horizon``, or thin the rows.

    References
    ----------
    Kostakis, A., Magdalinos, T. and Stamatogiannis, M. P. (2015). Robust econometric
    inference for stock return predictability. Review of Financial Studies 28.

    Yang, B., Long, W., Peng, L. and Cai, Z. (2020). Testing the predictability of U.S.
    housing price index returns based on an IVX-AR model. Journal of the American
    Statistical Association 115.

    Demetrescu, M., Georgiev, I., Rodrigues, P. M. M. and Taylor, A. M. R. (2023).
    Extensions to IVX methods of inference for return predictability. Journal of
    Econometrics 237.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> model = lc.PredictiveIVX.from_formula("infl ~ tbilrate + unemp", data)
    >>> res = model.fit(ar="aic", cov_type="robust")
    >>> res.wald_test("tbilrate = 0, unemp = 0").df_num
    2
    """

    _trends = ("c",)
    _takes_own_lags = True

    def _error_autoregression(self, ar: int | str) -> Array:
        """The coefficients of an autoregression of the least-squares residuals."""
        most = min(self.nobs // 5, _MOST_AR)
        order = options.integer("ar", ar, 0, most, error_filter.CRITERIA)
        if order == 0:
            return np.empty(0)
        errors = predictive_ivx.forecast_errors(self.data.y, self.data.x.T)
        if isinstance(order, str):
            order = error_filter.select_order(errors, order, most)
        return error_filter.maximum_likelihood(errors, order).phi

    @options.checked
    def fit(
        self,
        horizon: int = 1,
        cz: float = 1,
        gamma: float = 0.95,
        *,
        cov_type: str = "nonrobust",
        ar: int | str = 0,
        inference: str = "asymptotic",
        n_boot: int = 999,
        rng: options.Seed = 0,
    ) -> PredictiveIVXResults:
        """Fit the regression, and warn of each flagged row of its ``diagnostics()``.

        Parameters
        ----------
        horizon : int
            Sums of this many outcomes are regressed on sums of as many predictors, so
            the slope keeps its one-period scale. At most T / 3. Above T / 15, use the
            bootstrap.
        cz, gamma : float
            The instrument's root is ``1 - cz / T**gamma``.
        cov_type : {"nonrobust", "robust"}
            "robust" uses White's covariance, which allows a changing variance.
        ar : int, "aic" or "bic"
            The order of the errors' autoregression, by which y and x are filtered
            (IVX-AR). A criterion chooses from 0 to 5, or from 6 to 12 if a test finds
            five lags too few. The filter is tuned as if the slopes were zero, so it suits
            tests of no predictability best. It is not valid for outcomes that overlap.
        inference : {"asymptotic", "bootstrap"}
            "bootstrap" takes p-values and intervals from the residual wild bootstrap.
            It allows a changing variance, and one-sided tests need it.
        n_boot : int
            The number of bootstrap draws.
        rng : int, Generator or None
            For the bootstrap.
        """
        horizon = options.integer("horizon", horizon, 1, self.nobs // 3)
        shared, seed = check_inference(cov_type, inference, n_boot), options.seed(rng)
        robust = cov_type == "robust"
        residual_ar = self._error_autoregression(ar)
        y, x, ar_params = error_filter.filter_regression(
            self.data.y, np.ascontiguousarray(self.data.x.T), residual_ar
        )
        root = options.instrument_root(cz, gamma, len(y) - 1)
        estimate = predictive_ivx.estimate(y, x, horizon, root, robust)

        draws = None
        if inference == "bootstrap":
            cells = shared["n_boot"] * estimate.cov.size
            options.within_limit("draws times squared predictors", cells, options.MOST_CELLS)
            batches = [
                predictive_ivx.estimate(y_draws, x_draws, horizon, root, robust)
                for y_draws, x_draws in filtered_batches(
                    self.data.system, ar_params, shared["n_boot"], seed
                )
            ]
            draws = Estimate(*map(np.concatenate, zip(*batches, strict=True)))
        results = PredictiveIVXResults(
            self,
            *estimate,
            horizon=horizon,
            cz=float(cz),
            gamma=float(gamma),
            ar=len(ar_params),
            **shared,
            _ar_params=ar_params.tolist(),
            _residual_ar=residual_ar.tolist(),
            _draws=draws,
        )
        results._warn_of_flags()
        return results
