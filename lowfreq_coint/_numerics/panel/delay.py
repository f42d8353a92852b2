"""The bias that a delay gives the slopes of a band regression. The algebra is ours.

Let the error be ``sum_j b_j e(t-j)`` plus noise, where e holds the regressors' innovations.
The band removes ``sum_j b_j e(t)``, and leaves ``sum_j b_j (e(t-j) - e(t))``, which is
correlated with x. The estimator is linear in y, so its slopes on that remainder are its bias.
"""

from dataclasses import replace

import numpy as np

from .. import Array
from ..cointegration import taols
from ..core.system import System

_LAGS = 3
# Further from one, the innovations are nearly x itself, and their lags are not identified.
_LOWEST_ROOT = 0.75


def delay_bias(system: System, c: Array, n_basis: int, basis: str) -> Array:
    """The estimated bias of each slope and control, with its sign, at these roots."""
    nobs, x = system.nobs, system.stochastic
    c = np.minimum(c, (1 - _LOWEST_ROOT) * nobs)
    innovations = x[1:] - (1 - c / nobs) * x[:-1]
    padded = np.vstack([np.zeros((_LAGS, x.shape[1])), innovations])
    delays = np.hstack([padded[_LAGS - j : -j] - innovations for j in range(1, _LAGS + 1)])

    others = system.controls_as_regressors.detrended[1:]
    design = np.hstack([delays, innovations, others[:, :-1], system.terms(1).basis])[_LAGS:]
    scale = np.linalg.norm(design, axis=0).clip(1e-300)
    coefs = np.linalg.lstsq(design / scale, others[_LAGS:, -1], rcond=1e-9)[0] / scale
    remainder = np.r_[0, delays @ coefs[: delays.shape[1]]]

    band = taols.low_frequency_band(replace(system, y=remainder), n_basis, basis)
    params = taols.BandRegression.of(band, nobs).at(c).params
    return params[len(band.loadings) : -x.shape[1]]
