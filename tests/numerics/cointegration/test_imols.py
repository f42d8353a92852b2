"""Integrated modified OLS and its fixed-b distribution, by dense algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import toeplitz

import lowfreq_coint as lc

from ..textbook import cointegrated, residuals


def fixed_b(y, x, level, bandwidth):
    """Vogelsang and Wagner's estimates for each column of y.

    Returns the coefficients, their covariance at a unit variance, and the long-run
    covariance of the columns' adjusted residuals.
    """
    rows = len(x)
    summing = np.tri(rows)
    design = np.column_stack([summing @ np.ones(rows), summing @ x, level])
    influence = np.linalg.pinv(design) @ summing
    adjusters = summing @ summing.T @ design
    adjusters /= np.linalg.norm(adjusters, axis=0)
    changes = np.diff(residuals(summing @ y, np.column_stack([design, adjusters])), axis=0)
    weights = toeplitz(np.maximum(1 - np.arange(rows - 1) / (bandwidth + 1), 0))
    return influence @ y, influence @ influence.T, changes.T @ weights @ changes / rows


@pytest.mark.parametrize("start", ["zero", "first"])
def test_coefficients_and_fixed_b_covariance(start):
    y, x = cointegrated(80, c=(0, 0))
    x = x + 2
    data = (y, x, x) if start == "zero" else (y[1:], x[1:], x[1:] - x[0])
    params, unscaled, variance = fixed_b(*data, 6)
    ours = lc.IMOLS(y, x).fit("bartlett", 6, start=start, drift=False)
    assert_allclose(ours.params, params[:3])
    assert_allclose(ours.cov_params(), variance * unscaled[:3, :3], rtol=1e-6)


@pytest.mark.parametrize(
    ("nobs", "bandwidth", "error"),
    [(30, 2, 1e-6), (30, 15, 1e-6), (400, 2, 0.003), (400, 90, 0.003)],
)
def test_the_critical_value_has_its_level_under_white_noise(nobs, bandwidth, error):
    """The variance is a quadratic form in the noise, so the exact size is an integral.

    Past 200 dates the package approximates the form's eigenvalues from thinned regressors.
    """
    y, x = cointegrated(nobs, c=[0], loadings=[0])
    results = lc.IMOLS(y, x).fit("bartlett", bandwidth)
    critical = (results.conf_int(0.1)[1, 1] - results.params[1]) / results.bse[1]
    influence, _, form = fixed_b(np.eye(nobs + 1), x, x, bandwidth)
    slope = influence[1] / np.linalg.norm(influence[1])
    weights = np.linalg.eigvalsh(np.outer(slope, slope) - critical**2 * form)

    def imhof(u):
        angle = np.arctan(weights * u).sum() / 2
        return np.sin(angle) / u * np.exp(-np.log1p((weights * u) ** 2).sum() / 4)

    size = 0.5 + quad(imhof, 0, np.inf, limit=200)[0] / np.pi
    assert abs(size - 0.1) < error
