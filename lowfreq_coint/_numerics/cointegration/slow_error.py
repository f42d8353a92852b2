"""How slowly the error of a cointegrating regression reverts."""

import numpy as np

from ..core import adf
from ..core.system import System

_MOST_LAGS = 4
# In units of 1 / T: about the downward bias of an estimated root, and its least gap from one.
# The study stress_hac measures the tests that they give, and stress_hac_held_out checks them.
_BIAS, _LEAST_GAP = 4, 3


def error_root(system: System) -> float:
    """The root of the AR(1) whose low frequencies are like those of the OLS residual.

    It comes from an ADF regression, whose lags let noise or seasons hide no slow part.
    """
    nobs = system.nobs
    regression = adf.regress(system.ols[1], min(_MOST_LAGS, nobs // 25), 0)
    root = regression.largest_root + _BIAS / nobs
    return float(np.clip(np.nan_to_num(root), 0, 1 - _LEAST_GAP / nobs))
