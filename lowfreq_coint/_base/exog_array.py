"""A model's regressors, in a form that statsmodels' Breusch-Godfrey test can use."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._numerics import Array


class Regressors(np.ndarray):
    """``model.exog``: the regressors on every row, the presample included.

    `statsmodels.stats.diagnostic.acorr_breusch_godfrey` stacks ``results.model.exog`` beside
    lags of ``results.resid``. It expects a constant and one row for each residual, but users
    rely on this array having no constant and one row more. So in that one operation, which
    would otherwise fail, the design matrix stands in. In all others this is a plain array.
    """

    design: Callable[[], Array] | None = None

    def __array_function__(self, function: Any, types: Any, args: Any, keywords: Any) -> Any:
        if function is np.column_stack and self.design is not None and args:
            first, *rest = args[0]
            beside_residuals = len(rest) == 1 and np.shape(rest[0])[:1] == (len(self) - 1,)
            if first is self and beside_residuals:
                return np.column_stack([self.design(), rest[0]])
        return super().__array_function__(function, types, args, keywords)

    def __array_wrap__(self, array: Any, *context: Any, **keywords: Any) -> Any:
        return np.asarray(array)[()]

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> Any:
        return np.asarray(self).__reduce__()

    def __repr__(self) -> str:
        return repr(np.asarray(self))
