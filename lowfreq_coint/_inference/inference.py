"""Tests and intervals that come from one distribution, and so always agree."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.special import ndtr, ndtri

from .._errors import InputError
from .._numerics import Array
from .._numerics.core.distributions import WaldDistribution
from .._numerics.core.linear import Estimate
from .restrictions import Linear, Restriction, check_independent, wald


def t_range(restriction: Restriction, estimate: Estimate) -> tuple[float, float]:
    """The smallest and largest t-statistic of one restriction over a batch."""
    gap, variance = restriction.gaps(estimate)
    t = gap[..., 0] / np.sqrt(variance[..., 0, 0])
    return float(t.min()), float(t.max())


def t_pvalue(
    distribution: WaldDistribution, low: float, high: float, alternative: str
) -> float:
    """The largest p-value of the t-statistics from ``low`` to ``high``."""
    if alternative == "two-sided":
        return distribution.tail(max(low, -high, 0.0) ** 2, 1)
    t = low if alternative == "larger" else -high
    half = distribution.tail(t * t, 1) / 2
    return half if t > 0 else 1 - half


def t_interval(
    distribution: WaldDistribution, row: Array, estimate: Estimate, alpha: float
) -> Array:
    """The hull of the t intervals for ``row @ params`` over a batch."""
    centre, half = (
        estimate.params @ row,
        distribution.critical(alpha) * np.sqrt(estimate.cov @ row @ row),
    )
    return np.array([(centre - half).min(), (centre + half).max()])


def score_pvalue(score: float, alternative: str) -> float:
    """The p-value of a standard normal score, which is large under "larger"."""
    if alternative == "two-sided":
        return float(2 * ndtr(-abs(score)))
    return float(ndtr(-score if alternative == "larger" else score))


def simulation_error(pvalue: Array | float, n_draws: int, tails: int) -> Array:
    """The standard error of a p-value that is ``tails`` times a share of the draws."""
    share = np.asarray(pvalue) / tails
    return tails * np.sqrt(share * (1 - share) / n_draws)


class Inference(ABC):
    """How a result tests ``row @ params = value``, and inverts that test."""

    estimate: Estimate
    df: float = np.inf
    label: str
    # What to do about a level that is out of reach.
    remedy = ""
    # The number of draws behind a simulated p-value, or zero.
    n_draws = 0
    # Whether the p-value is that of the estimate's own t-statistic.
    uses_t = True

    def reach(self, alternative: str) -> tuple[float, float]:
        """The smallest and largest levels at which the test is defined."""
        return 0.0, 1.0

    @abstractmethod
    def _pvalue(self, restriction: Linear, alternative: str) -> float: ...

    @abstractmethod
    def _interval(self, row: Array, alpha: float) -> Array: ...

    def _bounded(self, p: float, alternative: str) -> float:
        """Report a p-value beyond reach as just under the smallest level, or as one."""
        smallest, largest = self.reach(alternative)
        if p <= smallest:
            return float(np.nextafter(smallest, 0))
        return 1.0 if p > largest else p

    def pvalue(self, row: Array, value: float, alternative: str) -> float:
        """The smallest level at which the test rejects."""
        restriction = Linear(row[None], np.array([value]))
        return self._bounded(self._pvalue(restriction, alternative), alternative)

    def pvalue_error(self, row: Array, value: float, alternative: str) -> float | None:
        """The standard error of a simulated p-value; None if it is not simulated."""
        if not self.n_draws:
            return None
        tails = 2 if alternative == "two-sided" else 1
        return float(
            simulation_error(self.pvalue(row, value, alternative), self.n_draws, tails)
        )

    def joint_error(self, restriction: Restriction, pvalue: float) -> float | None:
        """As `pvalue_error`, for the p-value of `joint`."""
        if not self.n_draws:
            return None
        tails = 2 if len(restriction.gaps(self.estimate).params) == 1 else 1
        return float(simulation_error(pvalue, self.n_draws, tails))

    def interval(self, row: Array, alpha: float) -> Array:
        """The values that the two-sided test does not reject."""
        smallest, largest = self.reach("two-sided")
        if not smallest * (1 - 1e-9) <= alpha <= largest * (1 + 1e-9):
            span = f"from {smallest:.3g} to" if smallest < largest else "only at"
            raise InputError(
                f"alpha={alpha:g} is out of reach: this interval exists {span} "
                f"alpha={largest:.3g}. {self.remedy}".rstrip()
            )
        return self._interval(row, alpha)

    def joint(self, restriction: Restriction) -> tuple[float, float]:
        """The Wald statistic and its p-value. One restriction is a two-sided test."""
        gaps = restriction.gaps(self.estimate)
        check_independent(gaps)
        if not isinstance(restriction, Linear):
            raise InputError("This model tests linear restrictions only. Use t_test.")
        row, value = restriction.matrix[0], restriction.value[0]
        return float(wald(gaps)), self.pvalue(row, value, "two-sided")


class ScoreInference(Inference):
    """Inference on one parameter from a normal score, which falls as the null value rises."""

    # The smallest tail probability that the score measures.
    resolution: float

    @abstractmethod
    def _score(self, value: float, two_sided: bool) -> float: ...

    @abstractmethod
    def _values(self, scores: Array) -> Array: ...

    def reach(self, alternative: str) -> tuple[float, float]:
        if alternative == "two-sided":
            return 2 * self.resolution, 1.0
        return self.resolution, 1 - self.resolution

    def _pvalue(self, restriction: Linear, alternative: str) -> float:
        weight = restriction.matrix[0, 0]
        score = self._score(restriction.value[0] / weight, alternative == "two-sided")
        return score_pvalue(np.sign(weight) * score, alternative)

    def _interval(self, row: Array, alpha: float) -> Array:
        return np.sort(row[0] * self._values(ndtri(alpha / 2) * np.array([1, -1])))


class Wald(Inference):
    """Inference from an estimate, its covariance and a pivotal distribution."""

    def __init__(self, estimate: Estimate, distribution: WaldDistribution) -> None:
        self.estimate, self.distribution, self.df = estimate, distribution, distribution.df
        self.label = "fixed-b" if np.isnan(distribution.df) else "normal"
        if np.isfinite(distribution.df):
            self.label = f"t({round(distribution.df, 1):g})"

    def _pvalue(self, restriction: Linear, alternative: str) -> float:
        return t_pvalue(self.distribution, *t_range(restriction, self.estimate), alternative)

    def _interval(self, row: Array, alpha: float) -> Array:
        return t_interval(self.distribution, row, self.estimate, alpha)

    def joint(self, restriction: Restriction) -> tuple[float, float]:
        gaps = restriction.gaps(self.estimate)
        check_independent(gaps)
        statistic = float(wald(gaps))
        return statistic, self.distribution.tail(statistic, len(gaps.params))
