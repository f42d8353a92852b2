"""The union, over a confidence set for the roots, of inference at known roots."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple, Protocol

import numpy as np
from scipy.optimize import brentq, minimize

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.core.distributions import Student
from .._numerics.core.linear import Estimate
from .._numerics.roots.belts import Belt
from .._numerics.roots.bonferroni_levels import Levels, LevelsByTest, Split
from .._numerics.roots.root_tests import TABLE_RESOLUTION
from .._report.plots import SlopeProfile, window_around
from .inference import Inference, t_interval, t_pvalue, t_range
from .restrictions import Linear, Restriction, check_independent, wald

# Points along each side of the box of roots, by its number of dimensions.
_LATTICE = {1: 33, 2: 9, 3: 5, 4: 3, 5: 3}
# A search whose covariance matrices hold more numbers is too large to keep.
_MOST_VALUES_KEPT = 3_000_000
# The step in c of a numerical derivative.
_STEP = 1e-6
_PROFILE_POINTS = 101


class Family(Protocol):
    """An estimator as a function of the regressors' c.

    If it is ``linear``, a slope's limits are furthest out at corners of a box.
    """

    @property
    def df(self) -> float:
        """Degrees of freedom of its t and F distributions."""

    @property
    def linear(self) -> bool:
        """Whether the slopes are linear in a monotone function of each c."""

    @property
    def largest_c(self) -> float:
        """The c at which the slope stops being identified."""

    def roots_used(self, used: Array) -> Array:
        """Which roots the marked coefficients depend on."""

    def at(self, c: Array) -> Estimate:
        """The estimate at each vector of c in a batch."""


def median_c(family: Family, belts: Sequence[Belt]) -> Array:
    """The median-unbiased c, kept short of a root of zero."""
    return np.minimum([belt.median for belt in belts], 0.95 * family.largest_c)


class _Search(NamedTuple):
    """Points that cover a box of roots, the box, and the estimate at each point.

    The box has a row for each root.
    """

    points: Array
    box: Array
    estimates: Estimate


class BonferroniUnion(Inference):
    """Reject only what is rejected at every root in the confidence set.

    The ``belts`` give an interval for each regressor's c at any level, and together
    those intervals form a box. The ``family`` gives the estimate at each c in the box.
    The ``levels`` say how an overall level is split between the box and the test.
    """

    label = "Bonferroni"
    remedy = "Use another alpha or other levels, or raise n_boot."
    uses_t = False
    # To measure a simulation error, a copy moves each tail of the box by this many standard
    # errors, and may search only these points of it.
    _tail_shift = 0.0
    _only_points: list[int] | None = None

    def __init__(
        self,
        family: Family,
        belts: Sequence[Belt],
        levels: LevelsByTest,
        names: list[str],
        regressors: list[str],
    ) -> None:
        self.family = family
        self.belts = belts
        self.names = names
        self.regressors = regressors
        self.df = family.df
        self.distribution = Student(family.df)
        self.median = median_c(family, belts)
        self.estimate = family.at(self.median)
        self._levels = levels
        # Successive tests and intervals mostly need the same search, so the last one is kept.
        self._last_search: tuple[object, _Search | None] = (None, None)
        # The coefficients are the deterministic terms', the slopes, and then any others.
        self._n_terms = names.index(regressors[0])
        if levels.two_sided.smallest > 0.5:
            raise InputError("The roots' levels are too small for so few draws. Raise n_boot.")

    def _levels_for(self, alternative: str, used: Array | None = None) -> Levels:
        """The levels for a test of the marked coefficients; by default, of slopes."""
        slopes = slice(self._n_terms, self._n_terms + len(self.belts))
        only_slopes = used is None or used[slopes].sum() == used.sum()
        if alternative == "joint" or not only_slopes:
            return self._levels.other
        return self._levels.two_sided if alternative == "two-sided" else self._levels.one_sided

    def reach(self, alternative: str) -> tuple[float, float]:
        levels = self._levels_for(alternative)
        return levels.smallest, levels.largest

    def split(self, alpha: float) -> Split:
        """The split behind a slope's two-sided interval."""
        return self._levels.two_sided.split(alpha)

    def box(self, split: Split) -> Array:
        """Lower and upper limits of each regressor's c."""
        limits = []
        for belt in self.belts:
            tails = np.array([split.lower_tail, split.upper_tail])
            if self._tail_shift:
                # A simulated quantile's true tail has a binomial error, here on a log scale.
                error = np.sqrt((1 / tails - 1) * belt.resolution)
                tails = np.minimum(tails * np.exp(self._tail_shift * error), 0.5)
            limits.append(belt.limits(*tails))
        return np.array(limits)

    @property
    def is_simulated(self) -> bool:
        """Whether some belt comes from random draws, and not from a shipped table."""
        return any(belt.resolution != TABLE_RESOLUTION for belt in self.belts)

    def _simulation_error(
        self, pvalue_of: Callable[[Inference], float], points: list[int] | None = None
    ) -> float:
        """Half the change in a p-value as the box's ends move by their simulation error."""
        pvalues = []
        for shift in (-1.0, 1.0):
            moved = copy(self)
            moved._tail_shift, moved._only_points = shift, points
            pvalues.append(pvalue_of(moved))
        return abs(pvalues[0] - pvalues[1]) / 2

    def _deciding_points(self, restriction: Linear, alternative: str) -> list[int] | None:
        """The points of the search with the lowest and the highest t-statistic."""
        _, split = self._test(restriction, alternative)
        search = self._search(restriction.used, split, linear=True)
        if search is None:
            return None
        gap, variance = restriction.gaps(search.estimates)
        t = gap[:, 0] / np.sqrt(variance[:, 0, 0])
        return [int(t.argmin()), int(t.argmax())]

    def pvalue_error(self, row: Array, value: float, alternative: str) -> float | None:
        if not self.is_simulated:
            return None
        # A small move of the box leaves the same points in charge, so the others are skipped.
        points = self._deciding_points(Linear(row[None], np.array([value])), alternative)
        return self._simulation_error(lambda it: it.pvalue(row, value, alternative), points)

    def joint_error(self, restriction: Restriction, pvalue: float) -> float | None:
        if not self.is_simulated:
            return None
        return self._simulation_error(lambda union: union.joint(restriction)[1])

    def _search(self, used: Array, split: Split, *, linear: bool) -> _Search | None:
        """Cover the box of the roots that matter, or return None if it has no end.

        ``linear`` says that the quantity sought is linear in the marked coefficients.
        """
        matters = self.family.roots_used(used)
        corners_suffice = linear and self.family.linear and not used[: self._n_terms].any()
        tails = split.lower_tail, split.upper_tail
        key = (matters.tolist(), tails, corners_suffice, self._tail_shift)
        last_key, search = self._last_search
        if key != last_key:
            search = self._cover(matters, split, corners_suffice)
            if search is None or search.estimates.cov.size <= _MOST_VALUES_KEPT:
                self._last_search = (key, search)
        return search

    def _cover(self, matters: Array, split: Split, corners_suffice: bool) -> _Search | None:
        count = int(matters.sum())
        options.within_limit("regressors in one test", count, options.MOST_ROOTS_IN_A_TEST)
        box = np.where(matters[:, None], self.box(split), self.median[:, None])
        # Next to a root of zero the estimators' equations are singular to rounding.
        if box.max() >= (1 - 1e-4) * self.family.largest_c:
            return None
        side = 2 if corners_suffice else _LATTICE.get(count, 2)
        lattice = np.indices([side] * count).reshape(count, side**count).T / (side - 1)
        if self._only_points is not None:
            lattice = lattice[self._only_points]
        shares = np.zeros((len(lattice), len(matters)))
        shares[:, matters] = lattice
        lower, upper = box.T
        points = lower + shares * (upper - lower)
        return _Search(points, box, self.family.at(points))

    def _interval(self, row: Array, alpha: float) -> Array:
        used = row != 0
        split = self._levels_for("two-sided", used).split(alpha)
        search = self._search(used, split, linear=True)
        if search is None:
            return np.array([-np.inf, np.inf])
        return t_interval(self.distribution, row, search.estimates, split.slope)

    def _t_range(self, restriction: Restriction, split: Split) -> tuple[float, float]:
        search = self._search(restriction.used, split, linear=isinstance(restriction, Linear))
        if search is None:
            return -np.inf, np.inf
        return t_range(restriction, search.estimates)

    def _test(self, restriction: Restriction, alternative: str) -> tuple[float, Split]:
        def largest_p(split: Split) -> float:
            lowest, highest = self._t_range(restriction, split)
            return t_pvalue(self.distribution, lowest, highest, alternative)

        return _overall_pvalue(largest_p, self._levels_for(alternative, restriction.used))

    def _pvalue(self, restriction: Linear, alternative: str) -> float:
        pvalue, _ = self._test(restriction, alternative)
        return pvalue

    def _smallest_wald(self, restriction: Restriction, split: Split) -> float:
        """The minimum can lie inside the box, so the best lattice point is refined."""
        search = self._search(restriction.used, split, linear=False)
        if search is None:
            return 0.0
        points, box, estimates = search
        values = wald(restriction.gaps(estimates))
        if (box[:, 0] == box[:, 1]).all():
            return float(values[0])
        steps = _STEP * np.vstack([np.zeros(len(box)), np.eye(len(box))])

        def value_and_gradient(c: Array) -> tuple[float, Array]:
            near = np.log1p(wald(restriction.gaps(self.family.at(c + steps))))
            return near[0], (near[1:] - near[0]) / _STEP

        start = points[values.argmin()]
        best = minimize(
            value_and_gradient, start, jac=True, bounds=box, method="L-BFGS-B", tol=1e-9
        )
        return float(min(np.expm1(best.fun), values.min()))

    def joint(self, restriction: Restriction) -> tuple[float, float]:
        """The smallest Wald statistic over the set that decides the p-value, and p."""
        gaps = restriction.gaps(self.estimate)
        check_independent(gaps)
        count = len(gaps.params)
        if count == 1:
            pvalue, split = self._test(restriction, "two-sided")
            lowest, highest = self._t_range(restriction, split)
            nearest_zero = max(lowest, -highest, 0.0)
            return nearest_zero**2, self._bounded(pvalue, "two-sided")

        def largest_p(split: Split) -> float:
            return self.distribution.tail(self._smallest_wald(restriction, split), count)

        pvalue, split = _overall_pvalue(largest_p, self._levels_for("joint"))
        return self._smallest_wald(restriction, split), self._bounded(pvalue, "joint")


