"""The slope of slow changes: its algebra, its terms, its size, and its place in the library."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import bases

from ..helpers import assert_same, external_data, margin, simulated
from ..validation.comovement import Simple
from ..validation.unrelated import Unrelated

DATA = simulated(121).assign(
    t=np.arange(121.0),
    quarter=lambda d: d.index.quarter,
    late=lambda d: 1.0 * (d["t"] >= 70),
    strike=lambda d: 1.0 * (d["t"] == 40),
    kink=lambda d: np.maximum(d["t"] - 50, 0),
    noise=np.random.default_rng(1).standard_normal(121),
)


def fit(formula="y ~ x + z", data=DATA, n_basis="auto", cov_type="robust", **keywords):
    return lc.Comovement.from_formula(formula, data, **keywords).fit(n_basis, cov_type)


def cosines(nobs, n_basis):
    angles = np.pi * np.outer(np.arange(1, n_basis + 1), np.arange(nobs) + 0.5) / nobs
    return np.sqrt(2 / nobs) * np.cos(angles)


def flags(results):
    return list(results.diagnostics().query("flagged").index)


def error_covariance(weights, root, n_basis, of_changes):
    """Of an AR(1)'s transforms, from each shock's effect on each date."""
    nobs = len(weights)
    effects = np.tril(root ** np.abs(np.subtract.outer(*[np.arange(nobs + 1)] * 2)))
    loads = cosines(nobs, n_basis) @ (np.diff(effects, axis=0) if of_changes else effects[1:])
    start = weights[: nobs // 10 + 1].mean() / (1 - root**2)
    return loads * np.r_[start, weights] @ loads.T


@pytest.mark.parametrize("root", [0.01, 0.6, 0.99])
def test_the_covariance_of_a_differenced_autoregression(root):
    weights = np.random.default_rng(0).random(40)
    found = bases.autoregressive_covariance(weights, root, 7, "cosine", of_changes=True)
    assert_allclose(found, error_covariance(weights, root, 7, True), atol=1e-12)


@pytest.mark.parametrize("terms", [[], ["late"], ["late", "kink"]])
def test_nonrobust_is_least_squares_on_cosine_transforms(terms):
    slow = cosines(120, 15) @ np.diff(DATA[["y", "x", "z", *terms]], axis=0)
    expected = sm.OLS(slow[:, 0], slow[:, 1:]).fit()
    found = fit(n_basis=15, cov_type="nonrobust", deterministic=terms or None)
    assert_allclose(found.params, expected.params[:2])
    assert_allclose(found.conf_int(), expected.conf_int()[:2])
    assert_allclose(
        found.f_test(np.eye(2)).pvalue, expected.f_test(np.eye(2, 2 + len(terms))).pvalue
    )
    assert found.df_resid == expected.df_resid
    if not terms:
        assert_allclose(found.rsquared, expected.rsquared)
        assert_allclose(found.rsquared_adj, expected.rsquared_adj)


def test_the_robust_covariance_by_dense_matrices():
    nobs, n_basis, df = 120, 13, 11
    changes = np.diff(DATA[["y", "x", "z"]], axis=0)
    known = sm.add_constant(changes[:, 1:])
    lagged = np.r_[0, sm.OLS(changes[:, 0], known).fit().resid[:-1]]
    shocks = sm.OLS(changes[:, 0], np.c_[known, lagged]).fit().get_influence().resid_press
    weights, root, p = shocks**2 / np.mean(shocks**2), np.exp(-n_basis / nobs), cosines(120, 13)
    shapes = [error_covariance(weights, each, n_basis, True) for each in (0.01, root**4)]
    shapes += [p * weights @ p.T]
    shapes += [error_covariance(weights, each, n_basis, False) for each in (root, root**0.2)]

    y, x = p @ changes[:, 0], p @ changes[:, 1:]
    h, n = np.linalg.pinv(x), null_space(x.T)
    resid, mean, total = n.T @ y, 0, 0
    for prior, shape in zip([1, 1, 3, 1, 1], shapes, strict=True):
        s = n.T @ shape @ n
        likelihood = np.linalg.det(s) ** -0.5 * (resid @ np.linalg.inv(s) @ resid) ** (-df / 2)
        weight = prior * likelihood * np.trace(x @ h @ shape) / s.trace()
        mean, total = mean + weight * shape / s.trace(), total + weight
    assert_allclose(fit().cov_params(), (resid @ resid) * h @ mean @ h.T / total)


TERMS = {
    "none": ("y ~ x", {}, "0"),
    "no constant": ("y ~ x - 1", {}, "0"),
    "trend": ("y ~ x", {"trend": "ct"}, "0"),
    "quadratic": ("y ~ x", {"trend": "ctt"}, "0.01 * t**2"),
    "seasons": ("y ~ x + C(quarter)", {}, "quarter**2"),
    "every season": ("y ~ x + C(quarter) - 1", {}, "quarter**2"),
    "shift": ("y ~ x + late", {}, "9 * late"),
    "impulse": ("y ~ x + strike", {}, "9 * strike"),
    "broken trend": ("y ~ x", {"deterministic": ["kink"]}, "kink"),
    "trend as a column": ("y ~ x", {"deterministic": ["t"]}, "0"),
    "stationary control": ("y ~ x + z", {"controls": "noise"}, "0"),
    "regime": ("y ~ x + C(quarter)", {"controls": "x:late + late"}, None),
    "square": ("y ~ x", {"controls": "I(x**2)"}, None),
}


@pytest.mark.parametrize("cov_type", ["robust", "nonrobust"])
@pytest.mark.parametrize("case", TERMS)
def test_every_term_is_removed_and_the_fit_is_whole(case, cov_type):
    formula, keywords, pattern = TERMS[case]
    results = fit(formula, cov_type=cov_type, **keywords)
    assert results.df_resid == 11
    assert results.diagnostics()["statistic"].notna().all()
    lower = results.conf_int().iloc[0, 0]
    assert_allclose(results.t_test((np.eye(len(results.params))[0], lower)).pvalue, 0.05)
    assert_same(results.model.fit(results.n_basis, results.cov_type), results)
    assert str(pickle.loads(pickle.dumps(results)).summary()) == str(results.summary())

    added = DATA.eval(f"7 + 0.3 * t + {pattern or 0}")
    moved = DATA.assign(y=DATA["y"] + added, x=DATA["x"] - (2 * added if pattern else 0))
    assert_same(fit(formula, moved, cov_type=cov_type, **keywords), results, 1e-7)


def test_ways_to_write_one_model_agree():
    results = fit()
    for same in (fit(trend="ct"), fit(deterministic=["t"]), fit("y ~ x", controls="z")):
        assert_same(same, results)
    assert_same(lc.Comovement(DATA["y"].to_numpy(), DATA[["x", "z"]].to_numpy()).fit(), results)
    assert_same(fit("y ~ x + C(quarter) - 1"), fit("y ~ x + C(quarter)"))


def test_units_and_a_multiple_of_x_change_no_test():
    moved = DATA.assign(y=1e9 * (DATA["y"] + 3 * DATA["x"]), z=1e-9 * DATA["z"])
    found = fit(data=moved).t_test("x = 3e9, z = 0").pvalue
    assert_allclose(found, fit().pvalues, rtol=1e-6)


def test_it_is_built_from_another_fits_data():
    formula, keywords = "y ~ x + C(quarter)", {"controls": "noise"}
    other = lc.TAOLS.from_formula(formula, DATA, **keywords).fit()
    assert_same(lc.Comovement._of(other._data).fit(), fit(formula, **keywords))
    assert other.model.exog_names[-1] == "D.x"


@pytest.mark.parametrize(("rows", "n_basis"), [(12, 5), (31, 10), (121, 12)])
def test_a_short_sample_takes_fewer_bases(rows, n_basis):
    assert fit("y ~ x", DATA.iloc[:rows]).n_basis == n_basis


def test_bad_input_is_refused():
    for tuning in ({"n_basis": 2}, {"n_basis": 120}, {"cov_type": "HC1"}):
        with pytest.raises(lc.InputError, match="is not allowed"):
            fit(**tuning)
    with pytest.raises(lc.InputError, match="no degrees of freedom"):
        fit("y ~ x + late", n_basis=2)
    with pytest.raises(lc.InputError, match="singular"):
        fit("I(2 * x + t) ~ x")


def test_what_needs_a_level_or_a_root_is_refused():
    results = fit()
    for name in ("predict", "get_prediction", "error_correction", "get_forecast"):
        with pytest.raises(lc.InputError, match="no level"):
            getattr(results, name)()
    for name in ("fittedvalues", "intercept", "design_matrix"):
        assert not hasattr(results, name)
    with pytest.raises(lc.InputError, match="assumes no root"):
        results.bonferroni_conf_int()


def test_the_summary_and_the_plot_show_the_slow_changes():
    results = fit("y ~ x")
    text = " ".join(str(results.summary()).split())
    assert "how far y moves with x over cycles of 20 observations or longer" in text
    p, changes = cosines(120, 12), DATA[["y", "x"]].diff()[1:]
    of_y, fitted = results.plot_changes().axes[0].lines[:2]
    assert_allclose(of_y.get_ydata(), p.T @ p @ changes["y"])
    assert_allclose(fitted.get_ydata(), p.T @ p @ changes["x"] * results.params["x"])
    gap = changes["y"] - results.params["x"] * changes["x"]
    pd.testing.assert_series_equal(results.resid, gap - gap.mean())


def test_it_is_saved_without_its_data():
    results, file = fit(), io.BytesIO()
    text, expected = str(results.summary()), results.f_test("x = 1, z = 0").pvalue
    results.remove_data()
    results.save(file)
    loaded = lc.load(io.BytesIO(file.getvalue()))
    assert (str(loaded.summary()), loaded.f_test("x = 1, z = 0").pvalue) == (text, expected)


def test_tables_windows_and_panels_use_the_single_fit():
    results = fit("y ~ x + C(quarter)")
    table = lc.compare({"slow": results})
    assert_allclose(table.frame.loc[("x", "lower"), "slow"], results.conf_int().iloc[0, 0])

    last = fit("y ~ x + C(quarter)", DATA.iloc[-61:])
    rolling = lc.Rolling(results.model, 61, step=30).fit()
    assert_allclose(rolling.pvalues.iloc[-1], last.pvalues)

    units = {unit: simulated(61, unit) for unit in range(6)}
    panel = pd.concat(units, names=["unit", "date"])
    mean = lc.GroupMean.from_formula("y ~ x", panel, estimator=lc.Comovement).fit()
    assert_allclose(mean.params, np.mean([fit("y ~ x", d).params for d in units.values()]))
    assert "Comovement" in str(mean.summary())


def test_size_check_draws_series_that_are_not_cointegrated():
    results = fit("y ~ x + C(quarter)", controls="noise")
    sizes = lc.simulation.size_check(results, 100, c=0)["size"]
    assert list(sizes.index) == ["x", "noise"]
    assert sizes.max() < 0.05 + margin(0.05, 100)
    design, rng = lc.simulation.FittedDesign(fit("y ~ z"), c=0), np.random.default_rng(0)
    samples = [design.draw(rng) for _ in range(100)]
    errors = np.array([each.endog - each.exog[:, 0] * each.truth for each in samples])
    assert errors[:, -1].var() > 3 * errors[:, 15].var()


@pytest.mark.parametrize("name", ["White noise", "I(2)", "Shared outlier"])
def test_robust_tests_keep_their_size_where_the_others_do_not(name):
    rng = np.random.default_rng(0)
    models = [Simple(name).draw(rng).model(lc.Comovement) for _ in range(120)]
    for cov_type in ("robust", "nonrobust"):
        limits = np.array([model.fit(cov_type=cov_type).conf_int()[0] for model in models])
        size = np.mean((limits[:, 0] > 1) | (limits[:, 1] < 1))
        assert (size < 0.05 + margin(0.05, 120)) == (cov_type == "robust")


def test_it_has_power_and_few_false_alarms_between_random_walks():
    rng = np.random.default_rng(0)
    fits = [Simple("Random walks").draw(rng).fit(lc.Comovement) for _ in range(60)]
    assert np.mean([results.pvalues[0] < 0.05 for results in fits]) > 0.6
    assert np.mean([bool(flags(results)) for results in fits]) <= 0.05


def test_persistent_changes_are_flagged_unless_the_error_reverts():
    shocks = np.random.default_rng(0).standard_normal((3, 101))
    x, error = lfilter([1], np.poly([1, 0.9]), shocks[:2])
    assert "persistence" in flags(lc.Comovement(x + error, x).fit())
    assert "persistence" not in flags(lc.Comovement(x + 0.3 * shocks[2], x).fit())


def test_the_advice_on_the_variance_and_on_few_degrees_of_freedom_works():
    data = DATA.assign(y=DATA["y"] + 40 * DATA["late"], x=DATA["x"] + 25 * DATA["late"])
    assert flags(fit("y ~ x", data, cov_type="nonrobust")) == ["variance"]
    assert flags(fit("y ~ x", data)) == []
    assert flags(fit("y ~ x", n_basis=3)) == ["degrees_of_freedom"]
    assert flags(fit("y ~ x", n_basis=12)) == []


@pytest.mark.slow
def test_the_advice_on_persistent_changes_works():
    external_data("textbook/uk_ppp_uip.csv")
    rng = np.random.default_rng(0)
    fits = [Unrelated("uk_ppp_uip").draw(rng).fit(lc.Comovement) for _ in range(400)]
    warned = [results for results in fits if "persistence" in flags(results)]
    assert len(warned) > len(fits) / 2
    assert np.mean([results.pvalues[0] < 0.01 for results in warned]) < 0.05
