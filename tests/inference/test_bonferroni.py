"""Bonferroni tests and intervals, against unions of statsmodels regressions.

The roots' intervals come from `root_interval` at levels worked out here, never from the
result under test. Most tests use Stock's method, which is tabulated and so quick.
"""

from itertools import product
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint._inference.union_options import resolution
from lowfreq_coint._numerics.roots.bonferroni_levels import calibrated

from ..helpers import simulated
from ..numerics.textbook import band_ols, cointegrated

Y, X = cointegrated(c=(18, 12))
ROOTS = {"root_method": "stock", "lags": 1}
# At an overall level of 10%: the level of each of the two roots, and that of the slope.
SPLITS = [("paper", 0.05, 0.10), ("strict", 0.025, 0.05), ((0.02, 0.08), 0.01, 0.08)]


def box(each_root, x=X):
    return [lc.root_interval(one, each_root, method="stock", lags=1).c for one in x.T]


def corner_fits(each_root):
    return [band_ols(Y, X, c) for c in product(*box(each_root))]


def fit(levels):
    return lc.ModifiedTAOLS(Y, X).fit(16, levels=levels, **ROOTS)


@pytest.mark.parametrize(("levels", "each_root", "slope"), SPLITS)
def test_the_roots_share_their_level(levels, each_root, slope):
    limits = np.array([ols.conf_int(slope) for ols in corner_fits(each_root)])
    expected = np.column_stack([limits[..., 0].min(0), limits[..., 1].max(0)])
    assert_allclose(fit(levels).conf_int(0.1), expected)
    plain = lc.TAOLS(Y, X).fit(16)
    assert_allclose(plain.bonferroni_conf_int(0.1, levels=levels, **ROOTS), expected[:2])


def test_the_reported_roots_are_those_behind_the_95_percent_intervals():
    assert_allclose([root.c for root in fit("strict").root_intervals], box(0.05 / 4))


def test_estimates_are_at_the_median_unbiased_roots():
    c = [lc.root_interval(x, method="stock", lags=1).median_c for x in X.T]
    ours, ols = fit("paper"), band_ols(Y, X, c)
    assert_allclose(ours.params, ols.params)
    assert_allclose(ours.bse, ols.bse)


@pytest.mark.parametrize("null", [0.5, 0.9, 1.4])
@pytest.mark.parametrize("weights", [[1, 0, 0, 0], [2, -1, 0, 0]])
def test_a_one_sided_test_takes_the_least_favourable_root(weights, null):
    t = np.array([ols.t_test((weights, null)).tvalue.item() for ols in corner_fits(0.05)])
    larger, smaller = stats.t.sf(t, 12).max(), stats.t.cdf(t, 12).max()
    expected = {
        "larger": larger,
        "smaller": smaller,
        "two-sided": min(2 * larger, 2 * smaller, 1),
    }
    ours = fit("paper")
    for alternative, pvalue in expected.items():
        assert_allclose(ours.t_test((weights, null), alternative).pvalue, pvalue)


@pytest.mark.parametrize(
    ("alternative", "null", "sign"), [("larger", 0.4, 1), ("smaller", 1.2, -1)]
)
def test_a_strict_p_value_is_the_level_whose_half_just_rejects(alternative, null, sign):
    pvalue = fit("strict").t_test(([1, 0, 0, 0], null), alternative).pvalue
    t = [ols.t_test(([1, 0, 0, 0], null)).tvalue.item() for ols in corner_fits(pvalue / 4)]
    assert_allclose(stats.t.sf(sign * np.array(t), 12).max(), pvalue / 2, rtol=1e-6)


def test_a_joint_test_finds_a_minimum_inside_the_box():
    """At the slopes of a root inside the box the statistic is zero, and nowhere else."""
    inside = [low + 0.3 * (high - low) for low, high in box(0.05)]
    test = fit("paper").f_test((np.eye(4)[:2], band_ols(Y, X, inside).params[:2]))
    assert test.fvalue < 1e-6


