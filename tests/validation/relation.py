"""Coverage of the intervals that get_prediction gives for the fitted relation."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

import lowfreq_coint as lc
from lowfreq_coint.simulation import Outcome, Sample

from ..helpers import COINTEGRATING, PREDICTIVE
from .study import Study
from .tables import ranges

CONSTANT, SLOPE, NOBS = 1.0, 0.5, 200


@dataclass(frozen=True)
class Relation:
    """y is a constant and a slope times x, plus an error tied to the shocks of x."""

    case: str
    c: float = 0
    ar: float = 0.0
    drift: float = 0.0
    trend: str = "c"
    correlation: float = 0.7
    is_predictive: bool = False

    def draw(self, rng):
        white = rng.normal(size=(2, NOBS + 1))
        shock, noise = signal.lfilter([1], [1, -self.ar], white)
        x = signal.lfilter([1], [1, self.c / NOBS - 1], shock) + self.drift * np.arange(
            NOBS + 1
        )
        error = self.correlation * shock + np.sqrt(1 - self.correlation**2) * noise
        cause = np.r_[0, x[:-1]] if self.is_predictive else x
        return Sample(
            CONSTANT + SLOPE * cause + error, x, SLOPE, keywords={"trend": self.trend}
        )


def outcomes(name, sample):
    """The slope's interval, and the relation's at three points, moved to where the slope is."""
    results = sample.fit(getattr(lc, name))
    x = sample.exog.ravel()
    points = {"mean": x.mean(), "last": x[-1], "far": x.mean() + 3 * x.std()}
    values = np.array([*points.values()])
    limits = results.get_prediction(values, start=NOBS - 1).conf_int()
    limits += SLOPE - (CONSTANT + SLOPE * values)[:, None]
    found = dict(zip(points, limits, strict=True))
    found["slope"] = results.t_test("x1 = 0").conf_int()[0]
    return {f"{name} {point}": Outcome(interval=pair) for point, pair in found.items()}


def relation(sample):
    design = sample.design
    if design.is_predictive:
        names = PREDICTIVE
    else:
        names = ["ModifiedTAOLS"] if design.c else COINTEGRATING
    return {key: value for name in names for key, value in outcomes(name, sample).items()}


STUDIES = [
    Study(
        "relation",
        [
            Relation("unit root"),
            Relation("AR 0.6", ar=0.6),
            Relation("faint drift", drift=0.1),
            Relation("drift, trend", drift=0.5, trend="ct"),
            Relation("c = 10", c=10),
            Relation("predictive, c = 0", correlation=-0.95, is_predictive=True),
            Relation("predictive, c = 10", c=10, correlation=-0.95, is_predictive=True),
        ],
        relation,
        1000,
        keep=("coverage",),
    )
]


def tables(read):
    table = read("relation")
    table[["model", "point"]] = table["method"].str.split(expand=True)
    table["method"] = np.where(table["point"] == "slope", "slope", "relation")
    return {"coverage": ranges(table, ["model"], measure="coverage")}
