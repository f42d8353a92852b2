"""The path of the F statistic for a break."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._input.dates import as_dates
from .axes import GUIDE, finish, get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def f_path(ax: Axes | None, path: pd.Series, critical: float) -> Figure:
    """Draw F against the date of the break, with the 5% critical value of its maximum."""
    time = as_dates(path.index)
    if isinstance(time, pd.PeriodIndex):
        time = time.to_timestamp()
    elif time is None:
        time = path.index if path.index.dtype.kind in "if" else path.index.map(str)
    at, values = np.asarray(time), path.to_numpy()

    ax = get_axes(ax)
    ax.plot(at, values, color="C0", label="F")
    ax.axhline(critical, label="5% critical value of the largest F", **GUIDE)
    ax.plot(at[[values.argmax()]], [values.max()], "o", color="C0")
    ax.set_ylim(bottom=0)
    if at.dtype == object and isinstance(at[0], str):  # one tick for each label is too many
        ax.set_xticks(at[:: max(len(at) // 5, 1)])
    return finish(ax, "last observation before the break", "F statistic")
