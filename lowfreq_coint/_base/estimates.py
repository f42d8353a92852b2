"""Named estimates, with the tests and intervals that one `Inference` gives them."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._inference import restrictions
from .._inference.hypotheses import TTestResults, coefficient_frame
from .._inference.inference import Inference, Wald
from .._input import options
from .._numerics import Array
from .._numerics.core.distributions import Student
from .._numerics.core.linear import Estimate
from .._types import Hypothesis, Matrix, Vector


class Estimates:
    """What a single fit's results and a group mean's have in common."""

    _names: list[str]
    _estimate: Estimate

    @cached_property
    def _inference(self) -> Inference:
        return Wald(self._estimate, Student(np.inf))

    def _label(self, values: Array, names: list[str] | None = None, columns: Any = None) -> Any:
        """Label by parameter. Users never get our own arrays."""
        names = self._names if names is None else names
        if values.ndim == 1:
            return pd.Series(values, names, copy=True)
        return pd.DataFrame(values, names, columns, copy=True)

    @property
    def params(self) -> Vector:
        """The estimates that the method can test."""
        return self._label(self._estimate.params)

    @property
    def bse(self) -> Vector:
        """Their standard errors."""
        return self._label(np.sqrt(self._estimate.cov.diagonal()))

    @property
    def tvalues(self) -> Vector:
        """The estimates over their standard errors."""
        return self.params / self.bse

    @cached_property
    def _pvalues(self) -> Array:
        rows = np.eye(len(self._names))
        return np.array([self._inference.pvalue(row, 0.0, "two-sided") for row in rows])

    @property
    def pvalues(self) -> Vector:
        """Two-sided p-values of the hypotheses that each parameter is zero."""
        return self._label(self._pvalues)

    def cov_params(self) -> Matrix:
        """Return the covariance matrix of the estimates."""
        return self._label(self._estimate.cov, columns=self._names)

    @options.checked
    def conf_int(self, alpha: float = 0.05) -> Matrix:
        """Return the values of each parameter that `t_test` does not reject.

        Parameters
        ----------
        alpha : float
            One minus the confidence level.

        Returns
        -------
        DataFrame or ndarray
            Lower and upper limits, one row for each parameter.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
        >>> res.conf_int().loc["tbilrate"].round(3).tolist()
        [0.326, 0.974]
        """
        alpha, rows = options.level(alpha), np.eye(len(self._names))
        return self._label(np.array([self._inference.interval(row, alpha) for row in rows]))

    @options.checked
    def t_test(self, r_matrix: Hypothesis, alternative: str = "two-sided") -> TTestResults:
        """Test linear restrictions one at a time.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            Such as ``"x1 = 1, x2 = x3"``; a matrix R for ``R @ params = 0``; or a
            pair ``(R, q)`` for ``R @ params = q``.
        alternative : {"two-sided", "larger", "smaller"}
            How the left side compares with the right if the null is false.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit(n_basis=16)
        >>> print(f"{res.t_test('tbilrate = 1', 'smaller').pvalue:.3f}")
        0.018
        """
        restriction = restrictions.parse(r_matrix, self._names)
        return TTestResults(self._inference, restriction, self._names, alternative)

    @options.checked
    def summary_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """Return the estimates, tests and ``1 - alpha`` intervals as a frame."""
        columns = [self.params, self.bse, self.tvalues, self.pvalues]
        return coefficient_frame(columns, self.conf_int(alpha), self._names)
