"""Tests of a panel's mean slopes: from their spread across units, and Pedroni's."""

from typing import Any

import numpy as np
from scipy.optimize import lsq_linear

from ..._errors import InputError
from ..._inference.bonferroni import BonferroniUnion
from ..._inference.inference import Inference, Wald, score_pvalue, t_pvalue
from ..._inference.restrictions import Linear, Restriction, check_independent
from ..._input import options
from ..._numerics import Array
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import Estimate
from ..._report.summary import Printable, Summary, Table, number, probability

# The most by which the median-unbiased c is too large on average, by the number of trend
# terms. The excess is largest at c = 0, where no estimate can fall below the truth:
# simulation gives about 2.7, 4.4 and 5.9 there, and 1 to 2 at c = 10.
EXCESS_OF_MEDIAN_C = {1: 3.0, 2: 5.0, 3: 6.5}


def slope_positions(fit: Any) -> list[int]:
    """Where the slopes are among a fit's parameters."""
    return [fit.model.exog_names.index(name) for name in fit.model.data.slope_names]


def has_unknown_roots(fit: Any) -> bool:
    """Whether the fit's slopes are corrected at an estimate of c."""
    return isinstance(fit._inference, BonferroniUnion)


def is_unbounded(fit: Any) -> bool:
    """Whether a root may be zero or less, so that a slope's 95% interval has no end."""
    if not has_unknown_roots(fit):
        return False
    rows = np.eye(len(fit.params))[slope_positions(fit)]
    return any(np.isinf(fit._inference.interval(row, 0.05)).any() for row in rows)


def largest_excess(fit: Any) -> float:
    """The `EXCESS_OF_MEDIAN_C` of a fit whose roots are unknown."""
    return EXCESS_OF_MEDIAN_C[fit._union_options().roots(fit.model.data.system).n_trend]


def slopes_and_shifts(fit: Any) -> tuple[Array, Array]:
    """A unit's slopes, and how far they move if its estimated c is lowered by the excess."""
    positions = slope_positions(fit)
    slopes = np.asarray(fit.params)[positions]
    if not has_unknown_roots(fit):
        return slopes, np.zeros_like(slopes)
    union = fit._inference
    lowered = union.median - largest_excess(fit)
    return slopes, union.family.at(lowered).params[positions] - slopes


class SpreadInference(Inference):
    """Pesaran and Smith's (1995) t-test, which treats the units' slopes as a sample.

    A unit's bias does not average out. If removing it would move that unit's slope by
    anything from nothing to its ``shift``, then the unbiased mean lies in a known range
    about the plain mean, and a value is rejected only if the whole range rejects it.
    The arrays are indexed by unit and slope. ``shared`` is the covariance of any error that
    all the units' slopes have in common.
    """

    uses_t = False

    def __init__(self, slopes: Array, shifts: Array, shared: Array | float = 0.0) -> None:
        self.n_units = len(slopes)
        mean = slopes.mean(0)
        deviations = slopes - mean
        cov = deviations.T @ deviations / (self.n_units * (self.n_units - 1))
        self.estimate = Estimate(mean, cov + shared)
        self.lowest = mean + np.minimum(shifts, 0).mean(0)
        self.highest = mean + np.maximum(shifts, 0).mean(0)
        self.df = self.n_units - 1
        self.label = f"widened t({self.df})"

    def _range(self, row: Array) -> tuple[float, float, float]:
        """The least and the greatest value of ``row @ mean``, and its standard error."""
        ends = np.array([row * self.lowest, row * self.highest])
        return ends.min(0).sum(), ends.max(0).sum(), np.sqrt(row @ self.estimate.cov @ row)

    def _pvalue(self, restriction: Linear, alternative: str) -> float:
        low, high, error = self._range(restriction.matrix[0])
        value = restriction.value[0]
        t_low, t_high = (low - value) / error, (high - value) / error
        return t_pvalue(Student(self.df), t_low, t_high, alternative)

    def _interval(self, row: Array, alpha: float) -> Array:
        low, high, error = self._range(row)
        half_width = Student(self.df).critical(alpha) * error
        return np.array([low - half_width, high + half_width])


