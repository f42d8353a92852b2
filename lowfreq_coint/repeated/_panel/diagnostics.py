"""Checks of what a group mean assumes: independent units, enough of them, and no bias."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri
from statsmodels.tsa.adfvalues import mackinnonp

from ..._errors import collected_warnings
from ..._inference.diagnostics import Diagnostic, Finding, run_check
from ..._input.labels import label_text
from ..._input.options import TRENDS
from ..._numerics import Array
from ..._numerics.cointegration.n_basis import FEWEST_TESTING_DF
from ..._numerics.core import adf
from ..._numerics.panel.delay import delay_bias
from ...cointegration import TAOLSResults
from .mean_inference import SpreadInference, has_unknown_roots, largest_excess
from .shared_shocks import DateMeans, has_room
from .units import spread_over_calendar, unit_list

# Dependence that matters is found easily, so most of the false alarms go to the roots.
DEPENDENCE_LEVEL, ROOTS_LEVEL = 0.01, 0.04
FEWEST_UNITS = 5
# A variance of the mean that is this many times too small takes a 5% test to about 11%.
_LARGEST_INFLATION = 1.5
_FEWEST_SHARED_DATES = 10
# A bias of this many standard errors takes a 5% test to about 7%.
LARGEST_BIAS = 0.4
# This many take it to about 12%. A delay's estimate is too noisy for a lower limit. This and
# the shares in `_overcorrection` come from pilot runs of the study group_mean_factors.
LARGEST_DELAY_BIAS = 0.8
# A wild slope is this many median absolute deviations from the median: four standard
# deviations of a normal distribution.
_WILD = 6
# In standard errors of the other units' mean. See the study group_mean_factors.
_LARGEST_MOVE = 3
# A share of this many units is good to a tenth, and each unit's checks are slow.
_MOST_CHECKED = 20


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


def dependence(fits: list[Any], calendar: pd.Index, remedy: str) -> Finding | str:
    """Pesaran's (2004) CD test: the standardised sum of the pairs' residual correlations.

    Time effects and averages force that sum to be negative whatever the data (Juodis and
    Reese, 2022). But two slopes are correlated by the product of their errors' and their
    regressors' correlations, so the sum is then weighted by the latter, less their mean.
    """
    is_weighted = bool(fits[0].model.data.removed)
    errors = spread_over_calendar(calendar, [_innovations(fit) for fit in fits])
    correlations, shared = _correlations(errors)
    usable = shared >= _FEWEST_SHARED_DATES
    if usable.sum() < (4 if is_weighted else 1):
        return "too few pairs of units have dates in common."
    weights = np.ones(usable.sum())
    if is_weighted:
        dated = [(fit.model.data.row_labels, fit.model.data.system.stochastic) for fit in fits]
        regressors = np.moveaxis(spread_over_calendar(calendar, dated), -1, 0)
        weights = np.mean([_correlations(x)[0][usable] for x in regressors], axis=0)
        weights -= weights.mean()
        if np.abs(weights).max() < 1e-6:
            return "every regressor is common to all units."
        correlations = correlations - correlations[usable].mean()
    scores = (np.sqrt(shared) * correlations)[usable]
    statistic = float(weights @ scores / np.linalg.norm(weights))
    pvalue = float(2 * ndtr(-abs(statistic)))
    advice = f"The units' errors are correlated, so the tests may reject too often. {remedy}"
    # Averages leave some dependence by construction, which is flagged only if it matters.
    inflation = 1 + 2 * weights @ correlations[usable] / len(fits)
    matters = fits[0].model.data.removed != "common factors" or inflation > _LARGEST_INFLATION
    return Finding(statistic, pvalue, pvalue <= DEPENDENCE_LEVEL and matters, advice)


def dependence_remedy(model: Any) -> str:
    """What these units' estimator, number and lengths allow a user to do about dependence."""
    units = model._models
    if len(units) >= 3 and not model.common_factors:
        if not model._class._x_lag and all(map(has_room, units)):
            swap = " in place of time_effects" if model.time_effects else ""
            return f"Build the model with common_factors=True{swap}."
        if not model.time_effects:
            with collected_warnings():
                means = DateMeans(dict(enumerate(units)), model._calendar, "time_effects")
            if not means.are_common().any():
                return "For a shock that hits all units alike, pass time_effects=True."
    return "No option removes that here. Rely on the units' own results, in unit_frame()."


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


def _overcorrection(fits: list[Any]) -> float:
    """The share of its largest excess by which the estimated c is too large.

    It is whole at unit roots, and about half at lower ones. There the averages cancel it,
    because an error in the loadings leaves some of a factor's persistence in each regressor.
    """
    if not has_unknown_roots(fits[0]):
        return 0.0
    usual = np.median([fit._analysis.c / largest_excess(fit) for fit in fits])
    at_low_roots = 0.0 if fits[0].model.data.removed == "common factors" else 0.5
    return float(np.interp(usual, [1, 1.5], [1, at_low_roots]))


