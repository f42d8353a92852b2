"""The figure of a series within its bounds."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._input.data import Data
from .._numerics import Array
from . import plots
from .axes import GUIDE, get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def series_within_bounds(ax: Axes | None, data: Data, bounds: Array) -> Figure:
    """Draw the series, and two bounds that are numbers or have a value for each date.

    A distant bound would flatten the series, so it is named and not drawn.
    """
    ax = get_axes(ax)
    figure = plots.series(ax, data, {data.ynames: data.y}, [])
    dates, span = ax.lines[-1].get_xdata(), np.ptp(data.y)
    lowest, highest = data.y.min() - span, data.y.max() + span
    distant = []
    for side, bound in zip(("lower", "upper"), bounds, strict=True):
        is_near, finite = (lowest <= bound) & (bound <= highest), np.isfinite(bound)
        if is_near.any() and bounds.ndim == 1:
            ax.axhline(bound, **GUIDE)
        elif is_near.any():
            ax.step(dates, np.where(is_near, bound, np.nan), where="mid", **GUIDE)
        if bounds.ndim == 1 and finite and not is_near:
            distant.append(f"the {side} bound, {bound:g}")
        elif (finite & ~is_near).any():
            distant.append(f"{'part of ' if is_near.any() else ''}the {side} bound")
    if distant:
        ax.set_title(f"Off the scale: {'; '.join(distant)}", loc="right", fontsize="small")
    return figure