class HotellingInference(Wald):
    """Hotelling's test of q restrictions: ``T^2 (N - q) / (q (N - 1))`` is F(q, N - q)."""

    def __init__(self, spread: SpreadInference, restriction: Linear) -> None:
        count = len(restriction.value)
        df = spread.n_units - count
        if df < 1:
            raise InputError(
                f"A test of {count} restrictions needs more than {count} units, and there are "
                f"{spread.n_units}. Test fewer at once."
            )
        estimate = Estimate(spread.estimate.params, spread.estimate.cov * spread.df / df)
        gaps = restriction.gaps(estimate)
        check_independent(gaps)
        if (spread.lowest < spread.highest).all():
            # Test at the point of the range that is nearest to the null hypothesis.
            whiten = np.linalg.inv(np.linalg.cholesky(gaps.cov))
            widths = spread.highest - spread.lowest
            design = whiten @ restriction.matrix * widths
            target = whiten @ (restriction.value - restriction.matrix @ spread.lowest)
            shares = lsq_linear(design, target, bounds=(0, 1), method="bvls").x
            estimate = Estimate(spread.lowest + shares * widths, estimate.cov)
        super().__init__(estimate, Student(df))


def pedroni_obstacle(fits: list[Any]) -> str | None:
    """Why the units' t-statistics cannot be summed, if they cannot."""
    if not all(isinstance(fit._inference, Wald) for fit in fits):
        return (
            "Pedroni's t needs each unit's t-statistic to be centred on zero under the null, "
            "and with unknown roots it is not."
        )
    if any(fit._inference.df <= 2 for fit in fits):
        return "Pedroni's t needs more than two degrees of freedom in each unit."
    return None


def null_spread(fit: Any) -> float:
    """The spread of a unit's t-statistic under the null: 1 if it is standard normal.

    It is the unit's own 5% critical value over the normal one. For Student's t with four
    or more degrees of freedom, that is within 2.5% of the standard deviation.
    """
    return float(fit._inference.distribution.critical(0.05) / Student(np.inf).critical(0.05))


def unit_t_statistics(fit: Any, restriction: Restriction) -> Array:
    """One unit's t-statistic for each restriction on the slopes."""
    positions = slope_positions(fit)
    cov = np.asarray(fit.cov_params())[np.ix_(positions, positions)]
    gaps = restriction.gaps(Estimate(np.asarray(fit.params)[positions], cov))
    return gaps.params / np.sqrt(gaps.cov.diagonal())


class PedroniTest(Printable):
    """Pedroni's (2001) test that a restriction holds in every unit.

    Attributes
    ----------
    statistic, pvalue : float or ndarray
        The sum of the units' t-statistics over the root of their number, and its p-value.
        They are numbers for one restriction, and arrays for several.
    null_sd : float
        The statistic is compared with a normal distribution that has this standard
        deviation. It is 1 unless the units' own tests have wider critical values, as
        those of `TAOLS` do.
    alternative : str
    """

    def __init__(
        self, t_statistics: Array, null_spreads: Array, nulls: list[str], alternative: str
    ) -> None:
        self.alternative = options.choice("alternative", alternative, options.ALTERNATIVES)
        self._nulls = nulls
        self.null_sd = float(np.sqrt(np.mean(null_spreads**2)))
        statistics = t_statistics.sum(0) / np.sqrt(len(t_statistics))
        pvalues = [score_pvalue(t / self.null_sd, alternative) for t in statistics]
        self.statistic = statistics.squeeze()[()]
        self.pvalue = np.array(pvalues).squeeze()[()]

    def _table(self, title: str) -> Table:
        each = zip(self._nulls, np.ravel(self.statistic), np.ravel(self.pvalue), strict=True)
        rows = [[null, number(t, 2), probability(p)] for null, t, p in each]
        return Table(title, ["", "Pedroni's t", "p-value"], rows)

    def _notes(self) -> list[str]:
        notes = [
            "Pedroni's t tests that the restriction holds in every unit, not on average, so it "
            "has no matching interval. It inherits the units' own excess rejections: with "
            "autocorrelated errors, expect 10% or more at a nominal 5%."
        ]
        if self.null_sd != 1:
            notes.append(
                f"Its null standard deviation is {self.null_sd:.2f}, because the units' "
                "t-statistics are wider than normal."
            )
        return notes

    def summary(self) -> Summary:
        """Return the test as a report."""
        facts = {"Null": "true in every unit", "Alternative": self.alternative}
        return Summary("Pedroni's group-mean test", facts, [self._table("")], self._notes())
