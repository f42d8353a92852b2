"""Tests of predictability that Moreira and Mourao compare with theirs.

Each is a method for `monte_carlo`, on a sample with one predictor that follows an
AR(1). They are yardsticks: most do not hold their size, so none is offered as a model.
"""

from __future__ import annotations

from collections.abc import Callable as _Callable

import numpy as np

from .._errors import InputError as _InputError
from .._inference import inference as _inference
from .._input import options as _options
from .._numerics import Array as _Array
from .._numerics import conditional as _conditional
from .._numerics import distributions as _distributions
from .._numerics import linear as _linear
from .._numerics import processes as _processes
from .._numerics import similar as _similar
from .._numerics import terms as _terms
from ._sample import Outcome, Sample

__all__ = [
    "bootstrap",
    "jansson_moreira",
    "ols",
    "parametric_bootstrap",
    "subsampling",
    "wright_l2",
]


class _Fit:
    """Least squares of a sample's y on its lagged x."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.y = sample, np.asarray(sample.endog, dtype=float)
        if sample.exog is None or np.size(sample.exog) != len(self.y):
            raise _InputError("The baselines need a sample with one predictor.")
        self.x = np.ravel(sample.exog).astype(float)
        trend = _options.choice("trend", sample.keywords.get("trend", "c"), ("c", "ct"))
        self.n_trend, self.nobs = len(trend), len(self.y) - 1
        self.ols = _similar.regress(self.y, self.x, self.n_trend, 0)

    def t(self, null: float) -> float:
        return float((self.ols.slope - null) / self.ols.se)

    def resid(self, slope: float | _Array) -> _Array:
        terms = _terms.polynomial_terms(self.nobs, self.n_trend, 2)
        return terms.detrend(self.y[1:] - slope * self.x[:-1])

    def from_tail(self, upper_tail: _Callable[[float], float], step: float = 0.0) -> Outcome:
        """The test with this upper tail, whose two tails overlap by ``step``."""

        def pvalue(null: float) -> float:
            above = upper_tail(null)
            tails = {"larger": above, "smaller": 1 + step - above}
            return min(tails.get(self.sample.alternative, 2 * min(tails.values())), 1.0)

        return Outcome(pvalue)

    def resampled(self, y: _Array, x: _Array, slope: float | _Array) -> Outcome:
        """Compare t with its values on many series, whose true slope is given."""
        star = _similar.regress(y, x, self.n_trend, 0)
        draws, step = (star.slope - slope) / star.se, 1 / (len(y) + 1)
        return self.from_tail(lambda null: step * (1 + np.sum(draws >= self.t(null))), step)

    def bootstrap(self, parametric: bool, n_boot: int) -> Outcome:
        """Rebuild the series from the paper's equations, in which x has no intercept."""
        x, rng = self.x, np.random.default_rng(self.sample.seed)
        shape = _options.integer("n_boot", n_boot, 19, 100_000), self.nobs
        root = float(_linear.first_order_root(x))
        errors = np.array([self.resid(self.ols.slope), x[1:] - root * x[:-1]])
        if parametric:
            mix = np.linalg.cholesky(np.cov(errors))
            e, v = np.tensordot(mix, rng.standard_normal((2, *shape)), 1)
        else:
            e, v = (errors - errors.mean(1)[:, None])[:, rng.integers(self.nobs, size=shape)]
        paths = _processes.autoregression(v, root, x[0])
        return self.resampled(np.pad(e, ((0, 0), (1, 0))), paths, 0.0)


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
    fit = _Fit(sample)
    law = _distributions.Student(fit.nobs - fit.n_trend - 1)
    return Outcome(lambda b: _inference.t_pvalue(law, fit.t(b), fit.t(b), sample.alternative))


def bootstrap(sample: Sample, n_boot: int = 199) -> Outcome:
    """The t-test with critical values from resampled pairs of residuals.

    Parameters
    ----------
    sample : Sample
    n_boot : int

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> int(monte_carlo(MoreiraMourao(), baselines.bootstrap, n_reps=10).loc[0, "failures"])
    0
    """
    return _Fit(sample).bootstrap(False, n_boot)


def parametric_bootstrap(sample: Sample, n_boot: int = 199) -> Outcome:
    """The t-test with critical values from normal errors at the estimated root.

    Parameters
    ----------
    sample : Sample
    n_boot : int

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> len(monte_carlo(MoreiraMourao(), baselines.parametric_bootstrap, n_reps=10))
    1
    """
    return _Fit(sample).bootstrap(True, n_boot)


def subsampling(sample: Sample, block: int | None = None) -> Outcome:
    """The t-test with critical values from all blocks of consecutive rows.

    Parameters
    ----------
    sample : Sample
    block : int, optional
        Rows in a block; by default ``2 sqrt(T)``.

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from functools import partial
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> short = partial(baselines.subsampling, block=12)
    >>> monte_carlo(MoreiraMourao(), short, n_reps=10).loc[0, "method"]
    'subsampling'
    """
    fit = _Fit(sample)
    block = round(2 * fit.nobs**0.5) if block is None else block
    rows = _options.integer("block", block, 5, fit.nobs - 1) + 1
    y, x = (np.lib.stride_tricks.sliding_window_view(v, rows) for v in (fit.y, fit.x))
    return fit.resampled(y, x, fit.ols.slope)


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
    fit = _Fit(sample)

    def pvalue(null: float) -> float:
        sums = np.cumsum(fit.resid(null)) / (fit.nobs * fit.ols.sd)
        return _distributions.stationarity_tail(float(sums @ sums), fit.n_trend)

    return Outcome(pvalue)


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
    fit = _Fit(sample)
    _options.choice("trend", sample.keywords.get("trend", "c"), ("c",))
    delta, scale = float(fit.ols.delta), fit.ols.innovations.sd * fit.nobs**0.5
    z, own = (fit.x - fit.x[0]) / scale, np.sqrt(1 - delta**2)
    law = _conditional.ConditionalLaw(z, delta / own)
    pull = delta * (z[:-1] - z[:-1].mean()) @ np.diff(z)
    return fit.from_tail(lambda b: law.upper_tail((fit.t(b) * law.variance**0.5 - pull) / own))
