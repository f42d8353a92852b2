"""The results of a group mean."""

from __future__ import annotations

from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ..._base.column import Column
from ..._base.estimates import Estimates
from ..._base.persistence.fields import saved
from ..._base.persistence.saved_results import SavedResults
from ..._errors import InputError
from ..._inference import restrictions
from ..._inference.diagnostics import Diagnostic, diagnostics_frame
from ..._inference.hypotheses import WaldTestResults
from ..._inference.inference import Wald
from ..._input import options
from ..._input.labels import label_text
from ..._numerics.core.distributions import Student
from ..._report import plots
from ..._report.summary import Summary
from ..._types import Axes, Figure, Hypothesis
from . import diagnostics as checks
from . import mean_inference, report
from .mean_inference import HotellingInference, PedroniTest, SpreadInference
from .no_cointegration import PanelCointegrationTest
from .shared_shocks import shared_covariance

# Slopes that differ by less than this share of their size are the same but for rounding.
_NO_SPREAD = 1e-13


class GroupMeanResults(Estimates, SavedResults):
    """A fitted `GroupMean`. Its parameters are the means of the units' slopes.

    `bse` is the standard deviation of those slopes, over the root of their number. `t_test`
    and `conf_int` rest on that spread. For Pedroni's t, see `pedroni_test`.

    Attributes
    ----------
    model : GroupMean
    n_units : int
    nobs : int
        The sum of the units' T.
    df_resid : int
        The number of units, less one.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> import lowfreq_coint as lc
    >>> firms = sm.datasets.grunfeld.load_pandas().data.set_index(["firm", "year"])
    >>> res = lc.GroupMean(firms["invest"], firms["value"], estimator="ols").fit()
    >>> res.unit_params.shape
    (11, 1)
    """

    model: Any = saved("model")
    _fits: list[Any] = saved("fits")
    _warnings: list[list[str]] = saved("warnings")
    # The units that were left out, and why.
    _failed: pd.Index = saved("failed", default=pd.Index([]))
    _reasons: list[str] = saved("reasons", default=[])

    def __init__(self, **state: Any) -> None:
        super().__init__(**state)
        self.n_units = len(self._fits)
        self.nobs = sum(fit.nobs for fit in self._fits)
        self.df_resid = self.n_units - 1
        self._units = self.model.units.drop(self._failed, errors="ignore")
        self._data = self._fits[0].model.data
        self._names = self._data.slope_names
        if self.model.time_effects:  # the units in files of earlier releases do not know it
            for fit in self._fits:
                fit.model.data.removed = "time effects"
        slopes, shifts = zip(*map(mean_inference.slopes_and_shifts, self._fits), strict=True)
        self._slopes, self._shifts = np.array(slopes), np.array(shifts)
        if (np.ptp(self._slopes, axis=0) <= _NO_SPREAD * np.abs(self._slopes[0])).any():
            raise InputError(
                "Every unit has the same slope, so there is no spread to test against. Check "
                "whether the units are copies of one another."
            )
        averages, mean = self.model._averages, self._slopes.mean(0)
        shared = np.zeros((len(mean), len(mean)))
        if averages is not None:
            shared = shared_covariance(averages, mean, self._data.n_trend, self.df_resid)
        self._common = list(compress(self._names, shared.diagonal() > 0))
        self._spread = SpreadInference(self._slopes, self._shifts, shared)
        self._estimate, self._inference = self._spread.estimate, self._spread
        if not np.any(shifts):
            self._inference = Wald(self._spread.estimate, Student(self.df_resid))

    @options.checked
    def f_test(self, r_matrix: Hypothesis) -> WaldTestResults:
        """Test restrictions on the mean slopes, written as in `t_test`, by Hotelling's F."""
        restriction = restrictions.parse(r_matrix, self._names)
        inference = HotellingInference(self._spread, restriction)
        return WaldTestResults(inference, restriction, self._names, True)

    @options.checked
    def pedroni_test(self, r_matrix: Hypothesis, alternative: str = "two-sided") -> PedroniTest:
        """Test that a restriction holds in every unit, by Pedroni's (2001) t.

        The arguments are as in `t_test`. The test does not exist for `ModifiedTAOLS` with
        unknown roots or for `SimilarT`, whose t-statistics have no fixed null distribution.
        """
        if self._pedroni_obstacle:
            raise InputError(f"{self._pedroni_obstacle} Use t_test.")
        restriction = restrictions.parse(r_matrix, self._names)
        t = np.array([mean_inference.unit_t_statistics(fit, restriction) for fit in self._fits])
        spreads = np.array([mean_inference.null_spread(fit) for fit in self._fits])
        return PedroniTest(t, spreads, restriction.describe(self._names), alternative)

    @property
    def _pedroni_obstacle(self) -> str | None:
        if self.model.estimator == "ols":
            return "Pedroni's t needs valid t-statistics, and those of OLS are not."
        if self._common:
            return "Pedroni's t needs independent slopes, and a common regressor's are not."
        return mean_inference.pedroni_obstacle(self._fits)

    @options.checked
    def cointegration_test(
        self, *, lags: int | str = "auto", n_boot: int = 999, rng: options.Seed = 0
    ) -> PanelCointegrationTest:
        """Test the null that no unit is cointegrated.

        A rejection means that some units are cointegrated, not that all are. The test allows
        dependent units and roots below one, and is the same for every estimator.

        Parameters
        ----------
        lags : int or "auto"
            The lagged changes in every unit. "auto" is one more than AIC's median.
        n_boot : int
            The number of bootstrap draws.
        rng : int, Generator or None
            Their seed.

        Returns
        -------
        PanelCointegrationTest
            With ``statistic``, ``pvalue``, ``critical_values``, ``unit_statistics``, ``lags``
            and ``summary()``.
        """
        if self.model._class._x_lag:
            raise InputError("A predictive regression assumes no cointegration to test.")
        datasets = [fit.model.data for fit in self._fits]
        changes = self.model._averages.changes if self.model._averages else ()
        return PanelCointegrationTest(
            self._units, datasets, self.model._calendar, changes, lags, n_boot, rng
        )

    @property
    def failures(self) -> pd.Series:
        """The reason for each unit that ``on_failure="skip"`` left out."""
        return pd.Series(self._reasons, self._failed, object, "failure")

    @property
    def unit_results(self) -> dict[Any, Any]:
        """Each unit's own results, by its label."""
        return dict(zip(self._units, self._fits, strict=True))

    @property
    def unit_params(self) -> pd.DataFrame:
        """The slopes, with a row for each unit."""
        return pd.DataFrame(self._slopes, self._units, self._names, copy=True)

    def _slope_name(self, name: str | None) -> str:
        return self._names[0] if name is None else options.choice("name", name, self._names)

    @options.checked
    def unit_frame(self, name: str | None = None, alpha: float = 0.05) -> pd.DataFrame:
        """Return each unit's row of `summary_frame` for the slope `name`, by default the first.

        More columns have the unit's ``nobs``, its ``warnings``, and the rows of its own
        ``diagnostics()`` that are ``flagged``.
        """
        name = self._slope_name(name)
        rows = [fit.summary_frame(alpha).loc[name] for fit in self._fits]
        frame = pd.DataFrame(rows).set_axis(self._units)
        frame["nobs"] = [fit.nobs for fit in self._fits]
        frame["warnings"] = [" ".join(messages) for messages in self._warnings]
        frame["flagged"] = [", ".join(checks.flagged_rows(fit)) for fit in self._fits]
        return frame

    @cached_property
    def _unbounded(self) -> pd.Index:
        """The units whose 95% interval for some slope is unbounded."""
        return self._units[[mean_inference.is_unbounded(fit) for fit in self._fits]]

    @cached_property
    def _checks(self) -> list[Diagnostic]:
        return checks.diagnose(self)

    def diagnostics(self) -> pd.DataFrame:
        """Check the assumptions of the tests. `summary` prints the rows that are flagged.

        The columns are ``statistic``, ``pvalue``, ``flagged`` and ``advice``. The rows are
        ``dependence``, ``units``, ``roots``, ``bias``, ``outliers`` and ``unit_checks``.
        """
        return diagnostics_frame(self._checks)

    def _column(self) -> Column:
        return report.column(self)

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Report the mean slopes with ``1 - alpha`` intervals, and any flagged diagnostics."""
        return report.summary(self, alpha)

    @options.checked
    def plot(
        self, name: str | None = None, alpha: float = 0.05, *, ax: Axes | None = None
    ) -> Figure:
        """Draw a forest plot: each unit's slope and interval, in order, above their mean.

        `name` and `alpha` are as in `unit_frame`. Without `ax`, it draws a new figure.
        """
        name = self._slope_name(name)
        rows = [[fit.params[name], *fit.conf_int(alpha).loc[name]] for fit in self._fits]
        units = pd.DataFrame(rows, self._units).sort_values(0, ascending=False)
        mean = self.summary_frame(alpha).loc[name, ["coef", "ci_lower", "ci_upper"]].to_numpy()
        labels = [label_text(unit) for unit in units.index]
        return plots.forest(ax, labels, units.to_numpy(), mean, name, alpha)
