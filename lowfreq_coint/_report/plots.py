"""Figures of estimates, intervals and series."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .._errors import InputError
from .._input import options
from .._input.data import Data
from .._numerics import Array
from .._numerics.roots.belts import SCORES, Belt, interpolate_rows
from .._numerics.roots.bonferroni_levels import Split
from .axes import GUIDE, finish, get_axes, plain_text, shade_between
from .summary import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _shade_root(ax: Axes, limits: Array, tails: Sequence[float]) -> None:
    label = f"{percent(round(1 - tails[0] - tails[1], 4))} interval for c"
    ax.axvspan(*limits, facecolor="0.92", edgecolor="0.7", zorder=0, label=label)


def window_around(limits: Array, lowest: float, highest: float) -> tuple[float, float]:
    """A range of c that shows an interval with a margin, within the given ends."""
    margin = max(0.3 * (limits[1] - limits[0]), 3)
    return max(limits[0] - margin, lowest), min(limits[1] + margin, highest)


class SlopeProfile(NamedTuple):
    """A slope's interval at each known c, and the union over the root's interval."""

    c: Array
    estimates: Array
    half_widths: Array
    split: Split
    root_limits: Array
    union: Array


def slope_against_c(ax: Axes | None, profile: SlopeProfile, name: str, alpha: float) -> Figure:
    """Draw a `SlopeProfile` whose union has the level ``1 - alpha``."""
    c, estimates, half_widths, split, root_limits, union = profile
    ax = get_axes(ax)
    ax.plot(c, estimates, color="C0", label="estimate")
    label = f"{percent(1 - split.slope)} interval at a known c"
    lower, upper = estimates - half_widths, estimates + half_widths
    shade_between(ax, c, lower, upper, alpha=0.25, label=label)
    _shade_root(ax, root_limits, (split.lower_tail, split.upper_tail))
    if np.isfinite(union).all():
        ax.axhline(union[0], label=f"{percent(1 - alpha)} Bonferroni interval", **GUIDE)
        ax.axhline(union[1], **GUIDE)
    return finish(ax, "c, where the root is 1 - c/T", f"slope of {name}")


def slope_against_n_basis(
    ax: Axes | None, n_basis: Array, limits: Array, slopes: Array, used: int, labels: list[str]
) -> Figure:
    """The estimate and its interval at each K. ``labels`` names them."""
    ax = get_axes(ax)
    ax.plot(n_basis, slopes, color="C0", label="estimate")
    shade_between(ax, n_basis, *limits.T, alpha=0.25, label=labels[1])
    ax.axvline(used, label=f"K = {used}, as fitted", **GUIDE)
    return finish(ax, "number of basis functions, K", f"slope of {labels[0]}")


def belt(ax: Axes | None, found: Belt, tails: tuple[float, float], name: str) -> Figure:
    """The interval is where the statistic lies between the outer quantile curves."""
    limits = found.limits(*tails)
    c = np.linspace(*window_around(limits, found.c[0], found.c[-1]), 101)
    scores = np.array([ndtri(tails[0]), 0, -ndtri(tails[1])])
    curves = interpolate_rows(c, found.c, interpolate_rows(scores, SCORES, found.quantiles.T).T)
    ax = get_axes(ax)
    ax.plot(c, np.interp(c, found.c, found.statistic), color="C3", label="statistic")
    outer = ax.plot(c, curves[:, ::2], color="C0")
    shares = (percent(round(share, 4)) for share in (tails[0], 1 - tails[1]))
    outer[0].set_label("{} and {} quantiles".format(*shares))
    ax.plot(c, curves[:, 1], color="C0", linestyle=":", label="median")
    _shade_root(ax, limits, tails)
    return finish(ax, f"c, where the root of {name} is 1 - c/T", "test statistic")


def series(
    ax: Axes | None, data: Data, lines: Mapping[str, Array], guides: Iterable[float]
) -> Figure:
    """Series that end on the last row, with horizontal guides."""
    time, labels = data.dates, data.date_labels
    xlabel = ""
    if time is None:
        counted = labels is not None and labels.dtype.kind in "if"
        time = labels if counted else data.positions[0] + np.arange(len(data.y))
        xlabel = data.row_names.noun.strip(" =") if counted else "row"
    elif isinstance(time, pd.PeriodIndex):
        time = time.to_timestamp()
    ax = get_axes(ax)
    for k, (name, values) in enumerate(lines.items()):
        at = np.asarray(time)[-len(values) :]
        ax.plot(at, values, color=f"C{k}", linewidth=1.1, label=plain_text(name))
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
    place = top.get_subplotspec()
    if place is None:  # the axes were placed by hand
        left, bottom, right, upper = top.get_position().extents
        place = figure.add_gridspec(left=left, bottom=bottom, right=right, top=upper)[0]
    grid = place.subgridspec(len(lines), 1)
    top.set_subplotspec(grid[0])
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


def null_distributions(
    ax: Axes | None, draws: Mapping[str, Array], observed: float, name: str
) -> Figure:
    """Simulated distributions of a statistic, and its value in the data."""
    pooled = np.concatenate([*draws.values()])
    low, high = np.quantile(pooled[np.isfinite(pooled)], [0.002, 0.995])
    edges = np.linspace(low, high, 41)
    ax = get_axes(ax)
    styles: list[dict[str, Any]] = [{"alpha": 0.45}, {"histtype": "step", "color": "0.2"}]
    for (label, values), style in zip(draws.items(), styles, strict=False):
        ax.hist(values, edges.tolist(), density=True, label=label, **style)
    ax.axvline(observed, color="C3", label="observed")
    return finish(ax, name, "density under a unit root")


def critical_value_function(
    ax: Axes | None, t: Array, curves: Mapping[str, Array], observed: float
) -> Figure:
    """Critical values against the t-statistic; the test rejects past their crossings."""
    ax = get_axes(ax)
    for label, values in curves.items():
        ax.plot(t, values, label=label)
    ax.plot(t, t, label="t-statistic", **GUIDE)
    ax.plot(observed, observed, "o", color="C3", label="observed")
    return finish(ax, "t-statistic, as the null value varies", "critical value")


@options.checked
def plot_intervals(
    results: Mapping[str, Any], name: str, alpha: float = 0.05, *, ax: Axes | None = None
) -> Figure:
    """Draw one coefficient's estimate and interval from several fits, side by side.

    Parameters
    ----------
    results : dict
        Fitted regressions or group means by label, from this library or from statsmodels.
    name : str
        The coefficient.
    alpha : float
        One minus the confidence level.
    ax : Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    Figure

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> models = {"FM-OLS": lc.FMOLS, "Modified TA-OLS": lc.ModifiedTAOLS}
    >>> fits = {k: m.from_formula("infl ~ tbilrate", data).fit() for k, m in models.items()}
    >>> figure = lc.plot_intervals(fits, "tbilrate")
    """
    if not isinstance(results, Mapping) or not results:
        raise InputError("results must be a dict of fitted results, such as {'FM-OLS': res}.")
    alpha, rows = options.level(alpha), []
    for label, fit in results.items():
        if np.ndim(getattr(fit, "params", 0)) != 1:
            raise InputError(
                f"results[{label!r}] is a {type(fit).__name__}. Pass the results of one "
                "regression, or of a group mean."
            )
        names = list(fit.params.index if hasattr(fit.params, "iloc") else fit.model.exog_names)
        j = names.index(options.choice("name", name, names))
        rows.append([np.asarray(fit.params)[j], *np.asarray(fit.conf_int(alpha))[j]])
    table, heights = np.array(rows), -np.arange(len(rows))
    shown = table[np.isfinite(table)]
    table = table.clip(shown.min() - 0.2 * np.ptp(shown), shown.max() + 0.2 * np.ptp(shown))
    ax = get_axes(ax)
    ax.hlines(heights, table[:, 1], table[:, 2], color="C0", linewidth=2)
    ax.plot(table[:, 0], heights, "o", color="C0")
    ends = ["" if np.isfinite(row).all() else " (unbounded)" for row in rows]
    ax.set_yticks(
        heights, [plain_text(f"{k}{end}") for k, end in zip(results, ends, strict=True)]
    )
    ax.set_ylim(0.5 - len(rows), 0.5)
    ax.grid(axis="x", color="0.9")
    return finish(ax, f"{name}: estimate and {percent(1 - alpha)} interval", "")
