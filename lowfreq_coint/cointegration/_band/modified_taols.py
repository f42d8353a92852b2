"""TA-OLS corrected for roots that may be below one."""

from __future__ import annotations

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..._base.model import ControlledModel
from ..._base.persistence.fields import saved
from ..._errors import ValidityWarning, warn
from ..._inference import drift_options
from ..._inference.bonferroni import BonferroniUnion
from ..._inference.diagnostics import Diagnostic
from ..._inference.hypotheses import PVALUE_OF_ONE_NOTE, simulation_notes
from ..._inference.inference import Inference, Wald
from ..._inference.root_intervals import RootIntervals, root_table, union_root_intervals
from ..._inference.root_options import RootOptions
from ..._input import options
from ..._numerics import Array
from ..._numerics.core.distributions import Student
from ..._numerics.roots.belts import Belt
from ..._numerics.roots.root_tests import BOOTSTRAPS, LONGEST_BOOTSTRAP
from ..._report.summary import Table, interval, number, percent, probability
from ..._types import Lags, LevelChoice, PerRegressor, RootMaps, Vector
from .._tuning_values import check_c, one_or_each, shown
from .analysis import BandAnalysis, BandTuning
from .model import BandModel
from .taols import TAOLSResults


def _frozen(value: Any) -> Any:
    """One value as it is, or several in a tuple that the caller cannot change."""
    return value if np.ndim(value) == 0 else tuple(value)


class ModifiedTAOLS(ControlledModel, BandModel):
    """Modified TA-OLS with Bonferroni inference (Hwang and Valdes, 2023).

    Its tests and intervals allow the regressors' roots to be one or somewhat less.

    Parameters
    ----------
    endog, exog, trend, deterministic, missing, controls
        As in `TAOLS`.

    Notes
    -----
    Write a regressor's root as ``1 - c / T``. If c is above zero, and the regressor's
    shocks are correlated with the error, every estimator that assumes a unit root has a
    bias as large as its standard error. At a known c the bias of `TAOLS` can be removed
    exactly. But c cannot be estimated precisely, however long the sample.

    So this model finds a 90% confidence interval for c, finds the slope's interval at
    each c in it, and reports the union of those. That is called a Bonferroni interval.
    A slope is rejected only if it is rejected at every plausible root. The interval is
    not symmetric about the estimate, and it cannot be rebuilt from a standard error.

    The error must be stationary, and the regressors must not be cointegrated with each
    other. Fit with ``cov_type="HAC"``, which allows for a slow error and for volatility
    that changes over the sample; real data have both. ``diagnostics()`` checks the
    assumptions, and `simulation.size_check` shows how the test does on data like yours.

    References
    ----------
    Hwang, J. and G. Valdes (2023). Low frequency cointegrating regression with local to
    unity regressors and unknown form of serial dependence. *Journal of Business and
    Economic Statistics*.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_monthly()
    >>> res = lc.ModifiedTAOLS.from_formula("yield_10y ~ tbill", data).fit(cov_type="HAC")
    >>> lower, upper = res.conf_int().loc["tbill"]
    >>> print(f"{lower:.2f} to {upper:.2f}")
    0.84 to 1.79
    """

    _earlier_tuning: ClassVar = {"drift": False}

    @options.checked
    def fit(
        self,
        n_basis: int | str = "auto",
        basis: str = "fourier",
        *,
        c: PerRegressor | None = None,
        correction: str = "exact",
        levels: LevelChoice = "paper",
        root_method: str = "grid_bootstrap",
        lags: Lags = "auto",
        n_boot: int = 999,
        rng: options.Seed = 0,
        cov_type: str = "nonrobust",
        c_map: RootMaps = None,
        drift: bool | str = "auto",
    ) -> ModifiedTAOLSResults:
        """Fit the regression, and unless `c` is given, find an interval for each root.

        Parameters
        ----------
        n_basis, basis
            As in `TAOLS.fit`.
        c : float or sequence of float, optional
            The known roots ``1 - c / T``, one for all regressors or one for each.
        correction : {"exact", "local"}
            The factor ``(1 - rho) / rho``, or the paper's approximation ``c / T``.
        levels : {"paper", "strict", "calibrated"} or pair of float
            As in `ModifiedTAOLSResults.bonferroni_conf_int`. A pair gives the shares in
            which each ``alpha`` is split between the roots and the slope.
        root_method, lags, n_boot, rng
            As ``method``, ``lags``, ``n_boot`` and ``rng`` in `root_interval`. `lags`
            may hold one value for each regressor.
        cov_type : {"nonrobust", "robust", "HAC"}
            As in `TAOLS.fit`. We recommend "HAC". It and "robust" also allow for a changing
            variance in the roots' intervals.
        c_map : {"residual", "restriction"}, optional
            As in `root_interval`; one for all regressors or one for each.
        drift : "auto" or bool
            Whether the regressors may have linear trends that the relation lacks, as income
            and prices do. Each root is then found around a trend. "auto" does so if a trend
            explains over 80% of some regressor's variance. False is the published method.
            It makes no difference if the regression has a trend.
        """
        data = self.data
        analysis = BandAnalysis.choose(
            data,
            n_basis,
            basis,
            cov_type,
            drift,
            c=None if c is None else one_or_each(check_c(c, data)),
            correction=correction,
            levels=levels,
            root_method=root_method,
            lags=_frozen(lags),
            c_map=_frozen(c_map),
            n_boot=n_boot,
            seed=options.seed(rng),
        )
        root_options = analysis.tuning.roots(data.system)
        doubts = self._doubts()
        if c is None:
            for doubt in analysis.tuning.doubts(data):
                warn(doubt.text, ValidityWarning)
                doubts.append(doubt)
            analysis = analysis.with_roots(self._root_belts(root_options))
        return ModifiedTAOLSResults._of(self, analysis, analysis.inference.estimate, doubts)


