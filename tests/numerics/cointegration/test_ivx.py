"""The two IVX estimators with several regressors, by dense algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import lowfreq_coint as lc

from ..textbook import bartlett_sums, cointegrated, powers, residuals

NOBS = 200


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_cointegrating_ivx(trend):
    y, x = cointegrated()
    terms = powers(NOBS + 1, len(trend))
    change = np.diff(residuals(x, terms), axis=0)
    error = residuals(y, np.column_stack([terms, x]))[1:]
    omega, one_sided = bartlett_sums(np.column_stack([error, change]), 4)
    z = lfilter([1], [1, 5 / NOBS**0.85 - 1], change, axis=0)
    inverse = np.linalg.inv(z.T @ residuals(x[1:], terms[1:]))
    slopes = inverse @ (z.T @ residuals(y[1:], terms[1:]) - NOBS * one_sided[0, 1:])
    ours = lc.IVX(y, x, trend=trend).fit(
        cz=5, gamma=0.85, kernel="bartlett", bandwidth=4, method="bias-corrected"
    )
    assert_allclose(ours.params, slopes)
    assert_allclose(ours.cov_params(), omega[0, 0] * inverse @ z.T @ z @ inverse.T)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
@pytest.mark.parametrize("horizon", [1, 4])
@pytest.mark.parametrize("cov_type", ["nonrobust", "robust"])
def test_predictive_ivx(horizon, cov_type):
    """Kostakis, Magdalinos and Stamatogiannis (2015), with White's weights if robust."""
    level, x = cointegrated()
    y = level - x.sum(1)
    e = residuals(y[1:], np.column_stack([np.ones(NOBS), x[:-1]]))
    u = np.column_stack([residuals(one[1:], one[:-1, None]) for one in x.T])
    omega, one_sided = bartlett_sums(np.column_stack([e, u]), int(NOBS ** (1 / 3)))
    explained = one_sided[1:, 0] @ np.linalg.solve(omega[1:, 1:], one_sided[1:, 0])
    z = lfilter([1], [1, NOBS**-0.95 - 1], np.diff(x, axis=0, prepend=x[:1]), axis=0)[:-1]

    count = NOBS - horizon + 1
    summing = sum(np.eye(count, NOBS, k) for k in range(horizon))
    demeaned = residuals(summing, np.ones((count, 1)))
    inverse = np.linalg.inv(z[:count].T @ demeaned @ x[:-1])
    # An error meets the sum of the instruments that ends on its own date.
    squares = e[horizon - 1 :] ** 2 if cov_type == "robust" else np.full(count, np.mean(e**2))
    centred, mean = demeaned @ z, (summing @ z).mean(0)
    meat = centred.T @ np.diag(squares) @ centred + count * explained * np.outer(mean, mean)

    ours = lc.PredictiveIVX(y, x).fit(horizon, cov_type=cov_type)
    assert_allclose(ours.params, inverse @ z[:count].T @ demeaned @ y[1:])
    assert_allclose(ours.cov_params(), inverse @ meat @ inverse.T)
