"""Miyanishi's studies of FM-OLS and Wright's test."""

from dataclasses import replace

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, Miyanishi, Outcome
from lowfreq_coint.simulation.baselines import miyanishi as equation_10

from . import published
from .figures import Panels
from .study import Study, grid
from .tables import beside, spans


def wright(sample, trend="c"):
    return lc.wright_test(sample.endog, sample.exog, sample.null, trend=trend).pvalue


def miyanishi(sample):
    results = sample.fit(lc.FMOLS)
    published = results.bonferroni_conf_int(
        sample.alpha, levels="paper", first_stage="ols", lags="aic"
    )
    return {
        "FM-OLS": results,
        "as published": Outcome(interval=published),
        "default": Outcome(interval=results.bonferroni_conf_int(sample.alpha, lags="aic")),
    }


def autoregressive(sample):
    """FM-OLS at a unit root, its Bonferroni test below one, and Wright's test at both."""
    model, kernel = sample.model(lc.FMOLS), "autoregressive"
    results = model.fit(kernel)
    tests = {
        "Wright": lc.wright_test(sample.endog, sample.exog, sample.null, kernel=kernel).pvalue
    }
    if sample.design.c:
        return tests | {"Bonferroni": Outcome(interval=results.bonferroni_conf_int())}
    return tests | {"FM-OLS": results, "FM-OLS, Bartlett": model.fit()}


def unit_root_estimators(sample):
    models = (lc.FMOLS, lc.CCR, lc.DOLS, lc.IMOLS)
    centred = replace(sample, endog=sample.endog - 1)  # L1 assumes no intercept
    tests = {"L1": wright(centred, "n"), "L2": wright(sample), "L3": wright(sample, "ct")}
    return {cls.__name__: sample.fit(cls) for cls in models} | tests


_FULLY_MODIFIED = {"Wright": wright, "": miyanishi}
# Cells of her Table 1 in which our version of her test is far from her figure.
_WIDE_GAPS = [
    Miyanishi(nobs=nobs, c=c, correlation=0.7, drift=0.2)
    for nobs, c in [(100, 10), (300, 20), (500, 0), (500, 20)]
]
_BELOW_ONE = dict.fromkeys(["5", "10", "20"], "5 to 20")


def tables(read):
    sizes = beside(read("miyanishi"), published.MIYANISHI)
    shortest_and_longest = sizes[sizes["nobs"].isin([100, 500])].replace({"c": _BELOW_ONE})
    return {
        "miyanishi": spans(shortest_and_longest, ["c", "nobs"]).sort_values("c", kind="stable"),
        "unit root estimators": spans(read("unit_root_estimators"), ["ar"]),
    }


STUDIES = [
    Study(
        "miyanishi",
        grid(
            Miyanishi,
            nobs=[100, 150, 300, 500],
            c=[0, 5, 10, 20],
            correlation=[0, 0.5, 0.7],
            drift=0.2,
        ),
        _FULLY_MODIFIED,
        settings={"alpha": 0.1},
    ),
    Study(
        "miyanishi_equation_10", _WIDE_GAPS, {"eq. 10": equation_10}, settings={"alpha": 0.1}
    ),
    Study(
        "miyanishi_autoregressive",
        grid(HwangValdes, ar=0.75, c=[0, 10]),
        autoregressive,
    ),
    Study(
        "miyanishi_power",
        grid(Miyanishi, nobs=[100, 500], c=[0, 5, 10], correlation=[0.3, 0.7], drift=0.2),
        _FULLY_MODIFIED,
        keep=("power",),
        settings={"alpha": 0.1, "effects": range(-20, 21, 5)},
    ),
    Study(
        "unit_root_estimators",
        grid(HwangValdes, nobs=[100, 500], ar=[0, 0.2]),
        unit_root_estimators,
    ),
]
FIGURES = {
    "miyanishi_power": Panels(
        "effect", "power", ["nobs", "correlation"], "c", 0.1, main="default"
    )
}
