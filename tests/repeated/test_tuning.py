"""The tuning that results report is the tuning that they used."""

from lowfreq_coint._base.tuning import default_tuning, tuning_used

from ..helpers import MODELS, assert_same, each, fit, from_formula, simulated


@each(MODELS)
def test_results_keep_every_keyword_and_refit_to_the_same_numbers(name):
    model = from_formula(name, simulated())
    results = fit(model)
    used = tuning_used(results)
    assert set(default_tuning(model)) - set(used) <= {"rng"}
    assert_same(model.fit(**used), results)
