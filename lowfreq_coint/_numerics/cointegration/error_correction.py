"""The error correction equations of a cointegrating relation, at given slopes and roots.

Let u be the gap ``y - b'x`` and x the regressors, each net of its deterministic terms.
Stack them as ``z = (u, x)``, and let ``s(t) = z(t) - R z(t-1)``, where the diagonal of R
holds a one and then the regressors' roots. Least squares fits

    s(t) = constant + a u(t-1) + G_1 s(t-1) + ... + G_p s(t-p) + shock(t).

The change in y is that in u plus b' times that in x. So with ``M = [[1, b'], [0, I]]``, the
adjustment of (y, x) is ``M a`` and its short-run matrices are ``M G M^-1``. At unit roots
that is the usual vector error correction model (Engle and Granger, 1987).

If the relation bends or has regimes, b is its average slope, and the change in y has a
remainder. That is one more outcome, on the same regressors. Adding its equation to the first
row of M gives the regression of y's own change, which no choice of units can alter.

Every function takes one set of series or a batch of them.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import chdtrc

from .. import Array
from ..core.adf import schwert_lags
from ..core.linear import apply, dot, transpose, upper_factor
from ..core.terms import Terms
from ..core.vector_autoregression import run_each, with_roots
from ..roots.half_life import last_halving

# The most lagged changes that a criterion tries, and the most columns that lags may add.
_LONGEST_SEARCH = 24
_MOST_COLUMNS = 150
# The most values of the paths that `half_lives` follows at once.
_PATH_VALUES = 5_000_000


class Dynamics(NamedTuple):
    """The equations' coefficients, for k series and n outcomes: s, and any remainder.

    Attributes
    ----------
    constant, pull : (..., n)
        The constants, and the coefficients a on the lagged gap.
    short_run : (..., lags, n, k)
        The matrices G.
    impulse : (..., k)
        The expected shock of each series, given a shock of one to the gap.
    cov : (..., n, n)
        The shocks' covariance.
    """

    constant: Array
    pull: Array
    short_run: Array
    impulse: Array
    cov: Array

    def in_levels(self, roots: Array) -> Array:
        """The equations of s, as an autoregression of z."""
        size = self.impulse.shape[-1]
        coefs = with_roots(self.short_run[..., :size, :], roots)
        coefs[..., 0, :, 0] += self.pull[..., :size]
        return coefs

    def mix(self, slopes: Array) -> Array:
        """M, which turns the outcomes into the changes in y and x."""
        outcomes, size = self.short_run.shape[-2:]
        mix = np.tile(np.eye(size, outcomes), (*slopes.shape[:-1], 1, 1))
        mix[..., 0, 1:size] = slopes
        mix[..., 0, size:] = 1
        return mix

    def of_y_and_x(self, slopes: Array) -> tuple[Array, Array]:
        """The adjustment and the short-run matrices, with y in place of the gap."""
        mix = self.mix(slopes)
        inverse = self.mix(-slopes)[..., : mix.shape[-2]]
        short_run = mix[..., None, :, :] @ self.short_run @ inverse[..., None, :, :]
        return apply(mix, self.pull), short_run

    def of_y_given_x(self, slopes: Array) -> Array:
        """The coefficients of y's change on the gap, x's changes and then the lagged changes.

        Regress y's shock on those of x, and take that much of x's equations from y's.
        """
        mix = self.mix(slopes)
        cov = mix @ self.cov @ transpose(mix)
        response = np.linalg.solve(cov[..., 1:, 1:], cov[..., 1:, :1])[..., 0]
        weights = np.concatenate([np.ones_like(response[..., :1]), -response], axis=-1)
        adjustment, short_run = self.of_y_and_x(slopes)
        lagged = np.einsum("...e,...lej->...lj", weights, short_run)
        parts = [dot(weights, adjustment), response, lagged]
        return np.concatenate([part.reshape(*slopes.shape[:-1], -1) for part in parts], axis=-1)


class Regression(NamedTuple):
    """Fitted equations. ``influence`` has each date's weight in the estimates of the pull."""

    dynamics: Dynamics
    resid: Array
    df: int
    influence: Array

    def resid_of_y_and_x(self, slopes: Array) -> Array:
        """The residuals of y's equation and of each regressor's, as rows."""
        return self.dynamics.mix(slopes) @ self.resid

    def pull_se(self, basis: Array | None = None) -> Array:
        """White's standard error of the gap's own pull.

        If the columns were coordinates in a ``basis``, it turns them back into dates.
        """
        weights, resid = self.influence, self.resid[..., 0, :]
        scores = weights * resid if basis is None else (weights @ basis) * (resid @ basis)
        return np.sqrt(dot(scores, scores))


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

    def columns(self, z: Array, roots: Array, remainder: Array | None = None) -> Array:
        """The constant, the lagged gap, the lags of s, s and any remainder, as rows."""
        gap = z[..., 0, self.lags : -1]
        changes = z[..., 1:] - roots[..., None] * z[..., :-1]
        shifted = sliding_window_view(changes, gap.shape[-1], axis=-1)
        return self.arrange(1.0, gap, shifted, remainder)

    def arrange(
        self, ones: Array | float, gap: Array, shifted: Array, remainder: Array | None
    ) -> Array:
        """`columns`, from s at each lag, oldest first, as (..., k, lags + 1, rows)."""
        gap = gap[..., None, :]
        constant = [np.broadcast_to(ones, gap.shape)] if self.has_constant else []
        changes = [shifted[..., self.lags - j, :] for j in (*range(1, self.lags + 1), 0)]
        last = [] if remainder is None else [remainder[..., None, -gap.shape[-1] :]]
        return np.concatenate([*constant, gap, *changes, *last], axis=-2)

    def fit(self, columns: Array, size: int) -> Regression:
        """Least squares, equation by equation, for ``size`` series."""
        first = int(self.has_constant)
        count, rows = first + 1 + self.lags * size, len(self.x_terms.basis) - 1 - self.lags
        regressors, outcomes = columns[..., :count, :], columns[..., count:, :]
        moments = columns @ transpose(regressors)
        inverse = np.linalg.inv(moments[..., :count, :])
        coefs = moments[..., count:, :] @ inverse
        # One product gives the fitted values and the influence.
        products = np.concatenate([coefs, inverse[..., first, None, :]], axis=-2) @ regressors
        resid = np.subtract(outcomes, products[..., :-1, :], out=products[..., :-1, :])

        cov = products[..., :-1, :] @ transpose(products) / rows
        by_lag = coefs[..., first + 1 :].reshape(*coefs.shape[:-1], self.lags, size)
        dynamics = Dynamics(
            constant=coefs[..., :first].sum(-1),
            pull=coefs[..., first],
            short_run=by_lag.swapaxes(-2, -3),
            impulse=cov[..., :size, 0] / cov[..., :1, 0],
            cov=cov[..., :-1],
        )
        return Regression(dynamics, resid, rows - count, products[..., -1, :])


