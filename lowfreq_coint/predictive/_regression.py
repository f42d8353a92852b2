"""What the predictive regressions share: their options, their summary and the Q-test."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .._base.model import RegressionModel
from .._base.persistence.fields import saved
from .._base.regression import RegressionResults
from .._errors import InputError, ValidityWarning, warn
from .._inference.bonferroni import BonferroniUnion
from .._inference.diagnostics import Diagnostic
from .._inference.inference import Wald, simulation_error
from .._inference.near_unit_root import far_from_unity
from .._inference.root_intervals import (
    RootIntervals,
    interval_of_series,
    root_table,
)
from .._inference.root_options import is_robust
from .._inference.union_options import UnionOptions
from .._input import options
from .._input.data import Data
from .._numerics import Array
from .._numerics.core.distributions import Student
from .._numerics.core.linear import Estimate
from .._numerics.predictive import predictive_ivx, similar_t
from .._numerics.predictive.fitted_design import FittedPredictive, fit_predictive
from .._numerics.predictive.q_test import QRegression
from .._numerics.roots import bonferroni_levels as splits
from .._numerics.roots.belts import Belt
from .._numerics.roots.root_tests import root_belt
from .._report.summary import Table, probability
from .._types import LevelChoice, Vector
from ._bootstrap import check_n_boot
from ._checks import check_assumptions

_R = TypeVar("_R", bound="PredictiveResults")


def check_inference(cov_type: Any, inference: Any, n_boot: Any) -> dict[str, Any]:
    """Check the options that both models have, and return them as fields of the results."""
    return {
        "cov_type": "robust" if is_robust(cov_type) else "nonrobust",
        "inference": options.choice("inference", inference, ("asymptotic", "bootstrap")),
        "n_boot": check_n_boot(n_boot),
    }


def with_warnings(results: _R) -> _R:
    """Warn of each flagged check of a new fit."""
    for check in results._diagnostics:
        if check.flagged:
            warn(check.advice, ValidityWarning)
    return results


def check_correlation(delta: float, name: str) -> None:
    """Refuse an outcome that has no noise of its own."""
    if 1 - abs(delta) < 1e-10:
        raise InputError(
            f"The fit is exact: the outcome is a linear function of current and past {name!r}. "
            "Pass the predictor on its own dates; the model lags it."
        )


@dataclass(frozen=True, kw_only=True)
class QTestOptions(UnionOptions):
    """The options of Campbell and Yogo's Q-test, with their defaults."""

    levels: LevelChoice = "strict"
    root_method: str = "dfgls"
    lags: Any = "bic"
    cov_type: str = "nonrobust"

    explosive = True

    @property
    def robust(self) -> bool:
        """See `UnionOptions.robust`. The slope's variance follows it too."""
        return is_robust(self.cov_type)

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        if self.levels == "paper" and (data.trend != "c" or self.root_method != "dfgls"):
            raise InputError(
                "levels='paper' exists for trend='c' and root_method='dfgls'. Use 'strict'."
            )
        far_from_unity(data.system.stochastic, data.regressors)
        family = QRegression(data.system, belts[0].lags, self.robust)
        check_correlation(family.delta, data.regressors[0])
        levels = self.plain_levels(belts)
        if levels is None:
            two_sided = splits.campbell_yogo(family.delta, one_sided=False)
            one_sided = splits.campbell_yogo(family.delta, one_sided=True)
            levels = splits.LevelsByTest(two_sided, one_sided, other=two_sided)
        return BonferroniUnion(family, belts, levels, data.regressors, data.regressors)


class PredictiveModel(RegressionModel):
    """A regression of y on the previous row of x."""

    _takes_dummies = False
    _x_lag = 1

    def _param_names(self) -> list[str]:
        return list(self.data.regressors)


