"""Jumps in the regressors at seasonal, impulse and break dummies."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from .. import Array
from .terms import Terms, polynomial_terms

# The level of the test for a jump in a regressor at a dummy.
JUMP_LEVEL = 0.001


class Jumps(NamedTuple):
    """The part of each regressor that the dummies explain, and the p-value of none."""

    paths: Array
    pvalues: Array

    @property
    def clear_paths(self) -> Array:
        """`paths`, with zeros for each regressor whose jumps may be chance."""
        return self.paths * (self.pvalues < JUMP_LEVEL)


def find_jumps(x: Array, dummies: Array, terms: Terms) -> Jumps:
    """Regress the changes in x on the changes in the dummies.

    ``terms`` holds the trend and then the dummies. Working in changes leaves the
    distribution of a root's estimate as it is. That would fail for a smooth term, such as
    a broken trend, so only the rough combinations of the dummies are used.
    """
    nobs = len(x) - 1
    n_trend = terms.basis.shape[1] - dummies.shape[1]
    steps = np.diff(terms.basis[:, n_trend:], axis=0)
    # The squared changes of a unit-length term sum to about 1 / T if it is a single
    # step, to more if it is rougher, and to about 1 / T^2 if it is smooth.
    roughness, directions = np.linalg.eigh(steps.T @ steps)
    rough = directions[:, roughness > 1 / nobs]

    drift = polynomial_terms(nobs, max(n_trend - 1, 0))
    design = drift.remove(steps @ rough)
    change = drift.remove(np.diff(x, axis=0))
    coefs = np.linalg.lstsq(design, change, rcond=None)[0]
    fitted = design @ coefs
    explained = (fitted**2).mean(0)
    unexplained = ((change - fitted) ** 2).mean(0)
    wald = (nobs - len(coefs)) * explained / np.maximum(unexplained, 1e-30 * explained)

    # Weights on the dummies themselves, not their detrended basis, so no drift is added.
    weights = terms.inverse[n_trend:, n_trend:] @ rough @ coefs
    return Jumps(dummies @ weights, chdtrc(max(len(coefs), 1), wald))
