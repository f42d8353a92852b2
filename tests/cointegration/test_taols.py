"""TA-OLS and its modification, against statsmodels on data transformed by hand."""

from itertools import product

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc

from ..numerics.textbook import basis_matrix


def by_hand(data, k, basis="fourier", rho=1.0, powers=(), extra=()):
    y, x = data["y"].to_numpy(), data[["x", "z"]].to_numpy()
    time = np.arange(2.0, len(y) + 1)
    columns = [*(time**p for p in powers), *extra, x[1:], x[1:] - rho * x[:-1]]
    phi = basis_matrix(len(time), k, basis)
    return sm.OLS(phi.T @ y[1:], phi.T @ np.column_stack(columns)).fit()


@pytest.mark.parametrize("basis", ["fourier", "cosine"])
@pytest.mark.parametrize(("trend", "powers"), [("c", ()), ("ct", (1,)), ("ctt", (1, 2))])
@pytest.mark.parametrize("k", [12, 25])
def test_equals_ols_on_transformed_data(data, basis, trend, powers, k):
    ours = lc.TAOLS.from_formula("y ~ x + z", data, trend=trend).fit(k, basis)
    ols = by_hand(data, k, basis, powers=powers)
    for name in ("params", "bse", "pvalues", "df_resid"):
        assert_allclose(getattr(ours, name), getattr(ols, name), rtol=1e-9)
    assert_allclose(ours.conf_int(0.1), ols.conf_int(0.1), rtol=1e-9)
    no_endogeneity = ols.f_test(np.eye(len(ols.params))[-2:])
    assert_allclose(ours.f_test("D.x = D.z = 0").pvalue, no_endogeneity.pvalue, rtol=1e-9)


def test_a_break_is_not_differenced(data):
    data["late"] = np.arange(len(data)) > 70
    ours = lc.TAOLS.from_formula("y ~ x + z + late", data).fit(16)
    ols = by_hand(data, 16, extra=[data["late"].to_numpy(float)[1:]])
    assert_allclose(ours.params, ols.params, rtol=1e-9)
    assert_allclose(ours.bse, ols.bse, rtol=1e-9)


def test_seasonal_dummies_cost_no_degrees_of_freedom(data):
    data["quarter"] = data.index.quarter
    shifted = data.assign(y=data["y"] + 5 * data["quarter"])
    seasonal = lc.TAOLS.from_formula("y ~ x + z + C(quarter)", shifted).fit(16)
    assert seasonal.df_resid == 12
    assert_allclose(seasonal.params, by_hand(data, 16).params, rtol=1e-8)


def test_exact_correction_is_the_quasi_differenced_regression(data):
    c = np.array([20.0, 3.0])
    ours = lc.ModifiedTAOLS.from_formula("y ~ x + z", data).fit(16, c=c)
    ols = by_hand(data, 16, rho=1 - c / ours.nobs)
    assert_allclose(ours.params, ols.params, rtol=1e-9)
    assert_allclose(ours.cov_params(), ols.cov_params(), rtol=1e-9)


def test_local_correction_is_the_papers(data):
    ours = lc.ModifiedTAOLS.from_formula("y ~ x + z", data).fit(16, c=12, correction="local")
    test = by_hand(data, 16).t_test([1, 0, -12 / ours.nobs, 0])
    assert_allclose([ours.params["x"], ours.bse["x"]], [test.effect[0], test.sd[0, 0]])


@pytest.mark.parametrize("basis", ["fourier", "cosine"])
def test_transform_and_trend(data, basis):
    phi = basis_matrix(len(data), 9, basis)
    assert_allclose(lc.low_frequency_transform(data, 9, basis), phi.T @ data, atol=1e-10)
    smooth = data.mean().to_numpy() + phi @ phi.T @ data.to_numpy()
    assert_allclose(lc.low_frequency_trend(data, 9, basis), smooth, atol=1e-10)


def test_automatic_k_falls_as_errors_grow_persistent():
    def median_k(ar):
        design = lc.simulation.HwangValdes(ar=ar)
        samples = (design.draw(np.random.default_rng(seed)) for seed in range(20))
        return np.median(
            [sample.fit(lc.TAOLS, n_basis="hwang-sun").n_basis for sample in samples]
        )

    assert median_k(0.1) > median_k(0.5) > median_k(0.9)


