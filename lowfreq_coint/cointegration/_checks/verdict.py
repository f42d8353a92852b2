"""The `cointegration` row of a fit's checks, and what it says when it is flagged."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from ..._inference.diagnostics import Finding
from ..._input.data import Data
from ..._input.options import Seed
from ..._numerics import Array
from ..._numerics.cointegration import cointegration_bootstrap, engle_granger, gregory_hansen
from ..._report.summary import interval, lines_of_note
from ..._report.verdicts import p_equals
from .._comovement.model import Comovement
from .breaks import has_regimes, is_step, why_no_break_test, without_regimes
from .no_cointegration import CointegrationTest

# The null is the fault, so a fit is flagged unless it is rejected at this level.
_EVIDENCE_LEVEL = 0.10
# A warning that many fits get is read only if it is short.
_MOST_LINES = 4


class Evidence(NamedTuple):
    """A test of no cointegration, and the words that name it."""

    name: str
    statistic: float
    pvalue: float


def evidence(data: Data, n_boot: int = 999, rng: Seed = 0) -> Evidence:
    """The combined test or, for a fit with regimes, one that allows for finding their date.

    At the date that fits best, unrelated series often look cointegrated. Gregory and Hansen's
    test allows for that search. Where it cannot be made, the regimes get no credit. A shift in
    the constant alone needs no allowance, because it is estimated from the changes.
    """
    # A control's coefficient is estimated too, which the test must count.
    name, tested = "combined test", data.with_controls_as_regressors()
    if (plain := without_regimes(data)) is not None:
        columns = engle_granger.without_dummies(plain.system)
        rows = cointegration_bootstrap.rows_to_test(columns[:, -1])
        if not why_no_break_test("regime", plain, len(rows) - 1, columns.shape[1] - 1):
            return _with_a_break(columns, rows, plain.n_trend)
        name, tested = "tested without the regimes", plain
    test = CointegrationTest(tested, "combined", "unknown", "aic", None, n_boot, rng)
    return Evidence(name, test.statistic, test.pvalue)


def _with_a_break(columns: Array, rows: range, n_trend: int) -> Evidence:
    columns = cointegration_bootstrap.on_rows(columns, rows, n_trend)
    found, null = gregory_hansen.break_test(
        columns, n_trend, "regime", "aic", phillips=False, unit_roots=False
    )
    statistic = float(found.path.min())
    return Evidence("test with a break at any date", statistic, null.pvalue(statistic))


def _comovement_intervals(data: Data) -> str:
    """Words that give `Comovement`'s interval for each slope, unless that fit is in doubt."""
    try:
        fit = Comovement._of(data).fit()
    except InputError:
        return ""
    # Few degrees of freedom make an interval long, and not invalid.
    if any(row.flagged and row.name != "degrees_of_freedom" for row in fit._diagnostics):
        return ""
    limits = zip(data.slope_names, np.asarray(fit.conf_int()), strict=True)
    return ", ".join(f"{name} {interval(pair, 2)}" for name, pair in limits)


def _may_try_a_break(data: Data) -> bool:
    """Whether the fit has no break yet, and the test with one can be made."""
    if has_regimes(data) or any(map(is_step, data.extra.T)):
        return False
    n_regressors = len(data.slope_names) + engle_granger.smooth_terms(data.system).shape[1]
    return not why_no_break_test("regime", data, data.nobs, n_regressors)


def cointegration(data: Data, is_contradicted: Callable[[], bool]) -> Finding:
    """Flag a fit unless a test finds cointegration, and lead to a slope that needs none.

    ``is_contradicted`` says whether a test with the opposite null rejects it, which tells
    contrary evidence from weak evidence.
    """
    test = evidence(data)
    if test.pvalue < _EVIDENCE_LEVEL:
        return Finding(test.statistic, test.pvalue, False, "")

    found = f"{test.name}, {p_equals(test.pvalue)}"
    doubt = f"These data cannot confirm cointegration ({found})"
    if is_contradicted():
        doubt = f"The data speak against cointegration ({found}; shin_test() rejects it)"
    doubt += ", which the slopes assume."
    hint = ""
    if _may_try_a_break(data):
        hint = " Try cointegration_test(breaks='regime') too."

    advice = f"{doubt} Report Comovement, which does not.{hint}"
    if intervals := _comovement_intervals(data):
        full = f"{doubt} Comovement does not, and gives (95%) {intervals}."
        for text in (full, full + hint):
            if len(lines_of_note(f"Warning (cointegration): {text}")) <= _MOST_LINES:
                advice = text
    return Finding(test.statistic, test.pvalue, True, advice)
