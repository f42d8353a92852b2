"""Tabulate the multipliers of the invariant similar t-test.

Run ``python -m tests.tables.build_similar_t``. The draws use estimated
variances and an estimated correlation, so the short-sample tables correct for
them too.
"""

import numpy as np

from lowfreq_coint._numerics import Array
from lowfreq_coint._numerics.critical.smoothed_dual import multipliers
from lowfreq_coint._numerics.predictive.similar_t import (
    COMPONENTS,
    LARGEST_DELTA,
    LEVELS,
    draw_predictors,
    log_weights,
    posterior,
)

from . import save

SEED = 2016
DRAWS = 520_000
NOBS = (25, 50, 100, 2_000)
DELTA = (0, 0.3, 0.55, 0.72, 0.83, 0.9, 0.94, 0.965, 0.98, 0.99, LARGEST_DELTA)


def draw_components(nobs: int, draws: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draw c and the start, in equal shares from components with a root above -0.3."""
    pick = np.resize(np.flatnonzero(COMPONENTS.c >= -1.3 * nobs), draws)
    c = np.clip(rng.normal(COMPONENTS.c[pick], COMPONENTS.c_sd[pick]), -1.7 * nobs, 18)
    return c, rng.normal(COMPONENTS.start[pick], COMPONENTS.start_sd[pick])


def table(
    nobs: int, n_trend: int, draws: int = DRAWS, deltas: tuple[float, ...] = DELTA
) -> Array:
    """Multipliers by (delta, level, component)."""
    rng = np.random.default_rng([SEED, nobs, n_trend])
    c, start = draw_components(nobs, draws, rng)
    predictor, root_t, sd = draw_predictors(c, start, nobs, n_trend, rng)
    df = nobs - n_trend - 1
    # y's own noise along lagged x, along x's residuals, and in the other directions
    along_x, along_resid = rng.standard_normal((2, draws))
    elsewhere = rng.chisquare(df - 1, draws)
    out = []
    for delta in deltas:
        s = np.sqrt(1 - delta**2)
        shared = delta * sd * np.sqrt(df) + s * along_resid
        rss = shared**2 + s**2 * elsewhere
        t = (delta * root_t + s * along_x) / np.sqrt(rss / df)
        estimate = np.clip(shared / np.sqrt(rss), -LARGEST_DELTA, LARGEST_DELTA)
        weights = np.empty((draws, len(COMPONENTS.c)), dtype=np.float32)
        for first in range(0, draws, 500):
            part = slice(first, first + 500)
            quadratic = log_weights(predictor.take(part), estimate[part], nobs)
            weights[part] = posterior(quadratic, t[part, None])[:, 0]
        weights[weights < 1e-9] = 0  # subnormal products are slow
        theta = multipliers(weights, t, LEVELS, width=0.03, ridge=1e-3)
        out.append((theta - theta[::-1]) / 2 if delta == 0 else theta)
    return np.array(out, dtype=np.float32).round(3)


def main() -> None:
    """Rebuild ``similar_t.npz``."""
    tables = {
        f"multipliers_{n_trend}": np.array([table(nobs, n_trend) for nobs in NOBS])
        for n_trend in (1, 2)
    }
    save("similar_t", {"nobs": np.array(NOBS), "delta": np.array(DELTA), **tables})


if __name__ == "__main__":
    main()
