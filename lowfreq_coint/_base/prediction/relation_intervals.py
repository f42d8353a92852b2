"""Intervals for the fitted relation at given values of the regressors.

At deterministic terms d and regressors x, the relation is ``d'a + x'b``. If the method
tests all of a, that is one linear combination of its parameters. If it does not, let
``w = D (D'D)^-1 d`` weigh the sample so as to reproduce d. Then the estimate
``w'(y - X b_hat) + x'b_hat`` has the error

    w'u + (x - X'w)'(b_hat - b).

The first part is an average of the errors u, with variance ``w'w`` times their long-run
variance. The second is a combination of slopes, for which the method has an interval.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._errors import InputError
from ..._inference.inference import Inference, Wald
from ..._input import options
from ..._input.dates import RowNames
from ..._numerics import Array
from ..._numerics.core import bases
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import dot, first_order_root
from ..._numerics.core.terms import Terms
from ..._report.summary import Printable, Summary, Table, number, percent

# A unit-length term whose changes have a larger sum of squares is not smooth. It is 2 for
# a season or an impulse, and about 1/m for a regime of m observations.
_ROUGH = 0.2
_FEWEST_DF = 4
_MOST_ROWS_SHOWN = 20


def require_smooth(terms: Terms) -> None:
    """Refuse terms whose variance the long-run variance does not give."""
    changes = np.diff(terms.basis, axis=0)
    if np.linalg.eigvalsh(changes.T @ changes)[-1] > _ROUGH + 60 / len(changes) ** 2:
        raise InputError(
            "There is no valid interval for the relation with seasonal or impulse dummies, or "
            "a very short regime: the long-run variance does not measure the error in their "
            "coefficients. predict() gives the estimates, and conf_int() the slopes' intervals."
        )


def _long_run_variance(resid: Array, n_fitted: int) -> tuple[float, int]:
    """The errors' long-run variance from their slowest cycles, and its degrees of freedom.

    The number of cosines is that of Lazarus, Lewis, Stock and Watson (2018), or fewer if
    an AR(1) with the residuals' root would have lost a fifth of its spectrum by then.
    Each persistent column that was fitted uses up about one of them.
    """
    nobs = len(resid)
    root = float(np.clip(first_order_root(resid[:, None])[0], 0.01, 0.99))
    count = min(0.4 * nobs ** (2 / 3), nobs * (1 - root) / (2 * np.pi * root**0.5))
    df = max(int(count) - n_fitted, _FEWEST_DF)
    scores = bases.transform(resid[:, None], min(df + n_fitted, nobs - 1), "cosine")
    return float(np.sum(scores**2) / df), df


class Level(NamedTuple):
    """The part of the error that comes from the constant and the other terms.

    ``shift`` takes the fitted relation to the one whose terms are fitted by least squares.
    With ``is_independent`` false, nothing is assumed of how it relates to the slopes' error.
    """

    shift: Array
    se: Array
    df: int
    is_independent: bool

    @classmethod
    def of(
        cls, terms: Terms, weights: Array, resid: Array, n_slopes: int, is_independent: bool
    ) -> Level:
        """``weights`` has a row for each point, such that ``w = terms.basis @ row``."""
        n_fitted = n_slopes + weights.shape[1] - 1
        variance, df = _long_run_variance(terms.detrend(resid), n_fitted)
        se = np.sqrt(variance * dot(weights, weights))
        return cls(weights @ (terms.basis.T @ resid), se, df, is_independent)


class PredictionResults(Printable):
    """The fitted relation at some points, with confidence intervals.

    Attributes
    ----------
    predicted_mean : ndarray
        What ``predict`` returns.
    se_mean : ndarray
        Its standard error. Like ``bse``, it may not give the interval; use `conf_int`.
    row_labels : Index or None

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
    >>> list(res.get_prediction({"tbilrate": [2.0, 5.0]}).summary_frame())
    ['mean', 'mean_se', 'mean_ci_lower', 'mean_ci_upper']
    """

    # What dates the points in the summary, where that is not their labels.
    _dates: pd.Index | None = None

    def __init__(
        self,
        mean: Array,
        labels: pd.Index | None,
        inference: Inference,
        rows: Array,
        level: Level | None,
        dates: pd.Index | None = None,
    ) -> None:
        self.predicted_mean = self.predicted = mean
        self.row_labels, self._dates = labels, dates
        self._inference, self._rows, self._level = inference, rows, level
        self._tested_se = np.sqrt(dot(rows @ inference.estimate.cov, rows))
        self.se_mean = self.se = np.hypot(self._tested_se, 0 if level is None else level.se)

    def _tested_margins(self, alpha: float) -> Array:
        """How far the method's own intervals reach below and above its estimates."""
        inference, rows = self._inference, self._rows

        def margins(row: Array) -> Array:
            limits = inference.interval(row, alpha) - row @ inference.estimate.params
            return np.maximum(limits * [-1, 1], 0)

        if type(inference) is Wald:
            return np.outer(self._tested_se, [inference.distribution.critical(alpha)] * 2)
        used = np.flatnonzero((np.nan_to_num(rows) != 0).any(axis=0))
        found = np.where(np.isnan(self._tested_se), np.nan, 0)[:, None] * np.ones(2)
        needed = np.flatnonzero(self._tested_se > 0)
        if len(used) == 1:  # every interval is a multiple of the one slope's
            unit = margins(np.eye(rows.shape[1])[used[0]])
            scale = rows[needed][:, used]
            found[needed] = np.abs(scale) * np.where(scale > 0, unit, unit[::-1])
        else:
            for position in needed:
                found[position] = margins(rows[position])
        return found

    @options.checked
    def conf_int(self, obs: bool = False, alpha: float = 0.05) -> Array:
        """Return the lower and upper limits of the relation, one row for each point.

        The level holds at each point on its own. Of statsmodels' ``obs``, only False is valid.
        """
        if options.flag("obs", obs):
            raise InputError(
                "There is no interval for a new observation: it would depend on the errors' "
                "distribution and dynamics, which these methods leave open. Use obs=False."
            )
        alpha, mean, level = options.level(alpha), self.predicted_mean, self._level
        if level is None:
            return mean[:, None] + self._tested_margins(alpha) * [-1, 1]
        if level.is_independent:
            own = Student(level.df).critical(alpha) * level.se
            margins = np.hypot(self._tested_margins(alpha), own[:, None])
        else:  # Bonferroni's inequality
            own = Student(level.df).critical(alpha / 2) * level.se
            margins = self._tested_margins(alpha / 2) + own[:, None]
        lower, upper = ((mean + level.shift)[:, None] + margins * [-1, 1]).T
        return np.column_stack([np.minimum(lower, mean), np.maximum(upper, mean)])

    @options.checked
    def summary_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return the estimates, standard errors and ``1 - alpha`` intervals as a frame."""
        values = np.c_[self.predicted_mean, self.se_mean, self.conf_int(alpha=alpha)]
        columns = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
        return pd.DataFrame(values, self.row_labels, columns)

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Return the first points as a report."""
        shown = self.summary_frame(alpha)[:_MOST_ROWS_SHOWN]
        names = RowNames(shown.index if self._dates is None else self._dates)
        rows = [[names.text(j), *map(number, row)] for j, row in enumerate(shown.to_numpy())]
        header = ["", "relation", "std err", "lower", "upper"]
        notes = ["The intervals are for the relation itself, and not for a new observation."]
        if self._level is not None:
            notes.append("They join two sources of error, so std err alone does not give them.")
        if len(self.predicted_mean) > len(shown):
            notes.append(f"summary_frame() has all {len(self.predicted_mean)} points.")
        title = f"Fitted relation, with {percent(1 - alpha)} intervals"
        return Summary(title, {}, [Table("", header, rows)], notes)
