"""What error correction takes from a fitted relation: its series, slopes and roots."""

from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..._base.prediction.built_controls import BuiltControls
from ..._errors import InputError
from ..._input import options
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import error_correction
from ..._numerics.cointegration.error_correction_draws import Draws
from ..._numerics.cointegration.error_correction_sample import (
    FirstStep,
    Sample,
    fast_directions,
)
from ..._numerics.core.linear import apply, transpose

# The draws leave this many beyond the two limits together, and are never fewer than at 5%.
_DRAWS_OUTSIDE = 50
SMALLEST_ALPHA = 0.001
_SEED = 0
# The most values of the regressions' columns, over all the draws: about two minutes' work.
_MOST_WORK = 10_000_000_000


class CointegratingFit(Protocol):
    """What error correction reads from a cointegrating regression's results."""

    c: float | tuple[float, ...] | None
    drift: bool
    _data: Data
    _names: list[str]

    @property
    def _inference(self) -> Any:
        """A `BonferroniUnion` if c is None, and otherwise a `Wald`."""

    def _column(self) -> Any: ...

    def diagnostics(self) -> pd.DataFrame:
        """See `RegressionResults.diagnostics`."""


def check_alpha(alpha: Any, smallest: float, remedy: str = "Use a larger one.") -> float:
    """Check a level that draws must be able to measure."""
    if options.level(alpha) < smallest:
        raise InputError(
            f"alpha={alpha:g} is out of reach: the draws measure levels down to "
            f"{smallest:g}. {remedy}"
        )
    return float(alpha)


def _count(alpha: float) -> int:
    return int(np.ceil(_DRAWS_OUTSIDE / min(alpha, 0.05))) - 1


def _check_work(data: Data, lags: int, alpha: float) -> None:
    size, count = 1 + len(data.regressors), _count(alpha)
    columns = 2 + size * (lags + 1)
    if count * columns * data.nobs > _MOST_WORK or count * columns * size > options.MOST_CELLS:
        raise InputError(
            f"Error correction is too large: {count:,} draws of {size} equations, with "
            f"{columns} columns and {data.nobs:,} dates. The limit is {_MOST_WORK:,} for draws "
            f"x columns x dates, and {options.MOST_CELLS:,} for draws x columns x equations. "
            "Use fewer lags, a larger alpha or a shorter sample."
        )


def _impose(coefs: Array, cov: Array, slopes: Array | None) -> Array:
    """Replace the slopes. The controls' coefficients move by their regression on them."""
    if slopes is None:
        return coefs
    d = len(slopes)
    response = transpose(np.linalg.solve(cov[..., :d, :d], cov[..., :d, :]))
    coefs = coefs + apply(response, slopes - coefs[..., :d])
    coefs[..., :d] = slopes
    return coefs


def _factor(cov: Array, data: Data) -> Array:
    """A square root of the covariance.

    Controls can span one relation in many ways, as when either regime is the dummy. The
    principal axes of the fitted values' error are the same for all, and so then are the draws.
    """
    factor, system = np.linalg.cholesky(cov), data.system.controls_as_regressors
    if not data.controls:
        return factor
    columns, y = system.triangle[:-1, :-1], system.triangle[:-1, -1]
    axes, _, rotation = np.linalg.svd(columns @ factor)
    return factor @ transpose(rotation) * np.where(y @ axes < 0, -1, 1)[..., None, :]


def _first_steps(fit: CointegratingFit, slopes: Array | None, alpha: float) -> FirstStep:
    """The estimate; then roots drawn from their belts, with slopes around their estimate."""
    count, rng, inference = _count(alpha), np.random.default_rng([_SEED, 2]), fit._inference
    if fit.c is None:
        c = np.column_stack([belt.at_score(rng.normal(size=count)) for belt in inference.belts])
        c = np.minimum(c, 0.95 * inference.family.largest_c)  # as the median is kept
        c = np.vstack([inference.median, c])
        params, cov = inference.family.at(c)
    else:
        c = np.full((1 + count, len(fit._data.regressors)), fit.c, dtype=float)
        params, cov = inference.estimate

    used = [fit._names.index(name) for name in fit._data.slope_names]
    cov = cov[..., used, :][..., used]
    # Normal draws, widened so that their interval at this level is the fit's own.
    widening = inference.distribution.critical(alpha) / -ndtri(alpha / 2)
    errors = np.insert(widening * rng.standard_normal((count, len(used))), 0, 0, axis=0)
    coefs = params[..., used] + apply(_factor(cov, fit._data), errors)
    return FirstStep(_impose(coefs, cov, slopes), c)


def make_draws(
    fit: CointegratingFit,
    controls: BuiltControls,
    lags: Any,
    slopes: Array | None,
    alpha: float,
) -> Draws:
    """The equations of a fit, and their draws. ``slopes`` replaces the fit's, as known.

    ``lags`` is a number of lagged changes, or a criterion to choose it.
    """
    most = error_correction.most_lags(fit._data.nobs, 1 + len(fit._data.regressors))
    lags = options.integer("lags", lags, 0, most, ("aic", "bic"))
    _check_work(fit._data, 0 if isinstance(lags, str) else lags, alpha)
    system, steps = fit._data.system, _first_steps(fit, slopes, alpha)
    # A regressor has a mean, even if the relation has none.
    n_x_terms = max(system.n_trend, 2 if fit.drift else 1)
    fast = fast_directions(system, np.isin(fit._data.controls, [*controls.rules]))
    sample = Sample(system, controls.moves(), fast, n_x_terms, lags=0)
    if isinstance(lags, str):
        z, roots = sample.z(steps.coefs[0]), sample.roots(steps.c[0])
        lags = error_correction.select_lags(sample.equations, z, roots, lags)
        _check_work(fit._data, lags, alpha)
    return Draws(replace(sample, lags=lags), steps, _SEED)
