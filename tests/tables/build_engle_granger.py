"""Tabulate the Engle-Granger statistic on unrelated series with a common root.

Run ``python -m tests.tables.build_engle_granger``. The series are
independent Gaussian autoregressions from zero, with the root ``exp(-c / T)``.
``quantiles`` has the axes (T, trend terms, regressors, c, normal score), in thousandths.
With no regressor the statistic is Dickey and Fuller's.
"""

import numpy as np

from lowfreq_coint._numerics import Array
from lowfreq_coint._numerics.core.linear import dot, transpose
from lowfreq_coint._numerics.core.random_series import autoregression
from lowfreq_coint._numerics.core.terms import polynomial_terms
from lowfreq_coint._numerics.roots.belts import sample_quantiles

from . import save

SEED = 2010
DRAWS = 20_000
BATCH = 100
NOBS = (11, 25, 50, 100, 400)
C = (0.0, 2.0, 5.0, 10.0, 20.0, 35.0, 60.0)
MOST_REGRESSORS = 12
MOST_TREND_TERMS = 3


def nested_statistics(series: Array) -> Array:
    """The statistic of the last series on the first 0, 1, ... of the others.

    ``series`` has the axes (draw, series, date), and is already detrended.
    """
    nobs = series.shape[-1] - 1
    factor = np.linalg.cholesky(series @ transpose(series))
    # The last series is a sum of orthogonal parts, one from each series. The residual on
    # the first j is the sum of the parts from j on.
    parts = factor[:, -1, :, None] * np.linalg.inv(factor)
    weights = np.cumsum(parts[:, ::-1], axis=1)[:, ::-1]
    resid = np.ascontiguousarray(weights) @ series

    level, change = resid[..., :-1], np.diff(resid)
    squares, products = dot(level, level), dot(level, change)
    variance = (dot(change, change) - products**2 / squares) / (nobs - 1)
    return products / np.sqrt(squares * variance)


def quantiles(nobs: int, draws: int = DRAWS, seed: int = SEED) -> Array:
    """The table for one T. Every c uses the same shocks, which keeps it smooth in c."""
    rng = np.random.default_rng([seed, nobs])
    # The shortest samples cannot hold every regressor; no model reads those cells.
    count = min(MOST_REGRESSORS, nobs - MOST_TREND_TERMS - 3) + 1
    statistics = np.zeros((MOST_TREND_TERMS + 1, MOST_REGRESSORS + 1, len(C), draws))
    for first in range(0, draws, BATCH):
        shocks = rng.standard_normal((BATCH, count, nobs))
        for j, c in enumerate(C):
            series = autoregression(shocks, np.exp(-c / nobs))
            for n_trend in range(MOST_TREND_TERMS + 1):
                detrended = polynomial_terms(nobs + 1, n_trend).detrend(series)
                found = nested_statistics(detrended)
                statistics[n_trend, :count, j, first : first + BATCH] = found.T
    return sample_quantiles(statistics)


def main() -> None:
    """Rebuild ``engle_granger.npz``."""
    table = np.array([quantiles(nobs) for nobs in NOBS])
    thousandths = np.round(1000 * table).astype(np.int16)
    save("engle_granger", {"nobs": NOBS, "c": C, "quantiles": thousandths})


if __name__ == "__main__":
    main()