def test_delta_method(data):
    results = lc.ModifiedTAOLS.from_formula("y ~ x + z", data).fit(16, c=5)
    b, cov = results.params.to_numpy()[:2], results.cov_params().to_numpy()[:2, :2]
    gradient = np.array([2 * b[0], np.exp(b[1])])
    wald = (b[0] ** 2 + np.exp(b[1]) - 1.2) ** 2 / (gradient @ cov @ gradient)
    test = results.nonlinear_test(lambda s: s[0] ** 2 + np.exp(s[1]) - 1.2)
    assert_allclose(test.pvalue, stats.f.sf(wald, 1, 12), rtol=1e-6)


def test_bonferroni_is_the_union_over_a_fine_grid(data):
    model = lc.ModifiedTAOLS.from_formula("y ~ x + z", data)
    unknown = model.fit(16, lags="aic")
    # The paper's 10% for the roots leaves 5% for each of the two.
    roots = [lc.root_interval(data[name], 0.05, lags="aic") for name in ("x", "z")]
    box = [np.linspace(*root.c, 13) for root in roots]
    known = [model.fit(16, c=c) for c in product(*box)]
    limits = np.array([one.conf_int() for one in known])
    assert_allclose(unknown.conf_int()[0], limits[..., 0].min(0), rtol=1e-9)
    assert_allclose(unknown.conf_int()[1], limits[..., 1].max(0), rtol=1e-9)
    largest = max(one.f_test("x = 0.55, z = 0.02").pvalue for one in known)
    assert largest - 1e-9 <= unknown.f_test("x = 0.55, z = 0.02").pvalue <= largest + 0.01


def test_plain_results_give_the_same_bonferroni_interval(data):
    modified = lc.ModifiedTAOLS.from_formula("y ~ x", data).fit(16)
    plain = lc.TAOLS.from_formula("y ~ x", data).fit(16)
    assert_allclose(plain.bonferroni_conf_int(), modified.conf_int().iloc[:1])


def test_a_root_that_may_be_zero_gives_an_unbounded_interval(data):
    data["x"] = data["x"].diff()
    with pytest.warns(lc.ValidityWarning):
        results = lc.ModifiedTAOLS.from_formula("y ~ x", data).fit(lags=0)
    assert results.conf_int().loc["x"].tolist() == [-np.inf, np.inf]
    assert results.pvalues["x"] == 1
    assert "unbounded" in str(results.summary())


def test_fisher_effect(macro):
    plain = lc.TAOLS.from_formula("infl ~ tbilrate", macro).fit(16)
    assert_allclose(plain.params["tbilrate"], 0.650, atol=5e-4)
    assert_allclose(plain.conf_int().loc["tbilrate"], [0.326, 0.974], atol=5e-4)
    lower = {
        levels: plain.bonferroni_conf_int(levels=levels).iloc[0, 0]
        for levels in ("strict", "paper", "calibrated")
    }
    assert lower["strict"] < lower["paper"] < lower["calibrated"] < 0.326


def test_tiv_equals_instrumental_variables(data):
    ours = lc.TIV.from_formula("y ~ x", data).fit(12)
    y, x, nobs = data["y"].to_numpy(), data["x"].to_numpy(), ours.nobs
    time = (np.arange(nobs)[:, None] + 0.5) / nobs
    instruments = np.column_stack([np.sin((np.arange(12) + 0.5) * np.pi * time), np.ones(nobs)])
    design = np.column_stack([np.ones(nobs), x[1:], np.diff(x)])
    fitted = instruments @ np.linalg.lstsq(instruments, design, rcond=None)[0]
    assert_allclose(
        ours.params, np.linalg.solve(fitted.T @ design, fitted.T @ y[1:]), rtol=1e-8
    )


def test_calibration_leaves_other_coefficients_alone(data):
    model = lc.ModifiedTAOLS.from_formula("y ~ x", data, trend="ct")
    paper, calibrated = (model.fit(levels=name).conf_int() for name in ("paper", "calibrated"))
    assert_allclose(calibrated.drop("x"), paper.drop("x"))
    assert not np.allclose(calibrated.loc["x"], paper.loc["x"])


def test_a_negative_moving_average_calls_for_more_lags_than_aic_gives():
    design = lc.simulation.HwangValdes(ar=0, ma=-0.5, nobs=1000)
    model = design.draw(np.random.default_rng(0)).model(lc.ModifiedTAOLS)
    with pytest.warns(lc.ValidityWarning, match="lags='auto'"):
        assert "autocorrelation" in str(model.fit(n_boot=199, lags="aic").summary())
    assert "autocorrelation" not in str(model.fit(n_boot=199, lags="auto").summary())
