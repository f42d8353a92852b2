"""Data for the tests of this folder."""

import numpy as np
import statsmodels.api as sm


def macrodata():
    """The data from statsmodels, with the logarithms that other programs' output refers to."""
    data = sm.datasets.macrodata.load_pandas().data
    real = ["realcons", "realdpi", "realinv", "realgdp"]
    return data.join(np.log(data[real]).add_prefix("l"))


def cointegrated(rows=201, d=1, seed=0):
    """Random walks, and their sum plus an endogenous white error."""
    shocks = np.random.default_rng(seed).standard_normal((rows, d + 1))
    x = shocks[:, 1:].cumsum(axis=0)
    return x.sum(axis=1) + 0.6 * shocks[:, 1] + shocks[:, 0], x
