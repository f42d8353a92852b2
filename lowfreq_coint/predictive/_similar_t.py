"""The similar t-test."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtri

from .._base.fields import saved
from .._errors import InputError
from .._inference.inference import ScoreInference
from .._inference.root_options import check_lags
from .._input import options
from .._numerics import Array, similar, similar_paper
from .._numerics.belts import interpolate_rows
from .._numerics.linear import Estimate
from .._numerics.similar import LARGEST_DELTA, LEVELS, T_GRID
from .._report import plots
from .._report.summary import percent
from ._common import PredictiveModel, PredictiveResults, QTestOptions, check_correlation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _check_covariance(covariance: Any) -> Array:
    try:
        matrix = np.array(covariance, dtype=float).reshape(2, 2)
        if np.isfinite(matrix).all() and np.allclose(matrix, matrix.T, atol=0):
            np.linalg.cholesky(matrix)
            return matrix
    except (TypeError, ValueError):
        pass
    raise InputError(
        "covariance must be a symmetric, positive definite 2 x 2 matrix, for the errors "
        "of y and then x."
    )


class SimilarT(PredictiveModel):
    """The similar t-test of y on one lagged predictor (Moreira and Mourao, 2016).

    The OLS t-statistic is compared with a critical value that depends on the data, so
    that the test has its level whatever the predictor's root.

    Parameters
    ----------
    endog, exog, deterministic, missing
        As in `PredictiveIVX`, with one predictor.
    trend : {"c", "ct"}

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.SimilarT.from_formula("infl ~ tbilrate", data).fit()
    >>> bool(res.t_test("tbilrate = 0", "larger").pvalue < 0.01)
    True
    """

    _trends, _fewest_rows = ("c", "ct"), 26

    def _param_names(self) -> list[str]:
        if len(self.data.regressors) > 1:
            raise InputError(
                f"SimilarT takes one predictor, not {options.listed(self.data.regressors)}. "
                "For several, use PredictiveIVX."
            )
        return super()._param_names()

    def _published(
        self, fit: similar.PredictiveRegression, flatten: str | None, seed: int
    ) -> Array:
        """The paper's critical values. Nearby correlations share one calibration."""
        if self.nobs < similar_paper.SHORTEST:
            raise InputError(
                f"Too few rows: method='paper' needs {similar_paper.SHORTEST + 1}. Use "
                "method='invariant'."
            )
        stretched = np.arctanh(np.clip(fit.delta, -LARGEST_DELTA, LARGEST_DELTA))
        delta = float(np.tanh(np.round(20 * stretched) / 20))
        nobs = min(self.nobs, similar_paper.LONGEST_SIMULATED)
        calibration = similar_paper.calibrate(delta, nobs, self.data.system.n_trend, seed)
        return similar_paper.critical_values(
            fit.predictor, delta, calibration, self.nobs, flatten
        )

    @options.checked
    def fit(
        self,
        method: str = "invariant",
        lags: int | str = "bic",
        *,
        covariance: Any = None,
        flatten: str | None = None,
        rng: options.Seed = 0,
    ) -> SimilarTResults:
        """Fit the regression and find the critical value function.

        Parameters
        ----------
        method : {"invariant", "paper"}
            "invariant" reads shipped tables and allows the predictor to start anywhere.
            "paper" is the published algorithm. It simulates for some seconds, and is
            valid only if the predictor starts at its mean and c is from -20 to 50.
        lags : int, "bic", "aic" or "maic"
            Lagged changes in the predictor's autoregression; 0 is an AR(1).
        covariance : array_like, optional
            For "paper": the known 2 x 2 covariance of the errors of y and x.
        flatten : {"ratio", "information"}, optional
            For "paper": the rule of its supplement for using normal critical values
            when the predictor is clearly stationary or explosive.
        rng : int, Generator or None
            For "paper".

        Returns
        -------
        SimilarTResults
        """
        system, seed = self.data.system, options.seed(rng)
        paper = options.choice("method", method, ("invariant", "paper")) == "paper"
        if not paper and not (covariance is None and flatten is None):
            raise InputError("covariance and flatten belong to method='paper'. Remove them.")
        if flatten is not None:
            options.choice("flatten", flatten, similar_paper.FLATTENINGS)
        lags, x = check_lags(lags, self.nobs), system.x[:, 0]
        if isinstance(lags, str):
            lags = int(similar.predictor_lags(x, lags, system.n_trend))
        fit = similar.regress(system.y, x, system.n_trend, lags)
        check_correlation(float(fit.delta), self.data.regressors[0])
        if covariance is not None:
            covariance = _check_covariance(covariance)
            fit = fit.given(covariance)
        critical = (
            self._published(fit, flatten, seed)
            if paper
            else similar.critical_values(fit, self.nobs)
        )
        return SimilarTResults(
            self,
            np.reshape(fit.slope, 1),
            np.reshape(fit.se**2, (1, 1)),
            method=method,
            lags=lags,
            covariance=covariance,
            flatten=flatten,
            _correlations=np.reshape(fit.delta, 1),
            _critical=critical,
        )


