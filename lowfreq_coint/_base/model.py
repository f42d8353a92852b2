"""The base classes of the models."""

from __future__ import annotations

import inspect
import sys
from collections import ChainMap
from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, TypeVar

import numpy as np
from statsmodels.base import model as statsmodels_model

from .._errors import InputError
from .._inference.root_options import RootOptions
from .._input import options
from .._input.columns import join
from .._input.data import FEWEST_ROWS, Data, prepare
from .._input.formula_reader import read_formula
from .._input.removed_data import RemovedData
from .._numerics import Array
from .._numerics.cointegration.window_batches import WindowEstimator
from .._numerics.roots.belts import Belt
from .._types import Frame, Rows, SeriesLike
from . import persistence
from .exog_array import Regressors
from .fit_cache import BeltMemory

_M = TypeVar("_M", bound="Model")


def caller_names(depth: int = 0) -> Mapping[str, Any]:
    """The names in reach of the library's caller, or of a caller further out."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("lowfreq_coint."):
        frame = frame.f_back
    for _ in range(depth):
        frame = frame.f_back or frame
    return ChainMap(dict(frame.f_locals), frame.f_globals)


def design_matrix(data: Data, x_lag: int) -> Array:
    """The deterministic terms, regressors and controls, on the rows after the presample."""
    x = data.system.x_and_controls
    return np.hstack([data.system.columns(1), x[1 - x_lag : len(x) - x_lag]])


class Model(statsmodels_model.Model):
    """Checked data, read from arrays or a formula."""

    data: Data
    endog: Any
    exog: Any
    # Constructor arguments, other than the data, that are saved with the model.
    _saved: ClassVar[tuple[str, ...]] = ()
    # Whether the model fits deterministic columns beside its trend.
    _takes_dummies: ClassVar[bool] = False
    # Keywords that fit gained after a release, with the values that describe that release.
    _earlier_tuning: ClassVar[dict[str, Any]] = {}
    # The same estimates as those of fit, for many windows at once.
    _window_estimator: ClassVar[WindowEstimator | None] = None

    def __init_subclass__(cls) -> None:
        persistence.CLASSES.setdefault(cls.__name__, cls)
        if "fit" in vars(cls) and "_window_estimator" not in vars(cls):
            cls._window_estimator = None  # the parent's would not reproduce the new fit

    def _attach(self, data: Data) -> None:
        self.data = data
        self.endog = self.exog = None
        if not isinstance(data, RemovedData):
            self.endog = data.y
            self.exog = data.x if data.regressors else None
        self.trend, self.nobs = data.trend, data.nobs
        self.k_constant = int(data.trend != "n")
        if data.formula is not None:
            self.formula = data.formula.as_written
        names = data.param_names = data.param_names or self._param_names()
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"Two terms would be named {twice!r}. Rename that column.")

    def _param_names(self) -> list[str]:
        return self.data.terms + self.data.slope_names

    def _window_keywords(self, rows: Array | slice) -> dict[str, Any]:
        """The constructor's keywords, other than the series, for these rows alone."""
        return {}

    def _with_names(self: _M, names: list[str]) -> _M:
        """The model, or a copy for a fit that has other parameters."""
        if names == self.data.param_names:
            return self
        model = copy(self)
        model.data = replace(self.data, param_names=names)
        return model

    @classmethod
    @options.checked
    def from_formula(
        cls: type[_M], formula: str, data: Frame, subset: Rows | None = None, **keywords: Any
    ) -> _M:
        """Build the model from a formula and a data frame.

        Parameters
        ----------
        formula : str
            Such as ``"y ~ np.log(x) + C(quarter)"``. It can use the caller's names.
            Categorical terms are deterministic, and ``- 1`` means ``trend="n"``.
        data : DataFrame or dict
            One row for each date, oldest first.
        subset : array_like or slice, optional
            The rows to use, as ``data.loc`` takes them.
        **keywords
            The constructor's keywords; ``deterministic`` and ``controls`` may give terms,
            such as ``"C(quarter) + strike"`` and ``"x:late + late + z"``.
            ``eval_env`` counts the frames from the caller to the formula's names.

        Examples
        --------
        >>> import lowfreq_coint as lc
        >>> data = lc.datasets.load_us_quarterly()
        >>> lc.FMOLS.from_formula("infl ~ tbilrate", data, trend="ct").exog_names
        ['Intercept', 'trend', 'tbilrate']
        """
        allowed = [p for p in inspect.signature(cls).parameters if p not in ("endog", "exog")]
        options.known_keywords(keywords, [*allowed, "eval_env"])
        env = keywords.pop("eval_env", 0)
        scope = getattr(env, "namespace", env)
        if not hasattr(scope, "__getitem__") or isinstance(scope, str):
            depth = options.integer("eval_env", env, -1, 100)
            scope = caller_names(depth) if depth >= 0 else {}
        trend, given = keywords.get("trend"), keywords.pop("deterministic", None)
        controls = keywords.pop("controls", None)
        parsed, y, x, dummies, z = read_formula(
            formula, data, subset, scope, trend, given, controls
        )
        if z.names:
            keywords["controls"] = z
        if "exog" in inspect.signature(cls).parameters:
            has_interaction = any(":" in name for name in x.names)
            if has_interaction and given is None and not cls._takes_dummies:
                # In x * D, a predictive model takes D as a predictor, however it is stored.
                x, dummies = join([dummies, x]), dummies.select([])
            keywords.setdefault("trend", "c" if parsed.intercept else "n")
            model = cls(y, x, deterministic=dummies if dummies.names else None, **keywords)
        elif x.names or dummies.names or not parsed.intercept:
            raise InputError(f"{cls.__name__} takes one series. Write '{y.names[0]} ~ 1'.")
        else:
            model = cls(y, **keywords)
        model._attach(replace(model.data, formula=parsed, param_names=[]))
        return model

    def predict(self, params: Any = None, exog: Any = None, *args: Any, **kwargs: Any) -> Any:
        """Explain that a prediction needs the results, and not `params` alone."""
        raise NotImplementedError(
            "A model cannot predict from params alone, because they leave out what the method "
            "cannot test, such as the constant. Call predict on a regression's results: "
            "model.fit().predict(exog)."
        )

    def __copy__(self: _M) -> _M:
        model = object.__new__(type(self))
        model.__dict__.update(self.__dict__)
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        state = {name: getattr(self, name) for name in ("data", *self._saved)}
        return persistence.reduce(self, state)

    @classmethod
    def _from_state(cls: type[_M], state: dict[str, Any]) -> _M:
        model = object.__new__(cls)
        model.__dict__.update(state)
        model._attach(state["data"])
        return model