def select_lags(equations: Equations, z: Array, roots: Array, criterion: str) -> int:
    """Minimise AIC or BIC on one sample, up to ``12 (T / 100)^(1/4)`` if the rows allow."""
    size, nobs = len(z), z.shape[1] - 1
    schwert = int(schwert_lags(nobs))
    most = min(schwert, _LONGEST_SEARCH, nobs // (5 * size), most_lags(nobs, size))
    columns = replace(equations, lags=most).columns(z, roots)
    rows = columns.shape[1]
    price = {"aic": 2, "bic": np.log(rows)}[criterion] * size**2 / rows
    # The rows of R after those of some regressors hold what these leave of s.
    unexplained = upper_factor(columns.T)[equations.has_constant + 1 :, -size:]
    scores = []
    for lags in range(most + 1):
        left = unexplained[lags * size :]
        scores.append(np.linalg.slogdet(left.T @ left)[1] + lags * price)
    return int(np.argmin(scores))


def autocorrelation(resid: Array, regressors: Array, order: int) -> tuple[float, float]:
    """Test each row of residuals against its own lags. Return the largest statistic and its p.

    This is Breusch and Godfrey's test, in a form that allows a changing variance: the scores
    are the residual times its lags net of the regressors, and their own squares measure their
    variance. Bonferroni's inequality joins the rows.
    """
    padded = np.pad(resid, ((0, 0), (order, 0)))[:, :-1]
    lagged = sliding_window_view(padded, resid.shape[1], axis=-1)
    basis = np.linalg.qr(regressors.T)[0]
    scores = (lagged - lagged @ basis @ basis.T) * resid[:, None]
    sums = scores.sum(-1)
    largest = dot(sums, apply(np.linalg.inv(scores @ transpose(scores)), sums)).max()
    return float(largest), min(len(resid) * float(chdtrc(order, largest)), 1.0)


def gap_path(levels: Array, impulse: Array, steps: int) -> Array:
    """The expected gap on dates 0 to ``steps``, after a shock that opens a gap of one."""
    *batch, order, size, _ = levels.shape
    inputs = np.zeros((*batch, steps + 1, size))
    inputs[..., 0, :] = impulse
    with np.errstate(over="ignore", invalid="ignore"):  # an explosive draw never halves
        return run_each(levels, np.zeros((*batch, order, size)), inputs)[..., 0]


def half_lives(levels: Array, impulse: Array, horizon: int) -> Array:
    """The `last_halving` of each `gap_path`; infinite if it is past the horizon."""
    found, waiting = np.full(len(levels), np.inf), np.arange(len(levels))
    steps = levels.shape[1] + 1  # a lag can reopen a gap, so look several orders ahead
    while len(waiting) and steps < horizon:
        steps = min(4 * steps, horizon)
        for part in np.array_split(waiting, 1 + impulse[waiting].size * steps // _PATH_VALUES):
            found[part] = last_halving(gap_path(levels[part], impulse[part], steps))
        # Most paths are soon below a half for as long as they were above it, and are done.
        waiting = waiting[found[waiting] >= steps - steps // 2]
    return found
