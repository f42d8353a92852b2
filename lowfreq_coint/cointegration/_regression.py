"""What the cointegrating regressions share."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np

from .._base import stargazer_support
from .._base.model import RegressionModel
from .._base.persistence.fields import saved
from .._base.regression import RegressionResults
from .._inference import drift_options
from .._inference.diagnostics import Diagnostic, Doubt
from .._inference.near_unit_root import far_from_unity
from .._inference.root_options import FEWEST_DRAWS
from .._inference.union_options import resolution
from .._input import options
from .._numerics import Array
from .._numerics.cointegration import stability
from .._numerics.cointegration.fitted_design import FittedCointegration, fit_cointegration
from .._numerics.core.linear import Estimate
from .._types import PerRegressor
from ._checks import assumptions
from ._checks.no_cointegration import CointegrationTest
from ._checks.stability import ShinTest, StabilityTest
from ._dynamics.error_correction import ErrorCorrectionResults, fit_error_correction
from ._tuning_values import shown

_R = TypeVar("_R", bound="CointegrationResults")
# The draws beyond each limit of a root's interval, in a simulation's refits.
_DRAWS_IN_A_TAIL = 5


class CointegrationModel(RegressionModel):
    """A regression of y on current x, whose roots are assumed to be near one."""

    def _doubts(self) -> list[Doubt]:
        """Warn of a root far from one, which is the one check that is cheap enough for fit."""
        system = self.data.system
        warned = far_from_unity(system.stochastic, self.data.regressors, system.n_trend)
        return [Doubt("stationary", text) for text in warned]

    def _results(self, cls: type[_R], estimate: Estimate, **state: Any) -> _R:
        return cls(self, *estimate, _doubts=self._doubts(), **state)


class CointegrationResults(RegressionResults):
    """A fitted cointegrating regression."""

    # The warnings that fit gave.
    _doubts: list[Doubt] = saved("_doubts")
    # The roots that the inference takes as known.
    c: float | tuple[float, ...] | None = 0.0
    # Whether the inference allows a changing variance.
    cov_type: str = "nonrobust"
    # Whether the fit allows the regressors a drift that the relation may lack.
    drift: bool = False
    # Whether `drift` is a choice about the constant, which the method tests.
    _drift_corrects_constant: ClassVar[bool] = False

    _resid_label = "equilibrium error"
    _mean_error_is_independent = True
    _panel_bias_remedy = "Pass estimator=ModifiedTAOLS, or TAOLS if the roots are one."

    def __init__(self, model: RegressionModel, params: Array, cov: Array, **state: Any) -> None:
        super().__init__(model, params, cov, **state)
        self._doubts = [Doubt.from_saved(doubt) for doubt in self._doubts]
        # Not on import, which would load stargazer for users who never fit such a model.
        stargazer_support.register(CointegrationResults)

    @property
    def _assumes_unit_roots(self) -> bool:
        return self.c is not None and not np.any(self.c)

    @property
    def _constant_allows_drift(self) -> bool:
        return self._drift_corrects_constant and self.drift

    @property
    def _keeps_any_trend(self) -> bool:
        """Whether a design fitted to the data keeps a trend in x that may be chance."""
        return False

    def _fitted_process(self, c: Array | None) -> tuple[FittedCointegration, Array, Array]:
        slopes = self._coefficients[len(self._data.terms) :]
        process = fit_cointegration(self._data.system, slopes, c, self._keeps_any_trend)
        return process, slopes.copy(), process.c

    def _quicker_tuning(self, alpha: float) -> dict[str, Any]:
        """Fewer draws for the roots' intervals, if the roots are unknown.

        A bootstrap's limit misses as often with few draws as with many. More draws only make
        it steadier, and a simulation averages over that noise.
        """
        inference: Any = self._inference
        if self.c is not None or not inference.is_simulated:
            return {}
        split = inference.split(alpha)
        smallest_tail = min(split.lower_tail, split.upper_tail)
        needed = max(round(_DRAWS_IN_A_TAIL / smallest_tail) - 1, FEWEST_DRAWS)
        used = round(1 / resolution(inference.belts)) - 1
        return {"n_boot": needed} if needed < used else {}

    @property
    def _smoother(self) -> tuple[str, float | str]:
        """The default kernel and bandwidth of the tests on fully modified residuals."""
        return "bartlett", "andrews"

    def _assumption(self) -> list[str]:
        roots = f"the roots are 1 - c/T with c = {shown(self.c)}"
        roots = roots if np.any(self.c) else "every root is exactly one"
        return [f"The tests assume that {roots}. bonferroni_conf_int() does not."]

    def _notes(self, alpha: float) -> list[str]:
        notes = self._assumption()
        if set(self._names) & set(self._data.dummies):
            notes.append(
                "Standard errors use the long-run variance. That suits trends and breaks; for "
                "seasonal and impulse dummies it is only a guide."
            )
        if self._data.dummies and (self._data.system.steady != self._data.x).any():
            notes.append("A regressor jumps with the dummies. Its changes leave the jumps out.")
        return notes

    def _diagnose(self) -> list[Diagnostic]:
        checks = super()._diagnose() + assumptions.common_checks(self)
        if self._drift_corrects_constant and not self.drift:
            checks += drift_options.ignored_by_constant(self._data)
        return checks

    @cached_property
    def _diagnostics(self) -> list[Diagnostic]:
        return assumptions.in_order(self._diagnose())

    def _fully_modified(self, kernel: Any, bandwidth: Any) -> stability.Residuals:
        """The residuals of FM-OLS, by default with this fit's kernel and bandwidth."""
        system = self._data.system
        own_kernel, own_bandwidth = self._smoother
        kernel = own_kernel if kernel is None else kernel
        rule = bandwidth
        if bandwidth is None:
            rule = own_bandwidth if kernel == own_kernel else "andrews"
        kernel, rule = options.kernel(kernel, rule, len(system.y))
        if bandwidth is None or isinstance(rule, str):
            rule = stability.capped_bandwidth(system, kernel, rule)
        return stability.fully_modified_residuals(system, kernel, rule)

    @options.checked
    def error_correction(
        self,
        lags: int | str = "aic",
        *,
        slopes: PerRegressor | None = None,
        alpha: float = 0.05,
    ) -> ErrorCorrectionResults:
        """Estimate which variables close a gap from the relation, and how fast.

        Parameters
        ----------
        lags : int, "aic" or "bic"
            The number of lagged changes. A criterion searches up to ``12 (T / 100)^(1/4)``.
            BIC can drop lags that matter, and its intervals then miss.
        slopes : float or sequence of float, optional
            Slopes that a theory gives. They replace the fit's, and are taken as known.
        alpha : float
            One minus the level of the intervals. It is not ``VECM``'s loadings, which are
            the result's ``adjustment``.

        Notes
        -----
        At unit roots this is statsmodels' ``VECM`` at the same slopes. The intervals come from
        seeded draws, and are only as sound as the fit's own inference. They assume
        cointegration, and cannot test it.

        References
        ----------
        Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction:
        representation, estimation, and testing. Econometrica 55, 251-276.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> ecm = res.error_correction(slopes=1)
        >>> bool(ecm.adjustment.loc["infl", "coef"] < 0), ecm.half_life < 4
        (True, True)
        """
        return fit_error_correction(self, lags, slopes, alpha)

    @options.checked
    def cointegration_test(
        self,
        *,
        method: str = "engle-granger",
        roots: str = "unknown",
        lags: int | float | str = "aic",
        breaks: str | None = None,
        n_boot: int = 999,
        rng: options.Seed = 0,
    ) -> CointegrationTest:
        """Test the null of no cointegration, on this fit's data and deterministic terms.

        The test uses least squares, so it is the same for every estimator.
        It counts any controls among the regressors.

        Parameters
        ----------
        method, roots, lags, breaks, n_boot, rng
            As in `lowfreq_coint.cointegration_test`, which explains the test.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> res.cointegration_test().method
        'engle-granger'
        """
        data = self._data.with_controls_as_regressors()
        return CointegrationTest(data, method, roots, lags, breaks, n_boot, rng)

    @options.checked
    def shin_test(
        self, *, kernel: str | None = None, bandwidth: float | str | None = None
    ) -> ShinTest:
        """Test the null that the series are cointegrated.

        Parameters
        ----------
        kernel, bandwidth : optional
            As in `DOLS.fit`. By default they are this fit's, or Bartlett's kernel and
            Andrews's rule if it has none. A bandwidth is cut to ``12 (T / 100)^(1/4)``
            unless it is passed here as a number, because a wide one leaves no power.

        Notes
        -----
        This is the KPSS test on the residuals of FM-OLS, whichever estimator was fitted. It
        needs no unit roots, but a very persistent error makes it reject too often.

        References
        ----------
        Shin, Y. (1994). A residual-based test of the null of cointegration against the
        alternative of no cointegration. Econometric Theory 10, 91-115.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> res.shin_test().pvalue < 0.05
        False
        """
        return ShinTest(self._data, self._fully_modified(kernel, bandwidth))

    @options.checked
    def stability_test(
        self,
        *,
        kernel: str | None = None,
        bandwidth: float | str | None = None,
        n_boot: int = 1999,
        rng: options.Seed = 0,
    ) -> StabilityTest:
        """Test the null that the slopes and the trend's coefficients are constant.

        Parameters
        ----------
        kernel, bandwidth : optional
            As in `shin_test`.
        n_boot : int
            The number of draws behind the p-values of MeanF and SupF. Lc needs none.
        rng : int, Generator or None
            Their seed.

        Notes
        -----
        F is the test for a break at one date. SupF, its largest value, suits one sharp break.
        MeanF and Lc suit coefficients that wander, and Lc also rejects when there is no
        cointegration. The p-values need no unit roots, but assume a constant variance.

        References
        ----------
        Hansen, B. E. (1992). Tests for parameter instability in regressions with I(1)
        processes. Journal of Business and Economic Statistics 10, 321-335.

        Hansen, B. E. (2000). Testing for structural change in conditional models. Journal
        of Econometrics 97, 93-115.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit(bandwidth=4)
        >>> print(res.stability_test().break_date)
        1980Q2
        """
        n_boot = options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS)
        fit = self._fully_modified(kernel, bandwidth)
        return StabilityTest(self._data, fit, n_boot, options.seed(rng))
