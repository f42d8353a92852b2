"""The ``drift`` keyword, and the results whose constant can allow for a drift in x."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.persistence.fields import saved
from .._errors import InputError
from .._inference.diagnostics import Diagnostic
from .._inference.union_options import decide_drift
from .._input.data import Data
from .._numerics.cointegration import drift as drifts
from ._regression import CointegrationResults


def check_drift(drift: Any, data: Data) -> bool:
    """Decide whether a fit's constant allows for a drift in the regressors."""
    drift = decide_drift(drift, data.system, drifts.is_present)
    if drift and data.trend == "n":
        raise InputError("drift=True corrects the constant, and trend='n' has none. Use 'c'.")
    return drift


class DriftingConstantResults(CointegrationResults):
    """A fit that tests the constant, with or without allowing for a drift."""

    drift: bool = saved("drift", default=False)

    @property
    def _constant_allows_drift(self) -> bool:
        return self.drift

    def _diagnose(self) -> list[Diagnostic]:
        data, checks = self._data, super()._diagnose()
        if self.drift or not drifts.is_present(data.system):
            return checks
        lower_terms = data.terms[: max(data.n_trend - 1, 1)]
        advice = (
            f"Do not rely on {' and '.join(lower_terms)}: this fit does not allow for a drift "
            "in the regressors. The slopes are not affected. Use fit(drift=True)."
        )
        return [*checks, Diagnostic("drift", np.nan, np.nan, True, advice)]
