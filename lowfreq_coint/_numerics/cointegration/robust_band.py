"""The low-frequency regression's covariance under a changing variance and a slow error.

The algebra is ours. Let P hold the K bases, and let the error's variance at date t be
``s^2 w(t)``, where w has a mean of one. The transformed errors then have the covariance
``s^2 D`` with ``D = P' diag(w) P``, in place of ``s^2 I``. With the transformed regressors
Z, ``H = (Z'Z)^-1 Z'`` and ``M = I - ZH``:

- the coefficients have the covariance ``s^2 H D H'``;
- the residual sum of squares has the mean ``s^2 tr(MDM)``, which gives s^2;
- Satterthwaite's degrees of freedom for it are ``tr(MDM)^2 / tr((MDM)^2)``.

K residuals are too few to show w. So w comes from the squared shocks of a regression on
all T dates, and only the level s^2 comes from the band.

If those shocks drive an AR(1), the lowest frequencies, which carry the slope, are noisier
than the ones that estimate s^2. D is then the covariance of that AR(1)'s transforms, and the
three formulas are the same.
"""

from dataclasses import replace

import numpy as np

from .. import Array
from ..core import adf, bases
from ..core.linear import Estimate, dot, side_by_side, upper_factor
from ..core.system import System
from .taols import BandRegression

_MOST_LAGS = 4
# In units of 1 / T: about the downward bias of an estimated root, and its least gap from one.
# The study stress_hac measures the tests that they give, and stress_hac_held_out checks them.
_BIAS, _LEAST_GAP = 4, 3
# D has K^2 elements.
MOST_BASES = 2000
_LAGS = 2


def variance_profile(system: System) -> Array:
    """Squared shocks of y, given its own lags and current and lagged x, with mean one."""
    z = system.detrended
    rows, width = z.shape
    lags = min(_LAGS, max(rows // (3 * width) - 1, 0))
    past = [z[lags - j : rows - j] for j in range(1, lags + 1)]
    columns = side_by_side(*past, z[lags:])
    # A regressor may be another's lag, so the fit must bear collinear columns.
    triangle = upper_factor(columns)
    scale = np.linalg.norm(triangle[:, :-1], axis=0)
    coefs = np.linalg.lstsq(triangle[:, :-1] / scale, triangle[:, -1], rcond=1e-9)[0] / scale
    squares = (columns @ np.r_[-coefs, 1]) ** 2
    # The band uses the last T dates. A date that the lags took gets its neighbours' mean.
    lost = np.full(max(lags - 1, 0), squares[:5].mean())
    squares = np.r_[lost, squares][-system.nobs :]
    return squares / squares.mean()


def allow_changing_variance(
    regression: BandRegression, profile: Array, basis: str, error_root: float = 0.0
) -> BandRegression:
    """The same regression, with the covariance and degrees of freedom of the module's text."""
    n_basis = len(regression.band.data)
    if error_root:
        d_matrix = bases.autoregressive_covariance(profile, error_root, n_basis, basis)
        d_matrix *= (1 - error_root) ** 2  # so that s^2 remains the long-run variance
    else:
        d_matrix = bases.weighted_products(profile, n_basis, basis)
    return with_error_shape(regression, d_matrix, profile, is_serial=bool(error_root))


def with_error_shape(
    regression: BandRegression, d_matrix: Array, profile: Array, *, is_serial: bool
) -> BandRegression:
    """Apply the three formulas to a given D. ``is_serial`` says that it is not ``P'WP``."""
    band = regression.band
    # The regressors are already orthogonal to the deterministic directions in the band.
    q, r = np.linalg.qr(band.data[:, :-1])
    fitted = np.hstack([band.directions, q])
    weighted = d_matrix @ fitted
    inner = fitted.T @ weighted
    trace = d_matrix.trace() - inner.trace()
    sum_of_squares = dot(d_matrix, d_matrix).sum()
    trace_of_square = sum_of_squares - 2 * np.sum(weighted**2) + np.sum(inner**2)
    # tr((MDM)^2) sums w(t) w(s) G(t, s)^2, where G = P M P' has a diagonal of about df / T.
    # At t = s a squared normal shock overstates the variance's square threefold.
    # A slow error scales that diagonal as it does the trace.
    diagonal = (trace if is_serial else band.df) / len(profile)
    trace_of_square -= 2 / 3 * np.sum(profile**2) * diagonal**2
    df = trace**2 / trace_of_square if trace_of_square > 0 else np.inf

    # Each coefficient is a combination of the projections of y on the columns of `fitted`.
    combinations = band.with_terms(np.linalg.inv(r))
    variance = regression.variance * band.df / trace
    cov = variance * combinations @ inner @ combinations.T
    return replace(
        regression,
        estimate=Estimate(regression.estimate.params, cov),
        variance=variance,
        df=float(np.clip(df, 1, band.df)),
        error_shape=d_matrix,
    )


def error_root(system: System) -> float:
    """The root of the AR(1) whose low frequencies are like those of the OLS residual.

    It comes from an ADF regression, whose lags let noise or seasons hide no slow part.
    """
    nobs = system.nobs
    regression = adf.regress(system.ols[1], min(_MOST_LAGS, nobs // 25), 0)
    root = regression.largest_root + _BIAS / nobs
    return float(np.clip(np.nan_to_num(root), 0, 1 - _LEAST_GAP / nobs))