def test_a_joint_test_takes_the_smallest_statistic_over_the_box():
    null = np.eye(4)[:2], [1.4, 1.0]
    first, second = box(0.05)
    # The first slope is highest at the smallest c, so the minimum is on that edge.
    edge = [band_ols(Y, X, [first[0], c]).f_test(null) for c in np.linspace(*second, 41)]
    closest = min(edge, key=lambda test: test.fvalue)
    ours = fit("paper").f_test(null)
    assert_allclose(ours.fvalue, closest.fvalue, rtol=1e-3)
    assert_allclose(ours.pvalue, stats.f.sf(ours.fvalue, 2, 12))


@pytest.mark.parametrize("null", [0.5, 0.9, 1.4])
def test_an_f_test_of_one_restriction_is_the_two_sided_test(null):
    restriction = [1, 0, 0, 0], null
    t = np.array([ols.t_test(restriction).tvalue.item() for ols in corner_fits(0.05)])
    smallest = 0 if t.min() < 0 < t.max() else np.min(t**2)
    ours = fit("paper").f_test(restriction)
    assert_allclose([ours.fvalue, ours.pvalue], [smallest, stats.f.sf(smallest, 1, 12)])


def test_the_trend_coefficient_depends_on_every_root():
    model = lc.ModifiedTAOLS(Y, X, trend="ct")
    ends = [lc.root_interval(x, 0.05, method="stock", trend="ct", lags=1).c for x in X.T]
    grid = product(*(np.linspace(*pair, 5) for pair in ends))
    limits = np.array([model.fit(16, c=c).conf_int()[0] for c in grid])
    expected = [limits[:, 0].min(), limits[:, 1].max()]
    assert_allclose(model.fit(16, **ROOTS).conf_int()[0], expected, rtol=1e-3)


@pytest.mark.parametrize("loading", [0.2, 1.0, -3.0])
def test_miyanishis_interval_for_the_root_widens_with_the_correlation(loading):
    y, x = cointegrated(c=[12], loadings=[loading])
    model = lc.FMOLS(y, x)

    def at(c):
        return model.fit("bartlett", 4, c=c, first_stage="augmented")

    median = lc.root_interval(x[:, 0], method="stock", lags=1).median_c
    correlation = abs(at(median).long_run_correlation[0])
    root_level = np.interp(correlation, [0.5, 0.7, 1], [0.30, 0.24, 0.10])
    limits = np.array([at(c).conf_int(0.1)[1] for c in np.linspace(*box(root_level, x)[0], 9)])
    found = model.fit("bartlett", 4).bonferroni_conf_int(0.1, levels="paper", **ROOTS)[0]
    assert_allclose(found, [limits[:, 0].min(), limits[:, 1].max()], rtol=1e-4)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_a_root_that_may_be_zero_unbounds_its_own_slope_alone():
    y, x = cointegrated(c=(5, 165))
    assert box(0.05, x)[1][0] < 200 < box(0.05, x)[1][1]
    limits = lc.ModifiedTAOLS(y, x).fit(16, **ROOTS).conf_int()
    assert np.isfinite(limits[0]).all() and limits[1].tolist() == [-np.inf, np.inf]


def test_each_root_is_bootstrapped_with_the_fits_seed():
    draws = {"lags": 1, "n_boot": 199, "rng": 5}
    expected = [lc.root_interval(x, 0.05, **draws).c for x in X.T]
    found = lc.ModifiedTAOLS(Y, X).fit(16, levels="paper", **draws).root_intervals
    assert_allclose([root.c for root in found], expected, rtol=1e-4)
    assert lc.root_interval(X[:, 0], 0.05, lags=1, n_boot=199, rng=6).c != expected[0]


def test_calibrated_levels_follow_the_long_run_r2_and_serve_the_slopes_alone():
    y, x = cointegrated(c=[18], loadings=[2.0])
    draws = {"lags": 0, "n_boot": 999, "rng": 0}
    model = lc.ModifiedTAOLS(y, x)
    ours, papers = (model.fit(12, levels=name, **draws) for name in ("calibrated", "paper"))

    ols = band_ols(y, x, lc.root_interval(x[:, 0], **draws).median_c, 12)
    explained = np.mean((ols.params[1] * ols.model.exog[:, 1]) ** 2)
    r2 = explained / (explained + ols.scale)
    split = calibrated(r2, 10, 0.5, 1, 1, 1 / 1000).split(0.1)
    lowest = lc.root_interval(x[:, 0], 2 * split.lower_tail, **draws).c[0]
    highest = lc.root_interval(x[:, 0], 2 * split.upper_tail, **draws).c[1]
    limits = [band_ols(y, x, c, 12).conf_int(split.slope)[0] for c in (lowest, highest)]
    assert_allclose(ours.conf_int(0.1)[0], [np.min(limits), np.max(limits)], rtol=1e-4)
    assert_allclose(ours.t_test([1, 1]).conf_int(0.1), papers.t_test([1, 1]).conf_int(0.1))


