"""Miyanishi's studies of FM-OLS and Wright's test."""

from dataclasses import replace

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, Miyanishi, Outcome

from . import published
from .figures import Panels
from .study import Study, grid
from .tables import beside, wide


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
        "default": Outcome(interval=results.bonferroni_conf_int(sample.alpha)),
    }


def unit_root_estimators(sample):
    models = (lc.TAOLS, lc.FMOLS, lc.CCR, lc.DOLS, lc.IMOLS, lc.TIV, lc.IVX)
    centred = replace(sample, endog=sample.endog - 1)  # L1 assumes no intercept
    tests = {"L1": wright(centred, "n"), "L2": wright(sample), "L3": wright(sample, "ct")}
    return {cls.__name__: sample.fit(cls) for cls in models} | tests


_FULLY_MODIFIED = {"Wright": wright, "": miyanishi}


def tables(read):
    sizes = beside(read("miyanishi"), published.MIYANISHI)
    return {
        "miyanishi": wide(sizes, ["nobs", "c", "correlation"]),
        "unit root estimators": wide(read("unit_root_estimators"), ["nobs", "ar"]),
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
FIGURES = {"miyanishi_power": Panels("effect", "power", ["nobs", "correlation"], "c", 0.1)}
