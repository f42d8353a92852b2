"""Samples from a predictive regression, with the departures that real data show."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from lowfreq_coint._numerics.core.random_series import autoregression, equicorrelated
from lowfreq_coint.simulation import MoreiraMourao, Sample

# The shocks' standard deviation before and after a break, and the share of dates before it.
BREAKS = {
    "triples early": (1, 3, 0.3),
    "triples late": (1, 3, 0.7),
    "falls early": (3, 1, 0.3),
    "doubles late": (1, 2, 0.7),
}


@dataclass(frozen=True, kw_only=True)
class Returns:
    """y on lagged x. `errors` is "constant", "garch", "t" or one of `BREAKS`.

    `ar` filters the forecast errors, `x_ar` the predictor's shocks, `overlap` sums the
    outcomes, and `shift` lags the predictor as a user might.
    """

    errors: str = "constant"
    c: float = 0
    nobs: int = 250
    correlation: float = -0.95
    slope: float = 0
    ar: float = 0
    x_ar: float = 0
    overlap: int = 1
    shift: int = 0

    def _shocks(self, rng, dates):
        if self.errors in ("garch", "t"):
            white = MoreiraMourao(
                c=dates, nobs=dates, correlation=self.correlation, errors=self.errors
            ).draw(rng)
            return white.exog[1:], white.endog[1:]
        shocks = equicorrelated(rng.standard_normal((2, dates)), self.correlation)
        before, after, share = BREAKS.get(self.errors, (1, 1, 0))
        return shocks * np.where(np.arange(dates) < share * dates, before, after)

    def draw(self, rng):
        kept = self.nobs + 1
        v, e = self._shocks(rng, kept + self.overlap - 1 + self.shift)
        x = autoregression(lfilter([1], [1, -self.x_ar], v[1:]), 1 - self.c / self.nobs)
        y = lfilter([1], [1, -self.ar], e) + self.slope * np.r_[0, x[:-1]]
        y = np.convolve(y, np.ones(self.overlap), "valid")
        return Sample(y[self.shift :], x[:kept], self.slope, keywords={"trend": "c"})


def draw(seed=0, **design):
    return Returns(**design).draw(np.random.default_rng(seed))
