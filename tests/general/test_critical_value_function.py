"""The general critical value function: known answers, invariances and bad input."""

import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import linprog

import lowfreq_coint as lc
from lowfreq_coint._numerics.critical import critical_function, interior_point
from lowfreq_coint.general import CriticalValueFunction

from ..helpers import margin
from . import problems
from .problems import draw_estimates, estimates_loglike, restricted_estimate

FEW = {"alpha": 0.1, "n_sim": 2000}
DATA = draw_estimates(0.0, 4000, np.random.default_rng(1), effect=1.0)


@pytest.fixture(scope="module")
def results():
    return problems.nonnegative_mean().fit(n_sim=10_000)


@pytest.mark.parametrize("similar", [True, False])
def test_the_programme_agrees_with_scipy(similar):
    rng, points = np.random.default_rng(0), [0.0, 1.5, 3.0]
    data = np.vstack([draw_estimates(point, 200, rng) for point in points])
    weights = critical_function.weights([estimates_loglike(data, point) for point in points])
    gain = restricted_estimate(data) - 0.6 * data[:, 1]
    kind, answer = ("eq", "eqlin") if similar else ("ub", "ineqlin")
    constraints = {f"A_{kind}": weights, f"b_{kind}": 0.1 * weights.sum(axis=1)}
    expected = -linprog(-gain, **constraints, bounds=(0, 1))[answer].marginals
    assert similar or (expected == 0).any()  # a constraint is slack
    theta = interior_point.solve(gain, weights, 0.1, similar=similar)
    assert_allclose(theta, expected, atol=1e-5)


def test_it_finds_students_test():
    results = problems.student(5, np.geomspace(0.2, 5, 15)).fit(n_sim=5000)
    x = np.random.default_rng(1).normal(1, 1, (4000, 5))
    known = stats.ttest_1samp(x, 0, axis=1, alternative="greater").pvalue < 0.05
    normal = x.mean(axis=1) / stats.sem(x, axis=1) > stats.norm.isf(0.05)
    assert np.mean(normal != known) > 0.1
    assert np.mean(results.reject(x) != known) < 0.05


def test_the_size_holds_between_the_null_points(results):
    table = results.check_size([0.1, 0.25, 0.75, 3.3], n_sim=40_000)
    assert_allclose(table["size"], 0.05, atol=results.tolerance + margin(0.05, 40_000))
    assert not table["flagged"].any()


def test_it_finds_the_least_favourable_point():
    results = problems.normal_mean(np.linspace(-3, 0, 7)).fit(similar=False)
    x = np.linspace(-3, 4, 7001)
    rejected = x[results.reject(x)]
    assert stats.norm.sf(rejected.min()) == pytest.approx(0.05, abs=margin(0.05, 20_000))
    assert (rejected == x[x >= rejected.min()]).all()
    assert results.multipliers[-3.0] == pytest.approx(0, abs=1e-4)


def test_a_point_mass_gives_the_neyman_pearson_test():
    # With the likelihood ratio as the statistic, the programme maximises power.
    model = problems.normal_mean([-1.0, -0.5, 0.0], lambda x: np.exp(2 * x - 2))
    results = model.fit(similar=False, baseline=0)
    cutoff = (np.log(results.critical_value(0.3)) + 2) / 2
    assert stats.norm.sf(cutoff) == pytest.approx(0.05, abs=margin(0.05, 20_000))


@pytest.mark.parametrize("baseline", [None, 0.5, 0.3])
def test_critical_values_follow_the_papers_formula(baseline):
    results = problems.nonnegative_mean(points=[0, 0.5, 1]).fit(baseline=baseline, **FEW)
    theta = results.multipliers
    densities = np.exp([estimates_loglike(DATA, point) for point in theta.index])
    below = densities.sum(0) if baseline is None else np.exp(estimates_loglike(DATA, baseline))
    assert_allclose(results.critical_value(DATA), theta.to_numpy() @ densities / below)
    assert_allclose(results.sizes["size"], 0.1, atol=2 * margin(0.1, 2000))


def test_behrens_fisher_ends_at_students_critical_values():
    # When one sample has all the variance, t is Student's with that sample's freedom.
    results = problems.behrens_fisher(4, 9, [0.0001, 0.3, 0.6, 0.9, 0.9999]).fit(n_sim=10_000)
    for share, df in ((0.0001, 9), (0.9999, 4)):
        size = 2 * stats.t.sf(results.critical_value([2.5, share]), df)
        assert size == pytest.approx(0.05, abs=margin(0.05, 10_000))


def test_discrete_data_keep_their_exact_size():
    results = problems.two_proportions(12).fit(similar=False, n_sim=5000)
    exact = problems.exact_binomial_sizes(results, 12)
    assert 0.035 < exact.max() < 0.05 + results.tolerance
    assert_allclose(results.sizes["size"], exact, atol=1.3 * margin(0.05, 5000))


def test_the_support_may_depend_on_the_point():
    model = CriticalValueFunction(
        lambda data: data[:, 0] / data[:, 1],
        lambda top, size, rng: np.sort(rng.uniform(0, top, (size, 2))),
        lambda data, top: np.where(data[:, 1] <= top, -2 * np.log(top), -np.inf),
        [1.0, 1.5, 2.0],
    )
    # The ratio is uniform at every point. The last data set is impossible at all of them.
    critical = model.fit(**FEW).critical_value([[0.2, 0.5], [0.2, 1.8], [1.0, 3.0]])
    assert_allclose(critical, 0.9, atol=margin(0.1, 1500))


