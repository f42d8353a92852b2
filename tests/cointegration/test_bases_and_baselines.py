"""Hwang and Sun's other bases and local power, TIV's constant, and a published baseline."""

import numpy as np
import pytest
from numpy.polynomial import legendre
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangSun, HwangValdes, baselines

from ..helpers import margin


def test_the_shifted_cosines_are_the_papers_and_miss_a_trend():
    time, j = np.arange(1, 51)[:, None], np.arange(1, 7)
    expected = (2 / 50) ** 0.5 * np.cos(2 * np.pi * j * (time - 0.5) / 50)
    found = lc.low_frequency_transform(np.eye(50), 6, "shifted-cosine").T
    assert_allclose(found, expected, atol=1e-12)
    assert_allclose(found.T @ time, 0, atol=1e-10)


def test_the_polynomials_are_orthonormal_and_tend_to_legendres():
    found = lc.low_frequency_transform(np.eye(100), 99, "legendre")
    assert_allclose(found @ found.T, np.eye(99), atol=1e-10)
    share = (np.arange(5000) + 0.5) / 5000
    published = legendre.legvander(2 * share - 1, 5)[:, 1:] * np.sqrt(2 * np.arange(1, 6) + 1)
    products = lc.low_frequency_transform(published / 5000**0.5, 5, "legendre")
    assert_allclose(products, np.eye(5), atol=1e-4)


@pytest.mark.parametrize("basis", ["shifted-cosine", "legendre"])
def test_a_trend_is_the_projection_on_the_bases(basis, data):
    p, x = lc.low_frequency_transform(np.eye(121), 7, basis), data.x.to_numpy()
    assert_allclose(lc.low_frequency_trend(x, 7, basis), x.mean() + p.T @ p @ x)


def test_local_power_against_the_fourier_limit():
    # Integrating by parts gives each transform of a Wiener process from normals alone.
    rng, draws, effect = np.random.default_rng(1), 3000, 8
    cosines, sines = rng.standard_normal((2, draws, 6, 2))
    end = rng.standard_normal((draws, 1))
    frequencies = 2 * np.pi * np.arange(1, 7)
    levels = np.hstack([-sines[..., 0], cosines[..., 0] - 2**0.5 * end]) / np.tile(
        frequencies, 2
    )
    changes = np.hstack([cosines, sines])
    left = levels[..., None] - changes @ np.linalg.pinv(changes) @ levels[..., None]
    noncentrality = effect**2 * (left**2).sum((1, 2))
    expected = stats.ncf.sf(stats.f.isf(0.05, 2, 8), 2, 8, noncentrality).mean()
    size, power = HwangSun(correlation=0).local_power([0, effect], 12)
    assert_allclose(size, 0.05)
    assert abs(power - expected) < 0.02


def test_the_trend_design_leaves_the_slopes_tests_alone():
    plain, trending = (HwangSun(trend=t).draw(np.random.default_rng(0)) for t in ("c", "ct"))
    found = trending.fit(lc.TAOLS, n_basis=12).params
    expected = lc.TAOLS(plain.endog, plain.exog, trend="ct").fit(12).params
    assert_allclose(found - expected, [0.05, 0, 0, 0, 0], atol=1e-9)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.filterwarnings("ignore:The root of:lowfreq_coint.ValidityWarning")
def test_tiv_has_the_right_constant_under_a_drift(trend):
    constants, rejections = [], []
    for shocks in np.random.default_rng(0).standard_normal((200, 2, 201)):
        x = np.cumsum(1 + shocks[0])
        results = lc.TIV(1 + x + 0.7 * shocks[0] + 0.714 * shocks[1], x, trend=trend).fit(16)
        constants.append(results.intercept)
        rejections.append(results.t_test("const = 1").pvalue < 0.05)
    assert abs(np.mean(constants) - 1) < 0.05
    assert abs(np.mean(rejections) - 0.05) < margin(0.05, 200)


def test_the_noncentral_baseline_against_its_formula():
    sample = HwangValdes(c=10, r2=0.75).draw(np.random.default_rng(3))
    y, x = sample.endog, sample.exog[:, 0]
    u = np.column_stack([(y - np.polyval(np.polyfit(x, y, 1), x))[1:], np.diff(x)])
    omega = lc.long_run_covariance(u, center=False).two_sided
    delta = omega[0, 1] / omega[1, 1]
    w = lc.low_frequency_transform(np.column_stack([x[1:], np.diff(x)]), 16)
    scale = np.sqrt((omega[0, 0] - delta * omega[0, 1]) * np.linalg.inv(w.T @ w)[0, 0])
    generator_seed = 5
    limits = np.array(lc.root_interval(x, lags="aic", n_boot=199, rng=generator_seed).c)
    t = sample.fit(lc.TAOLS, n_basis=16).t_test("x1 = 0.9").tvalue
    expected = 2 * stats.nct.sf(t, 14, limits / 200 * delta / scale).max()
    seed = int(np.random.default_rng(generator_seed).integers(2**63))
    seeded = lc.simulation.Sample(y, x, 1.0, seed=seed)
    assert_allclose(baselines.noncentral_t(seeded, 16).pvalue(0.9), expected, rtol=1e-4)