class _SimilarInference(ScoreInference):
    """Only the t-statistic depends on the null value, so its score gives every test."""

    label, resolution = "similar t", float(LEVELS[0])
    remedy = "The critical values go no further."

    def __init__(self, estimate: Estimate, critical: Array) -> None:
        self.estimate, self._se = estimate, np.sqrt(estimate.cov[0, 0])
        scores, far = similar.scores(critical), 1e3
        self._t = np.r_[T_GRID[0] - far, T_GRID, T_GRID[-1] + far]
        self._scores = np.r_[scores[0] - far, scores, scores[-1] + far]

    def threshold(self, scores: Array) -> Array:
        """The t-statistics that have these scores."""
        return np.interp(scores, self._scores, self._t)

    def _score(self, value: float, two_sided: bool) -> float:
        return float(
            np.interp((self.estimate.params[0] - value) / self._se, self._t, self._scores)
        )

    def _values(self, scores: Array) -> Array:
        return self.estimate.params[0] - self._se * self.threshold(scores)


class SimilarTResults(PredictiveResults):
    """A fitted `SimilarT`.

    `params`, `bse` and `tvalues` are those of OLS; the p-values and intervals are not.
    Tail probabilities are tabulated down to 0.001, and a smaller one is reported as
    just under that.

    Attributes
    ----------
    method, lags, covariance, flatten
        The tuning.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> res = lc.SimilarT.from_formula("infl ~ tbilrate", data).fit()
    >>> bool(res.tvalues["tbilrate"] > res.critical_value(0.05, "larger"))
    True
    """

    _title = "Similar t-test of a predictive regression"
    method: str = saved("method")
    lags: int = saved("lags")
    covariance: Array | None = saved("covariance")
    flatten: str | None = saved("flatten")
    _correlations: Array = saved("_correlations")
    _critical: Array = saved("_critical")

    @cached_property
    def _inference(self) -> _SimilarInference:
        return _SimilarInference(self._estimate, self._critical)

    @cached_property
    def _lags(self) -> list[int]:
        return [self.lags]

    def _union_options(self) -> QTestOptions:
        return QTestOptions(lags=self.lags)

    def _tail_scores(self, alpha: float, alternative: str) -> Array:
        options.choice("alternative", alternative, options.ALTERNATIVES)
        alpha = options.number(
            "alpha", options.level(alpha), *self._inference.reach(alternative)
        )
        signs = {"two-sided": [1, -1], "larger": [-1], "smaller": [1]}[alternative]
        return np.array(signs) * ndtri(alpha / len(signs))

    @options.checked
    def critical_value(self, alpha: float = 0.05, alternative: str = "two-sided") -> Any:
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
        lower, upper = self.critical_value(alpha)
        notes = [
            *super()._notes(alpha),
            f"At {percent(alpha)}, the test rejects when t is below {lower:.2f} or above "
            f"{upper:.2f}. It assumes errors of constant variance.",
        ]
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

        Returns
        -------
        Figure
        """
        scores = self._tail_scores(alpha, "two-sided")
        curves = interpolate_rows(scores, ndtri(LEVELS), np.sort(self._critical).T)
        labels = (f"{side} {percent(alpha / 2)} critical value" for side in ("lower", "upper"))
        observed = float(np.asarray(self.tvalues)[0])
        return plots.critical_value_function(
            ax, T_GRID, dict(zip(labels, curves, strict=True)), observed
        )
