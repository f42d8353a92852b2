"""How the keywords of the Bonferroni methods combine with those of the fit."""

import pickle

import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..helpers import REGRESSIONS, each, fit, from_formula


@pytest.fixture
def paired(data):
    return from_formula("ModifiedTAOLS", data).fit(12, levels=(0.1, 0.05), root_method="stock")


def test_an_explicit_alpha_scales_the_pair_of_the_fit(paired):
    scaled = paired.bonferroni_conf_int(levels=(0.02, 0.01))
    assert_allclose(paired.bonferroni_conf_int(0.03), scaled)
    assert_allclose(paired.conf_int(0.03).loc[["x"]], scaled)
    assert "97% Bonferroni" in str(
        paired.plot_bonferroni(alpha=0.03).axes[0].get_legend().texts
    )


def test_without_alpha_the_pair_stands(paired):
    assert_allclose(paired.bonferroni_conf_int(), paired.conf_int(0.15).loc[["x"]])


def test_a_pair_and_another_alpha_in_one_call_warn(paired):
    with pytest.warns(lc.InputWarning, match="alpha=0.01 is not used"):
        limits = paired.bonferroni_conf_int(0.01, levels=(0.1, 0.05))
    assert_allclose(limits, paired.bonferroni_conf_int())


@each(REGRESSIONS)
def test_bonferroni_tests_can_leave_a_worker(name, data):
    results = fit(from_formula(name, data))
    tests = [results.t_test("x = 0.5"), results.bonferroni_t_test("x = 0.5")]
    if name == "TAOLS":
        tests.append(results.bonferroni_t_test("x = 0.5", levels="calibrated"))
    for test in tests:
        copy = pickle.loads(pickle.dumps(test))
        assert copy.pvalue == test.pvalue
        assert_allclose(copy.conf_int(0.1), test.conf_int(0.1))
