"""What a table reads from one fit, whether it is ours or statsmodels'."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from .._errors import InputError
from .._inference import restrictions
from .._input.dates import RowNames
from .._report.summary import probability
from .estimates import Estimates
from .regression import RegressionResults


class Column(NamedTuple):
    """One fit's entries.

    ``estimates`` has a row for each coefficient, and the columns coef, lower and upper.
    ``terms`` names the deterministic ones, and ``changes`` those on the regressors' changes.
    ``facts`` are labelled as in a summary. ``flags`` is None if nothing was checked.
    """

    estimates: pd.DataFrame
    terms: list[str]
    changes: list[str]
    facts: dict[str, Any]
    flags: list[str] | None


class Fit(Protocol):
    """The least that `compare` needs of results."""

    @property
    def params(self) -> Any:
        """The estimates."""

    def conf_int(self, alpha: float) -> Any:
        """Their intervals."""


def _estimates(fit: Fit, names: list[str], alpha: float) -> pd.DataFrame:
    values = np.column_stack([np.asarray(fit.params), np.asarray(fit.conf_int(alpha))])
    return pd.DataFrame(values, names, ["coef", "lower", "upper"])


def _flagged(diagnostics: pd.DataFrame) -> list[str]:
    return list(diagnostics.index[diagnostics["flagged"]])


def _regression(fit: RegressionResults, alpha: float) -> Column:
    data, kept = fit._data, fit._kept
    facts = dict(fit._facts() if kept is None else kept["facts"])
    flags = _flagged(fit.diagnostics()) if kept is None else kept.get("flags")
    facts["Estimator"] = type(fit.model).__name__
    facts["Observations (T)"] = str(facts["Observations (T)"]).removesuffix(" + 1 presample")
    if fit._assumes_unit_roots:  # as do the estimators that have no c to show
        facts.pop("Known c", None)
    changes = {f"D.{name}" for name in data.regressors} - {*data.regressors, *data.terms}
    return Column(_estimates(fit, fit._names, alpha), data.terms, [*changes], facts, flags)


def _group_mean(fit: Any, alpha: float) -> Column:
    facts = fit._facts() | {
        "Estimator": f"Mean of {fit.model.estimator.__name__}",
        "Observations (T)": fit.nobs,
    }
    flags = _flagged(fit.diagnostics())
    return Column(_estimates(fit, fit._names, alpha), [], [], facts, flags)


def _statsmodels_names(fit: Any) -> list[str]:
    if isinstance(fit.params, pd.Series):
        return [str(name) for name in fit.params.index]
    return list(fit.model.data.param_names)


def _statsmodels(fit: Any, alpha: float) -> Column:
    model = fit.model
    facts = {
        "Estimator": type(model).__name__,
        "Dep. variable": model.endog_names,
        "Observations (T)": int(fit.nobs),
        "Inference": f"t({fit.df_resid:g})" if fit.use_t else "normal",
        "Covariance": getattr(fit, "cov_type", ""),
    }
    labels = model.data.row_labels
    if labels is not None:
        used = labels[-int(fit.nobs) :]  # a model with lags holds back its first rows
        facts["Sample"] = RowNames(used).span(0, -1)
    estimates = _estimates(fit, _statsmodels_names(fit), alpha)
    return Column(estimates, ["const", "Intercept"], [], facts, None)


def read_column(fit: Any, alpha: float) -> Column:
    """The entries of a regression, a group mean or statsmodels' results."""
    if isinstance(fit, RegressionResults):
        return _regression(fit, alpha)
    if isinstance(fit, Estimates):
        if hasattr(fit, "n_units"):
            return _group_mean(fit, alpha)
    elif np.ndim(getattr(fit, "params", 0)) == 1 and hasattr(fit, "use_t"):
        return _statsmodels(fit, alpha)
    raise InputError(
        f"It is a {type(fit).__name__}. Pass the results of one regression, from this library "
        "or from statsmodels, or those of a group mean."
    )


def pvalue_of(fit: Any, hypothesis: str) -> tuple[float, str]:
    """The p-value of the fit's own test of all the restrictions at once, and its text."""
    if not isinstance(fit, Estimates):
        restriction = restrictions.parse(hypothesis, _statsmodels_names(fit))
        pvalue = float(fit.wald_test(tuple(restriction), scalar=True).pvalue)
        return pvalue, probability(pvalue)
    is_single = len(restrictions.parse(hypothesis, fit._names).value) == 1
    ours: Any = fit
    pvalue = float((ours.t_test if is_single else ours.f_test)(hypothesis).pvalue)
    reach = fit._inference.reach("two-sided" if is_single else "joint")
    return pvalue, probability(pvalue, *reach)
