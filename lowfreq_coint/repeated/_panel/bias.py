"""The check of a bias that all units share, and that therefore does not average out."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._inference.diagnostics import Finding
from ..._numerics import Array
from ..._numerics.cointegration.n_basis import FEWEST_TESTING_DF
from ..._numerics.panel.delay import delay_bias
from ...cointegration import TAOLSResults
from .mean_inference import SpreadInference, has_unknown_roots, largest_excess

# A bias of this many standard errors takes a 5% test to about 7%.
LARGEST_BIAS = 0.4
# This many take it to about 12%. A delay's estimate is too noisy for a lower limit. This and
# the shares in `_overcorrection` come from pilot runs of the study group_mean_factors.
LARGEST_DELAY_BIAS = 0.8


def shared_bias(biases: Array, remedy: str) -> Finding | str:
    """The units' mean bias in standard errors of the mean, which shrink as units are added."""
    statistic = float(np.abs(biases.sum(0)).max() / np.sqrt(len(biases)))
    if np.isnan(statistic):
        return "there is no guide to this estimator's bias."
    advice = (
        "The regressors are endogenous, so each slope has a small bias, and over "
        f"{len(biases)} units it is large beside the mean's standard error. The tests may "
        f"reject too often. {remedy}"
    )
    return Finding(statistic, np.nan, statistic > LARGEST_BIAS, advice)


def _overcorrection(fits: list[Any]) -> float:
    """The share of its largest excess by which the estimated c is too large.

    It is whole at unit roots, and about half at lower ones. There the averages cancel it,
    because an error in the loadings leaves some of a factor's persistence in each regressor.
    """
    if not has_unknown_roots(fits[0]):
        return 0.0
    usual = np.median([fit._analysis.c / largest_excess(fit) for fit in fits])
    at_low_roots = 0.0 if fits[0].model.data.removed == "common factors" else 0.5
    return float(np.interp(usual, [1, 1.5], [1, at_low_roots]))


def _band_remedy(fits: list[Any]) -> str:
    smallest = max(fit.n_basis - fit.df_resid for fit in fits) + FEWEST_TESTING_DF
    if smallest + 1 < np.median([fit.n_basis for fit in fits]):
        return f"Fit with n_basis={smallest} to reduce it, and accept a longer interval."
    return "Only longer series would remove it, so report it."


def mean_bias(fits: list[Any], slopes: Array, shifts: Array) -> Finding | str:
    """The mean's bias beyond what its interval allows for, in standard errors."""
    if not isinstance(fits[0], TAOLSResults):
        guides = np.array([fit._bias_guide() for fit in fits])
        return shared_bias(guides, fits[0]._panel_bias_remedy)
    delays = [
        delay_bias(fit.model.data.system, fit._analysis.c, fit.n_basis, fit.basis)
        for fit in fits
    ]
    spread = SpreadInference(slopes, shifts)
    unbiased = (slopes - delays + _overcorrection(fits) * shifts).mean(0)
    beyond = np.maximum(spread.lowest - unbiased, unbiased - spread.highest)
    statistic = max(float((beyond / np.sqrt(spread.estimate.cov.diagonal())).max()), 0.0)
    advice = (
        "The errors follow the regressors' shocks with a delay, which biases all slopes alike, "
        "most of all in short series with low roots. It moves the mean about "
        f"{statistic:.1f} standard errors further than the interval allows, so the tests may "
        f"reject too often. {_band_remedy(fits)}"
    )
    return Finding(statistic, np.nan, statistic > LARGEST_DELAY_BIAS, advice)
