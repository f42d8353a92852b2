"""Tests at known roots and what they report, against statsmodels and scipy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc

from ..numerics.textbook import band_ols, cointegrated, near_unit_root

Y, X = cointegrated()
MATRIX, VALUES = np.array([[1.0, -2, 0, 0], [0, 3, 0, 1]]), np.array([-0.7, 2.0])


@pytest.fixture(scope="module")
def ours():
    return lc.TAOLS(Y, X).fit(16)


@pytest.fixture(scope="module")
def ols():
    return band_ols(Y, X, 0)


def test_t_tests_of_several_restrictions(ours, ols):
    found, expected = ours.t_test((MATRIX, VALUES)), ols.t_test((MATRIX, VALUES))
    for name in ("effect", "sd", "tvalue", "pvalue", "df_denom"):
        assert_allclose(getattr(found, name), getattr(expected, name))
    assert_allclose(found.conf_int(0.2), expected.conf_int(0.2))
    assert_allclose(found.summary_frame(), expected.summary_frame())


@pytest.mark.parametrize("shift", [-3, -0.4, 0.4, 3])
def test_one_sided_p_values(ours, ols, shift):
    null = [1, 0, 0, 0], ols.params[0] - shift * ols.bse[0]
    assert_allclose(ours.t_test(null, "larger").pvalue, stats.t.sf(shift, 12))
    assert_allclose(ours.t_test(null, "smaller").pvalue, stats.t.cdf(shift, 12))


def test_the_f_and_wald_forms_of_a_joint_test(ours, ols):
    expected = ols.f_test((MATRIX, VALUES))
    f, wald = (ours.wald_test((MATRIX, VALUES), use_f=use_f) for use_f in (True, False))
    assert_allclose([f.statistic, f.fvalue, wald.fvalue, wald.statistic / 2], expected.fvalue)
    assert_allclose([f.pvalue, wald.pvalue], expected.pvalue)
    assert (f.df_num, f.df_denom) == (2, 12)


def test_kernel_estimators_use_the_normal_and_chi_square_distributions():
    results = lc.FMOLS(Y, X).fit("bartlett", 4)
    expected = stats.norm.interval(0.8, results.params, results.bse)
    assert_allclose(results.conf_int(0.2).T, expected)
    gap = results.params[1:] - 1
    wald = gap @ np.linalg.solve(results.cov_params()[1:, 1:], gap)
    assert_allclose(results.wald_test("x1 = 1, x2 = 1").pvalue, stats.chi2.sf(wald, 2))


def test_the_delta_method_with_two_restrictions(ours, ols):
    def function(slopes):
        return [slopes[0] * slopes[1] - 1, slopes[0] ** 3 - 0.9]

    first, second = ols.params[:2]
    jacobian = np.array([[second, first], [3 * first**2, 0]])
    gap, cov = function(ols.params), jacobian @ ols.cov_params()[:2, :2] @ jacobian.T
    assert_allclose(ours.nonlinear_test(function).fvalue, gap @ np.linalg.solve(cov, gap) / 2)


def test_a_restriction_is_printed_as_it_was_meant(ours):
    assert ours.t_test("x1 + 0.5 = 2 * x2").summary_frame().index.tolist() == [
        "x1 - 2 x2 = -0.5"
    ]


@pytest.mark.parametrize("second", ["2 * x1 = 2", "x1 = 0"])
def test_redundant_and_contradictory_restrictions_are_refused(ours, second):
    with pytest.raises(lc.InputError, match="redundant"):
        ours.f_test(f"x1 = 1, {second}")


def test_a_test_from_a_score_follows_the_weight_on_the_slope():
    x = near_unit_root(5)
    results = lc.SimilarT(np.random.default_rng(1).standard_normal(201), x).fit(lags=0)
    null = results.params[0] - results.bse[0]
    larger = results.t_test(([1], null), "larger").pvalue
    assert larger < 0.5
    scaled = results.t_test(([-2], -2 * null), "smaller")
    assert_allclose(scaled.pvalue, larger)
    assert_allclose(scaled.conf_int(), -2 * results.conf_int()[:, ::-1])
    assert_allclose(results.f_test(([1], null)).pvalue, 2 * larger)
    for limit in results.conf_int(0.1)[0]:
        assert_allclose(results.t_test(([1], limit)).pvalue, 0.1)


def test_a_printed_test_labels_its_limits_by_their_probabilities(ours):
    words = str(ours.t_test("x1 = 1").summary(0.1)).split()
    assert "[0.05" in words and "0.95]" in words


def test_a_two_sided_interval_needs_both_its_tails_in_the_table():
    x = near_unit_root(5)
    results = lc.SimilarT(np.random.default_rng(1).standard_normal(201), x).fit(lags=0)
    assert np.isfinite(results.conf_int(0.002)).all()  # the table ends at 0.001
    with pytest.raises(lc.InputError, match="out of reach"):
        results.conf_int(0.0015)


@pytest.mark.parametrize("name", ["is", "bill rate", "x"])
def test_a_name_in_backticks_serves_in_a_restriction(name, data):
    expected = lc.FMOLS.from_formula("y ~ x", data).fit().t_test("x = 0.5").pvalue
    renamed = data.rename(columns={"x": name})
    by_formula = lc.FMOLS.from_formula(f"y ~ `{name}`", renamed)
    for model in (by_formula, lc.FMOLS(renamed["y"], renamed[name])):
        assert model.fit().t_test(f"`{name}` = 0.5").pvalue == pytest.approx(expected)


def test_a_printed_p_value_is_bounded_by_the_levels_of_its_own_test():
    """The calibrated levels end at 1%. A joint test uses the paper's, which have no end."""
    y, x = cointegrated(c=[18], loadings=[2.0])
    results = lc.ModifiedTAOLS(y, x).fit(12, levels="calibrated", lags=0, n_boot=199)
    assert "<0.010" in str(results.f_test(([1, 0], 50)).summary())
    joint = results.f_test((np.eye(2), [50, 50]))
    assert stats.f.sf(joint.fvalue, 2, 10) < 0.001
    assert "<0.001" in str(joint.summary())
