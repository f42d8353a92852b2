"""The similar t-test."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from .._inference.root_options import check_lags
from .._input import options
from .._numerics import Array
from .._numerics.predictive import similar_t, similar_t_published
from .._numerics.predictive.fitted_design import fit_predictive
from .._numerics.predictive.similar_t import LARGEST_DELTA
from ._regression import PredictiveModel, check_correlation, check_inference
from ._similar_results import SimilarTResults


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

    Notes
    -----
    The model is ``y[t] = mu + beta x[t-1] + e[t]``. When x is persistent and its shocks
    move with e, as a valuation ratio's do with returns, the t-statistic is off centre by
    an amount that depends on the root of x. The root cannot be estimated well enough to
    plug in. So the test averages the critical values that suit each possible root,
    weighted by how likely the data make it, in such a way that every root gets the same
    rejection rate.

    That assumes errors with a constant variance and no autocorrelation, and `fit` warns
    if the data say otherwise. For asset returns, use ``cov_type="robust"``, or
    ``inference="bootstrap"`` for a one-sided test.

    References
    ----------
    Moreira, M. J. and Mourao, R. (2016). A critical value function approach, with an
    application to persistent time-series.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> data["change"] = data["tbilrate"].diff()
    >>> model = lc.SimilarT.from_formula("change ~ unemp", data)
    >>> res = model.fit(cov_type="robust")
    >>> bool(res.pvalues["unemp"] > 0.05)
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
        self, fit: similar_t.PredictiveRegression, flatten: str | None, seed: int
    ) -> Array:
        """The paper's critical values. Nearby correlations share one calibration."""
        if self.nobs < similar_t_published.SHORTEST:
            raise InputError(
                f"Too few rows: method='paper' needs {similar_t_published.SHORTEST + 1}. Use "
                "method='invariant'."
            )
        stretched = np.arctanh(np.clip(fit.delta, -LARGEST_DELTA, LARGEST_DELTA))
        delta = float(np.tanh(np.round(20 * stretched) / 20))
        nobs = min(self.nobs, similar_t_published.LONGEST_SIMULATED)
        calibration = similar_t_published.calibrate(delta, nobs, self.data.system.n_trend, seed)
        return similar_t_published.critical_values(
            fit.predictor, delta, calibration, self.nobs, flatten
        )

    def _bootstrap_scores(self, lags: int, n_boot: int, seed: int) -> Array:
        """The robust test's normal score in each sample of the wild bootstrap.

        The t-statistic itself will not do: its distribution moves so fast with the root
        that draws at an estimated root mislead. The score's distribution hardly moves.
        """
        system = self.data.system
        process = fit_predictive(system.y, system.x, system.n_trend, order=lags + 1)
        scores = []
        for y, x in process.bootstrap_batches(n_boot, seed):
            fit = similar_t.regress(y, x[:, 0], system.n_trend, lags).robust()
            scores.append(similar_t.own_scores(fit, self.nobs))
        return np.concatenate(scores)

    @options.checked
    def fit(
        self,
        method: str = "invariant",
        lags: int | str = "bic",
        *,
        covariance: ArrayLike | None = None,
        flatten: str | None = None,
        rng: options.Seed = 0,
        cov_type: str = "nonrobust",
        inference: str = "asymptotic",
        n_boot: int = 999,
    ) -> SimilarTResults:
        """Fit the regression, and warn of each flagged row of its ``diagnostics()``.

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
            For "paper", and for the bootstrap.
        cov_type : {"nonrobust", "robust"}
            "robust" uses White's standard error, and allows a changing variance.
        inference : {"asymptotic", "bootstrap"}
            "bootstrap" corrects the robust test by the bootstrap of `PredictiveIVX`, which
            keeps each tail's level under a changing variance. Its p-values and
            intervals are the same for either `cov_type`.
        n_boot : int
            The number of bootstrap draws.
        """
        system, seed = self.data.system, options.seed(rng)
        paper = options.choice("method", method, ("invariant", "paper")) == "paper"
        if not paper and not (covariance is None and flatten is None):
            raise InputError("covariance and flatten belong to method='paper'. Remove them.")
        shared = check_inference(cov_type, inference, n_boot)
        robust, bootstrap = cov_type == "robust", inference == "bootstrap"
        if paper and (robust or bootstrap):
            raise InputError(
                "method='paper' assumes a constant variance. Use method='invariant' with "
                "cov_type='robust' or inference='bootstrap'."
            )
        if flatten is not None:
            options.choice("flatten", flatten, similar_t_published.FLATTENINGS)
        lags, x = check_lags(lags, self.nobs), system.x[:, 0]
        if isinstance(lags, str):
            lags = int(similar_t.predictor_lags(x, lags, system.n_trend))
        fit = similar_t.regress(system.y, x, system.n_trend, lags)
        check_correlation(float(fit.delta), self.data.regressors[0])
        if covariance is not None:
            covariance = _check_covariance(covariance)
            fit = fit.given(covariance)

        tested = fit.robust() if robust or bootstrap else fit
        reported = tested if robust else fit
        if paper:
            critical = self._published(tested, flatten, seed)
        else:
            critical = similar_t.critical_values(tested, self.nobs)
        draws = self._bootstrap_scores(lags, shared["n_boot"], seed) if bootstrap else None
        results = SimilarTResults(
            self,
            np.reshape(reported.slope, 1),
            np.reshape(reported.se**2, (1, 1)),
            method=method,
            lags=lags,
            covariance=covariance,
            flatten=flatten,
            **shared,
            _correlations=np.reshape(fit.delta, 1),
            _critical=critical,
            _t_scale=float(tested.se / reported.se),
            _draws=draws,
        )
        results._warn_of_flags()
        return results
