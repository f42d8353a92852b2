"""The lags and the steps behind the bounded tests."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.tsa.tsatools import lagmat

import lowfreq_coint as lc

from .test_bounded import words


@pytest.fixture(scope="module")
def recent_rate():
    return lc.datasets.load_us_monthly()["tbill"]["2008-12":]


def adf_by_ols(x, lags):
    x = np.asarray(x) - np.mean(x)
    lagged, change = lagmat(np.diff(x), lags, trim="both", original="sep")
    return sm.OLS(change[:, 0], np.column_stack([x[lags:-1], lagged])).fit()


def lag_sum_below_one(x, lags):
    """In standard errors."""
    return -adf_by_ols(x, lags).t_test(([[0] + [1] * lags], [1])).tvalue.item()


@pytest.mark.parametrize(("lags", "used"), [("maic", 5), (9, 9)])
def test_a_lag_sum_near_or_above_one_is_not_used(recent_rate, lags, used):
    with pytest.warns(lc.ValidityWarning, match=f"the {used} lagged changes sum to"):
        results = lc.BoundedADF(recent_rate, lower=0).fit(lags, n_sim=499)
    assert (results.lags, results.variance_lags) == (used, 2)
    assert lag_sum_below_one(recent_rate, used) < 1
    assert lag_sum_below_one(recent_rate, 3) < 3 < lag_sum_below_one(recent_rate, 2)

    full, short = adf_by_ols(recent_rate, used), adf_by_ols(recent_rate, 2)
    remainder = 1 - short.params[1:].sum()
    assert_allclose(results.statistic, full.tvalues[0])
    assert_allclose(results.long_run_variance, short.scale / remainder**2)
    adf_alpha = results.nobs * short.params[0] / remainder
    assert_allclose(results.tests.loc["adf_alpha", "statistic"], adf_alpha)
    assert results.tests["pvalue"].min() > 0.05 and not results.bonferroni_test().reject
    assert "use 2 lags instead" in words(results)


@pytest.mark.filterwarnings("error")
def test_a_precise_lag_sum_near_one_is_kept():
    changes = sm.tsa.ArmaProcess([1, -0.97]).generate_sample(
        4000, distrvs=np.random.default_rng(0).standard_normal
    )
    results = lc.BoundedADF(changes.cumsum()).fit(lags=1)
    assert results.variance_lags == 1
    assert_allclose(results.long_run_variance, 0.03**-2, rtol=0.5)


def test_paths_reselect_their_lags_in_a_long_series():
    model = lc.BoundedADF(np.random.default_rng(0).standard_normal(5_200).cumsum())
    fixed, reselected = (model.fit(max_lags=8, reselect=k, n_sim=99) for k in (False, True))
    assert fixed.statistic == reselected.statistic
    # The shocks are the same, so only paths that choose other lags can differ.
    differ = ~np.isclose(fixed._draws[0, 1], reselected._draws[0, 1], rtol=1e-4)
    assert 0.1 < differ.mean() < 1
