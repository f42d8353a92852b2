"""Moreira and Mourao's model in sufficient statistics, and the studies that need no more.

The variances are one and known, T is 100, and the predictor starts at zero. This is written
from eq. 3.10, apart from the library's own likelihood, and so it checks that too.
"""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import logsumexp

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.random_series import autoregression
from lowfreq_coint._numerics.critical import critical_function, interior_point
from lowfreq_coint._numerics.predictive import similar_t, similar_t_published
from lowfreq_coint.general import CriticalValueFunction

NOBS = 100
ALPHA = 0.1
# SimilarT.fit turns its default rng into this seed.
SEED = int(np.random.default_rng(0).integers(2**63))


@dataclass(frozen=True)
class Model:
    """A data set is five numbers: two regressions of x on its lag, and one of y."""

    correlation: float

    def slope(self, c, effect):
        """The paper's local alternative, with the scale of its section 3.2."""
        information = (1 - c / NOBS) ** (2 * np.arange(NOBS - 1)) @ np.arange(NOBS - 1, 0, -1)
        return effect * np.sqrt((1 - self.correlation**2) / information)

    def draw(self, c, size, rng, slope=0.0):
        shocks = rng.standard_normal((size, NOBS))
        lagged = autoregression(shocks, 1 - c / NOBS)[:, :-1]
        centred = lagged - lagged.mean(axis=1, keepdims=True)
        raw_squares, squares = (np.einsum("ij,ij->i", x, x) for x in (lagged, centred))
        raw_error = np.einsum("ij,ij->i", lagged, shocks) / raw_squares
        error = np.einsum("ij,ij->i", centred, shocks) / squares
        noise = np.sqrt((1 - self.correlation**2) / squares) * rng.standard_normal(size)
        root, estimate = 1 - c / NOBS, slope + self.correlation * error + noise
        return np.column_stack([root + raw_error, raw_squares, root + error, squares, estimate])

    def loglike(self, data, c, slope=0.0):
        raw_root, raw_squares, root, squares, estimate = data.T
        true_root = 1 - c / NOBS
        miss = estimate - slope - self.correlation * (root - true_root)
        of_y = squares * miss**2 / (1 - self.correlation**2)
        return -(raw_squares * (raw_root - true_root) ** 2 + of_y) / 2

    @staticmethod
    def t(data):
        return data[:, 4] * np.sqrt(data[:, 3])


def nearest_node(correlation):
    """The correlation at which `method="paper"` calibrates."""
    return float(np.tanh(np.round(20 * np.arctanh(correlation)) / 20))


def published_function(correlation, n_trend=1):
    """The null points and the multipliers of the 10% upper tail of `method="paper"`."""
    calibration = similar_t_published.calibrate(nearest_node(correlation), NOBS, n_trend, SEED)
    upper = np.abs(similar_t.LEVELS - (1 - ALPHA)).argmin()
    return -calibration.c, calibration.theta[upper]


def multipliers(n_reps):
    """What Figures 2, S2 and S3 are drawn from. The number of draws is the paper's."""
    frames = []
    for trend in ("c", "ct"):
        for correlation in (0.95, -0.95):
            c, theta = published_function(correlation, len(trend))
            cell = {"trend": trend, "correlation": correlation, "c": c, "multiplier": theta}
            frames.append(pd.DataFrame(cell).sort_values("c"))
    return pd.concat(frames).assign(n_reps=similar_t_published.DRAWS)


def baseline_densities(n_reps):
    """The size of the public class on this model, with each baseline."""
    model, n_sim = Model(-0.95), max(n_reps, 200)
    cases = {
        "average, c from -20 to 50": (None, range(-20, 51)),
        "point mass, c from -20 to 50": (0, range(-20, 51)),
        "point mass, c from -1 to 3": (0, np.linspace(-1, 3, 9)),
    }
    frames = []
    for name, (baseline, points) in cases.items():
        problem = CriticalValueFunction(model.t, model.draw, model.loglike, points)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lc.ValidityWarning)  # the table has the flags
            results = problem.fit(ALPHA, baseline=baseline, n_sim=n_sim)
        sizes = results.sizes.drop(columns="size_se").rename_axis("c").reset_index()
        frames.append(sizes.assign(method=name, chosen=len(results.multipliers)))
    return pd.concat(frames).assign(n_reps=n_sim)


def _least_favourable(model, c, slope, nulls, size, rng):
    """Weights on the nulls whose mixture is hardest to tell from the alternative."""
    hypotheses = [(c, slope), *((null, 0.0) for null in nulls)]
    data = np.vstack([model.draw(point, size, rng, value) for point, value in hypotheses])
    weights = critical_function.weights([model.loglike(data, *each) for each in hypotheses])
    theta = interior_point.solve(weights[0], weights[1:], ALPHA, similar=False)
    return theta / theta.sum()


def _neyman_pearson(model, c, slope, mixture, size, rng):
    """The most powerful test of a mixture of nulls, given as a dict of their weights."""

    def ratio(data):
        logs = [np.log(weight) + model.loglike(data, null) for null, weight in mixture.items()]
        return model.loglike(data, c, slope) - logsumexp(logs, axis=0)

    counts = rng.multinomial(size, [*mixture.values()])
    draws = [model.draw(null, n, rng) for null, n in zip(mixture, counts, strict=True) if n]
    cutoff = np.quantile(ratio(np.vstack(draws)), 1 - ALPHA)
    return lambda data: ratio(data) > cutoff


def envelope(n_reps):
    """Bounds on power at a correlation of 0.95 and an effect of 10, with two t-tests.

    A test of size 10% at every c has that size under any mixture of them, so the most
    powerful test of one mixture bounds its power. The bound is reached if that test itself
    has its size everywhere.
    """
    model, rng = Model(0.95), np.random.default_rng(0)
    nulls = [-5, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24, 27, 30, 35, 40, 50]
    null_draws = [model.draw(null, n_reps, rng) for null in nulls]
    points, theta = published_function(model.correlation)

    def published(data):
        weights = critical_function.weights([model.loglike(data, point) for point in points])
        return model.t(data) > theta @ weights

    rows = []
    for c in (0, 15):
        slope = model.slope(c, 10)
        shares = _least_favourable(model, c, slope, nulls, max(n_reps // 20, 20), rng)
        mixture = {null: share for null, share in zip(nulls, shares, strict=True) if share}
        cutoff = np.quantile(model.t(null_draws[nulls.index(c)]), 1 - ALPHA)
        tests = {
            "envelope": _neyman_pearson(model, c, slope, mixture, 4 * n_reps, rng),
            "published": published,
            "t with c known": lambda data, cutoff=cutoff: model.t(data) > cutoff,
        }
        alternative = model.draw(c, n_reps, rng, slope)
        for name, rejects in tests.items():
            size = max(rejects(data).mean() for data in null_draws)
            power = rejects(alternative).mean()
            rows.append({"c": c, "method": name, "power": power, "largest_size": size})
    return pd.DataFrame(rows).assign(n_reps=n_reps)
