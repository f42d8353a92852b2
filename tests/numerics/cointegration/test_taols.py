"""The band regression at a known root, against OLS on data transformed by hand."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..textbook import (
    band_ols,
    basis_matrix,
    cointegrated,
    hwang_sun_n_basis,
    powers,
    residuals,
)

NOBS, C = 200, np.array([20.0, 5.0])


@pytest.mark.parametrize("trend", ["ct", "ctt"])
def test_trend_terms_at_a_known_root(trend):
    """The root applies to the detrended regressor, whose innovation enters the regression."""
    y, x = cointegrated()
    x = x + np.outer(np.arange(NOBS + 1), [0.3, -0.1])
    phi, rho, g = basis_matrix(NOBS, 16), 1 - C / NOBS, len(trend) - 1
    terms = phi.T @ powers(NOBS, g + 1, first=2)[:, 1:]
    level, change = phi.T @ x[1:], phi.T @ np.diff(x, axis=0)
    innovation = rho * change + (1 - rho) * residuals(level, terms)
    ols = sm.OLS(phi.T @ y[1:], np.column_stack([terms, level, innovation])).fit()

    # Detrending removes part of the innovations' own trend, which returns as noise.
    lost = ols.params[-2:] * C / np.sqrt(3 + C**2)
    noise = np.sum((residuals(innovation, terms) @ lost) ** 2) / (16 - g)
    cov = ols.cov_params().copy()
    cov[:g, :g] += noise * np.linalg.inv(terms.T @ terms)

    ours = lc.ModifiedTAOLS(y, x, trend=trend).fit(16, c=C)
    assert_allclose(ours.params, ols.params, rtol=1e-7)
    assert_allclose(ours.cov_params(), cov, rtol=1e-7)


@pytest.mark.parametrize("correction", ["exact", "local"])
def test_a_drift_in_x_moves_the_trend_coefficient_by_the_slope_times_the_drift(correction):
    y, x = cointegrated()
    drift = np.array([2.0, -1.0])
    plain, drifting = (
        lc.ModifiedTAOLS(y, regressors, trend="ct").fit(16, c=C, correction=correction)
        for regressors in (x, x + np.outer(np.arange(NOBS + 1), drift))
    )
    assert_allclose(drifting.params[0], plain.params[0] - plain.params[1:3] @ drift)
    assert_allclose(drifting.params[1:], plain.params[1:])


def test_long_run_correlation_at_a_known_root():
    y, x = cointegrated()
    ols = band_ols(y, x, C)
    innovation, delta = ols.model.exog[:, 2:], ols.params[2:]
    omega = innovation.T @ innovation / 16
    error_variance = delta @ omega @ delta + ols.scale
    expected = omega @ delta / np.sqrt(np.diag(omega) * error_variance)
    assert_allclose(lc.ModifiedTAOLS(y, x).fit(16, c=C).long_run_correlation, expected)


def test_seasons_are_removed_before_the_transform():
    """The sample ends within a year, so the seasons leak a little into the band."""
    y, x = cointegrated(102)
    seasons = np.eye(4)[np.arange(103) % 4]
    y = y + seasons @ [0, 30, -10, 50]
    columns = np.column_stack([y[1:], x[1:], np.diff(x, axis=0)])
    band = basis_matrix(102, 16).T @ residuals(columns, seasons[1:])
    ols = sm.OLS(band[:, 0], band[:, 1:]).fit()
    ours = lc.TAOLS(y, x, deterministic=seasons[:, 1:]).fit(16)
    assert_allclose(ours.params, ols.params, rtol=1e-6)
    assert_allclose(ours.bse, ols.bse, rtol=1e-6)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_plug_in_k_uses_the_residual_and_the_regressors_changes(trend):
    y, x = cointegrated()
    resid = residuals(y, np.column_stack([powers(NOBS + 1, len(trend)), x]))
    expected = np.ceil(hwang_sun_n_basis(np.column_stack([resid[1:], np.diff(x, axis=0)])))
    assert expected < NOBS / 2  # so the cap plays no part
    assert lc.TAOLS(y, x, trend=trend).fit("hwang-sun").n_basis == expected


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_tiv_is_ols_in_the_space_of_its_instruments(trend):
    y, x = cointegrated()
    terms = powers(NOBS, len(trend), first=2)
    time = (np.arange(NOBS)[:, None] + 0.5) / NOBS
    sines = np.sin((np.arange(12) + 0.5) * np.pi * time)
    q = np.linalg.qr(np.column_stack([sines, terms]))[0]
    design = np.column_stack([terms, x[1:], np.diff(x, axis=0)])
    ols = sm.OLS(q.T @ y[1:], q.T @ design).fit()
    ours = lc.TIV(y, x, trend=trend).fit(12)
    assert_allclose(ours.params[-4:], ols.params[-4:], rtol=1e-7)
    assert_allclose(ours.bse[-4:], ols.bse[-4:], rtol=1e-7)
    assert_allclose(ours.pvalues[-4:], ols.pvalues[-4:], rtol=1e-6)
