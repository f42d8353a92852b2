"""The figures of many fits: an estimate's path over windows, and a panel's forest plot."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._numerics import Array
from .axes import GUIDE, finish, get_axes, plain_text, shade_between, time_axis
from .summary import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# A forest plot names at most this many units, each on a line of this height in inches.
_MOST_NAMED, _LINE_HEIGHT = 80, 0.19


def _visible_range(values: Array) -> tuple[float, float]:
    """Axis limits that hold the finite values, so that unbounded intervals reach the edge."""
    finite = values[np.isfinite(values)]
    margin = 0.06 * (np.ptp(finite) or 1.0)
    return finite.min() - margin, finite.max() + margin


def path(
    ax: Axes | None, ends: pd.Index, estimates: Array, limits: Array, name: str, alpha: float
) -> Figure:
    """An estimate and its interval at each window's end. A failed window leaves a gap."""
    time = time_axis(ends)
    bottom, top = _visible_range(np.column_stack([estimates, limits]))
    lower, upper = limits.clip(bottom, top).T
    label = f"{percent(1 - alpha)} pointwise interval"
    if np.isinf(limits).any():
        label += ", unbounded where it meets the edge"
    ax = get_axes(ax)
    (line,) = ax.plot(time, estimates, label="estimate")
    color = line.get_color()
    shade_between(ax, time, lower, upper, color=color, alpha=0.25, label=label)

    # A line cannot show a window that has no fitted neighbour.
    fitted = np.pad(np.isfinite(estimates), 1)
    lone = fitted[1:-1] & ~fitted[:-2] & ~fitted[2:]
    if lone.any():
        ax.plot(time[lone], estimates[lone], ".", color=color)
        ax.vlines(time[lone], lower[lone], upper[lone], color=color, alpha=0.4)
    if np.isinf(limits).any():
        ax.set_ylim(bottom, top)
    return finish(ax, "end of the window", name)


def _readable_range(units: Array, mean: Array) -> tuple[float, float]:
    """Axis limits that hold the mean's interval, and nothing far beyond most units."""
    estimates, widths = units[:, 0], np.ptp(units[:, 1:], axis=1)
    low, middle, high = np.quantile(estimates, [0.25, 0.5, 0.75])
    usual_width = np.median(widths[np.isfinite(widths)]) if np.isfinite(widths).any() else 0
    near = np.abs(units - middle) <= 3 * (high - low) + 1.5 * usual_width
    return _visible_range(np.r_[units[near], mean])


def forest(
    ax: Axes | None, labels: list[str], units: Array, mean: Array, name: str, alpha: float
) -> Figure:
    """Each unit's estimate and limits, which are the columns of ``units``, and the mean's."""
    if ax is None:
        ax = get_axes(None)
        height = 1.6 + _LINE_HEIGHT * min(len(units), _MOST_NAMED)
        ax.figure.set_figheight(max(height, 3))  # type: ignore[union-attr]
    left, right = _readable_range(units, mean)
    estimates, lower, upper = units.clip(left, right).T
    heights = -np.arange(len(units))
    mean_height = -len(units) - max(0.5, 0.02 * len(units))

    ax.axvline(mean[0], **GUIDE)
    ax.hlines(heights, lower, upper, color="C0", linewidth=1.4)
    is_shown = estimates == units[:, 0]
    ax.plot(estimates[is_shown], heights[is_shown], "o", color="C0", markersize=4)
    for edge, marker in ((left, "<"), (right, ">")):
        is_cut = (lower == edge) | (upper == edge)
        ax.plot([edge] * is_cut.sum(), heights[is_cut], marker, color="C0", ms=4, clip_on=False)
    ax.hlines(mean_height, mean[1], mean[2], color="C3", linewidth=3)
    ax.plot(mean[0], mean_height, "D", color="C3")

    names = []
    for label, row, shown in zip(labels, units, is_shown, strict=True):
        remarks = [] if shown else [f"at {row[0]:.3g}"]
        remarks += [] if np.isfinite(row).all() else ["unbounded"]
        names.append(plain_text(f"{label} ({', '.join(remarks)})" if remarks else label))
    named = slice(None) if len(units) <= _MOST_NAMED else slice(0)
    ax.set_yticks([*heights[named], mean_height], [*names[named], "group mean"])
    ax.set(xlim=(left, right), ylim=(mean_height - 1, 1))
    ax.grid(axis="x", color="0.9")
    return finish(ax, f"slope of {name}, with {percent(1 - alpha)} intervals", "")
