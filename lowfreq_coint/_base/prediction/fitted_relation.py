"""The fitted relation of a regression: its residuals, its fit, and its predictions."""

from __future__ import annotations

from copy import copy
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..._errors import InputWarning, warn
from ..._input import options
from ..._input.removed_data import RemovedData
from ..._numerics import Array
from ..._numerics.core.terms import Terms, trend_columns
from ..._report.summary import Table
from ..._types import Matrix, SeriesLike, Vector
from ..model import RegressionModel, design_matrix
from ..persistence import kept_answers
from ..persistence.fields import saved
from ..results import Results
from . import new_rows, relation_intervals
from .relation_intervals import PredictionResults


class FittedRelation(Results):
    """The part of a regression's results that concerns y, and not the coefficients' tests."""

    model: RegressionModel
    # Whether the errors' mean is independent of the error in the slopes.
    _mean_error_is_independent: ClassVar[bool]
    # The answers that outlive the data, once those have been removed.
    _kept: dict[str, Any] | None = saved("_kept", default=None)

    def __init__(self, model: RegressionModel, params: Array, cov: Array, **state: Any) -> None:
        super().__init__(model, params, cov, **state)
        if self._kept is not None:
            self._inference = kept_answers.inference(self._estimate, self._kept)

    @cached_property
    def _coefficients(self) -> Array:
        """Every term's coefficient and the slopes; least squares finds the untested."""
        data = self._data
        known = dict(zip(self._names, self._estimate.params, strict=True))
        names = data.terms + data.slope_names
        coefs = np.array([known.get(name, 0.0) for name in names])
        free = [j for j, name in enumerate(names) if name not in known]
        if free:
            design = self._design()
            coefs[free] = Terms.of(design[:, free]).coefficients(data.y[1:] - design @ coefs)
        return coefs

    def _design(self) -> Array:
        return design_matrix(self._data, self.model._x_lag)

    def _by_date(self, values: Array) -> Any:
        labels = self._data.row_labels
        return values if labels is None else pd.Series(values, labels[1:])

    @property
    def intercept(self) -> float:
        """The constant, whether or not the method can test it; zero without one."""
        return float(self._coefficients[0]) if self._data.trend != "n" else 0.0

    @property
    def fittedvalues(self) -> Vector:
        """The deterministic terms and the slopes' part of y, after the presample row."""
        return self._by_date(self._design() @ self._coefficients)

    @property
    def resid(self) -> Vector:
        """What `fittedvalues` leaves: the equilibrium error, or the forecast error."""
        return self._data.y[1:] - self.fittedvalues

    @property
    def design_matrix(self) -> Matrix:
        """The terms and regressors, a row for each of `resid`; predictors are lagged."""
        data, values = self._data, self._design()
        if data.row_labels is None:
            return values
        return pd.DataFrame(values, data.row_labels[1:], data.terms + data.slope_names)

    @property
    def k_constant(self) -> int:
        """One if the regression has a constant, and otherwise zero."""
        return self.model.k_constant

    @property
    def df_model(self) -> int:
        """The number of columns of `design_matrix`, other than the constant."""
        return len(self._data.terms) + len(self._data.slope_names) - self.k_constant

    @property
    def use_t(self) -> bool:
        """Whether the tests rest on the t and F distributions."""
        return bool(np.isfinite(self._inference.df))

    @property
    def rsquared(self) -> float:
        """The share of y's variation in `fittedvalues`, centred only if there is a constant.

        The estimates are not those of least squares, so it can be negative.
        """
        y, resid = self._data.y[1:], np.asarray(self.resid)
        centred = y - self.k_constant * y.mean()
        return float(1 - (resid @ resid) / (centred @ centred))

    @property
    def rsquared_adj(self) -> float:
        """`rsquared`, adjusted for the number of columns of `design_matrix`."""
        df_total = self.nobs - self.k_constant
        return 1 - (1 - self.rsquared) * df_total / (df_total - self.df_model)

    def _points(
        self, exog: Any, deterministic: Any, start: int | None, controls: Any
    ) -> tuple[Array, pd.Index | None, pd.Index | None]:
        """`design_matrix` for new rows or else the sample's, with their labels and dates."""
        data = self._data
        if exog is not None:
            data.require_own_series("predict")
            others = {"deterministic": deterministic, "controls": controls}
            table, positions, dates = new_rows.read(data, exog, others, start)
            trend = trend_columns(positions + 1.0 + self.model._x_lag, data.n_trend)
            return np.hstack([trend, table.values]), table.labels, dates
        if data.removed:
            warn(f"These values are for a unit's series, net of {data.removed}.", InputWarning)
        if data.row_labels is None:
            return self._design(), None, None
        dates = None if data.date_labels is None else data.date_labels[1:]
        return self._design(), data.row_labels[1:], dates

    @options.checked
    def predict(
        self,
        exog: SeriesLike | None = None,
        *,
        deterministic: SeriesLike | None = None,
        start: int | None = None,
        controls: SeriesLike | None = None,
    ) -> Vector:
        """Apply the fitted relation to new rows.

        A predictive model forecasts, for each row, the next period's outcome.

        Parameters
        ----------
        exog : DataFrame or array_like, optional
            A frame is matched by column name, and an array by position. By default,
            return `fittedvalues`. Lags are taken in the order of the dates, and the
            predictions come in the order given.
        deterministic, controls : array_like, optional
            New rows of these columns, unless `exog` has them or the formula builds them.
        start : int, optional
            For a trend, the position of the earliest new row, with the fit's first row
            as 0. By default their dates place the rows; without any that can, they
            follow the sample.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
        >>> res.predict({"tbilrate": [2.0, 5.0]}).round(1).tolist()
        [1.8, 3.8]
        """
        design, labels, _ = self._points(exog, deterministic, start, controls)
        values = design @ self._coefficients
        return values if labels is None else pd.Series(values, labels)

    @property
    def _constant_allows_drift(self) -> bool:
        """Whether the method tests every deterministic term, validly even if x drifts.

        A drift too faint to detect moves the constant by more than its standard error.
        """
        return False

    def _require_relation_interval(self) -> None:
        """Raise an error if the fit's tuning leaves `get_prediction` no valid interval."""

    @options.checked
    def get_prediction(
        self,
        exog: SeriesLike | None = None,
        *,
        deterministic: SeriesLike | None = None,
        start: int | None = None,
        controls: SeriesLike | None = None,
    ) -> PredictionResults:
        """Return what `predict` does, for the same arguments, with confidence intervals.

        They are for the long-run value of y, or in a predictive model its expected value, and
        not for a new observation. They rest on the same assumptions as `conf_int`.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
        >>> res.get_prediction({"tbilrate": [5.0]}).conf_int().shape
        (1, 2)
        """
        data = self._data
        self._require_relation_interval()
        terms, n_terms = data.system.terms(1), len(data.terms)
        if data.dummies:
            relation_intervals.require_smooth(terms)
        design, labels, dates = self._points(exog, deterministic, start, controls)

        tested, level = design.copy(), None
        if data.terms and not self._constant_allows_drift:
            weights = design[:, :n_terms] @ terms.inverse
            tested[:, :n_terms] = 0
            tested[:, n_terms:] -= weights @ (terms.basis.T @ self._design()[:, n_terms:])
            resid = np.asarray(self.resid)
            level = relation_intervals.Level.of(
                terms, weights, resid, len(data.slope_names), self._mean_error_is_independent
            )
        to_params = np.equal.outer(np.array(data.terms + data.slope_names, object), self._names)
        mean, rows = design @ self._coefficients, tested @ to_params
        return PredictionResults(mean, labels, self._inference, rows, level, dates)

    def remove_data(self) -> None:
        """Drop the data from these results, so that they are small to save.

        The estimates, tests, `summary` and `predict` go on working, and what needs the data
        raises `InputError`. The model and its other results keep theirs. After a later save,
        inference such as Bonferroni's has only `pvalues`, and `conf_int` at 1%, 5% and 10%.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> res.remove_data()
        >>> hasattr(res, "resid"), res.conf_int().shape
        (False, (2, 2))
        """
        if self._kept is not None:
            return
        fields = {name: getattr(self, name) for name in self._fields}
        fields["_kept"] = kept_answers.answers(self)
        model, estimate, inference = copy(self.model), self._estimate, self._inference
        model._attach(RemovedData.of(self._data))
        self.__dict__.clear()  # whatever was cached may hold the data
        type(self).__init__(self, model, *estimate, **fields)
        self._inference = inference

    def _summary_parts(self, alpha: float) -> tuple[dict[str, Any], list[Table], list[str]]:
        if self._kept is None:
            return super()._summary_parts(alpha)
        return kept_answers.summary_parts(self._kept, alpha)

    def _missing(self, name: str) -> Any:
        answers = self.__dict__.get("_kept")
        if answers is not None and name in answers["attributes"]:
            return answers["attributes"][name]
        return super()._missing(name)
