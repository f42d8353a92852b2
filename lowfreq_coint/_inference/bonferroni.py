"""The union, over a confidence set for the roots, of inference at known roots."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, Protocol

import numpy as np
from scipy.optimize import brentq, minimize

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.belts import Belt
from .._numerics.distributions import Student
from .._numerics.levels import Levels, Split
from .._numerics.linear import Estimate
from .inference import Inference, t_interval, t_pvalue, t_range
from .restrictions import Linear, Restriction, check_independent, wald

# Points along each side of the box of roots, by its number of dimensions.
_LATTICE = {1: 33, 2: 9, 3: 5, 4: 3, 5: 3}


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


def check_levels(levels: Any, words: Sequence[str]) -> Any:
    """Check a named split, or a pair of levels for the roots and the slope."""
    if isinstance(levels, tuple | list | np.ndarray) and np.shape(levels) == (2,):
        pair = tuple(options.level(value, "levels") for value in levels)
        if sum(pair) < 1:
            return pair
    elif isinstance(levels, str) and levels in words:
        return levels
    raise InputError(
        f"levels={levels!r} is not allowed here. Use one of {options.listed(words)}, or a "
        "pair (level for the roots, level for the slope) that sums to less than one."
    )


class Bonferroni(Inference):
    """Reject only what is rejected at every root in the confidence set.

    ``levels`` gives the splits for "two-sided", "larger", "smaller" or "joint"
    tests of slopes, and "other" for a test of another coefficient. The first
    ``n_terms`` coefficients are deterministic.
    """

    label = "Bonferroni"
    remedy = "Use another alpha or other levels, or raise n_boot."

    def __init__(
        self,
        family: Family,
        belts: Sequence[Belt],
        levels: Callable[[str], Levels],
        names: list[str],
        n_terms: int,
    ) -> None:
        self.family, self.belts, self.names = family, belts, names
        self.df, self.distribution = family.df, Student(family.df)
        self._levels, self._n_terms = levels, n_terms
        self.median = median_c(family, belts)
        self.estimate = family.at(self.median)
        if self.reach("two-sided")[0] > 0.5:
            raise InputError("The roots' levels are too small for so few draws. Raise n_boot.")

    def reach(self, alternative: str) -> tuple[float, float]:
        """See `Inference.reach`."""
        return self._levels(alternative)[1:3]

    def split(self, alpha: float) -> Split:
        """The split behind a two-sided interval."""
        return self._levels("two-sided").split(alpha)

    def _kind(self, used: Array, alternative: str) -> str:
        slopes = used[self._n_terms : self._n_terms + len(self.belts)]
        return alternative if slopes.sum() == used.sum() else "other"

    def box(self, split: Split) -> Array:
        """Lower and upper limits of each regressor's c."""
        return np.array([belt.limits(*split[:2]) for belt in self.belts])

    def _search(self, used: Array, split: Split, corners: bool) -> tuple[Array, Array] | None:
        """Points that cover the relevant roots' box, and that box; None if unbounded."""
        roots = self.family.roots_used(used)
        count = int(roots.sum())
        options.within_limit("regressors in one test", count, options.MOST_ROOTS_IN_A_TEST)
        box = np.where(roots[:, None], self.box(split), self.median[:, None])
        if box.max() >= self.family.largest_c:
            return None
        corners = corners and self.family.linear and not used[: self._n_terms].any()
        side = 2 if corners else _LATTICE.get(count, 2)
        shares = np.zeros((side**count, len(roots)))
        shares[:, roots] = [*product(np.arange(side) / (side - 1), repeat=count)]
        return box[:, 0] + shares * (box[:, 1] - box[:, 0]), box

    def _interval(self, row: Array, alpha: float) -> Array:
        split = self._levels(self._kind(row != 0, "two-sided")).split(alpha)
        found = self._search(row != 0, split, corners=True)
        if found is None:
            return np.array([-np.inf, np.inf])
        return t_interval(self.distribution, row, self.family.at(found[0]), split.slope)

    def _solve(self, largest_p: Callable[[Split], float], kind: str) -> tuple[float, Split]:
        """The level at which the largest p-value over the set meets the slope's level."""
        split, smallest, largest, fixed = self._levels(kind)
        if fixed:
            return largest_p(split(largest)), split(largest)

        def excess(log_alpha: float) -> float:
            at = split(float(np.exp(log_alpha)))
            return float(np.log(max(largest_p(at), 1e-300) / at.slope))

        if excess(np.log(smallest)) <= 0:
            return 0.0, split(smallest)
        if excess(np.log(largest)) >= 0:
            return 1.0, split(largest)
        alpha = float(np.exp(brentq(excess, np.log(smallest), np.log(largest), xtol=1e-11)))
        return alpha, split(alpha)

    def _t_range(self, restriction: Restriction, split: Split) -> tuple[float, float]:
        found = self._search(restriction.used, split, isinstance(restriction, Linear))
        if found is None:
            return -np.inf, np.inf
        return t_range(restriction, self.family.at(found[0]))

    def _test(self, restriction: Restriction, alternative: str) -> tuple[float, Split]:
        def largest_p(split: Split) -> float:
            return t_pvalue(self.distribution, *self._t_range(restriction, split), alternative)

        return self._solve(largest_p, self._kind(restriction.used, alternative))

    def _pvalue(self, restriction: Linear, alternative: str) -> float:
        return self._test(restriction, alternative)[0]

    def _smallest_wald(self, restriction: Restriction, split: Split) -> float:
        """The minimum can lie inside the box, so the best lattice point is refined."""
        found = self._search(restriction.used, split, corners=False)
        if found is None:
            return 0.0
        points, box = found
        values = wald(restriction.gaps(self.family.at(points)))
        steps = 1e-6 * np.vstack([np.zeros(len(box)), np.eye(len(box))])

        def objective(c: Array) -> tuple[float, Array]:
            near = np.log1p(wald(restriction.gaps(self.family.at(c + steps))))
            return near[0], (near[1:] - near[0]) / 1e-6

        if (box[:, 0] == box[:, 1]).all():
            return float(values[0])
        best = minimize(
            objective,
            points[values.argmin()],
            jac=True,
            bounds=box,
            method="L-BFGS-B",
            tol=1e-9,
        )
        return float(min(np.expm1(best.fun), values.min()))

    def joint(self, restriction: Restriction) -> tuple[float, float]:
        """The smallest Wald statistic over the set that decides the p-value, and p."""
        gaps = restriction.gaps(self.estimate)
        check_independent(gaps)
        count = len(gaps.params)
        if count == 1:
            p, split = self._test(restriction, "two-sided")
            low, high = self._t_range(restriction, split)
            return max(low, -high, 0.0) ** 2, self._bounded(p, "two-sided")
        p, split = self._solve(
            lambda at: self.distribution.tail(self._smallest_wald(restriction, at), count),
            "joint",
        )
        return self._smallest_wald(restriction, split), self._bounded(p, "joint")
