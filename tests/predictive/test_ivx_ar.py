"""IVX-AR, against the published statistics, R and statsmodels."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.stats import multivariate_normal
from statsmodels.datasets import macrodata
from statsmodels.tsa.arima_process import arma_acovf

import lowfreq_coint as lc
from lowfreq_coint._numerics.predictive import error_filter

from ..helpers import external_data
from .designs import draw

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")

# R ivx 1.1.1: data, rows, outcome, each predictor's Wald statistic, ar, and the order used.
R_IVX_AR = [
    ("macrodata", 203, "infl", {"tbilrate": 9.19013}, 1, 1),
    ("macrodata", 100, "infl", {"unemp": 2.103707}, 2, 2),
    ("macrodata", 203, "infl", {"unemp": 1.664764}, "aic", 3),
    ("kms_monthly", 1033, "Ret", {"DP": 2.746889}, 1, 1),
    ("kms_monthly", 500, "Ret", {"BM": 3.740291}, 3, 3),
    ("kms_monthly", 1033, "Ret", {"DP": 2.53284, "TBL": 1.626619}, 1, 1),
    ("kms_monthly", 1033, "Ret", {"DP": 3.00645}, "aic", 5),
    ("kms_monthly", 1033, "INF", {"TBL": 14.90237}, 4, 4),
    ("kms_quarterly", 345, "Ret", {"DP": 2.531964}, 1, 1),
    ("kms_quarterly", 345, "Ret", {"BM": 5.489068, "TMS": 0.4921384}, 4, 4),
    ("kms_quarterly", 345, "Ret", {"TBL": 1.12178}, "aic", 4),
    ("ylpc", 174, "hpi", {"inv": 16.87427}, "aic", 4),
]


@pytest.mark.parametrize(("name", "rows", "y", "each", "ar", "order"), R_IVX_AR)
def test_equals_r(name, rows, y, each, ar, order):
    data = macrodata.load_pandas().data if name == "macrodata" else external_data(f"{name}.csv")
    ours = lc.PredictiveIVX(data[y][:rows], data[[*each]][:rows]).fit(ar=ar)
    assert ours.ar == order
    # R's optimiser stops about this far from the likelihood's maximum.
    assert_allclose(ours.tvalues**2, [*each.values()], rtol=1e-4)


@pytest.mark.parametrize(("name", "ar", "published"), [("inv", 1, 13.785), ("cpi", 5, 1.803)])
def test_gives_table_1_of_yang_long_peng_and_cai(name, ar, published):
    data = external_data("ylpc.csv")
    ours = lc.PredictiveIVX(data["hpi"], data[name]).fit(ar=ar)
    assert_allclose(ours.tvalues**2, published, atol=0.001)


@pytest.mark.parametrize("root", [-0.6, 0.5, 1.0])
def test_the_autoregression_maximises_the_gaussian_likelihood(root):
    errors = draw(ar=root, nobs=30).endog
    lags = np.abs(np.subtract.outer(range(31), range(31)))

    def deviance(point):
        phi, variance = point[:2], np.exp(point[2])
        if np.abs(np.roots([1, *-phi])).max() >= 1:
            return np.inf
        covariance = arma_acovf([1, *-phi], [1], 31, variance)[lags]
        return -multivariate_normal(cov=covariance).logpdf(errors)

    best = minimize(deviance, np.zeros(3), method="Nelder-Mead").x[:2]
    assert_allclose(error_filter.maximum_likelihood(errors, 2).phi, best, atol=1e-3)


def test_is_ivx_on_the_filtered_series():
    sample = draw(ar=0.6)
    tuning = {"horizon": 2, "cov_type": "robust"}
    results = sample.fit(lc.PredictiveIVX, ar=2, **tuning)
    weights = np.r_[1, -results.ar_params]
    y, x = (np.convolve(v, weights, "valid") for v in (sample.endog, sample.exog))
    assert_allclose(
        results.summary_frame(), lc.PredictiveIVX(y, x).fit(**tuning).summary_frame()
    )


@pytest.mark.filterwarnings("ignore:.* far from the values:lowfreq_coint.InputWarning")
def test_the_first_outcome_is_not_used():
    sample = draw(ar=0.6)
    changed = lc.PredictiveIVX(np.r_[50, sample.endog[1:]], sample.exog).fit(ar=1)
    assert_allclose(changed.pvalues, sample.fit(lc.PredictiveIVX, ar=1).pvalues)


@pytest.mark.parametrize(("root", "order"), [(0, 0), (0.6, 1)])
def test_the_chosen_order_refits_and_reloads(root, order):
    model = draw(ar=root, correlation=0).model(lc.PredictiveIVX)
    results = pickle.loads(pickle.dumps(model.fit(ar="bic")))
    assert results.ar == len(results.ar_params) == order
    assert str(results.summary()) == str(model.fit(ar=order).summary())


def test_the_bootstrap_is_near_normal_for_an_exogenous_predictor():
    model = draw(ar=0.6, correlation=0, c=50).model(lc.PredictiveIVX)
    results = model.fit(ar=1, inference="bootstrap")
    assert_allclose((results.conf_int() - results.params) / results.bse, [[-2, 2]], atol=0.4)


def test_a_filter_that_absorbs_a_slope_is_flagged_and_the_remedy_works():
    sample = draw(ar=0.3, slope=1)
    with pytest.warns(lc.ValidityWarning, match="as if the slopes were zero"):
        sample.fit(lc.PredictiveIVX, ar=1)
    net = sample.endog - np.r_[0, sample.exog[:-1]]
    assert not lc.PredictiveIVX(net, sample.exog).fit(ar=1).diagnostics()["flagged"].any()


@pytest.mark.parametrize("ar", [-1, 1.5, True, "auto", 51])
def test_bad_orders(ar):
    with pytest.raises(lc.InputError, match="from 0 to 50"):
        draw().fit(lc.PredictiveIVX, ar=ar)


def test_the_q_test_has_no_filter():
    with pytest.raises(lc.InputError, match="ar=0"):
        draw().fit(lc.PredictiveIVX, ar=1).bonferroni_conf_int()
