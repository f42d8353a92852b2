"""The results of the unit root tests for a bounded series."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._base.fields import saved
from .._base.results import Results
from .._errors import InputError
from .._inference.inference import Inference
from .._input import options
from .._numerics import Array, bounded
from .._numerics.belts import Belt
from .._numerics.bounded import STATISTICS
from .._report import plots
from .._report.summary import Table, interval, number, percent, probability
from ._bounded_inference import RootInference
from ._five_tests import NULL, BonferroniTest

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELS = ("ADF-alpha", "ADF-t", "MZ-alpha", "MZ-t", "MSB")
_NO_BOUNDS = (-np.inf, np.inf)
# Distances from the sample's range, in long-run standard deviations of the whole path.
_MARGINS = np.r_[np.arange(0, 1, 0.05), np.arange(1, 3, 0.1), 3, 4, 6, 10]


def check_bound(name: str, value: Any) -> float:
    """Check the bound "lower" or "upper". None is an infinite one."""
    if value is None:
        return _NO_BOUNDS[name == "upper"]
    return options.number(name, value, *_NO_BOUNDS)


class BoundedADFResults(Results):
    """A fitted `BoundedADF`.

    `pvalue` and `tests` concern the unit root. `params`, `conf_int` and `t_test`
    concern the root ``1 - c / T`` itself, which is taken to be at most one.

    Attributes
    ----------
    long_run_variance : float
    root_lags : int
        The lags behind the root's estimate: BIC's choice up to `lags`. MAIC favours
        estimates near one, which suits a unit root test and not an interval.
    lags, max_lags, demean, simulation, reselect, n_sim
        The tuning.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> rate = lc.datasets.load_us_monthly()["tbill"]
    >>> list(lc.BoundedADF(rate, lower=0).fit().tests.columns)
    ['statistic', 'pvalue', 'pvalue_se', 'pvalue_unbounded']
    """

    _title = "Unit root tests for a bounded series"
    lags: int = saved("lags")
    max_lags: int = saved("max_lags")
    reselect: bool = saved("reselect")
    root_lags: int = saved("root_lags")
    demean: str = saved("demean")
    simulation: str = saved("simulation")
    n_sim: int = saved("n_sim")
    long_run_variance: float = saved("long_run_variance")
    _selection: tuple[str, int] | None = saved("_selection")
    _statistics: Array = saved("_statistics")
    _colour: Array = saved("_colour")
    _root_colour: Array = saved("_root_colour")
    _root_variance: float = saved("_root_variance")
    _volatility: Array = saved("_volatility")
    _seed: int = saved("_seed")
    # The simulations run on first use. They are saved, because numpy's streams may change.
    _saved_draws: Array | None = saved("_draws", default=None)
    _saved_belt: Belt | None = saved("_belt", default=None)

    def __reduce__(self) -> tuple[Any, ...]:
        self._saved_draws, self._saved_belt = self._draws, self._belt
        return super().__reduce__()

    @cached_property
    def _simulator(self) -> bounded.Simulator:
        steps, limit = len(self._volatility), self.simulation == "asymptotic"
        shocks = self._colour, self._volatility, self.n_sim, self._seed
        selection = self._selection if steps == self.nobs else None
        return bounded.Simulator(
            steps, self.lags, self.demean == "gls", limit, *shocks, selection
        )

    @property
    def _bounds(self) -> Array:
        return np.array(
            [check_bound(side, getattr(self.model, side)) for side in ("lower", "upper")]
        )

    @property
    def _path_sd(self) -> float:
        return float(np.sqrt(self.long_run_variance * self.nobs))

    def _scaled(self, values: Any) -> Array:
        return (np.asarray(values) - self._data.y[0]) / self._path_sd

    @cached_property
    def _draws(self) -> Array:
        """Null draws with the bounds first, and without them last."""
        if self._saved_draws is not None:
            return self._saved_draws
        pairs = dict.fromkeys([self.scaled_bounds, _NO_BOUNDS])
        return self._simulator.null_draws(np.array([*pairs]))

    @cached_property
    def _unit_root_pvalues(self) -> Array:
        return bounded.pvalues(self._statistics, self._draws)[[0, -1]]

    @cached_property
    def _belt(self) -> Belt:
        if self._saved_belt is not None:
            return self._saved_belt
        se = self.nobs * float(np.sqrt(self._estimate.cov[0, 0]))
        ratio = (self.long_run_variance / self._root_variance) ** 0.5
        levels = ratio * self._scaled([*self._bounds, self._data.y.mean()])
        simulator = replace(self._simulator, lags=self.root_lags, colour=self._root_colour)
        estimate = self.nobs * (1 - self._estimate.params[0])
        return simulator.root_belt(estimate, se, levels[:2], float(levels[2]))

    @cached_property
    def _inference(self) -> Inference:
        return RootInference(self._estimate, self._belt, self.nobs, self.pvalue)

    @property
    def df_resid(self) -> int:
        """The ADF regression's rows, less its coefficients and the mean."""
        return self.nobs - 2 * self.lags - 2

    @property
    def scaled_bounds(self) -> tuple[float, float]:
        """``(bound - x[0]) / sqrt(T * long_run_variance)``; infinite for no bound."""
        lower, upper = self._scaled(self._bounds).tolist()
        return lower, upper

    @property
    def statistic(self) -> float:
        """The ADF t-statistic."""
        return float(self._statistics[1])

    @property
    def pvalue(self) -> float:
        """Its p-value under a unit root with the bounds."""
        return float(self._unit_root_pvalues[0, 1])

    @property
    def critical_values(self) -> dict[str, float]:
        """ADF-t rejects at "1%", "5%" or "10%" when it is below these."""
        ordered = np.sort(self._draws[0, 1])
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
        """Reject the unit root if any of the five tests does at ``alpha / 5``.

        Parameters
        ----------
        alpha : float

        Returns
        -------
        BonferroniTest
        """
        return BonferroniTest(self._unit_root_pvalues[0], options.level(alpha), self.n_sim)

    def _pvalues_at(self, pairs: Array) -> Array:
        """P-values by (pair of bounds, statistic), a few pairs at a time."""
        groups = np.array_split(self._scaled(pairs), -(-len(pairs) // 8))
        draws = map(self._simulator.null_draws, groups)
        return np.vstack([bounded.pvalues(self._statistics, each) for each in draws])

    def _chosen(self, pairs: Array, p: Array, rows: Array) -> pd.DataFrame:
        table = np.column_stack([pairs[rows], p[rows, np.arange(len(STATISTICS))]])
        return pd.DataFrame(table, list(STATISTICS), ["lower", "upper", "pvalue"])

    @options.checked
    def break_even_bounds(self, tolerance: float = 0.01) -> pd.DataFrame:
        """Find how far off the bounds must be before they can be ignored.

        The model's bounds (both, if it has none) move outwards together from the
        sample's range. If the break-even bounds are implausibly wide, ordinary tests
        mislead.

        Parameters
        ----------
        tolerance : float
            How near the p-values with and without the bounds must stay.

        Returns
        -------
        DataFrame
            For each test: ``lower``, ``upper``, ``pvalue`` and ``pvalue_unbounded``.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
        >>> bounds = lc.BoundedADF(rate, lower=0).fit(n_sim=499).break_even_bounds()
        >>> bool(bounds.loc["adf_t", "lower"] < 0)
        True
        """
        tolerance, x = options.level(tolerance, "tolerance"), self._data.y
        moving = np.isfinite(self._bounds) | np.isinf(self._bounds).all()
        pairs = np.array([x.min(), x.max()]) + np.outer(_MARGINS * self._path_sd, [-1, 1])
        pairs = np.vstack([np.where(moving, pairs, _NO_BOUNDS), _NO_BOUNDS])
        p = self._pvalues_at(pairs)
        stays_near = np.logical_and.accumulate(np.abs(p - p[-1])[::-1] <= tolerance)[::-1]
        return self._chosen(pairs, p, stays_near.argmax(0)).assign(pvalue_unbounded=p[-1])

    def _candidates(self, name: str, span: Any, count: int) -> Array:
        side, x = int(name == "upper"), self._data.y
        if span is None:
            return self._bounds[[side]]
        if np.ndim(span) > 1 or np.size(span) not in (1, 2):
            raise InputError(f"{name}={span!r} is not allowed. Use a number or a pair of them.")
        ends = np.array([check_bound(name, end) for end in np.ravel(span).tolist()])
        edge = x.max() if side else x.min()
        gaps = (ends - edge) * (2 * side - 1) / self._path_sd
        if gaps.min() < 0:
            raise InputError(
                f"{name}={span!r} is not admissible, because {self._data.ynames!r} reaches "
                f"{edge:g}. Use bounds that hold every value."
            )
        inside = np.linspace(gaps.min(), max(min(gaps.max(), 3), gaps.min()), count)[1:-1]
        return np.union1d(ends, edge + inside * (2 * side - 1) * self._path_sd)

    @options.checked
    def conservative_test(
        self, lower: Any = None, upper: Any = None, *, n_grid: int = 7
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

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
        >>> res = lc.BoundedADF(rate, lower=0).fit(n_sim=499)
        >>> bool(res.conservative_test(lower=(-1, 0)).loc["adf_t", "pvalue"] >= res.pvalue)
        True
        """
        count = options.integer("n_grid", n_grid, 2, 30)
        sides = self._candidates("lower", lower, count), self._candidates("upper", upper, count)
        pairs = np.array([*product(*sides)])
        p = self._pvalues_at(pairs)
        return self._chosen(pairs, p, p.argmax(0))

    def _facts(self) -> dict[str, Any]:
        return {
            "Series": self._data.ynames,
            "Sample": self._data.sample,
            "Observations (T)": self.nobs,
            "Bounds": "[{:g}, {:g}]".format(*self._bounds),
            "Scaled bounds": interval(self.scaled_bounds, 3),
            "Lags": f"{self.lags}{', reselected' * self.reselect}",
            "Demeaning": self.demean,
            "Long-run variance": number(self.long_run_variance),
            "Simulation": self.simulation,
            "Paths": self.n_sim,
        }

    def _tables(self, alpha: float) -> list[Table]:
        def shown(p: float) -> str:
            return probability(p * (1 - 1e-9), 1 / (self.n_sim + 1))

        rows = [
            [label, number(statistic, 3), shown(p), f"{se:.3f}", shown(plain)]
            for label, (statistic, p, se, plain) in zip(
                _LABELS, self.tests.to_numpy(), strict=True
            )
        ]
        header = ["", "statistic", "p-value", "std err of p", "p ignoring bounds"]
        limits = interval(self._inference.interval(np.ones(1), alpha))
        root = [["root", number(self._estimate.params[0]), str(self.root_lags), limits]]
        root_header = ["", "estimate", "lags", f"{percent(1 - alpha)} interval with the bounds"]
        return [Table("", header, rows), Table("", root_header, root)]

    def _notes(self, alpha: float) -> list[str]:
        critical = ", ".join(f"{v:.2f} ({k})" for k, v in self.critical_values.items())
        null = NULL if np.isfinite(self._bounds).any() else "Null: the series has a unit root."
        notes = [f"{null} Small statistics reject.", f"Critical values of ADF-t: {critical}."]
        with_bounds, without = self._unit_root_pvalues <= alpha
        for changed, verb in (
            (without & ~with_bounds, "ignored"),
            (with_bounds & ~without, "respected"),
        ):
            if changed.any():
                names = ", ".join(np.array(_LABELS)[changed])
                notes.append(
                    f"The bounds change the conclusion. At {percent(alpha)}, the unit root is "
                    f"rejected by {names} only if the bounds are {verb}."
                )
        return notes

    @options.checked
    def plot_series(self, ax: Axes | None = None) -> Figure:
        """Draw the series and its bounds, on `ax` or a new figure, and return the figure."""
        lines = {self._data.ynames: self._data.y}
        return plots.series(ax, self._data, lines, {}, self._bounds[np.isfinite(self._bounds)])

    @options.checked
    def plot_null(self, statistic: str = "adf_t", *, ax: Axes | None = None) -> Figure:
        """Draw a statistic's simulated null law, with and without the bounds.

        Parameters
        ----------
        statistic : str
            A row label of `tests`.
        ax : Axes, optional
            Where to draw; by default a new figure.

        Returns
        -------
        Figure
        """
        j = STATISTICS.index(options.choice("statistic", statistic, STATISTICS))
        labels = ["with the bounds", "without bounds"][-len(self._draws) :]
        draws = dict(zip(labels, self._draws[:, j], strict=True))
        return plots.null_distributions(ax, draws, self._statistics[j], _LABELS[j])
