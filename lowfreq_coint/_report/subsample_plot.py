"""The figure of a test over moving windows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._input.data import Data
from .._numerics import Array
from . import plots
from .axes import GUIDE, finish, get_axes
from .summary import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_windows(
    ax: Axes | None,
    data: Data,
    name: str,
    statistics: Array,
    window: int,
    limits: Sequence[float],
    alpha: float,
) -> Figure:
    """The windows' statistics at their last dates, with one or two critical values."""
    ax = get_axes(ax)
    plots.series(ax, data, {name: statistics}, limits[1:])
    ax.axhline(limits[0], label=f"{percent(alpha)} critical value over all windows", **GUIDE)
    return finish(ax, f"end of the window of {window:,} observations", name)
