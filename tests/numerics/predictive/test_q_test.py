"""The Bonferroni Q-test, from the recipe in Campbell and Yogo's implementation notes."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc

from ..textbook import near_unit_root

NOBS = 200


@pytest.mark.parametrize("lags", [0, 1])
def test_the_interval_joins_those_at_the_ends_of_the_roots_interval(lags):
    x = near_unit_root(8, NOBS, ar=0.4)
    shocks, own = (np.random.default_rng(seed).standard_normal(NOBS) for seed in (0, 1))
    y = np.r_[0, 2 * own - 3 * shocks]
    design = sm.add_constant(x[:-1])
    outcome, first_order = sm.OLS(y[1:], design).fit(), sm.OLS(x[1:], design).fit()
    change = np.diff(x)
    past = np.r_[0, change[:-1]][:, None][:, :lags]
    predictor = sm.OLS(change, np.column_stack([design, past])).fit()
    omega = np.sqrt(predictor.scale) / (1 - predictor.params[2:].sum())
    delta = np.corrcoef(outcome.resid, predictor.resid)[0, 1]
    loading = delta * np.sqrt(outcome.scale) / omega
    serial = (
        (NOBS - 2) / 2 * loading * (omega**2 / first_order.scale - 1) * first_order.bse[1] ** 2
    )
    half = stats.norm.isf(0.025) * np.sqrt(1 - delta**2) * outcome.bse[1]

    roots = lc.root_interval(x, 0.05, method="dfgls", lags=lags, explosive=True).rho
    slopes = [
        sm.OLS(y[1:] - loading * (x[1:] - rho * x[:-1]), design).fit().params[1] + serial
        for rho in roots
    ]
    results = lc.PredictiveIVX(y, x).fit(cov_type="nonrobust")
    found = results.bonferroni_conf_int(0.1, levels="strict", lags=lags)[0]
    assert_allclose(found, [min(slopes) - half, max(slopes) + half], rtol=1e-6)
