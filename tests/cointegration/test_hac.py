"""The covariance that allows a changing variance and a slow error."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import n_basis, robust_band
from lowfreq_coint._numerics.core import bases, spectrum
from lowfreq_coint.simulation import Sample, Stress

from ..helpers import assert_same, margin
from ..validation.drifting import Drifting


def dense_covariance(weights, root):
    """The covariance of an AR(1) with these variances of its shocks, date by date."""
    time = np.arange(len(weights))
    responses = np.tril(root ** np.abs(time[:, None] - time))
    start = weights[: len(weights) // 10 + 1].mean() / (1 - root**2)
    from_start = root ** (time + 1.0)
    return (responses * weights) @ responses.T + start * np.outer(from_start, from_start)


@pytest.mark.parametrize("basis", bases.BASES)
@pytest.mark.parametrize(("nobs", "count"), [(60, 9), (61, 30), (21, 10)])
@pytest.mark.parametrize("root", [0.2, 0.95])
def test_the_transforms_covariance_equals_the_dense_one(basis, nobs, count, root):
    weights = np.random.default_rng(0).chisquare(1, nobs)
    p = bases.transform(np.eye(nobs), count, basis)
    found = bases.autoregressive_covariance(weights, root, count, basis)
    assert_allclose(found, p @ dense_covariance(weights, root) @ p.T, atol=1e-9)


def test_the_fit_is_the_sandwich_of_that_covariance():
    sample = Stress(error_ar=0.8, late_sd=2).draw(np.random.default_rng(0))
    y, x, model = sample.endog, sample.exog[:, 0], sample.model(lc.TAOLS)
    results, system = model.fit(12, cov_type="HAC"), model.data.system
    p = bases.transform(np.eye(200), 12, "fourier")
    profile, root = robust_band.variance_profile(system), robust_band.error_root(system)
    d = p @ dense_covariance(profile, root) @ p.T
    z = p @ np.column_stack([x[1:], np.diff(x)])
    h = np.linalg.pinv(z)
    m = np.eye(12) - z @ h
    scale = np.sum((m @ p @ y[1:]) ** 2) / np.trace(m @ d)
    assert_allclose(results.params, model.fit(12).params)
    assert_allclose(results.cov_params(), scale * h @ d @ h.T, rtol=1e-8)
    satterthwaite = np.trace(m @ d) ** 2 / np.trace(m @ d @ m @ d)
    assert satterthwaite <= results.t_test("x1 = 1").df_denom <= 10


@pytest.mark.parametrize("root", [0.0, 0.6, 0.9])
def test_the_errors_root_is_found(root):
    sample = Stress(nobs=5000, error_ar=root).draw(np.random.default_rng(0))
    found = robust_band.error_root(sample.model(lc.TAOLS).data.system)
    assert abs(found - root) < 4 * np.sqrt(5 * (1 - root**2) / 5000)


def test_size_under_a_slow_error():
    def sizes(n_basis):
        methods = {
            cov_type: partial(Sample.fit, cls=lc.TAOLS, n_basis=n_basis, cov_type=cov_type)
            for cov_type in ("robust", "HAC")
        }
        table = lc.simulation.monte_carlo(design, methods, n_reps=n_reps)
        return table.set_index("method")["size"]

    design, n_reps = Stress(error_ar=0.9, r2=0, late_sd=2), 400
    assert sizes("auto")["HAC"] < 0.05 + margin(0.05, n_reps)
    # In a band that is far too wide it still rejects too often, but much less so.
    excess = sizes(16) - 0.05
    assert excess["HAC"] < excess["robust"] / 2


@pytest.mark.parametrize(("drift", "d", "df"), [(0, 1, 4), (0.5, 1, 9), (0, 2, 8), (0.5, 2, 9)])
def test_the_automatic_band_is_wider_with_a_drift_or_several_regressors(drift, d, df):
    rng = np.random.default_rng(0)
    x = Drifting(c=10, drift=drift, n_regressors=d).draw(rng).exog
    slow = Stress(c=8).draw(rng).exog[:, 0]
    model = lc.ModifiedTAOLS(x.sum(1) + slow, x)
    results = model.fit(cov_type="HAC", n_boot=99)
    assert model.fit(cov_type="robust", c=0).df_resid == n_basis.FEWEST_TESTING_DF
    assert results.df_resid == df
    assert_same(model.fit(results.n_basis, cov_type="HAC", n_boot=99), results, rtol=0)


@pytest.mark.parametrize(("nobs", "df"), [(60, 6), (90, 7), (104, 9)])
def test_several_drifting_regressors_in_a_short_sample_get_a_narrower_band(nobs, df):
    rng = np.random.default_rng(0)
    x = Drifting(drift=1, n_regressors=2, nobs=nobs).draw(rng).exog
    slow = Stress(c=8, nobs=nobs).draw(rng).exog[:, 0]
    assert lc.ModifiedTAOLS(x.sum(1) + slow, x).fit(cov_type="HAC", n_boot=99).df_resid == df


def test_the_mean_slope_is_the_sum_over_the_autocovariances():
    u = np.random.default_rng(0).standard_normal((400, 2))
    u[2:, 0] += u[:-2, 1]
    fitted = spectrum.Autoregression.of(spectrum.standardised_blocks(u, 3), 2, 3)
    assert_allclose(fitted.mean_slope(np.array([1e-6])), fitted.shape().slope, atol=1e-8)
    total = 0
    for lag in range(1, 80):
        g = (np.linalg.matrix_power(fitted.companion, lag) @ fitted.variance)[:2]
        total = total + (g - g.T) * np.sin(0.4 * lag) / 0.4
    assert_allclose(fitted.mean_slope(np.array([0.4])), total, atol=1e-10)
