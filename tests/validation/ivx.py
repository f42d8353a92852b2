"""The cointegrating IVX: its three versions, and two cures that were not kept.

The estimators are written out again for one regressor, on all replications at once. That is
twenty times as fast as fitting each, and a test holds them equal to the model's.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from lowfreq_coint.simulation import HwangValdes
from lowfreq_coint.simulation._stress import Stress

from . import published
from .tables import spans, wide, with_published

METHODS = ["lagged", "bias-corrected", "hwang-valdes"]
# The designs after the first five played no part in choosing the rule for the lag.
FILTERS = {
    "x AR 0.5": {"x_ar": 0.5},
    "error AR 0.75": {"error_ar": 0.75},
    "x MA -0.5, error AR 0.5": {"x_ma": -0.5, "error_ar": 0.5},
    "both MA -0.8": {"x_ma": -0.8, "error_ma": -0.8},
    "response 2 dates late": {"delay": 2},
    "x AR 0.3, error AR 0.6, 1 date late": {"x_ar": 0.3, "error_ar": 0.6, "delay": 1},
    "x MA 0.5, error MA -0.5": {"x_ma": 0.5, "error_ma": -0.5},
    "response 6 dates late": {"delay": 6},
}


def dot(a, b):
    return np.einsum("rt,rt->r", a, b)[:, None]


def centred(a):
    return a - a.mean(1, keepdims=True)


def covariances(now, past):
    """E now(t) past(t - j) for j from 0, in each replication."""
    nobs = now.shape[1]
    spectrum = np.fft.rfft(now, 2 * nobs) * np.fft.rfft(past, 2 * nobs).conj()
    return np.fft.irfft(spectrum)[:, :nobs] / nobs


def bartlett_sum(gammas, bandwidth):
    """Over the lags from zero."""
    return dot(gammas, np.maximum(1 - np.arange(gammas.shape[1]) / (bandwidth + 1), 0))


def long_run(gammas, bandwidth):
    return 2 * bartlett_sum(gammas, bandwidth) - gammas[:, :1]


def andrews(*series):
    rho = np.array([dot(u[:, 1:], u[:, :-1]) / dot(u[:, :-1], u[:, :-1]) for u in series])
    ratio = np.sum(4 * rho**2 / (1 - rho) ** 4, 0) / np.sum(((1 + rho) / (1 - rho)) ** 2, 0)
    return np.maximum(1.1447 * (ratio * series[0].shape[1]) ** (1 / 3) - 1, 0)


def estimates(y, x):
    """Each method's slopes and standard errors. A row of y and of x is a replication."""
    y, x = centred(y), centred(x)
    nobs = y.shape[1] - 1
    changes = np.diff(x)
    z = lfilter([1], [1, 5 / nobs**0.85 - 1], changes)
    outcome, regressor = centred(y[:, 1:]), centred(x[:, 1:])

    def residuals(slope):
        return (y - slope * x)[:, 1:]

    def corrected(resid, innovations, transposed=False):
        bandwidth = andrews(resid, innovations)
        pair = (innovations, resid) if transposed else (resid, innovations)
        bias = bartlett_sum(covariances(*pair), bandwidth)
        variance = long_run(covariances(resid, resid), bandwidth) * dot(z, z)
        moment = dot(z, regressor)
        return (dot(z, outcome) - nobs * bias) / moment, np.sqrt(variance) / np.abs(moment)

    def lagged(bandwidth):
        lag = np.minimum(np.ceil(np.maximum(0.75 * bandwidth, nobs**0.25)), nobs // 4)
        dates = np.arange(nobs) - lag.astype(int)
        old = centred(np.where(dates >= 0, np.take_along_axis(z, dates, 1), 0))
        moment = dot(old, regressor)
        slope = dot(old, outcome) / moment
        resid = outcome - slope * regressor
        products = covariances(resid, resid) * covariances(old, old)
        return slope, np.sqrt(nobs * long_run(products, 2 * bandwidth)) / np.abs(moment)

    ols = residuals(dot(x, y) / dot(x, x))
    innovations = x[:, 1:] - dot(x[:, 1:], x[:, :-1]) / dot(x[:, :-1], x[:, :-1]) * x[:, :-1]
    # The slope of y on x and its innovations, by Frisch and Waugh.
    net = regressor - dot(regressor, innovations) / dot(innovations, innovations) * innovations
    return {
        "lagged": lagged(andrews(ols, changes)),
        "bias-corrected": corrected(ols, changes),
        "hwang-valdes": corrected(ols, innovations, transposed=True),
        "augmented": corrected(residuals(dot(net, outcome) / dot(net, regressor)), innovations),
        "null-imposed": corrected(residuals(1.0), changes),
    }


def stacked_draws(design, n_reps):
    rng = np.random.default_rng(0)
    samples = [design.draw(rng) for _ in range(n_reps)]
    return np.array([s.endog for s in samples]), np.array([s.exog[:, 0] for s in samples])


@dataclass
class BatchStudy:
    """5% tests of a slope of one. Each cell is its labels and its design."""

    name: str
    cells: list
    n_reps: int

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        n_reps = n_reps or self.n_reps
        rows = []
        for labels, design in self.cells:
            for method, (slope, se) in estimates(*stacked_draws(design, n_reps)).items():
                measures = {
                    "size": np.mean(np.abs(slope - 1) > 1.96 * se),
                    "median_length": np.median(2 * 1.96 * se),
                    "n_reps": n_reps,
                    "failures": np.sum(~np.isfinite(slope / se)),
                }
                rows.append({**labels, "method": method, **measures})
        return pd.DataFrame(rows).round(4)


_PAPERS_CELLS = [
    {"ar": ar, "c": c, "r2": r2}
    for ar in (0.75, 0.5, 0.25)
    for c in (0, 5, 10, 20)
    for r2 in (0, 0.5, 0.75)
]
STUDIES = [
    BatchStudy(
        "ivx_hwang_valdes", [(cell, HwangValdes(**cell)) for cell in _PAPERS_CELLS], 2000
    ),
    BatchStudy(
        "ivx_filters",
        [
            ({"design": name, "c": c}, Stress(c=c, **fields))
            for name, fields in FILTERS.items()
            for c in (0, 20)
        ],
        2000,
    ),
]


def length_ratios(table):
    """In each cell, the default's median length over that of the bias-corrected interval."""
    lengths = table.set_index("method")["median_length"]
    return lengths["lagged"].to_numpy() / lengths["bias-corrected"].to_numpy()


def tables(read):
    paper = published.HWANG_VALDES_SIZE.replace({"method": {"IVX": "hwang-valdes"}})
    theirs, filters = read("ivx_hwang_valdes"), read("ivx_filters")
    theirs, filters = (table[table["method"].isin(METHODS)] for table in (theirs, filters))
    c = theirs.query("method == 'lagged'")["c"].to_numpy()
    longest = pd.Series(length_ratios(theirs)).groupby(c, sort=False).max()
    largest = filters.groupby(["design", "method"], sort=False, as_index=False)["size"].max()
    return {
        "hwang valdes": spans(with_published(theirs, paper), ["c"]).assign(
            length=[f"{ratio:.1f}" for ratio in longest]
        ),
        "filters": wide(largest, ["design"]),
    }
