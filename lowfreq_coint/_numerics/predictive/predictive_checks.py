"""Evidence against the assumptions of a predictive regression.

Each check asks two things of a departure: that it is too large for chance, and large
enough to move a test's size. The first keeps short samples quiet, and the second long ones.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtr

from .. import Array
from ..core.linear import dot
from ..core.terms import Terms, polynomial_terms
from .error_filter import apply_filter, least_squares_coefs
from .predictive_ivx import moving_sums

# A variance 1.3 times the assumed one turns a 5% test into one of 8.6%.
_LARGE_REALISED_RATIO = 1.3
_LARGE_EXPECTED_RATIO = 1.12
_VARIANCE_LEVEL = 0.04
_LARGE_LEAD_CORRELATION = 0.25
_TIMING_LEVEL = 0.01
# A first autocorrelation of 0.15 raises a slope's variance by about a third.
_LARGE_AUTOCORRELATION = 0.15
_FIRST_LAG_LEVEL = 0.02
_LATER_LAGS_LEVEL = 0.005
_TOTAL_LEVEL = 0.01
# A year of monthly data.
_MOST_SHIFTS = 12
_LONGEST_OVERLAP = 260
# A sum of two periods has a first autocorrelation of 0.5, and a longer sum has more.
_SMOOTH = 0.3
_OVERLAP_DIP = -0.33
_OVERLAP_LEVEL = 0.05
# Undoing a sum must cut the shocks' variance to this share, and the deviance by this much.
_UNDONE_RATIO, _UNDONE_DEVIANCE = 0.8, 20


class Finding(NamedTuple):
    """A check's outcome, with the predictor and the lead or lag that it concerns.

    If it ``is_total``, it concerns all the lags up to that one.
    """

    statistic: float
    pvalue: float
    flagged: bool
    predictor: int = 0
    shift: int = 0
    is_total: bool = False


class Predictors(NamedTuple):
    """The detrended lagged predictors as rows, with their AR(1) roots and residuals."""

    lagged: Array
    roots: Array
    shocks: Array

    @property
    def with_news(self) -> list[int]:
        """Those that have a shock of their own, as the lag of another predictor has not."""
        unexplained = Terms.of(self.lagged.T).detrend(self.shocks)
        has_news = dot(unexplained, unexplained) > 1e-12 * dot(self.shocks, self.shocks)
        return np.flatnonzero(has_news).tolist()

    @classmethod
    def of(cls, x: Array, n_trend: int) -> Predictors:
        """Fit each row of x."""
        terms = polynomial_terms(x.shape[-1] - 1, n_trend)
        lagged, present = terms.detrend(x[:, :-1]), terms.detrend(x[:, 1:])
        roots = dot(lagged, present) / dot(lagged, lagged)
        return cls(lagged, roots, present - roots[:, None] * lagged)


def _most_serious(findings: list[Finding]) -> Finding:
    return min(findings, key=lambda finding: (not finding.flagged, finding.pvalue))


def _expected_squares(root: float, shocks: Array) -> Array:
    """The mean square of the demeaned lagged predictor at each date, over random signs.

    With ``x(t) = sum(root^(t-s) v(s))``, the sample mean is ``sum(g(s) v(s))``. The mean
    square is then ``var x(t) - 2 cov(x(t), mean) + var(mean)``.
    """
    root = float(np.clip(root, -1, 1))
    variances = np.r_[0.0, shocks[:-1] ** 2]
    g = lfilter([1 / len(shocks)], [1, -root], np.ones(len(shocks)))[::-1]
    own = lfilter([1], [1, -(root**2)], variances)
    with_mean = lfilter([1], [1, -root], g * variances)
    return own - 2 * with_mean + g**2 @ variances


def changing_variance(errors: Array, predictors: Predictors) -> Finding:
    """Whether the errors are largest at the dates that count most for a slope.

    The statistic is the errors' weighted variance over their plain one. Weighting by the
    squared regressor gives White's variance over the usual one. That ratio is noisy when
    the root is near one, so the square's expected value is tried as well. The p-value is
    that of the weights' correlation with the absolute errors, which heavy tails disturb
    less than squares.
    """
    nobs, d = len(errors), len(predictors.roots)
    squares = errors**2 / (errors @ errors)
    sizes = np.abs(errors) - np.abs(errors).mean()
    # Row j is, up to its scale, predictor j net of the others.
    scaled = predictors.lagged / np.linalg.norm(predictors.lagged, axis=1, keepdims=True)
    partial = np.linalg.inv(scaled @ scaled.T) @ scaled

    findings = []
    for j in range(d):
        expected = _expected_squares(predictors.roots[j], predictors.shocks[j])
        for weights, large in (
            (partial[j] ** 2, _LARGE_REALISED_RATIO),
            (expected, _LARGE_EXPECTED_RATIO),
        ):
            excess = weights / weights.mean() - 1
            ratio = float(1 + excess @ squares)
            sd = np.sqrt((excess @ excess) * (sizes @ sizes) / nobs)
            score = excess @ sizes / sd if sd > 0 else 0.0
            pvalue = min(2 * d * float(ndtr(-score)), 1.0)
            flagged = ratio > large and pvalue < _VARIANCE_LEVEL
            findings.append(Finding(ratio, pvalue, flagged, predictor=j))
    return _most_serious(findings)


def _strongest_correlation(earlier: Array, later: Array, shifts: range) -> Finding:
    """The largest correlation of ``earlier(t)`` with ``later(t + shift)``.

    Its p-value allows a changing variance, and has Bonferroni's correction.
    """
    nobs = len(earlier)
    sums = np.array([earlier[: nobs - shift] @ later[shift:] for shift in shifts])
    best = int(np.abs(sums).argmax())
    shift = shifts[best]
    products = earlier[: nobs - shift] * later[shift:]
    score = abs(sums[best]) / np.linalg.norm(products) if sums[best] else 0.0
    correlation = sums[best] / (np.linalg.norm(earlier) * np.linalg.norm(later))
    pvalue = min(2 * len(shifts) * float(ndtr(-score)), 1.0)
    return Finding(float(correlation), pvalue, flagged=False, shift=shift)


def _most_shifts(nobs: int) -> int:
    return int(np.clip(nobs // 25, 2, _MOST_SHIFTS))


def lagged_predictor(errors: Array, predictors: Predictors) -> Finding:
    """Whether the error moves with a predictor's later shock, rather than its present one."""
    leads = range(1, _most_shifts(len(errors)) + 1)
    findings, checked = [], predictors.with_news or [0]
    for j in checked:
        shocks = predictors.shocks[j]
        found = _strongest_correlation(errors, shocks, leads)
        same_date = _strongest_correlation(errors, shocks, range(1)).statistic
        pvalue = min(len(checked) * found.pvalue, 1.0)
        # Serial correlation in either series passes some of the same date's on to the next.
        large = abs(found.statistic) > max(_LARGE_LEAD_CORRELATION, 1.5 * abs(same_date))
        flagged = large and pvalue < _TIMING_LEVEL
        findings.append(found._replace(pvalue=pvalue, flagged=flagged, predictor=j))
    return _most_serious(findings)


