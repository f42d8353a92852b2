"""Root intervals under a negative moving average and a changing variance, and variants."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import adfuller

import lowfreq_coint as lc
from lowfreq_coint._numerics.core import adf
from lowfreq_coint._numerics.roots import grid_bootstrap, root_tests
from lowfreq_coint.simulation import Stress

from ..helpers import assert_same, margin, near_unit_root

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def regressor(seed=0, **fields):
    return Stress(**fields).draw(np.random.default_rng(seed)).exog[:, 0]


def adf_ols(x, lags):
    change = np.diff(x)
    lagged = [change[lags - j : -j] for j in range(1, lags + 1)]
    return sm.OLS(
        change[lags:], np.column_stack([x[lags:-1], *lagged, np.ones(len(x) - lags - 1)])
    )


def test_the_restriction_is_statsmodels_t_test():
    x = regressor(c=10, x_ma=-0.6)
    belt, ols = (
        lc.root_interval(x, lags=3, c_map="restriction", n_boot=99)._belt,
        adf_ols(x, 3).fit(),
    )
    for c, statistic in zip(belt.c[::15], belt.statistic[::15], strict=True):
        h = c / 200
        assert_allclose(statistic, ols.t_test(([1, -h, -h, -h, 0], -h)).tvalue.item())


def test_the_bootstrap_draws_from_restricted_least_squares():
    x, h = regressor(c=10, x_ma=-0.6), 15 / 200
    model = adf_ols(x, 2)
    level, lagged = model.exog[:, :1], model.exog[:, 1:3]
    design = np.hstack([lagged + h * level, model.exog[:, 3:]])
    gammas = np.linalg.lstsq(design, model.endog + h * level[:, 0], rcond=None)[0][:2]
    expected = [1 - h * (1 - gammas.sum()) + gammas[0], gammas[1] - gammas[0], -gammas[1]]
    found = grid_bootstrap.RestrictionMap(1.0, 200).null_coefs(
        adf.fit(x, 2, 1), np.array([15.0])
    )
    assert_allclose(found[0], expected)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_automatic_lags_are_aics_unless_the_changes_reverse():
    x = regressor(c=5, x_ar=0.5)
    plain = lc.root_interval(x, n_boot=99)
    assert (plain.lags, plain.c_map) == (adfuller(x, 14, autolag="aic")[2], "residual")
    x = regressor(c=10, x_ma=-0.7)
    reversing = lc.root_interval(x, n_boot=99)
    each = [lc.root_interval(x, method="stock", lags=rule).lags for rule in ("aic", "maic")]
    assert (reversing.lags, reversing.c_map) == (max(each), "restriction") and each[1] > each[0]


def test_refitting_with_the_choices_gives_the_same():
    sample = Stress(c=10, x_ma=-0.7).draw(np.random.default_rng(0))
    first = sample.fit(lc.ModifiedTAOLS, n_boot=99)
    again = sample.fit(
        lc.ModifiedTAOLS, n_basis=first.n_basis, lags=first.lags, c_map=first.c_map, n_boot=99
    )
    assert first.c_map == "restriction"
    assert_same(first, again, rtol=0)


@pytest.mark.parametrize("lags", ["aic", 6])
def test_other_lags_warn_under_a_negative_moving_average(lags):
    with pytest.warns(lc.ValidityWarning, match="Use lags='auto'"):
        lc.root_interval(regressor(x_ma=-0.7), lags=lags, n_boot=99)


def misses(design, n_reps, **keywords):
    """How often the 90% interval lies wholly above the true c."""
    lower = [
        lc.root_interval(regressor(seed, **design), **keywords).c[0] for seed in range(n_reps)
    ]
    return np.mean(np.array(lower) > design["c"])


def test_coverage_under_a_negative_moving_average():
    design = {"c": 12, "x_ma": -0.7, "nobs": 260}
    assert misses(design, 60, n_boot=99) < 0.05 + margin(0.05, 60)
    assert misses(design, 30, lags="aic", n_boot=99) > 0.3


def test_coverage_when_the_variance_falls():
    design = {"c": 0, "late_sd": 0.15, "break_at": 0.2}
    assert misses(design, 100, lags=0, n_boot=99) > 0.2
    assert misses(design, 100, lags=0, n_boot=99, cov_type="robust") < 0.05 + margin(0.05, 100)


@pytest.mark.parametrize("method", ["stock", "dfgls", "elliott_stock", "long bootstrap"])
def test_robust_tables_match_a_direct_simulation(method):
    nobs = 6000 if method == "long bootstrap" else 400
    rng, sd = np.random.default_rng(0), np.where(np.arange(nobs) < nobs // 5, 1, 0.2)
    x = np.r_[0, np.cumsum(sd * rng.choice([-1, 1], nobs))]
    name = method.replace("long bootstrap", "grid_bootstrap")
    belt = lc.root_interval(x, method=name, lags=0, cov_type="robust", n_boot=1999)._belt
    plain = lc.root_interval(x, method=name, lags=0)._belt
    walks = np.cumsum(np.r_[0, sd[:: nobs // 400]] * rng.standard_normal((300, 401)), axis=1)
    statistic = method.replace("long bootstrap", "stock")  # centred at a unit root
    draws = np.array(
        [root_tests.tabulated_statistic(w - w.mean(), statistic, 1, 0) for w in walks]
    )
    ten_percent = 11  # the score -1.25
    assert belt.c[0] == 0 and not np.allclose(belt.quantiles[0], plain.quantiles[0], rtol=0.01)
    assert abs(np.mean(draws < belt.quantiles[0, ten_percent]) - 0.106) < margin(0.106, 300)


def test_restricted_residuals_against_a_plain_bootstrap():
    x = near_unit_root(5, 40)
    x -= x.mean()
    how = grid_bootstrap.Resampling(4, 7, restricted=True)
    mapping = grid_bootstrap.ResidualMap(1 / 40)
    found = grid_bootstrap._bootstrap_t(
        x, adf.fit(x, 0, 1), mapping, np.array([2.0, 12]), 1, how
    )
    picks = np.random.default_rng(7).integers(40, size=(40, 4), dtype=np.uint16)
    for draws, root in zip(found, [0.95, 0.7], strict=True):
        pool, path = x[1:] - root * x[:-1], [x[0]]
        for shock in (pool - pool.mean())[picks[:, 0]]:
            path.append(root * path[-1] + shock)
        expected = adf_ols(np.array(path), 0).fit().t_test(([1, 0], root - 1)).tvalue
        assert_allclose(draws[0], expected.item(), rtol=1e-4)


def test_the_kernel_variant_differs_in_the_long_run_variance_alone():
    x = regressor(c=10, x_ar=0.5)
    x -= x.mean()
    u = x[1:] - (x[1:] @ x[:-1]) / (x[:-1] @ x[:-1]) * x[:-1]
    ratio = lc.long_run_covariance(u, center=False).two_sided.item() / np.mean(u**2)
    kernel, white = (
        root_tests.tabulated_statistic(x, name, 1, 0) for name in root_tests.POINT_OPTIMAL[::-1]
    )
    assert ratio > 1.5
    assert_allclose((kernel / white) ** 2, ratio)


def test_unequal_tails_take_one_end_from_each_level():
    x = regressor(c=20)
    lower, upper = (
        lc.root_interval(x, alpha, method="elliott_stock").c for alpha in (0.12, 0.08)
    )
    unequal = lc.root_interval(x, (0.06, 0.04), method="elliott_stock")
    assert_allclose([*unequal.c, unequal.alpha], [lower[0], upper[1], 0.1])
