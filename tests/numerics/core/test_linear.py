"""Least squares by QR, against numpy and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.core import linear


@pytest.mark.parametrize("shape", [(30, 2), (30, 4), (20_000, 4)])
def test_least_squares_by_each_route(shape):
    """Two columns skip LAPACK, and long columns are factored in blocks."""
    columns = 1 + np.random.default_rng(0).standard_normal(shape)
    ols, ours = sm.OLS(columns[:, -1], columns[:, :-1]).fit(), linear.least_squares(columns)
    assert_allclose(ours.coef, ols.params)
    assert_allclose(ours.inverse, ols.normalized_cov_params)
    assert_allclose(ours.rss, ols.ssr)


@pytest.mark.parametrize("count", [30, 20_000])
def test_an_orthonormal_basis_spans_its_columns(count):
    columns = 1 + np.random.default_rng(0).standard_normal((count, 3))
    q = linear.orthonormal(columns)
    assert_allclose(q.T @ q, np.eye(3), atol=1e-12)
    assert_allclose(q @ (q.T @ columns), columns, atol=1e-10)
