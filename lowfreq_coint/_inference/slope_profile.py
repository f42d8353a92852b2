"""How a slope's interval moves with its regressor's root."""

from __future__ import annotations

import numpy as np

from .._report.plots import SlopeProfile, window_around
from .bonferroni import BonferroniUnion

_POINTS = 101


def slope_profile(union: BonferroniUnion, name: str, alpha: float) -> SlopeProfile:
    """Vary one regressor's c around its interval, with the others at their medians."""
    position, root = union.names.index(name), union.regressors.index(name)
    interval = union.interval(np.eye(len(union.names))[position], alpha)
    split = union.split(alpha)
    highest = 0.95 * union.family.largest_c
    root_limits = np.minimum(union.box(split)[root], highest)
    lowest = -np.inf if root_limits[0] < 0 else 0

    c = np.tile(union.median, (_POINTS, 1))
    c[:, root] = np.linspace(*window_around(root_limits, lowest, highest), _POINTS)
    params, cov = union.family.at(c)
    half_widths = union.distribution.critical(split.slope) * np.sqrt(cov[:, position, position])
    return SlopeProfile(
        c[:, root], params[:, position], half_widths, split, root_limits, interval
    )
