"""Tabulate Gregory and Hansen's statistic on unrelated series with a common root.

Run ``python -m tests.tables.build_gregory_hansen``. The series are those
of `build_engle_granger`, and the statistic has no lags. ``quantiles`` has the axes
(T, level or regime, constant or trend, regressors, c, normal score), in thousandths.

No residual is formed. The statistic needs only the sums of squares of the residual and of
its changes, and its end values, and running sums give those for every date at once.
"""

from typing import NamedTuple

import numpy as np

from lowfreq_coint._numerics import Array
from lowfreq_coint._numerics.cointegration.gregory_hansen import (
    BREAKS,
    FEWEST_OBSERVATIONS,
    MOST_REGRESSORS,
    TREND_TERMS,
    break_dates,
)
from lowfreq_coint._numerics.core.random_series import autoregression
from lowfreq_coint._numerics.core.terms import polynomial_terms
from lowfreq_coint._numerics.roots.belts import sample_quantiles

from . import save

SEED = 1996
DRAWS = 10_000
NOBS = (FEWEST_OBSERVATIONS, 50, 100, 500)
C = (0.0, 5.0, 15.0, 35.0, 60.0)
# A batch has about this many observations of each series, so that it stays in the cache.
BATCH_LENGTH = 1_000


class Sums(NamedTuple):
    """Sums of products of the levels and of the changes, and the first and last values."""

    levels: Array
    changes: Array
    first: Array
    last: Array


def _nested_residuals(sums: Sums) -> Sums:
    """The sums of the last column's residual on the first column, the first two, and so on.

    The columns are on the leading axes. Each step takes a multiple of one column from
    all the later ones, and so overwrites ``sums``.
    """
    levels, changes, first, last = sums
    found = []
    redundant = 1e-11 * np.einsum("ii...->i...", levels)  # a short regime may fit exactly
    for j in range(len(levels) - 1):
        later = slice(j + 1, None)
        slopes = levels[j, later] / np.where(levels[j, j] > redundant[j], levels[j, j], np.inf)
        halfway = changes[j, later] - slopes * changes[j, j] / 2
        for k in range(len(slopes)):  # only the upper triangles are read
            i = j + 1 + k
            levels[i, i:] -= slopes[k] * levels[j, i:]
            changes[i, i:] -= slopes[k] * halfway[k:] + halfway[k] * slopes[k:]
        first[later] -= slopes * first[j]
        last[later] -= slopes * last[j]
        found.append(np.array([levels[-1, -1], changes[-1, -1], first[-1], last[-1]]))
    return Sums(*np.stack(found, axis=1))


def _up_to(columns: Array, dates: Array) -> Sums:
    """The sums over the rows up to each date. The axes are (column, date, draw)."""

    def running(values: Array, ends: Array) -> Array:
        sums = np.zeros((len(values), len(values), len(ends), values.shape[-1]))
        for i, column in enumerate(values):
            sums[i, i:] = np.cumsum(column * values[i:], axis=1)[:, ends]
        return sums

    return Sums(
        running(columns, dates),
        running(np.diff(columns, axis=1), dates - 1),
        columns[:, 0 * dates],
        columns[:, dates],
    )


def _regime_shift(columns: Array, dates: Array) -> Sums:
    """Each regime has its own regression. The new one is read backwards from the end."""
    old = _nested_residuals(_up_to(columns, dates))
    new = _nested_residuals(_up_to(columns[:, ::-1], columns.shape[1] - 2 - dates))
    changes = old.changes + new.changes + (new.last - old.last) ** 2
    return Sums(old.levels + new.levels, changes, old.first, new.first)


def _level_shift(columns: Array, dates: Array) -> Sums:
    """One regression, whose first column is one in the old regime and zero in the new."""
    size, rows, draws = columns.shape
    steps = np.diff(columns, axis=1)
    levels, changes = np.zeros((2, size + 1, size + 1, len(dates), draws))
    first, last = np.zeros((2, size + 1, len(dates), draws))
    levels[0, 0], changes[0, 0], first[0] = dates[:, None] + 1, 1, 1
    levels[0, 1:], changes[0, 1:] = np.cumsum(columns, axis=1)[:, dates], -steps[:, dates]
    levels[1:, 1:] = np.einsum("itd,jtd->ijd", columns, columns)[:, :, None]
    changes[1:, 1:] = np.einsum("itd,jtd->ijd", steps, steps)[:, :, None]
    first[1:], last[1:] = columns[:, [0]], columns[:, [rows - 1]]
    return _nested_residuals(Sums(levels, changes, first, last))


def nested_statistics(series: Array, n_trend: int, breaks: str) -> Array:
    """The statistic of the last series on the first 0, 1, ... of the others.

    ``series`` has the axes (series, date, draw), and the result (regressors, draw).
    """
    count, rows, draws = series.shape
    trend = polynomial_terms(rows, n_trend).basis.T
    columns = np.concatenate([np.repeat(trend[..., None], draws, axis=-1), series])
    shift = _level_shift if breaks == "level" else _regime_shift
    levels, changes, first, last = (
        part[-count:] for part in shift(columns, break_dates(rows - 1))
    )
    squares = levels - last**2
    # The squared level changes by 2 level change + change^2, and those changes telescope.
    products = (last**2 - first**2 - changes) / 2
    variance = (changes - products**2 / squares) / (rows - 2)
    return (products / np.sqrt(squares * variance)).min(axis=1)


def quantiles(nobs: int, draws: int = DRAWS, seed: int = SEED) -> Array:
    """The table for one T. Every cell uses the same shocks, which keeps it smooth."""
    rng, batch = np.random.default_rng([seed, nobs]), max(BATCH_LENGTH // nobs, 1)
    count = MOST_REGRESSORS + 1
    statistics = np.zeros((len(BREAKS), len(TREND_TERMS), count, len(C), draws))
    for start in range(0, draws, batch):
        shocks = rng.standard_normal((min(batch, draws - start), count, nobs))
        paths = np.concatenate([autoregression(shocks, np.exp(-c / nobs)) for c in C])
        series = paths.transpose(1, 2, 0)
        for i, breaks in enumerate(BREAKS):
            for j, n_trend in enumerate(TREND_TERMS):
                found = nested_statistics(series, n_trend, breaks)
                statistics[i, j, ..., start : start + batch] = found.reshape(count, len(C), -1)
    return sample_quantiles(statistics)


def main() -> None:
    """Rebuild ``gregory_hansen.npz``."""
    table = np.array([quantiles(nobs) for nobs in NOBS])
    thousandths = np.round(1000 * table).astype(np.int16)
    save("gregory_hansen", {"nobs": NOBS, "c": C, "quantiles": thousandths})


if __name__ == "__main__":
    main()
