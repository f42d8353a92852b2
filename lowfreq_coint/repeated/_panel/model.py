"""The mean of the slopes of a panel's units."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

import pandas as pd
from scipy.special import bdtrc

from ..._base import persistence
from ..._base.model import RegressionModel
from ..._errors import InputError, InputWarning, warn
from ..._input import options
from ..._input.columns import as_pandas
from ..._input.dummies import constants_dropped
from ..._input.labels import label_text
from ..._types import Frame
from ...cointegration import FMOLS
from .._refitting import complete_tuning, warn_once
from .least_squares import UnitOLS
from .results import GroupMeanResults
from .shared_shocks import Averages, add_averages, remove_time_effects
from .units import Layout, first_reason, for_each_unit, without_footer

# A single fit warns about this share of sound data, so some unit of a large panel will.
_FALSE_ALARM_RATE = 0.05


class GroupMean:
    """Fit one regression in each unit of a panel, and average the slopes.

    The units may have different slopes, dynamics and dates. Most users will call
    `from_formula`. The tests rest on the slopes' spread (Pesaran and Smith, 1995). A bias does
    not average out, so pass ``estimator=ModifiedTAOLS`` unless every root is known to be one.

    Parameters
    ----------
    endog : Series
        The dependent variable, indexed by entity and then time.
    exog : Series or DataFrame
        The regressors, with the same index.
    estimator : model class or "ols"
        The regression to fit in each unit, such as `ModifiedTAOLS` or `Comovement`. "ols"
        gives the published mean groups, which are biased if a regressor is endogenous.
    time_effects : bool
        Whether to remove from each series what is common to all units on each date. These
        effects are fitted together with each unit's own level, trend and dummies.
    common_factors : bool
        Whether to add each date's averages of the series to every unit's regression
        (Pesaran, 2006). That allows for shocks that hit the units unequally.
    on_failure : {"raise", "skip"}
        Whether a unit that cannot be fitted is an error, or is left out and listed in the
        results' ``failures``.
    **keywords
        The estimator's own keywords, such as ``trend``. ``deterministic`` and ``controls``
        need the index of `endog`.

    References
    ----------
    Pesaran, M. H. (2006). Estimation and inference in large heterogeneous panels with a
    multifactor error structure. *Econometrica* 74, 967-1012.

    Pesaran, M. H. and Smith, R. (1995). Estimating long-run relationships from dynamic
    heterogeneous panels. *Journal of Econometrics* 68, 79-113.

    Examples
    --------
    >>> import statsmodels.api as sm
    >>> import lowfreq_coint as lc
    >>> firms = sm.datasets.grunfeld.load_pandas().data.set_index(["firm", "year"])
    >>> res = lc.GroupMean(firms["invest"], firms["value"], estimator="ols").fit()
    >>> print(f"{res.params['value']:.2f}")
    0.12
    """

    @options.checked
    def __init__(
        self,
        endog: pd.Series,
        exog: pd.Series | pd.DataFrame,
        *,
        estimator: type[RegressionModel] | str = FMOLS,
        time_effects: bool = False,
        common_factors: bool = False,
        on_failure: str = "raise",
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
        self._choose(estimator, time_effects, common_factors, on_failure)
        layout = Layout(pd.DataFrame(endog), None, None)

        def build(unit: Any) -> Any:
            own = {name: layout.take(table, unit) for name, table in tables.items()}
            return self._class(**own, **keywords)

        self._attach(layout, build)

    @classmethod
    @options.checked
    def from_formula(
        cls,
        formula: str,
        data: Frame,
        *,
        entity: Hashable = None,
        time: Hashable | list[Hashable] = None,
        estimator: type[RegressionModel] | str = FMOLS,
        time_effects: bool = False,
        common_factors: bool = False,
        on_failure: str = "raise",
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
        estimator, time_effects, common_factors, on_failure
            As in `GroupMean`.
        **keywords
            The keywords of the estimator's ``from_formula``, such as ``trend``.
        """
        data = as_pandas(data)
        if not isinstance(data, pd.DataFrame):
            raise InputError("data must be a DataFrame, or a dict of columns.")
        if "subset" in keywords:
            raise InputError("A panel takes no subset=. Select the rows of data first.")
        if not isinstance(keywords.get("controls"), str | list | tuple | None):
            raise InputError("In a panel's formula, give controls= as terms, such as 'z'.")
        model = object.__new__(cls)
        model._choose(estimator, time_effects, common_factors, on_failure)
        data = without_footer(data, entity, time)
        layout = Layout(data, entity, time)

        def build(unit: Any) -> Any:
            return model._class.from_formula(formula, layout.take(data, unit), **keywords)

        model._attach(layout, build)
        return model

    def _choose(
        self, estimator: Any, time_effects: bool, common_factors: bool, on_failure: str
    ) -> None:
        """Check and keep the options."""
        self.estimator = estimator
        is_ols = isinstance(estimator, str) and estimator == "ols"
        self._class = UnitOLS if is_ols else estimator
        if not (isinstance(self._class, type) and issubclass(self._class, RegressionModel)):
            raise InputError(
                f"estimator={estimator!r} is not allowed. Use the class of a regression, such "
                "as FMOLS or ModifiedTAOLS, or 'ols'."
            )
        self.time_effects = options.flag("time_effects", time_effects)
        self.common_factors = options.flag("common_factors", common_factors)
        self.on_failure = options.choice("on_failure", on_failure, ("raise", "skip"))
        if self.common_factors and self.time_effects:
            raise InputError(
                "Time effects are a common factor that hits all units alike, so "
                "common_factors=True allows for them. Use time_effects=False."
            )
        if self.common_factors and self._class._x_lag:
            raise InputError(
                "common_factors=True is not for predictive regressions, because a date's "
                "averages are unknown when its forecast is made. Use time_effects=True."
            )

    def _attach(self, layout: Layout, build: Callable[[Any], Any]) -> None:
        self._calendar = layout.calendar
        self._averages: Averages | None = None
        self._failures: dict[Any, str] = {}
        skipped = self._failures if self.on_failure == "skip" else None
        with constants_dropped() as dropped:
            models, warnings = for_each_unit(layout.units, build, skipped)
        _require_used(dropped, models)
        models = _with_same_slopes(models, skipped)
        if self.time_effects or self.common_factors:
            models = self._without_shared_shocks(models, skipped)
        self.units = layout.units[[unit in models for unit in layout.units]]
        self._models = list(models.values())
        seen = {unit: warnings[unit] for unit in models if unit in warnings}
        warn_once(seen, len(models), "units", label_text)

    def _without_shared_shocks(
        self, models: dict[Any, Any], skipped: dict[Any, str] | None
    ) -> dict[Any, Any]:
        """Rebuild the units. If some then fail, start again, so that they leave no trace."""
        if self.common_factors:
            change, self._averages = add_averages(models, self._calendar)
        else:
            change = remove_time_effects(models, self._calendar)
        changed = _with_same_slopes(for_each_unit(models, change, skipped)[0], skipped)
        if len(changed) == len(models):
            return changed
        return self._without_shared_shocks({unit: models[unit] for unit in changed}, skipped)

    @options.checked
    def fit(self, **tuning: Any) -> GroupMeanResults:
        """Fit each unit with ``tuning``, the keywords of the estimator's ``fit``, and average.

        Automatic tuning is chosen for each unit. The units' warnings are kept in the results.
        They are issued, once and with a count, if more give them than chance would explain.
        """
        options.refuse_misplaced(tuning, self._class, in_fit=True, shown="GroupMean")
        tuning = complete_tuning(self._models[0], tuning)
        models = dict(zip(self.units, self._models, strict=True))
        failures = dict(self._failures)
        skipped = failures if self.on_failure == "skip" else None
        fits, warnings = for_each_unit(models, lambda unit: models[unit].fit(**tuning), skipped)
        results = GroupMeanResults(
            model=self,
            _fits=list(fits.values()),
            _warnings=[[message for _, message in warnings.get(unit, [])] for unit in fits],
            _failed=pd.Index(list(failures), name=self.units.name),
            _reasons=list(failures.values()),
        )
        if failures:
            warn(
                f"{len(failures)} of {len(failures) + len(fits)} units cannot be fitted and "
                f"are left out; see `failures`. {first_reason(failures)}",
                InputWarning,
            )
        if warnings and bdtrc(len(warnings) - 1, len(fits), _FALSE_ALARM_RATE) < 0.05:
            warn_once(warnings, len(fits), "units", label_text)
        return results

    def __reduce__(self) -> tuple[Any, ...]:
        state = {
            "units": self.units,
            "calendar": self._calendar,
            "models": self._models,
            "time_effects": self.time_effects,
            "averages": self._averages,
            "on_failure": self.on_failure,
            "failures": (pd.Index(list(self._failures)), list(self._failures.values())),
        }
        return persistence.reduce(self, state)

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> GroupMean:
        model = object.__new__(cls)
        unit_class, averages = type(state["models"][0]), state.get("averages")
        model._choose(
            "ols" if unit_class is UnitOLS else unit_class,
            state["time_effects"],
            averages is not None,
            state.get("on_failure", "raise"),
        )
        model.units = state["units"]
        model._calendar = state["calendar"]
        model._models = state["models"]
        model._averages = averages and Averages(*averages)
        model._failures = dict(zip(*state.get("failures", ()), strict=True))
        return model


def _require_used(dropped: list[str], models: dict[Any, Any]) -> None:
    """Refuse a column that every unit has dropped."""
    datasets = [model.data for model in models.values()]
    used = {name for data in datasets for name in data.dummies + data.slope_names}
    for name in dropped:
        if name not in used:
            raise InputError(
                f"{name!r} is constant within every unit that can be fitted. Remove it; each "
                "unit has its own constant."
            )


def _with_same_slopes(models: dict[Any, Any], skipped: dict[Any, str] | None) -> dict[Any, Any]:
    """The models, each of which must have every slope that another has."""
    every = dict.fromkeys(name for model in models.values() for name in model.data.slope_names)

    def check(unit: Any) -> Any:
        for name in every:
            if name not in models[unit].data.slope_names:
                raise InputError(
                    f"{name!r} is constant or a dummy there, so it has no slope to average."
                )
        return models[unit]

    return for_each_unit(models, check, skipped)[0]


persistence.CLASSES["GroupMean"] = GroupMean
