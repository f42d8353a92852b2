"""Error correction beside trends, dummies and controls: equivalent models give one answer."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import lowfreq_coint as lc

from ..helpers import COINTEGRATING, fit

ROWS, STEPS = 160, 24
# The terms, an equivalent way to write them, and what they add to y.
DUMMIES = {
    "none": ("", "", lambda d: 0),
    "seasons": (" + C(q)", " + C(5 - q)", lambda d: 2 * (d.q == 2)),
    "step": (" + law", " + I(1 - law)", lambda d: 3 * d.law),
}
CONTROLS = {
    "none": (None, None, lambda d: 0),
    "stationary": ("z", "I(5 * z - 1)", lambda d: d.z),
    "regime": ("x:late + late", "x:early + early", lambda d: d.late * (0.5 * d.x - 20)),
    "square": ("I(x**2)", "I((x - 7)**2)", lambda d: 0.02 * d.x**2),
    "product": ("x:z + z", "x:I(z + 2) + z", lambda d: 0.1 * d.x * d.z),
}
CELLS = [*product(COINTEGRATING, ["n", "c", "ct", "ctt"], DUMMIES, CONTROLS)]
TAKE_CONTROLS = ["ModifiedTAOLS", "TAOLS", "DOLS"]


def frame(rows=ROWS + STEPS):
    shocks, time = np.random.default_rng(0).normal(size=(3, rows)), np.arange(rows)
    index = pd.period_range("1980Q1", periods=rows, freq="Q")
    data = pd.DataFrame({"x": 50 + shocks[0].cumsum(), "z": shocks[1]}, index)
    data["y"] = data.x + lfilter([1], [1, -0.5], 0.2 * shocks[2])
    late = 1.0 * (time > 70)
    return data.assign(q=index.quarter, law=1.0 * (time > 110), late=late, early=1 - late)


def numbers(ecm, forecast):
    """Each estimate, beside its limits."""
    life = [[ecm.half_life, *ecm.half_life_interval]]
    ahead = forecast.summary_frame().drop(columns="mean_se")
    return np.vstack([ecm.adjustment, ecm.short_run, ecm.conditional, life, ahead])


def check_cell(name, trend, dummies, controls):
    data = frame()
    data["y"] += DUMMIES[dummies][2](data) + CONTROLS[controls][2](data)
    future = data[ROWS:][["law", "z"]].assign(z=0.3)

    def fitted(way):
        terms = CONTROLS[controls][way]
        keywords = {"trend": trend} | ({"controls": terms} if terms else {})
        formula = "y ~ x" + DUMMIES[dummies][way]
        with warnings.catch_warnings():  # a needless trend makes x look stationary
            warnings.simplefilter("ignore", lc.ValidityWarning)
            return fit(getattr(lc, name).from_formula(formula, data[:ROWS], **keywords))

    if controls != "none" and name not in TAKE_CONTROLS:
        with pytest.raises(lc.InputError, match="take controls="):
            fitted(0)
        return
    if trend not in getattr(lc, name)._trends:
        with pytest.raises(lc.InputError, match="trend="):
            fitted(0)
        return
    # Without a constant, the second way to write a term is another model.
    found = []
    for way in (0,) if trend == "n" else (0, 1):
        results = fitted(way)
        ecm = results.error_correction(1)
        needed = ["law"] * (dummies == "step") + ["z"] * (controls in ("stationary", "product"))
        forecast = ecm.get_forecast(STEPS, exog=future[needed] if needed else None)
        found.append(numbers(ecm, forecast))
    assert_allclose(found[0][:, 0], found[-1][:, 0], rtol=1e-5, atol=1e-7)
    # DOLS rescales each control's own standard error, so its draws differ with the controls.
    share = 0.1 if name == "DOLS" and controls != "none" else 1e-5
    assert (np.abs(found[0] - found[-1]) <= share * np.ptp(found[0], axis=1)[:, None]).all()

    last = data[-1:].assign(z=0.3, x=forecast.predicted_mean["x"])
    # The gap's shocks have a standard deviation of 0.2, and the terms add 2 or more.
    assert abs(forecast.predicted_mean["y"].iloc[-1] - results.predict(last).item()) < 0.3


# A stride of 23 meets every estimator, trend, dummy and control. The slow run takes the rest.
@pytest.mark.parametrize(
    "cell",
    [
        pytest.param(cell, id="-".join(cell), marks=[pytest.mark.slow] * (k % 23 > 0))
        for k, cell in enumerate(CELLS)
    ],
)
def test_equivalent_models_agree_and_end_on_the_relation(cell):
    check_cell(*cell)


@pytest.mark.parametrize("controls", ["regime", "square", "product"])
def test_units_and_origins_beside_a_built_control(controls):
    data, found = frame(ROWS), []
    data["y"] += CONTROLS[controls][2](data)
    for scale, origin in [(1, 0), (1e3, -40)]:
        moved = data.assign(x=scale * (data.x + origin))
        model = lc.TAOLS.from_formula("y ~ x", moved, controls=CONTROLS[controls][0])
        ecm = model.fit(20).error_correction(1)
        found.append([*ecm.adjustment.loc["y"], *ecm.half_life_interval])
        found[-1] += [*ecm.conditional.loc["D.x"] * scale]
    assert_allclose(*found, rtol=1e-6)


@pytest.mark.parametrize("control", ["I(x**2)", "np.log(x)", "I(np.abs(x - 53))"])
def test_the_adjustment_is_the_regression_of_the_change_in_y(control):
    data = frame(ROWS)
    data["y"] += CONTROLS["square"][2](data)
    results = lc.DOLS.from_formula("y ~ x", data, controls=control).fit()
    gap, changes = data.y - results.predict(data), data.diff()[1:]
    ecm, design = results.error_correction(0), sm.add_constant(gap[:-1].to_numpy())
    ols = sm.OLS(changes.y, design).fit()
    assert_allclose(ecm.adjustment.loc["y", "coef"], ols.params.iloc[1])
    assert_allclose(ecm.resid["y"], ols.resid, atol=1e-9)
    single = sm.OLS(changes.y, np.column_stack([design, changes.x])).fit()
    assert_allclose(ecm.conditional["coef"], single.params[1:])


def test_a_stationary_control_is_estimated_on_all_dates():
    data = frame(ROWS)
    results = lc.TAOLS.from_formula("y ~ x", data, controls="z").fit()
    gap = sm.OLS(data.y - results.params["x"] * data.x, sm.add_constant(data.z)).fit().resid
    root = np.polyfit(gap[:-1], gap[1:], 1)[0]
    assert_allclose(results.error_correction(0).half_life, np.log(0.5) / np.log(root))


def test_an_imposed_slope_carries_the_controls_with_it():
    data = frame(ROWS)
    results = lc.TAOLS.from_formula("y ~ x", data, controls="I(x**2)").fit()
    slope, cov = results.params["x"] + 0.1, results.cov_params().to_numpy()
    square = results.params.iloc[1] + 0.1 * cov[0, 1] / cov[0, 0]
    gap = data.y - slope * data.x - square * data.x**2
    root = np.polyfit(gap[:-1], gap[1:], 1)[0]
    assert_allclose(
        results.error_correction(0, slopes=slope).half_life, np.log(0.5) / np.log(root)
    )
