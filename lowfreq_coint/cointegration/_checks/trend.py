"""A test for a linear trend in the relation, at unknown roots and with a slow error."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._input.data import Data
from ..._numerics.roots.root_tests import root_belt
from .._band.band_fit import fit_band
from .._band.union import BandOptions


def trend_test(data: Data) -> tuple[float, float]:
    """The trend's absolute t-statistic at the median roots, and its Bonferroni p-value.

    This is ``ModifiedTAOLS`` with ``trend="ct"`` and ``cov_type="HAC"``, but it takes the
    roots' quantiles from their tabulated limit, which needs no bootstrap.
    """
    with_trend = replace(data, trend="ct")
    band = fit_band(with_trend, "auto", "fourier", "HAC")
    belts = tuple(
        root_belt(x, "grid_bootstrap", 2, "auto") for x in with_trend.system.stochastic.T
    )
    union = BandOptions(band=band, cov_type="HAC").union(with_trend, belts)
    row = np.eye(len(band.names))[0]
    params, cov = union.estimate
    return abs(params[0]) / np.sqrt(cov[0, 0]), union.pvalue(row, 0.0, "two-sided")
