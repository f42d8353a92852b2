"""Studies of the predictive regressions."""

from dataclasses import replace

import numpy as np

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.linear import Estimate
from lowfreq_coint._numerics.predictive import similar_t
from lowfreq_coint.predictive._similar_results import SimilarInference
from lowfreq_coint.simulation import MoreiraMourao, Outcome, baselines

from .study import Study, grid
from .tables import ranges

TAILS = ("smaller", "larger")


def similar_tails(sample):
    results = sample.fit(lc.SimilarT)
    return {tail: results.t_test("x1 = 0", tail).pvalue for tail in TAILS}


def similar_inferences(samples, robust=False):
    """Each sample's `SimilarT` inference, with the numerics run on many at once."""
    y, x = np.array([(sample.endog, sample.exog) for sample in samples]).swapaxes(0, 1)
    n_trend, tests = len(samples[0].keywords["trend"]), {}
    lags = similar_t.predictor_lags(x, "bic", n_trend)
    for k in np.unique(lags):
        which = np.flatnonzero(lags == k)
        for rows in np.array_split(which, -(-len(which) // 10)):
            fit = similar_t.regress(y[rows], x[rows], n_trend, k)
            fit = fit.robust() if robust else fit
            critical = similar_t.critical_values(fit, y.shape[1] - 1)
            for i, slope, se, values in zip(rows, fit.slope, fit.se, critical, strict=True):
                tests[i] = SimilarInference(Estimate(slope[None], se[None, None] ** 2), values)
    return [tests[i] for i in range(len(samples))]


def _similar_tails_in_a_batch(samples):
    return [
        {tail: test.pvalue(np.ones(1), 0.0, tail) for tail in TAILS}
        for test in similar_inferences(samples)
    ]


similar_tails.batch = _similar_tails_in_a_batch


def others(sample):
    ivx = sample.model(lc.PredictiveIVX)
    results = ivx.fit()
    tests = {
        "OLS": baselines.ols(sample),
        "SimilarT": sample.fit(lc.SimilarT),
        "IVX": results,
        "IVX robust": ivx.fit(cov_type="robust"),
    }
    for name in ("strict", "paper"):
        tests[f"Q {name}"] = Outcome(interval=results.bonferroni_conf_int(0.1, levels=name))
    return tests


def _starts(nobs):
    shared = {"nobs": nobs, "trend": ["c", "ct"], "correlation": [-0.95, -0.5, 0.95], "mean": 3}
    inside, outside = (
        [round(nobs * (1 - root), 3) for root in roots]
        for roots in ((0.5, 0.83, 0.93, 0.97, 0.993), (1, 1.007, 1.02))
    )
    starts = grid(MoreiraMourao, **shared, c=inside, start=["mean", "stationary", "far"])
    return starts + grid(MoreiraMourao, **shared, c=outside)


_TEN = {"alpha": 0.1}
_HEAVY = grid(MoreiraMourao, errors=["t", "garch"], nobs=[100, 500], c=[0, 5, 20, 50])
_STATIONARY = [replace(d, start="stationary") if d.c else d for d in _HEAVY]

STUDIES = [
    Study("similar_size", _starts(100) + _starts(500), similar_tails, 10_000, settings=_TEN),
    Study("similar_errors", _STATIONARY, similar_tails, 10_000, settings=_TEN),
    Study(
        "predictive_others",
        grid(MoreiraMourao, errors=["normal", "garch"], nobs=[100, 500], c=[0, 5, 20]),
        others,
        settings=_TEN,
    ),
]


def tables(read):
    return {
        "similar size": ranges(read("similar_size"), ["nobs", "trend"], "correlation"),
        "similar errors": ranges(read("similar_errors"), ["errors", "nobs"]),
        "predictive others": ranges(read("predictive_others"), ["errors", "nobs"]),
    }
