"""Where the warnings about a regressor's root begin, against their stated rules."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from lowfreq_coint._inference.diagnostics import Diagnostic, diagnostic_notes
from lowfreq_coint._inference.near_unit_root import unity_check
from lowfreq_coint._inference.root_options import check_root_options, reversal_doubts

from ..helpers import margin
from ..numerics.textbook import near_unit_root, powers, residuals


def test_a_long_series_has_the_p_value_that_simulated_random_walks_give():
    """Past 200 observations the statistic is rescaled to that length."""

    def sargan_bhargava(x):
        return (np.diff(x) ** 2).sum(-1) / x.var(-1)

    x = near_unit_root(6, 500)
    walks = np.random.default_rng(1).standard_normal((2000, 501)).cumsum(1)
    expected = np.mean(sargan_bhargava(walks) > sargan_bhargava(x))
    found = unity_check((x - x.mean())[:, None], 1).pvalue
    assert_allclose(found, expected, atol=margin(expected, 2000))


def test_a_detrended_series_has_the_p_value_that_simulated_random_walks_give():
    def sargan_bhargava(x):
        return np.diff(x, axis=0).var(0) / residuals(x, powers(16, 2)).var(0)

    x = near_unit_root(6, 15)
    walks = np.random.default_rng(1).standard_normal((16, 40_000)).cumsum(0)
    expected = np.mean(sargan_bhargava(walks) > sargan_bhargava(x))
    found = unity_check(residuals(x, powers(16, 2))[:, None], 2).pvalue
    assert_allclose(found, expected, atol=margin(expected, 40_000))


def test_several_regressors_share_the_false_alarm_rate():
    x = lfilter([1], [1, -0.6], np.random.default_rng(0).standard_normal((30, 40)), axis=0)
    x -= x.mean(0)
    together = unity_check(x, 1)
    alone = np.array([unity_check(x[:, [j]], 1).flagged[0] for j in range(40)])
    low = together.root < 0.85
    assert (alone == low & (together.pvalue < 0.04)).all()
    assert (together.flagged == low & (together.pvalue < 0.04 / 40)).all()
    assert alone.sum() > together.flagged.sum()


@pytest.mark.parametrize(("nobs", "doubted"), [(36, False), (144, True)])
def test_reversing_changes_must_be_three_standard_errors_from_zero(nobs, doubted):
    changes = np.resize([1.0, -1.0, 0.0], nobs) + np.resize([0.3, 0.3, 0.3, -0.9], nobs)
    autocorrelation = changes[1:] @ changes[:-1] / (changes[:-1] @ changes[:-1])
    assert -3 / np.sqrt(36) < autocorrelation < -3 / np.sqrt(144)
    x = np.r_[0, changes.cumsum()][:, None]
    chosen = check_root_options(
        x.shape, 1, method="stock", lags="aic", n_boot=999, seed=0, explosive=False
    )
    assert bool(reversal_doubts(x, ["x"], chosen)) == doubted


def test_a_flagged_check_is_never_followed_by_the_all_clear():
    passed = Diagnostic("variance", 1.0, 0.5, False, "")
    flagged = Diagnostic("stability", 9.0, 0.001, True, "Split the sample.")
    (all_clear,) = diagnostic_notes([passed])
    (warning,) = diagnostic_notes([passed, flagged])
    assert "Split the sample." in warning and warning != all_clear
