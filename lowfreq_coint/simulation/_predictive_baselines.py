"""The baseline tests of predictability that need no resampling."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._errors import InputError
from .._inference.inference import t_pvalue
from .._input import options
from .._numerics import Array
from .._numerics.core.distributions import Student, stationarity_tail
from .._numerics.core.terms import polynomial_terms
from .._numerics.predictive import similar_t
from .._numerics.predictive.jansson_moreira import ConditionalScore
from ._sample import Outcome, Sample


class LaggedFit:
    """Least squares of a sample's y on its lagged x."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.y = np.asarray(sample.endog, dtype=float)
        if sample.exog is None or np.size(sample.exog) != len(self.y):
            raise InputError("The baselines need a sample with one predictor.")
        self.x = np.ravel(sample.exog).astype(float)
        self.trend = options.choice("trend", sample.keywords.get("trend", "c"), ("c", "ct"))
        self.n_trend = len(self.trend)
        self.nobs = len(self.y) - 1
        self.ols = similar_t.regress(self.y, self.x, self.n_trend, 0)

    def t(self, null: float) -> float:
        """The t-statistic for this slope."""
        return float((self.ols.slope - null) / self.ols.se)

    def resid(self, slope: float | Array) -> Array:
        """The detrended errors that this slope implies."""
        terms = polynomial_terms(self.nobs, self.n_trend, 2)
        return terms.detrend(self.y[1:] - slope * self.x[:-1])

    def from_tail(self, upper_tail: Callable[[float], float], overlap: float = 0.0) -> Outcome:
        """The test with this upper tail. The two tails add up to ``1 + overlap``."""

        def pvalue(null: float) -> float:
            above = upper_tail(null)
            below = 1 + overlap - above
            by_side = {"larger": above, "smaller": below, "two-sided": 2 * min(above, below)}
            return min(by_side[self.sample.alternative], 1.0)

        return Outcome(pvalue)


def ols(sample: Sample) -> Outcome:
    """The ordinary t-test.

    Parameters
    ----------
    sample : Sample

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> table = monte_carlo(MoreiraMourao(), baselines.ols, n_reps=200)
    >>> bool(table.loc[0, "size"] > 0.2)
    True
    """
    fit = LaggedFit(sample)
    student = Student(fit.nobs - fit.n_trend - 1)

    def pvalue(null: float) -> float:
        t = fit.t(null)
        return t_pvalue(student, t, t, sample.alternative)

    return Outcome(pvalue)


def wright_l2(sample: Sample) -> Outcome:
    """Wright's test that the errors under the null are stationary. It has no side.

    Parameters
    ----------
    sample : Sample

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> table = monte_carlo(MoreiraMourao(), baselines.wright_l2, n_reps=200)
    >>> bool(table.loc[0, "size"] < 0.1)
    True
    """
    fit = LaggedFit(sample)
    return Outcome(lambda null: stationarity_tail(wright_statistic(fit, null), fit.n_trend))


def wright_statistic(fit: LaggedFit, null: float) -> float:
    """The KPSS statistic of the errors under the null, at the variance from least squares."""
    sums = np.cumsum(fit.resid(null)) / (fit.nobs * fit.ols.sd)
    return float(sums @ sums)


def jansson_moreira(sample: Sample) -> Outcome:
    """Jansson and Moreira's (2006) test, which conditions on the root's statistics.

    It needs ``trend="c"`` and a predictor that starts at its mean.

    Parameters
    ----------
    sample : Sample

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> table = monte_carlo(MoreiraMourao(), baselines.jansson_moreira, n_reps=200)
    >>> bool(table.loc[0, "size"] < 0.1)
    True
    """
    fit = LaggedFit(sample)
    options.choice("trend", fit.trend, ("c",))
    delta = float(fit.ols.delta)
    own_sd = np.sqrt(1 - delta**2)
    z = (fit.x - fit.x[0]) / (fit.ols.innovations.sd * fit.nobs**0.5)
    distribution = ConditionalScore(z, delta / own_sd)
    # The part of the t-statistic's numerator that the predictor's changes explain.
    explained = delta * (z[:-1] - z[:-1].mean()) @ np.diff(z)

    def upper_tail(null: float) -> float:
        numerator = fit.t(null) * distribution.variance**0.5
        return distribution.upper_tail((numerator - explained) / own_sd)

    return fit.from_tail(upper_tail)
