"""Checks of a fit's assumptions, as a frame and as notes for its summary."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._errors import InputError


class Diagnostic(NamedTuple):
    """The check of one assumption. A statistic or p-value that does not exist is NaN.

    If the check is ``flagged``, the ``advice`` says what is wrong and names the remedy.
    """

    name: str
    statistic: float
    pvalue: float
    flagged: bool
    advice: str


class Doubt(NamedTuple):
    """A warning that a fit gave. Its ``kind`` is the name of the check that it belongs to."""

    kind: str
    text: str

    @classmethod
    def from_saved(cls, saved: str | tuple[str, str]) -> Doubt:
        """Read a doubt from a file. Formats 1 to 3 kept only the text, and had two kinds."""
        if not isinstance(saved, str):
            return cls(*saved)
        return cls("stationary" if saved.startswith("The root of") else "moving_average", saved)


class Finding(NamedTuple):
    """What a check found, with the advice that applies if it is flagged."""

    statistic: float
    pvalue: float
    flagged: bool | np.bool_
    advice: str


def run_check(name: str, check: Callable[[], Finding | str]) -> Diagnostic:
    """Run a check, which returns a `Finding`, or the reason why it does not apply.

    A fit that succeeded must always print. So a check that the data defeat gives a row
    of NaN with the reason, and no error.
    """
    degenerate = "a series is fitted exactly by its own past, or by the others."
    try:
        with np.errstate(all="ignore"):
            found = check()
    except InputError as error:
        found = str(error)
    except np.linalg.LinAlgError:
        found = degenerate
    if not isinstance(found, str) and not np.isfinite(found.statistic):
        found = degenerate
    if isinstance(found, str):
        return Diagnostic(name, np.nan, np.nan, False, f"Not checked: {found}")
    advice = found.advice if found.flagged else ""
    flagged = bool(found.flagged)
    return Diagnostic(name, float(found.statistic), float(found.pvalue), flagged, advice)


def diagnostics_frame(checks: Sequence[Diagnostic]) -> pd.DataFrame:
    """One row for each check, labelled by its name."""
    return pd.DataFrame(checks, columns=Diagnostic._fields).set_index("name").rename_axis(None)


def diagnostic_notes(checks: Sequence[Diagnostic]) -> list[str]:
    """The advice of each flagged check, or one line to say that there is none."""
    notes = [f"Warning ({check.name}): {check.advice}" for check in checks if check.flagged]
    if checks and not notes:
        notes.append("No check in diagnostics() is flagged.")
    return notes
