"""Figures of series against time."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._input.data import Data
from .._input.dates import as_dates
from .._numerics import Array
from .._types import Axes, Figure
from .axes import GUIDE, finish, get_axes, plain_text, shade_between, time_axis, visible_range
from .summary import percent


def series(
    ax: Axes | None, data: Data, lines: Mapping[str, Array], guides: Iterable[float]
) -> Figure:
    """Series that end on the last row, with horizontal guides."""
    labels, time, xlabel = data.date_labels, data.positions[0] + np.arange(len(data.y)), "row"
    if labels is not None and (data.dates is not None or labels.dtype.kind in "if"):
        time, xlabel = time_axis(labels), data.row_names.noun.strip(" =")
    ax = get_axes(ax)
    for name, values in lines.items():
        ax.plot(time[-len(values) :], values, linewidth=1.1, label=plain_text(name))
    for height in guides:
        ax.axhline(height, **GUIDE)
    return finish(ax, xlabel, next(iter(lines)) if len(lines) == 1 else "")


def series_in_panels(
    ax: Axes | None, data: Data, lines: Mapping[str, Array], trends: Mapping[str, Array]
) -> Figure:
    """Each series and its trend on a scale of their own. The last is an error, around zero."""
    top = get_axes(ax)
    figure: Any = top.figure
    if ax is None:
        figure.set_figheight(1 + 1.2 * len(lines))
    if hasattr(top, "get_subplotspec") and (place := top.get_subplotspec()) is not None:
        grid = place.subgridspec(len(lines), 1)
        top.set_subplotspec(grid[0])
    else:  # the axes were placed by hand, and in old matplotlib they lack those methods
        left, bottom, right, upper = top.get_position().extents
        grid = figure.add_gridspec(len(lines), left=left, bottom=bottom, right=right, top=upper)
        top.set_position(grid[0].get_position(figure))
    panels = [top, *(figure.add_subplot(grid[k], sharex=top) for k in range(1, len(lines)))]
    for panel, (name, values) in zip(panels, lines.items(), strict=True):
        series(panel, data, {name: values}, [0.0] if panel is panels[-1] else [])
        drawn = panel.lines[-2 if panel is panels[-1] else -1]
        drawn.set(linewidth=0.8, alpha=0.6)
        panel.plot(drawn.get_xdata(), trends[name], "C1", label="low-frequency trend")
    for panel in panels[:-1]:
        panel.set_xlabel("")
        panel.tick_params(labelbottom=False)
    top.legend(handles=top.lines[-1:], frameon=False, loc="lower right", bbox_to_anchor=(1, 1))
    return figure.figure


def series_within_bounds(ax: Axes | None, data: Data, bounds: Array) -> Figure:
    """Draw the series, and two bounds that are numbers or have a value for each date.

    A distant bound would flatten the series, so it is named and not drawn.
    """
    ax = get_axes(ax)
    figure = series(ax, data, {data.ynames: data.y}, [])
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
    series(ax, data, {name: statistics}, limits[1:])
    ax.axhline(limits[0], label=f"{percent(alpha)} critical value over all windows", **GUIDE)
    return finish(ax, f"end of the window of {window:,} observations", name)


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


def window_path(
    ax: Axes | None, ends: pd.Index, estimates: Array, limits: Array, name: str, alpha: float
) -> Figure:
    """An estimate and its interval at each window's end. A failed window leaves a gap."""
    time = time_axis(ends)
    bottom, top = visible_range(np.column_stack([estimates, limits]))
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


def break_path(
    ax: Axes | None, path: pd.Series, critical: float, extreme: str, estimate: int | None = None
) -> Figure:
    """Draw a named statistic against the date of the break.

    ``extreme`` is "largest" or "smallest". That value is marked, and ``critical`` is its
    5% critical value. ``estimate`` is the position of a date that was found another way.
    """
    at, values = time_axis(path.index), path.to_numpy()
    marked = [values.argmax() if extreme == "largest" else values.argmin()]

    ax = get_axes(ax)
    ax.plot(at, values, color="C0", label=path.name)
    ax.axhline(critical, label=f"5% critical value of the {extreme} {path.name}", **GUIDE)
    ax.plot(at[marked], values[marked], "o", color="C0")
    if estimate is not None:
        ax.axvline(at[estimate], color="C1", linewidth=1, label="break date")
    if values.min() >= 0:
        ax.set_ylim(bottom=0)
    if as_dates(path.index) is None and path.index.dtype.kind not in "iuf":
        named = slice(None, None, max(len(at) // 5, 1))  # one tick for each label is too many
        ax.set_xticks(at[named], [*map(str, path.index[named])])
    return finish(ax, "last observation before the break", f"{path.name} statistic")
