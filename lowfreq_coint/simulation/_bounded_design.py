"""The simulation design for a series between bounds."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._input import options
from .._numerics import Array
from .._numerics.core.random_series import arma_errors
from .._numerics.core.recursion import regulate
from ._design import Design
from ._sample import Sample


@dataclass(frozen=True, kw_only=True)
class CavaliereXu(Design):
    """A series from zero, reflected at its bounds (Cavaliere and Xu, 2014, section 5).

    Its shocks have a long-run variance of one. The null is a root of one, so with
    ``c > 0`` a study gives power and no size.

    Parameters
    ----------
    lower, upper : float
        The bounds over ``sqrt(nobs)``. Use an infinity for none.
    c : float
    ar, ma : float
        The ARMA(1, 1) coefficients of the shocks.
    nobs : int
    late_sd : float
        The shocks' standard deviation in the second half, over that in the first.

    Examples
    --------
    >>> import numpy as np
    >>> from lowfreq_coint.simulation import CavaliereXu
    >>> CavaliereXu(lower=0, upper=np.inf).draw(np.random.default_rng(0)).keywords
    {'lower': 0.0, 'upper': inf}
    """

    lower: float = -0.4
    upper: float = 0.4
    c: float = 0.0
    ar: float = 0.0
    ma: float = 0.0
    nobs: int = 100
    late_sd: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        options.number("ma", self.ma, -0.99, 1)
        if self.lower == self.upper:
            raise InputError("lower and upper are both zero. Move one of them.")

    @property
    def _bounds(self) -> dict[str, float]:
        return {"lower": self.lower * self.nobs**0.5, "upper": self.upper * self.nobs**0.5}

    def _series(self, rng: np.random.Generator, count: int) -> Array:
        """Independent series, one in each row."""
        nobs = self.nobs
        sd = np.where(np.arange(nobs) < nobs // 2, 1, self.late_sd)
        sd = sd / np.sqrt(np.mean(sd**2)) * (1 - self.ar) / (1 + self.ma)
        shocks = sd * arma_errors(rng, (count, nobs), self.ar, self.ma)
        lower, upper = self._bounds.values()
        return regulate(shocks.T, 1 - self.c / nobs, lower, upper).T

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        x = self._series(rng, 1)[0]
        root = 1 - self.c / self.nobs
        return Sample(x, None, root, null=1.0, unit=1 / self.nobs, keywords=self._bounds)
