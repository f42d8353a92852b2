"""The path of a statistic over the dates of a break."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._input.dates import as_dates
from .axes import GUIDE, finish, get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def break_path(
    ax: Axes | None, path: pd.Series, critical: float, extreme: str, estimate: int | None = None
) -> Figure:
    """Draw a named statistic against the date of the break.

    ``extreme`` is "largest" or "smallest". That value is marked, and ``critical`` is its
    5% critical value. ``estimate`` is the position of a date that was found another way.
    """
    time = as_dates(path.index)
    if isinstance(time, pd.PeriodIndex):
        time = time.to_timestamp()
    elif time is None:
        time = path.index if path.index.dtype.kind in "if" else path.index.map(str)
    at, values = np.asarray(time), path.to_numpy()
    marked = [values.argmax() if extreme == "largest" else values.argmin()]

    ax = get_axes(ax)
    ax.plot(at, values, color="C0", label=path.name)
    ax.axhline(critical, label=f"5% critical value of the {extreme} {path.name}", **GUIDE)
    ax.plot(at[marked], values[marked], "o", color="C0")
    if estimate is not None:
        ax.axvline(at[estimate], color="C1", linewidth=1, label="break date")
    if values.min() >= 0:
        ax.set_ylim(bottom=0)
    if at.dtype == object and isinstance(at[0], str):  # one tick for each label is too many
        ax.set_xticks(at[:: max(len(at) // 5, 1)])
    return finish(ax, "last observation before the break", f"{path.name} statistic")
