"""Hwang and Sun's studies of TA-OLS at exact unit roots."""

import numpy as np
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangSun, Outcome

from .figures import Panels
from .study import Study, grid

QS = "quadratic-spectral"


def hwang_sun(sample, k="auto", bandwidth="andrews"):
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


_SUN = {"nobs": [100, 200], "correlation": [0, 0.75], "ar": [0.05, 0.2, 0.35, 0.5, 0.75, 0.9]}


STUDIES = [
    Study("hwang_sun_fixed", grid(HwangSun, **_SUN), hwang_sun_fixed),
    Study("hwang_sun_automatic", grid(HwangSun, **_SUN), hwang_sun),
    Study(
        "hwang_sun_power",
        grid(HwangSun, correlation=[0, 0.75], ar=[0.05, 0.75]),
        hwang_sun_power,
        keep=("adjusted_power",),
        settings={"effects": [0, 2, 4, 7, 10, 15, 20, 30]},
    ),
]
FIGURES = {
    "hwang_sun_fixed": Panels("ar", "size", "nobs", "correlation"),
    "hwang_sun_automatic": Panels("ar", "size", "nobs", "correlation"),
    "hwang_sun_power": Panels("effect", "adjusted_power", "ar", "correlation"),
}
