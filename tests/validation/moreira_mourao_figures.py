"""The figures of Moreira and Mourao's page that are not plain panels of one study."""

from itertools import product

import numpy as np
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from scipy.special import ndtri

from lowfreq_coint._numerics.critical import critical_function

from .moreira_mourao_model import ALPHA, NOBS

# The paper counts distances from the unit root in g_T(1), which is this over T.
_UNIT = np.sqrt(2 * NOBS / (NOBS - 1))


def surface(cell, score, information):
    """The critical value at the root's score R and information K (eq. 3.15)."""
    distances = -cell["c"].to_numpy(float) / _UNIT
    logs = [distance * score - distance**2 * information / 2 for distance in distances]
    return critical_function.critical_values(
        cell["multiplier"].to_numpy(), critical_function.weights(logs)
    )


def surfaces(table):
    """Figures 2 and S2 against R and K, and Figure S3 on its logistic scales."""
    figure = Figure((7.2, 8.2), layout="constrained")
    axes = figure.subplots(3, 2, sharex="row", sharey="row")
    plain = np.meshgrid(np.linspace(-15, 10, 300), np.linspace(0.02, 12, 300))
    squeezed = np.meshgrid(np.linspace(-0.999, 0.999, 300), np.linspace(0.002, 0.999, 300))
    # The supplement's G(z) is tanh(z / 2).
    ratio, information = 2 * np.arctanh(squeezed)
    rows = [
        ("c", plain, plain, ("score R", "information K")),
        ("ct", plain, plain, ("score R", "information K")),
        ("c", squeezed, (ratio * information, information), ("G(R / K)", "G(K)")),
    ]
    colours = {"cmap": "RdBu_r", "norm": TwoSlopeNorm(ndtri(1 - ALPHA), -2, 4)}
    for ax, (row, correlation) in zip(axes.flat, product(rows, (0.95, -0.95)), strict=True):
        trend, mesh, statistics, labels = row
        cell = table[(table["trend"] == trend) & (table["correlation"] == correlation)]
        values = surface(cell, *statistics)
        image = ax.pcolormesh(*mesh, values, **colours)
        ax.clabel(
            ax.contour(*mesh, values, [-2, -1, 0, 1, 2, 3, 4], colors="k", linewidths=0.5)
        )
        ax.set_title(f"trend = {trend}, correlation = {correlation}", fontsize=10)
        ax.set(xlabel=labels[0], ylabel=labels[1] if correlation > 0 else "")
    label = "critical value at 10% (white is the normal 1.28)"
    figure.colorbar(image, ax=axes, location="top", label=label, shrink=0.7, extend="both")
    return figure
