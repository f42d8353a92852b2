"""The series that error correction makes from the data, and their fit at any first step.

A control is of one of two kinds. A slow one, such as a square or x times a regime's dummy, is
part of the relation, and keeps the first step's coefficient. A fast one, such as a stationary
series, is known only roughly from low frequencies, and that error would fill the gap with
noise on every date. So least squares refits it on all dates, with the deterministic terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import Array
from ..core import jumps
from ..core.linear import first_order_root, side_by_side, transpose
from ..core.system import System
from ..core.terms import Terms, polynomial_terms
from .error_correction import Dynamics, Equations, Regression, all_roots

# Values in one batch of refits.
_BATCH_VALUES = 200_000
# A control that is built from x is fast if what x leaves of it has a smaller root than this:
# half way between noise, such as x times a shock, and a walk, such as a square.
_FAST_ROOT = 0.5
# A remainder below this share of a control's changes is rounding.
_ROUNDING = 1e-9


class FirstStep(NamedTuple):
    """The relation's coefficients, the slopes first, and each regressor's c; or a batch."""

    coefs: Array
    c: Array


class Fitted(NamedTuple):
    """One fit of the equations and the terms, or a batch.

    Attributes
    ----------
    last, end : (..., lags + 1, k)
        The last values of z: as fitted, and as they are in truth, which a bootstrap knows.
    terms : (..., m, k)
        Each series' coefficients on the regression's deterministic terms and then on x's trend.
    coefs : (..., p)
        The relation's coefficients, with those of the fast controls refitted.
    """

    dynamics: Dynamics
    pull_se: Array
    last: Array
    end: Array
    terms: Array
    coefs: Array


def joined(parts: Sequence[Fitted]) -> Fitted:
    """Several batches as one."""
    dynamics, *others = zip(*parts, strict=True)
    together = Dynamics(*map(np.concatenate, zip(*dynamics, strict=True)))
    return Fitted(together, *map(np.concatenate, others))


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
    is_series = np.array([len(np.unique(column)) > 2 for column in system.x_and_controls.T])
    is_fast = np.where(
        is_built, first_order_root(relation @ directions) < _FAST_ROOT, is_series
    )
    return directions[:, d:][:, is_fast[d:]]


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

    @property
    def rows(self) -> int:
        """T + 1."""
        return len(self.system.y)

    @property
    def has_dummies(self) -> bool:
        """Whether there are deterministic terms other than the trend."""
        return bool(self.system.extra.size)

    @cached_property
    def equations(self) -> Equations:
        """What is fitted to the gap and the regressors."""
        system, gap_terms = self.system, self.system.terms()
        if self.fast.size:
            gap_terms = Terms.of(
                side_by_side(system.columns(), system.x_and_controls @ self.fast)
            )
        x_terms = polynomial_terms(self.rows, self.n_x_terms)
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

    @cached_property
    def _parts(self) -> Array:
        """Y and then the relation's columns, as rows."""
        return side_by_side(self.system.y, self.system.x_and_controls).T

    def roots(self, c: Array) -> Array:
        """See `all_roots`."""
        return all_roots(c, self.rows - 1)

    def z(self, coefs: Array) -> Array:
        """The gap and the regressors, net of their terms, as (k, T + 1)."""
        parts, x = self._detrended
        return np.vstack([parts[0] - coefs @ parts[1:], x])

    @cached_property
    def _terms_by_part(self) -> Array:
        return self.equations.gap_terms.coefficients(self._parts.T).T

    def _gap_terms(self, coefs: Array) -> Array:
        return self._terms_by_part[0] - coefs @ self._terms_by_part[1:]

    def _refitted_part(self, gap_terms: Array) -> Array:
        """What the refit of the fast controls adds to the relation's coefficients."""
        return gap_terms[..., gap_terms.shape[-1] - self.fast.shape[1] :] @ self.fast.T

    def _remainder(self, coefs: Array, remainders: Array | None) -> Array | None:
        if remainders is None:
            return None
        return (coefs + self._refitted_part(self._gap_terms(coefs))) @ remainders

    def columns(self, step: FirstStep) -> Array:
        """`Equations.columns`, at one first step."""
        remainder = self._remainder(step.coefs, self._remainders)
        return self.equations.columns(self.z(step.coefs), self.roots(step.c), remainder)

    def _terms(self, gap_terms: Array, x_jumps: Array | float, x_trend: Array) -> Array:
        """`Fitted.terms`, from its three blocks."""
        count, d = gap_terms.shape[-1] - self.fast.shape[1], x_trend.shape[-1]
        terms = np.zeros((*gap_terms.shape[:-1], count + self.n_x_terms, 1 + d))
        terms[..., :count, 0] = gap_terms[..., :count]
        terms[..., :count, 1:] = x_jumps
        terms[..., count:, 1:] = x_trend
        return terms

    def fitted(
        self, regression: Regression, coefs: Array, basis: Array | None = None
    ) -> Fitted:
        """Complete a fit of the data's equations at these coefficients."""
        system, gap_terms, order = self.system, self._gap_terms(coefs), self.lags + 1
        last = np.empty((*coefs.shape[:-1], order, 1 + system.x.shape[1]))
        parts, x = self._detrended
        last[..., 0] = parts[0, -order:] - coefs @ parts[1:, -order:]
        last[..., 1:] = x[:, -order:].T
        return Fitted(
            regression.dynamics,
            regression.pull_se(basis),
            last,
            last,
            self._terms(gap_terms, *self._x_terms),
            coefs + self._refitted_part(gap_terms),
        )

    @cached_property
    def _detrended(self) -> tuple[Array, Array]:
        gap_terms, x_terms = self.equations.gap_terms, self.equations.x_terms
        return gap_terms.detrend(self._parts), x_terms.detrend(self.system.stochastic.T)

    @cached_property
    def _x_terms(self) -> tuple[Array, Array]:
        system = self.system
        removed = system.terms().coefficients(system.x - system.stochastic)
        return removed, self.equations.x_terms.coefficients(system.stochastic)

    def refit(self, point: FirstStep, steps: FirstStep) -> Fitted:
        """The data's fit at each of many first steps near the ``point``.

        Every column of every fit is a combination of a few shifted series. So the fits use
        coordinates in an orthonormal basis of those, which are far fewer than the dates.
        """
        equations, (parts, x) = self.equations, self._detrended
        rows, p = self.rows - 1 - self.lags, len(point.coefs)
        series = np.vstack([parts[0] - point.coefs @ parts[1:], parts[1:], x])
        shifted = sliding_window_view(series, rows, axis=-1).reshape(-1, rows)
        extra = [] if self._remainders is None else [self._remainders[:, -rows:]]
        basis, factor = np.linalg.qr(np.vstack([shifted, np.ones(rows), *extra]).T)
        levels = factor.T[: len(shifted)].reshape(len(series), self.lags + 2, -1)
        ones, remainders = factor.T[len(shifted)], factor.T[-p:] if extra else None

        found, width = [], max(_BATCH_VALUES // max(levels.size, rows // 2), 1)
        for first in range(0, len(steps.c), width):
            coefs, c = (values[first : first + width] for values in steps)
            z = np.empty((len(c), 1 + len(x), *levels.shape[1:]))
            z[:, 0] = levels[0] - np.tensordot(coefs - point.coefs, levels[1 : 1 + p], 1)
            z[:, 1:] = levels[1 + p :]
            changes = z[:, :, 1:] - self.roots(c)[..., None, None] * z[:, :, :-1]
            remainder = self._remainder(coefs, remainders)
            columns = equations.arrange(ones, z[:, 0, -2], changes, remainder)
            found.append(self.fitted(equations.fit(columns, z.shape[1]), coefs, basis.T))
        return joined(found)

    def fit_series(
        self, series: Array, roots: Array, remainder: Array | None, find_jumps: bool
    ) -> Fitted:
        """Fit a batch of the bootstrap's series, whose terms and coefficients are all zero."""
        equations, x_jumps = self.equations, np.zeros(())
        end = transpose(series[..., -self.lags - 1 :]).copy()
        if find_jumps:
            x, terms = series[:, 1:], self.system.terms()
            paths = jumps.find_jumps(x.reshape(-1, self.rows).T, self.system.extra, terms).paths
            x -= paths.T.reshape(x.shape)
            x_jumps = terms.coefficients(transpose(paths.T.reshape(x.shape)))
        z = equations.detrend(series)
        regression = equations.fit(equations.columns(z, roots, remainder), len(roots))
        gap_terms = equations.gap_terms.coefficients(series[:, 0].T).T
        x_trend = equations.x_terms.coefficients(transpose(series[:, 1:]))
        return Fitted(
            regression.dynamics,
            regression.pull_se(),
            transpose(z[..., -self.lags - 1 :]).copy(),
            end,
            self._terms(gap_terms, x_jumps, x_trend),
            self._refitted_part(gap_terms),
        )
