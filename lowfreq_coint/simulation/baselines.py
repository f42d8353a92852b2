"""Tests that the papers compare with their own.

Each is a method for `monte_carlo`: it takes a ``Sample`` and returns an ``Outcome``. They are
yardsticks: most do not hold their size, so none is offered as a model. The tests of
predictability are Moreira and Mourao's, and take a sample with one predictor that follows
an AR(1). `miyanishi` and `noncentral_t` test a cointegrating slope.
"""

from ._cointegration_baselines import miyanishi, noncentral_t
from ._predictive_baselines import (
    bootstrap,
    jansson_moreira,
    ols,
    parametric_bootstrap,
    subsampling,
    wright_l2,
)

__all__ = [
    "bootstrap",
    "jansson_moreira",
    "miyanishi",
    "noncentral_t",
    "ols",
    "parametric_bootstrap",
    "subsampling",
    "wright_l2",
]
