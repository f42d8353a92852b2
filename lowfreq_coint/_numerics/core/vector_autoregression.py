"""A vector autoregression in levels: imposing roots on it, and running it.

Its ``coefs`` have the shape (order, d, d), with the first lag first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import Array
from .linear import apply

# Values that one matrix product of the recursion yields for a draw.
_BLOCK_VALUES = 32


def with_roots(short_run: Array, roots: Array) -> Array:
    """Expand ``B(L) (1 - roots L)``, where B has the matrices ``short_run``.

    Both may have leading batch axes.
    """
    *batch, lags, d, _ = short_run.shape
    coefs = np.zeros((*batch, lags + 1, d, d))
    coefs[..., 0, range(d), range(d)] = roots
    coefs[..., :-1, :, :] += short_run
    coefs[..., 1:, :, :] -= short_run * roots[..., None, None, :]
    return coefs


def limit_roots(coefs: Array, limit: float) -> Array:
    """Shrink all roots in proportion, if the largest is above the limit."""
    order, d, _ = coefs.shape
    companion = np.eye(order * d, k=-d)
    companion[:d] = np.hstack(list(coefs))
    largest = np.abs(np.linalg.eigvals(companion)).max()
    if largest <= limit:
        return coefs
    return coefs * (limit / largest) ** np.arange(1, order + 1)[:, None, None]


def run_each(coefs: Array, past: Array, inputs: Array) -> Array:
    """Run a batch of autoregressions, each with its own coefficients.

    ``past`` has the shape (..., order, d), oldest first. ``inputs`` has what is added on
    each later date, and the result has its shape, (..., dates, d).
    """
    *batch, order, d, _ = coefs.shape
    oldest_first = coefs[..., ::-1, :, :].swapaxes(-2, -3).reshape(*batch, d, order * d)
    values = np.concatenate([past, inputs], axis=-2)
    for date in range(inputs.shape[-2]):
        window = values[..., date : date + order, :].reshape(*values.shape[:-2], order * d)
        values[..., date + order, :] += apply(oldest_first, window)
    return values[..., order:, :]


@dataclass(frozen=True)
class WildAutoregression:
    """One autoregression, whose ``shocks`` of shape (T, d) take a random sign on each date."""

    coefs: Array
    shocks: Array

    @cached_property
    def _block_response(self) -> Array:
        """The matrix that turns past values and a block of shocks into that block of x."""
        order, d, _ = self.coefs.shape
        dates = order + max(_BLOCK_VALUES // d, 4)
        equations = np.eye(dates * d)
        lag_row = np.hstack(list(self.coefs[::-1]))
        for t in range(order, dates):
            equations[t * d : (t + 1) * d, (t - order) * d : t * d] = -lag_row
        return np.linalg.inv(equations)[order * d :].T

    def paths(self, signs: Array, start: Array, dates: Array | None = None) -> Array:
        """A path for each row of signs, as (draws, order + T, d). It begins with ``start``.

        ``dates`` has the shape of ``signs``, and picks the shocks, which otherwise come in
        order. They are overwritten by the path one block at a time.
        """
        order, d, _ = self.coefs.shape
        x = np.empty((len(signs), order + len(self.shocks), d))
        x[:, :order] = start
        for j, shocks in enumerate(self.shocks.T):
            np.multiply(signs, shocks if dates is None else shocks[dates], out=x[:, order:, j])

        values, past = x.reshape(len(x), -1), order * d
        response = self._block_response
        for first in range(0, self.shocks.size, response.shape[1]):
            window = values[:, first : first + len(response)]
            size = window.shape[1]
            window[:, past:] = window @ response[:size, : size - past]
        return x


def random_signs(rng: np.random.Generator, count: int, nobs: int) -> Array:
    """Plus or minus one, for each draw and date."""
    return rng.integers(2, size=(count, nobs), dtype=bool) * 2.0 - 1
