"""TA-OLS when the variance changes over time."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import robust_band
from lowfreq_coint._numerics.core import bases
from lowfreq_coint.simulation import Stress, monte_carlo

from ..helpers import assert_same, margin

RISING = Stress(late_sd=3, break_at=0.7)


def basis_matrix(nobs, count, basis):
    return lc.low_frequency_transform(np.eye(nobs), count, basis).T


@pytest.mark.parametrize("basis", bases.BASES)
@pytest.mark.parametrize("nobs", [40, 41])
def test_weighted_products_up_to_the_last_basis(basis, nobs):
    weights = np.random.default_rng(0).exponential(size=nobs)
    p = basis_matrix(nobs, bases.most_bases(nobs, basis), basis)
    found = bases.weighted_products(weights, p.shape[1], basis)
    assert_allclose(found, p.T @ np.diag(weights) @ p, atol=1e-12)


@pytest.mark.parametrize(
    ("basis", "count"), [("fourier", 15), ("cosine", 16), ("legendre", 14)]
)
@pytest.mark.parametrize("terms", ["constant", "trend and break"])
def test_against_dense_algebra(basis, count, terms):
    sample = Stress(late_sd=3, n_regressors=2, nobs=120).draw(np.random.default_rng(1))
    y, x, time = sample.endog, sample.exog, np.arange(1.0, 122)
    extra = np.column_stack([time, time > 50])[:, : 0 if terms == "constant" else 2]
    keywords = {"trend": "ct", "deterministic": extra[:, 1]} if extra.size else {}
    results = lc.TAOLS(y, x, **keywords).fit(count, basis, cov_type="robust")

    fixed = np.column_stack([time**0, extra])
    z = np.column_stack([x, y])
    z -= fixed @ np.linalg.lstsq(fixed, z, rcond=None)[0]
    short = np.hstack([z[2:, :2], z[1:-1], z[:-2]])
    squares = (z[2:, 2] - short @ np.linalg.lstsq(short, z[2:, 2], rcond=None)[0]) ** 2
    weights = np.r_[squares[:5].mean(), squares]
    weights /= weights.mean()

    p = basis_matrix(120, count, basis)
    design = p.T @ np.hstack([extra[1:], x[1:], np.diff(x, axis=0)])
    h = np.linalg.pinv(design)
    m, d = np.eye(count) - design @ h, p.T @ np.diag(weights) @ p
    resid, mdm = m @ p.T @ y[1:], m @ d @ m
    assert_allclose(results.params, h @ p.T @ y[1:], rtol=1e-7)
    assert_allclose(
        results.cov_params(), h @ d @ h.T * (resid @ resid) / mdm.trace(), rtol=1e-6
    )

    noise = 2 / 3 * np.sum(weights**2) * (results.df_resid / 120) ** 2
    df = mdm.trace() ** 2 / (np.trace(mdm @ mdm) - noise)
    assert df < results.df_resid
    assert_allclose(results.pvalues, 2 * stats.t.sf(np.abs(results.tvalues), df), rtol=1e-6)


def test_a_flat_profile_changes_nothing(data):
    regression = lc.TAOLS.from_formula("y ~ x", data, trend="ct").fit(12)._analysis.regression
    robust = robust_band.allow_changing_variance(regression, np.ones(120), "fourier")
    assert_allclose(robust.estimate.cov, regression.estimate.cov, rtol=1e-9)
    assert robust.df == regression.df


def test_size_at_a_known_root():
    def both(sample):
        model = sample.model(lc.TAOLS)
        return {kind: model.fit(16, cov_type=kind) for kind in ("nonrobust", "robust")}

    table = monte_carlo(RISING, both, n_reps=400, effects=30).set_index("method")
    assert abs(table.loc["robust", "size"] - 0.05) < margin(0.05, 400)
    assert table.loc["robust", "power"] > 0.7 and table.loc["nonrobust", "size"] > 0.1


@pytest.mark.parametrize("levels", ["paper", "strict", "calibrated"])
def test_robust_tests_agree_with_intervals_and_ignore_units(levels, data):
    data = data.assign(quarter=data.index.quarter)
    tuning = {"cov_type": "robust", "levels": levels, "n_boot": 399}
    formula = "y ~ x + z + C(quarter)"
    results = lc.ModifiedTAOLS.from_formula(formula, data, trend="ct").fit(**tuning)
    upper = results.conf_int(0.1).loc["x", 1]
    assert_allclose(results.t_test(f"x = {upper}").pvalue, 0.1, rtol=1e-5)
    assert_same(pickle.loads(pickle.dumps(results)), results, rtol=0)
    rescaled = data.assign(y=1e3 * data.y + 5, x=1e-4 * data.x - 7)
    again = lc.ModifiedTAOLS.from_formula(formula, rescaled, trend="ct").fit(**tuning)
    assert_allclose(again.pvalues[["x", "z"]], results.pvalues[["x", "z"]], rtol=1e-3)


def test_the_bonferroni_methods_follow_the_fit_or_the_keyword(data):
    tuning = {"n_basis": 12, "cov_type": "robust"}
    expected = lc.ModifiedTAOLS.from_formula("y ~ x", data).fit(n_boot=99, **tuning).conf_int()
    model = lc.TAOLS.from_formula("y ~ x", data)
    by_keyword = model.fit(12).bonferroni_conf_int(n_boot=99, cov_type="robust")
    assert_allclose(model.fit(**tuning).bonferroni_conf_int(n_boot=99), expected.loc[["x"]])
    assert_allclose(by_keyword, expected.loc[["x"]])
    assert not np.allclose(model.fit(12).bonferroni_conf_int(n_boot=99), by_keyword)
    with pytest.raises(lc.InputError, match="cov_type='HC0'"):
        model.fit(cov_type="HC0")
