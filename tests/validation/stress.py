"""Every cointegration estimator on data that are unlike the papers' designs."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import adf
from lowfreq_coint.cointegration._checks import assumptions
from lowfreq_coint.simulation import FittedDesign, Outcome, Stress, stress_designs
from lowfreq_coint.simulation._sample import tested_rows

from .study import Study, sharing_belts
from .tables import percent, wide

OTHERS = [lc.TAOLS, lc.TIV, lc.FMOLS, lc.CCR, lc.DOLS, lc.IMOLS, lc.IVX]
# Designs that differ only in these fields have the same regressors, and share bootstraps.
ERROR_FIELDS = ("r2", "error_ar", "error_ma", "delay")
# A rate above this is a failure of a 5% test, in the pages' counts of cells and designs.
HOLDS = 0.08
# Fewer draws leave a bootstrap's size as it is, and make the largest studies affordable.
FEW_DRAWS = 199
LENGTH = ("size", "median_length")


def slope_interval(results, sample):
    """The test by its interval alone, which spares the p-value's search."""
    row = tested_rows(results, sample)[0]
    return Outcome(interval=results._inference.interval(row, sample.alpha))


def modified(sample, drift=False, **tuning):
    """No design here drifts, so the papers' method is measured without the test for a drift."""
    model = sharing_belts(sample, lc.ModifiedTAOLS)
    results = model.fit(rng=sample.seed, drift=drift, **tuning)
    return slope_interval(results, sample)


def default_and_robust(sample):
    robust = modified(sample, cov_type="robust")
    return {"default": modified(sample), "robust": robust}


def recommended_and_robust(sample):
    """The recommended call, and the robust fit that ignores a drift and a slow error."""
    model = sharing_belts(sample, lc.ModifiedTAOLS)
    tuning = {"rng": sample.seed, "n_boot": FEW_DRAWS}
    return {
        "HAC": model.fit(cov_type="HAC", **tuning),
        "robust": model.fit(cov_type="robust", drift=False, **tuning),
    }


def first_slopes(sample):
    fits = recommended_and_robust(sample)
    return {name: slope_interval(results, sample) for name, results in fits.items()}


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


def fmols_union(sample):
    return Outcome(interval=sample.fit(lc.FMOLS).bonferroni_conf_int(sample.alpha)[0])


def every_estimator(sample):
    return default_and_robust(sample) | other_estimators(sample)


def with_other_tuning(sample):
    return every_estimator(sample) | {
        "published": published_tuning(sample),
        "robust calibrated": modified(sample, levels="calibrated", cov_type="robust"),
    }


def warned(sample):
    """Each answer is a p-value of zero for yes, so that a study's size is the share of yes."""
    results = sample.fit(lc.ModifiedTAOLS, rng=sample.seed, n_boot=FEW_DRAWS, cov_type="HAC")
    lower, upper = slope_interval(results, sample).interval
    misses = not lower <= sample.truth <= upper
    is_warned = results.diagnostics()["flagged"].any()
    return {
        "summary warns": float(not is_warned),
        "rejects with no warning": float(not (misses and not is_warned)),
    }


