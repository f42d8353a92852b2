"""The low-frequency transform and trend of a series."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..._input import options
from ..._input.columns import Columns
from ..._input.data import prepare_series
from ..._numerics import Array
from ..._numerics.core import bases
from ..._types import Matrix, SeriesLike, Vector


def _prepare(x: Any, n_basis: Any, basis: Any, missing: str) -> tuple[Columns, int]:
    table = prepare_series(x, "x", 3, missing)
    basis = options.choice("basis", basis, bases.BASES)
    most = bases.most_bases(len(table.values), basis)
    return table, options.integer("n_basis", n_basis, 1, most)


def _shaped_like(x: Any, values: Array, index: pd.Index | None) -> Any:
    if isinstance(x, pd.Series):
        return pd.Series(values[:, 0], index, name=x.name)
    if isinstance(x, pd.DataFrame):
        return pd.DataFrame(values, index, x.columns)
    return values[:, 0] if np.ndim(x) == 1 else values


@options.checked
def low_frequency_transform(
    x: SeriesLike, n_basis: int, basis: str = "fourier", *, missing: str = "raise"
) -> Vector | Matrix:
    """Project each series on the first K orthonormal basis functions.

    Parameters
    ----------
    x : array_like
        A series, or a table of them. All its T rows are used.
    n_basis : int
        K.
    basis : {"fourier", "cosine", "shifted-cosine", "legendre"}
        For ``t = 1, ..., T`` and ``j = 1, 2, ...``, and scaled to unit length:

        - "fourier": ``cos(2 pi j t / T)`` and ``sin(2 pi j t / T)`` in turn;
        - "cosine": ``cos(pi j (t - 1/2) / T)``;
        - "shifted-cosine": ``cos(2 pi j (t - 1/2) / T)``, which ignore a linear trend;
        - "legendre": polynomials of degree j that are orthogonal on these dates.
    missing : {"raise", "drop"}
        What to do about missing rows inside the sample.

    Returns
    -------
    array_like
        K rows, of the same kind as `x`.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> lc.low_frequency_transform([1.0, 1.0, -1.0, -1.0], 2).round(3).tolist()
    [-1.414, 1.414]
    """
    table, n_basis = _prepare(x, n_basis, basis, missing)
    values = bases.transform(table.values, n_basis, basis)
    return _shaped_like(x, values, pd.RangeIndex(1, n_basis + 1, name="basis"))


@options.checked
def low_frequency_trend(
    x: SeriesLike, n_basis: int, basis: str = "fourier", *, missing: str = "raise"
) -> Vector | Matrix:
    """Return each series' fitted values on a constant and the first K basis functions.

    Parameters
    ----------
    x, n_basis, basis, missing
        As in `low_frequency_transform`.

    Returns
    -------
    array_like
        Of the same kind as `x`.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> inflation = lc.datasets.load_us_quarterly()["infl"]
    >>> bool(lc.low_frequency_trend(inflation, 12).std() < inflation.std())
    True
    """
    table, n_basis = _prepare(x, n_basis, basis, missing)
    return _shaped_like(x, bases.trend(table.values, n_basis, basis), table.labels)
