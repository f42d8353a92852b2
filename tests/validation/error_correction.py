"""Coverage of error_correction's intervals for the adjustment, half-life and forecasts."""

import warnings
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
from scipy import signal

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration.error_correction import half_lives
from lowfreq_coint.simulation import FittedDesign, Outcome, Sample

from .stress import FEW_DRAWS
from .study import Study, grid
from .textbook import FOLDER, LABELS

STEPS = 8
TUNING = {"cov_type": "HAC", "n_boot": FEW_DRAWS}
CORRELATION = 0.7


@dataclass(frozen=True)
class SampleWithTruths(Sample):
    """A sample, with the true value of each quantity that has an interval."""

    truths: dict = field(default_factory=dict)
    future: dict = field(default_factory=dict)


def _sample(y, x, truths, **keywords):
    """Hold back the last dates, to be forecast."""
    ahead = {"1 ahead": y[-STEPS], f"{STEPS} ahead": y[-1]}
    truths = truths | ahead | {f"{name}, given x": value for name, value in ahead.items()}
    tables = {name: table for name, table in keywords.items() if np.ndim(table)}
    keywords |= {name: table[:-STEPS] for name, table in tables.items()}
    future = {name: table[-STEPS:] for name, table in (tables | {"exog": x}).items()}
    return SampleWithTruths(
        y[:-STEPS], x[:-STEPS], 0.0, keywords=keywords, truths=truths, future=future
    )


@dataclass(frozen=True)
class Gap:
    """y is x plus an AR(1) gap, and perhaps a control. Usually y alone closes the gap."""

    nobs: int
    root: float
    c: float
    case: str = "usual"

    def _control(self, x, noise):
        """The control's keywords, what it adds to y, and the slope on each date's change."""
        time = np.arange(len(x))
        late, ended = 1.0 * (time > 0.6 * self.nobs), 1.0 * (abs(time - self.nobs + 4) <= 4)
        z, middle = signal.lfilter([1], [1, -0.5], noise), np.convolve(x, [0.5, 0.5])[:-1]
        return {
            "stationary": ({"controls": z[:, None]}, z, 1),
            "regime": ({"controls": np.c_[x * late, late]}, late * (2 + x / 2), 1 + late / 2),
            "square": ({"controls": x[:, None] ** 2}, x**2 / 20, 1 + middle / 10),
            "dummy ends": ({"deterministic": ended[:, None]}, -8 * ended, 1),
        }.get(self.case, ({}, 0, 1))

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
        keywords, added, slopes = self._control(x, rng.normal(size=rows))
        truths = {
            "y adjusts": self.root - 1 + pull,
            "x adjusts": pull,
            "half-life": np.log(0.5) / np.log(self.root),
            "gap, given x": self.root - 1 - CORRELATION * pull,
            "response": CORRELATION + np.broadcast_to(slopes, rows)[1:-STEPS].mean(),
        }
        return _sample(1 + x + added + gap, x, truths, **keywords)


@cache
def _fitted(name):
    """A textbook regression's design, and the true values of its equations."""
    row = pd.read_csv(FOLDER / "index.csv").set_index("name").loc[name]
    data = pd.read_csv(FOLDER / f"{name}.csv").drop(columns="date")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = lc.FMOLS.from_formula(row["formula"], data, trend=row["trend"])
        design = FittedDesign(model.fit())
    process = design._process.process
    # The coefficients on the gap's lags sum to its coefficient in the equations.
    pull = process.coefs.sum(0)[:, 0] - np.eye(len(process.start))[0]
    # The first shocks only start the series, and a fit with lags never sees them.
    shocks = process.shocks[len(process.coefs) :]
    products = shocks.T @ shocks
    response = np.linalg.solve(products[1:, 1:], products[1:, 0])
    life = half_lives(process.coefs[None], products[:1] / products[0, 0], len(data))[0]
    return design, {
        "y adjusts": pull[0] + design.slopes @ pull[1:],
        "x adjusts": pull[1],
        "half-life": life,
        "gap, given x": pull[0] - response @ pull[1:],
        "response": response[0] + np.asarray(design.slopes)[0],
    }


