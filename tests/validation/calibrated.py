"""The size and length of the calibrated Bonferroni levels."""

from functools import partial

import pandas as pd

from lowfreq_coint.simulation import HwangValdes, Outcome
from lowfreq_coint.simulation._sample import tested_rows

from .hwang_valdes import AR, ONE_REGRESSOR, R2, bonferroni
from .study import Study, grid
from .tables import span


def level_choices(sample, **tuning):
    results = bonferroni(sample, **tuning)
    row = tested_rows(results, sample)[0]
    tests = {
        name: results._union(results._chosen(levels=name)) for name in ("paper", "calibrated")
    }
    return {
        name: Outcome(interval=test.interval(row, sample.alpha)) for name, test in tests.items()
    }


_STRONG = {"r2": [0.25, 0.75]}


_STRESS = [
    *grid(HwangValdes, c=[0, 10, 20], r2=0.9),
    *grid(HwangValdes, c=50, r2=[0.25, 0.75, 0.9]),
    *grid(HwangValdes, nobs=[100, 1000], c=[0, 20], **_STRONG),
    *grid(HwangValdes, ar=0, ma=[-0.5, 0.5], c=[0, 20], **_STRONG),
    *grid(HwangValdes, start="stationary", c=[5, 20], **_STRONG),
    *grid(HwangValdes, drift=0.5, trend=["ct", "c"], c=[0, 20], **_STRONG),
    *grid(HwangValdes, c=[(20, 0), (10, 10)], **_STRONG),
]


_LENGTH = ("size", "median_length")


def length_saved(table):
    """On each calibrated row, the share of the paper's median length that it saves."""
    paper, ours = (table[table["method"] == name] for name in ("paper", "calibrated"))
    saved = 1 - ours["median_length"] / paper["median_length"].to_numpy()
    return ours.assign(saved=saved, paper=paper["size"].to_numpy())


def kind_of_design(cell):
    """The stress designs that fail are shown apart, and the rest together."""
    if cell["c"] == "50":
        return "c = 50"
    if cell["ma"] < 0:
        return "negative moving average"
    if cell["drift"] and cell["trend"] == "c":
        return "ignored drift"
    return "other departures"


def tables(read):
    stress = length_saved(read("calibrated_stress"))
    kinds = stress.apply(kind_of_design, axis=1)
    groups = {
        "the paper's K": length_saved(read("calibrated")),
        "Hwang and Sun's K": length_saved(read("calibrated_automatic")),
        **dict(iter(stress.groupby(kinds))),
    }
    rows = [
        [name, span(cells["size"]), span(cells["paper"]), span(cells["saved"], 0)]
        for name, cells in groups.items()
    ]
    columns = ["designs", "calibrated", "paper", "length saved"]
    return {"calibrated": pd.DataFrame(rows, columns=columns)}


STUDIES = [
    Study("calibrated", ONE_REGRESSOR, level_choices, 5000, _LENGTH),
    Study(
        "calibrated_automatic",
        grid(HwangValdes, ar=AR, c=[0, 10, 20], r2=R2),
        partial(level_choices, n_basis="hwang-sun"),
        keep=_LENGTH,
    ),
    Study("calibrated_stress", _STRESS, level_choices, keep=_LENGTH),
]
