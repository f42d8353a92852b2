"""The grid bootstrap's draws, against a loop of statsmodels regressions.

The loop resamples the same dates, so the two agree to the single precision of the paths.
"""

import numpy as np
import statsmodels.api as sm
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.core import adf
from lowfreq_coint._numerics.roots import grid_bootstrap

from ..textbook import adf_ols, near_unit_root

NOBS, C, SEED, N_BOOT = 50, 20.0, 7, 3
X = near_unit_root(10, NOBS, ar=0.5)
FREE = adf_ols(X, 1, 1)
LEVEL, LAGGED_CHANGE, CONSTANT = FREE.model.exog.T


def bootstrap_fits(level_coef, lag_coef):
    """The ADF regression of each path that starts at the data's first values."""
    rng = np.random.default_rng(SEED)
    for dates in rng.integers(NOBS - 1, size=(NOBS - 1, N_BOOT), dtype=np.uint16).T:
        path = list(X[:2])
        for shock in FREE.resid[dates]:
            path.append((1 + level_coef) * path[-1] + lag_coef * (path[-1] - path[-2]) + shock)
        yield adf_ols(np.array(path), 1, 1)


def draws(mapping):
    how = grid_bootstrap.Resampling(N_BOOT, SEED)
    return grid_bootstrap._bootstrap_t(X, adf.fit(X, 1, 1), mapping, np.array([C]), 1, how)[0]


def test_paths_with_the_levels_coefficient_imposed():
    """Hwang and Valdes, section S.3, steps 1 to 3, with b(1) = 0.6."""
    level_coef = -0.6 * C / NOBS
    outcome = FREE.model.endog - level_coef * LEVEL
    lag_coef = sm.OLS(outcome, np.column_stack([LAGGED_CHANGE, CONSTANT])).fit().params[0]
    fits = bootstrap_fits(level_coef, lag_coef)
    expected = [(ols.params[0] - level_coef) / ols.bse[0] for ols in fits]
    assert_allclose(draws(grid_bootstrap.ResidualMap(0.6 / NOBS)), expected, atol=1e-4)


def test_paths_with_the_linear_restriction_imposed():
    """Substituting ``level coefficient = -h (1 - lag coefficient)`` leaves plain OLS."""
    h = C / NOBS
    design = np.column_stack([LAGGED_CHANGE + h * LEVEL, CONSTANT])
    lag_coef = sm.OLS(FREE.model.endog + h * LEVEL, design).fit().params[0]
    fits = bootstrap_fits(-h * (1 - lag_coef), lag_coef)
    expected = [ols.t_test(([1, -h, 0], -h)).tvalue.item() for ols in fits]
    assert_allclose(draws(grid_bootstrap.RestrictionMap(0.6 / NOBS, NOBS)), expected, atol=1e-4)


def test_without_a_constant_the_residuals_are_centred_before_they_are_drawn():
    x = X + np.arange(NOBS + 1)
    resid = adf_ols(x, 0, 0).resid
    dates = np.random.default_rng(SEED).integers(NOBS, size=NOBS, dtype=np.uint16)
    walk = np.r_[x[0], (resid - resid.mean())[dates]].cumsum()
    mapping, how = grid_bootstrap.ResidualMap(1 / NOBS), grid_bootstrap.Resampling(1, SEED)
    found = grid_bootstrap._bootstrap_t(x, adf.fit(x, 0, 0), mapping, np.zeros(1), 0, how)
    assert_allclose(found, [adf_ols(walk, 0, 0).tvalues], atol=1e-4)
