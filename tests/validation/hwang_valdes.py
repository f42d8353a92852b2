"""Studies of the cointegrating regressions and the intervals for a root."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, Outcome, Sample, baselines

from . import published
from .figures import Panels
from .stress import modified
from .study import Study, grid, sharing_belts
from .tables import gaps, spans, with_published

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
    return sharing_belts(sample, lc.ModifiedTAOLS).fit(rng=sample.seed, drift=False, **tuning)


def known_roots(sample):
    model, k, c = sample.model(lc.ModifiedTAOLS), n_basis(sample), sample.design.c
    return {
        "TA-OLS": model.fit(k, c=0, drift=False),
        "known c": model.fit(k, c=c, correction="local", drift=False),
        "known c, exact": model.fit(k, c=c, drift=False),
    }


def unknown_roots(sample):
    published = {name: bonferroni(sample, name, correction="local") for name in ROOT_METHODS}
    exact = {
        "their K": bonferroni(sample),
        "Hwang-Sun K": bonferroni(sample, n_basis="hwang-sun"),
    }
    return published | exact


def power_curves(sample):
    tests = {name: bonferroni(sample, name, correction="local") for name in [*ROOT_METHODS][1:]}
    printed = sample.fit(lc.IVX, method="hwang-valdes")
    return {"known c": known_roots(sample)["known c"], **tests, "IVX as printed": printed}


def root_levels(sample, root="modified Hansen"):
    results = bonferroni(sample, root, correction="local")
    return {
        f"{level:g}": Outcome(interval=results.bonferroni_conf_int(levels=(level, 0.05)))
        for level in (0.01, 0.05, 0.1, 0.2, 0.3, 0.5)
    }


def noncentral(sample):
    return baselines.noncentral_t(sample, n_basis(sample))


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


def root_variants(sample):
    interval = partial(lc.root_interval, sample.endog, lags="bic", n_boot=199, rng=sample.seed)
    found = {
        "restricted residuals": interval(method="restricted_bootstrap", lags="aic"),
        "Elliott-Stock": interval(method="elliott_stock"),
        "unequal tails": interval((0.06, 0.04), method="elliott_stock"),
        "kernel variance": interval(method="elliott_stock_kernel"),
    }
    return {name: Outcome(interval=root.rho) for name, root in found.items()}


ONE_REGRESSOR = grid(HwangValdes, ar=AR, c=C, r2=R2)
_ALL = ONE_REGRESSOR + grid(HwangValdes, ar=AR, c=(20, 0), r2=R2)
_MIDDLE = grid(HwangValdes, c=C, r2=R2)

STUDIES = [
    Study("hwang_valdes_known", _ALL, known_roots, 5000),
    Study("hwang_valdes_unknown", _ALL, unknown_roots),
    Study("hwang_valdes_default", _ALL, {"our defaults": modified}),
    Study(
        "hwang_valdes_noncentral",
        grid(HwangValdes, c=[0, 10, 20], r2=[0.25, 0.75]),
        noncentral,
    ),
    Study(
        "hwang_valdes_root_variants",
        grid(Root, errors="AR", c=[5, 20], psi=[0, 0.5]),
        root_variants,
        keep=("coverage",),
    ),
    Study(
        "hwang_valdes_root_level_elliott_stock",
        grid(HwangValdes, c=C, r2=[0.25, 0.75]),
        partial(root_levels, root="Elliott-Stock"),
    ),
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
    sizes = pd.concat(
        [read(f"hwang_valdes_{part}") for part in ("known", "unknown", "default")]
    )
    theirs = sizes["method"].isin(published.HWANG_VALDES_SIZE["method"])
    ours = sizes["method"].isin(["known c, exact", "their K", "Hwang-Sun K", "our defaults"])
    roots = read("hwang_valdes_coverage")
    return {
        "our defaults": spans(sizes[ours].assign(c="all"), ["c"]),
        "sizes": spans(with_published(sizes[theirs], published.HWANG_VALDES_SIZE), ["c"]),
        "coverage gaps": gaps(
            roots, published.HWANG_VALDES_COVERAGE, ["errors", "c", "psi"], "coverage"
        ),
    }


FIGURES = {
    "hwang_valdes_root_level": Panels("level for the root", "size", "r2", "c"),
    "hwang_valdes_root_level_elliott_stock": Panels("level for the root", "size", "r2", "c"),
    "hwang_valdes_power": Panels("effect", "adjusted_power", "r2", "c", main="modified Hansen"),
}
