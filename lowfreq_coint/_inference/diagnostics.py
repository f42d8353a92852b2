"""Checks of a fit's assumptions, as a frame and as notes for its summary."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd


class Diagnostic(NamedTuple):
    """The check of one assumption. A statistic or p-value that does not exist is NaN.

    If the check is ``flagged``, the ``advice`` says what is wrong and names the remedy.
    """

    name: str
    statistic: float
    pvalue: float
    flagged: bool
    advice: str


def diagnostics_frame(checks: Sequence[Diagnostic]) -> pd.DataFrame:
    """One row for each check, labelled by its name."""
    return pd.DataFrame(checks, columns=Diagnostic._fields).set_index("name").rename_axis(None)


def diagnostic_notes(checks: Sequence[Diagnostic]) -> list[str]:
    """The advice of each flagged check, or one line to say that there is none."""
    notes = [f"Warning ({check.name}): {check.advice}" for check in checks if check.flagged]
    if checks and not notes:
        notes.append("No check in diagnostics() is flagged.")
    return notes
