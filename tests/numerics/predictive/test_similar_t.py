"""The similar t-test's weights, against the Gaussian likelihood written out in full."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter
from scipy.special import logsumexp

import lowfreq_coint as lc
from lowfreq_coint._numerics.predictive import similar_t, similar_t_published

from ...helpers import margin
from ..textbook import near_unit_root, powers, residuals

NOBS, DELTA = 60, -0.8


def sample(n_trend):
    """Return y, x from zero, and their regression at the true covariance."""
    x = near_unit_root(5, NOBS)
    own = np.random.default_rng(1).standard_normal(NOBS)
    y = np.r_[0, DELTA * (x[1:] - (1 - 5 / NOBS) * x[:-1]) + np.sqrt(1 - DELTA**2) * own]
    fit = similar_t.regress(y, x + 7, n_trend, 0).given(np.array([[1, DELTA], [DELTA, 1]]))
    return y, x, fit


def log_likelihood(y, x, c, start, n_trend):
    """At a zero slope and each root ``1 + c / T``, with the trend in y integrated out."""
    shocks = np.diff(x)[:, None] - np.outer(x[:-1], c) / NOBS - start / np.sqrt(NOBS)
    own = residuals(y[1:, None] - DELTA * shocks, powers(NOBS, n_trend))
    return -((shocks**2).sum(0) + (own**2).sum(0) / (1 - DELTA**2)) / 2


@pytest.mark.parametrize("n_trend", [1, 2])
def test_the_papers_weights_are_the_likelihoods_of_each_root(n_trend):
    y, x, fit = sample(n_trend)
    c = np.array([-20.0, -8.0, -1.0, 0.0, 2.0])
    logs = log_likelihood(y, x, c, 0.0, n_trend)
    quadratic = similar_t_published.log_weights(fit.predictor, DELTA, c)
    found = similar_t.posterior(quadratic, np.array([fit.slope / fit.se]))[0]
    assert_allclose(np.log(found), logs - logsumexp(logs), atol=1e-8)


def test_the_invariant_weights_integrate_the_likelihood_over_each_component():
    y, x, fit = sample(1)
    nodes, masses = np.polynomial.hermite_e.hermegauss(40)
    first, second = (grid.ravel() for grid in np.meshgrid(nodes, nodes))
    near = np.flatnonzero((similar_t.COMPONENTS.c > -12) & (similar_t.COMPONENTS.c < 3))
    logs = []
    for c, c_sd, start, start_sd in np.transpose(similar_t.COMPONENTS)[near]:
        by_sign = [
            log_likelihood(y, x, c + c_sd * first, sign * start + start_sd * second, 1)
            for sign in (1, -1)
        ]
        logs.append(logsumexp(by_sign, b=np.outer(masses, masses).ravel()))
    quadratic = similar_t.log_weights(fit.predictor, np.array(DELTA), NOBS)
    found = np.log(similar_t.posterior(quadratic, np.array([fit.slope / fit.se]))[0, near])
    assert_allclose(found - logsumexp(found), logs - logsumexp(logs), atol=1e-5)


@pytest.mark.parametrize("n_trend", [1, 2])
def test_the_predictors_autoregression_with_lags(n_trend):
    x = near_unit_root(5, NOBS, ar=0.5) + 0.2 * np.arange(NOBS + 1)
    change, terms = np.diff(x), powers(NOBS, n_trend)
    padded = np.r_[np.full(2, change.mean() if n_trend == 2 else 0), change]
    ols = sm.OLS(change, np.column_stack([x[:-1], padded[1:-1], padded[:-2], terms])).fit()
    b1 = 1 - ols.params[1:3].sum()
    predictor, innovations = similar_t.describe_predictor(x, n_trend, 2)
    assert_allclose(innovations.resid, ols.resid)
    assert_allclose(predictor.c_hat, NOBS * ols.params[0] / b1)
    spread = np.linalg.norm(residuals(x[:-1], terms)) / NOBS
    assert_allclose(predictor.spread, spread * b1 / np.sqrt(ols.scale))


@pytest.mark.parametrize(
    ("n_trend", "c", "start", "delta"), [(1, 0, 0, -0.95), (2, 0, 0, 0.95), (2, 8, 6, -0.9)]
)
def test_both_tails_hold_their_level(n_trend, c, start, delta):
    n_reps, rng = 2500, np.random.default_rng(0)
    shocks, own = rng.standard_normal((2, n_reps, NOBS + 1))
    y = delta * shocks + np.sqrt(1 - delta**2) * own
    shocks[:, 0] = start
    fit = similar_t.regress(y, lfilter([1], [1, c / NOBS - 1], shocks), n_trend, 0)
    t = fit.slope / fit.se
    weights = similar_t.posterior(
        similar_t.log_weights(fit.predictor, fit.delta, NOBS), t[:, None]
    )
    multipliers = similar_t.tabulated_multipliers(fit.delta, NOBS, n_trend)
    critical = (weights * multipliers).sum(-1)
    below = dict(zip(similar_t.LEVELS.round(3), np.mean(t[:, None] < critical, 0), strict=True))
    for level in (0.05, 0.5, 0.95):
        assert abs(below[level] - level) < margin(level, n_reps)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_innovation_correlation_and_the_ols_p_value(trend):
    y, x, _ = sample(1)
    design = np.column_stack([x[:-1], powers(NOBS, len(trend))])
    outcome, predictor = (sm.OLS(series[1:], design).fit() for series in (y, x))
    ours = lc.SimilarT(y, x, trend=trend).fit(lags=0)
    expected = np.corrcoef(outcome.resid, predictor.resid)[0, 1]
    assert_allclose(ours.innovation_correlation, expected)
    assert_allclose(ours.ols_pvalues, outcome.pvalues[0])


def test_simulated_predictors_give_the_roots_t_statistic_at_a_known_variance():
    c, start = np.array([-5.0]), np.array([2.0])
    _, t, sd = similar_t.draw_predictors(c, start, NOBS, 1, np.random.default_rng(0))
    shocks = np.random.default_rng(0).standard_normal(NOBS) + 2 / np.sqrt(NOBS)
    x = lfilter([1], [1, 5 / NOBS - 1], np.r_[0, shocks])
    ols = sm.OLS(x[1:], sm.add_constant(x[:-1])).fit()
    assert_allclose(sd, np.sqrt(ols.scale))
    assert_allclose(t, sd * (ols.params[1] - (1 - 5 / NOBS)) / ols.bse[1])


def test_flattening_starts_where_the_likelihoods_peak_is_far_from_a_unit_root():
    """The supplement's ratio rule: the score at c = 0 over the information passes 100."""
    nobs, c = 600, np.array([-1.0, 0.0, 1.0])
    predictor = similar_t.describe_predictor(near_unit_root(130, nobs), 1, 0)[0]
    quadratic = similar_t_published.log_weights(predictor, DELTA, c)[:, 0]
    below, at_zero, above = (np.vander(similar_t.T_GRID, 3, increasing=True) @ quadratic).T
    peak = (above - below) / 2 / (2 * at_zero - above - below)
    expected = np.abs(peak) > 100 * np.sqrt(2 * nobs / (nobs - 1))
    assert expected.any() and not expected.all()

    zeros = similar_t_published.Calibration(c, np.zeros((len(similar_t.LEVELS), 3)), 0.0)
    critical = similar_t_published.critical_values(predictor, DELTA, zeros, nobs, "ratio")
    assert_allclose(critical, np.outer(expected, stats.norm.ppf(similar_t.LEVELS)))


