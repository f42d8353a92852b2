"""The low-frequency transforms and the plug-in K, against dense matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import bases, spectrum

from ..textbook import basis_matrix, hwang_sun_n_basis, lopsided_errors

each_basis = pytest.mark.parametrize("basis", ["fourier", "cosine"])


@each_basis
@pytest.mark.parametrize(
    ("nobs", "n_basis"), [(57, 9), (4096, 16), (4097, 16), (5003, 9), (5003, 131)]
)
def test_transform_and_trend_on_both_sides_of_the_switch_to_direct_sums(basis, nobs, n_basis):
    z = np.random.default_rng(0).standard_normal((nobs, 2)).cumsum(0)
    phi = basis_matrix(nobs, n_basis, basis)
    weights = phi.T @ z
    assert_allclose(lc.low_frequency_transform(z, n_basis, basis), weights, atol=1e-8)
    smooth = z.mean(0) + phi @ weights
    assert_allclose(lc.low_frequency_trend(z, n_basis, basis), smooth, atol=1e-8)


@each_basis
@pytest.mark.parametrize("nobs", [20, 21])
def test_the_most_bases_allowed_are_the_most_that_are_orthonormal(basis, nobs):
    def orthonormal(count):
        phi = basis_matrix(nobs, count, basis)
        return np.allclose(phi.T @ phi, np.eye(count))

    most = max(filter(orthonormal, range(1, nobs + 2)))
    z = np.random.default_rng(0).standard_normal(nobs)
    assert len(lc.low_frequency_transform(z, most, basis)) == most
    with pytest.raises(lc.InputError, match="n_basis"):
        lc.low_frequency_transform(z, most + 1, basis)


@each_basis
@pytest.mark.parametrize("n_basis", [5, 6])
def test_the_last_basis_function_first_repeats_after_the_shortest_period(basis, n_basis):
    wave = basis_matrix(120, n_basis, basis)[:, -1]
    period = next(p for p in range(1, 100) if np.allclose(wave[p:], wave[:-p]))
    assert_allclose(bases.shortest_period(120, n_basis, basis), period)


def test_plug_in_k_is_hwang_and_suns_equation_46():
    u = lopsided_errors(300) * [1, 50] + 3
    assert_allclose(spectrum.optimal_n_basis(u), hwang_sun_n_basis(u), rtol=1e-9)
