"""Figures of estimates, intervals and tests."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.roots.belts import SCORES, Belt, interpolate_rows
from .._numerics.roots.bonferroni_levels import Split
from .._types import Axes, Figure
from .axes import GUIDE, finish, get_axes, plain_text, shade_between, visible_range
from .summary import percent

# A forest plot names at most this many units, each on a line of this height in inches.
_MOST_NAMED, _LINE_HEIGHT = 80, 0.19
# An explosive draw would flatten the path, so the axis stops at this multiple of its peak.
_HIGHEST = 1.5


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


def null_sizes(
    ax: Axes | None, sizes: pd.DataFrame, chosen: Sequence[Any], alpha: float
) -> Figure:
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


def _readable_range(units: Array, mean: Array) -> tuple[float, float]:
    """Axis limits that hold the mean's interval, and nothing far beyond most units."""
    estimates, widths = units[:, 0], np.ptp(units[:, 1:], axis=1)
    low, middle, high = np.quantile(estimates, [0.25, 0.5, 0.75])
    usual_width = np.median(widths[np.isfinite(widths)]) if np.isfinite(widths).any() else 0
    near = np.abs(units - middle) <= 3 * (high - low) + 1.5 * usual_width
    return visible_range(np.r_[units[near], mean])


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
    table = table.clip(*visible_range(table))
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
