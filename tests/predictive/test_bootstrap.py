"""The residual wild bootstrap of both predictive models."""

import pickle
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lowfreq_coint as lc
from lowfreq_coint._input import options
from lowfreq_coint._numerics.predictive.fitted_design import fit_predictive

from .designs import draw

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
both_models = pytest.mark.parametrize("model", [lc.SimilarT, lc.PredictiveIVX])
FEW = {"inference": "bootstrap", "n_boot": 99}


def two_predictors():
    sample = draw(nobs=100)
    return lc.PredictiveIVX(sample.endog, np.c_[sample.exog, draw(1, nobs=100, c=20).exog])


@pytest.mark.parametrize("tuning", [{}, {"horizon": 3, "cov_type": "robust"}])
def test_p_values_count_the_draws_that_are_more_extreme(tuning):
    model = two_predictors()
    results = model.fit(**FEW, **tuning, rng=3)
    process = fit_predictive(model.endog, model.exog, 1)
    ((ys, xs),) = process.bootstrap_batches(99, options.seed(3))
    refits = [lc.PredictiveIVX(y, x.T).fit(**tuning) for y, x in zip(ys, xs, strict=True)]

    larger = sum(refit.tvalues[1] > results.tvalues[1] for refit in refits)
    assert larger <= 100 * results.t_test([0, 1], "larger").pvalue <= larger + 1
    joint = results.wald_test(np.eye(2))
    larger = sum(refit.wald_test(np.eye(2)).statistic > joint.statistic for refit in refits)
    assert larger <= 100 * joint.pvalue <= larger + 1


@both_models
@pytest.mark.parametrize("alpha", [0.02, 0.05, 0.137, 0.5])
def test_intervals_agree_with_tests(model, alpha):
    results = draw(errors="triples late", nobs=100).fit(model, **FEW)
    lower, upper = results.conf_int(alpha)[0]
    step = 1e-6 * (upper - lower)
    for limit, outwards, side in ((lower, -step, "larger"), (upper, step, "smaller")):
        assert results.t_test(([1], limit + outwards)).pvalue < alpha
        assert results.t_test(([1], limit - outwards)).pvalue > alpha
        assert_allclose(results.t_test(([1], limit), side).pvalue, alpha / 2)


def test_contrasts_and_single_restrictions_agree():
    results = two_predictors().fit(**FEW)
    test = results.t_test("x1 - 2 * x2 = 0")
    limit = test.conf_int(0.1)[0, 1]
    assert_allclose(results.t_test(([-1, 2], -limit)).pvalue, 0.1)
    assert results.f_test("x1 - 2 * x2 = 0").pvalue == test.pvalue
    assert_allclose(results.nonlinear_test(lambda b: b[0] - 2 * b[1]).pvalue, test.pvalue, 1e-5)


@both_models
def test_units_and_a_true_slope_move_the_interval_in_step(model):
    sample = draw(nobs=100)
    y, x = sample.endog, sample.exog
    moved = model(1e3 * (y + 0.4 * np.r_[0, x[:-1]]) + 7, x / 50).fit(**FEW)
    assert_allclose(moved.conf_int(), 5e4 * (sample.fit(model, **FEW).conf_int() + 0.4))


def test_similar_t_bootstraps_one_statistic_whatever_it_reports():
    model = draw(errors="triples late").model(lc.SimilarT)
    plain, robust = model.fit(**FEW), model.fit(**FEW, cov_type="robust")
    assert_allclose(plain.conf_int(), robust.conf_int())
    assert_allclose(
        [plain.bse, robust.bse], [model.fit().bse, model.fit(cov_type="robust").bse]
    )

    upper = plain.critical_value(0.1)[1]
    curve = plain.plot_critical_values(0.1).axes[0].lines[1]
    assert abs(np.interp(upper, *curve.get_data()) - upper) < 0.02


@both_models
def test_seeds_and_saving(model):
    sample = draw(nobs=100)
    results = sample.fit(model, **FEW, rng=None)
    loaded = pickle.loads(pickle.dumps(results))
    assert_array_equal(loaded.summary_frame(), results.summary_frame())
    assert (loaded.inference, loaded.n_boot) == ("bootstrap", 99)
    first, again, other = (sample.fit(model, **FEW, rng=rng).conf_int() for rng in (1, 1, 2))
    assert (first == again).all() and (first != other).all()


def test_the_simulation_error_is_the_spread_over_seeds():
    model = draw(4, nobs=60).model(lc.PredictiveIVX)
    fits = [model.fit(**FEW, rng=rng) for rng in range(60)]
    spread = np.std([fit.pvalues for fit in fits])
    assert 0.7 < np.mean([fit.pvalues_se for fit in fits]) / spread < 1.3
    assert f"{fits[0].pvalues_se[0]:.3f}" in fits[0].summary().tables[2].data[1]
    assert model.fit().pvalues_se == 0


@both_models
def test_levels_beyond_the_draws(model):
    results = draw(slope=1, nobs=100).fit(model, **FEW)
    assert "<0.020" in str(results.summary())
    with pytest.raises(lc.InputError, match="Raise n_boot"):
        results.conf_int(0.01)


@both_models
@pytest.mark.parametrize("bad", [{"n_boot": 10}, {"inference": "wild"}, {"cov_type": "HC0"}])
def test_bad_options(model, bad):
    with pytest.raises(lc.InputError, match=next(iter(bad))):
        draw().fit(model, **bad)


def test_memory_does_not_grow_with_the_draws():
    model = draw(nobs=2000).model(lc.PredictiveIVX)
    tracemalloc.start()
    model.fit(inference="bootstrap")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 999 * 2000 * 8  # less than one series of all the draws
