"""FM-OLS, CCR, DOLS, IM-OLS and Wright's test, against other programs and by hand."""

import tracemalloc

import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot import cointegration as arch
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import kpss

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import kernels

from ..helpers import KERNELS, simulated

PEERS = {
    "FMOLS": arch.FullyModifiedOLS,
    "CCR": arch.CanonicalCointegratingReg,
    "DOLS": arch.DynamicOLS,
}

# R cointReg 0.2.0.9000, log real consumption on log real disposable income: the
# coefficients, and the slope's standard error for each kernel at R's bandwidth 5.
COINTREG = {
    "c": (
        [-0.478842686524542, 1.04321517601505],
        [0.007514103838861, 0.00661755286111435, 0.00836061385107312],
    ),
    "ct": ([3.2208462266638, 0.00385803279674148, 0.560747436002806], None),
}


@pytest.fixture
def logs():
    return np.log(sm.datasets.macrodata.load_pandas().data[["realcons", "realdpi", "realinv"]])


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("columns", [["realdpi"], ["realdpi", "realinv"]])
@pytest.mark.parametrize("name", ["FMOLS", "CCR", "DOLS"])
def test_slopes_and_errors_equal_arch(logs, name, columns, kernel, trend):
    y, x = logs["realcons"], logs[columns]
    shifts = {"lags": 2, "leads": 3} if name == "DOLS" else {}
    their_kernel = kernel.replace("-", "")  # as arch 7.0 spells it
    theirs = PEERS[name](y, x, trend, **shifts).fit(kernel=their_kernel, bandwidth=6)
    ours = getattr(lc, name)(y, x, trend=trend).fit(kernel, 6, **shifts)
    assert_allclose(ours.params[columns], theirs.params[columns], rtol=1e-8)
    assert_allclose(ours.bse[columns], theirs.std_errors[columns], rtol=1e-8)
    if trend == "c":
        textbook = getattr(lc, name)(y, x).fit(kernel, 6, drift=False, **shifts)
        assert_allclose(textbook.params.iloc[0], theirs.params["const"], rtol=1e-8)
        assert_allclose(textbook.bse.iloc[0], theirs.std_errors["const"], rtol=1e-8)


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_dols_selects_the_leads_that_the_data_have(criterion):
    u = np.random.default_rng(0).standard_normal((2, 1002))
    x = u[0].cumsum()
    y = x + np.roll(u[0], -2) + np.roll(u[0], 1) + 0.3 * u[1]
    results = lc.DOLS(y[1:-2], x[1:-2]).fit(lags=criterion, leads=criterion)
    assert results.lags >= 1 and results.leads >= 2
    assert criterion == "aic" or (results.lags, results.leads) == (1, 2)


@pytest.mark.parametrize("trend", COINTREG)
@pytest.mark.parametrize("kernel", KERNELS)
def test_imols_equals_cointreg(logs, trend, kernel):
    params, errors = COINTREG[trend]
    bandwidth = 5 if kernel == "quadratic-spectral" else 4
    model = lc.IMOLS(logs["realcons"], logs["realdpi"], trend=trend)
    ours = model.fit(kernel, bandwidth, inference="normal", drift=False)
    assert_allclose(ours.params, params, rtol=1e-8)
    if trend == "c":  # under a trend we detrend the changes of x, as arch does
        assert_allclose(ours.bse["realdpi"], errors[KERNELS.index(kernel)], rtol=1e-8)


def test_fmols_bonferroni_is_the_union_over_known_roots(data):
    model = lc.FMOLS.from_formula("y ~ x", data)
    low, high = lc.root_interval(data["x"], 0.05, method="stock").c
    known = (
        model.fit(bandwidth=3, c=c, first_stage="augmented") for c in np.linspace(low, high)
    )
    limits = np.array([results.conf_int(0.05).loc["x"] for results in known])
    union = model.fit(bandwidth=3).bonferroni_conf_int(0.1).loc["x"]
    assert_allclose(union, [limits[:, 0].min(), limits[:, 1].max()], rtol=1e-4)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_wright_is_kpss_at_the_fitted_slope(data, trend):
    y, x = data["y"].to_numpy(), data["x"].to_numpy()
    slope = lc.FMOLS(y, x, trend=trend).fit(bandwidth=4).params[-1]
    ours = lc.wright_test(y, x, slope, trend=trend, bandwidth=4)
    assert_allclose(ours.statistic, kpss(y - slope * x, trend, nlags=4)[0])


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_wright_interval_inverts_the_test(data, trend):
    y, x = data["y"] - 1, data["x"]
    for limit in lc.wright_conf_int(y, x, 0.05, trend=trend):
        assert_allclose(lc.wright_test(y, x, limit, trend=trend).pvalue, 0.05, rtol=1e-6)


