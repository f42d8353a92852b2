"""What the cointegrating regressions share."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from .._base.fields import saved
from .._base.model import RegressionModel
from .._base.regression import RegressionResults
from .._errors import InputError
from .._inference.unity import far_from_unity
from .._input import options
from .._input.data import Data
from .._numerics import Array
from .._numerics.linear import Estimate

_R = TypeVar("_R", bound="CointegrationResults")


def check_c(c: Any, data: Data) -> Array:
    """Check a known c for each regressor."""
    values, nobs = options.numbers("c", c, data.regressors), data.system.nobs
    if np.abs(values).max() >= nobs:
        raise InputError(
            f"c={c!r} is not allowed here. The root, 1 - c/T, must be positive. "
            f"Use values strictly between {-nobs} and {nobs}."
        )
    return values


def one_or_each(values: Any) -> Any:
    """A tuning value as `fit` takes it: a number for one regressor, else a tuple."""
    items = tuple(np.asarray(values).tolist())
    return items[0] if len(items) == 1 else items


def shown(value: Any) -> str:
    """A tuning value, or one for each regressor, to print."""
    return ", ".join(v if isinstance(v, str) else f"{v:.4g}" for v in np.ravel(value).tolist())


class CointegrationModel(RegressionModel):
    """A regression of y on current x, whose roots are assumed to be near one."""

    def _doubts(self) -> list[str]:
        return far_from_unity(self.data.system.stochastic, self.data.regressors)

    def _results(self, cls: type[_R], estimate: Estimate, **state: Any) -> _R:
        return cls(self, *estimate, _doubts=self._doubts(), **state)


class CointegrationResults(RegressionResults):
    """A fitted cointegrating regression."""

    _doubts: list[str] = saved("_doubts")
    # The roots that the inference takes as known.
    c: Any = 0.0
    # Whether the inference allows a changing variance.
    cov_type: str = "nonrobust"

    def _assumption(self) -> list[str]:
        roots = f"the roots are 1 - c/T with c = {shown(self.c)}"
        roots = roots if np.any(self.c) else "every root is exactly one"
        return [f"The tests assume that {roots}. bonferroni_conf_int() does not."]

    def _notes(self, alpha: float) -> list[str]:
        notes = self._assumption()
        if set(self._names) & set(self._data.dummies):
            notes.append(
                "Standard errors use the long-run variance. That suits trends and breaks; for "
                "seasonal and impulse dummies it is only a guide."
            )
        if self._data.dummies and (self._data.system.steady != self._data.x).any():
            notes.append("A regressor jumps with the dummies. Its changes leave the jumps out.")
        return notes + self._doubts
