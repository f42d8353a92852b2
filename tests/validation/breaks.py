"""Studies of the test of cointegration with a break."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import engle_granger, gregory_hansen
from lowfreq_coint._numerics.core.system import System

from .diagnostics import Case, Rates, seasons_and_jumps, unrelated
from .tables import wide

# The points at 1%, 5% and 10% for one to four regressors. They are from Gregory and Hansen's
# two papers of 1996, as the GAUSS library tspdlib lists them.
PUBLISHED = {
    ("level", "c"): [
        (-5.13, -4.61, -4.34),
        (-5.44, -4.92, -4.69),
        (-5.77, -5.28, -5.02),
        (-6.05, -5.56, -5.31),
    ],
    ("level", "ct"): [
        (-5.45, -4.99, -4.72),
        (-5.80, -5.29, -5.03),
        (-6.05, -5.57, -5.33),
        (-6.36, -5.83, -5.59),
    ],
    ("regime", "c"): [
        (-5.47, -4.95, -4.68),
        (-5.97, -5.50, -5.23),
        (-6.51, -6.00, -5.75),
        (-6.92, -6.41, -6.17),
    ],
    ("regime", "ct"): [
        (-6.02, -5.50, -5.24),
        (-6.45, -5.96, -5.72),
        (-6.89, -6.32, -6.16),
        (-7.31, -6.84, -6.58),
    ],
}


@dataclass(frozen=True)
class Shifted:
    """A case whose y gains `level`, and `slope` times x, after 40% of the sample."""

    case: Case
    level: float = 0.0
    slope: float = 0.0

    def system(self, rng):
        system = self.case.system(rng)
        last_old = int(0.4 * system.nobs)
        shift = self.level + self.slope * (system.x - system.x[last_old]).sum(axis=1)
        return replace(system, y=system.y + shift * (np.arange(len(shift)) > last_old))


@cache
def _fitted_changes(names):
    """Each series' autoregression in changes, with four lags, and its residuals."""
    changes = np.diff(lc.datasets.load_us_quarterly()[list(names)].dropna(), axis=0)
    fits = []
    for change in (changes - changes.mean(axis=0)).T:
        lagged = np.column_stack([change[4 - j : -j] for j in range(1, 5)])
        coefs = np.linalg.lstsq(lagged, change[4:], rcond=None)[0]
        fits.append((np.r_[1, -coefs], change[4:] - lagged @ coefs))
    return fits


@dataclass(frozen=True)
class FittedWalks:
    """Series that are not cointegrated, with the dynamics and the shocks of US series.

    The shocks of a date share a random sign, which keeps their correlation and volatility.
    """

    names: tuple

    def system(self, rng):
        fits = _fitted_changes(self.names)
        signs = rng.choice([-1, 1], len(fits[0][1]))
        y, *x = (lfilter([1], lags, signs * shocks).cumsum() for lags, shocks in fits)
        return System(y, np.column_stack(x), 1, np.empty((len(y), 0)))


def pvalues(system):
    """The steps of `cointegration_test`, with one search for both choices of `roots`."""
    columns, n_trend, found = engle_granger.without_dummies(system), system.n_trend, {}
    for breaks in gregory_hansen.BREAKS:
        search, null = gregory_hansen.break_test(
            columns, n_trend, breaks, "aic", phillips=False, unit_roots=False
        )
        at_zero = gregory_hansen.quantiles(breaks, system.nobs, n_trend, columns.shape[1] - 1)[
            0
        ]
        found[breaks] = null.pvalue(search.path.min())
        found[f"{breaks}, unit"] = engle_granger.NullDistribution(at_zero).pvalue(
            search.path.min()
        )
    return found


def draw_pvalues(case, rng, n_reps):
    return (pvalues(case.system(rng)) for _ in range(n_reps))


class Rejections(Rates):
    """The rates of tests. `decide` gives p-values, so that the study's slice holds them."""

    level = 0.05

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        def rejects(*arguments):
            for found in self.decide(*arguments):
                yield {name: pvalue <= self.level for name, pvalue in found.items()}

        return Rates(self.name, self.cases, rejects, self.n_reps).run(n_reps)


UNRELATED = {f"c = {c}": unrelated(c) for c in (0, 5, 10, 20, 30)}
STRESSED = {
    "c = 30, correlation 0.95": unrelated(30, 0.95),
    "c = 10, AR 0.5": unrelated(10, 0.8, ar=0.5),
    "MA -0.5": unrelated(0, 0.5, ma=-0.5),
    "drift": unrelated(0, 0.5, drift=0.3),
    "c = 10, drift, trend": unrelated(10, 0.5, drift=0.3, trend="ct"),
    "dummies": unrelated(0, 0.5, dummies=seasons_and_jumps),
    "c = 30, y shifts": Shifted(unrelated(30), level=8),
    "c = 10, 4 regressors": unrelated(10, 0.8, d=4),
    "T = 60, 3 regressors": unrelated(5, 0.8, nobs=60, d=3),
    "T = 50": unrelated(0, 0.5, nobs=50),
    "bill rate, inflation": FittedWalks(("tbilrate", "infl")),
    "unemployment, bill rate": FittedWalks(("unemp", "tbilrate")),
}
COINTEGRATED = {
    "power: level": Shifted(Case(error_ar=0.5), level=8),
    "power: regime": Shifted(Case(error_ar=0.5), level=8, slope=1),
}

STUDIES = [
    Rejections("breaks_size", UNRELATED, draw_pvalues),
    Rejections("breaks_stress", STRESSED, draw_pvalues),
    Rejections("breaks_power", COINTEGRATED, draw_pvalues),
]


# The page leaves these to the stored tables.
_LIKE_OTHERS = [
    "c = 5",
    "c = 20",
    "c = 10, AR 0.5",
    "dummies",
    "c = 10, 4 regressors",
    "T = 50",
]


def tables(read):
    rates = pd.concat([read(study.name) for study in STUDIES]).query("method != 'level, unit'")
    rates = rates[~rates["design"].isin(_LIKE_OTHERS)]
    return {"breaks": wide(rates, ["design"], measure="rate")}
