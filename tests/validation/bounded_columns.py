"""The columns of Cavaliere and Xu's Tables 1 to 3 that use the statistics' limits.

Paths of 20,000 steps are too slow to simulate for every sample. As in their footnote 6,
critical values are simulated once on a grid of bounds, and interpolated.
"""

from functools import cache

import numpy as np
import pandas as pd

from lowfreq_coint._numerics.bounded import unit_root_statistics
from lowfreq_coint._numerics.bounded.bounded_paths import NO_BOUNDS, Simulator
from lowfreq_coint._numerics.core import adf

from .study import Study

LONG_PATH = 20_000
_DISTANCES = np.array([0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.9, 1.2, 1.6, 2.5])
_ONE_BOUND_DISTANCES = np.r_[0, _DISTANCES]

# Their Table 2 in tenths of a percent. A line is one kind of errors, and holds T = 100 and
# then 500 for no bounds and for two at 0.8, 0.6 and 0.4.
_TABLE_2_ERRORS = [(0.5, 0.0), (-0.5, 0.0), (0.0, 0.5), (0.0, -0.5)]
_TABLE_2 = {
    ("adf_t", "plain"): """
        41 49 81 91 85 108 74 128
        37 48 79 104 94 127 213 205
        36 47 73 90 80 104 84 130
        55 57 109 121 155 147 485 363""",
    ("adf_t", "a"): """
        41 49 49 44 39 35 21 24
        37 48 34 47 28 38 22 31
        36 47 40 41 31 33 16 23
        55 57 33 47 31 39 94 35""",
    ("adf_t", "b"): """
        39 47 49 46 40 37 24 28
        37 46 33 47 28 41 25 35
        35 44 41 43 32 34 18 25
        53 53 37 49 35 43 104 42""",
    ("msb", "plain"): """
        43 45 48 61 67 114 103 216
        16 39 34 77 77 157 239 366
        40 45 50 67 77 127 135 243
        38 48 101 113 181 199 519 569""",
    ("msb", "a"): """
        43 45 23 32 13 26 6 21
        16 39 9 35 6 32 2 23
        40 45 19 34 10 29 6 22
        38 48 15 44 10 36 9 26""",
    ("msb", "b"): """
        65 49 50 38 40 36 26 32
        32 42 34 45 32 45 25 36
        57 51 43 41 38 39 32 33
        58 53 58 56 51 48 150 46""",
}


def published_table_2():
    cells = [
        {"lower": -distance, "upper": distance, "ar": ar, "ma": ma, "nobs": nobs}
        for ar, ma in _TABLE_2_ERRORS
        for distance in (np.inf, 0.8, 0.6, 0.4)
        for nobs in (100, 500)
    ]
    return pd.concat(
        pd.DataFrame(cells).assign(
            method=test, column=column, size=np.array(text.split(), float) / 1000
        )
        for (test, column), text in _TABLE_2.items()
    )


@cache
def critical_value_grids(steps, n_sim):
    """5% points by (distance, test): for no bounds, for one, and for two."""
    simulator = Simulator(
        lags=0,
        variance_lags=0,
        scale_lags=0,
        gls=False,
        limit=True,
        colour=np.zeros(0),
        volatility=np.ones(steps),
        n_sim=n_sim,
        seed=0,
    )
    one = [np.array([-distance, np.inf]) for distance in _ONE_BOUND_DISTANCES]
    two = [np.array([-distance, distance]) for distance in _DISTANCES]
    points = np.quantile(simulator.null_draws([NO_BOUNDS, *one, *two]), 0.05, axis=-1)
    return np.split(points, [1, 1 + len(one)])


def critical_values(design, distances, steps, n_sim):
    """By (test, sample), at each sample's estimated distance to the bounds."""
    none, one, two = critical_value_grids(steps, n_sim)
    if np.isinf(design.lower):
        return none.T
    if np.isinf(design.upper):
        return np.array([np.interp(distances, _ONE_BOUND_DISTANCES, test) for test in one.T])
    # Within a narrow band, each statistic is nearly a power of the band's width.
    logs = [np.interp(np.log(distances), np.log(_DISTANCES), np.log(abs(t))) for t in two.T]
    return np.sign(none.T) * np.exp(logs)


class LimitColumns(Study):
    """The ordinary tests, and Algorithm 1 with 20,000 steps (a) and with T steps (b)."""

    def tests(self, design, n_reps):
        """The statistics by (test, sample), and each column's critical values."""
        z = unit_root_statistics.demean(
            design._series(np.random.default_rng(0), n_reps), gls=False
        )
        lags = np.zeros(n_reps, int)
        if design.ar or design.ma:
            lags = adf.select_lags(z, "maic", adf.default_max_lags(design.nobs), 0)
        statistics = unit_root_statistics.statistics(z, lags)
        distances = -design.lower / np.sqrt(
            unit_root_statistics.long_run_variance(adf.regress_each(z, lags))
        )
        long_path = LONG_PATH if n_reps == self.n_reps else 1000  # a quick run is only a check
        columns = {
            "plain": critical_value_grids(long_path, n_reps)[0].T,
            "a": critical_values(design, distances, long_path, n_reps),
            "b": critical_values(design, distances, design.nobs, 5 * n_reps),
        }
        return statistics, columns

    def _rows(self, design, n_reps):
        statistics, columns = self.tests(design, n_reps)
        cell = {name: getattr(design, name) for name in ("lower", "upper", "ar", "ma", "nobs")}
        counts = {"n_reps": n_reps, "failures": int(np.isnan(statistics).any(0).sum())}
        for column, critical in columns.items():
            sizes = (statistics < critical).mean(1)
            for test, size in zip(unit_root_statistics.STATISTICS, sizes, strict=True):
                yield cell | {"column": column, "method": test, "size": size} | counts

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        rows = [row for d in self.designs for row in self._rows(d, n_reps or self.n_reps)]
        return pd.DataFrame(rows).round(4)
