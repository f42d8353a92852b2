"""The three versions of the cointegrating IVX, by hand and in short simulations."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from statsmodels.sandbox.regression.gmm import IV2SLS
from statsmodels.tsa.stattools import acovf

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, monte_carlo
from lowfreq_coint.simulation._stress import Stress

from ..fixtures.write import FOLDER
from ..helpers import assert_same, margin
from ..validation import ivx as validation

METHODS = ["lagged", "bias-corrected", "hwang-valdes"]


def bartlett_sums(u, bandwidth):
    """The two-sided covariance, and the sum over j >= 0 of E u(t) u(t - j)'."""
    gammas = [u[j:].T @ u[: len(u) - j] / len(u) for j in range(bandwidth + 1)]
    one_sided = sum((1 - j / (bandwidth + 1)) * g for j, g in enumerate(gammas))
    return one_sided + one_sided.T - gammas[0], one_sided


def instrument(x, lag=0):
    nobs = len(x) - 1
    weights = np.r_[np.zeros(lag), (1 - 5 / nobs**0.85) ** np.arange(nobs)]
    return np.convolve(np.diff(x), weights)[:nobs]


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_corrections_by_hand(data, method):
    y, x = data["y"].to_numpy(), data["x"].to_numpy()
    resid = sm.OLS(y, sm.add_constant(x)).fit().resid[1:]
    if method == "bias-corrected":
        omega, one_sided = bartlett_sums(np.column_stack([resid, np.diff(x)]), 4)
        bias = one_sided[0, 1]
    else:
        innovations = sm.OLS(x[1:] - x.mean(), x[:-1] - x.mean()).fit().resid
        omega, one_sided = bartlett_sums(np.column_stack([resid, innovations]), 4)
        bias = one_sided[1, 0]
    z = instrument(x)
    zx = z @ (x[1:] - x[1:].mean())
    slope = (z @ (y[1:] - y[1:].mean()) - len(z) * bias) / zx
    ours = lc.IVX(y, x).fit(bandwidth=4, method=method)
    assert_allclose([*ours.params, *ours.bse], [slope, np.sqrt(omega[0, 0] * z @ z) / zx])


def test_the_lagged_version_is_two_stage_least_squares(data):
    y, x = data["y"].to_numpy(), data[["x", "z"]].to_numpy()
    z = np.column_stack([instrument(column, 3) for column in x.T])
    theirs = IV2SLS(y[1:], sm.add_constant(x[1:]), sm.add_constant(z)).fit()
    white = lc.IVX(y, x).fit(bandwidth=0, instrument_lag=3)
    assert_allclose(white.params, theirs.params[1:])
    assert_allclose(white.bse, theirs.bse[1:] * np.sqrt(theirs.df_resid / theirs.nobs))

    # With a bandwidth, the errors' covariance matrix is their tapered autocovariances.
    taper = np.maximum(1 - np.arange(len(z)) / 9, 0)
    centred = z - z.mean(0)
    weights = np.linalg.solve(centred.T @ x[1:], centred.T)
    expected = weights @ toeplitz(taper * acovf(theirs.resid)) @ weights.T
    assert_allclose(lc.IVX(y, x).fit(bandwidth=4, instrument_lag=3).cov_params(), expected)


@pytest.mark.parametrize("method", METHODS)
def test_a_refit_at_the_tuning_used_gives_the_same(data, method):
    model = lc.IVX(data["y"], data["x"])
    first = model.fit(method=method)
    tuning = {name: getattr(first, name) for name in ("bandwidth", "method", "instrument_lag")}
    assert_same(model.fit(**tuning), first)


def test_the_lag_holds_the_size_where_the_correction_fails():
    def tests(sample):
        return {method: sample.fit(lc.IVX, method=method) for method in METHODS[:2]}

    design = HwangValdes(c=20, r2=0.75, ar=0.25)
    table = monte_carlo(design, tests, n_reps=300, effects=40).set_index("method")
    assert table.loc["bias-corrected", "size"] > 0.2
    assert table.loc["lagged", "size"] < 0.05 + margin(0.05, 300)
    assert table.loc["lagged", "power"] > 0.7


@pytest.mark.parametrize(("method", "c"), [("bias-corrected", 40), ("lagged", 100)])
def test_the_instrument_is_flagged_only_where_it_is_doubtful(method, c):
    def flagged(**design):
        sample = HwangValdes(nobs=1000, ar=0.75, **design).draw(np.random.default_rng(0))
        return sample.fit(lc.IVX, method=method).diagnostics().loc["instrument", "flagged"]

    assert flagged(c=c, r2=0.75)
    assert not flagged(c=c, r2=0)
    assert not flagged(c=0, r2=0.75)


def test_a_response_after_the_lag_is_flagged_with_the_lag_that_cures_it():
    model = Stress(delay=6).draw(np.random.default_rng(0)).model(lc.IVX)
    check = model.fit().diagnostics().loc["late_response"]
    assert check["flagged"] and "instrument_lag=7" in check["advice"]
    assert not model.fit(instrument_lag=7).diagnostics().loc["late_response", "flagged"]


def test_a_result_saved_by_the_first_release_is_bias_corrected():
    saved = lc.load(FOLDER / "format_1" / "IVX.pickle")
    assert (saved.method, saved.instrument_lag) == ("bias-corrected", 0)
    assert_same(saved.model.fit(method=saved.method), saved)


@pytest.mark.parametrize(
    "tuning",
    [
        {"instrument_lag": 0},
        {"instrument_lag": 99},
        {"instrument_lag": 2, "method": METHODS[1]},
    ],
)
def test_a_lag_that_cannot_be_used_is_refused(data, tuning):
    with pytest.raises(lc.InputError, match="instrument_lag"):
        lc.IVX(data["y"], data["x"]).fit(**tuning)


def test_the_studies_measure_what_the_model_computes():
    y, x = validation.stacked_draws(HwangValdes(c=10, ar=0.75), 4)
    in_batch = validation.estimates(y, x)
    for method in METHODS:
        fits = [lc.IVX(*pair).fit(method=method) for pair in zip(y, x, strict=True)]
        assert_allclose(in_batch[method], [[f.params for f in fits], [f.bse for f in fits]])
