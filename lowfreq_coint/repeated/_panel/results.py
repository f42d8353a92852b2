"""The results of a group mean."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..._base.column import Column, Sample, estimator_name
from ..._base.estimates import Estimates
from ..._base.persistence.fields import saved
from ..._base.persistence.saved_results import SavedResults
from ..._errors import InputError
from ..._inference import restrictions
from ..._inference.diagnostics import Diagnostic, diagnostic_notes, diagnostics_frame
from ..._inference.hypotheses import WaldTestResults, coefficient_table
from ..._inference.inference import Wald
from ..._input import options
from ..._input.labels import label_text
from ..._numerics.core.distributions import Student
from ..._report import repeated_plots as plots
from ..._report.summary import TREND_WORDS, Summary, Table, number
from ..._types import Hypothesis
from .._refitting import count_kinds
from . import diagnostics as checks
from . import mean_inference as mean_inference
from .mean_inference import HotellingInference, PedroniTest, SpreadInference

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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
    >>> import numpy as np
    >>> import pandas as pd
    >>> import lowfreq_coint as lc
    >>> rng = np.random.default_rng(0)
    >>> data = pd.DataFrame({"firm": np.repeat(range(8), 80), "t": np.tile(range(80), 8)})
    >>> data["x"] = rng.normal(size=(8, 80)).cumsum(1).ravel()
    >>> data["y"] = data["x"] + rng.normal(size=640)
    >>> res = lc.GroupMean.from_formula("y ~ x", data, entity="firm", time="t").fit()
    >>> bool(res.t_test("x = 0.9").pvalue < 0.05), res.unit_params.shape
    (True, (8, 1))
    """

    model: Any = saved("model")
    _fits: list[Any] = saved("fits")
    _warnings: list[list[str]] = saved("warnings")

    def __init__(self, **state: Any) -> None:
        super().__init__(**state)
        self.n_units = len(self._fits)
        self.nobs = sum(fit.nobs for fit in self._fits)
        self.df_resid = self.n_units - 1
        self._names = self._fits[0].model.data.slope_names
        slopes, shifts = zip(*map(mean_inference.slopes_and_shifts, self._fits), strict=True)
        self._slopes = np.array(slopes)
        if (np.ptp(self._slopes, axis=0) <= _NO_SPREAD * np.abs(self._slopes[0])).any():
            raise InputError(
                "Every unit has the same slope, so there is no spread to test against. Check "
                "whether the units are copies of one another."
            )
        self._spread = SpreadInference(self._slopes, np.array(shifts))
        self._estimate, self._inference = self._spread.estimate, self._spread
        if not np.any(shifts):
            self._inference = Wald(self._spread.estimate, Student(self.df_resid))

    @options.checked
    def f_test(self, r_matrix: Hypothesis) -> WaldTestResults:
        """Test restrictions on the mean slopes jointly, by Hotelling's F-test.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As in `t_test`.

        Returns
        -------
        WaldTestResults
        """
        restriction = restrictions.parse(r_matrix, self._names)
        inference = HotellingInference(self._spread, restriction)
        return WaldTestResults(inference, restriction, self._names, True)

    @options.checked
    def pedroni_test(self, r_matrix: Hypothesis, alternative: str = "two-sided") -> PedroniTest:
        """Test that a restriction holds in every unit, by Pedroni's (2001) t.

        It does not exist for `ModifiedTAOLS` with unknown roots or for `SimilarT`, whose
        t-statistics have no fixed null distribution.

        Parameters
        ----------
        r_matrix, alternative
            As in `t_test`.

        Returns
        -------
        PedroniTest
        """
        obstacle = mean_inference.pedroni_obstacle(self._fits)
        if obstacle:
            raise InputError(f"{obstacle} Use t_test.")
        restriction = restrictions.parse(r_matrix, self._names)
        return PedroniTest(
            np.array(
                [mean_inference.unit_t_statistics(fit, restriction) for fit in self._fits]
            ),
            np.array([mean_inference.null_spread(fit) for fit in self._fits]),
            restriction.describe(self._names),
            alternative,
        )

    @property
    def unit_results(self) -> dict[Any, Any]:
        """Each unit's own results, by its label."""
        return dict(zip(self.model.units, self._fits, strict=True))

    @property
    def unit_params(self) -> pd.DataFrame:
        """The slopes, with a row for each unit."""
        return pd.DataFrame(self._slopes, self.model.units, self._names, copy=True)

    def _slope_name(self, name: str | None) -> str:
        return self._names[0] if name is None else options.choice("name", name, self._names)

    @options.checked
    def unit_frame(self, name: str | None = None, alpha: float = 0.05) -> pd.DataFrame:
        """Return one slope's estimate, test and interval in each unit.

        Parameters
        ----------
        name : str, optional
            The regressor; by default the first.
        alpha : float
            One minus the confidence level.

        Returns
        -------
        DataFrame
            A row for each unit: the columns of `summary_frame`, ``nobs``, ``warnings``, and
            in ``flagged`` the rows of the unit's own ``diagnostics()`` that are flagged.
        """
        name = self._slope_name(name)
        rows = [fit.summary_frame(alpha).loc[name] for fit in self._fits]
        frame = pd.DataFrame(rows).set_axis(self.model.units)
        frame["nobs"] = [fit.nobs for fit in self._fits]
        frame["warnings"] = [" ".join(messages) for messages in self._warnings]
        frame["flagged"] = [", ".join(checks.flagged_rows(fit)) for fit in self._fits]
        return frame

    @cached_property
    def _checks(self) -> list[Diagnostic]:
        return checks.diagnose(self._fits, self.model._calendar, self.model.time_effects)

    def diagnostics(self) -> pd.DataFrame:
        """Check the assumptions of the tests. `summary` prints the rows that are flagged.

        Returns
        -------
        DataFrame
            The columns are ``statistic``, ``pvalue``, ``flagged`` and ``advice``. The rows
            are ``dependence`` (Pesaran's CD test), ``units`` (their number), ``roots``
            (Choi's panel unit root test of the regressors), ``bias`` (a rough guide to
            the mean's small-sample bias, in standard errors) and ``unit_checks`` (the
            largest share of units that fail one check of their own).
        """
        return diagnostics_frame(self._checks)

    def _facts(self) -> dict[str, Any]:
        lengths = sorted({fit.nobs for fit in self._fits})
        span = lengths[0] if len(lengths) == 1 else f"{lengths[0]} to {lengths[-1]}"
        return {
            "Dep. variable": self._fits[0].model.data.ynames,
            "Sample": f"{self.n_units} units, T = {span}",
            "Trend": TREND_WORDS[self._fits[0].model.data.trend],
            "Time effects": "removed" if self.model.time_effects else "not removed",
            "Inference": self._inference.label,
        }

    def _column(self) -> Column:
        data = self._fits[0].model.data
        settings = {
            "Units": self.n_units,
            "Trend": TREND_WORDS[data.trend],
            "Time effects": "removed" if self.model.time_effects else "not removed",
            "Inference": self._inference.label,
        }
        estimator = f"Mean of {estimator_name(self.model.estimator)}"
        flags = [check.name for check in self._checks if check.flagged]
        return Column(self, estimator, data.ynames, Sample("", "", self.nobs), settings, flags)

    def _spread_table(self) -> Table:
        rows = [
            [name, *map(number, [*np.quantile(slopes, [0, 0.5, 1]), slopes.std(ddof=1)])]
            for name, slopes in zip(self._names, self._slopes.T, strict=True)
        ]
        return Table(
            "The units' slopes", ["", "smallest", "median", "largest", "std dev"], rows
        )

    def _notes(self) -> list[str]:
        notes = diagnostic_notes(self._checks)
        flagged = [check.name for check in self._checks if check.flagged]
        warnings = (
            (label_text(unit), message)
            for unit, messages in zip(self.model.units, self._warnings, strict=True)
            for message in messages
        )
        notes += [kind.describe(self.n_units, "units") for kind in count_kinds(warnings)]
        if mean_inference.has_unknown_roots(self._fits[0]):
            notes.append(
                "Each slope is at its unit's estimated root, which tends to be too low. The "
                "p-values and intervals are widened to allow for that."
            )
        elif self._fits[0]._assumes_unit_roots and "roots" not in flagged:
            notes.append(
                "The tests assume that every root is exactly one, and fail badly otherwise. "
                "With few units the check of the roots can miss a failure. ModifiedTAOLS "
                "allows roots below one."
            )
        return notes

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Return a report of the mean slopes, both tests and any flagged diagnostics.

        Parameters
        ----------
        alpha : float
            One minus the level of the intervals.

        Returns
        -------
        Summary
        """
        frame, with_t = self.summary_frame(alpha), self._inference.uses_t
        means = coefficient_table(
            "Mean slope, tested by the spread across units",
            frame,
            alpha,
            (0.0, 1.0),
            with_t=with_t,
        )
        tables, notes = [means, self._spread_table()], self._notes()
        obstacle = mean_inference.pedroni_obstacle(self._fits)
        if obstacle:
            notes.append(f"{obstacle} It is not shown.")
        else:
            pedroni = self.pedroni_test(np.eye(len(self._names)))
            tables.append(pedroni._table("Is the slope zero in every unit?"))
            notes += pedroni._notes()
        title = f"Group mean of {self.model.estimator.__name__}"
        return Summary(title, self._facts(), tables, notes)

    @options.checked
    def plot(
        self, name: str | None = None, alpha: float = 0.05, *, ax: Axes | None = None
    ) -> Figure:
        """Draw a forest plot: each unit's slope and interval, in order, above their mean.

        Parameters
        ----------
        name, alpha
            As in `unit_frame`.
        ax : Axes, optional
            Where to draw; by default a new figure.

        Returns
        -------
        Figure
        """
        name, columns = self._slope_name(name), ["coef", "ci_lower", "ci_upper"]
        units = self.unit_frame(name, alpha).sort_values("coef", ascending=False)
        mean = self.summary_frame(alpha).loc[name, columns].to_numpy()
        labels = [label_text(unit) for unit in units.index]
        return plots.forest(ax, labels, units[columns].to_numpy(), mean, name, alpha)
