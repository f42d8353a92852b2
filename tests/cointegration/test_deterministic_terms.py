"""Breaks and other dummies beside the persistent regressors."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, monte_carlo

from ..helpers import COINTEGRATING, build, each, fit, from_formula, margin


def late(rows):
    return 1.0 * (np.arange(rows) > rows / 2)


@each(COINTEGRATING)
def test_the_size_of_a_regressors_jump_does_not_matter(name, data):
    step = late(len(data))
    small, large = (
        fit(build(name, data["y"], (data["x"] + k * step), deterministic=step))
        for k in (10, 500)
    )
    assert_allclose(large.summary_frame().loc["x"], small.summary_frame().loc["x"], rtol=1e-5)
    assert_allclose(large.bonferroni_conf_int(), small.bonferroni_conf_int(), rtol=1e-4)
    assert "jumps with the dummies" in str(large.summary())


@pytest.mark.parametrize("jump", [0, 3, 10])
@pytest.mark.slow
def test_bonferroni_holds_when_the_regressor_jumps(jump):
    def method(sample):
        x = sample.exog + jump * late(201)[:, None]
        return fit(
            replace(sample, exog=x, keywords={"deterministic": late(201)}).model(
                lc.ModifiedTAOLS
            )
        )

    row = monte_carlo(HwangValdes(c=20, r2=0.75, ar=0), method, n_reps=400).loc[0]
    assert row["size"] < 0.05 + margin(0.05, 400) and not row["failures"]


@each(["FMOLS", "CCR", "DOLS", "TIV"])
@pytest.mark.slow
def test_the_constant_and_a_break_have_their_size(name):
    def method(sample):
        model = getattr(lc, name)(sample.endog - 1, sample.exog, deterministic=late(1001))
        return dict(enumerate(model.fit().pvalues[:2]))

    table = monte_carlo(HwangValdes(r2=0.8, ar=0, nobs=1000), method, n_reps=500)
    assert (abs(table["size"] - 0.05) < margin(0.05, 500)).all()


def test_a_dummy_named_by_a_number_is_not_read_in_a_restriction(data):
    data[1] = late(len(data))
    results = lc.FMOLS(data["y"], data["x"], deterministic=data[[1]]).fit()
    assert_allclose(
        results.t_test("x = 1").tvalue, (results.params["x"] - 1) / results.bse["x"]
    )


@pytest.mark.parametrize("dtype", [object, "category", int])
def test_a_category_seen_only_in_trimmed_rows(data, dtype):
    data["regime"] = np.digitize(np.arange(len(data)), [3, 60])
    data["regime"] = (
        data["regime"] if dtype is int else "r" + data["regime"].astype(str)
    ).astype(dtype)
    expected = from_formula("FMOLS", data.iloc[5:], "x + C(regime)").fit()
    data.iloc[:5, 0] = np.nan
    assert_allclose(from_formula("FMOLS", data, "x + C(regime)").fit().params, expected.params)
