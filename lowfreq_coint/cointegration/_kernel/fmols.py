"""Fully modified OLS."""

from __future__ import annotations

from typing import Any

from ..._base.persistence.fields import saved
from ..._inference.drift_options import constant_allows_drift
from ..._input import options
from ..._numerics import Array
from ..._numerics.cointegration import fmols
from ..._numerics.cointegration.window_batches import FULLY_MODIFIED_OLS
from ..._numerics.core.linear import Estimate
from ..._types import PerRegressor, Vector
from .._regression import CointegrationModel
from .._tuning_values import check_c, one_or_each, shown
from .results import KernelResults, df_factor
from .tuning import FIRST_STAGES, check_smoother, warn_of_smooth_regressors


class FMOLS(CointegrationModel):
    """Fully modified OLS (Phillips and Hansen, 1990), at a unit root or a given one.

    Parameters
    ----------
    endog, exog, deterministic, missing
        As in `TAOLS`.
    trend : {"c", "n", "ct", "ctt"}
        A constant, nothing, a linear trend too, or a quadratic trend too.

    Notes
    -----
    OLS estimates a cointegrating slope well, but its t-statistic is not normal, because
    the error is correlated with the changes in x, present and past. FM-OLS makes two
    corrections. It subtracts from y the part of the error that the changes in x explain
    in the long run. Then it subtracts the covariance that remains between the error and
    the past changes. Both come from the long-run covariances of the OLS residuals and
    the changes, which also give the standard errors.

    The first correction needs the root of x. If that is a little below one, and is taken
    to be one, the slope has a bias as large as its standard error. Use
    ``bonferroni_conf_int`` unless theory gives the root. The tests also reject too often
    when the errors are persistent, because the normal distribution ignores the noise in
    the long-run covariances. `TAOLS` allows for that noise.

    References
    ----------
    Phillips, P. C. B. and Hansen, B. E. (1990). Statistical inference in instrumental
    variables regression with I(1) processes. Review of Economic Studies 57, 99-125.

    Miyanishi, M. Testing the hypothesis on the cointegrating vector when data may have a
    near unit root.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit(bandwidth=8)
    >>> list(res.params.index)
    ['Intercept', 'tbilrate']
    """

    _window_estimator = FULLY_MODIFIED_OLS

    @options.checked
    def fit(
        self,
        kernel: str = "bartlett",
        bandwidth: float | str = "andrews",
        *,
        c: PerRegressor = 0,
        first_stage: str = "ols",
        drift: bool | str = "auto",
        df_adjust: bool = False,
    ) -> FMOLSResults:
        """Fit the regression.

        Parameters
        ----------
        kernel : {"bartlett", "parzen", "quadratic-spectral", "autoregressive"}
            How the long-run covariances are estimated. "autoregressive" fits a vector
            autoregression, and has less bias when the errors are persistent. Of the
            models, only this one and `DOLS` take it.
        bandwidth : float, "andrews" or "newey-west"
            As in statsmodels and arch: Bartlett weights are ``1 - j / (bandwidth + 1)``.
            For "autoregressive" it is the order, which "bic" or the default chooses.
        c : float or sequence of float
            The known roots ``1 - c / T``, one for all regressors or one for each.
        first_stage : {"ols", "augmented"}
            The source of the residuals: y on x, or y on x and its innovations. With
            c above zero, "augmented" holds the tests' size far better.
        drift : "auto" or bool
            Whether the constant and its standard error allow for a drift in x. "auto"
            does so if the regression has a trend, or if a regressor's drift is
            significant at 1%. False gives the textbook formulas, as other programs do.
            The slopes and their errors are the same either way.
        df_adjust : bool
            Whether to multiply the variances by ``n / (n - k)``, for a regression of n rows
            with k coefficients. EViews does by default. The Bonferroni methods never do.
        """
        kernel, bandwidth = check_smoother(kernel, bandwidth, self.data)
        augmented = options.choice("first_stage", first_stage, FIRST_STAGES) == "augmented"
        c = check_c(c, self.data)
        drift = constant_allows_drift(drift, self.data)
        df_adjust = options.flag("df_adjust", df_adjust)
        warn_of_smooth_regressors(self.data, bandwidth)
        family = fmols.FullyModified(
            self.data.system,
            kernel,
            bandwidth,
            augmented=augmented,
            any_root=bool(c.any()),
            drift=drift,
        )
        params, cov = family.at(c)
        return self._results(
            FMOLSResults,
            Estimate(params, df_factor(self.data, df_adjust) * cov),
            kernel=kernel,
            bandwidth=family.bandwidth,
            c=one_or_each(c),
            first_stage=first_stage,
            drift=drift,
            df_adjust=df_adjust,
            _omega=family.omega(c),
        )


class FMOLSResults(KernelResults):
    """A fitted `FMOLS`, with normal and chi-square tests.

    Attributes
    ----------
    kernel, bandwidth, c, first_stage, drift, df_adjust
        The keywords of `FMOLS.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> res.bonferroni_conf_int().shape
    (1, 2)
    """

    _title = "FM-OLS cointegrating regression"
    _starts_from_ols = True
    drift: bool = saved("drift", default=False)
    _drift_corrects_constant = True
    c: float | tuple[float, ...] = saved("c")
    first_stage: str = saved("first_stage")
    _omega: Array = saved("_omega")

    @property
    def long_run_variance(self) -> float:
        """The error's long-run variance given the regressors' innovations."""
        return self._df_factor * float(fmols.condition(self._omega)[1])

    @property
    def long_run_correlation(self) -> Vector:
        """The long-run correlation of each regressor's innovation with the error."""
        return self._label(fmols.correlations(self._omega), self._data.regressors)

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {"Known c": shown(self.c), "First stage": self.first_stage}