@dataclass(frozen=True)
class Textbook:
    """`FittedDesign` of FM-OLS on a textbook regression. The last dates are held back."""

    name: str

    def draw(self, rng):
        design, truths = _fitted(self.name)
        sample = design.draw(rng)
        return _sample(sample.endog, sample.exog, truths, **sample.keywords)


def _forecast_limits(ecm, suffix, **future):
    limits = ecm.get_forecast(STEPS, **future).summary_frame().to_numpy()[:, 2:]
    return {f"1 ahead{suffix}": limits[0], f"{STEPS} ahead{suffix}": limits[-1]}


def intervals(sample, lags="aic"):
    """Each interval, moved so that its true value is the sample's ``truth`` of zero."""
    ecm = sample.fit(lc.ModifiedTAOLS, **TUNING).error_correction(lags)
    adjustment, single = ecm.adjustment.to_numpy()[:, 1:], ecm.conditional.to_numpy()[:, 1:]
    limits = {
        "y adjusts": adjustment[0],
        "x adjusts": adjustment[1],
        "half-life": ecm.half_life_interval,
        "gap, given x": single[0],
        "response": single[1],
    }
    future = dict(sample.future)
    x = future.pop("exog")
    if getattr(sample.design, "case", "") in ("regime", "square"):
        del future["controls"]  # they are built from x
    limits |= _forecast_limits(ecm, "", **future)
    limits |= _forecast_limits(ecm, ", given x", exog=x, **future)
    errors = {name: np.subtract(pair, sample.truths[name]) for name, pair in limits.items()}
    # The check counts as covering if it passes.
    errors["check passes"] = np.repeat(float(ecm.diagnostics()["flagged"].any()), 2)
    return {name: Outcome(interval=pair) for name, pair in errors.items()}


USUAL = [Gap(80, 0.5, 0), Gap(80, 0.9, 10), Gap(200, 0.9, 0)]
OTHERS = [
    Gap(80, 0.9, 10, "variance"),
    Gap(200, 0.7, 0, "variance"),
    Gap(200, 0.7, 0, "both adjust"),
    Gap(80, 0.9, 10, "drift"),
    Gap(80, 0.7, 0, "dummy ends"),
]
CONTROLS = [
    Gap(200, root, c, case)
    for case in ("stationary", "regime", "square")
    for root, c in [(0.7, 0), (0.9, 10)]
]
TEXTBOOK = grid(Textbook, name=[*LABELS])
STUDIES = [
    Study("error_correction", USUAL + OTHERS + CONTROLS, intervals, 250, keep=("coverage",)),
    Study("error_correction_textbook", TEXTBOOK, intervals, 200, keep=("coverage",)),
]


# Each column of the page shows the lowest coverage among these intervals.
COLUMNS = {
    "adjustment": ["y adjusts", "x adjusts"],
    "half-life": ["half-life"],
    "single equation": ["gap, given x", "response"],
    "forecast": ["1 ahead", f"{STEPS} ahead"],
    "given x": ["1 ahead, given x", f"{STEPS} ahead, given x"],
    "check passes": ["check passes"],
}


def _percentages(table, rows):
    wide = table.pivot_table("coverage", rows, "method", sort=False)
    lowest = {name: 100 * wide[methods].min(axis=1) for name, methods in COLUMNS.items()}
    return pd.DataFrame({k: v.map("{:.1f}".format) for k, v in lowest.items()}).reset_index()


def tables(read):
    simple = read("error_correction").rename(columns={"nobs": "T"})
    textbook = _percentages(read("error_correction_textbook"), ["name"])
    return {
        "simple": _percentages(simple, ["case", "T", "root", "c"]),
        "textbook": textbook,
    }
