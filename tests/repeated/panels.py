"""Simulated panels."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter


def panel(n_units=8, rows=81, seed=0, *, c=0, correlation=0.0, ar=0.0, loadings=0.0):
    """A long frame with slopes of 1 on x and 0 on z.

    ``correlation`` is that of the error with x's shock. Each shock has a common part, which
    enters the units with the given ``loadings``.
    """
    rng = np.random.default_rng(seed)
    common = rng.normal(size=(3, 1, rows)) * np.reshape(loadings, (-1, 1))
    shocks = lfilter([1], [1, -ar], rng.normal(size=(3, n_units, rows)) + common)
    x, z = lfilter([1], [1, c / rows - 1], shocks[:2])
    errors = correlation * shocks[0] + np.sqrt(1 - correlation**2) * shocks[2]
    y = rng.normal(size=(n_units, 1)) + x + errors
    index = pd.MultiIndex.from_product(
        [[f"u{i}" for i in range(n_units)], range(1900, 1900 + rows)], names=["unit", "year"]
    )
    return pd.DataFrame({"y": y.ravel(), "x": x.ravel(), "z": z.ravel()}, index).reset_index()
