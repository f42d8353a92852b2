"""Modified TA-OLS when x drifts and the relation has no trend."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration.drifting_band import trend_share
from lowfreq_coint._numerics.core import bases

from ..helpers import assert_same, each, margin
from ..validation.drifting import Drifting

COV_TYPES = ["nonrobust", "robust", "HAC"]
TABULATED = {"root_method": "stock", "lags": 0}


def drifting(seed=0, **fields):
    sample = Drifting(**{"c": 15, "drift": 0.5, "n_regressors": 2} | fields).draw(
        np.random.default_rng(seed)
    )
    return sample.endog, sample.exog


@pytest.mark.parametrize("with_break", [False, True])
def test_a_known_root_gives_ols_on_the_detrended_innovations(with_break):
    (y, x), c, n_basis = drifting(), np.array([15.0, 4.0]), 16
    step = (np.arange(201.0) > 120)[:, None] * 1.0
    model = lc.ModifiedTAOLS(y, x, deterministic=step if with_break else None)
    results = model.fit(n_basis, c=c, drift=True)

    time = np.arange(201.0)
    x0 = model.data.system.stochastic
    x0 = x0 - np.vander(time, 2) @ np.polyfit(time, x0, 1)
    roots = 1 - c / 200
    innovations = roots * np.diff(x, axis=0) + (1 - roots) * x0[1:]
    trend = (time - time.mean()) / np.linalg.norm(time - time.mean())
    columns = np.column_stack([x[1:], innovations, *([step[1:]] if with_break else [])])
    z, band_y, q = (
        bases.transform(each.reshape(200, -1), n_basis, "fourier")
        for each in (columns, y[1:], trend[1:])
    )
    weights = np.linalg.pinv(z)
    coefs = (weights @ band_y)[:, 0]
    variance = np.sum((band_y[:, 0] - z @ coefs) ** 2) / (n_basis - z.shape[1])
    v = z[:, 2:4] - z[:, 4:] @ np.linalg.pinv(z[:, 4:]) @ z[:, 2:4]
    lost = np.sum((v @ (coefs[2:4] * np.sqrt(c**2 / (c**2 + 12)))) ** 2) / (
        n_basis - with_break
    )
    cov = variance * weights @ weights.T + lost * np.outer(weights @ q, weights @ q)

    assert_allclose(results.params[-4:], coefs[:4], rtol=1e-8)
    assert_allclose(results.cov_params()[-4:, -4:], cov[:4, :4], rtol=1e-7)
    half = stats.t.ppf(0.975, results.df_resid) * np.sqrt(cov[0, 0])
    assert_allclose(results.conf_int()[-4], coefs[0] + np.array([-half, half]))


@pytest.mark.parametrize("cov_type", COV_TYPES)
def test_at_a_unit_root_it_is_taols(cov_type):
    y, x = drifting()
    at_one = lc.ModifiedTAOLS(y, x).fit(c=0, drift=True, cov_type=cov_type)
    assert_same(at_one, lc.TAOLS(y, x).fit(cov_type=cov_type), rtol=1e-7)


@pytest.mark.parametrize("c", [1, 5, 20, 60])
def test_the_trend_share_bounds_the_exact_one(c):
    time = np.arange(600)
    root = 1 - c / len(time)
    trend = (time - time.mean()) / np.linalg.norm(time - time.mean())
    covariance = root ** np.abs(time[:, None] - time) / (1 - root**2)
    exact = (1 - root) ** 2 * trend @ covariance @ trend
    assert exact <= trend_share(c) <= 1.45 * exact


def test_the_roots_are_those_around_a_trend():
    y, x = drifting(drift=2)
    allowed, ignored = (lc.ModifiedTAOLS(y, x).fit(drift=each) for each in ("auto", False))
    assert allowed.drift is True and ignored.drift is False
    assert ignored.root_intervals[0].c[1] < 1
    root = allowed.root_intervals[0]
    assert_allclose(root.c, lc.root_interval(x[:, 0], root.alpha, trend="ct").c, rtol=1e-4)
    assert "drift=True" in ignored.diagnostics().advice["drift"]
    assert "drift" not in allowed.diagnostics().index


def test_it_changes_nothing_if_a_trend_is_fitted_or_none_is_seen():
    model = lc.ModifiedTAOLS(*drifting(), trend="ct")
    assert_same(model.fit(drift=True), model.fit(drift=False), rtol=0)
    model = lc.ModifiedTAOLS(*drifting(drift=0))
    assert_same(model.fit(), model.fit(drift=False), rtol=0)
    with pytest.raises(lc.InputError, match="'auto', True or False"):
        model.fit(drift="yes")


@pytest.mark.parametrize("cov_type", COV_TYPES)
def test_units_and_order_change_no_pvalue_and_tests_agree_with_intervals(cov_type):
    y, x = drifting()
    first = lc.ModifiedTAOLS(y, x).fit(cov_type=cov_type, **TABULATED)
    rescaled = lc.ModifiedTAOLS(-1e6 * y + 3, x[:, ::-1] * [-1e-3, 1e4] + 7)
    second = rescaled.fit(cov_type=cov_type, **TABULATED)
    assert_allclose(second.conf_int()[1] / -100, first.conf_int()[0, ::-1], rtol=1e-4)
    for alpha in (0.01, 0.03, 0.05, 0.2):
        for limit in first.conf_int(alpha)[0]:
            assert_allclose(first.t_test(([1, 0, 0, 0], limit)).pvalue, alpha, rtol=1e-6)


def test_taols_and_tiv_give_the_same_union():
    y, x = drifting()
    expected = lc.ModifiedTAOLS(y, x).fit(14).conf_int()[:2]
    for model in (lc.TAOLS, lc.TIV):
        assert_allclose(model(y, x).fit(14).bonferroni_conf_int(), expected)
    without = lc.ModifiedTAOLS(y, x).fit(14, drift=False).conf_int()[:2]
    assert_allclose(lc.TAOLS(y, x).fit(14).bonferroni_conf_int(drift=False), without)


@each(["FMOLS", "CCR", "DOLS", "IMOLS", "IVX"])
def test_the_other_unions_say_that_they_ignore_a_drift(name):
    model = getattr(lc, name)
    with pytest.warns(lc.ValidityWarning, match="x. drifts.*Use ModifiedTAOLS"):
        model(*drifting()).fit().bonferroni_conf_int()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model(*drifting(), trend="ct").fit().bonferroni_conf_int()


def test_size_and_power_of_the_slope_the_joint_test_and_the_relation():
    n_reps, misses, ignored, detected = 150, [], [], []
    for seed in range(n_reps):
        y, x = drifting(seed, others_c=0)
        model = lc.ModifiedTAOLS(y, x)
        results = model.fit(14, **TABULATED)
        lower, upper = results.conf_int()[0]
        low, high = results.get_prediction(x[-1:]).conf_int()[0]
        joint = seed % 3 == 0 and results.f_test("x1 = 1, x2 = 1").pvalue < 0.05
        misses.append([not lower <= 1 <= upper, not low <= x[-1].sum() <= high, 3 * joint])
        detected.append(lower > 0.8)
        lower, upper = model.fit(14, drift=False, **TABULATED).conf_int()[0]
        ignored.append(not lower <= 1 <= upper)
    assert (np.mean(misses, axis=0) < 0.05 + margin(0.05, n_reps)).all()
    assert np.mean(ignored) > 0.05 + margin(0.05, n_reps)
    assert np.mean(detected) > 0.8


def test_saving_windows_panels_and_size_check_follow_the_drift():
    y, x = drifting()
    results, file = lc.ModifiedTAOLS(y, x).fit(cov_type="HAC", n_boot=99), io.BytesIO()
    results.save(file)
    assert_same(lc.load(io.BytesIO(file.getvalue())), results, rtol=0)

    rolling = lc.Rolling(lc.ModifiedTAOLS(y, x), 150, step=60).fit(**TABULATED)
    assert rolling.tuning["drift"].all()
    alone = lc.ModifiedTAOLS(y[:150], x[:150]).fit(**TABULATED)
    assert_allclose(rolling.conf_int().iloc[0], alone.conf_int().ravel())

    frames = [
        pd.DataFrame(np.column_stack(drifting(unit)), columns=["y", "a", "b"])
        for unit in range(8)
    ]
    panel = pd.concat(frames, keys=range(8), names=["unit", "t"])
    mean = lc.GroupMean.from_formula("y ~ a + b", panel, estimator=lc.ModifiedTAOLS)
    lower, upper = mean.fit(**TABULATED).conf_int().loc["a"]
    assert lower < 1 < upper

    sample = lc.simulation.FittedDesign(results).draw(np.random.default_rng(0))
    assert_allclose(np.polyfit(range(201), sample.exog, 1)[0], 0.5, atol=0.1)


def test_many_regressors_keep_working():
    y, x = drifting(n_regressors=15, drift=0.2, nobs=300)
    model = lc.ModifiedTAOLS(y, x)
    assert_same(model.fit(**TABULATED), model.fit(drift=False, **TABULATED), rtol=0)
    assert "trend='ct'" in model.fit(**TABULATED).diagnostics().advice["drift"]
    with pytest.raises(lc.InputError, match="at most 12 regressors"):
        model.fit(drift=True)
    results = lc.ModifiedTAOLS(*drifting(n_regressors=7)).fit(**TABULATED)
    lower, upper = results.conf_int()[0]
    assert results.drift and lower < 1 < upper
