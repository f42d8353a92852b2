"""What the predictive regressions share: their options, their summary and the Q-test."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.model import RegressionModel
from .._base.persistence.fields import saved
from .._base.regression import RegressionResults
from .._errors import InputError, ValidityWarning, warn
from .._inference.bonferroni import BonferroniUnion
from .._inference.diagnostics import Diagnostic
from .._inference.inference import Wald, simulation_error
from .._inference.near_unit_root import far_from_unity
from .._inference.restrictions import Linear
from .._inference.root_intervals import RootIntervals, interval_of_series, root_table
from .._inference.root_options import is_robust
from .._inference.union_options import UnionOptions
from .._input import options
from .._input.data import Data
from .._numerics import Array
from .._numerics.core.distributions import Student
from .._numerics.core.linear import Estimate
from .._numerics.predictive import predictive_checks, predictive_ivx, similar_t
from .._numerics.predictive.fitted_design import fit_predictive
from .._numerics.predictive.null_process import NullProcess, OwnLag, find_own_lags, fit_null
from .._numerics.predictive.predictive_checks import Finding
from .._numerics.predictive.q_test import QRegression
from .._numerics.roots import bonferroni_levels as splits
from .._numerics.roots.belts import Belt
from .._numerics.roots.root_tests import root_belt
from .._report.summary import Table, number, probability
from .._types import LevelChoice, Vector
from ._bootstrap import check_n_boot
from ._checks import check_assumptions
from ._out_of_sample import OutOfSampleResults, first_fit_length


def check_inference(cov_type: Any, inference: Any, n_boot: Any) -> dict[str, Any]:
    """Check the options that both models have, and return them as fields of the results."""
    return {
        "cov_type": "robust" if is_robust(cov_type) else "nonrobust",
        "inference": options.choice("inference", inference, ("asymptotic", "bootstrap")),
        "n_boot": check_n_boot(n_boot),
    }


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
        far_from_unity(data.system.stochastic, data.regressors, data.n_trend)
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

    @cached_property
    def _own_lags(self) -> list[OwnLag]:
        return find_own_lags(self._data.y, self._data.x) if self.model._takes_own_lags else []

    @cached_property
    def _overlap(self) -> Finding:
        # The outcome's own lag would take most of a moving sum out of the residuals.
        y = self._data.y[1:]
        return predictive_checks.overlap(y if self._own_lags else self._ols[1], y)

    def _fitted_process(self, c: Array | None) -> tuple[NullProcess, Array, Array | None]:
        overlap = self._overlap.shift if self._overlap.flagged else 1
        process = fit_null(self._data.system, c, self._own_lags, overlap)
        return process, process.slopes, c

    @property
    def _horizon(self) -> int:
        return 1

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

    @options.checked
    def out_of_sample(
        self, start: Any, *, n_boot: int | None = None, rng: options.Seed = 0
    ) -> OutOfSampleResults:
        """Forecast each outcome from the rows before it, and compare with the historical mean.

        Parameters
        ----------
        start : int or date
            The number of observations in the first fit, or the first date to forecast.
            Choose it before looking at the results.
        n_boot : int, optional
            The number of bootstrap draws; by default the fit's.
        rng : int, Generator or None
            For the bootstrap.

        Notes
        -----
        The forecasts are those of least squares on an expanding window, at the fit's
        horizon, whatever its other tuning. With ``trend="ct"`` both forecasts have the trend.
        Clark and West's (2007) statistic is not normal when a predictor is persistent, so its
        p-value comes from the wild bootstrap, in which the outcome keeps any autocorrelation.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> data["change"] = data["tbilrate"].diff()
        >>> res = lc.PredictiveIVX.from_formula("change ~ unemp", data).fit(cov_type="robust")
        >>> len(res.out_of_sample("1985").forecasts)
        99
        """
        start = first_fit_length(start, self._data, self._horizon)
        n_boot = check_n_boot(self.n_boot if n_boot is None else n_boot)
        data, name = self._data, self._data.ynames
        if self._own_lags:
            process = fit_predictive(data.y, data.x, data.n_trend)
            notes = [f"The lags of {name} alone can beat the mean: the others may add nothing."]
        else:
            process, notes = self._fitted_process(None)[0].process, []
        if len(process.error_ar):
            notes.append(
                f"{name} is autocorrelated, so a persistent predictor can beat the benchmark "
                "by chance. The p-value allows for that, and R-squared does not."
            )
        if self._overlap.flagged:
            notes.append(
                f"{name} looks like overlapping sums, so the forecasts use outcomes that were "
                "not yet known. diagnostics() has the remedy."
            )
            warn(notes[-1], ValidityWarning)
        samples = process.bootstrap_batches(n_boot, options.seed(rng))
        return OutOfSampleResults(self.model, start, self._horizon, samples, notes)

    def _diagnose(self) -> list[Diagnostic]:
        return check_assumptions(self, residual_ar=())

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
        ols = "OLS, nonrobust" if self._horizon == 1 else "one-period OLS, nonrobust"
        columns[ols] = [probability(p) for p in self.ols_pvalues]
        rows = list(zip(*columns.values(), strict=True))
        return Table("P-values for no predictability", list(columns), rows)

    def _joint_tables(self) -> list[Table]:
        """With several predictors, the test of them all, and of all but y's own lags."""
        every = np.eye(len(self._names))
        tested = {"all slopes": every}
        if self._own_lags:
            tested["all but own lags"] = np.delete(every, [o.column for o in self._own_lags], 0)
        rows = []
        for label, matrix in tested.items():
            if len(matrix) > 1:
                statistic, pvalue = self._inference.joint(Linear(matrix, np.zeros(len(matrix))))
                shown = probability(pvalue, *self._inference.reach("joint"))
                rows.append([label, number(statistic, 2), str(len(matrix)), shown])
        header = ["", "Wald", "df", "p-value"]
        return [Table("Joint test of no predictability", header, rows)] if rows else []

    def _tables(self, alpha: float) -> list[Table]:
        label = "innov. corr." if self._horizon == 1 else "one-period corr."
        roots = root_table(self.root_intervals, self._correlations, label)
        return [*super()._tables(alpha), self._pvalue_table(), *self._joint_tables(), roots]

    def _notes(self, alpha: float) -> list[str]:
        return [
            f"The model lags each predictor itself: {self._data.ynames} is regressed on the "
            "previous date. OLS rejects too often when a root is near one and the "
            "innovations are correlated."
        ]
