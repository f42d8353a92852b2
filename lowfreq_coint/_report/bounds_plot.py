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
    """Draw the series, and two bounds that are numbers or have a value for each date."""
    lines = {data.ynames: data.y}
    if bounds.ndim == 1:
        return plots.series(ax, data, lines, {}, bounds[np.isfinite(bounds)])
    ax = get_axes(ax)
    figure = plots.series(ax, data, lines, {}, [])
    dates = ax.lines[-1].get_xdata()
    for bound in bounds:
        if np.isfinite(bound).any():
            ax.step(dates, np.where(np.isfinite(bound), bound, np.nan), where="mid", **GUIDE)
    return figure
