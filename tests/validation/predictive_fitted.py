"""Designs and tests for macroeconomic outcomes, overlap, long horizons and forecasts.

Their studies are listed in `predictive_robust`.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter, lfiltic
from statsmodels.tsa.ar_model import AutoReg

import lowfreq_coint as lc
from lowfreq_coint.simulation import FittedDesign, Sample

DATA = Path(__file__).parents[3] / "shared" / "data"

# The fewest draws. More would add a little power, and keep the level.
BOOTSTRAP = {"inference": "bootstrap", "n_boot": 99}
# Each pair's source, and its outcome and predictor in that source's columns.
PAIRS = {
    "inflation, bill rate": ("monthly", "growth(CPIAUCSL) ~ TB3MS"),
    "inflation, unemployment": ("monthly", "growth(CPIAUCSL) ~ UNRATE"),
    "production, term spread": ("monthly", "growth(INDPRO) ~ I(GS10 - TB3MS)"),
    "payrolls, default spread": ("monthly", "growth(PAYEMS) ~ I(BAA - AAA)"),
    "quarterly inflation, bill rate": ("quarterly", "infl ~ tbilrate"),
    "quarterly consumption, unemployment": ("quarterly", "growth(realcons) ~ unemp"),
    "quarterly house prices, investment": ("houses", "hpi ~ inv"),
}


def growth(series):
    return np.log(series).diff()


@cache
def _real_fit(pair):
    source, formula = PAIRS[pair]
    if source == "monthly":
        data = pd.read_csv(DATA / "fred_md.csv", index_col=0, parse_dates=True)[:"2019"]
    elif source == "houses":
        data = pd.read_csv(DATA / "ylpc.csv")
    else:
        data = lc.datasets.load_us_quarterly()
    model = lc.PredictiveIVX.from_formula(formula, data)
    return model.fit(ar="aic", cov_type="robust", **BOOTSTRAP)


@cache
def _autoregressions(pair):
    """Each series, with a year of its own lags, fitted without the library."""
    model, lags = _real_fit(pair).model, 12 if PAIRS[pair][0] == "monthly" else 4
    both = (model.endog, np.asarray(model.exog)[:, 0])
    return [(series[:lags], AutoReg(series, lags).fit()) for series in both]


@dataclass(frozen=True)
class Macro:
    """Two real series, each redrawn from its own autoregression with one sign a date."""

    pair: str
    ar = "aic"

    def draw(self, rng):
        fits, drawn = _autoregressions(self.pair), []
        signs = rng.choice([-1, 1], len(fits[0][1].resid))
        for first, fit in fits:
            polynomial = np.r_[1, -fit.params[1:]]
            state = lfiltic([1], polynomial, first[::-1])
            later = lfilter([1], polynomial, fit.params[0] + signs * fit.resid, zi=state)[0]
            drawn.append(np.r_[first, later])
        return Sample(*drawn, 0.0, keywords={"trend": "c"})


@cache
def _fitted_design(pair):
    return FittedDesign(_real_fit(pair))


@dataclass(frozen=True)
class SizeCheck:
    """What `size_check` draws for the real pair, and the order at which it refits."""

    pair: str

    @property
    def ar(self):
        return _real_fit(self.pair).ar

    def draw(self, rng):
        return _fitted_design(self.pair).draw(rng)


def macro_tests(sample):
    model = sample.model(lc.PredictiveIVX)
    tuning = {"cov_type": "robust", "rng": sample.seed}
    recommended = model.fit(ar=sample.design.ar, **tuning, **BOOTSTRAP)
    return {
        "no filter": model.fit(**tuning).pvalues[0],
        "filter": model.fit(ar=recommended.ar, **tuning).pvalues[0],
        "recommended": recommended.pvalues[0],
    }


def overlap_tests(sample):
    y, x, periods = sample.endog, sample.exog, sample.design.overlap
    filtered = sample.fit(lc.PredictiveIVX, ar="bic")
    # An outcome is known periods - 1 dates after its own, and periods after its predictor's.
    known = np.r_[np.zeros(periods - 1), y][: len(y)]
    thinned = lc.PredictiveIVX(known[::periods], x[::periods])
    band = lc.ModifiedTAOLS(y[1:], x[:-1]).fit(cov_type="HAC", n_boot=99, rng=sample.seed)
    return {
        "filter": filtered.pvalues[0],
        "warned": float(not filtered._overlap.flagged),
        "thinned": thinned.fit().pvalues[0],
        "ModifiedTAOLS": band.t_test("x1 = 0").pvalue,
    }


def horizon_tests(sample):
    model = sample.model(lc.PredictiveIVX)
    tuning = {"cov_type": "robust", "rng": sample.seed}
    longest = model.nobs // 3
    return {
        "T/15": model.fit(model.nobs // 15, **tuning).pvalues[0],
        "T/3": model.fit(longest, **tuning).pvalues[0],
        "T/3 bootstrap": model.fit(longest, **tuning, **BOOTSTRAP).pvalues[0],
    }


def forecast_tests(sample):
    results = sample.fit(lc.PredictiveIVX, cov_type="robust")
    test = results.out_of_sample(results.nobs // 4, n_boot=BOOTSTRAP["n_boot"], rng=sample.seed)
    return {"out of sample": test.pvalue}
