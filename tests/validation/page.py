"""Draw the figures of the validation page, and fill in its tables."""

from functools import partial

from matplotlib.figure import Figure

from ..pages import filled
from .study import DOCS, read
from .tables import KEYS, bill_rate, tables

# For each study: what is on the axes, the fields that make the panels, and the level.
FIGURES = {
    "hwang_valdes_root_level": ("level for the root", "size", "r2", "c", 0.05),
    "hwang_valdes_power": ("effect", "adjusted_power", "r2", "c", 0.05),
    "hwang_sun_fixed": ("ar", "size", "nobs", "correlation", 0.05),
    "hwang_sun_automatic": ("ar", "size", "nobs", "correlation", 0.05),
    "hwang_sun_power": ("effect", "adjusted_power", "ar", "correlation", 0.05),
    "miyanishi_power": ("effect", "power", ["nobs", "correlation"], "c", 0.1),
    "moreira_mourao_known": ("c", "size", "trend", "correlation", 0.1),
    "moreira_mourao_power": ("effect", "power", "c", "correlation", 0.1),
}


def panels(table, x, y, rows, columns, level):
    """One line for each method, in a grid of panels."""
    if x not in table:  # the methods are the points of one line
        table = table.assign(**{x: table["method"], "method": "modified Hansen"})
    fields = [*([rows] if isinstance(rows, str) else rows), columns]
    groups, width = table.groupby(fields, sort=False), table[columns].nunique()
    height = len(groups) // width
    figure = Figure((max(2.4 * width, 7.2), 1.9 * height + 1.1), layout="constrained")
    axes = figure.subplots(height, width, sharex=True, sharey=True, squeeze=False)
    ordered = sorted(
        groups,
        key=lambda group: [[*table[f]].index(v) for f, v in zip(fields, group[0], strict=True)],
    )
    for ax, (key, cell) in zip(axes.flat, ordered, strict=True):
        for marker, (name, line) in zip(
            "os^vDx+", cell.groupby("method", sort=False), strict=False
        ):
            ax.plot(line[x].astype(float), line[y], marker=marker, ms=3, lw=1, label=name)
        ax.axhline(level, color="0.4", lw=0.7, ls=":")
        title = (f"{KEYS.get(f, f)} = {v}" for f, v in zip(fields, key, strict=True))
        ax.set_title(", ".join(title), fontsize=8)
        ax.spines[["top", "right"]].set_visible(False)
    figure.supxlabel(KEYS.get(x, x), fontsize=10)
    figure.supylabel(y.replace("adjusted_", "size-adjusted "), fontsize=10)
    lines = axes[0, 0].get_legend_handles_labels()
    figure.legend(*lines, loc="outside upper center", ncols=4, frameon=False, fontsize=9)
    return figure


def text(folder=DOCS):
    page = (DOCS / "validation.md").read_text("utf-8")
    return filled(page, tables(partial(read, folder=folder)))


def write(folder):
    bill_rate().to_csv(folder / "results" / "bill_rate.csv", index=False)
    (folder / "figures").mkdir(exist_ok=True)
    for name, layout in FIGURES.items():
        figure = panels(read(name, folder), *layout)
        figure.savefig(folder / "figures" / f"{name}.png", dpi=90, metadata={"Software": None})
    (page := folder / "validation.md").write_text(text(folder), "utf-8")
    return page