def _band_remedy(fits: list[Any]) -> str:
    smallest = max(fit.n_basis - fit.df_resid for fit in fits) + FEWEST_TESTING_DF
    if smallest + 1 < np.median([fit.n_basis for fit in fits]):
        return f"Fit with n_basis={smallest} to reduce it, and accept a longer interval."
    return "Only longer series would remove it, so report it."


def mean_bias(fits: list[Any], slopes: Array, shifts: Array) -> Finding | str:
    """The mean's bias beyond what its interval allows for, in standard errors."""
    if not isinstance(fits[0], TAOLSResults):
        guides = np.array([fit._bias_guide() for fit in fits])
        return shared_bias(guides, fits[0]._panel_bias_remedy)
    delays = [
        delay_bias(fit.model.data.system, fit._analysis.c, fit.n_basis, fit.basis)
        for fit in fits
    ]
    spread = SpreadInference(slopes, shifts)
    unbiased = (slopes - delays + _overcorrection(fits) * shifts).mean(0)
    beyond = np.maximum(spread.lowest - unbiased, unbiased - spread.highest)
    statistic = max(float((beyond / np.sqrt(spread.estimate.cov.diagonal())).max()), 0.0)
    advice = (
        "The errors follow the regressors' shocks with a delay, which biases all slopes alike, "
        "most of all in short series with low roots. It moves the mean about "
        f"{statistic:.1f} standard errors further than the interval allows, so the tests may "
        f"reject too often. {_band_remedy(fits)}"
    )
    return Finding(statistic, np.nan, statistic > LARGEST_DELAY_BIAS, advice)


def outliers(slopes: pd.DataFrame, unbounded: pd.Index) -> Finding:
    """How far the wild and the unidentified slopes move the mean that they move most."""
    deviations = (slopes - slopes.median()).abs()
    is_wild = deviations > _WILD * deviations.median()
    # An unidentified slope that lies among the others does the mean no harm.
    is_wild.loc[unbounded] |= deviations.loc[unbounded] > _WILD / 2 * deviations.median()
    others = slopes.mask(is_wild)
    moves = ((slopes.mean() - others.mean()).abs() / others.sem()).fillna(0)
    name = moves.idxmax()
    wild = slopes.loc[deviations.loc[is_wild[name], name].sort_values().index[::-1], name]
    named = unit_list(f"{label_text(unit)} ({slope:.3g})" for unit, slope in wild.items())
    advice = (
        f"The slopes of {named} move the mean for {name} from {others[name].mean():.3g} to "
        f"{slopes[name].mean():.3g}. The median is {slopes[name].median():.3g}. The interval "
        "allows for their spread, but report the median too."
    )
    is_flagged = moves[name] > _LARGEST_MOVE and others[name].count() >= FEWEST_UNITS - 1
    return Finding(moves[name], np.nan, is_flagged, advice)


def flagged_rows(fit: Any) -> list[str]:
    """The names of the checks that one unit's own results flag."""
    return [check.name for check in fit._diagnostics if check.flagged]


def unit_checks(fits: list[Any], slopes: Array) -> Finding | str:
    """Flag a check that most units fail. The statistic is the largest share that fail one.

    A few flags are expected by chance, or for want of power in short series. In a large panel
    the units that are checked lie evenly along the order of their first slopes.
    """
    count = min(len(fits), _MOST_CHECKED)
    ranks = ((np.arange(count) + 0.5) * len(fits) / count).astype(int)
    checked = [fits[k] for k in slopes[:, 0].argsort()[ranks]]
    if not checked[0]._diagnostics:
        return "this estimator has no checks of its own."
    counts = Counter(name for fit in checked for name in flagged_rows(fit))
    common = {name: n for name, n in sorted(counts.items()) if n > count / 2}
    which = f"the {count} units" if count == len(fits) else f"{count} sampled units"
    advice = (
        f"Most of {which} fail a check of their own: "
        f"{', '.join(f'{name} in {n}' for name, n in common.items())}. The mean may then be "
        "spurious or biased. unit_frame() lists the flags."
    )
    if "cointegration" in common:
        advice += " One unit's test of cointegration is weak, so see cointegration_test()."
    return Finding(max(counts.values(), default=0) / count, np.nan, bool(common), advice)


def diagnose(results: Any) -> list[Diagnostic]:
    """Every check."""
    model, fits, slopes = results.model, results._fits, results._slopes

    def check_roots() -> Finding:
        scores = np.array([unit_root_scores(fit) for fit in fits])
        return roots(scores, fits[0].model.data.regressors, fits[0]._assumes_unit_roots)

    checks: dict[str, Callable[[], Finding | str]] = {
        "dependence": lambda: dependence(fits, model._calendar, dependence_remedy(model)),
        "units": lambda: enough_units(len(fits)),
        "roots": check_roots,
        "bias": lambda: mean_bias(fits, slopes, results._shifts),
        "outliers": lambda: outliers(results.unit_params, results._unbounded),
        "unit_checks": lambda: unit_checks(fits, slopes),
    }
    return [run_check(name, check) for name, check in checks.items()]
