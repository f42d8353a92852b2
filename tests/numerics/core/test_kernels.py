"""Kernel covariances against arch, and their bandwidths against the papers' formulas."""

import numpy as np
import pytest
from arch.covariance import kernel as arch
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..textbook import lopsided_errors

# Andrews's characteristic exponent and constant, and the exponent of Newey and West's
# pilot. A bandwidth b of the first two kernels has the weights k(j / (b + 1)).
KERNELS = {
    "bartlett": (1, 1.1447, 2 / 9, 1),
    "parzen": (2, 2.6614, 4 / 25, 1),
    "quadratic-spectral": (2, 1.3221, 2 / 25, 0),
}
PEERS = dict(zip(KERNELS, [arch.Bartlett, arch.Parzen, arch.QuadraticSpectral], strict=True))


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("bandwidth", [5, 400])
def test_direct_sums_and_the_fourier_route_equal_arch(kernel, bandwidth):
    u = lopsided_errors(450)
    ours = lc.long_run_covariance(u, kernel, bandwidth)
    theirs = PEERS[kernel](u, bandwidth).cov
    assert_allclose(ours.two_sided, theirs.long_run, rtol=1e-8)
    assert_allclose(ours.one_sided, theirs.one_sided, rtol=1e-8)


@pytest.mark.parametrize("kernel", KERNELS)
def test_andrews_bandwidth(kernel):
    """Andrews (1991), eq. 6.4, for columns of unit variance."""
    u, (q, constant, _, offset) = lopsided_errors(500), KERNELS[kernel]
    rho = (u[1:] * u[:-1]).sum(0) / (u[:-1] ** 2).sum(0)
    sigma4 = (1 - rho**2) ** 2
    divisor = (1 - rho) ** 6 * (1 + rho) ** 2 if q == 1 else (1 - rho) ** 8
    alpha = np.sum(4 * rho**2 * sigma4 / divisor) / np.sum(sigma4 / (1 - rho) ** 4)
    expected = constant * (alpha * 500) ** (1 / (2 * q + 1)) - offset
    assert_allclose(lc.long_run_covariance(u, kernel, "andrews").bandwidth, expected)


@pytest.mark.parametrize("kernel", KERNELS)
def test_newey_west_bandwidth(kernel):
    u, (q, constant, rate, offset) = lopsided_errors(3000)[:, 0], KERNELS[kernel]
    pilot = int(4 * (3000 / 100) ** rate)
    lags = np.arange(-pilot, pilot + 1)
    gammas = np.correlate(u, u, "full")[len(u) - 1 + lags]
    ratio = np.abs(lags) ** q @ gammas / gammas.sum()
    expected = constant * (ratio**2 * 3000) ** (1 / (2 * q + 1)) - offset
    assert_allclose(lc.long_run_covariance(u, kernel, "newey-west").bandwidth, expected)
