"""The tests of predictability that Moreira and Mourao compare with their own."""

from collections.abc import Callable, Iterator

import numpy as np

from .._errors import InputError
from .._inference.inference import t_pvalue
from .._input import options
from .._numerics import BATCH_ELEMENTS, Array
from .._numerics.core.distributions import Student, stationarity_tail
from .._numerics.core.linear import first_order_root
from .._numerics.core.random_series import autoregression
from .._numerics.core.terms import polynomial_terms
from .._numerics.predictive import similar_t
from .._numerics.predictive.jansson_moreira import ConditionalScore
from .._numerics.predictive.resampled_t import (
    FEWEST_FOR_RULE,
    SHORTEST_BLOCK,
    block_statistics,
    least_volatile_block,
    t_statistics,
)
from .._progress import progress
from ._sample import Outcome, Sample

_MOST_BOOTSTRAPS = 100_000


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


def _compared_with(fit: LaggedFit, draws: Array) -> Outcome:
    """The test that ranks t among resampled statistics. Each tail counts t itself."""
    share = 1 / (len(draws) + 1)
    return fit.from_tail(lambda null: share * (1 + np.sum(draws >= fit.t(null))), share)


def _normal_errors(errors: Array, shapes: list[tuple[int, int]], seed: int) -> Iterator[Array]:
    """Batches of normal pairs with the covariance of the two rows of ``errors``.

    The second row's draws follow all of the first's in one stream, so that the result
    does not depend on the size of a batch.
    """
    mix = np.linalg.cholesky(np.cov(errors))
    first, second = np.random.default_rng(seed), np.random.default_rng(seed)
    for shape in shapes:
        second.standard_normal(shape)
    for shape in shapes:
        yield np.tensordot(
            mix, [first.standard_normal(shape), second.standard_normal(shape)], 1
        )


def _redrawn_errors(errors: Array, shapes: list[tuple[int, int]], seed: int) -> Iterator[Array]:
    """Batches of pairs drawn with replacement from the centred columns of ``errors``."""
    rng = np.random.default_rng(seed)
    centred = errors - errors.mean(axis=1, keepdims=True)
    for shape in shapes:
        yield centred[:, rng.integers(errors.shape[1], size=shape)]


def _bootstrap(sample: Sample, n_boot: int, parametric: bool) -> Outcome:
    """Rebuild both series from the paper's equations, with a slope of zero."""
    fit = LaggedFit(sample)
    n_boot = options.integer("n_boot", n_boot, 19, _MOST_BOOTSTRAPS)
    # The paper's predictor starts at zero and has no intercept. Measuring ours from its
    # first value gives that model, whatever the mean.
    z = fit.x - fit.x[0]
    root = float(first_order_root(z))
    errors = np.array([fit.resid(fit.ols.slope), z[1:] - root * z[:-1]])

    batch = max(BATCH_ELEMENTS // (8 * fit.nobs), 1)
    shapes = [(min(batch, n_boot - done), fit.nobs) for done in range(0, n_boot, batch)]
    batches = (_normal_errors if parametric else _redrawn_errors)(errors, shapes, sample.seed)
    draws = [
        t_statistics(y, autoregression(shocks, root)[:, :-1], fit.n_trend)
        for y, shocks in progress(batches, "Bootstrap", total=len(shapes))
    ]
    return _compared_with(fit, np.concatenate(draws))


def bootstrap(sample: Sample, n_boot: int = 199) -> Outcome:
    """The t-test with critical values from resampled pairs of residuals.

    As in Moreira and Mourao's model, the predictor is taken to start at its mean. The
    value of that mean does not matter.

    Parameters
    ----------
    sample : Sample
    n_boot : int
        The number of bootstrap samples, at most 100,000.

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> int(monte_carlo(MoreiraMourao(), baselines.bootstrap, n_reps=10).loc[0, "failures"])
    0
    """
    return _bootstrap(sample, n_boot, parametric=False)


def parametric_bootstrap(sample: Sample, n_boot: int = 199) -> Outcome:
    """The t-test with critical values from normal errors at the estimated root.

    It treats the predictor's mean as `bootstrap` does.

    Parameters
    ----------
    sample : Sample
    n_boot : int
        The number of bootstrap samples, at most 100,000.

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> len(monte_carlo(MoreiraMourao(), baselines.parametric_bootstrap, n_reps=10))
    1
    """
    return _bootstrap(sample, n_boot, parametric=True)


def subsampling(sample: Sample, block: int | str | None = None) -> Outcome:
    """The t-test with critical values from all blocks of consecutive observations.

    Parameters
    ----------
    sample : Sample
    block : int or "romano-wolf", optional
        Observations in a block; by default ``2 sqrt(T)``. "romano-wolf" is Romano and
        Wolf's (2001) rule of minimum volatility, which Moreira and Mourao use. Of the blocks
        from ``0.75 sqrt(T)`` to ``2.5 sqrt(T)``, it takes the middle of the five consecutive
        ones whose critical values, at the sample's `alpha`, differ least.

    Examples
    --------
    >>> from functools import partial
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> chosen = partial(baselines.subsampling, block="romano-wolf")
    >>> monte_carlo(MoreiraMourao(), chosen, n_reps=10).loc[0, "method"]
    'subsampling'
    """
    fit = LaggedFit(sample)
    if block is None:
        block = round(2 * fit.nobs**0.5)
    length = options.integer("block", block, SHORTEST_BLOCK, fit.nobs - 1, ["romano-wolf"])
    resid, lagged = fit.resid(fit.ols.slope), fit.x[:-1]
    if length == "romano-wolf":
        if fit.nobs < FEWEST_FOR_RULE:
            raise InputError(
                f"block='romano-wolf' needs T of {FEWEST_FOR_RULE} or more. Pass a number."
            )
        alpha = sample.alpha
        by_side = {"larger": [1 - alpha], "smaller": [alpha]}
        levels = np.array(by_side.get(sample.alternative, [alpha / 2, 1 - alpha / 2]))
        length = int(least_volatile_block(resid, lagged, fit.n_trend, levels))
    return _compared_with(fit, block_statistics(resid, lagged, fit.n_trend, length))
