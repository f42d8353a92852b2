"""Tests and intervals from the draws of the residual wild bootstrap.

The draws use the residuals of least squares, which are the same whatever slope is being
tested. One set of draws therefore gives every test, and the intervals that invert them.
"""

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from .._inference.inference import Inference, score_pvalue, t_range
from .._inference.restrictions import Linear, Restriction, check_independent, wald
from .._inference.root_options import FEWEST_DRAWS
from .._input import options
from .._numerics import Array
from .._numerics.core.linear import Estimate

LABEL = "wild bootstrap"
REMEDY = "Raise n_boot."


def check_n_boot(n_boot: Any) -> int:
    """Check a number of draws."""
    return options.integer("n_boot", n_boot, FEWEST_DRAWS, options.MOST_DRAWS)


class Ranks:
    """A statistic's distribution, from B draws of it.

    The k-th smallest draw is the quantile k / (B + 1). Between draws the normal score is
    linear, so a p-value moves smoothly with the null value, and equals alpha only at the
    very limit of an interval.
    """

    def __init__(self, draws: Array) -> None:
        self._ordered = np.sort(draws)
        self.resolution = 1 / (len(draws) + 1)
        self._scores = ndtri(self.resolution * np.arange(1, len(draws) + 1))

    def score(self, statistic: float) -> float:
        """The normal score of a value, which is infinite beyond all the draws."""
        return float(np.interp(statistic, self._ordered, self._scores, -np.inf, np.inf))

    def quantiles(self, scores: Array) -> Array:
        """The values that have these normal scores."""
        return np.interp(scores, self._scores, self._ordered)

    def upper_pvalue(self, statistic: float) -> float:
        """The chance of a larger value. Beyond all the draws it is just under `resolution`."""
        return max(float(ndtr(-self.score(statistic))), float(np.nextafter(self.resolution, 0)))

    def critical_value(self, alpha: float) -> float:
        """The value above which `upper_pvalue` is below alpha."""
        alpha = options.level(alpha)
        alpha = options.number("alpha", alpha, self.resolution, 1 - self.resolution)
        return float(self.quantiles(-ndtri(alpha)))


class BootstrapT(Inference):
    """Compare each t or Wald statistic with its draws. Two-sided tests have equal tails.

    ``draws`` holds the estimates and covariances of samples whose slopes are zero.
    """

    label, remedy = LABEL, REMEDY

    def __init__(self, estimate: Estimate, draws: Estimate) -> None:
        self.estimate, self._draws = estimate, draws
        self.n_draws = len(draws.params)
        self._resolution = 1 / (self.n_draws + 1)

    def reach(self, alternative: str) -> tuple[float, float]:
        """See `Inference.reach`."""
        if alternative == "two-sided":
            return 2 * self._resolution, 1.0
        return self._resolution, 1 - self._resolution

    def _drawn_gaps(self, restriction: Restriction) -> Estimate:
        """Each draw's error in the restriction, had the true slopes been the estimates."""
        moved = Estimate(self.estimate.params + self._draws.params, self._draws.cov)
        gaps = restriction.gaps(moved)
        return Estimate(gaps.params - restriction.gaps(self.estimate).params, gaps.cov)

    def _t_ranks(self, restriction: Restriction) -> Ranks:
        gaps = self._drawn_gaps(restriction)
        return Ranks(gaps.params[:, 0] / np.sqrt(gaps.cov[:, 0, 0]))

    def _pvalue(self, restriction: Restriction, alternative: str) -> float:
        t = t_range(restriction, self.estimate)[0]
        return score_pvalue(self._t_ranks(restriction).score(t), alternative)

    def _interval(self, row: Array, alpha: float) -> Array:
        ranks = self._t_ranks(Linear(row[None], np.zeros(1)))
        upper_and_lower = ranks.quantiles(ndtri(alpha / 2) * np.array([-1, 1]))
        se = np.sqrt(row @ self.estimate.cov @ row)
        return row @ self.estimate.params - se * upper_and_lower

    def joint(self, restriction: Restriction) -> tuple[float, float]:
        """See `Inference.joint`."""
        gaps = restriction.gaps(self.estimate)
        check_independent(gaps)
        statistic = float(wald(gaps))
        if len(gaps.params) == 1:
            return statistic, self._bounded(self._pvalue(restriction, "two-sided"), "two-sided")
        score = Ranks(wald(self._drawn_gaps(restriction))).score(statistic)
        return statistic, self._bounded(float(ndtr(-score)), "joint")