class ModifiedTAOLSResults(TAOLSResults):
    """A fitted `ModifiedTAOLS`.

    With a known `c`, the tests are ordinary t and F tests. Otherwise `params` and
    `bse` are at the median-unbiased c, and every test and interval is a Bonferroni
    one, so `pvalues` does not follow from `tvalues`.

    Attributes
    ----------
    n_basis, basis, cov_type, drift, c, correction, levels, root_method, lags, c_map, n_boot
        The keywords of `ModifiedTAOLS.fit`, as given or as chosen. `c` is None unless
        it was given.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> res.root_intervals["tbilrate"].rho[0] < 1
    True
    """

    _title = "Modified TA-OLS cointegrating regression"
    c: float | tuple[float, ...] | None = saved("c")
    correction: str = saved("correction")
    levels: LevelChoice = saved("levels")
    root_method: str = saved("root_method")
    lags: Lags = saved("lags")
    n_boot: int = saved("n_boot")
    c_map: RootMaps = saved("c_map", default="residual")
    drift: bool = saved("drift", default=False)
    _seed: int = saved("_seed")

    def _union_options(self) -> BandTuning:
        return self._analysis.tuning

    @property
    def _keeps_any_trend(self) -> bool:
        return self.drift

    def _root_belts(self, chosen: RootOptions) -> tuple[Belt, ...]:
        if self._belts and chosen == self._union_options().roots(self._data.system):
            return self._belts
        return super()._root_belts(chosen)

    @cached_property
    def _bonferroni(self) -> BonferroniUnion:
        """The union at the fit's own options. With a known c it is found on first use."""
        return self._analysis.union if self._belts else self._union(self._analysis.tuning)

    @cached_property
    def _inference(self) -> Inference:
        if self.c is None:
            return self._analysis.union
        return Wald(self._estimate, Student(self._analysis.family.df))

    def _root_intervals(self, alpha: float) -> RootIntervals:
        system = self._data.system
        chosen = self._union_options().roots(system)
        return union_root_intervals(self._bonferroni, alpha, system.stochastic, chosen)

    @property
    def root_intervals(self) -> RootIntervals:
        """Each regressor's `RootInterval` behind the 95% Bonferroni intervals."""
        return self._root_intervals(0.05)

    @property
    def median_c(self) -> Vector:
        """The median-unbiased estimate of each regressor's c."""
        return self._label(self._bonferroni.median, self._data.regressors)

    def _diagnose(self) -> list[Diagnostic]:
        checks = super()._diagnose()
        return checks if self.drift else checks + drift_options.ignored_by_roots(self._data)

    def _facts(self) -> dict[str, Any]:
        """The tuning that is chosen from the data, and any other that is not the default."""
        facts = super()._facts()
        if self._data.n_trend == 1:
            facts["Drift in x"] = "allowed" if self.drift else "assumed absent"
        if self.correction != "exact":
            facts["Correction"] = self.correction
        if self.c is not None:
            return facts | {"Known c": shown(self.c)}
        facts["Lags for the roots"] = shown(self.lags)
        if self.levels != "paper":
            facts["Levels"] = shown(self.levels)
        if "restriction" in np.array(self.c_map, ndmin=1):
            facts["Map to c"] = shown(self.c_map)
        if self.root_method in BOOTSTRAPS:
            is_simulated = self.nobs <= LONGEST_BOOTSTRAP
            facts["Bootstrap draws"] = self.n_boot if is_simulated else "limit"
        return facts

    def _reported_rows(self) -> dict[str, Array]:
        """The row that picks each reported coefficient out of the parameters."""
        return {name: self._analysis.row(name) for name in self._reported}

    def _tables(self, alpha: float) -> list[Table]:
        inference, at_unit_roots = self._inference, self._analysis.at_unit_roots
        reach, pvalues = inference.reach("two-sided"), self._pvalues
        lines = [
            [
                name,
                number(float(row @ self._estimate.params)),
                probability(float(row @ pvalues), *reach),
                *(interval(each.interval(row, alpha)) for each in (inference, at_unit_roots)),
            ]
            for name, row in self._reported_rows().items()
        ]
        header = [
            "",
            "coef",
            "p-value",
            f"{percent(1 - alpha)} interval",
            "assuming unit roots",
        ]
        tables = [Table("", header, lines)]
        if self.c is None:
            roots = self._root_intervals(alpha)
            correlations = np.asarray(self.long_run_correlation)
            tables.append(root_table(roots, correlations, "long-run corr.", self.drift))
        return tables

    def _assumption(self) -> list[str]:
        if self.c is not None:
            return super()._assumption()
        notes = ["The tests allow every root in its interval. coef is at the median c."]
        if any(row @ self._pvalues == 1 for row in self._reported_rows().values()):
            notes.append(PVALUE_OF_ONE_NOTE)
        if self.levels == "calibrated":
            notes.append(
                "The calibrated levels are this library's, and rest on simulation. They apply "
                "to two-sided tests of slopes without a drift; other tests use the paper's."
            )
        return notes

    def _notes(self, alpha: float) -> list[str]:
        notes, rows = super()._notes(alpha), self._reported_rows()
        if np.isinf(np.asarray(self.conf_int(alpha))).any():
            notes.append(
                "An interval is unbounded because a root may be zero or less, where the "
                "slope is not identified."
            )
        pvalues = {name: float(row @ self._pvalues) for name, row in rows.items()}
        errors = [self._inference.pvalue_error(row, 0.0, "two-sided") for row in rows.values()]
        return notes + simulation_notes(pvalues, errors, alpha)
