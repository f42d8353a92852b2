"""Regressors that drift, and thirteen regressions from the textbooks."""

import warnings
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.stats import gmean

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration.fitted_design import fit_cointegration
from lowfreq_coint.simulation import Outcome, Sample, Stress

from .drifting import Drifting
from .records import SHARED
from .stress import FEW_DRAWS, OTHERS, hac_table, recommended_and_robust, slope_interval
from .study import Study, grid
from .tables import percent, wide

FOLDER = SHARED / "data" / "textbook"
LABELS = {
    "sw_money": "US money demand",
    "denmark": "Danish money demand",
    "finland": "Finnish money demand",
    "uk_ppp_uip": "UK prices and rates",
    "uk_cons_wealth": "UK consumption, wealth",
    "uk_coninc": "UK consumption",
    "canada_wage": "Canadian wages",
    "hamilton_coninc": "US consumption",
    "hamilton_ppp": "PPP, US and Italy",
    "ppp_fr_it": "PPP, France and Italy",
    "lothian_taylor": "PPP, US and UK",
    "shiller_pd": "Stock prices",
    "crude": "Crude oil",
}
# The stored tables also have TIV and CCR, which are close to TAOLS and FMOLS.
SHOWN = ["TAOLS", "FMOLS", "DOLS", "IMOLS", "IVX"]


def model(name, estimator=lc.ModifiedTAOLS):
    """One of the regressions, on its real data."""
    row = pd.read_csv(FOLDER / "index.csv", index_col="name").loc[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.InputWarning)
        data = pd.read_csv(FOLDER / f"{name}.csv")
        return estimator.from_formula(row["formula"], data, trend=row["trend"])


@cache
def _process(name, c):
    data = model(name).data
    slopes = data.system.ols[0]
    keywords = {"trend": data.trend, "deterministic": data.extra if data.dummies else None}
    return fit_cointegration(data.system, slopes, np.full(len(slopes), float(c))), keywords


@dataclass(frozen=True)
class Textbook:
    """A regression's OLS slopes, drift and dynamics, with every root at ``1 - c / T``.

    The slopes are taken out of y, so that each is zero.
    """

    name: str
    c: float

    def draw(self, rng):
        process, keywords = _process(self.name, self.c)
        y, x = process.draw(rng)
        first = np.eye(x.shape[1])[0]
        return Sample(y - x @ process.slopes, x, 0.0, contrast=first, keywords=keywords)


def every_slope(sample):
    d = sample.exog.shape[1]
    return {
        f"{method}, slope {j + 1}": Outcome(interval=limits)
        for method, results in recommended_and_robust(sample).items()
        for j, limits in enumerate(results.conf_int()[-2 * d : -d])
    }


def other_estimators(sample):
    return {each.__name__: slope_interval(sample.fit(each), sample) for each in OTHERS}


def with_and_without_drift(sample):
    """The default, and where a table compares them, the published method."""
    tuning = {"rng": sample.seed, "n_boot": FEW_DRAWS}
    fitted = sample.model(lc.ModifiedTAOLS)
    fits = {"default": fitted.fit(**tuning)}
    if sample.design.drift in (0, 1):
        fits["drift=False"] = (
            fitted.fit(drift=False, **tuning) if fits["default"].drift else fits["default"]
        )
    found = {name: slope_interval(results, sample) for name, results in fits.items()}
    row = np.eye(len(fits["default"].params))[0]
    return found | {
        "default at 1%": Outcome(interval=fits["default"]._inference.interval(row, 0.01))
    }


def recommended_and_fmols(sample):
    results = sample.fit(lc.ModifiedTAOLS, cov_type="HAC", rng=sample.seed, n_boot=FEW_DRAWS)
    fits = {"HAC": results, "FMOLS": sample.fit(lc.FMOLS)}
    return {name: slope_interval(fit, sample) for name, fit in fits.items()}


def real_fits():
    """Each estimator's interval for the first slope, and the recommended fit's flags."""
    rows = []
    for name in LABELS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lc.ValidityWarning)
            fits = {"HAC": model(name).fit(cov_type="HAC")}
            fits |= {each.__name__: model(name, each).fit() for each in OTHERS}
        flagged = fits["HAC"].diagnostics().query("flagged").index
        slope = fits["HAC"].model.data.regressors[0]
        for method, results in fits.items():
            limits = results.conf_int().loc[slope].round(6)
            rows.append([name, method, *limits, ", ".join(flagged) if method == "HAC" else ""])
    return pd.DataFrame(rows, columns=["name", "method", "lower", "upper", "flags"])


