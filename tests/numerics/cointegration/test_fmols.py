"""Fully modified OLS at a known root by dense algebra, and the constants against arch."""

import numpy as np
import pytest
from arch.unitroot import cointegration as arch
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..textbook import bartlett_sums, cointegrated, powers, residuals

NOBS, C = 200, np.array([20.0, 5.0])


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("first_stage", ["ols", "augmented"])
def test_fmols_with_quasi_differences(first_stage, trend):
    y, x = cointegrated()
    g = len(trend)
    terms = powers(NOBS + 1, g)
    detrended = residuals(x, terms)
    innovation = detrended[1:] - (1 - C / NOBS) * detrended[:-1]
    if first_stage == "ols":
        error = residuals(y, np.column_stack([terms, x]))[1:]
        u = np.column_stack([error, innovation])
    else:
        design = np.column_stack([x[1:], innovation, terms[1:]])
        slopes = np.linalg.lstsq(design, y[1:], rcond=None)[0][:2]
        u = residuals(np.column_stack([y[1:] - x[1:] @ slopes, innovation]), terms[1:])

    omega, one_sided = bartlett_sums(u, 4)
    delta = np.linalg.solve(omega[1:, 1:], omega[1:, 0])
    bias = np.r_[np.zeros(g), one_sided[0, 1:] - delta @ one_sided[1:, 1:]]
    design = np.column_stack([terms[1:], x[1:]])
    inverse = np.linalg.inv(design.T @ design)
    params = inverse @ (design.T @ (y[1:] - innovation @ delta) - NOBS * bias)
    cov = (omega[0, 0] - omega[0, 1:] @ delta) * inverse
    # Detrending removes part of the innovations' own mean, which returns as noise.
    lost = delta * C / np.sqrt(3 + C**2)
    cov[:g, :g] += lost @ omega[1:, 1:] @ lost * np.linalg.inv(terms[1:].T @ terms[1:])

    ours = lc.FMOLS(y, x, trend=trend).fit(
        "bartlett", 4, c=C, first_stage=first_stage, drift=False
    )
    assert_allclose(ours.params, params, rtol=1e-7)
    assert_allclose(ours.cov_params(), cov, rtol=1e-7)
    scale = np.sqrt(np.diag(omega))
    assert_allclose(ours.long_run_correlation, omega[0, 1:] / (scale[0] * scale[1:]))


@pytest.mark.parametrize(
    ("model", "peer"),
    [(lc.FMOLS, arch.FullyModifiedOLS), (lc.CCR, arch.CanonicalCointegratingReg)],
)
def test_the_constant_and_its_error_equal_arch(model, peer):
    y, x = cointegrated()
    ours = model(y, x).fit("bartlett", 4, drift=False)
    theirs = peer(y, x, "c").fit("bartlett", 4)
    assert_allclose(ours.params[0], theirs.params["const"])
    assert_allclose(ours.bse[0], theirs.std_errors["const"])
