"""Gregory and Hansen's (1996) test of no cointegration, against a relation with a break."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from .. import Array, tables
from ..core.linear import SINGULAR, apply, orthonormal, transpose
from ..core.terms import polynomial_terms
from ..roots.belts import interpolate_rows
from . import engle_granger
from .stability import TRIMMING

BREAKS = ("level", "regime")
TREND_TERMS = (1, 2)
MOST_REGRESSORS = 6
FEWEST_OBSERVATIONS = 30
# The search takes a time that grows as the square of the rows.
MOST_ROWS = 25_000
# Shifts are in orthonormal columns, so one whose sum of squares is below this is redundant.
_REDUNDANT = 1e-12
# Residuals are formed in blocks of about this many numbers, which fit in the cache.
_BLOCK_CELLS = 100_000


def break_dates(nobs: int) -> Array:
    """Every last date of the old regime that is tried. The presample has date 0."""
    # Halves round up, as in Stata's ghansen. Whole percentages keep each half exact.
    share = round(100 * TRIMMING)
    first, last = ((percent * (nobs + 1) + 50) // 100 for percent in (share, 100 - share))
    return np.arange(first, last + 1) - 1


class BreakRegressions:
    """The regression of the last detrended column on the others, with a break at any date.

    Let Q be an orthonormal basis of the trend and the regressors, u the residual without a
    break, and Z the columns of Q that shift, with zeros in the old regime. By Frisch and
    Waugh, the shifts g solve ``(Z'Z - Z'Q Q'Z) g = Z'u``, and the residual is
    ``u - Z g + Q Q'Z g``. Running sums give Z'Q and Z'u at every date.
    """

    def __init__(self, columns: Array, n_trend: int, breaks: str) -> None:
        trend = polynomial_terms(len(columns), n_trend).basis
        basis = orthonormal(np.hstack([trend, columns[:, :-1]]))
        n_shifts = 1 if breaks == "level" else basis.shape[1]
        self.dates = break_dates(len(columns) - 1)
        self._basis, self._shifting = basis, basis[:, :n_shifts]
        self._resid = columns[:, -1] - basis @ (basis.T @ columns[:, -1])

        products = self._shifting[:, :, None] * np.column_stack([basis, self._resid])[:, None]
        sums = np.cumsum(products[::-1], axis=0)[::-1][self.dates + 1]
        overlap, scores = sums[..., :-1], sums[..., -1]
        # A regressor that is constant in one regime, such as a pegged rate, has no shift of
        # its own. So the equations are solved in the directions that have some variation.
        sizes, directions = np.linalg.eigh(
            overlap[..., :n_shifts] - overlap @ transpose(overlap)
        )
        along = apply(transpose(directions), scores)
        along /= np.where(sizes > _REDUNDANT, sizes, np.inf)
        self._shifts = apply(directions, along)
        self._offsets = apply(transpose(overlap), self._shifts)
        explained = (self._shifts * scores).sum(axis=1)
        if explained.max() >= (1 - _REDUNDANT) * (self._resid @ self._resid):
            raise InputError(SINGULAR)
        self.best_fit = int(explained.argmax())

    def residuals(self, chosen: slice) -> Array:
        """A row of residuals for each of some `dates`."""
        is_new = np.arange(len(self._resid)) > self.dates[chosen, None]
        resid = self._offsets[chosen] @ self._basis.T
        resid += self._resid
        resid -= is_new * np.dot(self._shifts[chosen], self._shifting.T)
        return resid

    def statistics(self, lags: float, *, phillips: bool) -> Array:
        """The unit-root statistic of the residual at each of the `dates`."""
        size = max(_BLOCK_CELLS // len(self._resid), 1)
        blocks = (self.residuals(slice(i, i + size)) for i in range(0, len(self.dates), size))
        return np.concatenate(
            [engle_granger.unit_root_statistics(b, lags, phillips=phillips)[0] for b in blocks]
        )


class BreakSearch(NamedTuple):
    """The statistic at each date, and the lags or the bandwidth that all of them use.

    ``best_fit`` is the position in ``dates`` of the least sum of squared residuals. The
    smallest statistic is a poor estimate of a large break's date: a date that is one off
    leaves an outlier in the residual, which looks like fast reversion.
    """

    dates: Array
    path: Array
    lags: float
    best_fit: int


def search(
    columns: Array, n_trend: int, breaks: str, lags: float | str, *, phillips: bool
) -> BreakSearch:
    """Find the unit-root statistic of the residual for a break after each date.

    A rule for the lags is applied once, at the date whose statistic without lags is the
    smallest. If each date chose its own, the minimum would search over lags as well as
    dates, and reject too often. If the residual without a break chose, a true break would
    call for many lags, at a cost in power.
    """
    regressions = BreakRegressions(columns, n_trend, breaks)
    if not isinstance(lags, str):
        path = regressions.statistics(lags, phillips=phillips)
        return BreakSearch(regressions.dates, path, lags, regressions.best_fit)

    path = regressions.statistics(0, phillips=False)
    best = int(path.argmin())
    resid = regressions.residuals(slice(best, best + 1))
    chosen = engle_granger.unit_root_statistics(resid, lags, phillips=phillips)[1].item()
    if chosen or phillips:
        path = regressions.statistics(chosen, phillips=phillips)
    return BreakSearch(regressions.dates, path, chosen, regressions.best_fit)


@lru_cache(maxsize=64)
def quantiles(breaks: str, nobs: int, n_trend: int, n_regressors: int) -> Array:
    """The smallest statistic's quantiles, at each c of Engle and Granger's table."""
    table = tables.load("gregory_hansen")
    cell = table["quantiles"][:, BREAKS.index(breaks), TREND_TERMS.index(n_trend), n_regressors]
    rows = engle_granger.at_length(nobs, table["nobs"], cell)
    return interpolate_rows(tables.load("engle_granger")["c"], table["c"], rows)


def break_test(
    columns: Array,
    n_trend: int,
    breaks: str,
    lags: float | str,
    *,
    phillips: bool,
    unit_roots: bool,
) -> tuple[BreakSearch, engle_granger.NullDistribution]:
    """`search`, and the distribution of its smallest statistic without cointegration.

    The root of y is estimated from the same search with no regressor. An estimate without
    a break would take a y that reverts to a shifting mean for a random walk, and the test
    would then find it cointegrated with anything.
    """
    fit = engle_granger.static_fit(columns, n_trend)
    found = search(columns, n_trend, breaks, lags, phillips=phillips)
    table = partial(quantiles, breaks)
    if unit_roots:
        at_zero = table(len(columns) - 1, n_trend, fit.n_regressors)[0]
        return found, engle_granger.NullDistribution(at_zero)
    own = search(fit.y[:, None], fit.y_trend, breaks, lags, phillips=phillips)
    return found, engle_granger.at_unknown_roots(fit, own.path.min(), table)
