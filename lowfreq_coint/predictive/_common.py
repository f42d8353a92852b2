"""What the predictive regressions share: their diagnostics and the Q-test."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.model import RegressionModel
from .._base.regression import RegressionResults
from .._errors import InputError
from .._inference.bonferroni import BonferroniUnion
from .._inference.inference import Wald
from .._inference.root_intervals import RootInterval, RootIntervals, root_table
from .._inference.union_options import LevelChoice, UnionOptions
from .._inference.unity import far_from_unity
from .._input.data import Data
from .._numerics import Array, predictive_ivx, similar
from .._numerics import levels as splits
from .._numerics.belts import Belt
from .._numerics.distributions import Student
from .._numerics.linear import first_order_root
from .._numerics.q_test import QRegression
from .._numerics.roots import root_belt
from .._numerics.system import System
from .._report.summary import Table, probability

_DOUBTFUL_AUTOCORRELATION = 0.15


def innovation_correlations(system: System, lags: Any) -> Array:
    """The correlation of the forecast error with each predictor's innovation."""
    e = predictive_ivx.lagged_ols(system)[1]
    pairs = zip(system.x.T, lags, strict=True)
    shocks = [similar.describe_predictor(x, system.n_trend, k)[1].resid for x, k in pairs]
    return np.array([e @ v / np.sqrt((e @ e) * (v @ v)) for v in shocks])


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

    explosive = True

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        if self.levels == "paper" and (data.trend != "c" or self.root_method != "dfgls"):
            raise InputError(
                "levels='paper' exists for trend='c' and root_method='dfgls'. Use 'strict'."
            )
        far_from_unity(data.system.stochastic, data.regressors)
        family = QRegression(data.system, belts[0].lags)
        check_correlation(family.delta, data.regressors[0])
        levels = self.plain_levels(belts)
        if levels is None:
            two_sided = splits.campbell_yogo(family.delta, one_sided=False)
            one_sided = splits.campbell_yogo(family.delta, one_sided=True)
            levels = splits.LevelsByTest(two_sided, one_sided, other=two_sided)
        return BonferroniUnion(family, belts, levels, data.regressors, data.regressors)


class PredictiveModel(RegressionModel):
    """A regression of y on the previous row of x."""

    _predictive = True

    def _param_names(self) -> list[str]:
        return list(self.data.regressors)


class PredictiveResults(RegressionResults):
    """A fitted predictive regression."""

    @cached_property
    def _lags(self) -> list[int]:
        system = self._data.system
        return similar.predictor_lags(system.x.T, "bic", system.n_trend).tolist()

    @cached_property
    def _correlations(self) -> Array:
        return innovation_correlations(self._data.system, self._lags)

    @property
    def innovation_correlation(self) -> Any:
        """The correlation of the forecast error with each predictor's innovation."""
        return self._label(self._correlations)

    @property
    def ols_pvalues(self) -> Any:
        """Two-sided p-values of one-period OLS, which are not valid, for comparison."""
        ols = Wald(predictive_ivx.lagged_ols(self._data.system)[0], Student(self.df_resid))
        rows = np.eye(len(self._names))
        return self._label(np.array([ols.pvalue(row, 0.0, "two-sided") for row in rows]))

    @cached_property
    def root_intervals(self) -> RootIntervals:
        """Each predictor's 95% `RootInterval`, from the grid bootstrap's limit."""
        system, method = self._data.system, "grid_bootstrap"
        belts = (
            root_belt(x, method, system.n_trend, lags, explosive=True)
            for x, lags in zip(system.x.T, self._lags, strict=True)
        )
        return RootIntervals(
            RootInterval(belt, (0.025, 0.025), name, "grid t-test", self.nobs)
            for belt, name in zip(belts, self._names, strict=True)
        )

    def _tables(self, alpha: float) -> list[Table]:
        reach = self._inference.reach("two-sided")
        rows = [
            [name, probability(p, *reach), probability(ols)]
            for name, p, ols in zip(self._names, self._pvalues, self.ols_pvalues, strict=True)
        ]
        compared = Table(
            "P-values for no predictability", ["", "valid", "one-period OLS"], rows
        )
        roots = root_table(self.root_intervals, self._correlations, "innov. corr.")
        return [*super()._tables(alpha), compared, roots]

    def _notes(self, alpha: float) -> list[str]:
        notes = [
            f"The model lags each predictor itself: {self._data.ynames} is regressed on the "
            "previous row. OLS rejects too often when a root is near one and the "
            "innovations are correlated."
        ]
        root = float(
            first_order_root(predictive_ivx.lagged_ols(self._data.system)[1][:, None])[0]
        )
        if abs(root) > max(_DOUBTFUL_AUTOCORRELATION, 3 / self.nobs**0.5):
            notes.append(
                f"Warning: the one-period forecast errors have an autocorrelation of "
                f"{root:.2f}. The tests assume none, and may be unreliable."
            )
        return notes
