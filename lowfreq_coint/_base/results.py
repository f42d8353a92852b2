"""What the results of every model can do."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
import pandas as pd
from statsmodels.base.wrapper import ResultsWrapper

from .._errors import InputError
from .._inference import restrictions
from .._inference.hypotheses import TTestResults, coefficient_frame, coefficient_table
from .._inference.inference import Inference, Wald
from .._input import options
from .._numerics import Array
from .._numerics.core.distributions import Student
from .._numerics.core.linear import SINGULAR, Estimate
from .._report.summary import TREND_WORDS, Summary, Table
from . import absent_attributes, persistence
from .model import Model
from .persistence.fields import SavedField, saved_fields
from .persistence.saveable import File, Saveable

_R = TypeVar("_R", bound="Results")


class Results(Saveable, ResultsWrapper):
    """A model, an estimate and the tuning values, from which all else follows.

    Exactly those are saved. A subclass declares its fields with `fields.saved`, and
    the constructor takes each by its attribute's name.

    Table packages look for statsmodels' wrapper class, so this is one, but it
    wraps nothing and labels its own output.
    """

    __getattribute__ = object.__getattribute__
    __dir__ = object.__dir__
    _title: ClassVar[str]
    _fields: ClassVar[dict[str, SavedField]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._fields = saved_fields(cls)

    def __init__(self, model: Model, params: Array, cov: Array, **state: Any) -> None:
        if not (np.isfinite(params).all() and (cov.diagonal() > 0).all()):
            raise InputError(SINGULAR)
        self.model = model
        self.nobs = model.nobs
        self._data = model.data
        self._names = model.data.param_names
        self._estimate = Estimate(params, cov)
        for name, field in self._fields.items():
            if field.required and name not in state:
                raise TypeError(f"{type(self).__name__} needs {name}. Call a model's fit().")
            setattr(self, name, state.pop(name, field.default))
        if state:
            raise TypeError(f"{type(self).__name__} has no field {next(iter(state))}.")

    @cached_property
    def _inference(self) -> Inference:
        return Wald(self._estimate, Student(np.inf))

    def _label(self, values: Array, names: list[str] | None = None, columns: Any = None) -> Any:
        """Label by parameter if the input was pandas. Users never get our own arrays."""
        if self._data.row_labels is None:
            return values.copy()
        names = self._names if names is None else names
        if values.ndim == 1:
            return pd.Series(values, names, copy=True)
        return pd.DataFrame(values, names, columns, copy=True)

    @property
    def params(self) -> Any:
        """The estimates that the method can test."""
        return self._label(self._estimate.params)

    @property
    def bse(self) -> Any:
        """Their standard errors."""
        return self._label(np.sqrt(self._estimate.cov.diagonal()))

    @property
    def tvalues(self) -> Any:
        """The estimates over their standard errors."""
        return self.params / self.bse

    @cached_property
    def _pvalues(self) -> Array:
        rows = np.eye(len(self._names))
        return np.array([self._inference.pvalue(row, 0.0, "two-sided") for row in rows])

    @property
    def pvalues(self) -> Any:
        """Two-sided p-values of the hypotheses that each parameter is zero."""
        return self._label(self._pvalues)

    @property
    def df_resid(self) -> int:
        """Residual degrees of freedom."""
        return self.nobs - len(self._data.terms) - len(self._data.regressors)

    def cov_params(self) -> Any:
        """Return the covariance matrix of the estimates."""
        return self._label(self._estimate.cov, columns=self._names)

    @options.checked
    def conf_int(self, alpha: float = 0.05) -> Any:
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
    def t_test(self, r_matrix: Any, alternative: str = "two-sided") -> TTestResults:
        """Test linear restrictions one at a time.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            Such as ``"x1 = 1, x2 = x3"``; a matrix R for ``R @ params = 0``; or a
            pair ``(R, q)`` for ``R @ params = q``.
        alternative : {"two-sided", "larger", "smaller"}
            How the left side compares with the right if the null is false.

        Returns
        -------
        TTestResults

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

    def _facts(self) -> dict[str, Any]:
        return {
            "Dep. variable": self._data.ynames,
            "Sample": self._data.sample,
            "Observations (T)": self.nobs,
            "Trend": TREND_WORDS[self._data.trend],
            "Inference": self._inference.label,
        }

    def _tables(self, alpha: float) -> list[Table]:
        reach = self._inference.reach("two-sided")
        return [coefficient_table("", self.summary_frame(alpha), alpha, reach)]

    def _warnings(self) -> list[str]:
        """What the checks of the assumptions found. These come before the other notes."""
        return []

    def _notes(self, alpha: float) -> list[str]:
        return []

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Return a report to print, or to export as HTML or LaTeX.

        Parameters
        ----------
        alpha : float
            One minus the level of the intervals.

        Returns
        -------
        Summary

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.TAOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> "tbilrate" in res.summary(alpha=0.10).as_text()
        True
        """
        return Summary(self._title, *self._summary_parts(options.level(alpha)))

    def _summary_parts(self, alpha: float) -> tuple[dict[str, Any], list[Table], list[str]]:
        return self._facts(), self._tables(alpha), self._warnings() + self._notes(alpha)

    def _missing(self, name: str) -> Any:
        """Answer for an attribute that was not found, or say why it does not exist."""
        if name in absent_attributes.REASONS:
            raise AttributeError(
                f"{type(self).__name__} has no {name}: {absent_attributes.REASONS[name]}."
            )
        return object.__getattribute__(self, name)  # raises the error that led here

    if not TYPE_CHECKING:  # a type checker would take this to allow any name

        def __getattr__(self, name):
            return self._missing(name)

    def __reduce__(self) -> tuple[Any, ...]:
        state = {
            "model": self.model,
            "params": self._estimate.params,
            "cov": self._estimate.cov,
        }
        for name, field in self._fields.items():
            state[field.key] = getattr(self, name)
        return persistence.reduce(self, state)

    @classmethod
    def _from_state(cls: type[_R], state: dict[str, Any]) -> _R:
        fields = cls._fields.items()
        found = {name: state[field.key] for name, field in fields if field.key in state}
        return cls(state["model"], state["params"], state["cov"], **found)


def load(fname: File) -> Any:
    """Open the results of any model, saved by this release or an earlier one.

    The file is a pickle, and loading a pickle runs code. Load only what you trust.

    Parameters
    ----------
    fname : path or binary file

    Returns
    -------
    results

    Examples
    --------
    >>> import io
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> file = io.BytesIO()
    >>> lc.FMOLS.from_formula("infl ~ tbilrate", data).fit().save(file)
    >>> lc.load(io.BytesIO(file.getvalue())).nobs
    201
    """
    return Saveable.load(fname)
