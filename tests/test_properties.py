"""What holds for every model, over its options and small samples."""

import inspect
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import linear

from .helpers import (
    KERNELS,
    MODELS,
    PREDICTIVE,
    REGRESSIONS,
    SEVERAL_REGRESSORS,
    assert_same,
    build,
    each,
    fit,
    from_formula,
    numbers,
    simulated,
)

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")

CHOICES = {
    "n_basis": ["auto", 4, 7, 12],
    "basis": ["fourier", "cosine"],
    "c": [0, 4.5, -2],
    "correction": ["exact", "local"],
    "levels": ["paper", "strict", "calibrated", (0.1, 0.1)],
    "root_method": ["grid_bootstrap", "elliott_stock", "stock", "dfgls"],
    "lags": ["aic", "bic", 0, 2],
    "leads": ["aic", "bic", 0, 2],
    "kernel": KERNELS,
    "bandwidth": ["andrews", "newey-west", 0, 2.5, 11],
    "first_stage": ["ols", "augmented"],
    "inference": ["fixed-b", "normal"],
    "start": ["zero", "first"],
    "cz": [1, 5],
    "gamma": [0.7, 1],
    "horizon": [1, 2, 6],
    "cov_type": ["nonrobust", "robust"],
    "max_lags": [0, 3],
    "reselect": [False, True],
    "demean": ["ols", "gls"],
    "simulation": ["recolored", "iid", "wild", "asymptotic"],
}
# The predictive models use this keyword for another choice than `IMOLS` does.
PREDICTIVE_CHOICES = CHOICES | {"inference": ["asymptotic", "bootstrap"]}
SEEDS = st.integers(0, 10_000)


def keywords(name):
    return inspect.signature(getattr(lc, name).fit).parameters


def tunings(name):
    choices = PREDICTIVE_CHOICES if name in PREDICTIVE else CHOICES
    own = {key: st.sampled_from(choices[key]) for key in keywords(name) if key in choices}
    return st.fixed_dictionaries({}, optional=own)


def assert_usable(results):
    table = numbers(results)
    assert np.isfinite(table[:, :4]).all() and (table[:, 4] <= table[:, 5]).all()
    assert ((table[:, 3] >= 0) & (table[:, 3] <= 1)).all()
    assert max(map(len, str(results.summary()).splitlines())) <= 80


def assert_inverts(test, limits, alpha):
    """Just inside each limit the test accepts, and just outside it rejects."""
    if np.isinf(limits).any():
        assert test(0.0) > alpha
    elif step := 1e-4 * (limits[1] - limits[0]):
        assert test(limits[0] - step) <= alpha < test(limits[0] + step)
        assert test(limits[1] + step) <= alpha < test(limits[1] - step)
    else:  # only a root's interval can be a point: its empty set becomes the unit root
        assert limits[0] == 1


@each(MODELS)
def test_every_small_sample_gives_a_result_or_an_input_error(name):
    fitted = []
    for rows in range(41):
        with suppress(lc.InputError):
            assert_usable(fit(from_formula(name, simulated(rows, seed=rows))))
            fitted.append(rows)
    assert set(range(26, 41)) <= set(fitted)


@each(MODELS)
def test_options_give_tests_that_agree_with_intervals(name):
    formulas = ["x", "x + z"] if name in SEVERAL_REGRESSORS else ["x"]
    fewest = 26 if name == "SimilarT" else 12
    checked, refused = [], []

    @given(st.data(), st.integers(fewest, 70), SEEDS, st.sampled_from([0.05, 0.2]))
    def check(draw, rows, seed, alpha):
        trend = draw.draw(st.sampled_from(getattr(getattr(lc, name), "_trends", ["c"])))
        right = draw.draw(st.sampled_from(formulas))
        data, tuning = simulated(rows, seed), draw.draw(tunings(name))
        bounds = {"lower": data["y"].min() - 0.1} if name == "BoundedADF" else {}
        try:
            results = fit(from_formula(name, data, right, trend=trend, **bounds), **tuning)
        except lc.InputError as error:  # some options clash, or need a longer sample
            refused.append(str(error))
            return
        assert_usable(results)
        identity = np.eye(len(results.params))
        for row, limits in zip(identity, results.conf_int(alpha).to_numpy(), strict=True):
            assert_inverts(lambda b, row=row: results.t_test((row, b)).pvalue, limits, alpha)
        checked.append(tuning)

    check()
    assert len(checked) >= 10, f"Too few fits to show anything. The refusals: {refused}"


