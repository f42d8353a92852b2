"""Coverage of error_correction's intervals for the adjustment, half-life and forecasts."""

import warnings
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import signal

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration.error_correction import half_lives
from lowfreq_coint.simulation import FittedDesign, Outcome, Sample

from .study import Study, grid
from .textbook import FOLDER, LABELS

STEPS = 8
TUNING = {"cov_type": "HAC"}
CORRELATION = 0.7


@dataclass(frozen=True)
class SampleWithTruths(Sample):
    """A sample, with the true value of each quantity that has an interval."""

    truths: dict = field(default_factory=dict)


def _sample(y, x, adjustment, half_life, **keywords):
    """Hold back the last dates, to be forecast."""
    truths = {"y adjusts": adjustment[0], "x adjusts": adjustment[1], "half-life": half_life}
    truths |= {"1 ahead": y[-STEPS], f"{STEPS} ahead": y[-1]}
    return SampleWithTruths(y[:-STEPS], x[:-STEPS], 0.0, keywords=keywords, truths=truths)


@dataclass(frozen=True)
class Gap:
    """y is x plus an AR(1) gap. In the usual case y alone closes the gap."""

    nobs: int
    root: float
    c: float
    case: str = "usual"

    def draw(self, rng):
        rows = self.nobs + 1 + STEPS
        x_shock, noise = rng.normal(size=(2, rows))
        shock = CORRELATION * x_shock + np.sqrt(1 - CORRELATION**2) * noise
        if self.case == "variance":
            size = np.where(np.arange(rows) > 0.7 * self.nobs, 3, 1)
            x_shock, shock = size * x_shock, size * shock
        gap = signal.lfilter([1], [1, -self.root], shock)
        pull = (1 - self.root) / 2 if self.case == "both adjust" else 0
        x_shock[1:] += pull * gap[:-1]
        x = signal.lfilter([1], [1, self.c / self.nobs - 1], x_shock)
        if self.case == "drift":
            x += 0.5 * np.arange(rows)
        half_life = np.log(0.5) / np.log(self.root)
        return _sample(1 + x + gap, x, [self.root - 1 + pull, pull], half_life)


@cache
def _fitted(name):
    """A textbook regression's design, and the lags and true values of its equations."""
    row = pd.read_csv(FOLDER / "index.csv").set_index("name").loc[name]
    data = pd.read_csv(FOLDER / f"{name}.csv").drop(columns="date")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = lc.FMOLS.from_formula(row["formula"], data, trend=row["trend"])
        design = FittedDesign(model.fit())
    process = design._process.process
    # The coefficients on the gap's lags sum to its coefficient in the equations.
    pull = process.coefs.sum(0)[:, 0] - np.eye(len(process.start))[0]
    adjustment = [pull[0] + design.slopes @ pull[1:], pull[1]]
    products = process.shocks.T @ process.shocks[:, 0]
    life = half_lives(process.coefs[None], products[None] / products[0], len(data))[0]
    return design, len(process.coefs) - 1, adjustment, life


@dataclass(frozen=True)
class Textbook:
    """`FittedDesign` of FM-OLS on a textbook regression. The last dates are held back."""

    name: str

    def draw(self, rng):
        design, _, adjustment, half_life = _fitted(self.name)
        sample = design.draw(rng)
        keywords = dict(sample.keywords)
        if "deterministic" in keywords:
            keywords["deterministic"] = keywords["deterministic"][:-STEPS]
        return _sample(sample.endog, sample.exog, adjustment, half_life, **keywords)


def _covers(sample, limits):
    """Each interval, moved so that its true value is the sample's ``truth`` of zero."""
    return {
        name: Outcome(interval=np.subtract(pair, sample.truths[name]))
        for name, pair in limits.items()
    }


def _limits(ecm):
    adjustment = ecm.adjustment[["lower", "upper"]].to_numpy()
    y_ahead = ecm.get_forecast(STEPS).conf_int()[:, :: len(adjustment)]
    return {
        "y adjusts": adjustment[0],
        "x adjusts": adjustment[1],
        "half-life": ecm.half_life_interval,
        "1 ahead": y_ahead[0],
        f"{STEPS} ahead": y_ahead[-1],
    }


def intervals(sample):
    return _covers(sample, _limits(sample.fit(lc.ModifiedTAOLS, **TUNING).error_correction()))


def textbook_intervals(sample):
    results = sample.fit(lc.ModifiedTAOLS, **TUNING)
    found = _covers(sample, _limits(results.error_correction()))
    true_lags = results.error_correction(_fitted(sample.design.name)[1]).adjustment
    pair = true_lags[["lower", "upper"]].iloc[0].to_numpy()
    return found | {"y, true lags": _covers(sample, {"y adjusts": pair})["y adjusts"]}


USUAL = grid(Gap, nobs=[80, 200], root=[0.5, 0.7, 0.9], c=[0, 10])
OTHERS = [
    replace(design, case=case)
    for case in ("variance", "both adjust", "drift")
    for design in (Gap(80, 0.9, 10), Gap(200, 0.7, 0))
]
STUDIES = [
    Study("error_correction", USUAL + OTHERS, intervals, 400, keep=("coverage",)),
    Study(
        "error_correction_textbook",
        grid(Textbook, name=[*LABELS]),
        textbook_intervals,
        200,
        keep=("coverage",),
    ),
]


def _percentages(table, rows):
    table["text"] = [f"{100 * share:.1f}" for share in table["coverage"]]
    return table.pivot_table("text", rows, "method", "first", sort=False).reset_index()


def tables(read):
    simple = read("error_correction").rename(columns={"nobs": "T"})
    return {
        "simple": _percentages(simple, ["case", "T", "root", "c"]),
        "textbook": _percentages(read("error_correction_textbook"), ["name"]),
    }
