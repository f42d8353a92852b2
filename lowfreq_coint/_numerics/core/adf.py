"""The augmented Dickey-Fuller regression (Hwang and Valdes, eq. B.13).

The change in x is regressed on its lagged level, ``lags`` lagged changes and a
polynomial trend. Only a single short series gets a design matrix, so the same
code fits one long series or thousands of simulated ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from .. import Array
from .linear import dot
from .terms import polynomial_terms

CRITERIA = ("aic", "bic", "maic")
# Up to this length, one series' design matrix is quicker than the recursion over its lags.
_SHORT_SERIES = 1_000


def most_lags(nobs: int) -> int:
    """The most lags that leave the regression twice as many rows as terms."""
    return max((nobs - 8) // 3, 0)


def schwert_lags(nobs: int, at_100: int = 12) -> float:
    """Schwert's rule, ``12 (T / 100)^(1/4)``, before rounding. His short rule has 4 for 12."""
    return at_100 * (nobs / 100) ** 0.25


def default_max_lags(nobs: int) -> int:
    """Schwert's rule, within what the sample supports."""
    return min(int(schwert_lags(nobs)), most_lags(nobs), nobs // 5)


def _latest_first(values: Array) -> Array:
    """A few dates of each series, reversed, on the first axis and in double precision."""
    dates_first = values.transpose(-1, *range(values.ndim - 1))
    return dates_first[::-1].astype(float, order="C")


def cross_products(x: Array, lags: int, n_trend: int) -> Array:
    """Cross products of (level, lagged changes, change), net of the trend.

    The two matrix axes come first. Only the upper triangle is filled.
    """
    if x.ndim == 1 and len(x) <= _SHORT_SERIES:
        return _products_of_design(x, lags, n_trend)
    return _products_by_recursion(x, lags, n_trend)


def _products_of_design(x: Array, lags: int, n_trend: int) -> Array:
    change = x[1:] - x[:-1]
    rows = len(change) - lags
    lagged = [change[lags - j : lags - j + rows] for j in range(1, lags + 1)]
    design = np.array([x[lags:-1], *lagged, change[lags:]], dtype=float)
    design = polynomial_terms(rows, n_trend).detrend(design)
    return np.triu(design @ design.T)


def _products_by_recursion(x: Array, lags: int, n_trend: int) -> Array:
    """`cross_products` from ``lags + 2`` sums of products over the dates.

    Shifting two columns by one date changes their product by two end terms, which gives
    all the others.
    """
    p, n = lags, x.shape[-1] - 1
    change = x[..., 1:] - x[..., :-1]
    level = x[..., p:n]
    shifted = [change[..., p - j : n - j] for j in range(p + 1)]
    head = _latest_first(change[..., :p])
    tail = _latest_first(change[..., n - p :])
    first = x[..., p].astype(float)
    last = x[..., n].astype(float)
    with_change = np.array([dot(shifted[0], z) for z in shifted], dtype=float)

    gram = np.zeros((p + 2, p + 2, *x.shape[:-1]))
    gram[0, 0] = dot(level, level)
    # The squared level changes by 2 level change + change^2, and those changes telescope.
    gram[0, -1] = ((last - first) * (last + first) - with_change[0]) / 2
    steps = with_change[:p] + first * head - last * tail
    gram[0, 1:-1] = gram[0, -1] + np.cumsum(steps, axis=0)
    gram[1:-1, -1], gram[-1, -1] = with_change[1:], with_change[0]
    row = with_change
    for i in range(p):
        row = row[:-1] + head[i] * head[i:] - tail[i] * tail[i:]
        gram[i + 1, i + 1 : -1] = row

    order = [*range(1, p + 1), 0]
    for k, term in enumerate(polynomial_terms(n - p, n_trend).basis.T):
        weights = term.astype(x.dtype)
        if k == 0:  # sums of changes telescope
            sums = [(x[..., n - j] - x[..., p - j]) * term[0] for j in order]
        else:
            sums = [shifted[j] @ weights for j in order]
        scores = np.array([level @ weights, *sums], dtype=float)
        for i in range(p + 2):
            gram[i, i:] -= scores[i] * scores[i:]
    return gram


class _Eliminated(NamedTuple):
    """Three vectors after Gaussian elimination, with the regressors on the first axis.

    For any two of them, ``a' (X'X)^-1 b`` is the sum of ``a * b / pivots``. Stopping that
    sum early gives the same quantity in the regression with fewer lags.
    """

    change: Array  # X'y
    level: Array  # picks the level's coefficient
    lag_sum: Array  # sums the lags' coefficients
    pivots: Array


def _eliminate(gram: Array) -> _Eliminated:
    m = len(gram) - 1
    u = np.zeros((m, m + 3, *gram.shape[2:]))
    u[:, : m + 1] = gram[:m]
    u[0, m + 1] = 1
    u[1:, m + 2] = 1
    pivots = np.empty((m, *gram.shape[2:]))
    pivots[0] = u[0, 0]
    with np.errstate(all="ignore"):
        for j in range(1, m):
            multipliers = u[:j, j] / pivots[:j]
            u[j, j:] -= np.einsum("i...,ik...->k...", multipliers, u[:j, j:])
            pivots[j] = u[j, j]
    return _Eliminated(u[:, m], u[:, m + 1], u[:, m + 2], pivots)


class ADFRegression(NamedTuple):
    """The level's coefficient and what is needed to judge it."""

    coef: Array
    se: Array
    lag_sum: Array
    variance: Array
    # Of the level's coefficient and the lag sum, and of the lag sum alone.
    level_sum_covariance: Array
    lag_sum_variance: Array

    @property
    def largest_root(self) -> Array:
        """The largest autoregressive root, to first order in its distance from one.

        The floor keeps the sign of that distance where the lags sum to one or more.
        """
        return 1 + self.coef / np.maximum(1 - self.lag_sum, 1e-3)


def solve(gram: Array, length: int, n_trend: int) -> ADFRegression:
    """The regression from the `cross_products` of series of this length."""
    change, level, lag_sum, pivots = _eliminate(gram)
    lags = len(gram) - 2

    def form(a: Array, b: Array) -> Array:
        return (a * b / pivots).sum(0)

    with np.errstate(all="ignore"):
        variance = (gram[-1, -1] - form(change, change)) / (length - 2 * lags - 2 - n_trend)
        return ADFRegression(
            coef=form(level, change),
            se=np.sqrt(variance * form(level, level)),
            lag_sum=form(lag_sum, change),
            variance=variance,
            level_sum_covariance=variance * form(level, lag_sum),
            lag_sum_variance=variance * form(lag_sum, lag_sum),
        )


def regress(x: Array, lags: int, n_trend: int) -> ADFRegression:
    """Fit each series in a batch. A singular fit gives NaN."""
    return solve(cross_products(x, lags, n_trend), x.shape[-1], n_trend)


def regress_each(x: Array, lags: Array) -> ADFRegression:
    """Fit each series of a batch with its own number of lags, and no trend."""
    fields = np.empty((len(ADFRegression._fields), len(x)))
    for k in np.unique(lags).tolist():
        fields[:, lags == k] = regress(x[lags == k], k, 0)
    return ADFRegression(*fields)


def centred_t(x: Array, shocks: Array, n_trend: int) -> Array:
    """The t-statistic of the true root, without lags, for paths with known shocks.

    It is that of the level in a regression of the shocks. An exact fit gives NaN or infinity.
    """
    rows = shocks.shape[-1]
    level = x[..., :-1]
    level_square = dot(level, level).astype(float)
    shock_square = dot(shocks, shocks).astype(float)
    product = dot(level, shocks).astype(float)
    for term in polynomial_terms(rows, n_trend).basis.T.astype(x.dtype):
        level_score = level @ term
        shock_score = shocks @ term
        level_square -= level_score**2
        shock_square -= shock_score**2
        product -= level_score * shock_score
    with np.errstate(all="ignore"):
        variance = (shock_square - product**2 / level_square) / (rows - 1 - n_trend)
        return product / np.sqrt(variance * level_square)


def select_lags_by_each(
    x: Array, criteria: Sequence[str], max_lags: int, n_trend: int
) -> Array:
    """Minimise each of AIC, BIC and Ng and Perron's (2001, eq. 12) modified AIC."""
    gram = cross_products(x, max_lags, n_trend)
    change, level, _, pivots = _eliminate(gram)
    with np.errstate(all="ignore"):  # for 0, 1, ... lags, all on one sample
        coef = np.cumsum(level * change / pivots, axis=0)
        rss = gram[-1, -1] - np.cumsum(change**2 / pivots, axis=0)
    n = x.shape[-1] - 1 - max_lags
    lags = np.arange(max_lags + 1.0).reshape(-1, *[1] * (x.ndim - 1))
    resolved = np.logical_and.accumulate(rss > 1e-11 * gram[-1, -1], axis=0)
    choices = []
    for criterion in criteria:
        with np.errstate(all="ignore"):
            terms = lags
            if criterion == "maic":
                terms = lags + coef**2 * gram[0, 0] * n / rss
            price = np.log(n) if criterion == "bic" else 2
            score = np.log(rss) + price * terms / n
        choices.append(np.where(resolved & np.isfinite(score), score, np.inf).argmin(0))
    return np.array(choices)


def select_lags(x: Array, criterion: str, max_lags: int, n_trend: int) -> Array:
    """`select_lags_by_each` for one criterion."""
    return select_lags_by_each(x, [criterion], max_lags, n_trend)[0]


class Fit(NamedTuple):
    """One series' regression in full."""

    regression: ADFRegression
    lag_coefs: Array
    lag_response: Array
    resid: Array
    # X'X for the level and the lagged changes.
    moments: Array

    def restricted_lag_coefs(self, level_coef: Array) -> Array:
        """Lag coefficients with the level's coefficient imposed (eq. B.15)."""
        gap = self.regression.coef - level_coef
        return self.lag_coefs + gap[..., None] * self.lag_response


def level_form(level_coef: Array, lag_coefs: Array) -> Array:
    """Rewrite the regression as an autoregression in levels."""
    coefs = np.zeros((*lag_coefs.shape[:-1], lag_coefs.shape[-1] + 1))
    coefs[..., 0] = 1 + level_coef
    coefs[..., :-1] += lag_coefs
    coefs[..., 1:] -= lag_coefs
    return coefs


def _symmetric(gram: Array) -> Array:
    index = np.arange(len(gram))
    return np.where(index[:, None] <= index, gram, gram.T)


def _solve_lags(gram: Array) -> Array:
    """Coefficients of the level and of the change on the lagged changes."""
    full = _symmetric(gram)
    return np.linalg.solve(full[1:-1, 1:-1], full[1:-1, [0, -1]]).T


def fit(x: Array, lags: int, n_trend: int) -> Fit:
    """Fit one series, keeping the lag coefficients and the residuals."""
    gram = cross_products(x, lags, n_trend)
    regression = solve(gram, len(x), n_trend)
    change = np.diff(x)
    if not (regression.se > 0 and regression.variance > 1e-13 * np.mean(change**2)):
        raise InputError(
            f"A series is fitted exactly by its own past (with {lags} lagged changes), "
            "so its root has no sampling distribution. Use a stochastic series, or "
            "fewer lags."
        )
    response, free = _solve_lags(gram)
    lag_coefs = free - regression.coef * response
    resid = np.convolve(x, np.r_[1, -level_form(regression.coef, lag_coefs)], "valid")
    resid = polynomial_terms(len(resid), n_trend).detrend(resid)
    return Fit(regression, lag_coefs, response, resid, _symmetric(gram)[:-1, :-1])


def short_run_dynamics(x: Array, lags: int) -> tuple[float, float]:
    """Return b(1) and the long-run variance of a detrended series' innovations.

    An autoregression b(L) is fitted to the residuals of the first-order one
    (Hwang and Valdes, section S.3, step 7).
    """
    u = x[1:] - (x[1:] @ x[:-1]) / (x[:-1] @ x[:-1]) * x[:-1]
    gram = cross_products(np.r_[0, np.cumsum(u)], lags, 0)
    coefs = _solve_lags(gram)[1]
    b1 = max(1 - coefs.sum(), 1 / len(u))
    variance = (gram[-1, -1] - coefs @ gram[1:-1, -1]) / (len(u) - lags)
    return b1, variance / b1**2


def quasi_difference(z: Array, rho: float) -> Array:
    """Quasi-difference a series, keeping its first value."""
    out = z.copy(order="K")
    out[..., 1:] -= rho * z[..., :-1]
    return out


def gls_detrend(x: Array, n_trend: int, c_bar: float) -> Array:
    """Detrend at the root ``1 - c_bar / T`` (Elliott, Rothenberg and Stock, 1996)."""
    rho = 1 - c_bar / (x.shape[-1] - 1)
    terms = polynomial_terms(x.shape[-1], n_trend).basis.T
    weights = np.linalg.pinv(quasi_difference(terms, rho))
    # Folding the filter into the weights spares a copy of x.
    weights[:-1] -= rho * weights[1:]
    trend = np.empty_like(x)
    np.einsum("...k,kt->...t", x @ weights.astype(x.dtype), terms.astype(x.dtype), out=trend)
    return x - trend
