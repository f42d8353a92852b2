"""The mean of the slopes of a panel's units."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

import pandas as pd
from scipy.special import bdtrc

from ..._base import persistence
from ..._base.model import RegressionModel
from ..._errors import InputError
from ..._input import options
from ..._input.columns import as_pandas
from ..._input.labels import label_text
from ..._types import Frame
from ...cointegration import FMOLS
from .._refitting import complete_tuning, warn_once
from .results import GroupMeanResults
from .time_effects import without_time_effects
from .units import Layout, Warnings, for_each_unit, without_footer

# A single fit warns about this share of sound data, so some unit of a large panel will.
_FALSE_ALARM_RATE = 0.05


class GroupMean:
    """Fit one regression in each unit of a panel, and average the slopes.

    The units may have different slopes, dynamics and dates. Most users will call
    `from_formula`.

    Parameters
    ----------
    endog : Series
        The dependent variable, indexed by entity and then time.
    exog : Series or DataFrame
        The regressors, with the same index.
    estimator : model class
        The regression to fit in each unit, such as `FMOLS` or `ModifiedTAOLS`.
    time_effects : bool
        Whether to remove from each series what is common to all units on each date. These
        effects are fitted together with each unit's own level, trend and dummies.
    **keywords
        The estimator's own keywords, such as ``trend``. ``deterministic`` and ``controls``
        need the index of `endog`.

    Notes
    -----
    The estimate is the plain mean of the N units' slopes. Its standard error is their
    standard deviation over the root of N, and its tests use Student's t with N - 1
    degrees of freedom (Pesaran and Smith, 1995). They need no unit's own standard error
    to be right, and the true slopes may differ.

    Pedroni's (2001) t is the sum of the units' t-statistics over the root of N. It tests
    that every unit has the same given slope, so it can reject when the mean is right.

    Both assume independent units. Averaging also removes noise but not bias, so a bias
    that is harmless in one unit can dominate the mean of fifty. A root below one causes
    such a bias in every estimator that assumes a unit root. `ModifiedTAOLS` corrects each
    slope at an estimate of the root, which is itself too low on average when the root is
    near one. Its group-mean interval is widened on one side to allow for that.
    `GroupMeanResults.diagnostics` checks these assumptions.

    Time effects remove a shock that hits all units alike. If the true slopes differ much,
    they also mix other units' regressors into each unit's error.

    References
    ----------
    Pedroni, P. (2001). Purchasing power parity tests in cointegrated panels. *Review of
    Economics and Statistics* 83, 727-731.

    Pesaran, M. H. and Smith, R. (1995). Estimating long-run relationships from dynamic
    heterogeneous panels. *Journal of Econometrics* 68, 79-113.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> import lowfreq_coint as lc
    >>> rng = np.random.default_rng(0)
    >>> index = pd.MultiIndex.from_product([list("ABCDEF"), range(100)])
    >>> x = pd.Series(rng.normal(size=(6, 100)).cumsum(1).ravel(), index, name="x")
    >>> res = lc.GroupMean(2 * x + rng.normal(size=600), x).fit()
    >>> print(f"{res.params['x']:.1f}")
    2.0
    """

    @options.checked
    def __init__(
        self,
        endog: pd.Series,
        exog: pd.Series | pd.DataFrame,
        *,
        estimator: type[RegressionModel] = FMOLS,
        time_effects: bool = False,
        **keywords: Any,
    ) -> None:
        tables = {"endog": endog, "exog": exog}
        for name in ("deterministic", "controls"):
            if keywords.get(name) is not None:
                tables[name] = keywords.pop(name)
        for name, table in tables.items():
            is_panel = isinstance(table, pd.Series | pd.DataFrame) and table.index.nlevels > 1
            if not is_panel or not table.index.equals(endog.index):
                raise InputError(
                    f"{name} must be a Series or a DataFrame indexed by entity and then time, "
                    "with the same index as the other inputs. For a long frame, call "
                    "GroupMean.from_formula."
                )
        layout = Layout(pd.DataFrame(endog), None, None)

        def build(unit: Any) -> Any:
            own = {name: layout.take(table, unit) for name, table in tables.items()}
            return estimator(**own, **keywords)

        self._attach(layout, build, estimator, time_effects)

    @classmethod
    @options.checked
    def from_formula(
        cls,
        formula: str,
        data: Frame,
        *,
        entity: Hashable = None,
        time: Hashable | list[Hashable] = None,
        estimator: type[RegressionModel] = FMOLS,
        time_effects: bool = False,
        **keywords: Any,
    ) -> GroupMean:
        """Build the model from a formula and a long frame.

        Parameters
        ----------
        formula : str
            It is evaluated in each unit, so a lag or a difference never crosses units.
        data : DataFrame
            One row for each unit and date, in any order.
        entity, time : str, optional
            The columns or index levels that hold the units and the dates. By default, the
            levels of a MultiIndex, in that order. `time` may list several, such as a year
            and a quarter.
        estimator, time_effects
            As in `GroupMean`.
        **keywords
            The keywords of the estimator's ``from_formula``, such as ``trend``.

        Returns
        -------
        GroupMean
        """
        data = as_pandas(data)
        if not isinstance(data, pd.DataFrame):
            raise InputError("data must be a DataFrame, or a dict of columns.")
        if "subset" in keywords:
            raise InputError("A panel takes no subset=. Select the rows of data first.")
        if not isinstance(keywords.get("controls"), str | list | tuple | None):
            raise InputError("In a panel's formula, give controls= as terms, such as 'z'.")
        data = without_footer(data, entity, time)
        layout = Layout(data, entity, time)

        def build(unit: Any) -> Any:
            return estimator.from_formula(formula, layout.take(data, unit), **keywords)

        model = object.__new__(cls)
        model._attach(layout, build, estimator, time_effects)
        return model

    def _attach(
        self, layout: Layout, build: Callable[[Any], Any], estimator: Any, time_effects: bool
    ) -> None:
        if not (isinstance(estimator, type) and issubclass(estimator, RegressionModel)):
            raise InputError(
                f"estimator={estimator!r} is not allowed. Use the class of a regression, such "
                "as FMOLS or ModifiedTAOLS."
            )
        self.estimator = estimator
        self.time_effects = options.flag("time_effects", time_effects)
        self.units = layout.units
        self._calendar = layout.calendar
        models, warnings = for_each_unit(self.units, build)
        _require_same_regressors(models)
        self._warn(warnings)
        if self.time_effects:
            models = without_time_effects(models, self._calendar)
            _require_same_regressors(models)
        self._models = list(models.values())

    def _warn(self, warnings: Warnings) -> None:
        seen = {label_text(unit): found for unit, found in warnings.items()}
        warn_once(seen, len(self.units), "units")

    @options.checked
    def fit(self, **tuning: Any) -> GroupMeanResults:
        """Fit each unit, and average the slopes.

        The units' warnings are kept in the results. They are issued, once and with a
        count, if more units give them than chance would explain.

        Parameters
        ----------
        **tuning
            The keywords of the estimator's ``fit``. Automatic tuning is chosen for each unit.

        Returns
        -------
        GroupMeanResults
        """
        options.refuse_misplaced(tuning, self.estimator, in_fit=True, shown="GroupMean")
        tuning = complete_tuning(self._models[0], tuning)
        models = dict(zip(self.units, self._models, strict=True))
        fits, warnings = for_each_unit(models, lambda unit: models[unit].fit(**tuning))
        results = GroupMeanResults(
            model=self,
            _fits=list(fits.values()),
            _warnings=[[message for _, message in warnings.get(unit, [])] for unit in fits],
        )
        if warnings and bdtrc(len(warnings) - 1, len(fits), _FALSE_ALARM_RATE) < 0.05:
            self._warn(warnings)
        return results

    def __reduce__(self) -> tuple[Any, ...]:
        state = {
            "units": self.units,
            "calendar": self._calendar,
            "models": self._models,
            "time_effects": self.time_effects,
        }
        return persistence.reduce(self, state)

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> GroupMean:
        model = object.__new__(cls)
        model.estimator = type(state["models"][0])
        model.time_effects = state["time_effects"]
        model.units = state["units"]
        model._calendar = state["calendar"]
        model._models = state["models"]
        return model


def _require_same_regressors(models: dict[Any, Any]) -> None:
    every = dict.fromkeys(name for model in models.values() for name in model.data.slope_names)
    for unit, model in models.items():
        for name in every:
            if name not in model.data.slope_names:
                raise InputError(
                    f"{name!r} takes at most two values in unit {label_text(unit)}, so it has "
                    "no slope to average there. Leave out that unit or that regressor."
                )


persistence.CLASSES["GroupMean"] = GroupMean
