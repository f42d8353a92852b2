"""Campbell and Yogo's (2006) Q-test of a predictive slope at a known root."""

import numpy as np

from .. import Array
from ..core.linear import Estimate, least_squares, side_by_side
from ..core.system import System
from . import similar_t


class QRegression:
    """The slope of y, less its part explained by the predictor's innovation.

    For an AR(p) predictor the innovation is scaled by its long-run standard
    deviation, and a term corrects for its serial correlation. ``robust`` gives the
    slope White's variance.
    """

    df = largest_c = np.inf
    linear = True

    def __init__(self, system: System, lags: int, robust: bool = False) -> None:
        x, self.nobs = system.x[:, 0], system.nobs
        fit = similar_t.regress(system.y, x, system.n_trend, lags)
        first_order = least_squares(system.terms(1).remove(side_by_side(x[:-1], np.diff(x))))
        df = self.nobs - system.n_trend - 1
        omega = fit.innovations.sd / fit.innovations.b1
        serial = (df * omega**2 - first_order.rss) / 2 * first_order.inverse[0, 0]
        self.delta = float(fit.delta)
        self._loading = fit.delta * fit.sd / omega
        self._at_unit_root = fit.slope + self._loading * (serial - first_order.coef[0])
        self._variance = (1 - fit.delta**2) * fit.se**2
        if robust:
            explained = fit.delta * fit.sd / fit.innovations.sd * fit.innovations.resid
            self._variance *= similar_t.white_ratio(fit.lagged, fit.errors - explained)

    def roots_used(self, used: Array) -> Array:
        """There is one slope and one root."""
        return used

    def at(self, c: Array) -> Estimate:
        """The slope and its variance when the root is ``1 - c / T``."""
        slope = self._at_unit_root - self._loading * c / self.nobs
        return Estimate(slope, np.full((*c.shape, 1), self._variance))