@pytest.mark.parametrize(
    ("information", "flat"), [(0.009, True), (0.011, False), (0.9e6, False), (1.1e6, True)]
)
def test_flattening_by_information_has_the_supplements_limits(information, flat):
    c, predictor = np.array([-1.0, 0.0, 1.0]), sample(1)[2].predictor
    below, at_zero, above = similar_t_published.log_weights(predictor, DELTA, c)[0, 0]
    own = (2 * at_zero - above - below) * 2 * NOBS / (NOBS - 1)  # in the paper's scale
    predictor = predictor.rescaled(np.sqrt(information / own))
    zeros = similar_t_published.Calibration(c, np.zeros((len(similar_t.LEVELS), 3)), 0.0)
    critical = similar_t_published.critical_values(predictor, DELTA, zeros, NOBS, "information")
    assert_allclose(critical[0], flat * stats.norm.ppf(similar_t.LEVELS))


def test_the_papers_calibration_holds_the_level_on_fresh_draws(monkeypatch):
    """A grid of three points keeps it quick. The seed is one that no other test caches."""
    n_reps, rng = 3000, np.random.default_rng(0)
    monkeypatch.setattr(similar_t_published, "C_GRID", np.array([-20.0, -5.0, 0.0]))
    monkeypatch.setattr(similar_t_published, "DRAWS", n_reps)
    calibration = similar_t_published.calibrate(DELTA, NOBS, 1, 86_420)
    assert calibration.discrepancy < margin(0.1, n_reps)

    shocks, own = rng.standard_normal((2, n_reps, NOBS + 1))
    shocks[:, 0] = 0
    y = DELTA * shocks + np.sqrt(1 - DELTA**2) * own
    fit = similar_t.regress(y, shocks.cumsum(1), 1, 0)
    t = fit.slope / fit.se * fit.sd  # the variances are known to be one
    predictor = fit.predictor.rescaled(fit.innovations.sd)
    quadratic = similar_t_published.log_weights(predictor, DELTA, calibration.c)
    critical = similar_t.posterior(quadratic, t[:, None])[:, 0] @ calibration.theta.T
    below = dict(zip(similar_t.LEVELS.round(3), np.mean(t[:, None] < critical, 0), strict=True))
    for level in (0.1, 0.9):
        assert abs(below[level] - level) < margin(level, n_reps / 2)  # both are simulated


def test_a_known_covariance_gives_the_textbook_standard_error_in_any_units():
    y, x, unit = sample(1)
    covariance = np.array([[3**2, DELTA * 3 * 0.5], [DELTA * 3 * 0.5, 0.5**2]])
    fit = similar_t.regress(3 * y, 0.5 * x, 1, 0).given(covariance)
    assert_allclose(fit.se, 3 / np.linalg.norm(0.5 * (x[:-1] - x[:-1].mean())))
    assert_allclose([fit.delta, fit.predictor.spread], [DELTA, unit.predictor.spread])
