"""A study's results as a grid of small line charts."""

from dataclasses import dataclass

from matplotlib.figure import Figure

from .tables import KEYS

MARKERS = "os^vDx+*"
MEASURES = {"size": "rejection rate of a true null", "adjusted_power": "size-adjusted power"}


@dataclass(frozen=True)
class Panels:
    """One line for each method, in a panel for each value of `rows` and `columns`.

    The `main` method, by default the study's first, is drawn in black above the others.
    If `x` is not a column, the methods are the points of one line.
    """

    x: str
    y: str
    rows: str | list
    columns: str
    level: float = 0.05
    main: str | None = None

    def _draw(self, ax, cell, methods):
        for rank, name in enumerate(methods):
            line = cell[cell["method"] == name]
            style = {"color": f"C{rank - 1}", "linewidth": 1.1, "zorder": 2}
            if rank == 0:
                style = {"color": "black", "linewidth": 1.8, "zorder": 3}
            marker = MARKERS[rank % len(MARKERS)]
            ax.plot(
                line[self.x].astype(float),
                line[self.y],
                marker=marker,
                ms=3.5,
                label=name,
                **style,
            )
        ax.axhline(self.level, color="0.4", linewidth=0.8, linestyle=":")
        ax.spines[["top", "right"]].set_visible(False)

    def __call__(self, table):
        if self.x not in table:
            table = table.assign(**{self.x: table["method"], "method": ""})
        methods = sorted(table["method"].unique(), key=lambda name: name != self.main)
        fields = [*([self.rows] if isinstance(self.rows, str) else self.rows), self.columns]

        def study_order(group):
            return [
                [*table[field]].index(value)
                for field, value in zip(fields, group[0], strict=True)
            ]

        groups = sorted(table.groupby(fields, sort=False), key=study_order)
        width = table[self.columns].nunique()
        height = len(groups) // width
        figure = Figure((max(2.4 * width, 7.2), 2.0 * height + 1.2), layout="constrained")
        axes = figure.subplots(height, width, sharex=True, sharey=True, squeeze=False)
        for ax, (key, cell) in zip(axes.flat, groups, strict=True):
            self._draw(ax, cell, methods)
            title = (f"{KEYS.get(f, f)} = {v}" for f, v in zip(fields, key, strict=True))
            ax.set_title(", ".join(title), fontsize=9)
        figure.supxlabel(KEYS.get(self.x, self.x), fontsize=11)
        figure.supylabel(MEASURES.get(self.y, self.y), fontsize=11)
        if len(methods) > 1:
            lines = axes[0, 0].get_legend_handles_labels()
            figure.legend(
                *lines, loc="outside upper center", ncols=3, frameon=False, fontsize=11
            )
        return figure
