"""A regressor whose changes are themselves persistent must not set the bandwidth."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import lowfreq_coint as lc

from ..helpers import each, margin

TIME = np.arange(200)
SMOOTH = {
    "kink": np.maximum(TIME - 100.0, 0),
    "cycle": np.cos(TIME / 7),
    "population": 0.01 * TIME + 0.001 * np.random.default_rng(1).normal(size=200).cumsum(),
}


def draw(rng, shape):
    shocks = rng.normal(size=(2, 200))
    x = shocks[0].cumsum()
    y = x + 0.7 * shocks[0] + 0.7 * shocks[1]
    return pd.Series(y), pd.DataFrame({"x": x, shape: SMOOTH[shape]})


@each(["FMOLS", "CCR", "IMOLS", "IVX"])
@pytest.mark.parametrize("shape", SMOOTH)
def test_the_regressor_is_named_and_the_bandwidth_stays_narrow(name, shape):
    model = getattr(lc, name)(*draw(np.random.default_rng(0), shape))
    with pytest.warns(lc.ValidityWarning, match=f"^{shape} is far smoother") as caught:
        results = model.fit()
    assert len(caught) == 1
    assert results.bandwidth < 5


def test_wrights_test_names_it_too():
    with pytest.warns(lc.ValidityWarning, match="^kink is far smoother"):
        test = lc.wright_test(*draw(np.random.default_rng(0), "kink"), [1, 0])
    assert test.bandwidth < 5


def test_the_other_slope_keeps_its_size():
    rng = np.random.default_rng(0)
    rejections = []
    with pytest.warns(lc.ValidityWarning):
        for _ in range(200):
            y, x = draw(rng, "kink")
            results = lc.FMOLS(y.to_numpy(), x.to_numpy()).fit()
            rejections.append(results.t_test(([0, 1, 0], 1)).pvalue < 0.05)
    assert np.mean(rejections) < 0.05 + margin(0.05, 200)


def test_autocorrelated_changes_and_a_given_bandwidth_are_quiet():
    rng = np.random.default_rng(0)
    x = lfilter([1], [1, -0.75], rng.normal(size=200)).cumsum()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lc.FMOLS(x + rng.normal(size=200), x).fit().bandwidth > 8
        assert lc.FMOLS(*draw(rng, "kink")).fit(bandwidth=4).bandwidth == 4


@each(["FMOLS", "CCR", "DOLS", "IMOLS", "IVX"])
def test_diagnostics_name_it_at_any_bandwidth(name):
    y, x = draw(np.random.default_rng(0), "population")
    check = getattr(lc, name)(y, x).fit(bandwidth=4).diagnostics().loc["smoothness"]
    assert check["flagged"] and "population" in check["advice"]
    assert not getattr(lc, name)(y, x["x"]).fit().diagnostics().loc["smoothness", "flagged"]
