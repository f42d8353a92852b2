"""Checks of what a regression of slow changes assumes."""

from __future__ import annotations

import numpy as np

from ..._inference.diagnostics import Diagnostic, Finding, run_check
from ..._input.data import Data
from ..._numerics.cointegration.comovement import SlowRegression

# An interval that is this much too short takes a 5% test to about 10%.
_LARGEST_WIDENING = 1.25


def variance(slow: SlowRegression, is_robust: bool) -> Finding:
    """The largest ratio of a robust standard error to the nonrobust one."""
    ratios = slow.robust.estimate.cov.diagonal() / slow.classical.estimate.cov.diagonal()
    ratio = float(np.sqrt(ratios.max()))
    advice = (
        "The error is no random walk with a constant variance. Allowing for that makes a "
        f"standard error {ratio:.1f} times as large. Use cov_type='robust'."
    )
    return Finding(ratio, np.nan, not is_robust and ratio > _LARGEST_WIDENING, advice)


def diagnose(slow: SlowRegression, data: Data, is_robust: bool) -> list[Diagnostic]:
    """Every check."""
    return [run_check("variance", lambda: variance(slow, is_robust))]
