"""The rule that chooses K for testing."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.api import OLS
from statsmodels.tsa.stattools import acf

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import n_basis
from lowfreq_coint._numerics.core import spectrum
from lowfreq_coint.simulation import Stress, monte_carlo

from ..helpers import margin
from ..numerics.textbook import adf_ols

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def chosen(design, seeds=range(9), model=lc.TAOLS, **tuning):
    draws = (design.draw(np.random.default_rng(seed)) for seed in seeds)
    return np.median([sample.fit(model, **tuning).n_basis for sample in draws])


def test_the_shape_of_a_pure_delay():
    # u0(t) = r e(t-2) + noise, so the only lagged covariance is G(2)[0, 1] = r.
    r, e = 0.6, np.random.default_rng(0).standard_normal((2, 500))
    u = np.column_stack([r * np.roll(e[0], 2) + 0.8 * e[1], e[0]])
    sample = spectrum.standardised_blocks(u, 5)
    assert spectrum.select_order(sample, 2, len(u)) == 2
    population = np.eye(6)
    population[0, 5] = population[5, 0] = r
    assert_allclose(sample[:6, :6], population, atol=0.15)
    shape = spectrum.Autoregression.of(population, 2, 2).shape()
    assert_allclose(shape.level, [[1, r], [r, 1]])
    assert_allclose(shape.slope, [[0, 2 * r], [-2 * r, 0]])
    assert_allclose(shape.curvature, [[0, 4 * r], [4 * r, 0]])


def test_the_delay_limit_predicts_the_bias_of_t():
    design, count, t_values, predicted = Stress(nobs=1000, delay=3), 40, [], []
    level, slope = np.array([[1, 0.5**0.5], [0.5**0.5, 1]]), 3 * 0.5**0.5
    shape = spectrum.SpectralShape(level, np.array([[0, slope], [-slope, 0]]), None)
    for seed in range(200):
        sample = design.draw(np.random.default_rng(seed))
        t_values.append(sample.fit(lc.TAOLS, n_basis=count).t_test("x1 = 1").tvalue)
        spread = np.array([[sample.exog.std() * 1001**0.5]])
        predicted.append(n_basis.DELAY_BIAS * count / n_basis._delay_limit(shape, spread))
    # The standard error of a mean of 200 t-statistics is 0.07.
    assert np.mean(predicted) > 0.3
    assert abs(abs(np.mean(t_values)) - np.mean(predicted)) < 0.2


@pytest.mark.parametrize(("nobs", "expected"), [(100, 11), (200, 16), (1000, 42)])
def test_white_noise_gets_the_cap(nobs, expected):
    assert chosen(Stress(nobs=nobs)) == expected == int(0.4 * nobs ** (2 / 3) + 3)


def test_each_cause_lowers_k():
    assert chosen(Stress(c=20, delay=4)) < chosen(Stress(c=20, delay=2)) < 16
    assert chosen(Stress(error_ar=0.75)) < 10
    # An error that is persistent at the fourth lag alone is hidden from a VAR(1).
    e = np.random.default_rng(0).standard_normal((2, 201))
    x = e[0].cumsum()
    model = lc.TAOLS(x + lfilter([1], [1, 0, 0, 0, -0.8], e[1]), x)
    assert model.fit().n_basis < 12 and model.fit("hwang-sun").n_basis > 32


def test_the_limit_for_sums_is_the_formula_for_their_autoregression():
    u = lfilter([1, -0.6], [1, -0.9], np.random.default_rng(0).standard_normal(200))
    sums = pd.Series(u[1:]).rolling(4).sum().dropna()
    phi = acf(sums, nlags=4)[4]
    # For an AR(1), the spectrum's curvature over its level is 2 phi / (1 - phi)^2.
    bias = 2 * phi / (1 - phi) ** 2 * np.pi**2 / 6
    expected = (1 / (2 * bias**2)) ** 0.2 * 50**0.8
    assert_allclose(n_basis._optimal_for_sums(u[:, None]), expected)


def test_a_slow_error_under_noise_and_a_long_delay_lower_k():
    assert chosen(Stress(error_ar=0.9, error_ma=-0.6)) <= 10
    assert chosen(Stress(c=10, delay=10)) <= 8


def test_the_innovations_and_the_error_are_those_of_two_regressions():
    sample = Stress(c=25, delay=6, x_ar=0.3).draw(np.random.default_rng(0))
    y, x = sample.endog - sample.endog.mean(), sample.exog[:, 0] - sample.exog.mean()
    level, *lags = adf_ols(x, 4, 0).params
    innovations = x[1:] - (1 + level / (1 - sum(lags))) * x[:-1]
    slope = OLS(y[1:], np.column_stack([x[1:], innovations])).fit().params[0]
    found = n_basis._error_and_innovations(sample.model(lc.TAOLS).data.system)
    assert_allclose(found, np.column_stack([y[1:] - slope * x[1:], innovations]), atol=1e-9)


def test_a_long_delay_is_seen_far_from_a_unit_root():
    assert chosen(Stress(c=25, delay=8, r2=0.3), seeds=range(25)) <= 7


@pytest.mark.parametrize("model", [lc.TAOLS, lc.TIV])
@pytest.mark.parametrize("trend", ["c", "ct", "ctt"])
def test_four_degrees_of_freedom_remain(model, trend):
    sample = Stress(error_ar=0.97, n_regressors=3).draw(np.random.default_rng(0))
    assert model(sample.endog, sample.exog, trend=trend).fit().df_resid >= 4


def test_a_regressor_that_is_anothers_lag_is_fitted(data):
    model = lc.TAOLS.from_formula("y ~ x + x.shift(3)", data)
    assert np.isfinite(model.fit(cov_type="robust").bse).all()


def test_a_delayed_response_keeps_its_size():
    def both(sample):
        model = sample.model(lc.ModifiedTAOLS)
        return {rule: model.fit(rule, root_method="stock") for rule in ("auto", "hwang-sun")}

    table = monte_carlo(Stress(c=10, delay=2), both, n_reps=150, effects=100).set_index(
        "method"
    )
    assert table.loc["auto", "size"] < 0.05 + margin(0.05, 150)
    assert table.loc["auto", "power"] > 0.8 and table.loc["hwang-sun", "size"] > 0.8
