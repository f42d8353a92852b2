"""The size of `Comovement`'s tests, on designs fitted to real data and on simple ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint.simulation import Outcome, Sample

from .study import Study
from .tables import percent
from .unrelated import HELD_OUT, TEXTBOOK

_BURN_IN = 200
# T, then the roots of the error and of x, and the correlation of their shocks.
_PROCESSES = {
    "Random walks": (200, [1], [1], 0),
    "Walks, T = 35": (35, [1], [1], 0),
    "Cointegrated": (200, [0.5], [1], 0.7),
    "Roots 0.8": (100, [0.8], [0.8], 0),
    "White noise": (400, [0], [0], 0),
    "I(2)": (100, [1, 1], [1, 1], 0),
    "Shared outlier": (200, [1], [1], 0),
}


@dataclass(frozen=True)
class Simple:
    """``y = x + error``, where both are Gaussian autoregressions with a drift."""

    name: str

    def draw(self, rng):
        nobs, error_roots, x_roots, correlation = _PROCESSES[self.name]
        shocks = rng.standard_normal((2, _BURN_IN + nobs + 1))
        if self.name == "Shared outlier":
            shocks[:, -nobs // 3] = 25 * np.sign(shocks[:, -nobs // 3])
        shocks[0] = correlation * shocks[1] + np.sqrt(1 - correlation**2) * shocks[0]
        error, x = (
            lfilter([1], np.poly(roots), own)[_BURN_IN:] + 0.5 * np.arange(nobs + 1)
            for roots, own in zip([error_roots, x_roots], shocks, strict=True)
        )
        return Sample(x + error, x[:, None], 1.0, contrast=np.ones(1))


def first_slope(sample):
    """The tests of the first slope. The "size" of "warned" is the share of flagged samples."""
    model = sample.model(lc.Comovement)
    robust, nonrobust = model.fit(), model.fit(cov_type="nonrobust")
    every_slope = np.eye(len(robust.params)), np.full(len(robust.params), sample.truth)
    return {
        "robust": robust,
        "nonrobust": nonrobust,
        "robust at 1%": Outcome(interval=robust.conf_int(0.01)[0]),
        "joint": robust.f_test(every_slope).pvalue,
        "warned": float(not any(check.flagged for check in robust._diagnostics)),
    }


_KEPT = ("size", "median_length")
STUDIES = [
    Study("comovement_size", TEXTBOOK, first_slope, 1000, _KEPT),
    Study("comovement_held_out", HELD_OUT, first_slope, 1000, _KEPT),
    Study("comovement_simple", [*map(Simple, _PROCESSES)], first_slope, 1000, _KEPT),
]


def by_design(table, measure="size"):
    return table.pivot(index="name", columns="method", values=measure)


def fitted_table(read):
    rows = {}
    for label, name in {"Textbook": "size", "Held-out": "held_out"}.items():
        sizes = by_design(read(f"comovement_{name}"))
        rows |= {f"{label} mean": sizes.mean(), f"{label} worst": sizes.max()}
    columns = ["robust", "robust at 1%", "joint", "nonrobust", "warned"]
    return pd.DataFrame(rows).T[columns].apply(percent).rename_axis("designs").reset_index()


def simple_table(read):
    table = read("comovement_simple")
    lengths = by_design(table, "median_length")
    found = by_design(table)[["robust", "nonrobust", "warned"]].apply(percent)
    found["length"] = (lengths["robust"] / lengths["nonrobust"]).map("{:.2f}".format)
    return found.loc[[*_PROCESSES]].rename_axis("design").reset_index()


def tables(read):
    return {"fitted": fitted_table(read), "simple": simple_table(read)}
