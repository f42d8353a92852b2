"""Checks of what a group mean assumes: independent units, enough of them, and no bias."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri
from statsmodels.tsa.adfvalues import mackinnonp

from ..._inference.diagnostics import Diagnostic, Finding, run_check
from ..._input.options import TRENDS
from ..._numerics import Array
from ..._numerics.core import adf
from .units import spread_over_calendar

# Dependence that matters is found easily, so most of the false alarms go to the roots.
DEPENDENCE_LEVEL, ROOTS_LEVEL = 0.01, 0.04
FEWEST_UNITS = 5
# A bias of this many standard errors takes a 5% test to about 7%.
LARGEST_BIAS = 0.4
_FEWEST_SHARED_DATES = 10


def _innovations(fit: Any) -> tuple[pd.Index, Array]:
    """A unit's residuals less what their past predicts, by date.

    Pesaran's statistic assumes no autocorrelation, and equilibrium errors have plenty.
    """
    resid = np.asarray(fit.resid)
    white = adf.fit(resid, min(2, adf.most_lags(len(resid) - 1)), 1).resid
    return fit.model.data.row_labels[-len(white) :], white


def _correlations(table: Array) -> tuple[Array, Array]:
    """Each pair of rows' uncentred correlation on the dates that both have, and their count."""
    present, values = np.isfinite(table).astype(float), np.nan_to_num(table)
    squares = values**2 @ present.T
    pairs = np.triu_indices(len(table), 1)
    scale = np.sqrt(squares * squares.T)[pairs]
    products = (values @ values.T)[pairs]
    return products / np.where(scale > 0, scale, 1), (present @ present.T)[pairs]


def dependence(fits: list[Any], calendar: pd.Index, time_effects: bool) -> Finding | str:
    """Pesaran's (2004) CD test: the standardised sum of the pairs' residual correlations.

    Time effects force that sum to be negative whatever the data (Juodis and Reese, 2022).
    But two slopes are correlated by the product of their errors' and their regressors'
    correlations, so the sum is then weighted by the latter, less their mean.
    """
    errors = spread_over_calendar(calendar, [_innovations(fit) for fit in fits])
    correlations, shared = _correlations(errors)
    usable = shared >= _FEWEST_SHARED_DATES
    if usable.sum() < (4 if time_effects else 1):
        return "too few pairs of units have dates in common."
    weights = np.ones(usable.sum())
    if time_effects:
        dated = [(fit.model.data.row_labels, fit.model.data.system.stochastic) for fit in fits]
        regressors = np.moveaxis(spread_over_calendar(calendar, dated), -1, 0)
        weights = np.mean([_correlations(x)[0][usable] for x in regressors], axis=0)
        weights -= weights.mean()
        correlations = correlations - correlations[usable].mean()
    scores = (np.sqrt(shared) * correlations)[usable]
    statistic = float(weights @ scores / np.linalg.norm(weights))
    pvalue = float(2 * ndtr(-abs(statistic)))
    remedy = (
        "The time effects do not remove it. Rely on the units' own results, in unit_frame()."
        if time_effects
        else "If a shock hits all units alike, build the model with time_effects=True."
    )
    advice = f"The units' errors are correlated, so the tests may reject too often. {remedy}"
    return Finding(statistic, pvalue, pvalue <= DEPENDENCE_LEVEL, advice)


def enough_units(n_units: int) -> Finding:
    """Flag a panel that is smaller than any whose size was measured."""
    advice = (
        f"The spread of only {n_units} slopes says little about their mean. Rely on the units' "
        "own results, in unit_frame()."
    )
    return Finding(n_units, np.nan, n_units < FEWEST_UNITS, advice)


def unit_root_scores(fit: Any) -> Array:
    """The ADF p-value of each of a unit's regressors, as a standard normal score."""
    system = fit.model.data.system
    n_trend = max(system.n_trend, 1)
    most_lags = adf.default_max_lags(system.nobs) // 2
    pvalues = []
    for x in system.stochastic.T:
        regression = adf.regress(x, int(adf.select_lags(x, "bic", most_lags, n_trend)), n_trend)
        pvalues.append(mackinnonp(regression.coef / regression.se, TRENDS[n_trend]))
    # One odd unit must not decide for the panel.
    return ndtri(np.clip(np.nan_to_num(pvalues, nan=0.5), 1e-4, 1 - 1e-4))


def roots(scores: Array, names: list[str], assumed: bool) -> Finding:
    """Choi's (2001) panel unit root test, for the regressor that is furthest from one."""
    statistics = scores.sum(0) / np.sqrt(len(scores))
    statistic = float(statistics.min())
    pvalue = min(float(ndtr(statistic)) * len(names), 1.0)
    advice = (
        f"The roots of {names[statistics.argmin()]} are below one in at least some units. The "
        "bias that this causes does not average out, so the tests can reject a true slope "
        "almost always. Pass estimator=ModifiedTAOLS."
    )
    return Finding(statistic, pvalue, assumed and pvalue <= ROOTS_LEVEL, advice)


def shared_bias(biases: Array, remedy: str) -> Finding | str:
    """The units' mean bias in standard errors of the mean, which shrink as units are added."""
    statistic = float(np.abs(biases.sum(0)).max() / np.sqrt(len(biases)))
    if np.isnan(statistic):
        return "there is no guide to this estimator's bias."
    advice = (
        "The regressors are endogenous, so each slope has a small bias, and over "
        f"{len(biases)} units it is large beside the mean's standard error. The tests may "
        f"reject too often. {remedy}"
    )
    return Finding(statistic, np.nan, statistic > LARGEST_BIAS, advice)


def flagged_rows(fit: Any) -> list[str]:
    """The names of the checks that one unit's own results flag."""
    return [check.name for check in fit._diagnostics if check.flagged]


def unit_checks(fits: list[Any]) -> Finding:
    """Flag a check that most units fail. The statistic is the largest share that fail one.

    A few flags are expected by chance, or for want of power in short series.
    """
    counts = Counter(name for fit in fits for name in flagged_rows(fit))
    common = [
        f"{name} in {count}" for name, count in counts.most_common() if count > len(fits) / 2
    ]
    advice = (
        f"Most of the {len(fits)} units fail a check of their own: {', '.join(common)}. The "
        "mean may then be spurious or biased. unit_frame() lists the flags, and each of "
        "unit_results has the advice."
    )
    return Finding(max(counts.values(), default=0) / len(fits), np.nan, bool(common), advice)


def diagnose(fits: list[Any], calendar: pd.Index, time_effects: bool) -> list[Diagnostic]:
    """Every check."""
    model = fits[0].model

    def check_roots() -> Finding:
        scores = np.array([unit_root_scores(fit) for fit in fits])
        return roots(scores, model.data.regressors, fits[0]._assumes_unit_roots)

    def check_bias() -> Finding | str:
        biases = np.array([fit._bias_guide() for fit in fits])
        return shared_bias(biases, fits[0]._panel_bias_remedy)

    return [
        run_check("dependence", lambda: dependence(fits, calendar, time_effects)),
        run_check("units", lambda: enough_units(len(fits))),
        run_check("roots", check_roots),
        run_check("bias", check_bias),
        run_check("unit_checks", lambda: unit_checks(fits)),
    ]
