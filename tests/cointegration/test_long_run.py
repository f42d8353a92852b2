"""Long-run covariances, and the laws that need numerical inversion."""

import numpy as np
import pytest
from arch.covariance import kernel as arch
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import distributions, kernels

from ..helpers import KERNELS

PEERS = dict(zip(KERNELS, [arch.Bartlett, arch.Parzen, arch.QuadraticSpectral], strict=True))
MIX = np.array([[1.0, 0.6], [0.0, 0.8]])


def errors(rows):
    return lfilter([1], [1, -0.5], np.random.default_rng(0).standard_normal((rows, 2)) @ MIX, 0)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("bandwidth", [3, 40, 250])
def test_equals_arch(kernel, bandwidth):
    u = errors(300)
    ours, theirs = lc.long_run_covariance(u, kernel, bandwidth), PEERS[kernel](u, bandwidth).cov
    assert_allclose(ours.two_sided, theirs.long_run, rtol=1e-9)
    assert_allclose(ours.one_sided, theirs.one_sided, rtol=1e-9)


@pytest.mark.parametrize("prewhiten", [False, True])
@pytest.mark.parametrize("kernel", [*KERNELS, "autoregressive", "series"])
def test_converges_to_the_truth(kernel, prewhiten):
    found = lc.long_run_covariance(errors(200_000), kernel, prewhiten=prewhiten)
    assert_allclose(found.two_sided, 4 * MIX.T @ MIX, rtol=0.08)
    assert_allclose(found.one_sided, 8 / 3 * MIX.T @ MIX, rtol=0.08)


@pytest.mark.parametrize("rule", ["andrews", "newey-west"])
@pytest.mark.parametrize("kernel", KERNELS)
def test_bandwidth_is_free_of_units(kernel, rule):
    u, units = errors(300), np.array([1e6, -1e-3])
    plain, scaled = (lc.long_run_covariance(v, kernel, rule) for v in (u, u * units))
    assert_allclose(scaled.bandwidth, plain.bandwidth)
    assert_allclose(scaled.two_sided, plain.two_sided * np.outer(units, units))


def test_andrews_bandwidth_by_hand():
    u = errors(500)[:, 0]
    u -= u.mean()
    rho = u[1:] @ u[:-1] / (u[:-1] @ u[:-1])
    expected = 1.3221 * (4 * rho**2 / (1 - rho) ** 4 * len(u)) ** 0.2
    assert_allclose(lc.long_run_covariance(u, KERNELS[2]).bandwidth, expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("n_trend", "critical"), [(1, [0.347, 0.463, 0.739]), (2, [0.119, 0.146, 0.216])]
)
def test_kpss_table(n_trend, critical):
    """Kwiatkowski, Phillips, Schmidt and Shin's simulated values, as in statsmodels."""
    found = [distributions.stationarity_critical(alpha, n_trend) for alpha in (0.1, 0.05, 0.01)]
    assert_allclose(found, critical, rtol=0.015)


@pytest.mark.parametrize("wald", [0.01, 1, 10, 1000])
def test_ratio_law_with_equal_weights_is_f(wald):
    law = distributions.ChiSquareRatio(np.full(8, 1 / 8), 1)
    assert_allclose(law.tail(wald, 3), stats.f.sf(wald / 3, 3, 8), rtol=1e-7)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_batch_equals_its_members(kernel):
    batch = errors(150).reshape(3, 50, 2)
    separate = [kernels.covariance(u, kernel, 4).one_sided for u in batch]
    assert_allclose(kernels.covariance(batch, kernel, 4).one_sided, separate)
