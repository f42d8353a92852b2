"""Every cointegration estimator on data that are unlike the papers' designs."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import lowfreq_coint as lc
from lowfreq_coint._numerics import adf
from lowfreq_coint.simulation import FittedDesign, Outcome, Stress, stress_designs
from lowfreq_coint.simulation._sample import tested_rows

from .study import Study, sharing_belts

OTHERS = [lc.TAOLS, lc.TIV, lc.FMOLS, lc.CCR, lc.DOLS, lc.IMOLS, lc.IVX]
# Designs that differ only in these fields have the same regressors, and share bootstraps.
ERROR_FIELDS = ("r2", "error_ar", "error_ma", "delay")
# Fewer bootstrap draws than the default halve the time, and only add noise to the tests.
N_BOOT = 199
LENGTH = ("size", "median_length")


def slope_interval(results, sample):
    """The test by its interval alone, which spares the p-value's search."""
    row = tested_rows(results, sample)[0]
    return Outcome(interval=results._inference.interval(row, sample.alpha))


def modified(sample, **tuning):
    model = sharing_belts(sample, lc.ModifiedTAOLS)
    results = model.fit(n_boot=N_BOOT, rng=sample.seed, **tuning)
    return slope_interval(results, sample)


def default_and_robust(sample):
    robust = modified(sample, cov_type="robust")
    return {"default": modified(sample), "robust": robust}


def published_tuning(sample):
    """As lags="aic". Giving the number lets it share the default's bootstrap."""
    most, n_trend = (
        adf.default_max_lags(len(sample.endog) - 1),
        len(sample.model(lc.TAOLS).trend),
    )
    series = np.reshape(sample.exog, (len(sample.endog), -1)).T
    lags = adf.select_lags(series - series.mean(1, keepdims=True), "aic", most, n_trend)
    return modified(sample, n_basis="hwang-sun", lags=lags.tolist(), c_map="residual")


def other_estimators(sample):
    pvalues = {}
    for model in OTHERS:
        results = sample.fit(model)
        row = tested_rows(results, sample)[0]
        pvalues[model.__name__] = results._inference.pvalue(row, sample.null, "two-sided")
    return pvalues


def every_estimator(sample):
    return default_and_robust(sample) | other_estimators(sample)


def with_other_tuning(sample):
    return every_estimator(sample) | {
        "published": published_tuning(sample),
        "robust calibrated": modified(sample, levels="calibrated", cov_type="robust"),
    }


def real_pairs():
    """Formulas with their trend and data, all quarterly with T of about 200."""
    quarterly = lc.datasets.load_us_quarterly()
    rates = lc.datasets.load_us_monthly().resample("QS").mean().iloc[-201:]
    return {
        "inflation on the bill rate": ("infl ~ tbilrate", "c", quarterly),
        "the bill rate on inflation": ("tbilrate ~ infl", "c", quarterly),
        "the 10-year yield on the bill rate": ("yield_10y ~ tbill", "c", rates),
        "inflation on unemployment": ("infl ~ unemp", "c", quarterly),
        "consumption on income": ("log(realcons) ~ log(realdpi)", "ct", quarterly),
        "consumption on GDP": ("log(realcons) ~ log(realgdp)", "ct", quarterly),
        "investment on GDP": ("log(realinv) ~ log(realgdp)", "ct", quarterly),
        "unemployment on GDP": ("unemp ~ log(realgdp)", "ct", quarterly),
    }


def fitted_designs():
    return {
        name: FittedDesign(lc.ModifiedTAOLS.from_formula(formula, data, trend=trend).fit())
        for name, (formula, trend, data) in real_pairs().items()
    }


# None of these was looked at while the rules were chosen.
UNSEEN = {
    "delay of 3, AR 0.5 error": {"delay": 3, "error_ar": 0.5},
    "delay of 6": {"delay": 6},
    "error leads by 3": {"delay": -3},
    "r² of 0.8, AR 0.6 error": {"r2": 0.8, "error_ar": 0.6},
    "ARMA(0.9, -0.6) error": {"error_ar": 0.9, "error_ma": -0.6},
    "MA -0.35 in x alone": {"x_ma": -0.35},
    "MA -0.65 in x alone": {"x_ma": -0.65},
    "AR 0.7 in x, MA -0.5 error": {"x_ar": 0.7, "error_ma": -0.5},
    "variance falls late, delay of 1": {"late_sd": 0.4, "break_at": 0.6, "delay": 1},
}


def unseen_designs():
    return {
        f"{name}, c = {c}": Stress(c=c, **fields)
        for name, fields in UNSEEN.items()
        for c in (5, 25)
    }


def changing_variance():
    return {name: design for name, design in stress_designs().items() if design.late_sd != 1}


@dataclass
class NamedStudy(Study):
    """`designs` is a function that gives a dict, whose names become the first column."""

    def parts(self):
        parts = {}
        for name, design in self.designs().items():
            key = name
            if isinstance(design, Stress):
                key = replace(design, **dict.fromkeys(ERROR_FIELDS, 0))
            parts.setdefault(key, {})[name] = design
        return [*parts.values()]

    def stored(self, table):
        order = {name: position for position, name in enumerate(self.designs())}
        table = table.sort_values("design", key=lambda names: names.map(order), kind="stable")
        labels = table["design"].str.partition(", c = ")
        table = table.assign(design=labels[0], c=labels[2].replace("", "fitted"))
        return table[["design", "c", "method", *self.keep, "n_reps", "failures"]].round(4)


def _variant(name, **sizes):
    designs = partial(stress_designs, (0, 20), **sizes)
    return NamedStudy(f"stress_{name}", designs, every_estimator, 200)


STUDIES = [
    NamedStudy("stress_default", stress_designs, {"default": modified}, keep=LENGTH),
    NamedStudy(
        "stress_robust", changing_variance, {"robust": partial(modified, cov_type="robust")}
    ),
    NamedStudy("stress_estimators", stress_designs, with_other_tuning, 250, LENGTH),
    NamedStudy("stress_fitted", fitted_designs, default_and_robust, keep=LENGTH),
    NamedStudy(
        "stress_fitted_others",
        fitted_designs,
        {"published": published_tuning, "": other_estimators},
        250,
    ),
    NamedStudy("stress_unseen", unseen_designs, default_and_robust, 400),
    _variant("short", nobs=100),
    _variant("long", nobs=600),
    _variant("two", n_regressors=2),
]