def _overall_pvalue(largest_p: Callable[[Split], float], levels: Levels) -> tuple[float, Split]:
    """The smallest overall level at which the test rejects, and the split at that level.

    The test rejects when the largest p-value over the box is at most the slope's level.
    A higher overall level shrinks the box and raises the slope's level, so the two meet
    just once.
    """
    if levels.fixed:
        split = levels.split(levels.largest)
        return largest_p(split), split

    def excess(log_alpha: float) -> float:
        split = levels.split(float(np.exp(log_alpha)))
        return float(np.log(max(largest_p(split), 1e-300) / split.slope))

    low, high = np.log(levels.smallest), np.log(levels.largest)
    if excess(low) <= 0:
        return 0.0, levels.split(levels.smallest)
    if excess(high) >= 0:
        return 1.0, levels.split(levels.largest)
    alpha = float(np.exp(brentq(excess, low, high, xtol=1e-11)))
    return alpha, levels.split(alpha)


def slope_profile(union: BonferroniUnion, name: str, alpha: float) -> SlopeProfile:
    """Vary one regressor's c around its interval, with the others at their medians."""
    position, root = union.names.index(name), union.regressors.index(name)
    interval = union.interval(np.eye(len(union.names))[position], alpha)
    split = union.split(alpha)
    highest = 0.95 * union.family.largest_c
    root_limits = np.minimum(union.box(split)[root], highest)
    lowest = -np.inf if root_limits[0] < 0 else 0

    c = np.tile(union.median, (_PROFILE_POINTS, 1))
    c[:, root] = np.linspace(*window_around(root_limits, lowest, highest), _PROFILE_POINTS)
    params, cov = union.family.at(c)
    half_widths = union.distribution.critical(split.slope) * np.sqrt(cov[:, position, position])
    return SlopeProfile(
        c[:, root], params[:, position], half_widths, split, root_limits, interval
    )
