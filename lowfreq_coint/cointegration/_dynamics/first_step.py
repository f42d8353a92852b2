"""What error correction takes from a fitted relation: its series, slopes and roots."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..._errors import InputError
from ..._input import options
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.cointegration import error_correction
from ..._numerics.cointegration.error_correction import Equations
from ..._numerics.cointegration.error_correction_draws import Draws, FirstStep, Sample
from ..._numerics.core.linear import apply
from ..._numerics.core.terms import polynomial_terms

# The draws leave this many beyond the two limits together, and are never fewer than at 5%.
_DRAWS_OUTSIDE = 50
SMALLEST_ALPHA = 0.001
_SEED = 0


class CointegratingFit(Protocol):
    """What error correction reads from a cointegrating regression's results."""

    c: float | tuple[float, ...] | None
    drift: bool
    _data: Data
    _names: list[str]

    @property
    def _inference(self) -> Any:
        """A `BonferroniUnion` if c is None, and otherwise a `Wald`."""

    @property
    def _known_c(self) -> Array: ...

    def _stochastic_design(self) -> tuple[list[str], Array]: ...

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


def _sample(fit: CointegratingFit, lags: int) -> Sample:
    system = fit._data.system
    # A regressor has a mean, even if the relation has none.
    n_trend = max(system.n_trend, 2 if fit.drift else 1)
    x_terms = polynomial_terms(len(system.y), n_trend)
    equations = Equations(system.terms(), x_terms, system.n_trend > 0, lags)
    return Sample(equations, system.y, fit._stochastic_design()[1], system.stochastic)


def _positions(fit: CointegratingFit) -> list[int]:
    """Where the slopes, and the relation's other stochastic terms, are among the params."""
    return [fit._names.index(name) for name in fit._stochastic_design()[0]]


def _point(fit: CointegratingFit, slopes: Array | None) -> FirstStep:
    coefs = fit._inference.estimate.params[_positions(fit)]
    if slopes is not None:
        coefs[: len(slopes)] = slopes
    return FirstStep(coefs, fit._inference.median if fit.c is None else fit._known_c)


def _plausible(fit: CointegratingFit, slopes: Array | None, alpha: float) -> FirstStep:
    """Draw the roots from their belts, and then the slopes around their estimate there."""
    count = int(np.ceil(_DRAWS_OUTSIDE / min(alpha, 0.05))) - 1
    rng, inference = np.random.default_rng([_SEED, 2]), fit._inference
    if fit.c is None:
        c = np.column_stack(
            [belt.at_score(rng.standard_normal(count)) for belt in inference.belts]
        )
        c = np.minimum(c, 0.95 * inference.family.largest_c)  # as the median is kept
        params, cov = inference.family.at(c)
    else:
        c = np.tile(fit._known_c, (count, 1))
        params, cov = inference.estimate

    used = _positions(fit)
    factor = np.linalg.cholesky(cov[..., used, :][..., used])
    # Normal draws, widened so that their interval at this level is the fit's own.
    widening = inference.distribution.critical(alpha) / -ndtri(alpha / 2)
    errors = widening * rng.standard_normal((count, len(used)))
    coefs = params[..., used] + apply(factor, errors)
    if slopes is not None:
        coefs[:, : len(slopes)] = slopes
    return FirstStep(coefs, c)


def choose_lags(fit: CointegratingFit, lags: Any, slopes: Array | None) -> int:
    """Check a number of lagged changes, or let a criterion choose it."""
    shape = fit._data.nobs, 1 + len(fit._data.regressors)
    lags = options.integer("lags", lags, 0, error_correction.most_lags(*shape), ("bic", "aic"))
    if not isinstance(lags, str):
        return lags
    sample, point = _sample(fit, lags=0), _point(fit, slopes)
    longest = replace(sample.equations, lags=error_correction.longest_search(*shape))
    z = longest.detrend(sample.series(point.coefs))
    return error_correction.select_lags(longest, z, sample.roots(point.c), lags)


def make_draws(fit: CointegratingFit, lags: int, slopes: Array | None, alpha: float) -> Draws:
    """The equations of a fit, and their draws. ``slopes`` replaces the fit's, as known."""
    return Draws(_sample(fit, lags), _point(fit, slopes), _plausible(fit, slopes, alpha), _SEED)
