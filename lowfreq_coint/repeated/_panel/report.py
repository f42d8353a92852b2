"""A group mean's summary, and its column in a table of fits."""

from typing import Any

import numpy as np

from ..._base.column import Column, estimator_name
from ..._inference.diagnostics import diagnostic_notes
from ..._inference.hypotheses import coefficient_table
from ..._input.labels import label_text
from ..._report.summary import TREND_WORDS, Summary, Table, number, probability
from .._refitting import count_messages
from .least_squares import BIAS_NOTE
from .mean_inference import has_unknown_roots
from .units import unit_list

_UNCHECKED_NOTE = "The checks of a panel do not include its test of no cointegration."


def _settings(results: Any) -> dict[str, Any]:
    model = results.model
    time_effects = "removed" if model.time_effects else "not removed"
    return {
        "Trend": TREND_WORDS[results._data.trend],
        "Time effects": "among the factors" if model.common_factors else time_effects,
        "Common factors": "removed" if model.common_factors else "not removed",
        "Inference": results._inference.label,
    }


def _lengths(results: Any) -> str:
    """The units' T, or its range."""
    lengths = sorted({fit.nobs for fit in results._fits})
    return str(lengths[0]) if len(lengths) == 1 else f"{lengths[0]} to {lengths[-1]}"


def column(results: Any) -> Column:
    """The entries of a group mean in `compare`."""
    estimator = results.model.estimator
    sizes = {"Observations (T)": _lengths(results), "Units": results.n_units}
    return Column(
        results,
        f"Mean of {'OLS' if estimator == 'ols' else estimator_name(estimator)}",
        results._data.ynames,
        settings=sizes | {"Observations in all": results.nobs} | _settings(results),
        flags=[check.name for check in results._checks if check.flagged],
        notes=[_UNCHECKED_NOTE, *([BIAS_NOTE] if estimator == "ols" else [])],
    )


def _facts(results: Any) -> dict[str, Any]:
    test = next(check for check in results._checks if check.name == "dependence")
    found = f"{test.statistic:.2f}, p-value {probability(test.pvalue)}"
    return {
        "Dep. variable": results._data.ynames,
        "Sample": f"{results.n_units} units, T = {_lengths(results)}",
        **_settings(results),
        "Dependence (CD)": found if np.isfinite(test.statistic) else "not tested",
    }


def _spread_table(results: Any) -> Table:
    rows = [
        [name, *map(number, [*np.quantile(slopes, [0, 0.5, 1]), slopes.std(ddof=1)])]
        for name, slopes in zip(results._names, results._slopes.T, strict=True)
    ]
    return Table("The units' slopes", ["", "smallest", "median", "largest", "std dev"], rows)


def _notes_on_units(results: Any) -> list[str]:
    notes, failures, unbounded = [], results.failures, results._unbounded
    if len(failures):
        notes.append(
            f"Left out, for the reasons in failures, are {len(failures)} of "
            f"{len(failures) + results.n_units} units: {unit_list(failures.index)}. The mean "
            "stands for the rest."
        )
    if len(unbounded):
        notes.append(
            f"A slope's 95% interval is unbounded in {len(unbounded)} of {results.n_units} "
            f"units: {unit_list(unbounded)}. A root may be zero or less there, so the slope "
            "is not identified. The mean includes them."
        )
    warnings = dict(zip(results._units, results._warnings, strict=True))
    return notes + count_messages(warnings, results.n_units, "units", label_text)


def _notes_on_method(results: Any) -> list[str]:
    notes, first = [], results._fits[0]
    flagged = [check.name for check in results._checks if check.flagged]
    if results.model.estimator == "ols":
        notes.append(BIAS_NOTE)
    elif has_unknown_roots(first):
        notes.append(
            "Each slope is at its unit's estimated root, which tends to be too low. The "
            "p-values and intervals are widened to allow for that."
        )
    elif first._assumes_unit_roots and "roots" not in flagged:
        notes.append(
            "The tests assume that every root is exactly one, and fail badly otherwise. "
            "With few units the check of the roots can miss a failure. ModifiedTAOLS "
            "allows roots below one."
        )
    terms = dict.fromkeys(name for fit in results._fits for name in fit.model.data.dummies)
    if terms:
        notes.append(f"Also fitted, with coefficients that are not shown: {unit_list(terms)}.")
    if results._common:
        notes.append(
            f"Common to all units: {', '.join(results._common)}. Such a slope includes the "
            "effect of any factor that moves with it. Its standard error adds the error that "
            "all units share, as Comovement would find it."
        )
    return notes


def summary(results: Any, alpha: float) -> Summary:
    """The mean slopes, their spread, Pedroni's t and what the checks found."""
    means = coefficient_table(
        "Mean slope, tested by the spread across units",
        results.summary_frame(alpha),
        alpha,
        (0.0, 1.0),
        with_t=results._inference.uses_t,
    )
    tables = [means, _spread_table(results)]
    notes = diagnostic_notes(results._checks) + _notes_on_units(results)
    notes += _notes_on_method(results)
    if results._pedroni_obstacle:
        notes.append(f"{results._pedroni_obstacle} It is not shown.")
    else:
        pedroni = results.pedroni_test(np.eye(len(results._names)))
        tables.append(pedroni._table("Is the slope zero in every unit?"))
        notes += pedroni._notes()
    estimator = results.model.estimator
    title = f"Group mean of {'OLS' if estimator == 'ols' else estimator.__name__}"
    return Summary(title, _facts(results), tables, notes)
