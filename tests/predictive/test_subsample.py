"""The test for predictability in any window."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.predictive.predictive_ivx import ingredients

from .designs import draw

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def predictors(count):
    return np.column_stack([draw(seed, nobs=100).exog for seed in range(count)])


@pytest.fixture(scope="module")
def pocket():
    """Results on monthly data in which x predicts y only from 2010 to 2014."""
    sample = draw(c=50, nobs=360, correlation=-0.5)
    dates = pd.period_range("1990-01", periods=361, freq="M")
    x = pd.Series(sample.exog, dates, name="x")
    y = sample.endog - 0.5 * x.shift(fill_value=0) * dates.year.isin(range(2010, 2015))
    return lc.PredictiveIVX(y.rename("y"), x).fit(n_boot=199)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("tuning", [{}, {"cov_type": "robust"}, {"ar": 2}])
def test_one_whole_window_is_the_fits_own_test(count, tuning):
    results = lc.PredictiveIVX(draw(nobs=100).endog, predictors(count)).fit(**tuning)
    whole = results.tvalues if count == 1 else results.wald_test(np.eye(2)).statistic
    assert_allclose(results.subsample_test(100 - results.ar, n_boot=99).statistics, whole)


@pytest.mark.parametrize("cov_type", ["nonrobust", "robust"])
def test_each_window_by_hand(cov_type):
    y, x = draw(nobs=100, errors="triples late").endog, predictors(2)
    z, errors, explained = ingredients(y, x.T, 1 - 100**-0.95)
    expected = []
    for first in range(71):
        rows = slice(first, first + 30)
        mean, variance = z[:, rows].mean(1), np.mean(errors[rows] ** 2)
        centred = z[:, rows] - mean[:, None]
        weights = errors[rows] ** 2 if cov_type == "robust" else variance
        meat = (centred * weights) @ centred.T
        meat += 30 * explained * variance / np.mean(errors**2) * np.outer(mean, mean)
        moment = centred @ y[1:][rows]
        expected.append(moment @ np.linalg.solve(meat, moment))
    test = lc.PredictiveIVX(y, x).fit(cov_type=cov_type).subsample_test(30, n_boot=99)
    assert_allclose(test.statistics, expected)
    assert test.statistic == test.statistics.max()


def test_finds_a_pocket_and_its_sign(pocket):
    test = pocket.subsample_test(60, "smaller")
    assert test.statistic == test.statistics.min() < test.critical_value(0.01) < 0
    assert test.pvalue < 0.01 < 0.1 < pocket.subsample_test(60, "larger").pvalue
    end = test.statistics.idxmin()
    assert abs((end - pd.Period("2014-12", "M")).n) <= 18
    assert f"{end - 59} to {end}" in " ".join(str(test).split())


def test_the_critical_value_agrees_with_the_p_value(pocket):
    test = pocket.subsample_test(60, "larger")
    assert_allclose(test.critical_value(test.pvalue), test.statistic)


def test_plot_and_pickle(pocket):
    test = pickle.loads(pickle.dumps(pocket.subsample_test(60)))
    curve, *guides = test.plot(0.1).axes[0].lines
    assert_allclose(curve.get_ydata(), test.statistics)
    limit = test.critical_value(0.1)
    assert sorted(line.get_ydata()[0] for line in guides) == [-limit, limit]


def test_refusals(pocket):
    y, x = draw(nobs=100).endog, predictors(2)
    for window in (5, 361, 0.3):
        with pytest.raises(lc.InputError, match="from 11 to 360"):
            pocket.subsample_test(window)
    with pytest.raises(lc.InputError, match="horizon=1"):
        lc.PredictiveIVX(y, x).fit(2).subsample_test(30)
    with pytest.raises(lc.InputError, match="no side"):
        lc.PredictiveIVX(y, x).fit().subsample_test(30, "larger")
    x[20:50, 1] = 1
    with pytest.raises(lc.InputError, match=r"'x2' is constant .* row 20"):
        lc.PredictiveIVX(y, x).fit().subsample_test(30)
