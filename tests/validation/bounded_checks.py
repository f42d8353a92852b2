"""The checks of `BoundedADF` and `root_interval`, and their remedies, on series like real ones.

Where a method reports an event, its p-value is zero if the event occurs. Its size is then
the event's rate.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.datasets import danish_data, interest_inflation

import lowfreq_coint as lc
from lowfreq_coint._errors import collected_warnings
from lowfreq_coint._numerics.bounded.bounded_paths import NO_BOUNDS
from lowfreq_coint._numerics.bounded.fitted_design import fit_walk
from lowfreq_coint._numerics.bounded.unit_root_statistics import STATISTICS
from lowfreq_coint._numerics.core.recursion import regulate
from lowfreq_coint.simulation import Sample

from .study import DOCS, Study
from .tables import percent, spans, wide

DATA = DOCS.parents[1] / "shared" / "data"
PERCENT, POSITIVE = (0.0, 100.0), (0.0, np.inf)
# The fewest paths that give an exact 5% test.
PATHS = 99


def shared(file, expression):
    return pd.read_csv(DATA / f"{file}.csv").eval(expression).dropna()


def quarterly(expression):
    return lc.datasets.load_us_quarterly().eval(expression)


# The checks' thresholds were chosen with these series in view.
TUNED_ON = {
    "approval": (lambda: shared("approval", "approve"), PERCENT),
    "construction share": (lambda: shared("construction_share", "share"), PERCENT),
    "capacity use": (lambda: shared("fred_md", "CUMFNS"), PERCENT),
    "unemployment": (lambda: shared("fred_md", "UNRATE"), PERCENT),
    "bill rate": (lambda: quarterly("tbilrate"), POSITIVE),
}
HELD_BACK = {
    "federal funds rate": (lambda: shared("fred_md", "FEDFUNDS"), POSITIVE),
    "Baa-Aaa spread": (lambda: shared("fred_md", "BAA - AAA"), POSITIVE),
    "unemployment to 2009": (lambda: quarterly("unemp"), PERCENT),
    "investment share": (lambda: quarterly("100 * realinv / realgdp"), PERCENT),
    "German bond rate": (lambda: interest_inflation.load_pandas().data["R"], POSITIVE),
    "Danish bond rate": (lambda: danish_data.load_pandas().data["ibo"], POSITIVE),
}
SERIES = TUNED_ON | HELD_BACK


@cache
def _walk(name):
    load, bounds = SERIES[name]
    return fit_walk(load().to_numpy(), np.array(bounds))


@dataclass(frozen=True)
class RealSeries:
    """The design that `size_check` fits to a series."""

    series: str

    def draw(self, rng):
        walk = _walk(self.series)
        keywords = dict(zip(["lower", "upper"], walk.bounds, strict=True))
        return Sample(walk.draw(rng), None, 1.0, keywords=keywords)


def flags(sample):
    flagged = sample.fit(lc.BoundedADF).diagnostics()["flagged"]
    return {name: float(not flag) for name, flag in [*flagged.items(), ("any", flagged.any())]}


def five_pvalues(results):
    """The p-values of `tests`, without the cost of those that ignore the bounds."""
    return dict(zip(STATISTICS, results._pvalues_at([results._bounds])[0], strict=True))


def default_and_recommended(sample):
    fit = partial(sample.fit, lc.BoundedADF, n_sim=PATHS, rng=sample.seed)
    with collected_warnings() as warned:
        results = fit()
    default, wild = five_pvalues(results), five_pvalues(fit(simulation="wild"))
    advised = wild["adf_t"]
    if results._rejects_too_rarely:
        advised = fit(simulation="wild", reselect=True).pvalue
    calls = {"default": default, "wild": wild}
    calls["unwarned"] = dict.fromkeys(default, 1.0) if warned else default
    found = {f"{call} {test}": p for call, tests in calls.items() for test, p in tests.items()}
    return found | {"warned": float(not warned), "reselected": advised}


@dataclass(frozen=True)
class Faulty:
    """A random walk with one fault, whose height is in standard deviations of a shock."""

    fault: str
    nobs: int
    height: float

    def draw(self, rng):
        changes, bound = rng.standard_normal(self.nobs), np.inf
        if self.fault == "monthly seasons":
            pattern = np.array([0.0, -1, 2, 5, 3, 6, 4, 7, 3, 4, 1, 2])
            changes += np.diff(np.resize(self.height * pattern / pattern.std(), self.nobs + 1))
            bound = 1.5 * self.nobs**0.5
        elif self.fault == "spike":
            changes[self.nobs // 2 :][:2] += [self.height, -self.height]
        else:
            changes[:25] *= self.height
        y = regulate(changes[:, None], 1, -bound, bound)[:, 0]
        return Sample(y, None, 1.0, keywords={"lower": -bound, "upper": bound})


def follow_advice(model):
    """The model that the advice on seasons and on a spike leads to."""
    y, lower, upper = pd.Series(model.endog), model.lower, model.upper
    flagged = model.fit(simulation="wild").diagnostics()["flagged"]
    if flagged["seasons"]:
        s = y.groupby(np.arange(len(y)) % 12).transform("mean") - y.mean()
        return lc.BoundedADF(y - s, *([] if lower is None else [lower - s, upper - s]))
    if flagged["outliers"]:
        between = (y.shift(1) + y.shift(-1)) / 2
        row = (y - between).abs().idxmax()
        y = y.mask(y.index == row, between)
    return lc.BoundedADF(y, lower, upper)


def remedies(sample):
    model, tuning = sample.model(lc.BoundedADF), {"n_sim": PATHS, "rng": sample.seed}
    with collected_warnings() as warned:
        default = model.fit(**tuning).pvalue
    advised = follow_advice(model).fit(simulation="wild", **tuning).pvalue
    return {"default": default, "warned": float(not warned), "after the advice": advised}


@dataclass(frozen=True)
class BillRateRoot:
    """The quarterly bill rate's dynamics and volatility, with the root ``1 - c / T``."""

    c: float

    def draw(self, rng):
        walk = _free_bill_rate()
        root = 1 - self.c / len(walk.sizes)
        changes = np.diff(walk.draw(rng), prepend=walk.start)
        return Sample(lfilter([1], [1, -root], changes), None, root)