def test_the_profile_draws_the_intervals_that_the_union_joins():
    figure = fit("strict").plot_bonferroni("x1", 0.1)
    outline = figure.axes[0].collections[0].get_paths()[0].vertices
    shaded = figure.axes[0].patches[0].get_window_extent().intervalx
    plt.close(figure)
    to_data = figure.axes[0].transData.inverted()
    ends = [to_data.transform((end, 0))[0] for end in shaded]
    assert_allclose(ends, box(0.025)[0], atol=1e-12)  # a zero comes back with rounding
    c, other = outline[:, 0].max(), lc.root_interval(X[:, 1], method="stock", lags=1).median_c
    drawn = outline[outline[:, 0] == c, 1]
    assert_allclose([drawn.min(), drawn.max()], band_ols(Y, X, [c, other]).conf_int(0.05)[0])


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
def test_fmols_is_not_linear_in_the_root_so_the_inside_of_the_interval_counts():
    y, x = cointegrated(60, c=[12], loadings=[0.5], seed=9)
    model = lc.FMOLS(y, x)
    upper_limits = [
        model.fit("bartlett", 4, c=c, first_stage="augmented").conf_int(0.05)[1, 1]
        for c in np.linspace(*box(0.05, x)[0], 9)
    ]
    assert max(upper_limits) > max(upper_limits[0], upper_limits[-1]) + 0.01
    found = model.fit("bartlett", 4).bonferroni_conf_int(0.1, levels="strict", **ROOTS)
    assert_allclose(found[0, 1], max(upper_limits), atol=0.001)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
@pytest.mark.parametrize("seed", [23, 55, 66])
def test_a_p_value_can_be_the_level_at_which_the_box_reaches_a_root_of_zero(seed):
    """Next to that root FM-OLS is singular, and the search for the level must stop short."""
    data = simulated(30, seed)
    results = lc.FMOLS(data["y"], data["x"]).fit()
    pvalue = results.bonferroni_t_test("x = 0", levels="strict", lags="aic").pvalue
    below, above = (
        results.bonferroni_conf_int(share * pvalue, levels="strict", lags="aic").loc["x"]
        for share in (0.99, 1.01)
    )
    assert below[0] < 0 < below[1]
    assert not above[0] < 0 < above[1]


def test_a_pair_of_levels_must_leave_some_confidence():
    with pytest.raises(lc.InputError, match="less than one"):
        fit((0.6, 0.5))


def test_the_coarsest_belt_limits_the_level():
    belts = [SimpleNamespace(resolution=1 / 200), SimpleNamespace(resolution=5e-5)]
    assert resolution(belts) == 1 / 200


def test_the_simulation_error_moves_the_roots_tail_by_its_binomial_error():
    y, x = cointegrated(c=[18], loadings=[2.0])
    draws, null = {"lags": 0, "n_boot": 199, "rng": 0}, ([1, 0], 0.8)

    def pvalue(tail):
        ends = lc.root_interval(x[:, 0], 2 * tail, **draws).c
        return max(stats.t.sf(band_ols(y, x, c).t_test(null).tvalue.item(), 14) for c in ends)

    factor = np.exp(stats.bernoulli(0.05).std() / np.sqrt(200) / 0.05)
    expected = (pvalue(0.05 / factor) - pvalue(0.05 * factor)) / 2
    union = lc.ModifiedTAOLS(y, x).fit(16, levels="paper", **draws)._inference
    assert expected > 1e-4
    assert_allclose(union.pvalue_error(np.array([1.0, 0]), 0.8, "larger"), expected, rtol=1e-4)
