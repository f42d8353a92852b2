"""Studies of the tests of cointegration and stability, and of `diagnostics`."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._input.options import TRENDS
from lowfreq_coint._numerics.cointegration import engle_granger
from lowfreq_coint._numerics.core.system import System

from .tables import percent, wide

BURN_IN = 100


@dataclass(frozen=True)
class Case:
    """``y = sum of x + error``, or with `own_c` a series that is not cointegrated with x.

    `ar` and `ma` filter every shock, and `error_ar` the error alone. The error's shock has
    the given correlation with the first regressor's. `change` alters the drawn series.
    """

    nobs: int = 200
    d: int = 1
    c: float | tuple = 0
    own_c: float | None = None
    correlation: float = 0.7
    ar: float = 0.0
    ma: float = 0.0
    error_ar: float = 0.0
    late_sd: float = 1.0
    tails: float = np.inf
    drift: float = 0.0
    relation_trend: float = 0.0
    trend: str = "c"
    dummies: Callable | None = None
    change: Callable | None = None

    def system(self, rng):
        time = np.arange(self.nobs + 1)
        shape = (self.d + 1, BURN_IN + len(time))
        normal = self.tails == np.inf
        shocks = rng.standard_normal(shape) if normal else rng.standard_t(self.tails, shape)
        shocks[0] = self.correlation * shocks[1] + np.sqrt(1 - self.correlation**2) * shocks[0]
        shocks[:, BURN_IN + int(0.7 * self.nobs) :] *= self.late_sd
        shocks = lfilter([1, self.ma], [1, -self.ar], shocks)

        def persistent(u, c):
            return lfilter([1], [1, c / self.nobs - 1], u)[BURN_IN:] + self.drift * time

        roots = np.resize(self.c, self.d)
        x = np.column_stack([*map(persistent, shocks[1:], roots)])
        if self.own_c is None:
            error = lfilter([1], [1, -self.error_ar], shocks[0])[BURN_IN:]
            x, slopes = self.change(x) if self.change else (x, 1)
            y = (x * slopes).sum(axis=1) + error + self.relation_trend * time
        else:
            y = persistent(shocks[0], self.own_c)
        dummies = self.dummies(time) if self.dummies else np.empty((len(time), 0))
        return System(y + 3 * dummies.sum(axis=1), x, TRENDS.index(self.trend), dummies)

    def fit(self, rng):
        system = self.system(rng)
        dummies = system.extra if self.dummies else None
        return lc.FMOLS(system.y, system.x, trend=self.trend, deterministic=dummies).fit()


def seasons_and_jumps(time):
    seasons = [time % 4 == quarter for quarter in range(3)]
    return np.column_stack([*seasons, time > 0.6 * len(time), time == 30]).astype(float)


def broken_trend(time):
    return np.maximum(time / len(time) - 0.5, 0)[:, None]


def shared_trend(x):
    """The second regressor is the first plus an AR(1) at 0.5."""
    spread = lfilter([1], [1, -0.5], np.diff(x[:, 1], prepend=x[0, 1]))
    return np.column_stack([x[:, 0], x[:, 0] + spread, x[:, 2:]]), 1


def integrate(x):
    return (x - x[0]).cumsum(axis=0), 1


def slope_break(x):
    """The slope rises by half at mid-sample, with no jump in y."""
    centred = x - x[len(x) // 2]
    return centred, 1 + 0.5 * (np.arange(len(x)) > len(x) // 2)[:, None]


@dataclass
class Rates:
    """The share of samples on which each of some decisions is true, for each case."""

    name: str
    cases: dict
    decide: Callable
    n_reps: int = 2000

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        n_reps, rows = n_reps or self.n_reps, []
        for label, case in self.cases.items():
            rng = np.random.default_rng(crc32(f"{self.name}: {label}".encode()))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", lc.ValidityWarning)
                found = [*self.decide(case, rng, n_reps)]
            rows += [(label, *item) for item in pd.DataFrame(found).mean().items()]
        table = pd.DataFrame(rows, columns=["design", "method", "rate"])
        return table.assign(n_reps=n_reps, failures=0).round(4)


def cointegration_pvalues(case, rng, n_reps):
    """The steps of `cointegration_test`, with all the autoregressions in one batch."""
    systems = [case.system(rng) for _ in range(n_reps)]
    n_trend = systems[0].n_trend
    fits = [
        engle_granger.static_fit(engle_granger.without_dummies(s), n_trend) for s in systems
    ]
    series = np.array([[fit.resid, fit.y] for fit in fits]).reshape(2 * n_reps, -1)
    statistics = {
        "default": engle_granger.dickey_fuller(series, "aic")[0],
        "MAIC": engle_granger.dickey_fuller(series, "maic")[0],
        "Phillips-Ouliaris": [engle_granger.phillips_z(one, "andrews")[0] for one in series],
    }
    usual = engle_granger.at_unit_roots(case.nobs, n_trend, fits[0].n_regressors)
    for j, fit in enumerate(fits):
        pvalues = {
            name: engle_granger.at_unknown_roots(fit, t[2 * j + 1]).pvalue(t[2 * j])
            for name, t in statistics.items()
        }
        yield pvalues | {"unit roots": usual.pvalue(statistics["default"][2 * j])}


def finds_cointegration(case, rng, n_reps):
    for pvalues in cointegration_pvalues(case, rng, n_reps):
        yield {name: pvalue < 0.05 for name, pvalue in pvalues.items()}


def rejects_the_relation(case, rng, n_reps):
    for _ in range(n_reps):
        results = case.fit(rng)
        shin = results.shin_test()
        hansen = results.stability_test(n_boot=99, rng=rng).tests
        error = results.model.endog - results.model.exog.sum(axis=1)
        found = {
            "Shin": shin.pvalue < 0.05,
            "Lc": hansen.pvalue["lc"] < 0.05,
            "MeanF": hansen.pvalue["mean_f"] <= 0.05,
            "SupF": hansen.pvalue["sup_f"] <= 0.05,
            "LFST": lc.lfst_test(error).pvalue < 0.05,
        }
        if (case.d, case.trend) == (1, "c"):  # the published 5% points
            found["Shin, table"] = shin.statistic > 0.314
            found["Lc, table"] = hansen.statistic["lc"] > 0.575
        yield found


ROWS = ["cointegration", "regressors", "stationary", "i2", "trend", "variance", "stability"]


def flags(case, rng, n_reps):
    for _ in range(n_reps):
        flagged = case.fit(rng).diagnostics()["flagged"]
        yield {"any": flagged.any(), **flagged[ROWS]}


def unrelated(c, correlation=0.0, **others):
    return Case(**{"c": c, "own_c": c, "correlation": correlation} | others)


UNRELATED = {f"c = {c}": unrelated(c) for c in (0, 5, 10, 20, 30)} | {
    "c = 10, correlation 0.8": unrelated(10, 0.8),
    "c = 30, correlation 0.95": unrelated(30, 0.95),
}
STRESSED = {
    "c = 30 in y, 0 in x": unrelated(0, 0.5, own_c=30),
    "c = 0 in y, 30 in x": unrelated(30, 0.5, own_c=0),
    "c = 10, AR 0.5, correlation 0.8": unrelated(10, 0.8, ar=0.5),
    "c = 0, MA -0.5": unrelated(0, 0.5, ma=-0.5),
    "c = 10, MA -0.8": unrelated(10, 0.5, ma=-0.8),
    "c = 10, s.d. triples": unrelated(10, 0.5, late_sd=3),
    "c = 10, drift, trend fitted": unrelated(10, 0.5, drift=0.3, trend="ct"),
    "c = 10, drift, no trend fitted": unrelated(10, 0.5, drift=0.3),
    "c = 0, seasons, step, impulse": unrelated(0, 0.5, dummies=seasons_and_jumps),
    "c = 0, broken trend": unrelated(0, 0.5, trend="ct", dummies=broken_trend),
    "c = 20 in y, 6 regressors": unrelated((0, 10, 20), 0.5, own_c=20, d=6),
    "T = 50, c = 0": unrelated(0, 0.5, nobs=50),
    "T = 50, c = 10, 3 regressors": unrelated(10, 0.8, nobs=50, d=3),
    "T = 600, c = 20, correlation 0.8": unrelated(20, 0.8, nobs=600),
}
COINTEGRATED = {
    f"error AR {error_ar}, c = {c}": Case(c=c, error_ar=error_ar)
    for error_ar, c in [(0.5, 0), (0.5, 10), (0.5, 20), (0.5, 30), (0.8, 0), (0.8, 10)]
}
STABILITY = {
    "c = 0": Case(error_ar=0.5),
    "c = 30": Case(c=30, error_ar=0.5),
    "c = 10, error AR 0.8": Case(c=10, error_ar=0.8),
    "c = 0, 10, 20, trend": Case(d=3, c=(0, 10, 20), ar=0.3, drift=0.3, trend="ct"),
    "c = 10, s.d. triples": Case(c=10, error_ar=0.5, late_sd=3),
    "T = 50, c = 10": Case(nobs=50, c=10, error_ar=0.5),
    "false: the slope breaks": Case(error_ar=0.5, change=slope_break),
    "false: unrelated walks": unrelated(0),
}
SOUND = {
    "white errors": Case(),
    "error AR 0.5, c = 10": Case(c=10, error_ar=0.5),
    "error AR 0.5, c = 20": Case(c=20, error_ar=0.5),
    "AR 0.5, c = 0 and 15": Case(d=2, c=(0, 15), ar=0.5),
    "MA -0.5, c = 5": Case(c=5, ma=-0.5),
    "t(4) shocks, 4 regressors": Case(d=4, c=(0, 5), error_ar=0.3, tails=4),
    "drift, trend fitted": Case(c=5, ar=0.3, drift=0.3, trend="ct"),
    "drift, no trend fitted": Case(c=5, error_ar=0.5, drift=0.3),
    "seasons, step, impulse": Case(error_ar=0.3, dummies=seasons_and_jumps),
    "T = 600, AR 0.5, c = 10": Case(nobs=600, d=2, c=10, ar=0.5),
}
WEAK = {
    "error AR 0.75, c = 10": Case(c=10, error_ar=0.75),
    "T = 50, error AR 0.3": Case(nobs=50, error_ar=0.3),
}
FAULTY = {
    "unrelated walks": unrelated(0),
    "unrelated, c = 20": unrelated(20),
    "shared trend": Case(d=2, change=shared_trend),
    "shared trend, c = 10, 3 regressors": Case(d=3, c=10, change=shared_trend),
    "a regressor's root is 0.7": Case(d=2, c=(0, 60)),
    "I(2) regressor": Case(change=integrate),
    "a trend in the relation": Case(relation_trend=0.03),
    "s.d. triples": Case(ar=0.25, late_sd=3),
    "the slope breaks": Case(error_ar=0.5, change=slope_break),
}

STUDIES = [
    Rates("cointegration_size", UNRELATED, finds_cointegration),
    Rates("cointegration_stress", STRESSED, finds_cointegration),
    Rates("cointegration_power", COINTEGRATED, finds_cointegration),
    Rates("stability", STABILITY, rejects_the_relation),
    Rates("flags_sound", SOUND | WEAK, flags, 200),
    Rates("flags_faulty", FAULTY, flags, 200),
]


def flags_table(table):
    """The rates of any flag and of the cointegration row, and the commonest other row."""
    shown = table["method"].isin(["any", "cointegration"])
    worst = table.loc[table[~shown].groupby("design", sort=False)["rate"].idxmax()]
    other = worst["method"] + " " + percent(worst["rate"])
    found = wide(table[shown], ["design"], measure="rate")
    return found.assign(**{"commonest other": other.to_numpy()})


# The stored table has these and the milder designs.
HARDEST = ["c = 10, MA -0.8", "c = 10, s.d. triples", "c = 30 in y, 0 in x", "T = 50, c = 0"]


def tables(read):
    stress = read("cointegration_stress")
    sizes = pd.concat([read("cointegration_size"), stress[stress["design"].isin(HARDEST)]])
    rates = {
        "size": sizes,
        "power": read("cointegration_power"),
        "stability": read("stability"),
    }
    found = {name: wide(each, ["design"], measure="rate") for name, each in rates.items()}
    found |= {name: flags_table(read(name)) for name in ("flags_sound", "flags_faulty")}
    return {name: table.fillna("") for name, table in found.items()}
