"""The adjustment for degrees of freedom, against EViews and arch."""

import inspect
import pickle
from itertools import product
from types import SimpleNamespace

import arch
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

import lowfreq_coint as lc

from ..helpers import each
from .test_kernel_estimators import PEERS

# EViews counts time from 0, and we count it from 1. This restates our trend's coefficients.
FROM_ZERO = np.array([[1, 1, 1], [0, 1, 2], [0, 0, 1]])


@pytest.mark.parametrize(
    ("name", "trend"),
    # Without a constant, neither we nor arch match the slopes of EViews's CCR.
    [("FMOLS", "n"), *product(["FMOLS", "CCR"], ["c", "ct", "ctt"])],
)
def test_eviews_output_in_the_tests_that_arch_installs(name, trend):
    stored = pytest.importorskip("arch.tests.unitroot.test_fmols_ccr")
    fixtures = pytest.importorskip("arch.tests.unitroot.cointegration_data")
    y, x = inspect.unwrap(fixtures.trivariate_data)(SimpleNamespace(param=True))
    theirs = getattr(stored, f"{name}_RES")[trend, trend, False]
    ours = getattr(lc, name)(y, x, trend=trend).fit(bandwidth=6, drift=False, df_adjust=True)

    n_trend = len(ours.params) - 2
    restated = ours.t_test(block_diag(FROM_ZERO[:n_trend, :n_trend], np.eye(2)))
    labels = [*["C", "TREND", "QUAD"][:n_trend], "Y2", "Y3"]
    coefs, errors, tvalues = np.transpose([theirs[label] for label in labels])
    precise = np.array(labels) != "QUAD"  # which is printed to two or three digits
    assert_allclose(restated.effect[precise], coefs[precise], rtol=1e-3)
    assert_allclose(restated.sd[precise], errors[precise], rtol=1e-3)
    assert_allclose(restated.tvalue, tvalues, rtol=1e-5)
    assert_allclose(ours.long_run_variance, theirs["VARIANCE"][1], rtol=1e-5)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@each(PEERS)
def test_arch(name, trend, data):
    if name == "CCR" and int(arch.__version__.partition(".")[0]) < 9:
        pytest.skip("arch 7 scales only one term of CCR's variance, and arch 9 scales both")
    y, x = data["y"], data[["x", "z"]]
    shifts = {"lags": 2, "leads": 3} if name == "DOLS" else {}
    theirs = PEERS[name](y, x, trend, **shifts).fit(bandwidth=6, df_adjust=True)
    ours = getattr(lc, name)(y, x, trend=trend).fit(bandwidth=6, df_adjust=True, **shifts)
    assert_allclose(ours.bse[["x", "z"]], theirs.std_errors[["x", "z"]], rtol=1e-8)


@each(PEERS)
def test_it_scales_the_variances_and_is_saved(name, data):
    model = getattr(lc, name)(data["y"], data["x"])
    plain, adjusted = model.fit(), pickle.loads(pickle.dumps(model.fit(df_adjust=True)))
    rows = plain.nobs - (plain.lags + plain.leads if name == "DOLS" else 0)
    factor = rows / plain.df_resid
    assert_allclose(adjusted.params, plain.params)
    assert_allclose(adjusted.cov_params(), factor * plain.cov_params())
    assert_allclose(adjusted.long_run_variance, factor * plain.long_run_variance)
    assert adjusted.df_adjust and "Df adjustment" in adjusted.summary().as_text()
    with pytest.raises(lc.InputError, match="True or False"):
        model.fit(df_adjust="yes")


def test_a_batch_of_windows_is_adjusted_too(data):
    tuning = {"bandwidth": 4, "df_adjust": True}
    rolling = lc.Rolling(lc.FMOLS(data["y"], data["x"]), 110).fit(**tuning)
    last = lc.FMOLS(data["y"][-110:], data["x"][-110:]).fit(**tuning)
    assert_allclose(rolling.bse.iloc[-1], last.bse)
