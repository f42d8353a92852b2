"""Hwang and Sun's studies of TA-OLS at exact unit roots."""

import numpy as np
import pandas as pd
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.bases import BASES
from lowfreq_coint.simulation import HwangSun, Outcome

from .figures import Panels
from .study import Study, grid
from .tables import percent, spans, wide

QS = "quadratic-spectral"


def hwang_sun(sample, k="hwang-sun", bandwidth="andrews"):
    tiv = sample.fit(lc.TIV, n_basis=k)
    slopes = np.eye(len(tiv.params))[1:3]
    return {
        "TA-OLS Fourier": sample.fit(lc.TAOLS, n_basis=k),
        "TA-OLS cosine": sample.fit(lc.TAOLS, n_basis=k, basis="cosine"),
        "IM-OLS": sample.fit(lc.IMOLS, kernel=QS, bandwidth=bandwidth),
        "FM-OLS": sample.fit(lc.FMOLS, kernel=QS, bandwidth=bandwidth),
        "TIV": tiv,
        "TIV chi-square": Outcome(
            lambda b: stats.chi2.sf(2 * tiv.f_test((slopes, b)).fvalue, 2)
        ),
    }


def hwang_sun_fixed(sample):
    return hwang_sun(sample, 8, 0.13 * sample.design.nobs)


def hwang_sun_power(sample):
    return {name: test for name, test in hwang_sun(sample).items() if "TIV" not in name}


def each_basis(sample):
    model = sample.model(lc.TAOLS)
    published = {name: model.fit("hwang-sun", name) for name in BASES}
    return published | {"our default": model.fit()}


def at_twelve_bases(sample):
    return sample.fit(lc.TAOLS, n_basis=12)


_SUN = {"nobs": [100, 200], "correlation": [0, 0.75], "ar": [0.05, 0.2, 0.35, 0.5, 0.75, 0.9]}

_EFFECTS = [0, 2, 4, 7, 10, 15, 20, 30]

STUDIES = [
    Study("hwang_sun_fixed", grid(HwangSun, **_SUN), hwang_sun_fixed),
    Study("hwang_sun_automatic", grid(HwangSun, **_SUN), hwang_sun),
    Study(
        "hwang_sun_power",
        grid(HwangSun, correlation=[0, 0.75], ar=[0.05, 0.75]),
        hwang_sun_power,
        keep=("adjusted_power",),
        settings={"effects": _EFFECTS},
    ),
    Study(
        "hwang_sun_power_short",
        grid(HwangSun, nobs=100, correlation=[0, 0.75], ar=[0.05, 0.75]),
        hwang_sun_power,
        keep=("adjusted_power",),
        settings={"effects": _EFFECTS},
    ),
    Study(
        "hwang_sun_bases",
        grid(HwangSun, trend=["c", "ct"], ar=[0.05, 0.5, 0.75]),
        each_basis,
    ),
    Study(
        "hwang_sun_local_power",
        grid(HwangSun, nobs=1000, ar=0.2, correlation=[0, 0.75]),
        at_twelve_bases,
        keep=("power",),
        settings={"effects": [0, 4, 10, 20]},
    ),
]
FIGURES = {
    "hwang_sun_fixed": Panels("ar", "size", "nobs", "correlation"),
    "hwang_sun_automatic": Panels("ar", "size", "nobs", "correlation"),
    "hwang_sun_power": Panels("effect", "adjusted_power", "ar", "correlation"),
    "hwang_sun_power_short": Panels("effect", "adjusted_power", "ar", "correlation"),
}


def local_power_limits():
    rows = []
    for correlation in (0, 0.75):
        effects = [0, 4, 10, 20]
        powers = HwangSun(correlation=correlation).local_power(effects, n_basis=12)
        rows += [(correlation, b, round(p, 4)) for b, p in zip(effects, powers, strict=True)]
    return pd.DataFrame(rows, columns=["correlation", "effect", "limit"])


CALCULATIONS = {"hwang_sun_theorem_4": local_power_limits}


def tables(read):
    power = read("hwang_sun_local_power").merge(read("hwang_sun_theorem_4"))
    power["text"] = percent(power["power"]) + " (" + percent(power["limit"]) + ")"
    return {
        "bases": spans(read("hwang_sun_bases"), ["trend"]),
        "local power": wide(power, ["correlation"], "effect"),
    }
