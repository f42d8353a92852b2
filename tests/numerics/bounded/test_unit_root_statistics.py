"""Cavaliere and Xu's statistics from their definitions, and p-values by a plain loop."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.bounded import bounded_root, unit_root_statistics
from lowfreq_coint._numerics.bounded.bounded_paths import Simulator

from ...helpers import margin
from ..textbook import adf_ols, gls_residuals, near_unit_root

NOBS = 80


def m_statistics(z, variance):
    """MZ-alpha, MZ-t and MSB of each column."""
    square = (z[:-1] ** 2).sum(0) / NOBS**2
    mz_alpha = ((z[-1] ** 2 - z[0] ** 2) / NOBS - variance) / (2 * square)
    msb = np.sqrt(square / variance)
    return np.array([mz_alpha, mz_alpha * msb, msb])


@pytest.mark.parametrize("demean", ["ols", "gls"])
def test_the_five_statistics(demean):
    x = np.abs(near_unit_root(5, NOBS, ar=0.4) + 2)
    z = x - x.mean() if demean == "ols" else gls_residuals(x, 1, 7.0)[0]
    ols = adf_ols(z, 2, 0)
    b1 = 1 - ols.params[1:].sum()
    expected = [NOBS * ols.params[0] / b1, ols.tvalues[0], *m_statistics(z, ols.scale / b1**2)]
    ours = lc.BoundedADF(x, lower=0).fit(lags=2, demean=demean, n_sim=99)
    assert_allclose(ours.tests["statistic"], expected)


def test_asymptotic_p_values_are_those_of_algorithm_1():
    n_sim, x = 9999, 1 + np.abs(near_unit_root(2, NOBS))
    ours = lc.BoundedADF(x, 0.5, 12).fit(lags=0, simulation="asymptotic", n_sim=n_sim)
    lower, upper = (np.array([0.5, 12]) - x[0]) / np.sqrt(ours.long_run_variance)
    paths = [np.zeros(n_sim)]
    for shock in np.random.default_rng(1).standard_normal((NOBS, n_sim)):
        paths.append(np.clip(paths[-1] + shock, lower, upper))
    draws = m_statistics(paths - np.mean(paths, axis=0), 1.0)[[0, 1, 0, 1, 2]]
    expected = np.mean(draws <= ours.tests[["statistic"]].to_numpy(), axis=1)
    three_errors = 3 * np.sqrt(2 * expected * (1 - expected) / n_sim)
    assert (np.abs(ours.tests["pvalue"] - expected) < three_errors).all()


def reflected_adf(shocks, lower, upper):
    """ADF-t with one lag, and the long-run variance, of a reflected path for each column."""
    paths = [np.zeros(shocks.shape[1])]
    for shock in shocks:
        free = paths[-1] + shock
        paths.append(2 * np.clip(free, lower, upper) - free)
    z = (paths - np.mean(paths, axis=0)).T
    change = np.diff(z)
    design, outcome = np.stack([z[:, 1:-1], change[:, :-1]], axis=1), change[:, 1:, None]
    inverse = np.linalg.inv(design @ design.swapaxes(1, 2))
    coefs = inverse @ (design @ outcome)
    variance = ((outcome - design.swapaxes(1, 2) @ coefs) ** 2).sum((1, 2)) / (NOBS - 3)
    t = coefs[:, 0, 0] / np.sqrt(variance * inverse[:, 0, 0])
    return t, variance / (1 - coefs[:, 1, 0]) ** 2


@pytest.mark.parametrize("simulation", ["iid", "recolored", "wild"])
def test_p_values_of_reflected_paths(simulation):
    n_sim = 3999
    x = near_unit_root(4, NOBS, ar=0.5)
    x[NOBS // 2 :] = x[NOBS // 2] + (x[NOBS // 2 :] - x[NOBS // 2]) / 3  # the variance falls
    bounds = np.array([x.min() - 0.1, x.max() + 0.1])
    ols = adf_ols(x - x.mean(), 1, 0)
    shocks = np.random.default_rng(1).standard_normal((NOBS, n_sim))
    if simulation == "wild":
        squares = np.r_[np.mean(ols.resid[:10] ** 2), ols.resid**2]
        shocks *= np.sqrt(squares / squares.mean())[:, None]
    if simulation != "iid":
        shocks = lfilter([1 - ols.params[1]], [1, -ols.params[1]], shocks, axis=0)

    # Reflections hide some variance, so the bounds are nearer than they look.
    scaled = (bounds - x[0]) * (1 - ols.params[1]) / np.sqrt(ols.scale)
    held, free = (reflected_adf(shocks[:, :500], *pair)[1] for pair in (scaled, (-1e9, 1e9)))
    scaled *= np.exp(np.log(held / free).mean() / 2)
    expected = np.mean(reflected_adf(shocks, *scaled)[0] <= ols.tvalues[0])

    ours = lc.BoundedADF(x, *bounds).fit(lags=1, simulation=simulation, n_sim=n_sim)
    assert abs(ours.pvalue - expected) < margin(expected, n_sim / 2)  # both are simulated


def test_without_bounds_the_roots_interval_is_the_grid_bootstraps():
    x = near_unit_root(20, 150)
    ours = lc.BoundedADF(x).fit(lags=0, n_sim=1999)
    expected = lc.root_interval(x, 0.2, lags=0, n_boot=1999).rho
    # Each limit has a simulation error of about 0.04 standard errors.
    assert_allclose(ours.conf_int(0.2)[0], expected, atol=0.17 * ours.bse[0])


def test_a_lag_undoes_serial_correlation_in_the_roots_interval():
    """The same shocks, with and without an AR(1) filter, say the same about the root."""
    white = lc.BoundedADF(near_unit_root(20, 1000)).fit(lags=0, n_sim=499)
    coloured = lc.BoundedADF(near_unit_root(20, 1000, ar=0.6)).fit(lags=1, n_sim=499)
    assert_allclose(coloured.conf_int(0.2), white.conf_int(0.2), atol=0.3 * white.bse[0])


def test_a_simulated_p_value_counts_the_sample_and_ties():
    draws = np.array([[1.0, 2, 3, 4], [5, 6, 7, 8]])
    assert_allclose(unit_root_statistics.pvalues(np.array([2.0, 0.0]), draws), [3 / 5, 1 / 5])


@pytest.mark.parametrize("bounds", [(-0.5, np.inf), (-0.6, 0.4)])
def test_the_attractor_gives_the_reflected_process_its_mean(bounds):
    level, sd = bounded_root._attractor(8.0, np.array(bounds), 0.05), 1 / np.sqrt(2 * 8.0)
    stationary = stats.truncnorm(*(np.array(bounds) - level) / sd, level, sd)
    assert_allclose(stationary.mean(), 0.05)


@pytest.mark.parametrize(("limit", "lags"), [(False, 1), (True, 0)])
@pytest.mark.parametrize("gls", [False, True])
def test_a_simulated_t_statistic_comes_from_a_regression_with_no_constant(gls, limit, lags):
    simulator = Simulator(
        lags=1,
        variance_lags=1,
        scale_lags=1,
        gls=gls,
        limit=limit,
        colour=np.zeros(0),
        volatility=np.ones(NOBS),
        n_sim=3,
        seed=0,
    )
    shocks, c = np.random.default_rng(0).standard_normal((NOBS, 3)), 6.0
    expected = []
    for column in shocks.T:
        x = lfilter([1], [1, c / NOBS - 1], np.r_[0, column])
        ols = adf_ols(gls_residuals(x, 1, 7.0)[0] if gls else x - x.mean(), lags, 0)
        true_coef = -c / NOBS * (1 - ols.params[1:].sum())
        expected.append((ols.params[0] - true_coef) / ols.bse[0])
    found = bounded_root._t_statistics(simulator, shocks, np.array([-np.inf, np.inf]), c)
    assert_allclose(found, expected)
