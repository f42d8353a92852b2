"""The results of the similar t-test."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri

from .._base.persistence.fields import saved
from .._inference.inference import ScoreInference
from .._input import options
from .._numerics import Array
from .._numerics.core.linear import Estimate
from .._numerics.predictive import similar_t
from .._numerics.predictive.similar_t import LARGEST_DELTA, LEVELS, T_GRID
from .._numerics.roots.belts import interpolate_rows
from .._report import plots
from .._report.summary import percent
from .._types import Axes, Figure
from . import _bootstrap
from ._regression import PredictiveResults, QTestOptions


class SimilarInference(ScoreInference):
    """Only the t-statistic depends on the null value, so its score gives every test.

    ``critical`` is for a statistic that is the estimate's t over ``t_scale``. With
    ``draws`` of the tabulated score, its rank among them takes its place.
    """

    label, resolution = "similar t", float(LEVELS[0])
    remedy = "The critical values go no further."

    def __init__(
        self,
        estimate: Estimate,
        critical: Array,
        t_scale: float = 1.0,
        draws: Array | None = None,
    ) -> None:
        self.estimate, self._se = estimate, np.sqrt(estimate.cov[0, 0])
        # Beyond the grid the score rises one for one with t.
        scores, far = similar_t.scores(critical), 1e3
        self._t = t_scale * np.r_[T_GRID[0] - far, T_GRID, T_GRID[-1] + far]
        self._scores = np.r_[scores[0] - far, scores, scores[-1] + far]
        self._ranks = None if draws is None else _bootstrap.Ranks(draws)
        self.n_draws = 0 if draws is None else len(draws)
        if self._ranks is not None:
            self.label, self.remedy = _bootstrap.LABEL, _bootstrap.REMEDY
            self.resolution = self._ranks.resolution

    def tabulated_scores(self, scores: Array) -> Array:
        """The scores in the tables at which the test has these normal scores."""
        return scores if self._ranks is None else self._ranks.quantiles(scores)

    def threshold(self, scores: Array) -> Array:
        """The t-statistics that have these scores."""
        return np.interp(self.tabulated_scores(scores), self._scores, self._t)

    def _score(self, value: float, two_sided: bool) -> float:
        t = (self.estimate.params[0] - value) / self._se
        score = float(np.interp(t, self._t, self._scores))
        return score if self._ranks is None else self._ranks.score(score)

    def _values(self, scores: Array) -> Array:
        return self.estimate.params[0] - self._se * self.threshold(scores)


class SimilarTResults(PredictiveResults):
    """A fitted `SimilarT`.

    `params`, `bse` and `tvalues` are those of OLS; the p-values and intervals are not.
    Tail probabilities are tabulated down to 0.001, or simulated down to
    ``1 / (n_boot + 1)``, and a smaller one is reported as just under that.

    Attributes
    ----------
    method, lags, covariance, flatten, cov_type, inference, n_boot
        The keywords of `SimilarT.fit`, as given or as chosen.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> data["change"] = data["tbilrate"].diff()
    >>> res = lc.SimilarT.from_formula("change ~ unemp", data).fit(cov_type="robust")
    >>> lower, upper = res.critical_value(0.05)
    >>> bool(lower < res.tvalues["unemp"] < upper)
    True
    """

    _title = "Similar t-test of a predictive regression"
    _method_name = "similar t"
    method: str = saved("method")
    lags: int = saved("lags")
    covariance: Array | None = saved("covariance")
    flatten: str | None = saved("flatten")
    _correlations: Array = saved("_correlations")
    _critical: Array = saved("_critical")
    _t_scale: float = saved("_t_scale", default=1.0)
    _draws: Array | None = saved("_draws", default=None)

    @cached_property
    def _inference(self) -> SimilarInference:
        return SimilarInference(self._estimate, self._critical, self._t_scale, self._draws)

    @cached_property
    def _lags(self) -> list[int]:
        return [self.lags]

    def _union_options(self) -> QTestOptions:
        return QTestOptions(lags=self.lags, cov_type=self._q_cov_type)

    def _tail_scores(self, alpha: float, alternative: str) -> Array:
        options.choice("alternative", alternative, options.ALTERNATIVES)
        alpha = options.number(
            "alpha", options.level(alpha), *self._inference.reach(alternative)
        )
        signs = {"two-sided": [1, -1], "larger": [-1], "smaller": [1]}[alternative]
        return np.array(signs) * ndtri(alpha / len(signs))

    @options.checked
    def critical_value(
        self, alpha: float = 0.05, alternative: str = "two-sided"
    ) -> float | tuple[float, float]:
        """Return the value that the t-statistic must pass for the test to reject.

        Parameters
        ----------
        alpha : float
        alternative : {"two-sided", "larger", "smaller"}

        Returns
        -------
        float or tuple of float
            For "two-sided", the lower and the upper value.
        """
        values = self._inference.threshold(self._tail_scores(alpha, alternative)).tolist()
        return values[0] if len(values) == 1 else tuple(values)

    def _facts(self) -> dict[str, Any]:
        facts = super()._facts() | {"Method": self.method, "Predictor's lags": self.lags}
        if self.method == "paper":
            facts["Covariance"] = "estimated" if self.covariance is None else "known"
            facts["Flattening"] = self.flatten or "none"
        return facts

    def _notes(self, alpha: float) -> list[str]:
        lower, upper = np.ravel(self.critical_value(alpha))
        notes = [
            *super()._notes(alpha),
            f"At {percent(alpha)}, the test rejects when t is below {lower:.2f} or above "
            f"{upper:.2f}.",
        ]
        if self.cov_type == "robust" and self.inference != "bootstrap":
            notes.append(
                "A lasting change in variance can make the tails unequal. For a one-sided "
                "test, use inference='bootstrap'."
            )
        if self.method == "paper":
            notes.append("method='paper' is valid only if the predictor starts at its mean.")
        elif abs(self._correlations[0]) > LARGEST_DELTA:
            notes.append(f"The tables end at a correlation of {LARGEST_DELTA}, which is used.")
        return notes

    @options.checked
    def plot_critical_values(self, alpha: float = 0.05, *, ax: Axes | None = None) -> Figure:
        """Draw the two-sided test's critical value functions against the t-statistic.

        Parameters
        ----------
        alpha : float
        ax : Axes, optional
            Where to draw; by default a new figure.
        """
        scores = self._inference.tabulated_scores(self._tail_scores(alpha, "two-sided"))
        critical = self._t_scale * np.sort(self._critical)
        curves = interpolate_rows(scores, ndtri(LEVELS), critical.T)
        labels = (f"{side} {percent(alpha / 2)} critical value" for side in ("lower", "upper"))
        observed = float(np.asarray(self.tvalues)[0])
        return plots.critical_value_function(
            ax, self._t_scale * T_GRID, dict(zip(labels, curves, strict=True)), observed
        )
