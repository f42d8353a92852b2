"""Studies of the unit root tests for bounded series."""

from functools import partial

import numpy as np
import pandas as pd
from statsmodels.tsa.adfvalues import mackinnonp

import lowfreq_coint as lc
from lowfreq_coint._errors import collected_warnings
from lowfreq_coint._numerics.bounded.bounded_fit import Autoregressions
from lowfreq_coint._numerics.bounded.unit_root_statistics import STATISTICS
from lowfreq_coint._numerics.core import adf
from lowfreq_coint.simulation import CavaliereXu

from . import bounded_checks, published
from .bounded_checks import five_pvalues
from .bounded_columns import LimitColumns, published_table_2
from .bounded_moving import BOUNDS, MovingBounds
from .study import Study, grid
from .tables import beside, decimals, ranges, spans, wide


def fit(sample, n_sim=499, **tuning):
    """By default with 499 simulated paths, as in the paper."""
    return sample.fit(lc.BoundedADF, n_sim=n_sim, rng=sample.seed, **tuning)


def five_tests(sample, **tuning):
    return five_pvalues(fit(sample, **tuning))


def beside_adfuller(sample):
    results = fit(sample, lags=0, n_sim=99)
    return five_pvalues(results) | {"plain adf_t": mackinnonp(results.statistic)}


def white_noise(sample):
    tests = fit(sample, lags=0).tests
    return (
        tests["pvalue"].to_dict() | tests["pvalue_unbounded"][:2].add_prefix("plain ").to_dict()
    )


def schemes(sample):
    return {
        f"{name} {test}": p
        for name in ("recolored", "wild")
        for test, p in five_tests(sample, simulation=name).items()
    }


def lag_sum_warning(sample):
    """A p-value of zero if the fit would warn, so that the size is the warning's rate."""
    series = Autoregressions(sample.endog, gls=False)
    lags = series.select_lags("maic", adf.default_max_lags(sample.design.nobs))
    return float(series.usable_lags(lags) == lags)


def bounds(two=(np.inf, 0.8, 0.6, 0.4), one=(0.8, 0.6, 0.4, 0.2, 0), **axes):
    """The designs with two bounds, and with one, at these distances."""
    pairs = [(-c, c) for c in two] + [(-c, np.inf) for c in one]
    return [d for low, high in pairs for d in grid(CavaliereXu, lower=low, upper=high, **axes)]


_T = [100, 500]
_FEW = {"two": [0.4], "one": [0]}

STUDIES = [
    Study("bounded_white_noise", bounds(nobs=_T), white_noise, 5000),
    Study(
        "bounded_arma",
        bounds(nobs=_T, ar=[-0.5, 0.5]) + bounds(nobs=_T, ma=[-0.5, 0.5]),
        five_tests,
    ),
    Study(
        "bounded_arma_reselect",
        bounds(ar=[-0.5, 0.5]) + bounds(ma=[-0.5, 0.5]),
        partial(five_tests, reselect=True),
    ),
    Study("bounded_variance_break", bounds(**_FEW, nobs=_T, late_sd=[1 / 3, 3]), schemes),
    Study(
        "bounded_power",
        bounds([np.inf, 0.4], [0], nobs=200, c=[5, 10, 20, 40]),
        five_tests,
        keep=("power",),
    ),
    Study(
        "bounded_root",
        bounds(**_FEW, nobs=200, c=[0, 2, 5, 10, 20]),
        fit,
        keep=("coverage", "median_length"),
        settings={"alpha": 0.1},
    ),
    Study("bounded_moving", [MovingBounds(name) for name in BOUNDS], beside_adfuller),
    Study(
        "bounded_moving_ar",
        [MovingBounds("band realigned by half its width", ar=0.5)],
        five_tests,
    ),
    Study(
        "bounded_recolor_lags",
        bounds(**_FEW, ma=-0.5),
        partial(five_tests, recolor_lags=4, reselect=True),
    ),
    Study(
        "bounded_recolor_lags_fixed",
        bounds([0.4], [], ma=-0.5),
        partial(five_tests, recolor_lags=4),
    ),
    Study("bounded_steps", bounds([0.4], []), partial(five_tests, lags=0, n_steps=300)),
    Study("bounded_lag_sum", bounds([], [0], nobs=[50, 100], ar=[0, 0.8]), lag_sum_warning),
    LimitColumns(
        "bounded_limit_columns",
        bounds(nobs=_T, ar=[0, -0.5, 0.5]) + bounds(nobs=_T, ma=[-0.5, 0.5]),
        None,
        3000,
    ),
    Study(
        "bounded_false_alarms",
        bounds(**_FEW, nobs=_T, ar=[0, -0.5, 0.5]) + bounds(**_FEW, nobs=_T, ma=[-0.5, 0.5]),
        bounded_checks.flags,
        1000,
    ),
    *bounded_checks.STUDIES,
]


