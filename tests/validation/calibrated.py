"""The size and length of the calibrated Bonferroni levels."""

from functools import partial

import pandas as pd

from lowfreq_coint.simulation import HwangValdes, Outcome
from lowfreq_coint.simulation._sample import tested_rows

from .hwang_valdes import AR, ONE_REGRESSOR, R2, bonferroni
from .study import Study, grid
from .tables import KEYS, label, span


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


def summed_up(table, rows):
    """The spans of both sizes and of the length saved, over the fields that are not shown."""
    found = [
        [*map(label, key), span(cells["size"]), span(cells["paper"]), span(cells["saved"], 0)]
        for key, cells in table.groupby(rows, sort=False)
    ]
    names = [KEYS.get(name, name) for name in rows]
    return pd.DataFrame(found, columns=[*names, "calibrated", "paper", "length saved"])


def design_name(cell):
    """How a stress design differs from the base. The rest differ by a second regressor."""
    usual = {"nobs": 200, "ar": 0.5, "ma": 0, "start": "zero", "drift": 0, "trend": "c"}
    changes = [f"{KEYS.get(k, k)} = {cell[k]}" for k in usual if cell[k] != usual[k]]
    if cell["c"] == "50":
        changes.append("c = 50")
    if cell["r2"] == 0.9:
        changes.append("r² = 0.9")
    return ", ".join(changes) or "two regressors"


def tables(read):
    main, stress = length_saved(read("calibrated")), length_saved(read("calibrated_stress"))
    stress["design"] = [design_name(cell) for cell in stress.to_dict("records")]
    automatic = length_saved(read("calibrated_automatic"))
    both = pd.concat([main.assign(K="the paper's"), automatic.assign(K='`"hwang-sun"`')])
    overall = {
        "Largest size, calibrated": f"{main['size'].max():.2%}",
        "Largest size, paper": f"{main['paper'].max():.2%}",
        "Length saved, mean over cells": f"{main['saved'].mean():.1%}",
    }
    return {
        "calibrated overall": pd.DataFrame([overall]),
        "calibrated": summed_up(both, ["K", "ar"]),
        "calibrated stress": summed_up(stress, ["design"]),
    }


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
