"""Checks of a regression of slow changes."""

from __future__ import annotations

import numpy as np

from ..._inference.diagnostics import Finding
from ..._input.data import Data
from ..._numerics.cointegration.comovement import SlowRegression
from ..._numerics.core import adf
from ..._numerics.core.linear import side_by_side, standardize

# The changes are persistent if their root passes both one half and exp(-3 K / T). An error
# whose changes have a root below -0.3 reverts too fast to share in that. These were tuned on
# the study comovement_size.
_HIGH_ROOT, _BANDS, _REVERTING = 0.5, 3, -0.3
# An interval that needs this much widening belongs to a 5% test that rejects about 10%.
_LARGEST_WIDENING = 1.25
_FEWEST_DF = 3


def persistence(slow: SlowRegression, data: Data) -> Finding:
    """Flag persistent changes on both sides. The statistic is the lower side's root.

    The residual would not show them, since a regressor that is as smooth absorbs them.
    """
    changes = slow.changes.terms(1).remove(side_by_side(slow.changes.x, slow.changes.y)[1:])
    series = standardize(side_by_side(changes, slow.resid))
    *of_x, of_y, of_error = 1 + adf.regress(series.T, min(data.nobs // 25, 4), 0).coef
    root = min(max(of_x), of_y)
    limit = max(_HIGH_ROOT, np.exp(-_BANDS * len(slow.band.data) / data.nobs))
    name = data.slope_names[np.argmax(of_x)]
    advice = (
        f"The changes in {data.ynames} and in {name} are themselves very persistent, with "
        f"roots of {of_y:.2f} and {max(of_x):.2f}. Even the default fit's 5% test can then "
        "reject 12% of true slopes. With that fit, use alpha=0.01 and report it as 5%."
    )
    return Finding(root, np.nan, root > limit and of_error > _REVERTING, advice)


def variance(slow: SlowRegression, is_robust: bool) -> Finding:
    """The largest ratio of a robust standard error to the nonrobust one."""
    ratios = slow.robust.estimate.cov.diagonal() / slow.classical.estimate.cov.diagonal()
    ratio = float(np.sqrt(ratios.max()))
    advice = (
        "The error is no random walk with a constant variance. Allowing for that makes a "
        f"standard error {ratio:.1f} times as large. Use cov_type='robust'."
    )
    return Finding(ratio, np.nan, not is_robust and ratio > _LARGEST_WIDENING, advice)


def degrees_of_freedom(df: float) -> Finding:
    """Flag tests that are valid but weak."""
    advice = (
        f"The tests have only {round(df, 1):g} degrees of freedom. They allow for that, but "
        "have little power. Use a larger n_basis, which takes in shorter cycles."
    )
    return Finding(df, np.nan, round(df, 1) < _FEWEST_DF, advice)
