"""Studies of the cointegrating regressions and the intervals for a root."""

from copy import copy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint._numerics import fmols, kernels
from lowfreq_coint._numerics.ivx import cointegrating
from lowfreq_coint._numerics.linear import first_order_root
from lowfreq_coint.simulation import HwangSun, HwangValdes, Miyanishi, Outcome, Sample
from lowfreq_coint.simulation._sample import tested_rows

from .study import Study, grid, sharing_belts

C, R2, AR = [0, 5, 10, 20], [0, 0.25, 0.5, 0.75], [0.75, 0.5, 0.25]
ROOT_METHODS = {
    "Hansen": ("grid_bootstrap", 0),
    "modified Hansen": ("grid_bootstrap", "aic"),
    "Elliott-Stock": ("elliott_stock", "bic"),
}
QS = "quadratic-spectral"


def n_basis(sample):
    """Hwang and Valdes's K for the errors' AR coefficient."""
    return {0.75: 8, 0.5: 16}.get(sample.design.ar, 24)


def bonferroni(sample, root="modified Hansen", **tuning):
    method, lags = ROOT_METHODS[root]
    tuning = {"n_basis": n_basis(sample), "root_method": method, "lags": lags} | tuning
    return sharing_belts(sample, lc.ModifiedTAOLS).fit(rng=sample.seed, **tuning)


def known_roots(sample):
    model, k, c = sample.model(lc.ModifiedTAOLS), n_basis(sample), sample.design.c
    return {
        "TA-OLS": model.fit(k, c=0),
        "known c": model.fit(k, c=c, correction="local"),
        "known c, exact": model.fit(k, c=c),
    }


def unknown_roots(sample):
    published = {name: bonferroni(sample, name, correction="local") for name in ROOT_METHODS}
    ours = {"default": bonferroni(sample), "automatic K": bonferroni(sample, n_basis="auto")}
    return published | ours


def ivx_as_printed(results):
    """The one-sided covariance transposed, with AR(1) residuals as the innovations."""
    system = results.model.data.system
    x, eta = system.x, fmols.innovations(system)
    u = np.column_stack([eta[:, 0], x[1:] - first_order_root(x) * x[:-1]])
    long_run = kernels.covariance(
        u, "bartlett", kernels.choose_bandwidth(u, "bartlett", "andrews")
    )
    long_run = long_run._replace(one_sided=long_run.one_sided.T)
    root = 1 - results.cz / results.nobs**results.gamma
    printed = copy(results)
    printed._estimate = cointegrating(system, eta, long_run, root)
    return printed


def ivx(sample):
    results = sample.fit(lc.IVX)
    warned = "Warning" in results.summary().as_text()
    tests = {"IVX": ivx_as_printed(results), "our IVX": results}
    return tests | {"IVX warns": float(not warned)}


def power_curves(sample):
    tests = {name: bonferroni(sample, name, correction="local") for name in [*ROOT_METHODS][1:]}
    printed = ivx_as_printed(sample.fit(lc.IVX))
    return {"known c": known_roots(sample)["known c"], **tests, "IVX as printed": printed}


def root_levels(sample):
    results = bonferroni(sample, correction="local")
    return {
        f"{level:g}": Outcome(interval=results.bonferroni_conf_int(levels=(level, 0.05)))
        for level in (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)
    }


def level_choices(sample, **tuning):
    results = bonferroni(sample, **tuning)
    row = tested_rows(results, sample)[0]
    tests = {
        name: results._union(results._chosen(levels=name)) for name in ("paper", "calibrated")
    }
    return {
        name: Outcome(interval=test.interval(row, sample.alpha)) for name, test in tests.items()
    }


@dataclass(frozen=True)
class Root:
    """The regressor of `HwangValdes`, with its root as the truth."""

    errors: str
    c: float
    psi: float

    def draw(self, rng):
        design = HwangValdes(c=self.c, **{"ar": 0, self.errors.lower(): self.psi})
        return Sample(design.draw(rng).exog[:, 0], None, 1 - self.c / design.nobs)