DRIFTS = [0, 0.05, 0.1, 0.25, 1]
_DRIFTING = [
    *grid(Drifting, n_regressors=1, c=[0, 10, 20], others_c=0, drift=DRIFTS),
    *grid(Drifting, n_regressors=[2, 3], c=[0, 10, 20], others_c=0, drift=DRIFTS),
    *grid(Drifting, n_regressors=[2, 3], c=20, others_c=20, drift=[0, 0.1, 1]),
]
# No rule was chosen to suit these.
_HELD_OUT = [
    *grid(Drifting, n_regressors=[1, 2], c=[5, 30], others_c=0, drift=[0.07, 0.5], r2=0.95),
    *grid(Drifting, n_regressors=2, c=15, others_c=0, drift=[0.07, 0.15, 0.5], nobs=80),
]
_FITTED = grid(Textbook, name=[*LABELS], c=[0, 5, 15])
# Annual data: a stationary error that halves each year, and roots of one or about 0.9.
_ANNUAL = grid(Stress, nobs=[35, 50], n_regressors=[1, 2, 3], c=[0, 5], x_ar=0.25, error_ar=0.5)
_LENGTHS = ("size", "length", "median_length")

STUDIES = [
    Study("textbook_drift", _DRIFTING, with_and_without_drift, 1000, _LENGTHS),
    Study("textbook_drift_held_out", _HELD_OUT, with_and_without_drift, 1000),
    Study("textbook_size", _FITTED, every_slope, 1000, ("size", "median_length")),
    Study("textbook_others", _FITTED, other_estimators, 500),
    Study("textbook_annual", _ANNUAL, recommended_and_fmols, 1000, ("size", "median_length")),
]
CALCULATIONS = {"textbook_real": real_fits}


def drift_table(read):
    table = read("textbook_drift")
    default = table[table["method"] == "default"]
    worst = default.groupby(["n_regressors", "drift"], as_index=False)["size"].max()
    found = wide(worst, ["n_regressors"], "drift").rename(
        columns={"n_regressors": "regressors"}
    )
    published = table[(table["method"] == "drift=False") & (table["drift"] == 1)]
    worst = published.groupby("n_regressors")["size"].max()
    return found.assign(**{"drift = 1, with `drift=False`": percent(worst).to_numpy()})


def driftless_length_ratios(read):
    """The default's mean length over the published method's, in each cell with no drift."""
    table = read("textbook_drift").query("drift == 0")
    lengths = table.pivot(
        index=["n_regressors", "c", "others_c"], columns="method", values="length"
    )
    return lengths["default"] / lengths["drift=False"]


def drift_checks(read):
    """The rates at another level and on other designs, and the price when nothing drifts."""
    rows = []
    for label, name in {
        "above": "textbook_drift",
        "held out": "textbook_drift_held_out",
    }.items():
        worst = read(name).groupby("method")["size"].max()
        rows.append([label, *percent(worst[["default", "default at 1%"]]), ""])
    ratios = driftless_length_ratios(read)
    rows[0][-1] = f"{ratios.min():.2f} to {ratios.max():.2f}"
    columns = ["designs", "worst 5% test", "worst 1% test"]
    return pd.DataFrame(rows, columns=[*columns, "with no drift, length over `drift=False`"])


def by_slope(read):
    """The sizes and the length ratio of HAC and the robust fit, by regression, c and slope."""
    table = read("textbook_size")
    parts = table["method"].str.split(", slope ", expand=True)
    table = table.assign(method=parts[0], slope=parts[1].astype(int))
    both = table.pivot(index=["name", "c", "slope"], columns="method")
    ratio = both["median_length", "HAC"] / both["median_length", "robust"]
    return both["size"].assign(length=ratio)


def first_slope(read):
    return by_slope(read).xs(1, level="slope")


def size_table(read):
    cells, others = first_slope(read).groupby("name"), read("textbook_others")
    worst = others.pivot_table("size", "name", "method", "max")[SHOWN]
    table = cells[["HAC", "robust"]].max().join(worst)
    table = (100 * table).round().astype(int)
    table.insert(2, "length", cells["length"].agg(gmean).map("{:.2f}".format))
    return table.loc[[*LABELS]].rename(LABELS).rename_axis("regression").reset_index()


def real_table(read):
    table = read("textbook_real")
    table["text"] = [
        f"[{a:.2f},{b:.2f}]" for a, b in zip(table["lower"], table["upper"], strict=True)
    ]
    flags = table[table["method"] == "HAC"]["flags"].fillna("none").to_numpy()
    table["regression"] = table["name"].map(LABELS)
    intervals = wide(table, ["regression"])[["regression", "HAC", "TAOLS", "FMOLS"]]
    intervals.insert(2, "its flags", flags)
    return intervals


def annual_table(read):
    """The worse size over c, and the median length at unit roots."""
    table = read("textbook_annual")
    keys = ["nobs", "n_regressors"]
    sizes = table.pivot_table("size", keys, "method", "max")[["HAC", "FMOLS"]].apply(percent)
    lengths = table[table["c"] == "0"].pivot_table("median_length", keys, "method")
    sizes["length over FMOLS's"] = (lengths["HAC"] / lengths["FMOLS"]).map("{:.1f}".format)
    return sizes.rename_axis(index=["T", "regressors"], columns=None).reset_index()


def tables(read):
    return {
        "drift": drift_table(read),
        "drift checks": drift_checks(read),
        "annual": annual_table(read),
        "real": real_table(read),
        "sizes": size_table(read),
        "totals": hac_table({"first": first_slope(read), "every": by_slope(read)}, "slope"),
    }
