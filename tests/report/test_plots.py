"""A plot shows each series on a scale on which it can be seen."""

import numpy as np
import pytest
from matplotlib import pyplot

import lowfreq_coint as lc


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    pyplot.close("all")


def share_of_axis(ax):
    return np.ptp(ax.lines[0].get_ydata()) / np.ptp(ax.get_ylim())


@pytest.mark.parametrize("place", ["new", "subplot", "by hand"])
def test_each_trend_has_a_panel(place, macro):
    results = lc.TAOLS.from_formula("np.log(realcons) ~ np.log(realdpi)", macro).fit()
    figure = pyplot.figure()
    ax = {
        "subplot": figure.add_subplot,
        "by hand": lambda: figure.add_axes((0.2, 0.2, 0.6, 0.6)),
    }
    panels = results.plot_trends(ax.get(place, lambda: None)()).axes
    assert len(panels) == 3 and min(map(share_of_axis, panels)) > 0.8
    assert panels[0].get_position().y0 > panels[1].get_position().y1
    series, trend = (line.get_ydata() for line in panels[0].lines)
    assert np.abs(series - trend).max() < 0.05 * np.ptp(series)


@pytest.mark.parametrize("upper", [100, np.linspace(90, 100, 202)])
def test_a_distant_bound_is_named_and_a_near_one_drawn(upper, macro):
    (ax,) = lc.BoundedADF(macro.unemp, 0, upper).fit(n_sim=99).plot_series().axes
    assert share_of_axis(ax) > 0.5 and ax.get_ylim()[0] < 0
    assert "upper bound" in ax.get_title("right") and "lower" not in ax.get_title("right")
