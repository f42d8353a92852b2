"""Intervals for a root, against published distributions and plain simulation."""

import numpy as np
import pytest
from arch.unitroot import ADF, DFGLS
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.roots import root_tests

from ..textbook import adf_ols, gls_residuals, near_unit_root, powers, residuals

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


@pytest.mark.parametrize(
    ("method", "peer", "trend"),
    [("stock", ADF, trend) for trend in ("n", "c", "ct", "ctt")]
    + [("dfgls", DFGLS, trend) for trend in ("c", "ct")]
    + [("grid_bootstrap", ADF, trend) for trend in ("c", "ct")],
)
def test_a_unit_root_leaves_the_interval_at_the_unit_root_tests_p_value(method, peer, trend):
    x = near_unit_root(8, 6000, seed=6)  # so long that the bootstrap uses its limit
    pvalue = peer(x, lags=2, trend=trend).pvalue

    def lower_limit(tail):
        return lc.root_interval(x, 2 * tail, method=method, trend=trend, lags=2).c[0]

    # The peer's p-values come from a response surface, which is good to a few percent.
    assert lower_limit(0.9 * pvalue) == 0 < lower_limit(1.1 * pvalue)


@pytest.mark.parametrize(("n_trend", "c_bar"), [(1, 7.0), (2, 13.5)])
def test_the_dfgls_statistic(n_trend, c_bar):
    x = 3 + near_unit_root(10, 100)
    expected = adf_ols(gls_residuals(x, n_trend, c_bar)[0], 2, 0).tvalues[0]
    assert_allclose(root_tests.tabulated_statistic(x, "dfgls", n_trend, 2), expected)


@pytest.mark.parametrize("n_trend", [1, 2])
def test_the_point_optimal_statistic(n_trend):
    """Hwang and Valdes, section S.3, steps 1 and 2 of Elliott and Stock's method."""
    x = residuals(near_unit_root(10, 100, ar=0.4), powers(101, n_trend))
    u = residuals(x[1:], x[:-1, None])
    past = np.column_stack([u[1:-1], u[:-2]])
    coefs = np.linalg.lstsq(past, u[2:], rcond=None)[0]
    variance = np.mean((u[2:] - past @ coefs) ** 2) / (1 - coefs.sum()) ** 2
    near, unit = (gls_residuals(x, n_trend, c)[1] for c in (13.5, 0))
    statistic = (near - (1 - 13.5 / 100) * unit) / variance
    found = root_tests.tabulated_statistic(x, "elliott_stock", n_trend, 2)
    assert_allclose(found, -1 / np.sqrt(statistic))


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_far_from_a_unit_root_a_long_series_gets_the_ols_interval(trend):
    x = near_unit_root(3000, 10_000)
    ols = adf_ols(x, 0, len(trend))
    expected = 1 + ols.conf_int(0.1)[0]
    found = lc.root_interval(x, 0.1, trend=trend, lags=0).rho
    assert_allclose(found, expected, atol=0.1 * ols.bse[0])


@pytest.mark.parametrize("method", ["grid_bootstrap", "elliott_stock", "stock", "dfgls"])
def test_lags_undo_serial_correlation_in_a_long_series(method):
    """The same shocks, with and without an AR(1) filter, say the same about c."""
    white = lc.root_interval(near_unit_root(15, 10_000), method=method, lags=0)
    coloured = lc.root_interval(near_unit_root(15, 10_000, ar=0.6), method=method, lags=1)
    assert_allclose(coloured.c, white.c, atol=0.05 * white.c[1])


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_bootstrap_t_statistic_has_its_tail_probability_at_each_limit(trend):
    """In a short series that starts far from its mean, the limit distribution is no guide."""
    nobs, n_boot, rng = 40, 9999, np.random.default_rng(1)
    terms = powers(nobs, len(trend))
    x = near_unit_root(20, nobs) + 6 * 0.5 ** np.arange(nobs + 1)
    x = residuals(x, powers(nobs + 1, len(trend)))

    def regress(paths):
        before, now = residuals(paths[:-1], terms), residuals(paths[1:], terms)
        rho = (before * now).sum(0) / (before**2).sum(0)
        resid = now - rho * before
        variance = (resid**2).sum(0) / (nobs - 1 - len(trend))
        return rho, np.sqrt(variance / (before**2).sum(0)), resid

    estimate, se, resid = regress(x)
    limits = lc.root_interval(x, 0.2, trend=trend, lags=0, n_boot=n_boot).rho
    for rho, level in zip(limits, (0.9, 0.1), strict=True):
        shocks = np.vstack([np.full(n_boot, x[0]), rng.choice(resid, (nobs, n_boot))])
        star, star_se, _ = regress(lfilter([1], [1, -rho], shocks, axis=0))
        below = np.mean((star - rho) / star_se < (estimate - rho) / se)
        # Three standard errors of the difference of two simulations.
        assert abs(below - level) < 3 * stats.bernoulli(level).std() * np.sqrt(2 / n_boot)


def test_an_interval_reaches_a_root_of_zero_that_the_restriction_does_not_reject():
    """If it stopped short, a slope's interval would be finite when it should not be."""
    nobs, lags = 200, 12
    x = near_unit_root(8, nobs)
    at_zero = adf_ols(x, lags, 1).t_test(([1, *[-1] * lags, 0], -1))
    assert at_zero.tvalue.item() < stats.norm.isf(1e-4)
    belt = root_tests.root_belt(x, "grid_bootstrap", 1, lags, c_map="restriction")
    assert_allclose(belt.limits(0.05, 1e-4)[1], nobs)
