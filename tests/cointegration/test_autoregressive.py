"""The autoregressive long-run variance inside FM-OLS, DOLS and Wright's test."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR, AutoReg

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes

from ..helpers import assert_same, external_data

AR = "autoregressive"


def draw(**design):
    sample = HwangValdes(**design).draw(np.random.default_rng(0))
    return sample.endog, sample.exog[:, 0]


@pytest.mark.parametrize("c", [0, 10])
@pytest.mark.parametrize("order", [1, 3])
def test_fmols_from_the_autocovariances_of_a_statsmodels_var(order, c):
    y, x = draw(nobs=3000, c=c)
    innovations = x[1:] - (1 - c / 3000) * x[:-1]
    errors = np.column_stack([sm.OLS(y, sm.add_constant(x)).fit().resid[1:], innovations])
    var = VAR(errors - errors.mean(0)).fit(order, trend="n")
    effects = var.long_run_effects()
    omega = effects @ var.sigma_u_mle @ effects.T
    one_sided = var.acf(200).sum(0) * var.df_resid / var.nobs

    delta = omega[0, 1] / omega[1, 1]
    centred = x[1:] - x[1:].mean()
    bias = one_sided[0, 1] - delta * one_sided[1, 1]
    slope = (centred @ (y[1:] - delta * innovations) - 3000 * bias) / (centred @ centred)
    se = np.sqrt((omega[0, 0] - delta * omega[0, 1]) / (centred @ centred))

    ours = lc.FMOLS(y, x).fit(AR, order, c=c)
    assert_allclose(ours.bse[1], se, rtol=1e-9)
    # The model's autocovariances and the sample's differ by their end effects.
    assert abs(ours.params[1] - slope) < 0.01 * se


def test_wrights_statistic_from_a_statsmodels_autoregression():
    y, x = draw()
    slope = lc.FMOLS(y, x).fit(AR, 2).params[1]
    resid = y - slope * x
    fitted = AutoReg(resid - resid.mean(), 2, trend="n").fit()
    variance = fitted.sigma2 / (1 - fitted.params.sum()) ** 2
    sums = np.cumsum(y - x - (y - x).mean())
    ours = lc.wright_test(y, x, 1, kernel=AR, bandwidth=2)
    assert_allclose(ours.statistic, sums @ sums / (len(y) ** 2 * variance))


def test_bic_finds_the_order_and_units_do_not_matter():
    y, x = draw(nobs=1000, ar=0.75)
    results = lc.FMOLS(y, x).fit(AR)
    assert results.bandwidth == 1
    assert_same(lc.FMOLS(y, x).fit(AR, results.bandwidth), results)
    assert_allclose(lc.FMOLS(1e6 * y, 1e-5 * x).fit(AR).tvalues, results.tvalues)


def test_the_bonferroni_interval_is_the_union_over_known_roots():
    y, x = draw(c=10)
    model = lc.FMOLS(y, x)
    low, high = lc.root_interval(x, 0.05, method="stock", lags=1).c
    known = (model.fit(AR, 2, c=c, first_stage="augmented") for c in np.linspace(low, high, 33))
    limits = np.array([results.conf_int(0.05)[1] for results in known])
    union = model.fit(AR, 2).bonferroni_conf_int(0.1, lags=1)[0]
    assert_allclose(union, [limits[:, 0].min(), limits[:, 1].max()])


@pytest.mark.parametrize("order", [1.5, 500, "newey-west"])
def test_an_order_that_is_not_one_is_refused(order):
    with pytest.raises(lc.InputError, match="whole number"):
        lc.FMOLS(*draw()).fit(AR, order)


def test_dols_from_least_squares_and_a_statsmodels_autoregression():
    y, x = draw(ar=0.75)
    changes, rows = np.r_[np.nan, np.diff(x)], np.arange(3, len(y) - 1)
    columns = [x[rows], *(changes[rows + shift] for shift in range(-2, 2))]
    ols = sm.OLS(y[rows], sm.add_constant(np.column_stack(columns))).fit()
    fitted = AutoReg(ols.resid, 2, trend="n").fit()
    variance = fitted.sigma2 / (1 - fitted.params.sum()) ** 2
    ours = lc.DOLS(y, x).fit(AR, 2, lags=2, leads=1, drift=False)
    assert_allclose(ours.long_run_variance, variance)
    assert_allclose(ours.bse, ols.bse[:2] * np.sqrt(variance / ols.scale))


def test_dols_chooses_an_order_that_serves_its_other_methods():
    model = lc.DOLS(*draw(nobs=1000, ar=0.75), trend="ct")
    results = model.fit(AR)
    assert results.bandwidth == 1
    assert_same(model.fit(AR, 1), results)
    assert "Order" in results.summary().as_text()
    assert np.isfinite(results.bonferroni_conf_int()).all()


def test_stock_and_watsons_demand_for_money():
    data = external_data("textbook/sw_money.csv")
    model = lc.DOLS.from_formula("mp ~ y + r", data)
    results = model.fit(AR, 2, lags=2, leads=2, df_adjust=True)
    # Hayashi's (2000) figures, recalled and not checked against the book.
    assert_allclose(results.params[["y", "r"]], [0.970, -0.101], atol=1e-3)
    assert_allclose(results.bse[["y", "r"]], [0.046, 0.013], atol=1e-3)


def test_dols_gives_hamiltons_slope_of_consumption_on_income():
    """Hamilton (1994), chapter 19: four leads and lags, and an AR(2) for the residual."""
    data = external_data("textbook/hamilton_coninc.csv")
    model = lc.DOLS.from_formula("lc ~ ly", data)
    results = model.fit(AR, 2, lags=4, leads=4, drift=False)
    assert results.params["ly"] == pytest.approx(0.9921585, abs=5e-8)
