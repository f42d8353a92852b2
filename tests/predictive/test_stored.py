"""The stored studies of the robust tests run the models' code."""

from dataclasses import replace

import pytest

import lowfreq_coint as lc

from ..validation import predictive_fitted as fitted
from ..validation import predictive_robust as studies
from .designs import draw

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


@pytest.fixture(scope="module")
def samples():
    drawn = [draw(seed, nobs=100, errors="triples late", x_ar=0.2) for seed in range(6)]
    return [replace(sample, seed=seed) for seed, sample in enumerate(drawn)]


@pytest.mark.parametrize("method", [studies.two_sided, studies.filtered])
def test_a_batched_study_runs_the_models_tests(samples, method):
    for sample, batched in zip(samples, method.batch(samples), strict=True):
        assert batched == pytest.approx(method(sample))


def test_the_study_of_size_check_is_size_check():
    design = fitted.SizeCheck("quarterly inflation, bill rate")
    settings = {"n_reps": 10, "alpha": 0.5}
    study = lc.simulation.monte_carlo(design, fitted.macro_tests, **settings)
    checked = lc.simulation.size_check(fitted._real_fit(design.pair), **settings)
    assert study.set_index("method").loc["recommended", "size"] == checked["size"].item()


def test_the_batched_bootstrap_study_runs_the_models_tests(samples):
    for sample, batched in zip(
        samples, studies.bootstrap_tails.batch(samples, 99), strict=True
    ):
        for name, model in (("SimilarT", lc.SimilarT), ("IVX", lc.PredictiveIVX)):
            results = sample.fit(model, inference="bootstrap", n_boot=99, rng=sample.seed)
            for tail in studies.TAILS:
                expected = results._inference._bounded(batched[f"{name} {tail}"], tail)
                assert results.t_test("x1 = 0", tail).pvalue == pytest.approx(expected)
