"""The printed report of the unit root tests for a bounded series."""

from typing import Any

import numpy as np
import pandas as pd

from .._numerics import Array
from .._report.summary import Table, number, percent, probability
from ._five_tests import NULL

LABELS = ("ADF-alpha", "ADF-t", "MZ-alpha", "MZ-t", "MSB")


def bound_facts(bounds: Array) -> dict[str, Any]:
    """Fixed bounds, or the range of moving ones."""
    if bounds.ndim == 1:
        return {"Bounds": "[{:g}, {:g}]".format(*bounds)}
    facts = {}
    for name, bound in zip(("Lower bound", "Upper bound"), bounds, strict=True):
        least, most = bound.min(), bound.max()
        facts[name] = f"{least:g}" if least == most else f"moves, {least:.4g} to {most:.4g}"
    return facts


def tests_table(tests: pd.DataFrame, n_sim: int, alpha: float) -> Table:
    """The five tests, under the decision of ADF-t."""

    def shown(pvalue: float) -> str:
        # The smallest p-value that n_sim paths can give is printed as an upper bound.
        return probability(pvalue * (1 - 1e-9), 1 / (n_sim + 1))

    rows = [
        [label, number(statistic, 3), shown(pvalue), f"{se:.3f}", shown(unbounded)]
        for label, (statistic, pvalue, se, unbounded) in zip(
            LABELS, tests.to_numpy(), strict=True
        )
    ]
    verb = "rejects" if tests.loc["adf_t", "pvalue"] <= alpha else "does not reject"
    title = f"ADF-t {verb} the unit root at {percent(alpha)}."
    return Table(title, ["", "statistic", "p-value", "sim. error", "p ignoring bounds"], rows)


def null_notes(bounds: Array, critical_values: dict[str, float]) -> list[str]:
    """What is tested, and when it is rejected."""
    null = NULL if np.isfinite(bounds).any() else "Null: the series has a unit root."
    critical = ", ".join(f"{value:.2f} ({level})" for level, value in critical_values.items())
    return [f"{null} Small statistics reject.", f"Critical values of ADF-t: {critical}."]


def changed_conclusions(tests: pd.DataFrame, alpha: float) -> list[str]:
    """Name the tests that would decide otherwise without the bounds."""
    respecting = tests["pvalue"].to_numpy() <= alpha
    ignoring = tests["pvalue_unbounded"].to_numpy() <= alpha
    only_if = {"ignored": ignoring & ~respecting, "respected": respecting & ~ignoring}
    return [
        f"The bounds change the conclusion. At {percent(alpha)}, the unit root is rejected "
        f"by {', '.join(np.array(LABELS)[rejects])} only if the bounds are {verb}."
        for verb, rejects in only_if.items()
        if rejects.any()
    ]


def lag_sum_near_one(lag_sum: float, lags: int, variance_lags: int) -> str:
    """Say that the long-run variance has fewer lags than were asked for or selected."""
    return (
        f"The coefficients of the {lags} lagged changes sum to {lag_sum:.2f}, which is about "
        "one or more and makes the long-run variance explode. That variance, and the four "
        f"tests other than ADF-t, use {variance_lags} lags instead. Rely on ADF-t, and check "
        "whether the changes have a trend or a unit root of their own."
    )
