"""What the results of every model can do."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
import pandas as pd
from statsmodels.base.wrapper import ResultsWrapper

from .._errors import InputError, ValidityWarning, warn
from .._inference.diagnostics import Diagnostic, diagnostic_notes, diagnostics_frame
from .._inference.hypotheses import coefficient_table
from .._input import options
from .._numerics import Array
from .._numerics.core.linear import SINGULAR, Estimate
from .._report.summary import TREND_WORDS, Summary, Table
from . import absent_attributes, persistence
from .estimates import Estimates
from .model import Model
from .persistence import files
from .persistence.fields import SavedField, saved_fields
from .persistence.files import File
from .persistence.saved_results import SavedResults

_R = TypeVar("_R", bound="Results")


class Results(Estimates, ResultsWrapper):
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
        persistence.CLASSES.setdefault(cls.__name__, cls)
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

    def _label(self, values: Array, names: list[str] | None = None, columns: Any = None) -> Any:
        if self._data.row_labels is None:  # the input was not pandas
            return values.copy()
        return super()._label(values, names, columns)

    @property
    def df_resid(self) -> int:
        """Residual degrees of freedom."""
        return self.nobs - len(self._data.terms) - len(self._data.slope_names)

    def _quicker_tuning(self, alpha: float) -> dict[str, Any]:
        """Keywords of ``fit`` that save time, and leave the size of a test as it is."""
        return {}

    def _facts(self) -> dict[str, Any]:
        net_of = {"Net of": self._data.removed} if self._data.removed else {}
        return {
            "Dep. variable": self._data.ynames,
            **net_of,
            "Sample": self._data.sample,
            "Observations (T)": self._data.length,
            "Trend": TREND_WORDS[self._data.trend],
            "Inference": self._inference.label,
        }

    @property
    def _reported(self) -> list[str]:
        """The parameters that the summary shows."""
        return self._names

    def _tables(self, alpha: float) -> list[Table]:
        reach = self._inference.reach("two-sided")
        frame = self.summary_frame(alpha).loc[self._reported]
        return [coefficient_table("", frame, alpha, reach)]

    def _diagnose(self) -> list[Diagnostic]:
        """Check each assumption that can fail. A subclass adds to its parent's checks."""
        return []

    @cached_property
    def _diagnostics(self) -> list[Diagnostic]:
        return self._diagnose()

    def diagnostics(self) -> pd.DataFrame:
        """Check the assumptions behind the fit's tests and intervals.

        The checks run on first use, and `summary` prints those that are flagged.

        Returns
        -------
        DataFrame
            One row for each assumption, with the columns ``statistic``, ``pvalue``,
            ``flagged`` and ``advice``. The advice of a flagged row names the remedy.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> res = lc.FMOLS.from_formula("infl ~ tbilrate", data).fit()
        >>> list(res.diagnostics().columns)
        ['statistic', 'pvalue', 'flagged', 'advice']
        """
        return diagnostics_frame(self._diagnostics)

    def _warn_of_flags(self) -> None:
        for check in self._diagnostics:
            if check.flagged:
                warn(check.advice, ValidityWarning)

    def _warnings(self) -> list[str]:
        """What the checks of the assumptions found. These come before the other notes."""
        return diagnostic_notes(self._diagnostics)

    def _notes(self, alpha: float) -> list[str]:
        return []

    @options.checked
    def summary(self, alpha: float = 0.05) -> Summary:
        """Return a report to print, or to export as HTML or LaTeX.

        Parameters
        ----------
        alpha : float
            One minus the level of the intervals.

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

    @options.checked
    def save(self, fname: File) -> None:
        """Save the results and the data used, to a path or a binary file, for `load`.

        A failed save leaves an old file whole.
        """
        files.write(self, fname)

    @classmethod
    def load(cls: type[_R], fname: File) -> _R:
        """Open saved results. This unpickles the file, so load only what you trust."""
        return files.read(fname, cls)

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

    `fname` is a path or a binary file. Loading a pickle runs code, so load only what you trust.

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
    return files.read(fname, (Results, SavedResults))
