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


def factor_panel(
    n_units=20,
    nobs=40,
    seed=0,
    *,
    c=0,
    error_root=0.4,
    n_regressors=1,
    factors=1.0,
    drift=0.0,
    oil=False,
    unbalanced=False,
):
    """A frame by unit and year, with y, x and perhaps x2 and oil, whose slopes are all 1.

    Two random walks of the size ``factors`` enter y's error and x, with loadings that differ by
    unit. The rest of x has the root ``1 - c/T``. The rest of the error is an AR(1) whose shock
    has a correlation of 0.6 with x's. With ``unbalanced``, half the units start late.
    """
    rng, rows = np.random.default_rng(seed), nobs + 1
    walks = rng.normal(size=(3, rows)).cumsum(1)

    def shared(means, *shape):
        return factors * rng.normal(means, 0.7, (*shape, n_units, 2)) @ walks[:2]

    shocks = rng.normal(size=(n_regressors, n_units, rows))
    x = lfilter([1], [1, c / nobs - 1], shocks) + shared([1, 0.3], n_regressors)
    x += drift * np.arange(rows)
    noise = 0.6 * shocks.sum(0) / n_regressors**0.5 + 0.8 * rng.normal(size=(n_units, rows))
    y = x.sum(0) + shared([0.3, 1]) + lfilter([1], [1, -error_root], noise)
    columns = {"y": y + 10 * rng.normal(size=(n_units, 1)), **dict(zip(["x", "x2"], x))}  # noqa: B905
    if oil:
        columns |= {"y": columns["y"] + walks[2], "oil": np.tile(walks[2], (n_units, 1))}
    starts = rng.integers(nobs // 3, size=n_units) * (np.arange(n_units) % 2) * unbalanced
    index = pd.MultiIndex.from_product(
        [[f"u{i}" for i in range(n_units)], range(1900, 1900 + rows)], names=["unit", "year"]
    )
    frame = pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index)
    return frame[(np.arange(rows) >= starts[:, None]).ravel()]
