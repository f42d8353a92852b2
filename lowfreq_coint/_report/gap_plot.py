"""The figures of error correction: the path on which a gap closes, and a forecast."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._numerics import Array
from .axes import GUIDE, finish, get_axes, shade_between, time_axis
from .summary import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# An explosive draw would flatten the path, so the axis stops at this multiple of its peak.
_HIGHEST = 1.5


def closing_gap(ax: Axes | None, path: Array, half_life: float, alpha: float) -> Figure:
    """Draw a path, whose columns are the estimate and its lower and upper limits."""
    ax, dates = get_axes(ax), np.arange(len(path))
    estimate, lower, upper = path.T
    ax.plot(dates, estimate, color="C0", label="expected gap")
    shade_between(ax, dates, lower, upper, alpha=0.25, label=f"{percent(1 - alpha)} interval")
    ax.axhline(0, color="0.8", linewidth=0.9, zorder=0)
    ax.axhline(0.5, **GUIDE)
    if half_life <= dates[-1]:
        ax.plot(half_life, 0.5, "o", color="C1", label=f"half-life, {half_life:.1f}")
    bottom, top = ax.get_ylim()
    reach = _HIGHEST * np.abs(estimate).max()
    ax.set(xlim=(0, dates[-1]), ylim=(max(bottom, -reach), min(top, reach)))
    ax.locator_params(axis="x", integer=True)
    return finish(ax, "observations since the shock", "gap, as a share of the shock")


def forecast_fan(
    ax: Axes | None, labels: pd.Index, past: Array, ahead: Array, name: str, alpha: float
) -> Figure:
    """Draw past values, and then a forecast and its limits. ``labels`` covers both."""
    ax, time = get_axes(ax), time_axis(labels)
    if len(past):
        ax.plot(time[: len(past)], past, color="0.3", label="observed")
    path = np.vstack([np.repeat(past[-1:, None], 3, axis=1), ahead])
    time, label = time[-len(path) :], f"{percent(1 - alpha)} interval"
    ax.plot(time, path[:, 0], color="C0", label="forecast")
    shade_between(ax, time, path[:, 1], path[:, 2], color="C0", alpha=0.25, label=label)
    return finish(ax, "", name)
