"""Studies of the cointegrating regressions and the intervals for a root."""

from copy import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

import lowfreq_coint as lc
from lowfreq_coint._numerics import fmols, kernels
from lowfreq_coint._numerics.ivx import cointegrating
from lowfreq_coint._numerics.linear import first_order_root
from lowfreq_coint.simulation import HwangValdes, Outcome, Sample

from . import published
from .figures import Panels
from .study import Study, grid, sharing_belts
from .tables import beside, decimals, ranges, wide

C, R2, AR = [0, 5, 10, 20], [0, 0.25, 0.5, 0.75], [0.75, 0.5, 0.25]
ROOT_METHODS = {
    "Hansen": ("grid_bootstrap", 0),
    "modified Hansen": ("grid_bootstrap", "aic"),
    "Elliott-Stock": ("elliott_stock", "bic"),
}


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


ONE_REGRESSOR = grid(HwangValdes, ar=AR, c=C, r2=R2)
_ALL = ONE_REGRESSOR + grid(HwangValdes, ar=AR, c=(20, 0), r2=R2)
_MIDDLE = grid(HwangValdes, c=C, r2=R2)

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
]


def tables(read):
    sizes = pd.concat([read(f"hwang_valdes_{part}") for part in ("known", "unknown", "ivx")])
    sizes = beside(sizes, published.HWANG_VALDES_SIZE)
    theirs = sizes["method"].isin(published.HWANG_VALDES_SIZE["method"])
    ours = sizes["method"].isin(["known c, exact", "default", "automatic K", "our IVX"])
    roots, paper = read("hwang_valdes_coverage"), published.HWANG_VALDES_COVERAGE
    cover = beside(roots, paper, "coverage")
    low, high = (beside(roots, paper, end, decimals)["text"] for end in published.MEASURES[2:])
    return {
        "hwang valdes size": wide(sizes[theirs], ["ar", "c", "r2"]),
        "our defaults": ranges(sizes[ours], ["ar", "c"]),
        "ivx warning": wide(sizes.query("method == 'IVX warns' and ar == 0.5"), ["c"], "r2"),
        "root coverage": wide(cover, ["errors", "c", "psi"]),
        "root limits": wide(cover.assign(text=low + " to " + high), ["errors", "c", "psi"]),
    }


FIGURES = {
    "hwang_valdes_root_level": Panels("level for the root", "size", "r2", "c"),
    "hwang_valdes_power": Panels("effect", "adjusted_power", "r2", "c"),
}
