"""A cointegrating regression fitted to data, from which to draw samples like them."""

from dataclasses import dataclass

import numpy as np

from .. import Array
from ..core.adf import schwert_lags
from ..core.linear import side_by_side
from ..core.system import System
from ..predictive.fitted_design import FittedPredictive, fit_predictive
from ..roots.root_tests import root_belt
from . import drift_evidence
from .built_columns import BuiltColumn, built_controls


@dataclass(frozen=True)
class FittedCointegration:
    """The deterministic parts of y and x, and the process of their stochastic parts.

    The ``process`` gives the error in its first column, and then the regressors.
    """

    slopes: Array
    c: Array
    y_terms: Array
    x_terms: Array
    process: FittedPredictive
    controls: Array
    built: list[BuiltColumn | None]

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """One sample: y of shape (T + 1,), and x with any controls after it.

        A control that is built from x is built anew. Any other keeps its observed values.
        """
        _, paths = self.process.draw(rng)
        x = self.x_terms + paths[:, 1:]
        if self.built:
            each = zip(self.built, self.controls.T, strict=True)
            x = side_by_side(x, *(own if how is None else how.at(x) for how, own in each))
        return self.y_terms + x @ self.slopes + paths[:, 0], x


def fit_cointegration(
    system: System, slopes: Array, c: Array | None, keep_trend: bool = False
) -> FittedCointegration:
    """Fit a vector autoregression to the error and to ``x(t) - (1 - c / T) x(t-1)``.

    It has ``4 (T / 100)^(1/4)`` lags, if the sample allows. By default each c is its
    median-unbiased estimate. ``keep_trend`` takes x to drift without testing that.
    """
    nobs, n_regressors = system.nobs, system.x.shape[1]
    net_of_x = system.y - system.x_and_controls @ slopes
    error = system.terms().detrend(net_of_x)

    # A regressor keeps its mean and any clear drift, even if the regression omits them.
    regressors = system.with_trend(1)
    if regressors.n_trend == 1 and (keep_trend or drift_evidence.is_significant(regressors)):
        regressors = system.with_trend(2)
    x = regressors.stochastic
    if c is None:
        belts = [
            root_belt(column, "grid_bootstrap", regressors.n_trend, "auto") for column in x.T
        ]
        c = np.minimum([belt.median for belt in belts], nobs)

    lags = min(int(schwert_lags(nobs, at_100=4)), nobs // (5 * (n_regressors + 1)))
    # The error has no root to impose. A root of zero, which is c = T, leaves it as it is.
    process = fit_predictive(error, side_by_side(error, x), 1, np.r_[nobs, c], order=lags + 1)
    controls = system.x_and_controls[:, n_regressors:]
    built = built_controls(system.x, controls)
    return FittedCointegration(
        slopes, c, net_of_x - error, system.x - x, process, controls, built
    )
