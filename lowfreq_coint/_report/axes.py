"""What every figure shares. matplotlib is imported only when one is drawn."""

from typing import Any

import numpy as np
import pandas as pd

from .._input.dates import as_dates
from .._numerics import Array
from .._types import Axes, Figure

GUIDE: dict[str, Any] = {"color": "0.35", "linewidth": 0.9, "linestyle": "--"}


def get_axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("Plots need matplotlib: install the 'plot' extra.") from error
    return pyplot.subplots(figsize=(7, 4), layout="constrained")[1]


def plain_text(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics, or hiding it in a legend."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def time_axis(labels: pd.Index) -> Array:
    """Where to draw rows: at their dates or numbers, or else at their positions."""
    dates = as_dates(labels)
    if dates is None:
        return np.asarray(labels) if labels.dtype.kind in "iuf" else np.arange(len(labels))
    return np.asarray(dates.to_timestamp() if isinstance(dates, pd.PeriodIndex) else dates)


def visible_range(values: Array) -> tuple[float, float]:
    """Axis limits that hold the finite values, so that unbounded intervals reach the edge."""
    finite = values[np.isfinite(values)]
    margin = 0.06 * (np.ptp(finite) or 1.0)
    return finite.min() - margin, finite.max() + margin


def shade_between(ax: Axes, x: Any, lower: Array, upper: Array, **style: Any) -> None:
    """Fill between two curves, wherever both are finite."""
    # Without ``where``, matplotlib 3.6 fails on numpy 1.24.0.
    drawn: Any = np.isfinite(lower) & np.isfinite(upper)
    ax.fill_between(x, lower, upper, where=drawn, linewidth=0, **style)


def finish(ax: Axes, xlabel: str, ylabel: str) -> Figure:
    ax.set(xlabel=plain_text(xlabel), ylabel=plain_text(ylabel))
    ax.spines[["top", "right"]].set_visible(False)
    if len(ax.get_legend_handles_labels()[1]) > 1:
        ax.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    figure: Any = ax.figure
    return figure.figure