def test_wright_set_is_empty_without_cointegration(data):
    with pytest.warns(lc.ValidityWarning, match="against cointegration"):
        assert lc.wright_conf_int(data["z"], data["x"], bandwidth=1).empty


@pytest.mark.parametrize("name", ["CCR", "DOLS", "IMOLS", "IVX"])
@pytest.mark.parametrize("bandwidth", ["andrews", "newey-west", 3])
def test_every_estimator_has_the_bonferroni_interval_of_fmols(name, bandwidth):
    sample = lc.simulation.HwangValdes(c=5, r2=0.75).draw(np.random.default_rng(0))
    ours = sample.fit(getattr(lc, name), bandwidth=bandwidth).bonferroni_conf_int()
    assert_allclose(ours, sample.fit(lc.FMOLS, bandwidth=bandwidth).bonferroni_conf_int())


def test_imols_flags_a_regressor_that_starts_far_from_zero(data):
    def flagged(shift, start):
        results = lc.IMOLS(data["y"], data["x"] + shift).fit(start=start)
        return results.diagnostics().loc["start", "flagged"]

    assert flagged(50, "zero")
    assert not flagged(50, "first")
    assert not flagged(0, "zero")


@pytest.mark.parametrize("kernel", ["bartlett", "quadratic-spectral"])
def test_fmols_in_blocks_needs_few_copies_of_the_data(kernel, monkeypatch):
    """At the limit of 50 million numbers, a copy takes 400 MB."""
    rng = np.random.default_rng(0)
    x = rng.standard_normal((4000, 40)).cumsum(0)
    y = x.sum(1) + rng.standard_normal(len(x))
    whole = lc.FMOLS(y, x).fit(kernel, first_stage="augmented")

    monkeypatch.setattr(kernels, "_BLOCK_CELLS", len(x))
    model = lc.FMOLS(y, x)
    tracemalloc.start()
    in_blocks = model.fit(kernel, first_stage="augmented")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3.5 * x.nbytes
    assert_allclose(in_blocks.cov_params(), whole.cov_params(), rtol=1e-7)


def test_dols_prints_the_observations_that_it_used(data):
    text = str(lc.DOLS(data["y"], data["x"]).fit(lags=3, leads=2).summary())
    assert "1991Q1 to 2019Q3" in text
    assert "115 of 120" in text
    unlabelled = lc.DOLS(*data.to_numpy().T[:2]).fit(lags=3, leads=2)
    assert "4 to 118" in str(unlabelled.summary())


def test_dols_flags_few_degrees_of_freedom(data):
    model = lc.DOLS.from_formula("y ~ x + z", data.iloc[:40])
    crowded = model.fit(lags=3, leads=3).diagnostics().loc["degrees_of_freedom"]
    assert crowded["flagged"]
    assert not model.fit(lags=0, leads=0).diagnostics().loc["degrees_of_freedom", "flagged"]


@pytest.mark.parametrize("name", PEERS)
def test_the_long_run_variance_equals_arch(logs, name):
    y, x = logs["realcons"], logs[["realdpi", "realinv"]]
    shifts = {"lags": 2, "leads": 3} if name == "DOLS" else {}
    theirs = PEERS[name](y, x, "ct", **shifts).fit(bandwidth=6)
    ours = getattr(lc, name)(y, x, trend="ct").fit(bandwidth=6, **shifts)
    assert_allclose(ours.long_run_variance, theirs.long_run_variance, rtol=1e-8)


@pytest.mark.parametrize(
    ("name", "tuning", "truth"),
    [
        ("FMOLS", {}, 1),
        ("CCR", {}, 1),
        ("DOLS", {"lags": 1, "leads": 1}, 1),
        ("IMOLS", {}, 1),
        ("IVX", {}, 1.36),
    ],
)
def test_the_long_run_variance_nears_the_truth(name, tuning, truth):
    long = simulated(10_000)
    variance = getattr(lc, name)(long["y"], long["x"]).fit(**tuning).long_run_variance
    assert type(variance) is float
    assert_allclose(variance, truth, rtol=0.06)


@pytest.mark.parametrize("kind", ["seasons", "quadratic trend"])
def test_imols_does_not_depend_on_rounding(kind):
    rng = np.random.default_rng(0)
    x = rng.standard_normal(100).cumsum()
    y = x + rng.standard_normal(100)
    seasons = np.eye(4)[np.arange(100) % 4, 1:]
    terms = {"deterministic": seasons} if kind == "seasons" else {"trend": "ctt"}
    plain, rescaled = (lc.IMOLS(scale * y, scale * x, **terms).fit() for scale in (1, 3))
    assert_allclose(rescaled.conf_int()[-1], plain.conf_int()[-1], rtol=1e-8)
