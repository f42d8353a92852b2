"""The answers that results keep when their data are removed."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..._errors import InputError
from ..._inference.inference import Inference, Wald
from ..._inference.restrictions import Linear, Restriction
from ..._input.removed_data import DataRemovedError
from ..._numerics import Array
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import Estimate
from ..._report.summary import Table

SUMMARY_LEVEL = 0.05
_INTERVAL_LEVELS = (0.01, 0.05, 0.1)
_ATTRIBUTES = ("_coefficients", "df_resid", "rsquared", "rsquared_adj", "long_run_variance")


def answers(results: Any) -> dict[str, Any]:
    """Work out, in types that can be saved, what would otherwise need the data."""
    inference = results._inference
    facts, tables, notes = results._summary_parts(SUMMARY_LEVEL)
    intervals = {}
    for alpha in _INTERVAL_LEVELS:
        with suppress(InputError):  # a level out of reach
            intervals[alpha] = np.asarray(results.conf_int(alpha))
    is_student = type(inference) is Wald and isinstance(inference.distribution, Student)
    return {
        "attributes": {
            name: getattr(results, name) for name in _ATTRIBUTES if hasattr(results, name)
        },
        "facts": {label: str(value) for label, value in facts.items()},
        "tables": [
            [table.title, list(table.header), [list(row) for row in table.rows]]
            for table in tables
        ],
        "notes": list(notes),
        "flags": [check.name for check in results._diagnostics if check.flagged],
        "sample": list(results._column().sample),
        "is_student": is_student,
        "df": inference.df,
        "label": inference.label,
        "reach": inference.reach("two-sided"),
        "pvalues": results._pvalues,
        "intervals": intervals,
    }


def summary_parts(kept: dict[str, Any], alpha: float) -> tuple[Any, list[Table], list[str]]:
    """The facts, tables and notes of the summary as it was."""
    if alpha != SUMMARY_LEVEL:
        raise DataRemovedError.of(f"A summary at alpha={alpha:g}")
    return kept["facts"], [Table(*parts) for parts in kept["tables"]], kept["notes"]


class KeptInference(Inference):
    """Inference that depended on the data. It knows the usual answers, and refuses the rest."""

    def __init__(self, estimate: Estimate, kept: dict[str, Any]) -> None:
        self.estimate, self.df, self.label = estimate, kept["df"], kept["label"]
        self._kept = kept

    def reach(self, alternative: str) -> tuple[float, float]:
        """See `Inference.reach`."""
        return self._kept["reach"]

    @staticmethod
    def _position(row: Array, is_kept: bool) -> int:
        if not is_kept or np.count_nonzero(row) != 1 or row.sum() != 1:
            raise DataRemovedError.of("This test or interval")
        return int(row.argmax())

    def _pvalue(self, restriction: Linear, alternative: str) -> float:
        is_kept = alternative == "two-sided" and restriction.value[0] == 0
        return float(self._kept["pvalues"][self._position(restriction.matrix[0], is_kept)])

    def _interval(self, row: Array, alpha: float) -> Array:
        position = self._position(row, alpha in self._kept["intervals"])
        return self._kept["intervals"][alpha][position]

    def joint(self, restriction: Restriction) -> tuple[float, float]:
        """See `Inference.joint`."""
        raise DataRemovedError.of("A joint test")


def inference(estimate: Estimate, kept: dict[str, Any]) -> Inference:
    """The inference of results that were saved without their data."""
    if kept["is_student"]:
        return Wald(estimate, Student(kept["df"]))
    return KeptInference(estimate, kept)
