"""The check for a trend tests the trend, whatever else the band can test."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

DATES = np.arange(100)


def sample(seed):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(len(DATES)).cumsum()
    return x + rng.standard_normal(len(DATES)), x


def steps(count):
    return np.equal.outer(DATES * count // len(DATES), np.arange(1, count)).astype(float)


@pytest.mark.parametrize("n_eras", [2, 4, 8])
def test_the_row_does_not_depend_on_the_slope(n_eras):
    y, x = sample(0)
    rows = [
        lc.TAOLS(y + extra * x, x, deterministic=steps(n_eras)).fit().diagnostics().loc["trend"]
        for extra in (0, 50)
    ]
    assert_allclose(rows[0]["statistic"], rows[1]["statistic"], rtol=1e-6)
    assert not rows[0]["flagged"] and not rows[1]["flagged"]


def test_a_staircase_leaves_no_trend_to_test():
    row = lc.TAOLS(*sample(0), deterministic=steps(8)).fit().diagnostics().loc["trend"]
    assert np.isnan(row["pvalue"]) and "cannot be told from the dummies" in row["advice"]


def test_a_trend_beside_one_step_is_found():
    y, x = sample(1)
    fit = lc.TAOLS(y + 0.3 * DATES, x, deterministic=steps(2)).fit()
    assert fit.diagnostics().loc["trend", "flagged"]
