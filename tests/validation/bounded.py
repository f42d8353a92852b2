"""Studies of the unit root tests for bounded series."""

from functools import partial

import numpy as np

import lowfreq_coint as lc
from lowfreq_coint._numerics.bounded import STATISTICS
from lowfreq_coint.simulation import CavaliereXu

from .study import Study, grid


def fit(sample, **tuning):
    """With 499 simulated paths, as in the paper."""
    return sample.fit(lc.BoundedADF, n_sim=499, rng=sample.seed, **tuning)


def five_tests(sample, **tuning):
    """The p-values of `tests`, without the cost of those that ignore the bounds."""
    results = fit(sample, **tuning)
    return dict(zip(STATISTICS, results._pvalues_at(results._bounds[None])[0], strict=True))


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
