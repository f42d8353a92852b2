"""Choose the levels of the calibrated Bonferroni interval.

Run ``python -m tests.tables.build_calibrated_levels``. Each end of the
interval for c sits at a normal score that is linear in `correlation_scale`. The
slope's level is the overall one times a factor. From a grid of lines and factors, those
are kept that give the shortest intervals within a limit on the size in every cell.
"""

from itertools import product

import numpy as np
from scipy.special import ndtri, stdtrit

from lowfreq_coint._numerics import Array
from lowfreq_coint._numerics.cointegration.taols import Band, BandRegression
from lowfreq_coint._numerics.core import bases
from lowfreq_coint._numerics.core.random_series import arma_errors, autoregression
from lowfreq_coint._numerics.core.terms import Terms, trend_columns
from lowfreq_coint._numerics.roots.bonferroni_levels import (
    HWANG_VALDES_ROOT_LEVEL,
    correlation_scale,
)
from lowfreq_coint._numerics.roots.root_tests import root_belt

from . import save

SEED = 2023
DRAWS = 10_000
NOBS = 200
C = (0, 2, 5, 10, 20, 30)
R2 = (0, 0.25, 0.5, 0.75, 0.9)
ALPHA = (0.01, 0.05, 0.10, 0.20)
# Degrees of freedom, each with the error autocorrelation for which so many suit.
PERSISTENCE = {3: 0.75, 6: 0.75, 14: 0.5, 22: 0.25, 46: 0.0, 96: 0.0}
# The size may pass the level by this share of it, or else match the paper's levels or a
# known root. At the last C or R2 it may pass the largest of those three by the second.
SLACK, EXTREME_SLACK = 0.16, 0.2
FACTORS = np.array([1, 1.1, 1.2, 1.4])
SCORES = np.linspace(0, 3, 13)
LINES = np.array(list(product(np.arange(-0.5, 1.8, 0.25), np.arange(0, 3.1, 0.25))))


def draw(c: int, ar: float, n_trend: int, draws: int) -> tuple[Array, Array]:
    """Series (x, its change, its innovation, noise), and c at each side and score."""
    rng = np.random.default_rng([SEED, c, round(100 * ar), n_trend])
    shock, noise = arma_errors(rng, (2, draws, NOBS), ar)
    x = autoregression(shock, 1 - c / NOBS)
    scores = np.array([-SCORES, SCORES])
    ends = [root_belt(path, "grid_bootstrap", n_trend, "aic").at_score(scores) for path in x]
    series = np.array([x[:, 1:], np.diff(x), shock, noise])
    return series, np.minimum(np.stack(ends, axis=-1), NOBS - 1)


def transformed(series: Array, df: int, n_trend: int) -> Array:
    """The series in the band, net of the trend, by (draw, basis, series)."""
    n_basis = df + 1 + n_trend
    w = bases.transform(series.reshape(-1, NOBS).T, n_basis, "fourier")
    if n_trend > 1:
        trend = trend_columns(np.arange(NOBS), n_trend)[:, 1:]
        w = Terms.of(bases.transform(trend, n_basis, "fourier")).remove(w)
    return w.reshape(n_basis, *series.shape[:2]).transpose(2, 0, 1)


def at_scores(values: Array, scores: Array) -> Array:
    """Interpolate values by (score, draw) at scores by (line, draw)."""
    position = np.clip(scores / SCORES[1], 0, len(SCORES) - 1.001).astype(np.float32)
    below, draws = position.astype(int), np.arange(values.shape[-1])
    low = values[below, draws]
    return low + (position - below) * (values[below + 1, draws] - low)


def assess(w: Array, ends: Array, c: float, r2: float, n_trend: int) -> tuple[Array, Array]:
    """By (level, factor, lower line, upper line): size past its target, and length."""
    y = w[..., 2:] @ np.sqrt([[r2], [1 - r2]])
    nothing = np.zeros((0, 3))
    band = Band(np.concatenate([w[..., :2], y], -1), n_trend - 1, nothing, nothing, nothing)
    fit = BandRegression.of(band, NOBS)

    def slope_and_se(roots: Array) -> Array:
        params, cov = fit.at(roots[..., None])
        return np.array([params[..., 0], np.sqrt(cov[..., 0, 0])], dtype=np.float32)

    scale = correlation_scale(fit.endogeneity(ends[0, 0, :, None])[1])
    paper = np.full((1, len(w)), -ndtri(HWANG_VALDES_ROOT_LEVEL / 2))
    scores = np.vstack([LINES @ [np.ones(len(w)), scale], paper])
    slope, se = (np.array([at_scores(v, scores) for v in part]) for part in slope_and_se(ends))
    t, known = (slope / se).astype(np.float32), np.divide(*slope_and_se(np.full(len(w), c)))
    outward = slope * np.sign(fit.estimate.params[:, 1]) * np.array([1, -1])[:, None, None]

    def size(critical: float) -> Array:
        rejects = (side.astype(np.float32) for side in (t > critical, t < -critical))
        return np.sum([low @ high.T for low, high in rejects], axis=0) / len(w)

    excess, length = [], []
    for alpha in ALPHA:
        criticals = -stdtrit(band.df, alpha * FACTORS / 2)
        sizes = np.array([size(critical) for critical in criticals.tolist()])
        rival = max(alpha, sizes[0, -1, -1], np.mean(np.abs(known) > criticals[0]))
        usual = c < C[-1] and r2 < R2[-1]
        target = max(rival, (1 + SLACK) * alpha) if usual else rival + EXTREME_SLACK * alpha
        excess.append(sizes / target - 1)
        weights = 1 / (outward[:, -1] + criticals[0] * se[:, -1]).sum(0) / len(w)
        low, high = (outward @ weights)[:, None] + criticals[:, None] * (se @ weights)[:, None]
        length.append(low[:, :, None] + high[:, None])
    return np.array(excess)[..., :-1, :-1], np.array(length)[..., :-1, :-1]


def table(n_trend: int) -> dict[str, Array]:
    """By degrees of freedom and level: the factor, and each end's intercept and slope."""
    cells: dict[int, list[tuple[Array, Array]]] = {df: [] for df in PERSISTENCE}
    for ar, c in product(sorted(set(PERSISTENCE.values())), C):
        series, ends = draw(c, ar, n_trend, DRAWS)
        for df in (df for df in PERSISTENCE if ar in (0, PERSISTENCE[df])):
            w = transformed(series, df, n_trend)
            cells[df] += [assess(w, ends, c, r2, n_trend) for r2 in R2]
    best = []
    for results in cells.values():
        excess, length = np.swapaxes(results, 0, 1)
        cost = length.mean(0) + 1e3 * np.maximum(excess.max(0), 0)
        best.append([np.unravel_index(level.argmin(), level.shape) for level in cost])
    picks: Array = np.array(best)
    return {
        f"factors_{n_trend}": FACTORS[picks[..., 0]],
        f"lines_{n_trend}": LINES[picks[..., 1:]],
    }


def main() -> None:
    """Rebuild ``calibrated_levels.npz``."""
    axes = {"df": np.array([*PERSISTENCE]), "alpha": np.array(ALPHA)}
    save("calibrated_levels", axes | table(1) | table(2))


if __name__ == "__main__":
    main()
