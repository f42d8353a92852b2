"""The baseline tests of predictability that resample: two bootstraps, and subsampling."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._errors import InputError
from .._input import options
from .._numerics import BATCH_ELEMENTS, Array
from .._numerics.core.linear import first_order_root
from .._numerics.core.random_series import autoregression
from .._numerics.predictive.resampled_t import (
    FEWEST_FOR_RULE,
    SHORTEST_BLOCK,
    block_statistics,
    least_volatile_block,
    t_statistics,
)
from .._progress import progress
from ._predictive_baselines import LaggedFit
from ._sample import Outcome, Sample

_MOST_BOOTSTRAPS = 100_000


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

    Returns
    -------
    Outcome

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

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import MoreiraMourao, baselines, monte_carlo
    >>> len(monte_carlo(MoreiraMourao(), baselines.parametric_bootstrap, n_reps=10))
    1
    """
    return _bootstrap(sample, n_boot, parametric=True)


def _tested_levels(sample: Sample) -> Array:
    """The quantiles of t that the sample's test uses as critical values."""
    alpha = sample.alpha
    levels = {
        "larger": [1 - alpha],
        "smaller": [alpha],
        "two-sided": [alpha / 2, 1 - alpha / 2],
    }
    return np.array(levels[sample.alternative])


def subsampling(sample: Sample, block: int | str | None = None) -> Outcome:
    """The t-test with critical values from all blocks of consecutive observations.

    Parameters
    ----------
    sample : Sample
    block : int or "romano-wolf", optional
        Observations in a block; by default ``2 sqrt(T)``. "romano-wolf" is the rule of
        minimum volatility, which Moreira and Mourao use. Of the blocks from
        ``0.75 sqrt(T)`` to ``2.5 sqrt(T)``, it takes the middle of the five consecutive
        ones whose critical values, at the sample's `alpha`, differ least.

    Returns
    -------
    Outcome

    References
    ----------
    Romano, J. P. and Wolf, M. (2001). Subsampling intervals in autoregressive models with
    linear time trend. Econometrica 69, 1283-1314.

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
        length = int(least_volatile_block(resid, lagged, fit.n_trend, _tested_levels(sample)))
    return _compared_with(fit, block_statistics(resid, lagged, fit.n_trend, length))