def root_intervals(sample):
    found = {
        name: lc.root_interval(sample.endog, method=method, lags=lags, rng=sample.seed)
        for name, (method, lags) in ROOT_METHODS.items()
    }
    return {name: Outcome(interval=interval.rho) for name, interval in found.items()}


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


def wright(sample, trend="c"):
    return lc.wright_test(sample.endog, sample.exog, sample.null, trend=trend).pvalue


def miyanishi(sample):
    results = sample.fit(lc.FMOLS)
    published = results.bonferroni_conf_int(sample.alpha, levels="paper", first_stage="ols")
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


_ONE = grid(HwangValdes, ar=AR, c=C, r2=R2)
_ALL = _ONE + grid(HwangValdes, ar=AR, c=(20, 0), r2=R2)
_MIDDLE = grid(HwangValdes, c=C, r2=R2)
_STRONG = {"r2": [0.25, 0.75]}
_STRESS = [
    *grid(HwangValdes, c=[0, 10, 20], r2=0.9),
    *grid(HwangValdes, c=50, r2=[0.25, 0.75, 0.9]),
    *grid(HwangValdes, nobs=[100, 1000], c=[0, 20], **_STRONG),
    *grid(HwangValdes, ar=0, ma=[-0.5, 0.5], c=[0, 20], **_STRONG),
    *grid(HwangValdes, start="stationary", c=[5, 20], **_STRONG),
    *grid(HwangValdes, drift=0.5, trend=["ct", "c"], c=[0, 20], **_STRONG),
    *grid(HwangValdes, c=[(20, 0), (10, 10)], **_STRONG),
]
_SUN = {"nobs": [100, 200], "correlation": [0, 0.75], "ar": [0.05, 0.2, 0.35, 0.5, 0.75, 0.9]}
_LENGTH = ("size", "median_length")
_FULLY_MODIFIED = {"Wright": wright, "": miyanishi}

STUDIES = [
    Study("hwang_valdes_known", _ALL, known_roots, 5000),
    Study("hwang_valdes_unknown", _ALL, unknown_roots),
    Study("hwang_valdes_ivx", _ALL, ivx),
    Study(
        "hwang_valdes_coverage",
        grid(Root, errors=["AR", "MA"], c=C[1:], psi=R2),
        root_intervals,
        keep=("coverage", "mean_lower", "mean_upper"),
    ),
    Study("hwang_valdes_root_level", _MIDDLE, root_levels),
    Study(
        "hwang_valdes_power",
        _MIDDLE,
        power_curves,
        keep=("adjusted_power",),
        settings={"effects": range(-25, 26, 5)},
    ),
    Study("calibrated", _ONE, level_choices, 5000, _LENGTH),
    Study(
        "calibrated_automatic",
        grid(HwangValdes, ar=AR, c=[0, 10, 20], r2=R2),
        partial(level_choices, n_basis="auto"),
        keep=_LENGTH,
    ),
    Study("calibrated_stress", _STRESS, level_choices, keep=_LENGTH),
    Study("hwang_sun_fixed", grid(HwangSun, **_SUN), hwang_sun_fixed),
    Study("hwang_sun_automatic", grid(HwangSun, **_SUN), hwang_sun),
    Study(
        "hwang_sun_power",
        grid(HwangSun, correlation=[0, 0.75], ar=[0.05, 0.75]),
        hwang_sun_power,
        keep=("adjusted_power",),
        settings={"effects": [0, 2, 4, 7, 10, 15, 20, 30]},
    ),
    Study(
        "miyanishi",
        grid(Miyanishi, nobs=[100, 150, 300, 500], c=C, correlation=[0, 0.5, 0.7], drift=0.2),
        _FULLY_MODIFIED,
        settings={"alpha": 0.1},
    ),
    Study(
        "miyanishi_power",
        grid(Miyanishi, nobs=[100, 500], c=C[:3], correlation=[0.3, 0.7], drift=0.2),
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
