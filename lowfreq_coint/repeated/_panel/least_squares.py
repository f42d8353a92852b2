"""Least squares in one unit, as in the published mean groups."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from ..._base.model import ControlledModel
from ..._base.results import Results
from ..._errors import InputError
from ..._inference.inference import Inference, Wald
from ..._input.data import Data
from ..._numerics import Array
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import least_squares

BIAS_NOTE = (
    "OLS is biased when a regressor is endogenous, and the bias does not average out: the test "
    "can then reject a true slope almost always. Use it to compare with published work."
)


class UnitOLS(ControlledModel):
    """The model behind ``estimator="ols"``. It has no presample, and so uses every row."""

    _is_static = True
    _fewest_rows = 5

    def _attach(self, data: Data) -> None:
        super()._attach(data)
        self.nobs = len(data.y)

    def _param_names(self) -> list[str]:
        return self.data.slope_names

    def fit(self) -> UnitOLSResults:
        """Find the slopes, with the textbook covariance."""
        coef, inverse, rss = least_squares(self.data.system.controls_as_regressors.detrended)
        df_resid = self.nobs - len(self.data.terms) - len(coef)
        return UnitOLSResults(self, coef, inverse * rss / df_resid)


class UnitOLSResults(Results):
    """One unit's slopes by least squares."""

    _title = "Least squares in one unit"
    _assumes_unit_roots = False
    _panel_bias_remedy = ""

    @cached_property
    def _inference(self) -> Inference:
        return Wald(self._estimate, Student(self.df_resid))

    def _bias_guide(self) -> Array:
        return np.full(len(self._data.regressors), np.nan)

    @property
    def resid(self) -> Any:
        """The residual on every date."""
        resid = self._data.system.controls_as_regressors.ols[1]
        return self._label(resid, self._data.row_labels)

    def predict(self, *args: Any, **keywords: Any) -> NoReturn:
        """Raise `InputError`, since this fit serves only the mean."""
        raise InputError(
            "estimator='ols' gives a unit's slopes alone. To predict or forecast, fit the unit "
            "by itself, as with ModifiedTAOLS."
        )

    get_prediction = error_correction = predict

    def _facts(self) -> dict[str, Any]:
        return super()._facts() | {"Observations (T)": self.nobs}

    def _notes(self, alpha: float) -> list[str]:
        return ["These tests assume independent errors and exogenous regressors."]
