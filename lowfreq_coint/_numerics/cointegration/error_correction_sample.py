"""The series that error correction makes from the data, and their fit at any first step.

A control is of one of two kinds. A slow one, such as a square or x times a regime's dummy, is
part of the relation, and keeps the first step's coefficient. A fast one, such as a stationary
series, is known only roughly from low frequencies, and that error would fill the gap with
noise on every date. So least squares refits it on all dates, with the deterministic terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import Array
from ..core import jumps
from ..core.linear import first_order_root, side_by_side, transpose
from ..core.system import System
from ..core.terms import Terms, polynomial_terms
from .error_correction import Dynamics, Equations

# Values of the regressions' columns in one batch of draws: few enough to stay in the cache.
BATCH_VALUES = 200_000
# A control that is built from x is fast if what x leaves of it has a smaller root than this:
# half way between noise, such as x times a shock, and a walk, such as a square.
_FAST_ROOT = 0.5
# A remainder below this share of a control's changes is rounding.
_ROUNDING = 1e-9


class FirstStep(NamedTuple):
    """The relation's coefficients, the slopes first, and each regressor's c; or a batch."""

    coefs: Array
    c: Array


class Fits(NamedTuple):
    """A batch of fits, with what their forecasts need.

    ``last`` has the last values of z, as (..., lags + 1, k). ``terms`` has each series'
    coefficients on the regression's deterministic terms and then on x's trend, as (..., m, k).
    ``coefs`` has the relation's coefficients, with those of the fast controls refitted.
    """

    dynamics: Dynamics
    pull_se: Array
    last: Array
    terms: Array
    coefs: Array


def joined(parts: Sequence[Any]) -> Any:
    """Several batches as one. Each is an array, or a named tuple of batches."""
    if isinstance(parts[0], tuple):
        return type(parts[0])(*map(joined, zip(*parts, strict=True)))
    return np.concatenate(parts)


def fast_directions(system: System, is_built: Array) -> Array:
    """A column for each fast control, with its weights on the regressors and the controls.

    One that is built from x, such as x times a stationary series, is taken net of the columns
    that are not built. A change in either factor's origin then leaves it as it is.
    """
    d, relation = system.x.shape[1], system.terms().remove(system.x_and_controls)
    is_built = np.r_[np.zeros(d, dtype=bool), is_built]
    directions = np.eye(len(is_built))
    weights = Terms.of(relation[:, ~is_built]).coefficients(relation[:, is_built])
    directions[np.ix_(~is_built, is_built)] = -weights
    is_rough = first_order_root(relation @ directions) < _FAST_ROOT
    is_series = [len(np.unique(column)) > 2 for column in system.x_and_controls.T]
    return directions[:, d:][:, np.where(is_built, is_rough, is_series)[d:]]


@dataclass(frozen=True)
class Sample:
    """The data of the equations.

    ``moves`` has what each control gained on each date through the change in x, and ``fast``
    has the `fast_directions`. x has a trend with ``n_x_terms`` powers of time.
    """

    system: System
    moves: Array
    fast: Array
    n_x_terms: int
    lags: int

    @cached_property
    def equations(self) -> Equations:
        """What is fitted to the gap and the regressors."""
        system, gap_terms = self.system, self.system.terms()
        if self.fast.size:
            refitted = system.x_and_controls @ self.fast
            gap_terms = Terms.of(side_by_side(system.columns(), refitted))
        x_terms = polynomial_terms(len(system.y), self.n_x_terms)
        return Equations(gap_terms, x_terms, system.n_trend > 0, self.lags)

    @cached_property
    def average_slopes(self) -> Array:
        """For each of the relation's columns, the regression of its moves on x's changes."""
        changes = np.diff(self.system.x, axis=0)
        of_controls = Terms.of(changes).coefficients(self.moves)
        return np.vstack([np.eye(changes.shape[1]), of_controls.T])

    @cached_property
    def _remainders(self) -> Array | None:
        """What the average slopes leave of each column's moves, as (p, T), if anything."""
        changes = np.diff(self.system.x, axis=0)
        left = side_by_side(changes, self.moves).T - self.average_slopes @ changes.T
        is_rounding = left[changes.shape[1] :].std(1) <= _ROUNDING * self.moves.std(0)
        return None if is_rounding.all() else left

    def roots(self, c: Array) -> Array:
        """The diagonal of R."""
        return np.insert(1 - c / self.system.nobs, 0, 1, axis=-1)

    def z(self, coefs: Array) -> Array:
        """The gap and the regressors, net of their terms, as (k, T + 1)."""
        gap = self.system.y - self.system.x_and_controls @ coefs
        return self.equations.detrend(np.vstack([gap, self.system.stochastic.T]))

    def _terms(self, gap_terms: Array, x: Array, x_jumps: Array) -> tuple[Array, Array]:
        """`Fits.terms`, and what the fast controls' refit adds to the coefficients."""
        count = gap_terms.shape[-1] - self.fast.shape[1]
        terms = np.zeros((len(gap_terms), count + self.n_x_terms, 1 + x.shape[-1]))
        terms[:, :count, 0] = gap_terms[:, :count]
        terms[:, :count, 1:] = x_jumps
        terms[:, count:, 1:] = self.equations.x_terms.coefficients(x)
        return terms, gap_terms[:, count:] @ self.fast.T

    def _data_terms(self, coefs: Array) -> tuple[Array, Array]:
        """`Fits.terms` and `Fits.coefs` of the data, for a batch of coefficients."""
        system, fit = self.system, self.equations.gap_terms.coefficients
        removed = system.terms().coefficients(system.x - system.stochastic)
        gap_terms = fit(system.y) - coefs @ fit(system.x_and_controls).T
        terms, added = self._terms(gap_terms, system.stochastic, removed)
        return terms, coefs + added

    def columns(self, coefs: Array, roots: Array) -> Array:
        """`Equations.columns`, at one first step."""
        remainder = None
        if self._remainders is not None:
            remainder = self._data_terms(coefs[None])[1][0] @ self._remainders
        return self.equations.columns(self.z(coefs), roots, remainder)

    def refit(self, steps: FirstStep) -> Fits:
        """The data's fit at each of many first steps.

        Every column of every fit is a combination of a few shifted series. So the fits use
        coordinates in an orthonormal basis of those, which are far fewer than the dates.
        """
        equations, rows = self.equations, self.system.nobs - self.lags
        (terms, coefs), first_z = self._data_terms(steps.coefs), self.z(steps.coefs[0])
        size, moved = len(first_z), steps.coefs - steps.coefs[0]
        series = np.vstack([first_z, equations.gap_terms.detrend(self.system.x_and_controls.T)])

        def z_at(values: Array, moved: Array) -> Array:
            z = np.repeat(values[None, :size], len(moved), axis=0)
            z[:, 0] -= np.tensordot(moved, values[size:], 1)
            return z

        shifted = sliding_window_view(series, rows, axis=-1).reshape(-1, rows)
        extra = [] if self._remainders is None else [self._remainders[:, -rows:]]
        basis, factor = np.linalg.qr(np.vstack([np.ones(rows), shifted, *extra]).T)
        ones, levels, remainders = np.split(factor.T, [1, 1 + len(shifted)])
        levels = levels.reshape(len(series), self.lags + 2, -1)
        dynamics, pull_se = [], []
        width = max(BATCH_VALUES // max(levels.size, rows // 2), 1)
        for batch in np.split(np.arange(len(moved)), range(width, len(moved), width)):
            z, roots = z_at(levels, moved[batch]), self.roots(steps.c[batch])
            changes = z[:, :, 1:] - roots[..., None, None] * z[:, :, :-1]
            remainder = coefs[batch] @ remainders if extra else None
            columns = equations.arrange(ones, z[:, 0, -2], changes, remainder)
            found = equations.fit(columns, size)
            dynamics.append(found.dynamics)
            pull_se.append(found.pull_se(basis.T))
        last = transpose(z_at(series[:, -self.lags - 1 :], moved))
        return Fits(joined(dynamics), joined(pull_se), last, terms, coefs)

    def fit_series(
        self, series: Array, roots: Array, remainder: Array | None, find_jumps: bool
    ) -> Fits:
        """Fit a batch of the bootstrap's series, whose terms and coefficients are all zero."""
        equations, x, x_jumps = self.equations, series[:, 1:], np.zeros(())
        if find_jumps:
            terms, columns = self.system.terms(), x.reshape(-1, x.shape[-1]).T
            paths = jumps.find_jumps(columns, self.system.extra, terms).paths.T.reshape(x.shape)
            x -= paths
            x_jumps = terms.coefficients(transpose(paths))
        z = equations.detrend(series)
        found = equations.fit(equations.columns(z, roots, remainder), len(roots))
        gap_terms = equations.gap_terms.coefficients(series[:, 0].T).T
        terms_and_coefs = self._terms(gap_terms, transpose(x), x_jumps)
        last = transpose(z[..., -self.lags - 1 :]).copy()
        return Fits(found.dynamics, found.pull_se(), last, *terms_and_coefs)
