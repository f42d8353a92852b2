"""Whether a series' root is near enough to one for the methods to apply."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._errors import ValidityWarning, warn
from .._input.data import Data
from .._numerics import Array
from .._numerics.core import adf
from .._numerics.core.distributions import chi_square_sum_tail
from .._numerics.core.linear import first_order_root, side_by_side
from .._numerics.core.terms import polynomial_terms

SMALLEST_NEAR_UNIT_ROOT = 0.85
# The chance that any column is flagged when all are random walks. It leaves a little
# of 5% for errors that are not normal.
FALSE_ALARM_RATE = 0.04
# The methods hold at c = 20, whose estimate is seldom above this. So in a short sample a
# root must be below 0.8, and only from 240 observations on is 0.85 enough. The study
# flags_sound measures the false alarms.
_CLEARLY_LARGE_C = 36
# Beyond this length, T times the statistic has all but reached its limit.
_LONGEST_EXACT = 200
# Regressors that leave more than this share of y's variation explain next to nothing.
_UNEXPLAINED = 0.9


class UnityCheck(NamedTuple):
    """Each column's estimated root, its p-value as a random walk, and the verdict."""

    root: Array
    pvalue: Array
    flagged: Array


@lru_cache(maxsize=64)
def _walk_weights(rows: int, n_trend: int) -> Array:
    """A detrended random walk's sum of squares is these weights times chi-squares."""
    responses = np.tri(rows)[:, 1:]  # column j is the walk's response to shock j
    detrended = polynomial_terms(rows, n_trend).remove(responses)
    return np.linalg.eigvalsh(detrended.T @ detrended)[n_trend - 1 :]


def _random_walk_pvalue(series: Array, n_trend: int) -> float:
    """Sargan and Bhargava's (1983) test of a random walk against a stationary series.

    The statistic is the changes' sum of squares over the levels', both net of the trend.
    For normal shocks z it is ``sum(z^2) / sum(weights * z^2)``, so it exceeds v exactly
    when ``sum((1 - v * weights) * z^2)`` is positive.
    """
    rows = len(series)
    levels = polynomial_terms(rows, n_trend).detrend(series)
    changes = polynomial_terms(rows - 1, n_trend - 1).detrend(np.diff(series))
    exact_rows = min(rows, _LONGEST_EXACT)
    statistic = (changes @ changes) / (levels @ levels) * rows / exact_rows
    weights = 1 - statistic * _walk_weights(exact_rows, n_trend)
    if weights.max() <= 0:
        return 0.0
    return chi_square_sum_tail(0.0, weights, np.ones(len(weights)))


def _stays_low_with_lags(series: Array) -> bool:
    """Whether the root is clearly low once the lagged changes that AIC wants are added.

    Noise on top of a persistent series, as in inflation, lowers its first-order root alone.
    """
    scaled = series / series.std()
    lags = int(adf.select_lags(scaled, "aic", min(len(series) // 40, 4), 0))
    fit = adf.regress(scaled, lags, 0)
    smallest_gap = np.clip(_CLEARLY_LARGE_C / len(series), 1 - SMALLEST_NEAR_UNIT_ROOT, 0.2)
    return not fit.largest_root >= 1 - smallest_gap  # NaN stays low


def unity_check(x: Array, n_trend: int) -> UnityCheck:
    """Flag the detrended columns whose root is both low and significantly below one.

    A low estimate alone says little: on 30 observations of a random walk it is below
    0.85 about half the time. ``n_trend`` counts the trend terms that were removed.
    """
    root = first_order_root(x)
    pvalue = np.array([_random_walk_pvalue(series, max(n_trend, 1)) for series in x.T])
    flagged = (root < SMALLEST_NEAR_UNIT_ROOT) & (pvalue < FALSE_ALARM_RATE / len(root))
    for column in np.flatnonzero(flagged):
        flagged[column] = _stays_low_with_lags(x[:, column])
    return UnityCheck(root, pvalue, flagged)


def far_from_unity(x: Array, names: list[str], n_trend: int) -> list[str]:
    """Warn of each column that `unity_check` flags, and return the notes."""
    if min(first_order_root(x).tolist()) >= SMALLEST_NEAR_UNIT_ROOT:
        return []  # the usual case needs no p-value
    check = unity_check(x, n_trend)
    notes = [
        f"The root of {name} is estimated at {root:.3f} by an AR(1), below "
        f"{SMALLEST_NEAR_UNIT_ROOT} and too low for a random walk of this length. The series "
        "looks stationary, and the method assumes a root near one, so the inference may be "
        "unreliable."
        for name, root, flagged in zip(names, check.root, check.flagged, strict=True)
        if flagged
    ]
    for note in notes:
        warn(note, ValidityWarning)
    return notes


def stationary_series(data: Data) -> list[str]:
    """Apply `far_from_unity` to the regressors, and to y if they explain next to none of it.

    A stationary y leaves a stationary residual on any regressor. But a y that is truly
    cointegrated can look stationary too, when its error is large.
    """
    system = data.system
    series, names = system.stochastic, data.regressors
    y, resid = system.detrended[:, -1], system.ols[1]
    if resid @ resid > _UNEXPLAINED * (y @ y):
        series, names = side_by_side(series, y), [*names, data.ynames]
    return far_from_unity(series, names, system.n_trend)
