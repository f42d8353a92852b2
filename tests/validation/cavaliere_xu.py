"""Studies of the unit root tests for bounded series."""

from functools import partial

import numpy as np
import pandas as pd

import lowfreq_coint as lc
from lowfreq_coint._numerics.bounded import STATISTICS
from lowfreq_coint.simulation import CavaliereXu

from . import published
from .study import Study, grid
from .tables import beside, decimals, ranges, wide


def fit(sample, **tuning):
    """With 499 simulated paths, as in the paper."""
    return sample.fit(lc.BoundedADF, n_sim=499, rng=sample.seed, **tuning)


def five_tests(sample, **tuning):
    """The p-values of `tests`, without the cost of those that ignore the bounds."""
    results = fit(sample, **tuning)
    return dict(zip(STATISTICS, results._pvalues_at([results._bounds])[0], strict=True))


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
]


def bill_rate():
    rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    paper, model = published.BILL_RATE, lc.BoundedADF(rate, lower=0)
    ours = pd.DataFrame(
        {name: model.fit(simulation=name).tests["pvalue"] for name in paper.columns[2:]}
    )
    ours[["statistic", "no bounds"]] = model.fit().tests[["statistic", "pvalue_unbounded"]]
    text = ours[paper.columns].apply(decimals) + " (" + paper.apply(decimals) + ")"
    return text.reset_index(names="test")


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
    arma["errors"] = [f"AR {a}" if a else f"MA {m}" for a, m in arma[["ar", "ma"]].to_numpy()]
    white = beside(white, published.WHITE_NOISE)
    hardest = arma.query("ma < 0 and bounds == 'two at 0.4'")
    breaks = labelled("bounded_variance_break")
    breaks["method"] = breaks["method"].str.split().str[0]
    return {
        "white noise": wide(white, ["nobs", "bounds"]),
        "arma": ranges(arma, ["reselect", "nobs", "bounds"], "errors").rename(
            columns=lambda c: c.split("= ")[-1]
        ),
        "negative ma": wide(beside(hardest, published.NEGATIVE_MA), ["reselect", "nobs"]),
        "variance break": ranges(breaks, ["nobs", "bounds", "late_sd"]),
        "bounded power": ranges(labelled("bounded_power"), ["bounds"], "c", "power"),
        "bounded root": wide(labelled("bounded_root"), ["bounds"], "c", "coverage"),
        "bill rate": read("bill_rate"),
    }


# Results that are not simulation studies.
CALCULATIONS = {"bill_rate": bill_rate}
