"""Tests of no cointegration by a wild bootstrap.

There are two statistics. Engle and Granger's forces the short-run slopes to equal the long-run
ones, so it is weak when y adjusts gradually. The t-statistic on lagged y in y's own
error-correction equation (Banerjee, Dolado and Mestre, 1998) is not, but is weak when x does
the adjusting. One set of draws gives the distribution of each, and of their smaller p-value.

Columns are those of `engle_granger.without_dummies`: any smooth terms, then x, then y.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from ..._progress import progress
from .. import Array
from ..core import adf
from ..core.linear import SINGULAR, orthonormal, side_by_side, standardize, transpose
from ..core.terms import polynomial_terms
from ..core.vector_autoregression import (
    WildAutoregression,
    limit_roots,
    random_signs,
    with_roots,
)
from . import engle_granger
from .drift_evidence import may_drift

CRITERIA = ("aic", "bic")
# A longer sample is thinned to this many observations.
LONGEST = 2_000
# Thinning stops where y would lose this share of a shock between two rows.
_LARGEST_DECAY = 0.2
# The share of the allowance for the error in c that is made. None leaves the test at a third
# of its level when shocks are uncorrelated, and all of it rejects too often at unit roots.
# Chosen on the designs of the study combined_size, and checked in combined_held_out.
_ALLOWANCE = 0.5
# Added to the diagonal of X'X, in proportion, so that a redundant column does no harm.
_RIDGE = 1e-12
_MOST_LAGGED_TERMS = 200
# A batch of draws has few enough numbers to stay in the cache, unless that would leave too
# few draws to share the recursion's overhead.
_BATCH_CELLS, _FEWEST_IN_A_BATCH = 80_000, 25


def rows_to_test(y: Array) -> range:
    """Evenly spaced rows that end on the last, with at most `LONGEST` after the first.

    Series are cointegrated on every k-th date if they are on all, and power comes from the
    span more than from the frequency. But a y that reverts quickly would become white noise,
    which no residual could beat. Then the step is shorter, and the earliest rows are left out.
    """
    nobs = len(y) - 1
    if nobs <= LONGEST:
        return range(nobs + 1)
    step = -(-nobs // LONGEST)
    decay = 1 - adf.regress(y, int(adf.schwert_lags(nobs, at_100=4)), 2).largest_root
    if step * decay > _LARGEST_DECAY:
        step = max(int(_LARGEST_DECAY / decay), 1)
    return range(nobs - step * min(nobs // step, LONGEST), nobs + 1, step)


def on_rows(columns: Array, rows: range, n_trend: int) -> Array:
    """The columns on some rows, again net of the trend and with unit scale."""
    return standardize(polynomial_terms(len(rows), n_trend).remove(columns[rows]))


def most_lags(nobs: int, n_series: int) -> int:
    """The most lags that leave y's equation about twice as many rows as terms."""
    return min(max(nobs // (2 * n_series + 1) - 3, 0), _MOST_LAGGED_TERMS // n_series)


def _equation_factor(series: Array, terms: Array, lags: int, level_last: bool) -> Array:
    """The last row of the Cholesky factor of y's equation, for each sample of a batch.

    ``series`` is (samples, d + 1, T + 1), with y last. The row has the part of y's change that
    each regressor adds to those before it, and then the norm of the residual. The order is
    the terms, the changes in x, the lagged levels and the lagged changes; ``level_last``
    exchanges the last two.
    """
    changes, nobs = np.diff(series), series.shape[-1] - 1
    fixed = np.broadcast_to(terms.T[:, lags + 1 :], (len(series), terms.shape[1], nobs - lags))
    levels = [series[..., lags:-1]]
    lagged = [changes[..., lags - j : nobs - j] for j in range(1, lags + 1)]
    past = lagged + levels if level_last else levels + lagged
    design = np.concatenate([fixed, changes[:, :-1, lags:], *past, changes[:, -1:, lags:]], 1)
    gram = design @ transpose(design)
    diagonal = np.arange(gram.shape[-1])
    gram[:, diagonal, diagonal] *= 1 + _RIDGE
    gram[:, diagonal, diagonal] += _RIDGE**2
    return np.linalg.cholesky(gram)[:, -1]


def batch_residuals(series: Array) -> Array:
    """Of y on x, for detrended series as (..., d + 1, T + 1), with y last."""
    gram = series @ transpose(series)
    slopes = np.linalg.solve(gram[..., :-1, :-1], gram[..., :-1, -1:])
    return series[..., -1, :] - (transpose(slopes) @ series[..., :-1, :])[..., 0, :]


def _longest_search(nobs: int, n_series: int) -> int:
    """Schwert's short rule, because each lag costs y's equation a term for every series."""
    schwert = int(adf.schwert_lags(nobs, at_100=4))
    return min(schwert, nobs // (6 * n_series), most_lags(nobs, n_series))


def _select_lags(series: Array, terms: Array, criterion: str) -> int:
    """The lags of y's equation. AIC has Hurvich and Tsai's correction for small samples."""
    n_series, nobs = len(series), series.shape[1] - 1
    most = _longest_search(nobs, n_series)
    rows = nobs - most
    parts = _equation_factor(series[None], terms, most, level_last=False)[0]
    widths = terms.shape[1] + 2 * n_series - 1 + n_series * np.arange(most + 1)
    rss = np.cumsum(parts[::-1] ** 2)[::-1][widths]
    price = np.log(rows) if criterion == "bic" else 2 * rows / (rows - widths - 1)
    return int(np.argmin(rows * np.log(rss) + price * widths))


def _fit_process(series: Array, roots: Array, lags: int, own_lags: int) -> WildAutoregression:
    """Regress each series' quasi-difference on ``lags`` of all, and ``own_lags`` of its own.

    Needless lags of the others would spread the draws, at a cost in power. Values before the
    sample are zero, so that every date has a shock.
    """
    n_series, nobs = len(series), series.shape[1] - 1
    order = max(lags, own_lags)
    changes = series[:, 1:] - roots[:, None] * series[:, :-1]
    padded = np.pad(changes - changes.mean(1, keepdims=True), [(0, 0), (order, 0)])
    # The present and then each lag, as (order + 1, series, dates).
    shifted = np.array([padded[:, order - j : order - j + nobs] for j in range(order + 1)])
    short_run, shocks = np.zeros((order, n_series, n_series)), shifted[0].copy()
    for i in range(n_series if order else 0):
        is_used = (np.arange(order)[:, None] < lags) | (np.arange(n_series) == i)
        past = shifted[1:][is_used].T
        coefs = np.linalg.lstsq(past, shocks[i], rcond=None)[0]
        short_run[:, i][is_used] = coefs
        shocks[i] -= past @ coefs
    return WildAutoregression(limit_roots(with_roots(short_run, roots), 1 + 1 / nobs), shocks.T)


class NoCointegration:
    """The two statistics of a sample, and series like it that are not cointegrated.

    Each series gets its own median-unbiased root, around a trend if it may drift. A
    vector autoregression of the quasi-differences is redrawn with one random sign a date,
    which keeps each date's variances and correlations.

    ``observed`` and ``lags`` have the error-correction test first, and Engle and Granger's
    second. ``c`` has a value for each of the last ``n_series`` columns.
    """

    def __init__(
        self, columns: Array, n_series: int, n_trend: int, lags: int | str, *, unit_roots: bool
    ) -> None:
        engle_granger.check_regressors(n_series - 1)
        nobs, smooth = len(columns) - 1, columns[:, :-n_series]
        trend = polynomial_terms(nobs + 1, n_trend).basis
        self._terms = orthonormal(side_by_side(trend, smooth)) if smooth.size else trend
        series = self._detrend(columns[:, -n_series:].T)
        if isinstance(lags, str):
            lags = _select_lags(series, self._terms, lags)
        # The residual has dynamics of its own, such as x's seasons, that y's equation may lack.
        most = max(_longest_search(nobs, n_series), lags)
        self.lags = lags, int(adf.select_lags(batch_residuals(series), "aic", most, 0))

        drifts = np.array([may_drift(one) for one in series])
        own_trends = np.maximum(2 * drifts, n_trend).tolist()
        each = zip(series, own_trends, strict=True)
        deviations = np.array([polynomial_terms(nobs + 1, k).detrend(one) for one, k in each])
        self._drifts = series - deviations
        self._y_trend = polynomial_terms(nobs + 1, own_trends[-1])
        self.c, self._medians = np.zeros(n_series), None
        if not unit_roots:
            # BIC's few lags overstate c when changes reverse, which is the safe side.
            own = np.nan_to_num(engle_granger.dickey_fuller(deviations, "bic")[0])
            self.c = np.array(
                [
                    engle_granger.median_c(t, nobs, k)
                    for t, k in zip(own, own_trends, strict=True)
                ]
            )
            if drifts[-1] and n_trend < 2:
                # Drifts fix the slope, so the residual is as persistent as the most persistent
                # series. By chance one c is usually too small, and so y's is a floor for x's.
                self.c[drifts] = np.maximum(self.c[drifts], self.c[-1])
            self._medians = (
                engle_granger.median_reversion(nobs, own_trends[-1], 0),
                engle_granger.median_reversion(nobs, n_trend, n_series - 1),
            )

        self._process = _fit_process(deviations, 1 - self.c / nobs, *self.lags)
        self._start = deviations[:, 0]

        self.observed = self._statistics(series[None])[:, 0]
        self._expected = self._expected_reversion(series[None, -1])
        # Beyond this, the residual of y's equation is the ridge's and not the data's.
        if not (np.abs(self.observed) < 1e5).all():
            raise InputError(SINGULAR)

    def _detrend(self, series: Array) -> Array:
        rows = np.reshape(series, (-1, series.shape[-1]))  # one product is quicker than many
        return (rows - rows @ self._terms @ self._terms.T).reshape(series.shape)

    def _statistics(self, series: Array) -> Array:
        """The two t-statistics of each detrended sample, as (2, samples)."""
        of_y, of_residual = self.lags
        parts = _equation_factor(series, self._terms, of_y, level_last=True)
        df = series.shape[-1] - of_y - parts.shape[1]
        residual = adf.regress(batch_residuals(series), of_residual, 0)
        return np.array([parts[:, -2] / parts[:, -1] * df**0.5, residual.coef / residual.se])

    def _expected_reversion(self, y: Array) -> Array:
        """Minus the residual's median statistic, at the c that each y would be given."""
        if self._medians is None:
            return np.zeros(len(y))
        of_y, of_residual = self._medians
        own = adf.regress(self._y_trend.detrend(y), self.lags[1], 0)
        reversion = np.nan_to_num(-own.coef / own.se)
        # Past the table, the two statistics move one for one.
        return np.interp(reversion, of_y, of_residual) + np.maximum(reversion - of_y[-1], 0)

    def draws(self, signs: Array) -> Array:
        """The statistics without cointegration, as (2, draws), for signs of shape (draws, T).

        A sample whose y reverts quickly by chance is given a large c, and so a stricter
        critical value. The draws all share one c, so each is shifted to mimic that.
        """
        paths = self._process.paths(signs, self._start)[:, -signs.shape[1] - 1 :]
        series = self._detrend(np.add(transpose(paths), self._drifts, order="C"))
        shift = self._expected_reversion(series[:, -1]) - self._expected
        return self._statistics(series) + _ALLOWANCE * shift

    def bootstrap(self, n_boot: int, seed: int) -> Array:
        """The observed statistics and then `draws` of them, as (2, 1 + n_boot)."""
        rng, (n_series, rows) = np.random.default_rng(seed), self._drifts.shape
        size = max(_BATCH_CELLS // (n_series * rows), _FEWEST_IN_A_BATCH)
        batches = [
            self.draws(random_signs(rng, min(size, n_boot - first), rows - 1))
            for first in progress(range(0, n_boot, size), "Bootstrap")
        ]
        return np.column_stack([self.observed, *batches])


class Ranked(NamedTuple):
    """An observed statistic and then its draws. Small values speak for cointegration."""

    values: Array

    @classmethod
    def combined(cls, statistics: Array) -> Ranked:
        """The smallest p-value of the rows, for the sample and for each draw.

        Bayer and Hanck (2013) prefer the sum of the p-values' logarithms. But usually only
        one of these two statistics has power, and a sum dilutes it.
        """
        ranks = [np.searchsorted(np.sort(row), row, "right") for row in statistics]
        return cls(np.min(ranks, axis=0) / statistics.shape[1])

    @property
    def statistic(self) -> float:
        """The observed value."""
        return float(self.values[0])

    @property
    def pvalue(self) -> float:
        """The share of the values, itself included, that are no larger than the observed."""
        return float(np.mean(self.values <= self.values[0]))

    def critical(self, alpha: float) -> float:
        """The statistic is below this exactly when the p-value is below ``alpha``."""
        rank = int(np.ceil(round(alpha * len(self.values), 9))) - 1
        return float(np.sort(self.values[1:])[rank - 1]) if rank else -np.inf
