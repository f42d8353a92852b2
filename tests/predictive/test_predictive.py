"""The predictive regressions, against R, published intervals and least squares."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint.simulation import MoreiraMourao

from ..helpers import external_data
from ..validation.predictive import similar_tails

# R ivx 1.1.1: data, rows, horizon, each predictor's slope and Wald statistic, joint Wald.
R_IVX = [
    ("monthly", 1033, 1, {"DE": (-0.0032870573329, 0.39261641243)}, 0.39261641243),
    ("monthly", 1033, 1, {"EP": (0.0088252058742, 4.401527912)}, 4.401527912),
    ("monthly", 1033, 1, {"BM": (0.013438271436, 4.1013625953)}, 4.1013625953),
    (
        "monthly",
        1033,
        1,
        {"DP": (0.0061451626956, 1.8185539755), "TBL": (-0.080716672392, 1.9568395417)},
        3.6439069517,
    ),
    ("monthly", 1033, 4, {"DE": (-0.0019869467883, 0.13838014211)}, 0.13838014211),
    (
        "monthly",
        1033,
        4,
        {"EP": (0.010758601262, 5.7779071677), "TBL": (-0.11805859381, 3.8937122615)},
        7.6384599182,
    ),
    (
        "monthly",
        1033,
        60,
        {"EP": (0.013332528871, 4.3213594166), "TBL": (-0.071037329405, 1.0389993697)},
        4.8224729878,
    ),
    ("quarterly", 345, 4, {"EP": (0.03036432906, 4.2207898838)}, 4.2207898838),
    (
        "quarterly",
        345,
        4,
        {
            "EP": (0.034956326504, 4.8617596695),
            "TBL": (-0.34393288304, 2.921872286),
            "NTIS": (-0.83824652528, 4.9281800523),
        },
        13.530212356,
    ),
    (
        "monthly",
        1001,
        1,
        {"DP": (0.0062052211881, 1.7753615275), "TBL": (-0.075649382828, 1.6040252815)},
        3.4136922663,
    ),
]


def draw(seed=0, **design):
    return MoreiraMourao(**{"c": 5, "nobs": 200} | design).draw(np.random.default_rng(seed))


@pytest.mark.parametrize(("period", "rows", "horizon", "each", "joint"), R_IVX)
@pytest.mark.filterwarnings("ignore:The errors' variance:lowfreq_coint.ValidityWarning")
def test_ivx_equals_r(period, rows, horizon, each, joint):
    data = external_data(f"kms_{period}.csv").iloc[:rows]
    ours = lc.PredictiveIVX(data["Ret"], data[[*each]]).fit(horizon)
    assert_allclose(np.c_[ours.params, ours.tvalues**2], [*each.values()], rtol=1e-8)
    assert_allclose(ours.wald_test(np.eye(len(each))).statistic, joint, rtol=1e-8)


def test_ivx_by_hand():
    """Kostakis, Magdalinos and Stamatogiannis (2015), for one predictor and one period."""
    sample = draw(mean=2)
    y, x, n, m = sample.endog[1:], sample.exog, 200, 5
    e = sm.OLS(y, sm.add_constant(x[:-1])).fit().resid
    u = sm.OLS(x[1:], x[:-1]).fit().resid
    weights = {h: 1 - h / (m + 1) for h in range(1, m + 1)}
    uu = (u @ u + 2 * sum(w * u[h:] @ u[:-h] for h, w in weights.items())) / n
    ue = (u @ e + sum(w * u[h:] @ e[:-h] for h, w in weights.items())) / n
    z = np.r_[0, np.convolve(np.diff(x), (1 - n**-0.95) ** np.arange(n))[: n - 1]]
    zx, s2 = z @ (x[:-1] - x[:-1].mean()), e @ e / n
    meat = s2 * z @ z - n * z.mean() ** 2 * (s2 - ue**2 / uu)
    ours = sample.fit(lc.PredictiveIVX)
    assert_allclose([*ours.params, *ours.bse], [z @ (y - y.mean()) / zx, meat**0.5 / abs(zx)])


@pytest.mark.parametrize(
    ("name", "published"), [("ldp", [0.014, 0.188]), ("lep", [0.042, 0.277])]
)
def test_q_test_gives_campbell_and_yogos_intervals(name, published):
    data = external_data("campbell_yogo_crsp_annual.csv")
    y, x = data["ret"].to_numpy(), data[name].to_numpy()
    u, e = (sm.OLS(v[1:], sm.add_constant(x[:-1])).fit().resid for v in (y, x))
    for model in (lc.SimilarT, lc.PredictiveIVX):
        limits = model(y, x).fit().bonferroni_conf_int(0.1, levels="paper", lags=0)
        assert_allclose(limits[0] * e.std() / u.std(), published, atol=0.01)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_similar_t_reports_least_squares(trend):
    sample = draw(trend=trend)
    terms = np.vander(np.arange(200), len(trend))
    ols = sm.OLS(sample.endog[1:], np.c_[terms, sample.exog[:-1]]).fit()
    ours = sample.fit(lc.SimilarT)
    found = [*ours.params, *ours.bse, *ours.ols_pvalues]
    assert_allclose(found, [ols.params[-1], ols.bse[-1], ols.pvalues[-1]], rtol=1e-9)


@pytest.mark.parametrize(
    "design", [{"c": 1500, "nobs": 3000}, {"correlation": 0, "nobs": 3000}]
)
def test_critical_values_are_normal_where_ols_is_valid(design):
    assert_allclose(
        draw(**design).fit(lc.SimilarT).critical_value(0.1), [-1.645, 1.645], atol=0.12
    )


def test_critical_value_p_value_and_sign():
    results = (sample := draw()).fit(lc.SimilarT)
    for side in ("larger", "smaller"):
        null = results.params[0] - results.critical_value(0.07, side) * results.bse[0]
        assert_allclose(results.t_test(([1], null), side).pvalue, 0.07)
    mirrored = lc.SimilarT(-sample.endog, sample.exog).fit()
    assert_allclose(mirrored.conf_int(), -results.conf_int()[:, ::-1])


def test_a_p_value_beyond_the_table_is_a_bound():
    sample = draw()
    results = lc.SimilarT(sample.endog + np.roll(sample.exog, 1), sample.exog).fit()
    assert "<0.002" in str(results.summary())


def test_the_batched_study_runs_the_models_test():
    samples = [draw(seed, trend="ct", nobs=100) for seed in range(40)]
    assert len({sample.fit(lc.SimilarT).lags for sample in samples}) > 1
    for sample, batched in zip(samples, similar_tails.batch(samples), strict=True):
        assert batched == pytest.approx(similar_tails(sample), rel=1e-8)


@pytest.mark.slow
def test_the_papers_method_holds_its_size():
    def known(sample):
        covariance = [[1, -0.95], [-0.95, 1]]
        return sample.fit(lc.SimilarT, method="paper", lags=0, covariance=covariance)

    designs = [MoreiraMourao(c=c) for c in (0, 12)]
    table = lc.simulation.monte_carlo(designs, known, alpha=0.1, alternative="larger")
    assert (abs(table["size"] - 0.1) < 0.015 + 3 * table["size_se"]).all()
