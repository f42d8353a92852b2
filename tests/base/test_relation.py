"""Intervals for the fitted relation."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import lowfreq_coint as lc

from ..helpers import REGRESSIONS, each, fit, from_formula, margin

NEW = {"x": [-3.0, 4.0, np.nan], "z": [1.0, 0.0, 1.0]}


@each(REGRESSIONS)
def test_intervals_surround_the_predictions_in_any_units(name, data):
    results = fit(from_formula(name, data))
    found = results.get_prediction(NEW)
    frame = pickle.loads(pickle.dumps(found)).summary_frame()
    assert_allclose(frame["mean"], results.predict(NEW))
    assert (frame["mean_ci_lower"] < frame["mean_ci_upper"])[:2].all()
    assert frame.iloc[2].isna().all()
    assert (np.diff(found.conf_int(alpha=0.1))[:2] < np.diff(found.conf_int())[:2]).all()
    assert results.get_prediction().summary_frame().index.equals(results.resid.index)
    scaled = fit(from_formula(name, data.assign(y=10 * data["y"] + 5, x=-2 * data["x"])))
    limits = scaled.get_prediction({"x": -2 * np.array(NEW["x"])}).conf_int()
    assert_allclose(limits, 10 * found.conf_int() + 5, rtol=0.02)


@each(["FMOLS", "IMOLS"])
def test_a_tested_constant_gives_the_interval_of_the_t_test(name, data):
    results = from_formula(name, data).fit(drift=True)
    found, test = results.get_prediction({"x": [4.0]}), results.t_test([1, 4])
    assert_allclose(found.conf_int(alpha=0.1), test.conf_int(0.1))
    assert_allclose(found.se_mean, test.sd)


def test_a_union_over_two_roots_is_taken_at_each_point(data):
    results = fit(from_formula("ModifiedTAOLS", data, "x + z"))
    far = data[["x", "z"]][1:].mean() + 1e6 * np.array([1, -2])
    limits = results.get_prediction(far.to_frame().T).conf_int() / 1e6
    assert_allclose(limits, results.t_test("x - 2 * z").conf_int(), atol=1e-4)


def coverage(name, count, root=1.0, drift=0.0, **keywords):
    """At the mean of x, at its last value, and far from both."""
    covered = []
    for shock, noise in np.random.default_rng(0).normal(size=(count, 2, 150)):
        x = signal.lfilter([1], [1, -root], shock) + drift * np.arange(150)
        lagged = np.r_[0, x[:-1]] if name == "SimilarT" else x
        y = 1 + 0.5 * lagged + 0.8 * shock + 0.6 * noise
        points = np.array([x.mean(), x[-1], x.mean() + 3 * x.std()])
        results = getattr(lc, name)(y, x).fit(**keywords)
        lower, upper = results.get_prediction(points).conf_int().T
        covered.append((lower <= 1 + 0.5 * points) & (1 + 0.5 * points <= upper))
    return np.mean(covered, axis=0)


@pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("TAOLS", {}),
        ("DOLS", {"drift": 0.12, "lags": 0, "leads": 0}),
        ("TIV", {"drift": 1.0}),
        pytest.param("ModifiedTAOLS", {"root": 0.9, "n_boot": 199}, marks=pytest.mark.slow),
        pytest.param("SimilarT", {"root": 0.97}, marks=pytest.mark.slow),
    ],
)
def test_the_intervals_cover_the_relation(name, design):
    assert (coverage(name, 120, **design) > 0.95 - margin(0.05, 120)).all()


def test_what_has_no_valid_interval_says_why(data):
    with pytest.raises(lc.InputError, match="no interval for a new observation"):
        from_formula("FMOLS", data).fit().get_prediction().conf_int(obs=True)
    with pytest.raises(lc.InputError, match="horizon above 1"):
        from_formula("PredictiveIVX", data).fit(horizon=4).get_prediction()
    frame = data.assign(quarter=data.index.quarter, late=data.index.year > 2005)
    with pytest.raises(lc.InputError, match="seasonal or impulse"):
        from_formula("FMOLS", frame, "x + C(quarter)").fit().get_prediction()
    assert (
        len(from_formula("TAOLS", frame, "x + late").fit().get_prediction().conf_int()) == 120
    )
