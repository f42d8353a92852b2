"""Studies of the predictive tests under changing variances and autocorrelated errors."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

import lowfreq_coint as lc
from lowfreq_coint._inference.inference import score_pvalue
from lowfreq_coint._input import options
from lowfreq_coint._numerics.predictive import error_filter, predictive_ivx, similar_t
from lowfreq_coint._numerics.predictive.fitted_design import fit_predictive
from lowfreq_coint.predictive._bootstrap import Ranks
from lowfreq_coint.simulation import Sample

from ..predictive.designs import Returns
from . import predictive_fitted as fitted
from .predictive import TAILS, similar_inferences
from .study import Study, grid
from .tables import beside, spans, wide

MONTHLY = Path(__file__).parents[3] / "shared" / "data" / "kms_monthly.csv"
PREDICTORS = ["DE", "LTY", "DY", "DP", "TBL", "EP", "BM", "INF", "DFY", "NTIS", "TMS"]
# Fewer draws than the default. More would add a little power, and keep the level.
N_BOOT = 199


@cache
def _fitted(predictor):
    data = pd.read_csv(MONTHLY)
    return fit_predictive(data["Ret"].to_numpy(), data[[predictor]].to_numpy(), 1)


@dataclass(frozen=True)
class RealReturns:
    """The monthly excess return and one predictor, redrawn with a slope of zero."""

    predictor: str

    def draw(self, rng):
        y, x = _fitted(self.predictor).draw(rng)
        return Sample(y, x[:, 0], 0.0, keywords={"trend": "c"})


def _as_pvalue(rejects):
    """A yes or no, so that a study's size is the share of yes."""
    return 0.0 if rejects else 1.0


def two_sided(sample):
    pvalues = {}
    for cov_type, suffix in (("nonrobust", ""), ("robust", " robust")):
        for name, model in (("SimilarT", lc.SimilarT), ("IVX", lc.PredictiveIVX)):
            pvalues[name + suffix] = sample.fit(model, cov_type=cov_type).pvalues[0]
    return pvalues


def _two_sided_in_a_batch(samples):
    """The same p-values, with the numerics run on all samples at once."""
    y, x = np.array([(sample.endog, sample.exog) for sample in samples]).swapaxes(0, 1)
    root, columns = 1 - (y.shape[1] - 1) ** -0.95, {}
    for robust, suffix in ((False, ""), (True, " robust")):
        tests = similar_inferences(samples, robust)
        columns["SimilarT" + suffix] = [t.pvalue(np.ones(1), 0.0, "two-sided") for t in tests]
        slopes, cov = predictive_ivx.estimate(y, x[:, None], 1, root, robust)
        columns["IVX" + suffix] = 2 * ndtr(-np.abs(slopes[:, 0]) / np.sqrt(cov[:, 0, 0]))
    return pd.DataFrame(columns).to_dict("records")


two_sided.batch = _two_sided_in_a_batch


def _ivx_t(y, x):
    slopes, cov = predictive_ivx.estimate(y, x, 1, 1 - (y.shape[1] - 1) ** -0.95, False)
    return slopes[:, 0] / np.sqrt(cov[:, 0, 0])


def bootstrap_tails(sample):
    return bootstrap_tails.batch([sample])[0]


def _bootstrap_tails_in_a_batch(samples, n_boot=N_BOOT):
    """Both models' one-sided p-values, without their checks of the data and options."""
    ys, xs = np.array([(sample.endog, sample.exog) for sample in samples]).swapaxes(0, 1)
    tests, ivx_t = similar_inferences(samples, robust=True), _ivx_t(ys, xs[:, None])
    answers = []
    for i, lags in enumerate(similar_t.predictor_lags(xs, "bic", 1)):
        seed, process = options.seed(samples[i].seed), fit_predictive(ys[i], xs[i, :, None], 1)
        ((y, x),) = process.bootstrap_batches(n_boot, seed)
        ivx_score = Ranks(_ivx_t(y, x)).score(ivx_t[i])
        if len(process.coefs) != lags + 1:
            process = fit_predictive(ys[i], xs[i, :, None], 1, order=lags + 1)
            ((y, x),) = process.bootstrap_batches(n_boot, seed)
        draws = similar_t.own_scores(
            similar_t.regress(y, x[:, 0], 1, lags).robust(), len(y.T) - 1
        )
        scores = {"SimilarT": Ranks(draws).score(tests[i]._score(0.0, False)), "IVX": ivx_score}
        answers.append(
            {
                f"{name} {tail}": score_pvalue(scores[name], tail)
                for name in scores
                for tail in TAILS
            }
        )
    return answers


bootstrap_tails.batch = _bootstrap_tails_in_a_batch


def q_limits(sample):
    results = sample.fit(lc.PredictiveIVX)
    tuning = {"levels": "paper", "n_boot": N_BOOT, "rng": sample.seed}
    return {
        cov_type: results.bonferroni_conf_int(0.1, cov_type=cov_type, **tuning)[0]
        for cov_type in ("nonrobust", "robust")
    }


def q_tails(sample):
    answers = {}
    for cov_type, (lower, upper) in q_limits(sample).items():
        answers[f"{cov_type} smaller"] = _as_pvalue(upper < 0)
        answers[f"{cov_type} larger"] = _as_pvalue(lower > 0)
    return answers


def filtered(sample):
    model = sample.model(lc.PredictiveIVX)
    return {"IVX": model.fit().pvalues[0], "IVX-AR": model.fit(ar=1).pvalues[0]}