@cache
def _free_bill_rate():
    return fit_walk(quarterly("tbilrate").to_numpy(), NO_BOUNDS)


def root_misses(sample):
    def covers(cov_type):
        found = lc.root_interval(sample.endog, n_boot=199, rng=sample.seed, cov_type=cov_type)
        return float(found.rho[0] <= sample.truth <= found.rho[1])

    with collected_warnings() as warned:
        default = covers("nonrobust")
    return {
        "default": default,
        "warned": float(not warned),
        "after the advice": covers("robust"),
    }


_FAULTS = [
    Faulty("first 25 shocks", 200, 4),
    Faulty("spike", 100, 20),
    Faulty("monthly seasons", 60, 3),
    Faulty("monthly seasons", 240, 3),
]
STUDIES = [
    Study("bounded_real_series", [*map(RealSeries, SERIES)], default_and_recommended, 1000),
    Study("bounded_remedies", _FAULTS, remedies, 1000),
    Study("bounded_root_interval", [BillRateRoot(0), BillRateRoot(10)], root_misses, 1000),
]


def tables(read):
    sizes = read("bounded_real_series").pivot(index="series", columns="method", values="size")
    sizes = sizes.loc[[*SERIES]].rename(lambda name: name + "†" * (name in HELD_BACK))

    def with_worst(call):
        worst = sizes.filter(like=f"{call} ").max(axis=1)
        return percent(sizes[f"{call} adf_t"]) + " (" + percent(worst) + ")"

    real = {"default": with_worst("default"), "warned": percent(sizes["warned"])}
    real |= {call: with_worst(call) for call in ("unwarned", "wild")}
    real["reselected"] = percent(sizes["reselected"])
    return {
        "real series": pd.DataFrame(real).reset_index(),
        "false alarms": spans(read("bounded_false_alarms"), ["nobs"]),
        "remedies": wide(read("bounded_remedies"), ["fault", "nobs"]),
        "root interval": wide(read("bounded_root_interval"), ["c"]),
    }