def bill_rate():
    rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    paper, model = published.BILL_RATE, lc.BoundedADF(rate, lower=0)
    with collected_warnings():  # the paper's tests ignore the rate's changing variance
        tests = {name: model.fit(simulation=name).tests for name in paper.columns[2:]}
    ours = pd.DataFrame({name: table["pvalue"] for name, table in tests.items()})
    ours[["statistic", "no bounds"]] = tests["recolored"][["statistic", "pvalue_unbounded"]]
    text = ours[paper.columns].apply(decimals) + " (" + paper.apply(decimals) + ")"
    return text.reset_index(names="test")


def error_names(table):
    pairs = table[["ar", "ma"]].to_numpy()
    return [f"AR {ar}" if ar else f"MA {ma}" if ma else "white noise" for ar, ma in pairs]


def gaps_to_table_2(columns):
    """Our size less the published one, in each cell that we have both for."""
    keys = ["lower", "upper", "ar", "ma", "nobs", "method", "column"]
    both = columns.merge(published_table_2(), on=keys, suffixes=("", "_paper"))
    return both.assign(gap=both["size"] - both["size_paper"])


def limit_tables(columns):
    gaps = gaps_to_table_2(columns)
    gaps = gaps.assign(gap=gaps["gap"].abs(), test=gaps["method"], method=gaps["column"])
    mean_gaps = gaps.groupby(["test", "nobs", "method"], sort=False)["gap"].mean().reset_index()
    columns = columns.assign(method=columns["column"])
    columns["negative MA"] = np.where(columns["ma"] < 0, "yes", "no")
    return {
        "limit columns": ranges(columns, ["nobs", "negative MA"]),
        "limit gaps": wide(mean_gaps, ["test", "nobs"], measure="gap"),
    }


def option_table(read):
    tight = "two at 0.4"
    reselected = read("bounded_recolor_lags")
    rows = [
        read("bounded_recolor_lags_fixed").assign(
            keywords="`recolor_lags=4`", design=f"MA -0.5, {tight}"
        ),
        reselected.assign(
            keywords="`recolor_lags=4, reselect=True`",
            design=np.where(reselected["lower"] < 0, f"MA -0.5, {tight}", "MA -0.5, one at 0"),
        ),
        read("bounded_steps").assign(
            keywords="`lags=0, n_steps=300`", design=f"white noise, {tight}"
        ),
    ]
    return spans(pooled(pd.concat(rows, ignore_index=True)), ["keywords", "design"])


def pooled(table):
    """Give the five tests one name, so that a table shows their range."""
    return table.replace({"method": dict.fromkeys(STATISTICS, "five bounded tests")})


def tables(read):
    def labelled(name):
        table = read(name)
        two = np.where(np.isinf(table["upper"]), "one at ", "two at ")
        distance = pd.Series(two) + table["lower"].abs().map("{:g}".format)
        return table.assign(bounds=distance.replace("one at inf", "none"))

    white = labelled("bounded_white_noise")
    reselected = labelled("bounded_arma_reselect").assign(nobs=100, reselect="yes")
    arma = pd.concat(
        [labelled("bounded_arma").assign(reselect="no"), reselected], ignore_index=True
    )
    arma["errors"] = error_names(arma)
    tightest = beside(white, published.WHITE_NOISE).dropna(subset="size_paper")
    white["bounds"] = white["bounds"].str.split().str[0]
    white = pooled(white)
    moving_ar = read("bounded_moving_ar").assign(bounds="first row, AR 0.5")
    moving = pooled(pd.concat([read("bounded_moving"), moving_ar], ignore_index=True))
    hardest = arma.query("ma < 0 and bounds == 'two at 0.4'")
    breaks = labelled("bounded_variance_break")
    breaks["method"] = breaks["method"].str.split().str[0]
    return {
        "white noise": spans(white, ["nobs", "bounds"]),
        "white noise published": wide(tightest, ["nobs", "bounds"]),
        "arma": spans(arma.assign(method=arma["errors"]), ["reselect", "nobs"]),
        "negative ma": wide(beside(hardest, published.NEGATIVE_MA), ["reselect", "nobs"]),
        "variance break": ranges(breaks, ["nobs", "late_sd"]),
        "bounded power": ranges(labelled("bounded_power"), ["bounds"], "c", "power"),
        "bounded root": wide(labelled("bounded_root"), ["bounds"], "c", "coverage"),
        "bill rate": read("bill_rate"),
        "moving": spans(moving, ["bounds"]).fillna(""),
        "options": option_table(read),
        "lag sum": wide(read("bounded_lag_sum"), ["nobs"], "ar"),
        **limit_tables(read("bounded_limit_columns")),
        **bounded_checks.tables(read),
    }


# Results that are not simulation studies.
CALCULATIONS = {"bill_rate": bill_rate}