def _total_autocorrelation(errors: Array, lags: int) -> Finding:
    """The sum of the first autocorrelations, with a one-sided p-value.

    Many small ones raise a slope's variance as one large one does. They are what a short
    filter, or one lag of the outcome, leaves of monthly inflation's persistence.
    """
    products = errors * moving_sums(np.pad(errors, (lags, 0)), lags)[:-1]
    total = products.sum()
    pvalue = ndtr(-total / np.linalg.norm(products)) if total else 1.0
    statistic = total / (errors @ errors)
    return Finding(float(statistic), float(pvalue), flagged=False, shift=lags, is_total=True)


def autocorrelation(errors: Array) -> Finding:
    """Whether the errors are correlated with their own past. The first lag has priority."""
    later_lags = range(2, _most_shifts(len(errors)) + 1)
    first = _strongest_correlation(errors, errors, range(1, 2))
    later = _strongest_correlation(errors, errors, later_lags)
    total = _total_autocorrelation(errors, later_lags[-1])
    levels = (_FIRST_LAG_LEVEL, _LATER_LAGS_LEVEL, _TOTAL_LEVEL)
    for found, level in zip((first, later, total), levels, strict=True):
        if abs(found.statistic) > _LARGE_AUTOCORRELATION and found.pvalue < level:
            return found._replace(flagged=True)
    return first


def _exact_sum(outcome: Array, lengths: range) -> Finding:
    """Whether undoing a moving sum makes the outcome much easier to forecast.

    A sum of k values of u changes by ``u(t) - u(t-k)``. If u is persistent, as inflation is,
    that shows only as a shallow dip. But adding back most of the value k dates earlier
    nearly halves the variance of its shocks, and raises that of any other series.
    """

    def shock_variance(series: Array) -> float:
        return float(apply_filter(series, least_squares_coefs(series, 3)).var())

    changes = np.diff(outcome) - np.diff(outcome).mean()
    deepest = sorted(lengths, key=lambda lag: changes[:-lag] @ changes[lag:])[:3]
    undone = {k: lfilter([1.0], np.r_[1.0, np.zeros(k - 1), -0.8], changes) for k in deepest}
    variance, length = min((shock_variance(series), k) for k, series in undone.items())
    ratio = variance / shock_variance(changes)
    flagged = ratio < min(_UNDONE_RATIO, np.exp(-_UNDONE_DEVIANCE / len(changes)))
    return Finding(ratio, np.nan, bool(flagged), shift=length)


def overlap(series: Array, outcome: Array) -> Finding:
    """Whether the errors, or else the outcome, look like a moving sum, of length ``shift``.

    The change in a moving sum of k shocks has an autocorrelation of -1/2 at lag k. A
    length between two whole numbers, such as 30 days in weeks, splits that between two
    lags. For an AR(1) with a positive root, no two lags after the first add up to -1/5. A
    season or a cycle has such a dip too, but also a peak at twice its lag, or a dip at
    the first.
    """
    series = series - series.mean()
    if series[1:] @ series[:-1] <= _SMOOTH * (series @ series):
        return Finding(np.nan, np.nan, flagged=False)
    changes = np.diff(series)
    lengths = range(2, min(len(series) // 3, _LONGEST_OVERLAP) + 1)
    found = _strongest_correlation(changes, changes, lengths)
    dip, length = found.statistic, found.shift

    def correlation(lag: int) -> float:
        return float(changes[:-lag] @ changes[lag:] / (changes @ changes))

    is_cycle = max(correlation(2 * length), -correlation(1)) > -dip / 2
    if _OVERLAP_DIP <= dip < 0:
        neighbour = min((lag for lag in (length - 1, length + 1) if lag > 1), key=correlation)
        dip, length = dip + correlation(neighbour), max(length, neighbour)
    if dip < _OVERLAP_DIP and found.pvalue < _OVERLAP_LEVEL and not is_cycle:
        return Finding(dip, found.pvalue, flagged=True, shift=length)
    return _exact_sum(outcome, lengths)
