"""A design whose regressors drift, while the relation has no trend."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from lowfreq_coint.simulation import Sample


@dataclass(frozen=True)
class Drifting:
    """``y = sum of x + error``, with the first slope tested.

    The error's shock is correlated with the first regressor's alone. The other regressors
    have the root of `others_c`, or else the first one's. `drift` is in standard deviations.
    """

    c: float = 0
    drift: float = 0
    n_regressors: int = 1
    others_c: float | None = None
    r2: float = 0.75
    nobs: int = 200

    def draw(self, rng):
        d, time = self.n_regressors, np.arange(self.nobs + 1)
        shocks = rng.standard_normal((d + 1, len(time)))
        roots = [self.c] + [self.c if self.others_c is None else self.others_c] * (d - 1)
        x = np.column_stack(
            [
                lfilter([1], [1, c / self.nobs - 1], v)
                for c, v in zip(roots, shocks[1:], strict=True)
            ]
        )
        x += self.drift * time[:, None]
        error = np.sqrt(self.r2) * shocks[1] + np.sqrt(1 - self.r2) * shocks[0]
        return Sample(x.sum(1) + error, x, 1.0, contrast=np.eye(d)[0])
