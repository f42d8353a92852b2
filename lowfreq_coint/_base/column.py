"""What results tell `compare` about themselves: a `Column`, from their method ``_column``."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._input.data import Data
from .._input.dates import RowNames
from .._numerics.core.long_run import AUTOREGRESSIVE
from .._report.summary import TREND_WORDS, number
from .estimates import Estimates
from .tuning import tuning_used

# How a paper writes the names of the classes.
_ESTIMATORS = {
    **{"FMOLS": "FM-OLS", "IMOLS": "IM-OLS", "TAOLS": "TA-OLS"},
    **{"ModifiedTAOLS": "Modified TA-OLS", "PredictiveIVX": "Predictive IVX"},
    **{"SimilarT": "Similar t", "BoundedADF": "Bounded ADF"},
}


class Sample(NamedTuple):
    """The first and last observations of a regression, as written, and their number."""

    first: str
    last: str
    nobs: int

    @classmethod
    def of(cls, names: RowNames, first: int, last: int, nobs: int) -> Sample:
        """The sample between two rows."""
        return cls(names.describe(first), names.text(last), nobs)


class TestRow(NamedTuple):
    """A p-value, the range in which it is no mere bound, and any settings that it adds."""

    label: str
    pvalue: float
    reach: tuple[float, float] = (0.0, 1.0)
    settings: Mapping[str, str] = {}


@dataclass(frozen=True)
class Column:
    """One fit's entries in a table.

    ``coefficients`` gives the estimates, intervals and tests. ``terms`` names those that are
    deterministic, which come last, and ``changes`` those that are shown only on request.
    ``imposed`` holds slopes that were not estimated, and replaces ``coefficients``' own.

    ``derived`` has more estimates, each with its lower and upper limit at ``derived_alpha``.
    ``settings`` maps the label of a row to its text. ``flags`` names the checks that are
    flagged, and is None if nothing was checked.
    """

    coefficients: Estimates
    estimator: str
    outcome: str
    sample: Sample | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    flags: Sequence[str] | None = None
    terms: Collection[str] = ()
    changes: Collection[str] = ()
    imposed: Mapping[str, float] = field(default_factory=dict)
    derived: Mapping[str, Sequence[float]] = field(default_factory=dict)
    derived_alpha: float | None = None
    tests: Sequence[TestRow] = ()
    notes: Sequence[str] = ()
    # Whether a zero coefficient is a null of interest, which stars can mark.
    takes_stars: bool = True


def estimator_name(model_class: type) -> str:
    """The name of an estimator in a paper."""
    return _ESTIMATORS.get(model_class.__name__, model_class.__name__)


def single_equation_rows(
    outcome: str, adjustment: Any, responses: Mapping[str, Any]
) -> dict[str, Sequence[float]]:
    """Label y's adjustment given the same date's changes in x, and its responses to them."""
    rows = {f"Adjustment ({outcome}), given x": list(adjustment)}
    return rows | {f"Short run ({name})": list(found) for name, found in responses.items()}


def sample_used(data: Data, lost_first: int = 0, lost_last: int = 0) -> Sample:
    """The observations after the presample, less any that a method loses at each end."""
    first, last = 1 + lost_first, data.nobs - lost_last
    return Sample.of(data.row_names, first, last, last - first + 1)


def _main_tuning(results: Any) -> dict[str, Any]:
    """The keywords of ``fit`` that a paper reports."""
    tuning, rows = tuning_used(results), {}
    if "cov_type" in tuning:
        rows["Covariance"] = tuning["cov_type"]
    if "drift" in tuning and "n_basis" in tuning and results._data.n_trend == 1:
        rows["Drift in x"] = "allowed" if tuning["drift"] else "assumed absent"
    if np.any(tuning.get("c")):
        rows["Known c"] = ", ".join(f"{c:.4g}" for c in np.ravel(tuning["c"]))
    if "n_basis" in tuning:
        rows["Bases (K)"] = tuning["n_basis"]
    if tuning.get("basis", "fourier") != "fourier":
        rows["Basis"] = tuning["basis"]
    if tuning.get("kernel") == AUTOREGRESSIVE:
        rows |= {"Kernel": tuning["kernel"], "Order": tuning["bandwidth"]}
    elif "kernel" in tuning:
        rows |= {"Kernel": tuning["kernel"], "Bandwidth": number(tuning["bandwidth"], 2)}
    if "leads" in tuning:
        rows["Lags, leads"] = f"{tuning['lags']}, {tuning['leads']}"
    if tuning.get("df_adjust"):
        rows["Df adjustment"] = "yes"
    if tuning.get("method") == "lagged":
        rows["Instrument lag"] = tuning["instrument_lag"]
    if "horizon" in tuning:
        rows["Horizon"] = tuning["horizon"]
    if tuning.get("horizon", 1) > 1:
        rows["Slopes"] = "per period"
    if tuning.get("ar"):
        rows["Errors' AR order"] = tuning["ar"]
    return rows


def column_of(results: Any, sample: Sample | None = None, flags: Any = None) -> Column:
    """The column of any `Results`. Change what differs with `dataclasses.replace`."""
    data = results._data
    if flags is None:
        flags = [check.name for check in results._diagnostics if check.flagged]
    settings = {"Trend": TREND_WORDS[data.trend], "Inference": results._inference.label}
    if dropped := data.positions[1] - data.positions[0] - data.nobs:
        settings = {"Missing dates": str(dropped)} | settings
    return Column(
        results,
        estimator_name(type(results.model)),
        data.ynames,
        sample or sample_used(data),
        settings | _main_tuning(results),
        flags,
        data.terms,
        {f"D.{name}" for name in data.regressors} - {*data.slope_names, *data.terms},
    )
