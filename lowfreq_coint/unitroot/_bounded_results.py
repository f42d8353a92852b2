"""The results of the unit root tests for a bounded series."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._base.column import Column, TestRow, column_of
from .._inference.diagnostics import Diagnostic
from .._inference.inference import Inference
from .._input import options
from .._numerics.bounded import unit_root_statistics
from .._numerics.bounded.unit_root_statistics import ADF_T, STATISTICS
from .._report import plots
from .._report.summary import Table, interval, number, percent
from .._report.time_plots import series_within_bounds
from .._types import Axes, Figure, Vector
from . import _bounded_summary as report
from ._bounded_inference import RootInference
from ._bounded_input import fixed_if_constant
from ._bounded_search import BoundSearch
from ._bounded_state import BoundedState
from ._checks import bounded_checks
from ._five_tests import BonferroniTest

# At T = 100 the default's size is about half its level, and at T = 500 it is near it
# (study bounded_arma).
_SHORT_SAMPLE = 300


class BoundedADFResults(BoundedState):
    """A fitted `BoundedADF`.

    `pvalue`, `pvalues`, `tvalues` and `tests` give one-sided tests of the unit root.
    `params`, `bse`, `conf_int` and `t_test` concern the root ``1 - c / T`` itself, which
    is taken to be at most one. `conf_int` is two-sided, so it reaches one unless
    ``pvalue <= alpha / 2``. `diagnostics` checks for a changing variance, outliers and
    seasons.

    Attributes
    ----------
    long_run_variance : float
    variance_lags : int
        The lags behind `long_run_variance`, and so behind every statistic but ADF-t.
        They are fewer than `lags` only if those coefficients sum to about one or more.
    root_lags : int
        The lags behind the root's estimate: BIC's choice up to `lags`. MAIC favours
        estimates near one, which suits a unit root test and not an interval.
    lags, max_lags, demean, simulation, reselect, n_sim
        The keywords of `BoundedADF.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_monthly()["tbill"]
    >>> list(lc.BoundedADF(rate, lower=0).fit(simulation="wild").tests.columns)
    ['statistic', 'pvalue', 'pvalue_se', 'pvalue_unbounded']
    """

    _title = "Unit root tests for a bounded series"

    @cached_property
    def _inference(self) -> Inference:
        return RootInference(self._estimate, self._belt, self.nobs, self.pvalue)

    @property
    def _search(self) -> BoundSearch:
        return BoundSearch(self._data, self._bounds, self._path_sd, self._pvalues_at)

    @property
    def df_resid(self) -> int:
        """The ADF regression's observations, less its coefficients and the mean."""
        return self.nobs - 2 * self.lags - 2

    @property
    def recolor_lags(self) -> int:
        """The order of the simulated shocks' autoregression."""
        return len(self._colour)

    @property
    def n_steps(self) -> int:
        """The steps of a simulated path."""
        return len(self._volatility)

    @property
    def scaled_bounds(self) -> tuple[Any, Any]:
        """``(bound - x[0]) / sqrt(T s^2)`` for each bound, which is infinite for none.

        ``s^2`` is `long_run_variance`, but without any jumps that moving bounds force, and
        with `recolor_lags` if those are more. A bound that moves has a value for each date.
        """
        labels = self._data.row_labels
        lower, upper = (
            pd.Series(bound, labels) if np.ndim(bound) and labels is not None else bound
            for bound in map(fixed_if_constant, self._scaled(self._bounds))
        )
        return lower, upper

    @property
    def statistic(self) -> float:
        """The ADF t-statistic."""
        return float(self._statistics[ADF_T])

    @property
    def pvalue(self) -> float:
        """Its p-value under a unit root with the bounds."""
        pvalues = unit_root_statistics.pvalues(self._statistics, self._draws_with_bounds)
        return float(pvalues[ADF_T])

    @property
    def tvalues(self) -> Vector:
        """`statistic`, labelled like `params`. It tests a root of one, not of zero."""
        return self._label(np.array([self.statistic]))

    @property
    def pvalues(self) -> Vector:
        """`pvalue`, labelled like `params`. It tests a root of one against a smaller one."""
        return self._label(np.array([self.pvalue]))

    @property
    def critical_values(self) -> dict[str, float]:
        """ADF-t rejects at "1%", "5%" or "10%" when it is below these."""
        ordered = np.sort(self._draws_with_bounds[ADF_T])
        return {f"{k}%": float(ordered[k * (self.n_sim + 1) // 100 - 1]) for k in (1, 5, 10)}

    @property
    def tests(self) -> pd.DataFrame:
        """The five tests, with simulation errors and the p-values that ignore the bounds."""
        p, unbounded = self._unit_root_pvalues
        columns = {
            "statistic": self._statistics,
            "pvalue": p,
            "pvalue_se": np.sqrt(p * (1 - p) / self.n_sim),
            "pvalue_unbounded": unbounded,
        }
        return pd.DataFrame(columns, list(STATISTICS))

    @options.checked
    def bonferroni_test(self, alpha: float = 0.05) -> BonferroniTest:
        """Reject the unit root if any of the five tests does at ``alpha / 5``."""
        return BonferroniTest(self._unit_root_pvalues[0], options.level(alpha), self.n_sim)

    @options.checked
    def break_even_bounds(self, tolerance: float = 0.01) -> pd.DataFrame:
        """Find how far off the bounds must be before they can be ignored.

        The model's bounds (both, if it has none) move outwards together from the
        sample's range. If the break-even bounds are implausibly wide, ordinary tests
        mislead. The bounds tried are fixed, even if the model's are not.

        Parameters
        ----------
        tolerance : float
            How near the p-values with and without the bounds must stay.

        Returns
        -------
        DataFrame
            For each test: ``lower``, ``upper``, ``pvalue`` and ``pvalue_unbounded``.
        """
        return self._search.break_even(options.level(tolerance, "tolerance"))

    @options.checked
    def conservative_test(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, *, n_grid: int = 7
    ) -> pd.DataFrame:
        """Test the unit root when a bound is only known to lie in a range.

        Each p-value is the largest over a grid of admissible bounds.

        Parameters
        ----------
        lower, upper : pair of float, or float, optional
            The range of each bound; by default the model's own bound.
        n_grid : int
            Points in each range.

        Returns
        -------
        DataFrame
            For each test: ``pvalue``, and the ``lower`` and ``upper`` that give it.
            A bound of the model's that moves is shown as NaN.
        """
        count = options.integer("n_grid", n_grid, 2, 30)
        return self._search.largest_pvalues(lower, upper, count)

    def _facts(self) -> dict[str, Any]:
        simulation, paths = self.simulation, str(self.n_sim)
        scaled = self._scaled(self._bounds)
        if self.recolor_lags not in (0, self.lags):
            simulation += f", AR({self.recolor_lags})"
        if self.n_steps != self.nobs:
            paths += f" of {self.n_steps} steps"
        return {
            "Series": self._data.ynames,
            "Sample": self._data.sample,
            "Observations (T)": self._data.length,
            **report.bound_facts(self._bounds),
            **({"Scaled bounds": interval(scaled, 3)} if scaled.ndim == 1 else {}),
            "Lags in the tests": f"{self.lags}, reselected" if self.reselect else self.lags,
            "Demeaning": self.demean,
            "Long-run variance": number(self.long_run_variance),
            "Simulation": simulation,
            "Paths": paths,
        }

    def _column(self) -> Column:
        settings = {
            **report.bound_facts(self._bounds),
            "Lags": f"{self.lags}, reselected" if self.reselect else self.lags,
            "Demeaning": self.demean,
            "Simulation": self.simulation,
            "ADF-t": number(self.statistic, 2),
        }
        unbounded = TestRow("ignoring bounds", self._unit_root_pvalues[1][ADF_T])
        return replace(
            column_of(self),
            settings=settings,
            tests=[TestRow("unit root", self.pvalue), unbounded],
            notes=["ADF-t's test of the unit root is one-sided, and the interval two-sided."],
            takes_stars=False,
        )

    def _tables(self, alpha: float) -> list[Table]:
        limits = self._inference.interval(np.ones(1), alpha)
        header = ["", "estimate", "lags", f"{percent(1 - alpha)} interval with the bounds"]
        root = ["root", number(self._estimate.params[0]), str(self.root_lags), interval(limits)]
        return [report.tests_table(self.tests, self.n_sim, alpha), Table("", header, [root])]

    def _diagnose(self) -> list[Diagnostic]:
        return bounded_checks(self._data, self._bounds, wild=self.simulation == "wild")

    @property
    def _rejects_too_rarely(self) -> bool:
        """Whether MAIC makes the tests conservative, and nothing in the data offsets that."""
        could_reselect = not self.reselect and self.simulation != "asymptotic"
        if not could_reselect or self._criterion != "maic" or self.nobs >= _SHORT_SAMPLE:
            return False
        # Uneven shocks use up the margin even where the wild simulation allows for them.
        checks = bounded_checks(self._data, self._bounds, wild=False)
        return not any(check.flagged for check in checks)

    def _notes(self, alpha: float) -> list[str]:
        notes = report.null_notes(self._bounds, self.critical_values)
        notes += report.changed_conclusions(self.tests, alpha)
        if self.root_lags != self.lags:
            notes.append(
                f"The root has {self.root_lags} lags, chosen by BIC from the tests' "
                f"{self.lags}, because the tests' choice would bias its interval."
            )
        if self.variance_lags < self.lags:
            notes.append(report.lag_sum_near_one(self._lag_sum, self.lags, self.variance_lags))
        if self._rejects_too_rarely:
            notes.append(
                "In a sample this short, MAIC makes the tests reject too rarely. For more "
                "power, fit with simulation='wild' and reselect=True, and read ADF-t."
            )
        if alpha / 2 < self.pvalue <= alpha:
            notes.append(
                "The tests are one-sided and the root's interval is two-sided, so it reaches "
                f"one unless ADF-t rejects at {percent(alpha / 2)}."
            )
        return notes

    @options.checked
    def plot_series(self, ax: Axes | None = None) -> Figure:
        """Draw the series and its bounds, on `ax` or a new figure, and return the figure."""
        return series_within_bounds(ax, self._data, self._bounds)

    @options.checked
    def plot_null(self, statistic: str = "adf_t", *, ax: Axes | None = None) -> Figure:
        """Draw a statistic's simulated null distribution, with and without the bounds.

        Parameters
        ----------
        statistic : str
            A row label of `tests`.
        ax : Axes, optional
            Where to draw; by default a new figure.
        """
        j = STATISTICS.index(options.choice("statistic", statistic, STATISTICS))
        labels = ["with the bounds", "without bounds"][-len(self._draws) :]
        draws = dict(zip(labels, self._draws[:, j], strict=True))
        return plots.null_distributions(ax, draws, self._statistics[j], report.LABELS[j])