class PredictiveResults(RegressionResults):
    """A fitted predictive regression."""

    cov_type: str = saved("cov_type", default="nonrobust")
    inference: str = saved("inference", default="asymptotic")
    n_boot: int = saved("n_boot", default=999)

    _resid_label = "forecast error"
    _mean_error_is_independent = False
    _panel_bias_remedy = "Rely on the units' own tests, in unit_frame()."

    def _bias_guide(self) -> Array:
        # Stambaugh's bias: the Dickey-Fuller t-statistic has a mean of -1.5.
        return -1.5 * self._correlations

    @property
    def _error_filter(self) -> Array:
        """The autoregression that the fit takes the errors to follow."""
        return np.empty(0)

    def _fitted_process(self, c: Array | None) -> tuple[FittedPredictive, Array, Array | None]:
        data = self._data
        process = fit_predictive(data.y, data.x, data.n_trend, c, error_ar=self._error_filter)
        return process, np.zeros(len(data.regressors)), c

    @property
    def _method_name(self) -> str:
        """The method, as it heads a column of p-values."""
        raise NotImplementedError

    @property
    def _allows_changing_variance(self) -> bool:
        return self.cov_type == "robust" or self.inference == "bootstrap"

    @property
    def _q_cov_type(self) -> str:
        return "robust" if self._allows_changing_variance else "nonrobust"

    @cached_property
    def _ols(self) -> tuple[Estimate, Array]:
        return predictive_ivx.lagged_ols(self._data.system)

    @cached_property
    def _lags(self) -> list[int]:
        system = self._data.system
        return similar_t.predictor_lags(system.x.T, "bic", system.n_trend).tolist()

    @cached_property
    def _correlations(self) -> Array:
        system, errors = self._data.system, self._ols[1]
        correlations = []
        for x, lags in zip(system.x.T, self._lags, strict=True):
            shocks = similar_t.describe_predictor(x, system.n_trend, lags)[1].resid
            correlations.append(np.corrcoef(errors, shocks)[0, 1])
        return np.array(correlations)

    @property
    def innovation_correlation(self) -> Vector:
        """The correlation of the forecast error with each predictor's innovation."""
        return self._label(self._correlations)

    @property
    def ols_pvalues(self) -> Vector:
        """Two-sided p-values of one-period OLS, which are not valid, for comparison."""
        ols = Wald(self._ols[0], Student(self.df_resid))
        rows = np.eye(len(self._names))
        return self._label(np.array([ols.pvalue(row, 0.0, "two-sided") for row in rows]))

    @property
    def pvalues_se(self) -> Vector:
        """The standard errors that a finite bootstrap gives `pvalues`; zero without one."""
        if self.inference != "bootstrap":
            return self._label(np.zeros(len(self._names)))
        return self._label(simulation_error(self._pvalues, self.n_boot, tails=2))

    @cached_property
    def root_intervals(self) -> RootIntervals:
        """Each predictor's 95% `RootInterval`, from the grid bootstrap's limit."""
        system, method = self._data.system, "grid_bootstrap"
        robust = self._allows_changing_variance
        intervals = []
        for x, lags, name in zip(system.x.T, self._lags, self._names, strict=True):
            belt = root_belt(x, method, system.n_trend, lags, explosive=True, robust=robust)
            intervals.append(
                interval_of_series(x, system.n_trend, belt, (0.025, 0.025), name, "grid t-test")
            )
        return RootIntervals(intervals)

    def _diagnose(self) -> list[Diagnostic]:
        errors, robust = self._ols[1], self._allows_changing_variance
        return check_assumptions(self._data, errors, errors, ar=0, robust=robust)

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts() | {"Covariance": self.cov_type}
        if self.inference == "bootstrap":
            facts["Draws"] = f"{self.n_boot:,}"
        return facts

    def _pvalue_table(self) -> Table:
        reach = self._inference.reach("two-sided")
        pvalues = [probability(p, *reach) for p in self._pvalues]
        columns = {"": self._names}
        if self.inference == "bootstrap":
            columns[f"bootstrap {self._method_name}"] = pvalues
            columns["sim. error"] = [f"{se:.3f}" for se in self.pvalues_se]
        elif self.cov_type == "robust":
            columns[f"robust {self._method_name}"] = pvalues
        else:
            columns[self._method_name] = pvalues
        columns["OLS, nonrobust"] = [probability(p) for p in self.ols_pvalues]
        rows = list(zip(*columns.values(), strict=True))
        return Table("P-values for no predictability", list(columns), rows)

    def _tables(self, alpha: float) -> list[Table]:
        roots = root_table(self.root_intervals, self._correlations, "innov. corr.")
        return [*super()._tables(alpha), self._pvalue_table(), roots]

    def _notes(self, alpha: float) -> list[str]:
        return [
            f"The model lags each predictor itself: {self._data.ynames} is regressed on the "
            "previous date. OLS rejects too often when a root is near one and the "
            "innovations are correlated."
        ]
