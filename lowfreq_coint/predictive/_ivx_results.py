"""The results of a predictive IVX regression."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import chdtrc

from .._base.persistence.fields import saved
from .._errors import InputError
from .._inference.diagnostics import Diagnostic
from .._inference.inference import Inference, Wald
from .._inference.restrictions import wald
from .._input import options
from .._numerics import Array
from .._numerics.core.distributions import Student
from .._numerics.core.linear import Estimate
from .._numerics.predictive import predictive_ivx
from ._bootstrap import BootstrapT
from ._checks import check_assumptions, check_horizon
from ._regression import PredictiveResults, QTestOptions
from ._subsample import SubsampleTestResults, run_subsample_test

# The filter's check. Below this correlation of the innovations, a wrong filter does not
# bias the slopes; and one step of its grid on five coefficients moves their sum by 0.1.
_ENDOGENOUS = 0.3
_LARGE_FILTER_SHIFT = 0.05
_CLEARLY_PREDICTABLE = 0.01


class PredictiveIVXResults(PredictiveResults):
    """A fitted `PredictiveIVX`, with tests of the slopes.

    Attributes
    ----------
    horizon, cz, gamma, cov_type, ar, inference, n_boot
        The keywords of `PredictiveIVX.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> model = lc.PredictiveIVX.from_formula("infl ~ unemp", data)
    >>> model.fit(ar="aic", cov_type="robust").ar
    3
    """

    horizon: int = saved("horizon")
    cz: float = saved("cz")
    gamma: float = saved("gamma")
    ar: int = saved("ar", default=0)
    # The filter, and the residuals' own autoregression from which it was shifted.
    _ar_params: Sequence[float] = saved("_ar_params", default=())
    _residual_ar: Sequence[float] = saved("_residual_ar", default=())
    _draws: tuple[Array, Array] | None = saved("_draws", default=None)

    _title = "IVX predictive regression"

    @property
    def _method_name(self) -> str:
        return "IVX-AR" if self.ar else "IVX"

    @property
    def ar_params(self) -> Array:
        """The coefficients by which y and x were filtered, the first lag first."""
        return np.array(self._ar_params, dtype=float)

    @property
    def _horizon(self) -> int:
        return self.horizon

    @property
    def rsquared(self) -> float:
        """The share of the outcome's variation that the predictors account for.

        At a horizon of one it is that of `fittedvalues`, and can be negative. At a longer
        one it is that of least squares of the summed outcomes on the predictors, as papers
        report it. That grows with the horizon even if nothing is predictable.
        """
        if self.horizon == 1:
            return super().rsquared
        # forecast_errors pairs each outcome with the row before, and skips the first.
        sums = predictive_ivx.moving_sums(self._data.y, self.horizon)
        errors = predictive_ivx.forecast_errors(sums, self._data.x[: len(sums)].T)
        return float(1 - errors.var() / sums[1:].var())

    @property
    def rsquared_adj(self) -> float:
        """`rsquared`, adjusted for the number of predictors."""
        df_total = self.nobs - self.horizon
        return 1 - (1 - self.rsquared) * df_total / (df_total - self.df_model)

    def _require_relation_interval(self) -> None:
        if self.horizon > 1:
            raise InputError(
                "There is no interval for the relation at a horizon above 1: its slopes come "
                "from sums of y, and its constant does not. Fit with horizon=1."
            )

    @cached_property
    def _inference(self) -> Inference:
        if self._draws is None:
            return Wald(self._estimate, Student(np.inf))
        return BootstrapT(self._estimate, Estimate(*self._draws))

    def _union_options(self) -> QTestOptions:
        if len(self._data.regressors) > 1 or self.horizon > 1 or self.ar:
            raise InputError(
                "The Q-test needs one predictor, horizon=1 and ar=0. Use t_test, f_test and "
                "conf_int, which already allow any root."
            )
        if self._own_lags:
            raise InputError("The Q-test needs a predictor other than the outcome. Use t_test.")
        return QTestOptions(cov_type=self._q_cov_type)

    @options.checked
    def subsample_test(
        self,
        window: int,
        alternative: str = "two-sided",
        *,
        n_boot: int | None = None,
        rng: options.Seed = 0,
    ) -> SubsampleTestResults:
        """Test that the predictors have no effect in any window of the sample.

        Predictability that comes and goes can average out over the whole sample. Picking
        the best of many windows, however, finds some by chance. This test compares the
        most extreme window with the most extreme one of each wild bootstrap sample
        (Demetrescu, Georgiev, Rodrigues and Taylor, 2023).

        Parameters
        ----------
        window : int
            The number of observations in each window, such as a third of the sample.
            Choose it before looking at the results.
        alternative : {"two-sided", "larger", "smaller"}
            The sign of the slope in some window. Several predictors are tested jointly,
            and have no side.
        n_boot : int, optional
            The number of bootstrap draws; by default the fit's.
        rng : int, Generator or None
            For the bootstrap.

        Notes
        -----
        The statistics use the fit's instrument, `cov_type` and `ar`. The instrument and the
        residuals come from the whole sample, and each window has its own means and variance.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> data["change"] = data["tbilrate"].diff()
        >>> res = lc.PredictiveIVX.from_formula("change ~ unemp", data).fit(cov_type="robust")
        >>> len(res.subsample_test(60).statistics)
        141
        """
        if self.horizon > 1:
            raise InputError("subsample_test needs one-period outcomes. Fit with horizon=1.")
        n_boot = self.n_boot if n_boot is None else n_boot
        return run_subsample_test(self, window, alternative, n_boot, options.seed(rng))

    def _filter_check(self) -> Diagnostic:
        """Whether the filter, which is tuned under zero slopes, has absorbed their effect."""
        shift = float(np.sum(self._ar_params) - np.sum(self._residual_ar))
        if self._own_lags:
            name = self._data.ynames
            advice = (
                f"The filter and the lags of {name} describe the same dynamics, so those lags' "
                "slopes, and any test that includes them, mean nothing. Use ar=0, or leave "
                f"{name} out of the predictors."
            )
            return Diagnostic("filter", shift, np.nan, True, advice)
        zero_slopes = chdtrc(len(self._names), wald(self._estimate))
        flagged = bool(
            abs(shift) > _LARGE_FILTER_SHIFT
            and zero_slopes < _CLEARLY_PREDICTABLE
            and np.abs(self._correlations).max() > _ENDOGENOUS
        )
        advice = (
            "The filter is tuned as if the slopes were zero, and they seem not to be. The "
            "test that all are zero stands, but the estimates, intervals and other tests may "
            "be biased. To test the slopes b, fit y - b * x.shift() and test zero."
        )
        return Diagnostic("filter", shift, np.nan, flagged, advice if flagged else "")

    def _diagnose(self) -> list[Diagnostic]:
        checks = check_assumptions(self, self._residual_ar)
        if self.ar:
            checks.append(self._filter_check())
        if self.horizon > 1:
            checks.append(check_horizon(self.horizon, self.nobs, self.inference == "bootstrap"))
        return checks

    @property
    def _lost_rows(self) -> tuple[int, int]:
        return self.ar, 0

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts() | {"Horizon": self.horizon}
        facts["cz, gamma"] = f"{self.cz:g}, {self.gamma:g}"
        if self.ar:
            facts["Errors' AR order"] = self.ar
        return facts

    def _notes(self, alpha: float) -> list[str]:
        notes = super()._notes(alpha)
        if self.horizon > 1:
            name, periods = self._data.ynames, self.horizon
            notes.append(
                f"coef is per period: sums of {periods} values of {name} are regressed on sums "
                f"of {periods} values of the predictors. It is not the slope of that sum of "
                f"{name} on today's predictor, whose R-squared by OLS is {self.rsquared:.3f}. "
                "predict and resid are for one period."
            )
        if self.ar:
            coefs = ", ".join(f"{phi:.2f}" for phi in self._ar_params)
            notes.append(
                f"Both sides are filtered by the AR coefficients {coefs}, which leaves "
                f"{self.nobs - self.ar} observations. That fails if the outcomes overlap."
            )
        if self.inference == "bootstrap":
            notes.append(
                "The bootstrap's t-statistics are not centred at zero, so a p-value need not "
                "be that of a normal t, nor an interval symmetric about its estimate."
            )
        else:
            notes.append("For a one-sided test, use inference='bootstrap'.")
        return notes
