"""What the ``drift`` keyword comes to, and what to say of a drift that a fit ignores.

The evidence itself is in `_numerics.cointegration.drift_evidence`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._errors import InputError
from .._input import options
from .._input.data import Data
from .._numerics.cointegration import drift_evidence
from .._numerics.core.system import System
from .diagnostics import Diagnostic, Doubt


def _decide(drift: Any, system: System, rule: Callable[[System], bool]) -> bool:
    """Check the keyword. "auto" leaves the decision to the rule."""
    if isinstance(drift, str) and drift == "auto":
        return rule(system)
    if not isinstance(drift, bool | np.bool_):
        raise InputError(f"drift={drift!r} is not allowed. Use 'auto', True or False.")
    return bool(drift)


def constant_allows_drift(drift: Any, data: Data) -> bool:
    """Decide whether a fit's constant is corrected for a drift in the regressors."""
    allows = _decide(drift, data.system, drift_evidence.is_significant)
    if allows and data.trend == "n":
        raise InputError("drift=True corrects the constant, and trend='n' has none. Use 'c'.")
    return allows


def _too_many_roots(system: System) -> bool:
    return system.n_trend == 1 and system.x.shape[1] > options.MOST_ROOTS_IN_A_TEST


def _roots_need_trend(system: System) -> bool:
    if system.n_trend > 1 or system.x.shape[1] <= drift_evidence.FEW_REGRESSORS:
        return drift_evidence.is_plausible(system)
    return not _too_many_roots(system) and drift_evidence.is_clear(system)


def roots_allow_drift(drift: Any, system: System) -> bool:
    """Decide whether the regressors' roots are found around a trend."""
    allows = _decide(drift, system, _roots_need_trend)
    if allows and _too_many_roots(system):
        raise InputError(
            f"drift=True takes at most {options.MOST_ROOTS_IN_A_TEST} regressors, because "
            "each slope then depends on every root. Use trend='ct'."
        )
    return allows


def _row(advice: str) -> list[Diagnostic]:
    return [Diagnostic("drift", np.nan, np.nan, True, advice)]


def ignored_by_constant(data: Data) -> list[Diagnostic]:
    """The row, if one is due, for a fit whose constant was not corrected."""
    if not drift_evidence.is_significant(data.system):
        return []
    lower_terms = data.terms[: max(data.n_trend - 1, 1)]
    return _row(
        f"Do not rely on {' and '.join(lower_terms)}: this fit does not allow for a drift "
        "in the regressors. The slopes are not affected. Use fit(drift=True)."
    )


def ignored_by_roots(data: Data) -> list[Diagnostic]:
    """The row, if one is due, for a fit whose roots were found without a trend."""
    if not drift_evidence.is_clear(data.system):
        return []
    remedy = "Use trend='ct'." if _too_many_roots(data.system) else "Use drift=True."
    return _row(
        "A regressor drifts, and this fit does not allow for that. Its root then looks "
        f"nearer one than it is, and the tests can reject far too often. {remedy}"
    )


def ignored_by_union(data: Data, remedy: str) -> list[Doubt]:
    """The warning, if one is due, of a Bonferroni method that cannot allow for a drift."""
    if not drift_evidence.is_clear(data.system):
        return []
    name = data.regressors[drift_evidence.trend_shares(data.system).argmax()]
    text = (
        f"{name} drifts, and this Bonferroni method does not allow for that: it takes the "
        f"root to be nearer one than it may be. {remedy}"
    )
    return [Doubt("drift", text)]
