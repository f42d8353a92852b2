"""The autoregressions behind the unit root tests of one bounded series."""

import numpy as np

from .. import Array
from ..core import adf
from ..core.recursion import shrink_explosive_roots
from . import unit_root_statistics

# In standard errors: a lag sum this near one is not used, and one this far takes its place.
# Two would not do, since the variance's 95% interval would still reach to infinity.
_TOO_NEAR = 1.0
_FAR_ENOUGH = 3.0


class Autoregressions:
    """The ADF regressions of a demeaned series at any lags, each fitted once."""

    def __init__(self, x: Array, gls: bool) -> None:
        # In units of a typical change, no product overflows or vanishes.
        self.unit = float(np.sqrt(np.mean(np.diff(x) ** 2)))
        self._centred = (x - x.mean()) / self.unit
        self.demeaned = unit_root_statistics.demean(self._centred, gls)
        self._fits: dict[int, adf.Fit] = {}

    def fit(self, lags: int) -> adf.Fit:
        if lags not in self._fits:
            self._fits[lags] = adf.fit(self.demeaned, lags, 0)
        return self._fits[lags]

    def select_lags(self, criterion: str, max_lags: int) -> int:
        """A criterion's choice on the OLS-demeaned series, whatever the tests use."""
        return int(adf.select_lags(self._centred, criterion, max_lags, 0))

    def _distance_from_one(self, lags: int) -> float:
        """How many standard errors the lags' coefficients sum to less than one."""
        if lags == 0:
            return np.inf
        regression = self.fit(lags).regression
        return float((1 - regression.lag_sum) / np.sqrt(regression.lag_sum_variance))

    def usable_lags(self, lags: int) -> int:
        """These lags, or fewer if their coefficients sum to about one or more.

        The long-run variance divides by the square of one minus that sum. If the
        difference is within its own error, the estimate can take any size.
        """
        if self._distance_from_one(lags) >= _TOO_NEAR:
            return lags
        fewer = reversed(range(lags))
        return next(k for k in fewer if self._distance_from_one(k) >= _FAR_ENOUGH)

    def long_run_variance(self, lags: int) -> float:
        """In the units of the series."""
        return (
            float(unit_root_statistics.long_run_variance(self.fit(lags).regression))
            * self.unit**2
        )

    def colour(self, lags: int) -> Array:
        """The coefficients of a stationary autoregression for the changes (eq. 4.12)."""
        return shrink_explosive_roots(self.fit(lags).lag_coefs)

    def root(self, lags: int) -> tuple[Array, Array]:
        """The root's estimate as a vector, and its variance as a matrix."""
        regression = self.fit(lags).regression
        remainder = 1 - regression.lag_sum
        estimate = 1 + regression.coef / remainder
        return np.array([estimate]), np.array([[(regression.se / remainder) ** 2]])
