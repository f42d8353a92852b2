"""A test for a linear trend in the relation, at unknown roots and with a slow error."""

from dataclasses import replace

import numpy as np

from ..._input.data import Data
from ..._numerics.roots.root_tests import root_belt
from .._band.analysis import BandAnalysis


def trend_test(data: Data) -> tuple[float, float] | None:
    """The trend's absolute t-statistic at the median roots, and its Bonferroni p-value.

    This is ``ModifiedTAOLS`` with ``trend="ct"`` and ``cov_type="HAC"``, but it takes the
    roots' quantiles from their tabulated limit, which needs no bootstrap. There is no test
    if dummies, such as a staircase of steps, leave the trend too little slow variation.
    """
    with_trend = replace(data, trend="ct")
    analysis = BandAnalysis.choose(with_trend, "auto", "fourier", "HAC", drift=True)
    trend = with_trend.terms[1]
    if trend not in analysis.names:
        return None
    belts = tuple(
        root_belt(x, "grid_bootstrap", 2, "auto") for x in with_trend.system.stochastic.T
    )
    union, row = analysis.with_roots(belts).union, analysis.row(trend)
    params, cov = union.estimate
    return abs(row @ params) / np.sqrt(row @ cov @ row), union.pvalue(row, 0.0, "two-sided")
