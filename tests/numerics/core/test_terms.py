"""Orthogonal polynomials in closed form, against least squares on powers of time."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.core.terms import polynomial_terms

from ..textbook import powers


@pytest.mark.parametrize("n_trend", [1, 2, 3])
def test_polynomial_terms_in_closed_form(n_trend):
    z = np.random.default_rng(0).standard_normal(12)
    ols, terms = sm.OLS(z, powers(12, n_trend, 3)).fit(), polynomial_terms(12, n_trend, 3)
    assert_allclose(terms.coefficients(z), ols.params)
    assert_allclose(terms.remove(z), ols.resid)
    assert_allclose(terms.inverse @ terms.inverse.T, ols.normalized_cov_params)