class RegressionModel(Model):
    """A regression of one series on persistent regressors."""

    _trends: ClassVar[tuple[str, ...]] = options.TRENDS
    _fewest_rows: ClassVar[int] = FEWEST_ROWS
    _takes_dummies = True
    # y depends on the row of x that is this many dates earlier.
    _x_lag: ClassVar[int] = 0
    # Whether y may be among the regressors, which the model then lags.
    _takes_own_lags: ClassVar[bool] = False
    # Whether the model is least squares alone, with no lags or long-run variance.
    _is_static: ClassVar[bool] = False

    @options.checked
    def __init__(
        self,
        endog: SeriesLike,
        exog: SeriesLike,
        *,
        trend: str = "c",
        deterministic: SeriesLike | None = None,
        missing: str = "raise",
    ) -> None:
        self._read(endog, exog, trend, deterministic, missing)

    def _read(
        self,
        endog: Any,
        exog: Any,
        trend: str,
        deterministic: Any,
        missing: str,
        controls: Any = None,
    ) -> None:
        options.choice("trend", trend, self._trends)
        if exog is None:
            raise InputError("exog is None. Pass at least one regressor.")
        if deterministic is not None and not self._takes_dummies:
            raise InputError(
                f"{type(self).__name__} does not support deterministic= or categorical "
                "terms. Remove them, or adjust the series for them first."
            )
        data = prepare(
            endog,
            exog,
            deterministic,
            controls,
            trend=trend,
            missing=missing,
            fewest_rows=self._fewest_rows,
            find_dummies=self._takes_dummies,
            allow_identity=self._takes_own_lags,
            is_static=self._is_static,
        )
        self._attach(data)

    def _attach(self, data: Data) -> None:
        super()._attach(data)
        self._belt_memory = BeltMemory()
        if self.exog is not None:
            self.exog = data.x.view(Regressors)
            self.exog.design = partial(design_matrix, data, self._x_lag)

    def _root_belts(self, chosen: RootOptions) -> tuple[Belt, ...]:
        """Each regressor's belt. A bootstrap is costly, so the last few are remembered."""
        return self._belt_memory.find(self.data.system.stochastic, chosen)


class ControlledModel(RegressionModel):
    """A regression that also takes controls: regressors with no root of their own."""

    @options.checked
    def __init__(
        self,
        endog: SeriesLike,
        exog: SeriesLike,
        *,
        trend: str = "c",
        deterministic: SeriesLike | None = None,
        missing: str = "raise",
        controls: SeriesLike | None = None,
    ) -> None:
        self._read(endog, exog, trend, deterministic, missing, controls)
