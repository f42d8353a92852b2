"""What error correction adds to its fit's column of a table."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.column import Column, TestRow, single_equation_rows
from .._checks.breaks import without_regimes


def error_correction_column(ecm: Any) -> Column:
    """The fit's column, with its test of cointegration, the adjustment and the half-life."""
    fit, column = ecm._fit, ecm._fit._column()
    derived = {f"Adjustment ({name})": row for name, *row in ecm.adjustment.itertuples()}
    derived["Half-life"] = [ecm.half_life, *ecm.half_life_interval]
    gap, *responses = ecm.conditional.to_numpy()
    derived |= single_equation_rows(
        column.outcome, gap, dict(zip(ecm.slopes.index, responses, strict=False))
    )
    # The check's own test, so that the p-value and the flag cannot disagree.
    pvalue = fit.diagnostics().loc["cointegration", "pvalue"]
    tests = [TestRow("no cointegration", pvalue)] if np.isfinite(pvalue) else []
    notes = ["The half-life is in observations."]
    if tests:
        kind = "combines a residual and an error-correction test"
        if without_regimes(fit._data) is not None:
            kind = "allows for the search for the regimes' dates"
        notes.append(f"The test of no cointegration {kind}.")
    return replace(
        column,
        settings={**column.settings, "Lagged changes": ecm.lags},
        flags=[*column.flags, *(check.name for check in ecm._checks if check.flagged)],
        imposed={} if ecm._imposed is None else ecm.slopes.to_dict(),
        derived=derived,
        derived_alpha=ecm.alpha,
        tests=tests,
        notes=notes,
    )