def _filtered_in_a_batch(samples):
    y, x = np.array([(sample.endog, sample.exog) for sample in samples]).swapaxes(0, 1)
    x = x[:, None]
    errors = predictive_ivx.forecast_errors(y, x)
    phi = np.array([error_filter.maximum_likelihood(each, 1).phi for each in errors])
    t = {"IVX": _ivx_t(y, x), "IVX-AR": _ivx_t(*error_filter.filter_regression(y, x, phi)[:2])}
    return (2 * ndtr(-pd.DataFrame(t).abs())).to_dict("records")


filtered.batch = _filtered_in_a_batch


def filtered_by_bic(sample):
    return {"IVX-AR, BIC": sample.fit(lc.PredictiveIVX, ar="bic").pvalues[0]}


def filter_warning(sample):
    results = sample.fit(lc.PredictiveIVX, ar=1)
    ((lower, upper),) = results.conf_int()
    misses, warned = not lower < sample.truth < upper, results._diagnostics[-1].flagged
    return {
        "interval misses": _as_pvalue(misses),
        "warned": _as_pvalue(warned),
        "misses unwarned": _as_pvalue(misses and not warned),
    }


def warnings(sample):
    checks = sample.fit(lc.PredictiveIVX)._diagnostics
    answers = {check.name: _as_pvalue(check.flagged) for check in checks}
    return answers | {"any": min(answers.values())}


def any_window(sample):
    results = sample.fit(lc.PredictiveIVX, cov_type="robust")
    test = results.subsample_test(results.nobs // 3, n_boot=N_BOOT, rng=sample.seed)
    return {"size": test.pvalue}


SOUND = {
    "random walk": {},
    "T = 60": {"nobs": 60, "c": 5},
    "t(5) errors": {"errors": "t", "c": 10},
    "AR(2) predictor, true slope": {"x_ar": 0.5, "c": 5, "slope": 0.1},
}
FAULTY = {
    "s.d. triples late": {"errors": "triples late"},
    "s.d. doubles late": {"errors": "doubles late", "c": 5, "correlation": -0.5},
    "lagged twice": {"shift": 1},
    "lagged twice, correlation -0.5, T = 100": {"shift": 1, "correlation": -0.5, "nobs": 100},
    "sums of 12": {"overlap": 12},
    "AR(1) errors of 0.3": {"ar": 0.3, "c": 5, "correlation": -0.5},
}
BORDERLINE = {"GARCH": {"errors": "garch", "c": 5}}


@dataclass(frozen=True)
class Case:
    """A named variant of `Returns`."""

    case: str

    def draw(self, rng):
        return Returns(**(SOUND | FAULTY | BORDERLINE)[self.case]).draw(rng)


_VARIANCES = ["constant", "garch", "triples early", "triples late"]
_AUTOCORRELATED = [
    *grid(Returns, ar=[0.3, 0.6], correlation=0),
    *grid(Returns, ar=[0.3, 0.6], correlation=-0.95, c=[0, 20]),
]
_OVERLAPPING = [
    Returns(nobs=500, overlap=4, correlation=-0.5, c=20),
    Returns(nobs=500, overlap=12, correlation=-0.9),
    Returns(nobs=500, overlap=12, correlation=-0.9, c=20),
]
STUDIES = [
    Study("predictive_real", grid(RealReturns, predictor=PREDICTORS), two_sided),
    Study("predictive_warnings", grid(Case, case=[*SOUND, *FAULTY, *BORDERLINE]), warnings),
    Study("predictive_ar", _AUTOCORRELATED, filtered),
    Study("predictive_ar_bic", _AUTOCORRELATED, filtered_by_bic),
    Study("predictive_ar_slope", grid(Returns, ar=0.3, slope=[0.1, 1]), filter_warning),
    Study(
        "predictive_bootstrap",
        grid(Returns, errors=_VARIANCES, c=[0, 5, 10, 20, 50])
        + grid(Returns, errors="falls early"),
        bootstrap_tails,
    ),
    Study(
        "predictive_q",
        grid(Returns, errors=["triples late", "falls early"]),
        q_tails,
    ),
    Study(
        "predictive_windows",
        grid(Returns, errors=["constant", "triples late"]),
        any_window,
    ),
    Study(
        "predictive_macro", grid(fitted.Macro, pair=[*fitted.PAIRS]), fitted.macro_tests, 1000
    ),
    Study(
        "predictive_size_check",
        grid(fitted.SizeCheck, pair=[*fitted.PAIRS]),
        fitted.macro_tests,
        1000,
    ),
    Study("predictive_overlap", _OVERLAPPING, fitted.overlap_tests, 1000),
    Study(
        "predictive_horizon",
        grid(RealReturns, predictor=["DP", "BM", "DFY", "NTIS", "TMS"]),
        fitted.horizon_tests,
        1000,
    ),
    Study(
        "predictive_forecasts",
        grid(RealReturns, predictor=PREDICTORS),
        fitted.forecast_tests,
        1000,
    ),
]


def tables(read):
    autocorrelated = pd.concat([read("predictive_ar"), read("predictive_ar_bic")])
    returns = pd.concat([read("predictive_real"), read("predictive_forecasts")])
    macro = beside(read("predictive_macro"), read("predictive_size_check"))
    return {
        "real returns": wide(returns, ["predictor"]),
        "horizon": wide(read("predictive_horizon"), ["predictor"]),
        "macro": wide(macro, ["pair"]),
        "overlap": wide(read("predictive_overlap"), ["overlap", "correlation", "c"]),
        "bootstrap": spans(read("predictive_bootstrap"), ["errors"]),
        "robust q": wide(read("predictive_q"), ["errors"]),
        "ivx ar": wide(autocorrelated, ["ar", "correlation", "c"]),
        "ivx ar slope": wide(read("predictive_ar_slope"), ["slope"]),
        "windows": wide(read("predictive_windows"), ["errors"]),
        "warnings": wide(read("predictive_warnings"), ["case"]),
    }
