"""The regression of y's slow changes on x's: least squares on K cosine transforms.

The cosines miss a constant, so drifts drop out. If the error is a random walk with a constant
variance, its K transforms are independent and alike, and the usual t and F tests hold.

The robust covariance is ours. It uses the formulas of `robust_band`, which need D, the
covariance of the error's transforms. D depends on how persistent the error is, and a wrong D
matters if a regressor departs from a random walk in the same way. K residuals cannot pin D
down, so it is a weighted mean over five processes, from white noise to a nearly I(2) series.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from .. import Array
from ..core import bases
from ..core.linear import RANK_TOLERANCE, side_by_side
from ..core.system import System
from ..core.terms import polynomial_terms
from ..predictive.fitted_design import FittedPredictive, fit_predictive
from .fitted_design import FittedCointegration, fit_cointegration
from .robust_band import with_error_shape
from .taols import Band, BandRegression, transform_net_of_terms

# The automatic K leaves this many degrees of freedom, or in a short sample at least that many.
_USUAL_DF, _FEWEST_DF = 11, 4
# Of the five processes in `_error_shapes`. They were tuned on the designs of the study
# comovement_size, and checked on those of comovement_held_out.
_PRIOR_WEIGHTS = np.array([1, 1, 3, 1, 1])


def _span(columns: Array, scale: Array) -> Array:
    """An orthonormal basis for the columns, but for what is rounding error beside ``scale``."""
    if not columns.shape[1]:
        return columns
    left, sizes, _ = np.linalg.svd(columns / scale, full_matrices=False)
    return left[:, sizes > RANK_TOLERANCE]


def in_changes(system: System) -> System:
    """The differenced regression, with its controls among the regressors.

    It has a constant, for the drifts, whatever the trend. A dummy is differenced like the
    series, so a shift in level becomes an impulse. That can make dummies redundant, as with
    a full set of seasons, so only their span is kept. Row 0 is empty.
    """
    n_trend = max(system.n_trend - 1, 1)
    steps = np.diff(system.extra, axis=0)
    net_of_trend = polynomial_terms(system.nobs, n_trend).remove(steps)
    dummies = _span(net_of_trend, np.linalg.norm(steps, axis=0))
    y, x = (np.diff(z, axis=0, prepend=z[:1]) for z in (system.y, system.x_and_controls))
    return System(y, x, n_trend, np.vstack([np.zeros(dummies.shape[1]), dummies]))


def slow_band(changes: System, n_basis: int) -> Band:
    """The transforms of the changes in x and y, net of the terms, which are not reported."""
    columns = side_by_side(changes.x[1:], changes.y[1:])
    band = transform_net_of_terms(columns, changes, n_basis, "cosine")
    return band._replace(loadings=band.loadings[:0], inverse=band.inverse[:0])


def automatic_band(changes: System) -> Band:
    """Take 11 more bases than coefficients, but no cycle of under six dates if that can be."""
    nobs, n_coefficients = changes.nobs, changes.x.shape[1]

    def count() -> int:
        wanted = min(n_coefficients + _USUAL_DF, nobs // 3)
        return min(max(wanted, n_coefficients + _FEWEST_DF), nobs - 1)

    band = slow_band(changes, count())
    # How many degrees of freedom the dummies take is known only after the transform.
    n_coefficients = len(band.data) - band.df
    while count() > len(band.data):
        band = slow_band(changes, count())
        n_coefficients = len(band.data) - band.df
    return band


def variance_profile(changes: System) -> Array:
    """The error's squared shocks, with a mean of one.

    Each is the error in predicting that date's change in y from a regression on the other
    dates. A plain residual would miss a shock that coincides with a large change in x.
    """
    terms = changes.terms(1)
    x, y = terms.remove(changes.x[1:]), terms.detrend(changes.y[1:])
    of_x = _span(x, np.linalg.norm(x, axis=0))
    error = y - of_x @ (of_x.T @ y)
    known = side_by_side(x, terms.detrend(np.r_[0, error[:-1]]))
    basis = side_by_side(terms.basis, _span(known, np.linalg.norm(known, axis=0)))
    unexplained = 1 - np.sum(basis**2, axis=1)
    # A date that has a dummy to itself leaves no residual, and gets the others' mean.
    is_seen = unexplained > RANK_TOLERANCE**0.5
    squares = ((y - basis @ (basis.T @ y))[is_seen] / unexplained[is_seen]) ** 2
    profile = np.ones(len(y))
    profile[is_seen] = squares / squares.mean()
    return profile


def _error_shapes(profile: Array, n_basis: int) -> Array:
    """D for each of five errors, from the least persistent to the most.

    They are white noise, an AR(1), a random walk, and two whose changes are AR(1). Only a
    root's size beside the band's frequencies matters, so each is a power of ``exp(-K / T)``.
    """
    root = np.exp(-n_basis / len(profile))
    stationary = [
        bases.autoregressive_covariance(profile, each, n_basis, "cosine", of_changes=True)
        for each in (0.01, root**4)
    ]
    smooth = [
        bases.autoregressive_covariance(profile, each, n_basis, "cosine")
        for each in (root, root**0.2)
    ]
    return np.array([*stationary, bases.weighted_products(profile, n_basis, "cosine"), *smooth])


def _mean_shape(band: Band, shapes: Array) -> Array:
    """Average the shapes, each scaled to give the same residual sum of squares.

    A shape's weight is its prior weight, times the residuals' likelihood whatever their
    scale, times the factor by which it would raise the slopes' variance. The last makes a
    shape count for more if overlooking it would cost more.
    """
    n_fitted = len(band.data) - band.df
    rotation = np.linalg.qr(side_by_side(band.directions, band.data[:, :-1]), "complete")[0]
    of_slopes, of_resid = rotation[:, band.rank : n_fitted], rotation[:, n_fitted:]
    resid = of_resid.T @ band.data[:, -1]
    covariances = of_resid.T @ shapes @ of_resid
    traces = np.trace(covariances, axis1=1, axis2=2)
    distances = np.array([resid @ np.linalg.solve(each, resid) for each in covariances])
    log_likelihoods = -(np.linalg.slogdet(covariances)[1] + band.df * np.log(distances)) / 2
    harm = np.trace(of_slopes.T @ shapes @ of_slopes, axis1=1, axis2=2) / traces
    weights = _PRIOR_WEIGHTS * np.exp(log_likelihoods - log_likelihoods.max()) * harm
    return np.tensordot(weights / weights.sum() / traces, shapes, 1)


@dataclass(frozen=True)
class SlowRegression:
    """A system `in_changes`, and its `slow_band`."""

    changes: System
    band: Band

    @cached_property
    def classical(self) -> BandRegression:
        """The fit that takes the error for a random walk with a constant variance."""
        return BandRegression.of(self.band, self.changes.nobs)

    @cached_property
    def robust(self) -> BandRegression:
        """The same estimates, with the covariance of the module's text."""
        classical = self.classical  # which refuses a singular band
        profile = variance_profile(self.changes)
        shape = _mean_shape(self.band, _error_shapes(profile, len(self.band.data)))
        return with_error_shape(classical, shape, profile, is_serial=True)

    @property
    def resid(self) -> Array:
        """The change in y on each date, less what the slopes and the terms account for."""
        gap = self.changes.y - self.changes.x @ self.classical.estimate.params
        return self.changes.terms(1).detrend(gap[1:])

    def paths(self) -> Array:
        """The slow changes in y, and their fitted values, as two rows of T dates."""
        fitted = self.band.data[:, :-1] @ self.classical.estimate.params
        weights = np.array([np.r_[0, self.band.data[:, -1]], np.r_[0, fitted]])
        return fft.idct(weights, n=self.changes.nobs, norm="ortho")


@dataclass(frozen=True)
class FittedComovement:
    """Regressors and an error with a unit root, which are drawn independently.

    So the slopes are true over every cycle, and the series are not cointegrated.
    """

    regressors: FittedCointegration
    error: FittedPredictive

    @classmethod
    def of(cls, system: System, slopes: Array, c: Array | None) -> FittedComovement:
        """Fit both sides. ``c`` is as in `fit_cointegration`."""
        regressors = fit_cointegration(system, slopes, c)
        error = system.y - system.x_and_controls @ slopes - regressors.y_terms
        order = len(regressors.process.coefs)
        return cls(regressors, fit_predictive(error, error[:, None], 2, 0.0, order=order))

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """One sample of y, and of x with any controls after it."""
        x, error = self.regressors.draw(rng)[1], self.error.draw(rng)[1][:, 0]
        return self.regressors.y_terms + x @ self.regressors.slopes + error, x
