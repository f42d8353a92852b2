"""The column of a table for results from statsmodels."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import InputError
from .._inference import restrictions
from .._inference.hypotheses import WaldTestResults
from .._inference.inference import Wald
from .._input.dates import RowNames
from .._numerics.core.distributions import Student
from .._numerics.core.linear import Estimate
from .._types import Hypothesis
from .column import Column, Sample, single_equation_rows
from .estimates import Estimates


class _WaldEstimates(Estimates):
    """Estimates with the t or normal tests that statsmodels gives them."""

    def __init__(self, names: list[str], params: Any, cov: Any, df: float) -> None:
        self._names, self._estimate = names, Estimate(np.asarray(params), np.asarray(cov))
        self._inference = Wald(self._estimate, Student(df))

    def f_test(self, r_matrix: Hypothesis) -> WaldTestResults:
        """Test linear restrictions jointly."""
        restriction = restrictions.parse(r_matrix, self._names)
        return WaldTestResults(self._inference, restriction, self._names, True)


def is_from_statsmodels(fit: Any) -> bool:
    """Whether these are statsmodels' results, for one equation."""
    has_data = hasattr(getattr(fit, "model", None), "data")
    return np.ndim(getattr(fit, "params", 0)) == 1 and hasattr(fit, "use_t") and has_data


def _sample(fit: Any) -> Sample:
    labels, held_back = fit.model.data.row_labels, getattr(fit.model, "hold_back", None)
    # ARDL's nobs leaves out only the rows that the lags of y cost.
    nobs = int(fit.nobs) if held_back is None else len(fit.model.data.endog) - held_back
    if labels is None:
        return Sample("", "", nobs)
    return Sample.of(RowNames(labels), len(labels) - nobs, -1, nobs)  # lags cost the first rows


def _long_run(column: Column, fit: Any, alpha: float) -> Column:
    """A UECM's long-run relation and adjustment, in place of its one equation.

    Its cointegrating vector is one on y, so the slopes have the opposite sign.
    """
    short_run, cov = column.coefficients, np.asarray(fit.ci_cov_params())
    names = [name.removesuffix(".L1") for name in short_run._names[: len(cov)]]
    y = int(cov.diagonal().argmin())  # the one has no variance
    others = np.arange(len(cov)) != y
    slopes = _WaldEstimates(
        names[:y] + names[y + 1 :],
        -np.asarray(fit.ci_params)[others],
        cov[np.ix_(others, others)],
        short_run._inference.df,
    )
    equation = short_run.summary_frame(alpha)[["coef", "ci_lower", "ci_upper"]]
    same_date = {name: f"D.{name}.L0" for name in names[y + 1 :]}
    responses = {x: equation.loc[row] for x, row in same_date.items() if row in equation.index}
    return replace(
        column,
        coefficients=slopes,
        outcome=names[y],
        terms=names[:y],
        derived=single_equation_rows(names[y], equation.iloc[y], responses),
        notes=["UECM's coefficients are long-run, with intervals by the delta method."],
    )


def statsmodels_column(fit: Any, alpha: float) -> Column:
    """What statsmodels reports, whether or not that is valid for persistent series."""
    model = fit.model
    names = [str(name) for name in getattr(fit.params, "index", model.data.param_names)]
    # With clusters, the tests have fewer degrees of freedom than the residuals.
    df = getattr(fit, "df_resid_inference", fit.df_resid) if fit.use_t else np.inf
    try:
        estimates = _WaldEstimates(names, fit.params, fit.cov_params(), df)
        sample = _sample(fit)
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(
            f"statsmodels cannot give its covariance or its rows ({error}). If its data were "
            "removed, fit it again."
        ) from error
    column = Column(
        estimates,
        type(model).__name__,
        model.endog_names,
        sample,
        {"Inference": estimates._inference.label, "Covariance": getattr(fit, "cov_type", "")},
        terms=["const", "Intercept"],
    )
    return _long_run(column, fit, alpha) if hasattr(fit, "ci_params") else column
