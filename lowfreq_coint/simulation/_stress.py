"""Cointegration designs that break the conveniences of the papers' own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from .._input import options
from .._numerics import Array
from .._numerics.core.random_series import BURN_IN, equicorrelated, pairwise_correlation
from ._design import Design
from ._sample import Sample

# The start has decayed to exp(-6) of its size after this many times T / c dates.
_DECAY_LENGTHS = 6
_LONGEST_DELAY = 50

_STRESSES: dict[str, dict[str, Any]] = {
    "both AR 0.25": {"x_ar": 0.25, "error_ar": 0.25},
    "both AR 0.75": {"x_ar": 0.75, "error_ar": 0.75},
    "both MA -0.5": {"x_ma": -0.5, "error_ma": -0.5},
    "both MA -0.8": {"x_ma": -0.8, "error_ma": -0.8},
    "smooth regressor": {"x_ar": 0.5},
    "slow error, AR 0.75": {"error_ar": 0.75},
    "slow error, AR 0.9": {"error_ar": 0.9},
    "mixed": {"x_ma": -0.5, "error_ar": 0.5},
    "delayed response": {"delay": 2},
    "measurement error": {"error_ar": 0.5, "noise_sd": 2.0},
    "variance falls": {"x_ar": 0.25, "error_ar": 0.25, "late_sd": 1 / 3, "break_at": 0.3},
    "variance rises": {"x_ar": 0.25, "error_ar": 0.25, "late_sd": 3.0, "break_at": 0.7},
}


@dataclass(frozen=True, kw_only=True)
class Stress(Design):
    """Cointegration in which the regressors and the error have dynamics of their own.

    The papers pass every shock through one filter and hold its variance constant. Real
    data do neither. Here the intercept and each slope are 1, the first slope is tested,
    and an effect of b is ``b / nobs``. `stress_designs` gives a standard set.

    Parameters
    ----------
    c : float
        Every regressor's root is ``1 - c / nobs``. With c above zero, the regressors
        start from their stationary distribution.
    nobs, n_regressors : int
    r2 : float
        The share of the error's shock that the regressors' shocks explain.
    x_ar, x_ma : float
        The ARMA(1, 1) coefficients of the regressors' innovations.
    error_ar, error_ma : float
        Those of the error.
    delay : int
        The error's shock comes this many dates after the regressors' shocks with which
        it is correlated. If negative, it comes before them.
    noise_sd : float
        The regressors are seen with white noise of this standard deviation.
    late_sd, break_at : float
        After the share `break_at` of the sample, every shock is `late_sd` times as large.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> design = lc.simulation.Stress(c=10, delay=2)
    >>> table = lc.simulation.monte_carlo(design, lc.FMOLS, n_reps=50)
    >>> bool(table.loc[0, "size"] > 0.1)
    True
    """

    c: float = 0.0
    nobs: int = 200
    n_regressors: int = 1
    r2: float = 0.5
    x_ar: float = 0.0
    x_ma: float = 0.0
    error_ar: float = 0.0
    error_ma: float = 0.0
    delay: int = 0
    noise_sd: float = 0.0
    late_sd: float = 1.0
    break_at: float = 0.5
    _whole_numbers: ClassVar = {
        "n_regressors": (1, options.MOST_REGRESSORS),
        "delay": (-_LONGEST_DELAY, _LONGEST_DELAY),
    }

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        d, rows = self.n_regressors, self.nobs + 1
        early = max(int(_DECAY_LENGTHS * self.nobs / self.c), 0) if self.c else 0
        options.within_limit("dates before a stationary start", early, options.MOST_ROWS)
        shocks = self._shocks(rng, BURN_IN + early, rows)

        innovations = lfilter([1, self.x_ma], [1, -self.x_ar], shocks[:d])[:, BURN_IN:]
        x = lfilter([1], [1, -(1 - self.c / self.nobs)], innovations)[:, early:].T
        error = lfilter([1, self.error_ma], [1, -self.error_ar], shocks[d])[-rows:]
        y = 1 + x.sum(1) + error
        seen = x + self.noise_sd * rng.standard_normal(x.shape)
        contrast = None if d == 1 else np.eye(d)[0]
        return Sample(y, seen, 1.0, contrast=contrast, unit=1 / self.nobs)

    def _shocks(self, rng: np.random.Generator, before: int, rows: int) -> Array:
        """The regressors' shocks and then the error's, from some dates before the sample."""
        d = self.n_regressors
        independent = rng.standard_normal((d + 1, before + rows + _LONGEST_DELAY))
        shocks = equicorrelated(independent, pairwise_correlation(self.r2, d))
        shocks[d] = np.roll(shocks[d], self.delay)
        shocks[:, before + 1 + int(self.break_at * self.nobs) :] *= self.late_sd
        return shocks[:, : before + rows]


@options.checked
def stress_designs(
    c: ArrayLike = (0, 10, 20), nobs: int = 200, n_regressors: int = 1
) -> dict[str, Stress]:
    """Return the twelve `Stress` designs of the validation page, at each c.

    Parameters
    ----------
    c : float or sequence of float
    nobs, n_regressors : int

    Returns
    -------
    dict
        The designs by name, as `monte_carlo` takes them.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> designs = lc.simulation.stress_designs(c=20)
    >>> designs["delayed response, c = 20"].delay
    2
    """
    sizes = {"nobs": nobs, "n_regressors": n_regressors}
    values = [options.number("c", value, -30, np.inf) for value in np.ravel(c).tolist()]
    return {
        f"{name}, c = {value:g}": Stress(c=value, **sizes, **fields)
        for name, fields in _STRESSES.items()
        for value in values
    }