def delay_flags(sample):
    """Whether the `delay` row is flagged, coded as in `warned`."""
    model = sample.model(lc.TAOLS)
    fits = {rule: model.fit(rule)._analysis for rule in ("auto", "hwang-sun")}
    return {
        rule: float(not assumptions.delay(model.data, fit.tuning, fit.df_resid).flagged)
        for rule, fit in fits.items()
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


# These shaped the rule for K, as the twelve stress designs did.
TUNED_ON = {
    "delay of 3, AR 0.5 error": {"delay": 3, "error_ar": 0.5},
    "delay of 5, MA 0.4 error": {"delay": 5, "error_ma": 0.4},
    "delay of 6": {"delay": 6},
    "delay of 8, r² of 0.3": {"delay": 8, "r2": 0.3},
    "error leads by 3": {"delay": -3},
    "ARMA(0.9, -0.6) error": {"error_ar": 0.9, "error_ma": -0.6},
    "ARMA(0.85, -0.4) error": {"error_ar": 0.85, "error_ma": -0.4},
    "MA -0.65 in x alone": {"x_ma": -0.65},
}
# No rule was chosen to suit any of these.
HELD_OUT = {
    "delay of 4, AR 0.4 in x": {"delay": 4, "x_ar": 0.4},
    "delay of 7, MA -0.3 in x": {"delay": 7, "x_ma": -0.3},
    "delay of 9, r² of 0.15": {"delay": 9, "r2": 0.15},
    "delay of 12": {"delay": 12},
    "delay of 2, x seen with noise": {"delay": 2, "noise_sd": 1.0},
    "error leads by 5, AR 0.3 error": {"delay": -5, "error_ar": 0.3},
    "ARMA(0.8, -0.5) error, r² of 0.7": {"error_ar": 0.8, "error_ma": -0.5, "r2": 0.7},
    "r² of 0.9, AR 0.4 error": {"r2": 0.9, "error_ar": 0.4},
    "ARMA(0.5, -0.8) in x": {"x_ar": 0.5, "x_ma": -0.8},
    "AR -0.4 in x, MA 0.6 error": {"x_ar": -0.4, "error_ma": 0.6},
}


def further_designs():
    return {
        f"{name}, c = {c}": Stress(c=c, **fields)
        for name, fields in (TUNED_ON | HELD_OUT).items()
        for c in (5, 25)
    }


def hac_designs():
    """Every design that was in view when the rules of ``cov_type="HAC"`` were chosen."""
    designs = stress_designs()
    designs |= {name: each for name, each in further_designs().items() if not is_held_out(name)}
    two = stress_designs((0, 20), n_regressors=2)
    return designs | {f"two regressors, {name}": design for name, design in two.items()}


def is_held_out(name):
    return name.partition(", c = ")[0] in HELD_OUT


def held_out_designs():
    designs = {name: each for name, each in further_designs().items() if is_held_out(name)}
    short = stress_designs((0, 20), nobs=100)
    return (
        designs | {f"T = 100, {name}": each for name, each in short.items()} | fitted_designs()
    )


def delay_designs():
    fields = {
        "no delay": {},
        "no delay, both AR 0.75": {"x_ar": 0.75, "error_ar": 0.75},
        "no delay, variance rises": {"late_sd": 3, "break_at": 0.7},
        "no delay, T = 50": {"nobs": 50},
        **{f"delay of {delay}": {"delay": delay} for delay in (2, 6, 12)},
    }
    return {
        f"{name}, c = {c}": Stress(c=c, **own) for name, own in fields.items() for c in (5, 25)
    }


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


def _variant(name, n_reps, **sizes):
    designs = partial(stress_designs, (0, 20), **sizes)
    return NamedStudy(f"stress_{name}", designs, every_estimator, n_reps)


STUDIES = [
    NamedStudy("stress_estimators", stress_designs, with_other_tuning, keep=LENGTH),
    NamedStudy("stress_fitted", fitted_designs, default_and_robust, keep=LENGTH),
    NamedStudy(
        "stress_fitted_others",
        fitted_designs,
        {"published": published_tuning, "": other_estimators, "FMOLS Bonferroni": fmols_union},
        1000,
    ),
    NamedStudy("stress_fitted_warnings", fitted_designs, warned, 500),
    NamedStudy(
        "stress_further",
        further_designs,
        {"default": modified, "K = 6": partial(modified, n_basis=6)},
        1000,
    ),
    NamedStudy("stress_delay_flags", delay_designs, delay_flags, 1000),
    NamedStudy("stress_hac", hac_designs, first_slopes, 1000, LENGTH),
    NamedStudy("stress_hac_held_out", held_out_designs, first_slopes, 1000, LENGTH),
    NamedStudy(
        "stress_hac_long", partial(stress_designs, (0, 20), nobs=600), first_slopes, 500
    ),
    _variant("short", 500, nobs=100),
    _variant("long", 500, nobs=600),
    _variant("two", 2000, n_regressors=2),
]


# The stored "default" has drift=False, so the pages call it by its covariance.
SHOWN_AS = {"default": "nonrobust"}


def fitted_sizes(read):
    return pd.concat([read("stress_fitted"), read("stress_fitted_others")])


def largest_over_c(table, methods):
    largest = table.groupby(["design", "method"], sort=False)["size"].max().reset_index()
    whole_numbers = largest.assign(text=largest["size"].map(whole_percent))
    return wide(whole_numbers, ["design"])[["design", *methods]].rename(columns=SHOWN_AS)


def whole_percent(rate):
    """A half is rounded up. The tables have four decimals."""
    return str((round(10_000 * rate) + 50) // 100)


def length_ratios(table, method, yardstick):
    """Each cell's median length with one method, over that with another."""
    lengths = table.pivot(index=["design", "c"], columns="method", values="median_length")
    return lengths[method] / lengths[yardstick]


def has_constant_variance(names):
    return ~names.str.startswith("variance")


def hac_sizes(read, prefix=""):
    """The recommended call on the designs whose names have a prefix, which is dropped."""
    table = pd.concat([read("stress_hac"), read("stress_hac_held_out")])
    table = table[(table["method"] == "HAC") & table["design"].str.startswith(prefix)]
    return table.assign(design=table["design"].str.removeprefix(prefix))


def with_hac(table, hac):
    """A study's rows, and the recommended call's on the same designs."""
    same = (hac["method"] == "HAC") & hac["design"].isin(table["design"])
    return pd.concat([table, hac[same]])


def overview(read):
    """The table that opens the validation page: each method's worst rate in each setting."""
    settings = {
        "T = 100": with_hac(read("stress_short"), hac_sizes(read, "T = 100, ")),
        "T = 200": with_hac(read("stress_estimators"), hac_sizes(read)),
        "T = 600": with_hac(read("stress_long"), read("stress_hac_long")),
        "Two regressors": with_hac(read("stress_two"), hac_sizes(read, "two regressors, ")),
    }
    rows = []
    for label, table in settings.items():
        constant = has_constant_variance(table["design"])
        rows.append(table[constant].assign(design=label))
        rows.append(table[~constant].assign(design=f"{label}, changing variance"))
    fitted = with_hac(fitted_sizes(read), hac_sizes(read))
    rows.append(fitted.assign(design="Fitted to eight real pairs"))
    methods = ["HAC", "default", *(model.__name__ for model in OTHERS)]
    return largest_over_c(pd.concat(rows), methods).rename(columns={"HAC": "**recommended**"})


def hac_cells(read):
    """The size of the recommended call and the robust fit, and their length ratio, by cell."""
    table = pd.concat([read("stress_hac"), read("stress_hac_held_out")])
    sizes = table.pivot(index=["design", "c"], columns="method", values="size")
    return sizes.assign(length=length_ratios(table, "HAC", "robust")).reset_index()


def hac_groups(read):
    """`hac_cells`, split by the kind of design."""
    cells = hac_cells(read)
    name = cells["design"]
    twelve = name.isin(read("stress_estimators")["design"])
    kinds = {
        "Twelve designs, constant variance": twelve & has_constant_variance(name),
        "Twelve designs, changing variance": twelve & ~has_constant_variance(name),
        "The twelve, with two regressors": name.str.startswith("two regressors"),
        "Eight delays and hidden errors": name.isin(TUNED_ON),
        "Held out: ten more of those": name.isin(HELD_OUT),
        "Held out: the twelve, at T = 100": name.str.startswith("T = 100"),
        "Held out: fitted to real pairs": cells["c"] == "fitted",
    }
    return {label: cells[chosen] for label, chosen in kinds.items()}


def hac_table(groups, heading):
    """HAC beside the robust fit, with a row for each named group of cells."""
    rows = [
        [
            label,
            len(cells),
            *((cells[method] > HOLDS).sum() for method in ("HAC", "robust")),
            *percent(cells[["HAC", "robust"]].max()),
            f"{np.exp(np.log(cells['length']).mean()):.2f}",
        ]
        for label, cells in groups.items()
    ]
    columns = ["cells", "HAC over 8", "robust over 8", "HAC's worst", "robust's worst"]
    return pd.DataFrame(rows, columns=[heading, *columns, "length"])


def tables(read):
    twelve = with_hac(read("stress_estimators"), hac_sizes(read))
    fitted = pd.concat([fitted_sizes(read), read("stress_fitted_warnings")])
    fitted = wide(with_hac(fitted, hac_sizes(read)), ["design"])
    return {
        "every estimator": largest_over_c(
            twelve, ["HAC", "default", "published", "TAOLS", "FMOLS", "IVX"]
        ),
        "hac": hac_table(hac_groups(read), "designs"),
        "fitted": fitted[
            ["design", "HAC", "published", "summary warns", "rejects with no warning"]
        ],
    }
