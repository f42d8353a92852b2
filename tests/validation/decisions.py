"""The numbers behind the studies that report only a yes or a no.

A few decisions seldom change when the code does, so a slice records these numbers too.
"""

import numpy as np

import lowfreq_coint as lc
from lowfreq_coint._numerics.bounded.bounded_fit import Autoregressions
from lowfreq_coint._numerics.core import adf, kernels
from lowfreq_coint.cointegration._checks import assumptions

from . import (
    bounded_checks,
    cavaliere_xu,
    diagnostics,
    kernel_estimators,
    predictive_robust,
    stress,
)


def _checks_of(results):
    return {"checks": results.diagnostics()[["statistic", "pvalue"]]}


def _limits_and_checks(results):
    return {"limits": results.conf_int()} | _checks_of(results)


def _delay(sample):
    model = sample.model(lc.TAOLS)
    fits = [model.fit(rule)._analysis for rule in ("auto", "hwang-sun")]
    found = [assumptions.delay(model.data, fit.tuning, fit.df_resid) for fit in fits]
    return {"delay": [finding.statistic for finding in found]}


def _lag_sum(sample):
    series = Autoregressions(sample.endog, gls=False)
    lags = series.select_lags("maic", adf.default_max_lags(sample.design.nobs))
    return {"lag sum": series._distance_from_one(lags)}


def _smoothness(sample):
    changes = np.diff(sample.exog, axis=0)
    return {"smoothness": kernels.first_order_root(changes) / kernels.smooth_root(len(changes))}


def _q_limits(sample):
    return {f"{name} limits": ends for name, ends in predictive_robust.q_limits(sample).items()}


def _cointegration(case, rng):
    return next(diagnostics.cointegration_pvalues(case, rng, 1))


def _stability(case, rng):
    results = case.fit(rng)
    error = results.model.endog - results.model.exog.sum(axis=1)
    hansen = results.stability_test(n_boot=99, rng=rng).tests
    return {
        "Shin": results.shin_test().pvalue,
        "Hansen": hansen[["statistic", "pvalue"]],
        "LFST": lc.lfst_test(error).pvalue,
    }


# From the method of a `Study` to a function of its sample.
BEHIND_METHOD = {
    stress.warned: lambda s: _limits_and_checks(
        s.fit(lc.ModifiedTAOLS, rng=s.seed, cov_type="HAC")
    ),
    stress.delay_flags: _delay,
    bounded_checks.flags: lambda s: _checks_of(s.fit(lc.BoundedADF)),
    cavaliere_xu.lag_sum_warning: _lag_sum,
    kernel_estimators.is_warned: _smoothness,
    predictive_robust.q_tails: _q_limits,
    predictive_robust.filter_warning: lambda s: _limits_and_checks(
        s.fit(lc.PredictiveIVX, ar=1)
    ),
    predictive_robust.warnings: lambda s: _checks_of(s.fit(lc.PredictiveIVX)),
}
# From the decisions of a `diagnostics.Rates` to a function of its case and a generator.
BEHIND_RATES = {
    diagnostics.finds_cointegration: _cointegration,
    diagnostics.rejects_the_relation: _stability,
    diagnostics.flags: lambda case, rng: _checks_of(case.fit(rng)),
}