@each(REGRESSIONS)
@given(rows=st.integers(30, 90), seed=SEEDS, levels=st.sampled_from(["strict", "paper"]))
def test_bonferroni_tests_agree_with_their_intervals(name, rows, seed, levels):
    results = fit(from_formula(name, simulated(rows, seed)))
    row = (results.params.index == "x").astype(float)
    limits = results.bonferroni_conf_int(0.1, levels=levels).to_numpy()[0]
    assert_inverts(
        lambda b: results.bonferroni_t_test((row, b), levels=levels).pvalue, limits, 0.1
    )


@each(MODELS)
@given(seed=SEEDS, powers=st.tuples(*[st.integers(-8, 8)] * 2), sign=st.sampled_from([-1, 1]))
def test_units_change_no_p_value(name, seed, powers, sign):
    data, (a, b) = simulated(80, seed), 10.0 ** np.array(powers)
    plain = fit(build(name, data["y"], data["x"]))
    scaled = fit(build(name, a * data["y"], sign * b * data["x"]))
    assert_allclose(scaled.pvalues, plain.pvalues, rtol=1e-4, atol=1e-12)


@each([name for name in MODELS if name != "PredictiveIVX"])
@given(seed=SEEDS, shift=st.floats(-1e4, 1e4))
def test_adding_constants_changes_no_slope_or_p_value(name, seed, shift):
    data = simulated(80, seed)
    tuning = {"start": "first"} if name == "IMOLS" else {}
    plain, moved = (fit(from_formula(name, d), **tuning) for d in (data, data + shift))
    tables = [r.summary_frame().drop("Intercept", errors="ignore") for r in (plain, moved)]
    assert_allclose(*tables, rtol=1e-4, atol=1e-9)


@each([name for name in SEVERAL_REGRESSORS if name != "ModifiedTAOLS"])
def test_the_order_of_regressors_does_not_matter(name, data):
    first, second = (fit(from_formula(name, data, right)) for right in ("x + z", "z + x"))
    assert_allclose(second.summary_frame().loc[first.params.index], numbers(first), rtol=1e-7)


@each(MODELS)
def test_refitting_with_the_reported_tuning_gives_the_same_result(name, data):
    model = from_formula(name, data)
    first = fit(model)
    used = {key: getattr(first, key) for key in keywords(name) if key not in ("self", "rng")}
    assert_same(from_formula(name, data).fit(**used), first)


@each(["ModifiedTAOLS", "BoundedADF"])
def test_seeds(name, data):
    def run(rng):
        return numbers(fit(from_formula(name, data), rng=rng))

    before = np.random.get_state()[1].copy()  # noqa: NPY002
    assert np.array_equal(run(3), run(np.random.default_rng(3)))
    assert not np.array_equal(run(3), run(4)) and not np.array_equal(run(None), run(None))
    assert np.array_equal(np.random.get_state()[1], before)  # noqa: NPY002


def test_a_joint_test_keeps_restrictions_on_very_different_scales(data):
    plain = from_formula("FMOLS", data, "x + z").fit().f_test("x = 0.5, z = 0")
    scaled = from_formula("FMOLS", data.assign(z=1e12 * data["z"]), "x + z").fit()
    assert_allclose(scaled.f_test("x = 0.5, z = 0").pvalue, plain.pvalue, rtol=1e-8)


@each(REGRESSIONS)
def test_working_in_blocks_changes_nothing(name, monkeypatch):
    data = simulated(600)
    whole = fit(from_formula(name, data))
    monkeypatch.setattr(linear, "_BLOCK", 64)
    assert_same(fit(from_formula(name, data)), whole, rtol=1e-7)
