"""Moreira and Mourao's critical value function, for the user's own statistic."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, ValidityWarning, warn
from .._input import options
from .._numerics import Array
from .._numerics.critical import critical_function
from .._progress import progress
from ._problem import Point, Problem, point_text, read_points
from ._results import CriticalValueFunctionResults, check_n_sim, standard_error

# The refinement holds up to 40 likelihoods for each draw: about 3 GB at this limit.
_MOST_DRAWS_IN_ALL = 4_000_000


class CriticalValueFunction:
    """A test whose critical value adapts to the data (Moreira and Mourao, 2016).

    Use it when the null distribution of your statistic depends on a nuisance parameter.
    The test rejects when the statistic exceeds a function of the data, chosen so that the
    size is ``alpha`` at every null point, or else at most ``alpha``.

    The three functions work on many data sets at once: ``data`` is an array whose first
    axis counts them.

    Parameters
    ----------
    statistic : callable
        ``statistic(data)`` returns one number for each data set. Large values speak
        against the null, so return ``abs(t)`` for a two-sided test and ``-t`` for a
        lower tail.
    sampler : callable
        ``sampler(point, size, rng)`` returns ``size`` data sets drawn at a null point with
        the numpy Generator ``rng``. Sufficient statistics serve as well as the raw
        observations, and are quicker.
    loglike : callable
        ``loglike(data, point)`` returns the log density of each data set at a null point.
        Terms that do not depend on the point may be left out.
    null_points : sequence of float, or of tuples of float
        A fine grid over the values that the nuisance parameter can take under the null,
        in order. The size is controlled on this grid, and not beyond its ends.

    See Also
    --------
    SimilarT : This method, ready made for a predictive regression.

    Notes
    -----
    A fixed critical value must cover the worst value of the nuisance parameter, which
    wastes power at the others. Plugging in an estimate, as the bootstrap does, misses the
    level when the estimate is imprecise. Here the critical value is an average of a few null
    points' multipliers, weighted by their likelihoods. The manual gives the algorithm.

    A test with the same size at every null point is called *similar*. The method suits
    one or two nuisance parameters; remove means and scales first, by invariance.

    Examples
    --------
    Is a normal mean positive, when the standard deviation is unknown? Given only the sample
    mean, the method arrives at Student's t-test.

    >>> import numpy as np
    >>> from lowfreq_coint.general import CriticalValueFunction
    >>> res = CriticalValueFunction(
    ...     statistic=lambda x: x.mean(axis=1),
    ...     sampler=lambda sd, size, rng: rng.normal(0, sd, (size, 5)),
    ...     loglike=lambda x, sd: -5 * np.log(sd) - (x**2).sum(axis=1) / (2 * sd**2),
    ...     null_points=np.geomspace(0.3, 3, 9),
    ... ).fit(alpha=0.05, n_sim=5000)
    >>> res.reject([1.2, 0.4, 2.1, 0.9, 0.6]), res.reject([3.2, -1.6, 4.1, 0.9, -1.4])
    (True, False)
    """

    def __init__(
        self,
        statistic: Callable[[Array], Any],
        sampler: Callable[[Any, int, np.random.Generator], Any],
        loglike: Callable[[Array, Any], Any],
        null_points: ArrayLike,
    ) -> None:
        self._problem = Problem(statistic, sampler, loglike)
        self._points = read_points("null_points", null_points)
        if len(set(self._points)) < max(len(self._points), 2):
            raise InputError("null_points needs two or more points, with none repeated.")
        for end in (self._points[0], self._points[-1]):
            self._shape = self._problem.try_out(end, np.random.default_rng(0))

    @property
    def null_points(self) -> list[Point]:
        """The grid of null points."""
        return list(self._points)

    def _with_baseline(self, baseline: Any) -> tuple[list[Point], int | None]:
        """The null points, with the baseline among them, and its position."""
        points = self.null_points
        if baseline is None:
            return points, None
        (point,) = read_points("baseline", [baseline], like=points[0])
        # A grid from linspace can miss a round number by a rounding error.
        distances = np.abs(np.array(points) - point).reshape(len(points), -1)
        spans = np.ptp(np.array(points), axis=0)
        same = np.flatnonzero((distances <= 1e-14 * spans).all(axis=1))
        if same.size:
            return points, int(same[0])
        points.insert(1, point)  # not at an end, where the refinement starts
        return points, 1

    @options.checked
    def fit(
        self,
        alpha: float = 0.05,
        *,
        similar: bool = True,
        baseline: Callable[[Array], ArrayLike] | float | None = None,
        n_sim: int = 20_000,
        tolerance: float | None = None,
        rng: options.Seed = 0,
    ) -> CriticalValueFunctionResults:
        """Find the critical value function, and check its size on fresh draws.

        Parameters
        ----------
        alpha : float
            The level of the test, from 0.001 to 0.5.
        similar : bool
            True asks for a size of ``alpha`` at every null point. False asks for at most
            ``alpha``, which suits a null such as "the mean is at most zero", and discrete
            data. Critical values are then never negative, so zero should be a value of
            the statistic at which you would not reject.
        baseline : float or tuple of float, optional
            A null point whose density replaces the sum in the denominator of the
            critical value (the paper's eq. 3.12). That function is unbounded, and fails
            when the grid reaches far from the point. The authors advise the default.
        n_sim : int
            Draws at each null point, for the fit and again for the check.
        tolerance : float, optional
            The error of size at which the refinement stops. By default three standard
            errors of a simulated size, which is 0.0046 at the other defaults. The paper
            has 0.015, with ``alpha=0.1`` and ``n_sim=10_000``.
        rng : int, Generator or None

        Warns
        -----
        ValidityWarning
            If the size on fresh draws is wrong by more than simulation error explains.
        """
        alpha = options.number("alpha", alpha, 0.001, 0.5)
        similar = options.flag("similar", similar)
        n_sim = check_n_sim(n_sim, alpha)
        if tolerance is None:
            tolerance = 3 * standard_error(alpha, n_sim)
        tolerance = options.number("tolerance", tolerance, 0, alpha)
        seed = options.seed(rng)
        points, position = self._with_baseline(baseline)

        draws = self._draw(points, n_sim, seed)
        statistic = np.array(
            [
                self._problem.statistics(data, f"a draw at {point_text(point)}")
                for point, data in zip(points, draws, strict=True)
            ]
        )
        if not np.ptp(statistic):
            raise InputError("statistic has the same value on every draw. It tests nothing.")

        def loglike(index: int) -> Array:
            return np.array([self._problem.logs(data, points[index]) for data in draws])

        solver = partial(
            critical_function.exact_multipliers,
            similar=similar,
            point_mass=position is not None,
        )
        levels = np.array([1 - alpha])
        refined = critical_function.refine(
            statistic, loglike, solver, levels, tolerance, similar=similar, baseline=position
        )
        results = CriticalValueFunctionResults(
            self,
            [points[index] for index in refined.chosen],
            refined.theta[0],
            alpha=alpha,
            similar=similar,
            baseline=None if position is None else points[position],
            n_sim=n_sim,
            tolerance=tolerance,
            seed=seed,
        )
        if results.sizes["flagged"].any():
            warn(results._complaint(), ValidityWarning)
        return results

    def _draw(self, points: list[Point], n_sim: int, seed: int) -> list[Array]:
        """The draws at each point, all of which stay in memory during the refinement."""
        count = len(points) * n_sim
        options.within_limit("draws (null points times n_sim)", count, _MOST_DRAWS_IN_ALL)
        if count * math.prod(self._shape) > options.MOST_CELLS:
            raise InputError(
                f"The draws would hold {count * math.prod(self._shape):,} numbers, and the "
                f"limit is {options.MOST_CELLS:,}. Have sampler return sufficient statistics, "
                "or use fewer null points or a smaller n_sim."
            )
        rng = np.random.default_rng(seed)
        return [
            self._problem.draw(point, n_sim, rng, self._shape)
            for point in progress(points, "Null points")
        ]
