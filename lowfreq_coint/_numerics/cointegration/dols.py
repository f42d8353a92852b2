"""Dynamic OLS (Saikkonen, 1991; Stock and Watson, 1993)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import Array
from ..core import kernels, long_run
from ..core.adf import schwert_lags
from ..core.linear import (
    RANK_TOLERANCE,
    Estimate,
    least_squares,
    side_by_side,
    standardize,
    upper_factor,
)
from ..core.system import System
from .drift import Drift

# The search over leads and lags stops here, however long the series.
LONGEST_SEARCH = 30
_CHUNK = 8192


def default_reach(system: System) -> int:
    """The most leads, and lags, to try: ``12 (T / 100)^(1/4)`` if the rows allow."""
    d, fixed = system.x.shape[1], system.n_trend + system.extra.shape[1] + system.n_controls
    room = (system.nobs - 2 * (2 * d + fixed)) // (4 * d + 2)
    schwert = int(np.ceil(schwert_lags(len(system.y))))
    return max(min(schwert, LONGEST_SEARCH, 150 // d, room), 0)


def identifies_terms(system: System, lags: int, leads: int) -> bool:
    """Whether the rows that the lags and leads leave identify every dummy and control."""
    if not system.extra.shape[1] and not system.n_controls:
        return True
    rows = slice(1 + lags, len(system.y) - leads)
    r = upper_factor(side_by_side(system.columns()[rows], system.x_and_controls[rows]))
    return bool((r.diagonal() ** 2 > RANK_TOLERANCE**2 * (r * r).sum(0)).all())


def _chunks(
    system: System, changes: Array, basis: Array, shifts: Sequence[int]
) -> Iterator[Array]:
    """Blocks of rows of (terms, x, controls, shifted changes in x, y)."""
    first, levels = 1 - min(shifts), system.x_and_controls
    for offset in range(0, len(basis), _CHUNK):
        terms = basis[offset : offset + _CHUNK]
        start = first + offset
        stop = start + len(terms)
        # The change on row t is changes[t - 1].
        shifted = [changes[start - 1 + shift : stop - 1 + shift] for shift in shifts]
        yield side_by_side(terms, levels[start:stop], *shifted, system.y[start:stop])


def _triangle(chunks: Iterator[Array]) -> Array:
    r = upper_factor(next(chunks))
    for chunk in chunks:
        r = upper_factor(np.vstack([r, chunk]))
    return r


def select(
    system: System, lags: range, leads: range, lag_penalty: str, lead_penalty: str
) -> tuple[int, int]:
    """Minimise AIC or BIC over the given lags and leads, on one common sample.

    That sample loses rows at each end, so the search stops short of a dummy that is near one.
    """
    while len(leads) > 1 and not identifies_terms(system, lags[0], leads[-1]):
        leads = leads[:-1]
    while len(lags) > 1 and not identifies_terms(system, lags[-1], leads[-1]):
        lags = lags[:-1]
    d, most_lags, most_leads = system.x.shape[1], lags[-1], leads[-1]
    basis = system.terms(1 + most_lags, len(system.y) - most_leads).basis
    shifts = [*range(most_leads + 1), *range(-1, -most_lags - 1, -1)]
    r = _triangle(_chunks(system, np.diff(system.steady, axis=0), basis, shifts))
    fixed, nobs = basis.shape[1] + 2 * d + system.n_controls, len(basis)
    price = {"aic": 2 / nobs, "bic": np.log(nobs) / nobs}

    scores = np.empty((len(leads), len(lags)))
    for row, count in zip(scores, leads, strict=True):
        # R is already triangular in the leads; what they leave is nested in the lags.
        rest = r[fixed + d * count :, fixed + d * most_leads :]
        last = upper_factor(rest)[:, -1]
        rss = np.cumsum(last[::-1] ** 2)[::-1][::d][lags[0] :]
        row[:] = np.log(np.maximum(rss, 1e-300)) + d * count * price[lead_penalty]
    scores += d * np.array(lags) * price[lag_penalty]
    lead, lag = np.unravel_index(scores.argmin(), scores.shape)
    return lags[lag], leads[lead]


class DynamicFit(NamedTuple):
    """The deterministic coefficients and slopes, and what scales their errors."""

    estimate: Estimate
    bandwidth: float
    long_run_variance: float


def _long_run_variance(resid: Array, kernel: str, rule: str | float) -> tuple[float, float]:
    """The bandwidth, or the order of an autoregression, and the variance that it gives."""
    if kernel == long_run.AUTOREGRESSIVE:
        resid = resid - resid.mean()  # an autoregression would take a mean for a unit root
        bandwidth = long_run.autoregressive_order(resid) if isinstance(rule, str) else rule
    else:
        bandwidth = kernels.choose_bandwidth(resid, kernel, rule)
    return bandwidth, float(long_run.covariance(resid, kernel, bandwidth).two_sided[0, 0])


def _rescaled_for_controls(
    estimate: Estimate, system: System, resid: Array, kernel: str, bandwidth: float
) -> Estimate:
    """Give each control's coefficient the variance that its own persistence implies.

    The long-run variance sums the error's autocovariances, which is right for a regressor
    that hardly moves between nearby dates. For a stationary control, each autocovariance
    counts only as much as the control's own autocorrelation at that lag.
    """
    if kernel not in kernels.KERNELS:
        kernel = "bartlett"
        bandwidth = kernels.choose_bandwidth(resid[:, None], kernel, "andrews")
    weights = kernels.weights(kernel, bandwidth, len(resid))
    weights[1:] *= 2

    def autocorrelations(series: Array) -> Array:
        spectrum = np.abs(np.fft.rfft(series, 2 * len(series))) ** 2
        return np.fft.irfft(spectrum)[: len(weights)] / (series @ series)

    of_error = weights * autocorrelations(resid)
    columns, d = system.controls_as_regressors.detrended[:, :-1], system.x.shape[1]
    # Each row of the pseudo-inverse is a column's residual on the others, rescaled.
    own_parts = np.linalg.pinv(standardize(columns))[d:]
    shares = [of_error @ autocorrelations(part) / of_error.sum() for part in own_parts]
    scale = np.r_[np.ones(len(estimate.params) - len(shares)), np.sqrt(shares)]
    return Estimate(estimate.params, estimate.cov * np.outer(scale, scale))


def fit(
    system: System,
    lags: int,
    leads: int,
    kernel: str,
    rule: str | float,
    *,
    drift: bool,
    df_adjust: bool = False,
) -> DynamicFit:
    """Regress y on the terms, x, and the past, present and future changes in x."""
    changes = np.diff(system.steady, axis=0)
    fitted_drift = Drift.of(changes, system.n_trend) if drift else None
    if fitted_drift is not None:
        changes = fitted_drift.remove(changes)

    terms = system.terms(1 + lags, len(system.y) - leads)
    shifts = range(-lags, leads + 1)
    coef, inverse, _ = least_squares(_triangle(_chunks(system, changes, terms.basis, shifts)))
    weights = np.r_[-coef, 1][:, None]
    resid = np.vstack(
        [rows @ weights for rows in _chunks(system, changes, terms.basis, shifts)]
    )
    bandwidth, variance = _long_run_variance(resid, kernel, rule)
    if df_adjust:
        variance *= len(resid) / (len(resid) - len(coef))

    # Drop the changes' coefficients, and go from the terms' basis to the terms.
    n_terms, n_slopes = len(terms.inverse), system.x.shape[1] + system.n_controls
    keep = np.eye(n_terms + n_slopes, len(coef))
    keep[:n_terms, :n_terms] = terms.inverse
    estimate = Estimate(keep @ coef, variance * (keep @ inverse @ keep.T))
    if system.n_controls:
        estimate = _rescaled_for_controls(estimate, system, resid[:, 0], kernel, bandwidth)
    if fitted_drift is not None:
        delta = coef[n_terms + n_slopes :].reshape(len(shifts), -1).sum(0)
        smoother = kernel if kernel in kernels.KERNELS else "bartlett"
        estimate = fitted_drift.widen_for(estimate, changes @ delta, smoother)
    return DynamicFit(estimate, bandwidth, variance)
