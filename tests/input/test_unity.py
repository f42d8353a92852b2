"""The warning that a regressor's root is far from one."""

import warnings

import numpy as np
import pytest
from scipy import signal, stats

import lowfreq_coint as lc
from lowfreq_coint._inference import near_unit_root
from lowfreq_coint._numerics.core.terms import polynomial_terms

from ..helpers import margin


def checks(series, n_trend):
    """The check of each sample in an array of samples, rows and columns."""
    terms = polynomial_terms(series.shape[1], n_trend)
    return [near_unit_root.unity_check(terms.remove(x), n_trend) for x in series]


@pytest.mark.parametrize(
    ("rows", "n_trend", "columns"), [(15, 1, 1), (400, 1, 1), (30, 2, 1), (30, 3, 3)]
)
def test_random_walks_have_uniform_p_values_and_few_flags(rows, n_trend, columns):
    walks = np.random.default_rng(0).normal(size=(400, rows, columns)).cumsum(1)
    found = checks(walks, n_trend)
    assert stats.kstest([check.pvalue[0] for check in found], "uniform").pvalue > 0.01
    assert np.mean([check.flagged.any() for check in found]) < 0.04 + margin(0.04, 400)


@pytest.mark.parametrize(("rows", "root"), [(30, 0.0), (50, 0.5), (300, 0.7)])
def test_stationary_series_are_flagged(rows, root):
    shocks = np.random.default_rng(0).normal(size=(40, rows, 1))
    found = checks(signal.lfilter([1], [1, -root], shocks, axis=1), 1)
    assert np.mean([check.flagged[0] for check in found]) >= 0.95


def test_noise_on_a_persistent_series_is_seldom_flagged():
    shocks = np.random.default_rng(0).normal(size=(60, 200, 1))
    found = checks(signal.lfilter([1, -0.5], [1, -0.975], shocks, axis=1), 1)
    assert np.mean([check.root[0] < 0.85 for check in found]) > 0.5
    assert np.mean([check.flagged[0] for check in found]) < 0.25


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_fits_on_short_random_walks_seldom_warn_of_the_root(trend):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        for shocks, errors in np.random.default_rng(1).normal(size=(100, 2, 30)):
            lc.FMOLS(shocks.cumsum() + errors, shocks.cumsum(), trend=trend).fit()
    count = sum("below 0.85" in str(warning.message) for warning in seen)
    assert count / 100 < 0.04 + margin(0.04, 100)


def test_a_fit_warns_exactly_when_its_row_is_flagged():
    agreements = []
    for shocks, errors in np.random.default_rng(2).normal(size=(30, 2, 200)):
        x = signal.lfilter([1], [1, -0.83], shocks)  # a root at which the verdicts are mixed
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            results = lc.FMOLS(x + errors, x).fit()
        agreements.append((bool(seen), results.diagnostics().flagged["stationary"]))
    assert set(agreements) == {(True, True), (False, False)}


def test_a_root_interval_does_not_warn_against_its_own_estimate():
    shocks = np.random.default_rng(3).normal(size=(30, 104))
    overruled = 0
    for x in signal.lfilter([1, -0.7], [1, -1], shocks):
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            found = lc.root_interval(x, n_boot=99)
        if 1 - found.median_c / found.nobs >= 0.85:
            assert not any("below 0.85" in str(warning.message) for warning in seen)
            overruled += near_unit_root.unity_check((x - x.mean())[:, None], 1).flagged[0]
    assert overruled
