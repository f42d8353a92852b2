"""Miyanishi's Bonferroni test as her paper prints it, for comparison with ours."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from .._errors import InputError
from .._input import options
from .._numerics.cointegration import fmols
from .._numerics.core import kernels
from .._numerics.core.linear import side_by_side
from .._numerics.roots import bonferroni_levels
from .._numerics.roots.root_tests import root_belt
from ._sample import Outcome, Sample


def miyanishi(sample: Sample, bandwidth: float | str = "andrews") -> Outcome:
    """Miyanishi's Bonferroni interval for a cointegrating slope, by her eq. 10.

    At each root in Stock's interval it regresses ``y - delta (x - root * lagged x)`` on a
    constant and x. The long-run covariances come once, from the OLS residuals of y on x
    and of x on its lag. There is no one-sided bias term, which `FMOLS` keeps. The levels
    are her refined ones, in proportion if ``sample.alpha`` is not 0.1.

    Parameters
    ----------
    sample : Sample
        With one regressor and ``trend="c"``.
    bandwidth : float, "andrews" or "newey-west"
        For the Bartlett kernel. The paper does not give its own.

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from lowfreq_coint.simulation import Miyanishi, baselines, monte_carlo
    >>> design = Miyanishi(c=20, correlation=0.7)
    >>> table = monte_carlo(design, baselines.miyanishi, n_reps=50, alpha=0.1)
    >>> bool(table.loc[0, "size"] > 0.5)
    True
    """
    y = np.asarray(sample.endog, dtype=float)
    if sample.exog is None or np.size(sample.exog) != len(y):
        raise InputError("Miyanishi's test needs a sample with one regressor.")
    options.choice("trend", sample.keywords.get("trend", "c"), ("c",))
    options.choice("alternative", sample.alternative, ("two-sided",))
    kernel, rule = options.kernel("bartlett", bandwidth, len(y))
    x = np.ravel(sample.exog).astype(float)
    nobs = len(y) - 1

    centred = side_by_side(y[1:], x[1:], x[:-1])
    centred -= centred.mean(0)
    outcome, current, lagged = centred.T
    spread = current @ current
    ols_slope = current @ outcome / spread
    ols_root = lagged @ current / (lagged @ lagged)
    errors = side_by_side(outcome - ols_slope * current, current - ols_root * lagged)
    chosen = kernels.choose_bandwidth(errors, kernel, rule)
    omega = kernels.covariance(errors, kernel, chosen).two_sided
    delta, variance = fmols.condition(omega)

    belt = root_belt(x - x.mean(), "stock", 1, "aic")
    correlation = fmols.correlations(omega)[0]
    split = bonferroni_levels.miyanishi(correlation, 1, belt.resolution).split(sample.alpha)
    # The slope is linear in the root, so the ends of the root's interval give its own.
    roots = 1 - belt.limits(*split[:2]) / nobs
    slopes = ols_slope - delta * (1 - roots * (current @ lagged) / spread)
    half_length = -ndtri(split.slope / 2) * np.sqrt(variance / spread)
    return Outcome(interval=(slopes.min() - half_length, slopes.max() + half_length))
