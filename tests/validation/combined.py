"""Studies of the bootstrap tests of no cointegration, and of the row that rests on them."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import engle_granger
from lowfreq_coint._numerics.cointegration.cointegration_bootstrap import (
    NoCointegration,
    Ranked,
)
from lowfreq_coint._numerics.cointegration.fitted_design import fit_cointegration
from lowfreq_coint._numerics.core.system import System
from lowfreq_coint.cointegration._checks import verdict

from . import breaks, diagnostics, textbook
from .diagnostics import Case, unrelated
from .tables import percent
from .unrelated import OTHER_REGRESSIONS, Unrelated, real_data

# With 99 draws, a p-value of at most 0.10 is an exact 10% test.
N_BOOT = 99


@cache
def _real(name):
    system = real_data(name).system
    return system, fit_cointegration(system, system.ols[0], None)


@dataclass(frozen=True)
class Fitted:
    """Series like a real regression's: `Unrelated`, or related at the median roots."""

    name: str
    is_related: bool = False

    def system(self, rng):
        system, relation = _real(self.name)
        if self.is_related:
            y, x = relation.draw(rng)
            return replace(system, y=y, x=x)
        sample = Unrelated(self.name).draw(rng)
        return replace(system, y=sample.endog, x=sample.exog)


@dataclass(frozen=True)
class PartialAdjustment:
    """Forty years of demand, which closes a share of its gap from income and price a year."""

    speed: float

    def system(self, rng):
        x = np.cumsum(rng.normal(size=(90, 2)) * [0.02, 0.1] + [0.02, 0], axis=0)
        pull = self.speed * x @ [1, -0.5] + 0.015 * rng.normal(size=90)
        y = lfilter([1], [1, self.speed - 1], pull)
        return System(y[50:], x[50:], 1, np.empty((40, 0)))


def three_tests(case, rng, n_reps):
    """The steps of `cointegration_test`, with one bootstrap for both of its methods."""
    for _ in range(n_reps):
        system = case.system(rng)
        columns, n_trend = engle_granger.without_dummies(system), system.n_trend
        null = NoCointegration(columns, system.x.shape[1] + 1, n_trend, "aic", unit_roots=False)
        statistics = null.bootstrap(N_BOOT, rng.integers(2**63))
        usual = engle_granger.residual_test(
            columns, n_trend, "aic", phillips=False, unit_roots=False
        )
        yield {
            "combined": Ranked.combined(statistics).pvalue,
            "error-correction": Ranked(statistics[0]).pvalue,
            "default": usual.null.pvalue(usual.statistic),
        }


def at_the_estimated_break(case, rng, n_reps):
    """The row's p-value, after following the advice to fit a break."""
    for _ in range(n_reps):
        system, found = case.system(rng), {}
        y, x = system.y, system.x[:, 0]
        for kind in ("level", "regime"):
            late = np.arange(len(y)) > lc.cointegration_test(y, x, breaks=kind).break_date
            terms = {"controls": np.c_[x * late, late]}
            if kind == "level":
                terms = {"deterministic": late}
            found[kind] = verdict.evidence(lc.TAOLS(y, x, **terms).data, N_BOOT, rng).pvalue
        yield found


class TenPercent(breaks.Rejections):
    level = 0.10


FAINT_DRIFTS = {
    "c = 20, faint drift": unrelated(20, 0.5, drift=0.05),
    "T = 80, c = 10, drift, correlation 0.8": unrelated(10, 0.8, nobs=80, drift=0.3),
}
TEXTBOOK = {label: Fitted(name) for name, label in textbook.LABELS.items()}
HELD_OUT = {name: Fitted(name) for name in OTHER_REGRESSIONS}
RELATED = {label: Fitted(name, True) for name, label in textbook.LABELS.items()}
ADJUSTING = {
    "T = 40, y closes a quarter of its gap a year": PartialAdjustment(0.25),
    "T = 40, a half": PartialAdjustment(0.5),
}
SEARCHED = {
    "unrelated walks": unrelated(0),
    "the constant shifts": breaks.Shifted(Case(error_ar=0.5), level=8),
    "the slope doubles too": breaks.Shifted(Case(error_ar=0.5), level=8, slope=1),
}

STUDIES = [
    TenPercent(
        "combined_size", diagnostics.UNRELATED | diagnostics.STRESSED, three_tests, 1000
    ),
    TenPercent("combined_drift", FAINT_DRIFTS, three_tests, 1000),
    TenPercent("combined_textbook", TEXTBOOK, three_tests, 1000),
    TenPercent("combined_held_out", HELD_OUT, three_tests, 300),
    TenPercent("combined_adjusting", ADJUSTING, three_tests, 1000),
    TenPercent("combined_related", RELATED, three_tests, 1000),
    TenPercent("combined_searched", SEARCHED, at_the_estimated_break, 300),
]


def _rates(read, name):
    table = read(name).pivot_table("rate", "design", "method", sort=False)
    return table.rename_axis(index=None, columns=None)


def _shown(rows):
    return rows.apply(percent).rename_axis("design").reset_index()


def tables(read):
    groups = {
        "21 artificial": "combined_size",
        "13 textbook": "combined_textbook",
        "12 held out": "combined_held_out",
    }
    sizes = {}
    for label, name in groups.items():
        rates = _rates(read, name)
        sizes |= {f"{label}: mean": rates.mean(), f"{label}: worst": rates.max()}
    related = _rates(read, "combined_related").mean().to_frame("13 textbook relations: mean")
    return {
        "size": _shown(pd.concat([pd.DataFrame(sizes).T, _rates(read, "combined_drift")])),
        "power": _shown(pd.concat([_rates(read, "combined_adjusting"), related.T])),
        "searched": _shown(_rates(read, "combined_searched")),
    }
