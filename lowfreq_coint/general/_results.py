"""A fitted critical value function: the test itself, and the check of its size."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.critical import critical_function
from .._progress import progress
from .._report import plots
from .._report.summary import Printable, Summary, Table, number, percent
from .._types import Axes, Figure
from ._problem import BATCH, Point, point_index, point_text, read_points

# With one seed, the fit and each kind of check still draw from different streams.
_FIRST_CHECK, _LATER_CHECK = 1, 2


def standard_error(rate: Any, n_sim: int) -> Any:
    """The standard error of a simulated rejection rate."""
    return (rate * (1 - rate) / n_sim) ** 0.5


def check_n_sim(n_sim: Any, alpha: float) -> int:
    """Check that a null point has enough draws for 20 rejections."""
    return options.integer("n_sim", n_sim, math.ceil(20 / alpha), options.MOST_DRAWS)


class CriticalValueFunctionResults(Printable):
    """A fitted `CriticalValueFunction`: a test at one level, to apply to any data set.

    There is no p-value. Each level has its own critical value function, and a data set
    that is rejected at 5% need not be rejected at 10%.

    Attributes
    ----------
    sizes : DataFrame
        The size at each null point on fresh draws, laid out as by `check_size`.
    alpha : float
        The level of the test.
    similar : bool
        Whether the size is to equal `alpha` at every null point, or only not to exceed it.
    baseline : float, tuple or None
        The null point whose density divides the critical value, if one was given.
    n_sim : int
        The number of draws at each null point.
    tolerance : float
        The error of size at which the refinement stops.
    model : CriticalValueFunction

    Examples
    --------
    A test that a normal mean is at most zero, whose critical value is known to be 1.645:

    >>> import numpy as np
    >>> from lowfreq_coint.general import CriticalValueFunction
    >>> res = CriticalValueFunction(
    ...     statistic=lambda x: x,
    ...     sampler=lambda mean, size, rng: rng.normal(mean, 1, size),
    ...     loglike=lambda x, mean: -((x - mean) ** 2) / 2,
    ...     null_points=np.linspace(-3, 0, 7),
    ... ).fit(similar=False)
    >>> res.reject([1.6, 1.7]).tolist()
    [False, True]
    """

    def __init__(
        self,
        model: Any,
        chosen: list[Point],
        theta: Array,
        *,
        alpha: float,
        similar: bool,
        baseline: Point | None,
        n_sim: int,
        tolerance: float,
        seed: int,
    ) -> None:
        self.model = model
        self.alpha = alpha
        self.similar = similar
        self.baseline = baseline
        self.n_sim = n_sim
        self.tolerance = tolerance
        self._chosen = chosen
        self._theta = theta
        fresh = np.random.default_rng([seed, _FIRST_CHECK])
        self.sizes = self._simulate_sizes(model.null_points, n_sim, fresh)

    @property
    def multipliers(self) -> pd.Series:
        """The multiplier of each null point that the refinement chose."""
        index = point_index(self._chosen)
        return pd.Series(self._theta, index, name="multiplier", copy=True).sort_index()

    def _critical_values(self, batch: Array) -> Array:
        logs = [self.model._problem.logs(batch, point) for point in self._chosen]
        weights = critical_function.weights(logs)
        point_mass = self.baseline is not None
        return critical_function.critical_values(self._theta, weights, point_mass)

    def _rejections(self, batch: Array, source: str = "the data") -> Array:
        return self.model._problem.statistics(batch, source) > self._critical_values(batch)

    def _apply(self, function: Any, data: Any) -> Any:
        """Evaluate a function of a batch on one data set or on many."""
        shape = self.model._shape
        try:
            array = np.array(data)
            if array.dtype.kind not in "biuf":
                array = array.astype(float)
        except (TypeError, ValueError) as error:
            raise InputError("data must be an array of numbers, as from sampler.") from error
        if not np.isfinite(array).all():
            raise InputError("data has missing or infinite values. Remove or replace them.")
        if array.shape == shape:
            return function(array[None]).item()
        if array.shape[1:] != shape:
            raise InputError(
                f"data has shape {array.shape}, but sampler draws data sets of shape {shape}. "
                "Pass one such data set, or several along a new first axis."
            )
        if isinstance(data, pd.Series | pd.DataFrame):
            return pd.Series(function(array), data.index)
        return function(array)

    @options.checked
    def critical_value(self, data: ArrayLike) -> float | Array:
        """Return the value that the statistic must exceed on these data.

        Parameters
        ----------
        data : array_like
            One data set, laid out like a draw of the sampler, or several along the first
            axis.

        Returns
        -------
        float, ndarray or Series
        """
        return self._apply(self._critical_values, data)

    @options.checked
    def reject(self, data: ArrayLike) -> bool | Array:
        """Return whether the test rejects the null at the level `alpha`.

        Parameters
        ----------
        data : array_like
            As in `critical_value`. The mean of the answer over draws from an alternative
            is the power.

        Returns
        -------
        bool, ndarray or Series
        """
        return self._apply(self._rejections, data)

    def _allowance(self, n_sim: int) -> float:
        """The error that the refinement permits, plus the noise of a check."""
        return self.tolerance + 3 * standard_error(self.alpha, n_sim)

    def _errors(self, sizes: Any) -> Any:
        return abs(sizes - self.alpha) if self.similar else sizes - self.alpha

    def _simulate_sizes(
        self, points: list[Point], n_sim: int, rng: np.random.Generator
    ) -> pd.DataFrame:
        counts = np.zeros(len(points))
        for i, point in enumerate(progress(points, "Checking the size")):
            for done in range(0, n_sim, BATCH):
                size = min(BATCH, n_sim - done)
                batch = self.model._problem.draw(point, size, rng, self.model._shape)
                counts[i] += self._rejections(batch, f"a draw at {point_text(point)}").sum()
        sizes = counts / n_sim
        columns = {
            "size": sizes,
            "size_se": standard_error(sizes, n_sim),
            "flagged": self._errors(sizes) > self._allowance(n_sim),
        }
        return pd.DataFrame(columns, point_index(points))

    @options.checked
    def check_size(
        self,
        null_points: ArrayLike | None = None,
        *,
        n_sim: int | None = None,
        rng: options.Seed = 0,
    ) -> pd.DataFrame:
        """Measure the size on draws that the fit has not seen.

        Parameters
        ----------
        null_points : sequence, optional
            By default the model's. Try points between them, and beyond their ends.
        n_sim : int, optional
            Draws at each point; by default as many as in the fit.
        rng : int, Generator or None

        Returns
        -------
        DataFrame
            By null point: ``size``, its standard error ``size_se``, and ``flagged``,
            which is true if the size misses `alpha` by more than `tolerance` plus three
            standard errors. Unless `similar`, only an excess counts.
        """
        points = self.model.null_points
        if null_points is not None:
            points = read_points("null_points", null_points, like=points[0])
        n_sim = self.n_sim if n_sim is None else check_n_sim(n_sim, self.alpha)
        fresh = np.random.default_rng([options.seed(rng), _LATER_CHECK])
        return self._simulate_sizes(points, n_sim, fresh)

    def _complaint(self) -> str:
        """What went wrong with the size, and its likely causes."""
        sizes = self.sizes["size"].to_numpy()
        worst = int(self._errors(sizes).argmax())
        point = point_text(self.model.null_points[worst])
        causes = ["Check that loglike is the log density of what sampler draws."]
        if self.baseline is not None:
            causes.append("A baseline fails on a wide grid: try the default.")
        if self.similar:
            causes.append("If the data are discrete, use similar=False.")
        if len(self._chosen) == critical_function.MOST_CHOSEN:
            causes.append(
                f"The refinement reached its limit of {len(self._chosen)} points: narrow the "
                "grid, or use a statistic that depends less on the nuisance parameter."
            )
        return (
            f"The test does not hold its level of {percent(self.alpha)}: on fresh draws its "
            f"size is {sizes[worst]:.1%} at the null point {point}. {' '.join(causes)}"
        )

    def _notes(self) -> list[str]:
        sizes = self.sizes["size"]
        notes = []
        if self.sizes["flagged"].any():
            notes.append(f"Warning: {self._complaint()}")
        elif sizes.max() < self.alpha - self._allowance(self.n_sim):
            notes.append(
                "The test is conservative at every null point. The data may be discrete, or "
                "the statistic too seldom positive: add a constant to it."
            )
        error = 100 * standard_error(self.alpha, self.n_sim)
        return [
            *notes,
            "The null is that the data come from one of the null points. The test rejects it "
            "when the statistic exceeds the critical value: see reject(data).",
            f"A simulated size has a standard error of {error:.2f} percentage points. Beyond "
            "the ends of the grid the size is not controlled: see check_size(null_points).",
        ]

    def summary(self) -> Summary:
        """Return a report of the size and the multipliers."""
        sizes = self.sizes["size"]
        facts = {
            "Size on fresh draws": f"{sizes.min():.2%} to {sizes.max():.2%}",
            "Size wanted": ("" if self.similar else "at most ") + percent(self.alpha),
            "Tolerance": f"{100 * self.tolerance:.2f} points",
            "Null points": f"{len(sizes)} ({len(self._chosen)} chosen)",
            "Draws at each": f"{self.n_sim:,}",
            "Baseline": "average" if self.baseline is None else point_text(self.baseline),
        }
        rows = [[point_text(point), number(theta)] for point, theta in self.multipliers.items()]
        table = Table("", ["chosen null point", "multiplier"], rows)
        return Summary("Critical value function", facts, [table], self._notes())

    @options.checked
    def plot_size(self, *, ax: Axes | None = None) -> Figure:
        """Draw the size on fresh draws at each null point, and return the figure.

        It draws on `ax`, or else on a new figure.
        """
        return plots.null_sizes(ax, self.sizes, self._chosen, self.alpha)
