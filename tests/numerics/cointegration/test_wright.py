"""Wright's statistics from their definitions, and his set's projections."""

import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize_scalar

import lowfreq_coint as lc

from ..textbook import bartlett_sums, cointegrated, powers, residuals

TUNING = {"kernel": "bartlett", "bandwidth": 4}


@pytest.mark.parametrize(("trend", "n_trend"), [("n", 0), ("c", 1), ("ct", 2)])
def test_the_three_statistics(trend, n_trend):
    y, x = cointegrated()
    terms, beta = powers(len(y), n_trend), [1.1, 0.9]
    slopes = lc.FMOLS(y, x, trend=trend).fit(**TUNING).params[-2:]
    variance = bartlett_sums(residuals(y - x @ slopes, terms)[:, None], 4)[0].item()
    sums = residuals(y - x @ beta, terms).cumsum()
    ours = lc.wright_test(y, x, beta, trend=trend, **TUNING)
    if trend == "n":
        assert_allclose(ours.statistic, sums[-1] ** 2 / len(y) / variance)
        assert_allclose(ours.pvalue, stats.chi2.sf(ours.statistic, 1))
    else:
        assert_allclose(ours.statistic, sums @ sums / len(y) ** 2 / variance)


def test_at_a_limit_of_one_slope_the_best_other_slope_is_just_accepted():
    y, x = cointegrated()
    limits = lc.wright_conf_int(y, x, 0.05, **TUNING)
    assert (limits.lower < limits.upper).all()
    for first in (limits.lower[0], limits.upper[0]):
        best = minimize_scalar(
            lambda second, first=first: (
                lc.wright_test(y, x, [first, second], **TUNING).statistic
            )
        )
        assert_allclose(lc.wright_test(y, x, [first, best.x], **TUNING).pvalue, 0.05, rtol=1e-6)
