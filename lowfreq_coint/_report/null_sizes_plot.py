"""The figure of a test's size over its null points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .axes import GUIDE, finish, get_axes, shade_between
from .summary import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(ax: Axes | None, sizes: pd.DataFrame, chosen: Sequence[Any], alpha: float) -> Figure:
    """Simulated sizes with their error. Points with several coordinates go by position."""
    ax = get_axes(ax)
    if sizes.index.nlevels == 1:
        sizes = sizes.sort_index()
        at, xlabel = sizes.index.to_numpy(), "null point"
    else:
        at, xlabel = np.arange(len(sizes)), "position in null_points"
    size = 100 * sizes["size"].to_numpy()
    margin = 200 * sizes["size_se"].to_numpy()
    is_chosen = sizes.index.isin(chosen)

    ax.plot(at, size, color="C0", label="size on fresh draws", zorder=3)
    band: dict[str, Any] = {"alpha": 0.25, "color": "C0"}
    shade_between(ax, at, size - margin, size + margin, label="two standard errors", **band)
    ax.plot(at[is_chosen], size[is_chosen], "o", color="C1", label="chosen points", zorder=4)
    ax.axhline(100 * alpha, label=f"level, {percent(alpha)}", **GUIDE)
    ax.set_ylim(0, max(150 * alpha, 1.05 * (size + margin).max()))
    return finish(ax, xlabel, "rejections under the null (%)")
