"""Tests that the papers compare with their own.

Each is a method for `monte_carlo`. They are yardsticks: most do not hold their size, so
none is offered as a model. The tests of predictability are Moreira and Mourao's, and take
a sample with one predictor that follows an AR(1). `miyanishi` and `noncentral_t` test a
cointegrating slope.
"""

from ._miyanishi_baseline import miyanishi
from ._noncentral_baseline import noncentral_t
from ._predictive_baselines import jansson_moreira, ols, wright_l2
from ._resampling_baselines import bootstrap, parametric_bootstrap, subsampling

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
