"""Forecasts from the error correction equations, and their draws.

A draw is made as for the coefficients, with the bootstrap's own future as its truth:

    draw = forecast at the drawn slopes and roots - (bootstrap's forecast - its future).

A regressor that is known on a date has a known shock, and the other shocks move by their
regression on it. If all are known, that is the forecast of y's single equation.
"""

from collections.abc import Callable

import numpy as np

from .. import Array
from ..core.linear import apply, transpose
from ..core.terms import trend_columns
from ..core.vector_autoregression import run_each
from .error_correction_draws import Draws, less_errors
from .error_correction_sample import Fits

# The recent variance is that of the last fifth of the sample, or of this many dates.
_FEWEST_RECENT = 20


def run_given(levels: Array, past: Array, inputs: Array, cov: Array, known: Array) -> Array:
    """`run_each`, with the ``known`` values imposed, as (..., dates, k). The others are NaN.

    Let P regress all the shocks on those of the known series. On such a date
    ``z = (I - P) (what the equations give) + P known``, which is again an autoregression.
    """
    steps, size = known.shape[-2:]
    is_known = ~np.isnan(known.reshape(-1, steps, size)[0])
    changes = 1 + np.flatnonzero((is_known[1:] != is_known[:-1]).any(1))
    values, order = past, levels.shape[-3]
    for dates in np.split(np.arange(steps), changes):
        given = np.flatnonzero(is_known[dates[0]])
        rows = cov[..., given, :size]
        gain = np.zeros((*cov.shape[:-2], size, size))
        gain[..., given] = transpose(np.linalg.solve(rows[..., given], rows))
        free = np.eye(size) - gain
        added = inputs[..., dates, :] @ transpose(free)
        added += np.nan_to_num(known[..., dates, :]) @ transpose(gain)
        ahead = run_each(free[..., None, :, :] @ levels, values[..., -order:, :], added)
        values = np.concatenate([values, ahead], axis=-2)
    return values[..., order:, :]


def _forecast(fitted: Fits, roots: Array, terms: Array, known: Array) -> Array:
    dynamics, level = fitted.dynamics, terms @ fitted.terms
    constant = dynamics.constant[..., None, : level.shape[-1]]
    inputs = np.broadcast_to(constant, level.shape)
    levels = dynamics.in_levels(roots)
    return level + run_given(levels, fitted.last, inputs, dynamics.cov, known - level)


def _future_shocks(draws: Draws, steps: int) -> Array:
    """Draws of the residuals, enlarged in each direction in which recent ones were larger.

    They are never shrunk, because a calm spell may end within the forecast's horizon.
    """
    shocks, sample, df = draws.process.shocks, draws.sample, draws.regression.df
    factor = np.linalg.cholesky(shocks.T @ shocks / len(shocks))
    white = np.linalg.solve(factor, shocks.T).T
    recent = white[-max(len(white) // 5, _FEWEST_RECENT) :]
    variances, directions = np.linalg.eigh(recent.T @ recent / len(recent))
    stretch = directions * np.sqrt(np.maximum(variances, 1)) @ directions.T
    # Each dummy and fast control has also taken its share of the residuals.
    n_fitted = sample.system.extra.shape[1] + sample.fast.shape[1]
    pool = white @ stretch @ factor.T * np.sqrt(df / max(df - n_fitted, 1))
    # Date by date, so that a longer forecast begins with the shocks of a shorter one.
    shape = (steps, len(draws.steps.c) - 1)
    chosen = np.random.default_rng([draws.seed, 1]).integers(2 * len(pool), size=shape).T
    return np.vstack([pool, -pool])[chosen]


def forecasts(
    draws: Draws, dummies: Array, x: Array, controls: Callable[[Array], Array]
) -> Array:
    """The forecast of y and x, and then its draws, as (..., steps, k).

    ``x`` is NaN where it is not known. ``controls`` gives their values along paths of x.
    """
    sample, refitted, steps = draws.sample, draws.refitted, len(x)
    time = len(sample.system.y) + np.arange(1, steps + 1)
    trends = [trend_columns(time, count) for count in (sample.system.n_trend, sample.n_x_terms)]
    terms = np.hstack([trends[0], dummies, trends[1]])
    known = np.column_stack([np.full(steps, np.nan), x])

    # In the bootstrap, a known regressor moves from its last value as it does in the data.
    bootstrap, ends = draws.for_forecasts
    moved = known - terms @ refitted.terms[0] - refitted.last[0, -1] + ends[:, -1:]
    shocks, cov = _future_shocks(draws, steps), draws.regression.dynamics.cov
    truth = run_given(draws.process.coefs, ends, shocks, cov, moved)
    errors = _forecast(bootstrap, draws.roots, terms, moved) - truth

    paths = less_errors(_forecast(refitted, sample.roots(draws.steps.c), terms, known), errors)
    paths = np.where(np.isnan(known), paths, known)
    relation = np.concatenate([paths[..., 1:], controls(paths[..., 1:])], axis=-1)
    paths[..., 0] += apply(relation, less_errors(refitted.coefs, bootstrap.coefs))
    return paths
