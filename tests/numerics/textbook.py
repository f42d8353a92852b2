"""Slow and plain versions of the formulas, which use nothing from the package."""

import numpy as np
import statsmodels.api as sm
from scipy.signal import lfilter

# A VAR(1) whose columns lead and lag each other, so that a transposed matrix shows.
LOPSIDED = np.array([[0.5, 0.3], [-0.2, 0.2]])


def near_unit_root(c, nobs=200, ar=0.0, seed=0):
    """A series from zero with the root ``1 - c / nobs`` and AR(1) innovations."""
    shocks = np.random.default_rng(seed).standard_normal(nobs)
    innovations = lfilter([1], [1, -ar], shocks)
    return np.r_[0, lfilter([1], [1, c / nobs - 1], innovations)]


def lopsided_errors(nobs, seed=0):
    """Two demeaned series from the VAR(1) `LOPSIDED`, with correlated shocks."""
    u = np.random.default_rng(seed).standard_normal((nobs, 2)) @ [[1, 0.6], [0, 0.8]]
    for t in range(1, nobs):
        u[t] += LOPSIDED @ u[t - 1]
    return u - u.mean(0)


def cointegrated(nobs=200, c=(12, 6), loadings=(0.9, -0.6), seed=0):
    """Return y and x, with slopes of one and an error that follows the shocks to x."""
    rng = np.random.default_rng(seed)
    shocks = rng.standard_normal((len(c), nobs + 1))
    paths = [lfilter([1], [1, own / nobs - 1], e) for own, e in zip(c, shocks, strict=True)]
    x = np.column_stack(paths)
    error = lfilter([1], [1, -0.3], loadings @ shocks + rng.standard_normal(nobs + 1))
    return 1 + x.sum(1) + error, x


def powers(count, n_trend, first=1):
    """Columns 1, t, ... for ``count`` dates, starting at the date ``first``."""
    return np.vander(np.arange(first, first + count, dtype=float), n_trend, increasing=True)


def residuals(y, x):
    return y - x @ np.linalg.lstsq(x, y, rcond=None)[0]


def basis_matrix(nobs, n_basis, basis="fourier"):
    """Hwang and Valdes's basis functions, one in each column."""
    t, j = np.arange(1, nobs + 1)[:, None], np.arange(n_basis)
    if basis == "cosine":
        return np.sqrt(2 / nobs) * np.cos(np.pi * (j + 1) * (t - 0.5) / nobs)
    angle = 2 * np.pi * (j // 2 + 1) * t / nobs
    return np.sqrt(2 / nobs) * np.where(j % 2, np.sin(angle), np.cos(angle))


def band_ols(y, x, c, n_basis=16):
    """OLS in the Fourier band of y on x and ``x(t) - rho x(t-1)``, at known roots."""
    nobs = len(y) - 1
    rho = 1 - np.asarray(c) / nobs
    design = np.column_stack([x[1:], x[1:] - rho * x[:-1]])
    phi = basis_matrix(nobs, n_basis)
    return sm.OLS(phi.T @ y[1:], phi.T @ design).fit()


def bartlett_sums(u, bandwidth):
    """The weighted sums of ``E u(t) u(t-j)'`` over all j, and over j >= 0."""
    gammas = [u[j:].T @ u[: len(u) - j] / len(u) for j in range(bandwidth + 1)]
    one_sided = sum((1 - j / (bandwidth + 1)) * gamma for j, gamma in enumerate(gammas))
    return one_sided + one_sided.T - gammas[0], one_sided


def adf_ols(x, lags, n_trend, most_lags=None):
    """The ADF regression, with the level first, on the sample that ``most_lags`` leave."""
    first = lags if most_lags is None else most_lags
    change = np.diff(x)
    lagged = [change[first - j : -j] for j in range(1, lags + 1)]
    design = np.column_stack([x[first:-1], *lagged, powers(len(change) - first, n_trend)])
    return sm.OLS(change[first:], design).fit()


def gls_residuals(x, n_trend, c_bar):
    """The series less its GLS trend, and the GLS regression's sum of squares."""
    rho = 1 - c_bar / (len(x) - 1)
    difference = np.eye(len(x)) - rho * np.eye(len(x), k=-1)
    terms = powers(len(x), n_trend)
    fit = sm.OLS(difference @ x, difference @ terms).fit()
    return x - terms @ fit.params, fit.ssr


def hwang_sun_n_basis(u):
    """Hwang and Sun's eq. 46 before rounding, summing a VAR(1)'s autocovariances."""
    u = (u - u.mean(0)) / u.std(0)
    nobs, m = u.shape
    variance = u.T @ u / nobs
    a = (u[1:].T @ u[:-1] / nobs) @ np.linalg.inv(variance)
    omega, curvature, gamma = variance.copy(), np.zeros((m, m)), variance
    for h in range(1, 400):
        gamma = a @ gamma
        omega += gamma + gamma.T
        curvature += h**2 * (gamma + gamma.T)
    bias = -(np.pi**2) / 6 * curvature.ravel()
    commutation = np.eye(m * m)[np.arange(m * m).reshape(m, m).T.ravel()]
    noise = np.trace((np.eye(m * m) + commutation) @ np.kron(omega, omega))
    return (noise / (4 * bias @ bias)) ** (1 / 5) * nobs ** (4 / 5)
