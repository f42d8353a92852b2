"""The error correction equations of a cointegrating relation, at given slopes and roots.

Let u be the gap ``y - b'x`` and x the regressors, each net of its deterministic terms.
Stack them as ``z = (u, x)``, and let ``s(t) = z(t) - R z(t-1)``, where the diagonal of R
holds a one and then the regressors' roots. Least squares fits

    s(t) = constant + a u(t-1) + G_1 s(t-1) + ... + G_p s(t-p) + shock(t).

The change in y is that in u plus b' times that in x. So with ``M = [[1, b'], [0, I]]``, the
adjustment of (y, x) is ``M a`` and its short-run matrices are ``M G M^-1``. At unit roots
that is the usual vector error correction model (Engle and Granger, 1987).

Every function takes one set of series or a batch of them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import Array
from ..core.adf import schwert_lags
from ..core.linear import apply, dot, transpose, upper_factor
from ..core.terms import Terms
from ..core.vector_autoregression import run_each, with_roots

# The most lagged changes that a criterion tries, and the most columns that lags may add.
_LONGEST_SEARCH = 24
_MOST_COLUMNS = 150


class Dynamics(NamedTuple):
    """The equations' coefficients, for k series.

    Attributes
    ----------
    constant, pull : (..., k)
        The constants, and the coefficients a on the lagged gap.
    short_run : (..., lags, k, k)
        The matrices G.
    impulse : (..., k)
        The expected shock of each series, given a shock of one to the gap.
    """

    constant: Array
    pull: Array
    short_run: Array
    impulse: Array

    def in_levels(self, roots: Array) -> Array:
        """The same equations, as an autoregression of z."""
        coefs = with_roots(self.short_run, roots)
        coefs[..., 0, :, 0] += self.pull
        return coefs

    def of_y_and_x(self, slopes: Array) -> tuple[Array, Array]:
        """The adjustment and the short-run matrices, with y in place of the gap."""
        size = self.pull.shape[-1]
        first_row = np.zeros((*slopes.shape[:-1], size, size))
        first_row[..., 0, 1:] = slopes
        mix, inverse = np.eye(size) + first_row, np.eye(size) - first_row
        short_run = mix[..., None, :, :] @ self.short_run @ inverse[..., None, :, :]
        return apply(mix, self.pull), short_run


class Regression(NamedTuple):
    """Fitted equations. ``pull_se`` is White's standard error of the gap's own pull."""

    dynamics: Dynamics
    resid: Array
    df: int
    pull_se: Array


def all_roots(c: Array, nobs: int) -> Array:
    """The diagonal of R."""
    return np.concatenate([np.ones((*c.shape[:-1], 1)), 1 - c / nobs], axis=-1)


def most_lags(nobs: int, n_series: int) -> int:
    """The most lagged changes that leave half of the rows as degrees of freedom."""
    return max(min((nobs - 4) // (2 * n_series + 1), _MOST_COLUMNS // n_series), 0)


@dataclass(frozen=True)
class Equations:
    """What is fitted to series of the shape (..., k, T + 1), whose first is the gap."""

    gap_terms: Terms
    x_terms: Terms
    has_constant: bool
    lags: int

    def detrend(self, series: Array) -> Array:
        """The series z, net of their deterministic terms."""
        z = np.empty_like(series)
        z[..., 0, :] = self.gap_terms.detrend(series[..., 0, :])
        for j in range(1, series.shape[-2]):
            z[..., j, :] = self.x_terms.detrend(series[..., j, :])
        return z

    def columns(self, z: Array, roots: Array) -> Array:
        """The constant, the lagged gap, the lags of s and then s, as rows."""
        lags, nobs = self.lags, z.shape[-1] - 1
        changes = z[..., 1:] - roots[..., None] * z[..., :-1]
        gap = z[..., :1, lags:-1]
        constant = [np.broadcast_to(1.0, gap.shape)] if self.has_constant else []
        shifted = [changes[..., lags - j : nobs - j] for j in (*range(1, lags + 1), 0)]
        return np.concatenate([*constant, gap, *shifted], axis=-2)

    def fit(self, z: Array, roots: Array) -> Regression:
        """Least squares, equation by equation."""
        size, first = z.shape[-2], int(self.has_constant)
        columns = self.columns(z, roots)
        regressors, outcomes = columns[..., :-size, :], columns[..., -size:, :]
        moments = columns @ transpose(columns)
        inverse = np.linalg.inv(moments[..., :-size, :-size])
        coefs = moments[..., -size:, :-size] @ inverse
        resid = outcomes - coefs @ regressors

        with_gap = apply(resid, resid[..., 0, :])
        by_lag = coefs[..., first + 1 :].reshape(*coefs.shape[:-1], self.lags, size)
        dynamics = Dynamics(
            constant=coefs[..., :first].sum(-1),
            pull=coefs[..., first],
            short_run=by_lag.swapaxes(-2, -3),
            impulse=with_gap / with_gap[..., :1],
        )
        scores = (inverse[..., first, None, :] @ regressors)[..., 0, :] * resid[..., 0, :]
        df = resid.shape[-1] - coefs.shape[-1]
        return Regression(dynamics, resid, df, np.sqrt(dot(scores, scores)))


def select_lags(longest: Equations, z: Array, roots: Array, criterion: str) -> int:
    """Minimise AIC or BIC up to the lags of ``longest``, on one common sample."""
    size, columns = len(z), longest.columns(z, roots)
    rows = columns.shape[1]
    price = {"aic": 2, "bic": np.log(rows)}[criterion] * size**2 / rows
    # The rows of R after those of some regressors hold what these leave of s.
    unexplained = upper_factor(columns.T)[longest.has_constant + 1 :, -size:]
    scores = []
    for lags in range(longest.lags + 1):
        left = unexplained[lags * size :]
        scores.append(np.linalg.slogdet(left.T @ left)[1] + lags * price)
    return int(np.argmin(scores))


def longest_search(nobs: int, n_series: int) -> int:
    """The most lags that a criterion tries: ``12 (T / 100)^(1/4)``, if the rows allow."""
    schwert = int(schwert_lags(nobs))
    return min(schwert, _LONGEST_SEARCH, nobs // (5 * n_series), most_lags(nobs, n_series))


def gap_path(levels: Array, impulse: Array, steps: int) -> Array:
    """The expected gap on dates 0 to ``steps``, after a shock that opens a gap of one."""
    *batch, order, size, _ = levels.shape
    inputs = np.zeros((*batch, steps + 1, size))
    inputs[..., 0, :] = impulse
    with np.errstate(over="ignore", invalid="ignore"):  # an explosive draw never halves
        return run_each(levels, np.zeros((*batch, order, size)), inputs)[..., 0]


def half_lives(levels: Array, impulse: Array, horizon: int) -> Array:
    """The date from which each `gap_path` stays below a half; infinite if past the horizon.

    Between two dates the gap is taken to shrink geometrically, so an AR(1) gives
    ``ln 0.5 / ln root``. If it changes sign there, it is taken to move in a straight line.
    """
    found, waiting = np.full(len(levels), np.inf), np.arange(len(levels))
    steps = levels.shape[1] + 1  # a lag can reopen a gap, so look several orders ahead
    while len(waiting) and steps < horizon:
        steps = min(4 * steps, horizon)
        paths = gap_path(levels[waiting], impulse[waiting], steps)
        dates_below = np.argmin(paths[:, ::-1] <= 0.5, axis=1)
        # Most paths are soon below a half for as long as they were above it, and are dropped.
        halved = np.flatnonzero(dates_below > (0 if steps == horizon else steps // 2))
        dates = steps + 1 - dates_below[halved]
        before, after = paths[halved, dates - 1], paths[halved, dates]
        share = (before - 0.5) / (before - after)
        positive = after > 0
        share[positive] = np.log(2 * before[positive]) / np.log(
            before[positive] / after[positive]
        )
        found[waiting[halved]] = dates - 1 + share
        waiting = np.delete(waiting, halved)
    return found
