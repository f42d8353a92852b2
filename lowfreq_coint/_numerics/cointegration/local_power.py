"""The limiting power of the TA-OLS F test at exact unit roots (Hwang and Sun, Theorem 4)."""

import numpy as np
from scipy.special import fdtri, ncfdtr

from .. import Array
from ..core import bases
from ..core.linear import dot

_STEPS = 500
_DRAWS = 4_000


def local_power(
    effects: Array, omega: Array, n_basis: int, basis: str, alpha: float, seed: int
) -> Array:
    """The power of the joint test of all slopes, when they are ``theta / T`` from the null.

    ``effects`` holds lengths of theta, whose direction is uniform. ``omega`` is the
    long-run covariance of the error and then the regressors' changes. Given the regressors,
    the statistic is noncentral F. Its noncentrality is the squared length of the transformed
    ``x' theta / T`` net of the transformed changes, over the error's conditional variance.
    """
    rng, d = np.random.default_rng(seed), len(omega) - 1
    changes = rng.standard_normal((_STEPS, _DRAWS, d)) @ np.linalg.cholesky(omega[1:, 1:]).T
    directions = rng.standard_normal((_DRAWS, d))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    departure = np.cumsum(dot(changes, directions), axis=0) / _STEPS

    columns = np.concatenate([changes, departure[..., None]], axis=-1)
    band = bases.transform(columns.reshape(_STEPS, -1), n_basis, basis)
    by_draw = band.reshape(n_basis, _DRAWS, d + 1).swapaxes(0, 1)
    triangles = np.asarray(np.linalg.qr(by_draw, mode="r"))
    precision = np.linalg.inv(omega)[0, 0]
    noncentrality = np.outer(effects**2, precision * triangles[:, -1, -1] ** 2)

    df = n_basis - 2 * d
    # scipy gives NaN where the chance of acceptance underflows.
    accepted = np.nan_to_num(ncfdtr(d, df, noncentrality, fdtri(d, df, 1 - alpha)))
    return 1 - accepted.mean(1)