def test_two_nuisance_parameters():
    model = CriticalValueFunction(
        lambda data: data.sum(axis=1),
        lambda means, size, rng: rng.normal(means, 1, (size, 2)),
        lambda data, means: -((data - means) ** 2).sum(axis=1) / 2,
        [(a, b) for a in (-2, -1, 0) for b in (-2, -1, 0)],
    )
    results = model.fit(similar=False, **FEW)
    assert results.sizes["size"].idxmax() == (0, 0)
    size = stats.norm.sf(results.critical_value([1, 1]) / np.sqrt(2))
    assert size == pytest.approx(0.1, abs=margin(0.1, 2000))
    assert "(0, 0)" in str(results)
    assert results.plot_size(ax=Figure().subplots()).axes[0].get_xlabel().startswith("position")


@pytest.mark.parametrize(("scale", "shift"), [(1e-8, 0), (1e8, 0), (1, -50), (1, 1000)])
def test_the_statistics_units_do_not_matter(scale, shift):
    plain = problems.nonnegative_mean().fit(**FEW)
    moved = problems.nonnegative_mean(lambda d: scale * restricted_estimate(d) + shift)
    critical = (moved.fit(**FEW).critical_value(DATA) - shift) / scale
    assert_allclose(critical, plain.critical_value(DATA), atol=1e-3)


def test_the_refinement_adds_points_until_the_size_is_right():
    model = problems.nonnegative_mean(lambda data: restricted_estimate(data) + data[:, 1] / 2)
    loose, tight = model.fit(tolerance=0.1, **FEW), model.fit(**FEW)
    assert loose.multipliers.index.tolist() == [0, 4]
    assert len(tight.multipliers) > 2
    errors = [(res.sizes["size"] - 0.1).abs().max() for res in (loose, tight)]
    assert errors[1] < 2 * margin(0.1, 2000) < errors[0]


def test_each_check_has_its_own_draws():
    seen = []

    def sampler(point, size, rng):
        seen.append(draw_estimates(point, size, rng))
        return seen[-1]

    model = CriticalValueFunction(restricted_estimate, sampler, estimates_loglike, [0, 1])
    seen.clear()
    model.fit(**FEW).check_size()
    assert len({data[0, 0] for data in seen}) == len(seen) == 6


def test_a_wrong_likelihood_is_reported():
    def wrong(data, point):
        return estimates_loglike(data, point) - 3 * point

    def statistic(data):
        return data[:, 0] + data[:, 1]

    model = CriticalValueFunction(statistic, draw_estimates, wrong, [0, 1, 2])
    with pytest.warns(lc.ValidityWarning, match="loglike is the log density"):
        results = model.fit(**FEW)
    assert results.sizes["flagged"].any() and "Warning" in str(results.summary())


def test_a_test_that_cannot_reject_says_so():
    results = problems.normal_mean([-1, 0], lambda x: x - 10).fit(similar=False, **FEW)
    assert "conservative at every null point" in str(results)


def test_one_data_set_or_many(results):
    frame = pd.DataFrame(DATA[:3], list("abc"))
    assert results.reject(frame).index.tolist() == list("abc")
    assert results.reject(frame.loc["b"]) is bool(results.reject(DATA)[1])
    assert results.critical_value(DATA[1]) == pytest.approx(results.critical_value(DATA)[1])


def test_results_pickle_and_refit(results):
    copy = pickle.loads(pickle.dumps(results))
    names = ("alpha", "similar", "baseline", "n_sim", "tolerance")
    refit = copy.model.fit(**{name: getattr(copy, name) for name in names})
    assert str(refit) == str(copy) == str(results)


def test_the_plot_shows_the_sizes(results):
    line = results.plot_size(ax=Figure().subplots()).axes[0].lines[0]
    assert_allclose(line.get_ydata(), 100 * results.sizes["size"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"statistic": 1.5}, "must be a function"),
        ({"statistic": lambda data: data.mean()}, "one number for each"),
        ({"statistic": lambda data: data[:, 0] - data.mean()}, "passed alone"),
        ({"statistic": lambda data: data[:, 0] * np.nan}, "must be finite"),
        ({"statistic": lambda data: np.ones(len(data))}, "same value"),
        ({"sampler": lambda p, size, rng: rng.normal(size=(2, size))}, "first axis"),
        ({"sampler": lambda p, size, rng: (np.ones(size), np.ones((size, 2)))}, "unequal"),
        ({"loglike": lambda data, point: data[:, 0] * np.nan}, "NaN"),
        ({"loglike": lambda data, point: np.full(len(data), -np.inf)}, "does not describe"),
        ({"null_points": [1]}, "two or more"),
        ({"null_points": [0, 1, 1]}, "none repeated"),
        ({"null_points": 3}, "must hold numbers"),
        ({"null_points": [0, (1, 2)]}, "must hold numbers"),
        ({"null_points": [0, np.inf]}, "finite"),
        ({"null_points": range(201)}, "Too many draws"),
    ],
)
def test_a_bad_problem_is_refused(change, message):
    good = {"statistic": restricted_estimate, "sampler": draw_estimates}
    good |= {"loglike": estimates_loglike, "null_points": [0, 1]}
    with pytest.raises(lc.InputError, match=message):
        CriticalValueFunction(**good | change).fit()


@pytest.mark.parametrize(
    "tuning",
    [{"alpha": 0.9}, {"n_sim": 100}, {"similar": 1}, {"tolerance": -1}, {"baseline": (0, 1)}],
)
def test_bad_tuning_is_refused(tuning):
    with pytest.raises(lc.InputError, match=next(iter(tuning))):
        problems.nonnegative_mean().fit(**tuning)


@pytest.mark.parametrize(
    ("data", "message"), [([1, 2, 3], "shape"), ([1, np.nan], "missing"), (["a", 1], "numbers")]
)
def test_bad_data_are_refused(results, data, message):
    with pytest.raises(lc.InputError, match=message):
        results.reject(data)
