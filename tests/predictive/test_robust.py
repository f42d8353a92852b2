"""`cov_type="robust"` for the similar t-test and the Q-test."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.special import ndtri

import lowfreq_coint as lc
from lowfreq_coint._numerics.predictive import similar_t
from lowfreq_coint._numerics.predictive.q_test import QRegression
from lowfreq_coint._numerics.roots.belts import normal_score

from .designs import draw

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_similar_t_has_whites_standard_error(trend):
    sample = draw(errors="triples late")
    design = np.c_[np.vander(np.arange(250), len(trend)), sample.exog[:-1]]
    white = sm.OLS(sample.endog[1:], design).fit(cov_type="HC1")
    ours = lc.SimilarT(sample.endog, sample.exog, trend=trend).fit(cov_type="robust")
    assert_allclose([*ours.params, *ours.bse], [white.params[-1], white.bse[-1]])


def test_the_spread_is_one_over_whites_standard_error_of_c():
    sample = draw(errors="falls early")
    x = sample.exog
    white = sm.OLS(np.diff(x), sm.add_constant(x[:-1])).fit(cov_type="HC1")
    fit = similar_t.regress(sample.endog, x, 1, 0).robust()
    assert_allclose(1 / fit.predictor.spread, 250 * white.bse[1])


@pytest.mark.parametrize(("n_trend", "lags"), [(1, 0), (1, 3), (2, 0), (2, 3)])
def test_a_batch_gives_each_samples_own_score(n_trend, lags):
    samples = [draw(seed, c=10, x_ar=0.3) for seed in range(3)]
    y, x = np.array([(s.endog, s.exog + 5) for s in samples]).swapaxes(0, 1)
    batch = similar_t.own_scores(similar_t.regress(y, x, n_trend, lags).robust(), 250)
    for i, score in enumerate(batch):
        fit = similar_t.regress(y[i], x[i], n_trend, lags).robust()
        critical = np.sort(similar_t.critical_values(fit, 250))
        on_grid = normal_score(similar_t.T_GRID, critical, ndtri(similar_t.LEVELS))
        assert abs(score - np.interp(fit.slope / fit.se, similar_t.T_GRID, on_grid)) < 0.01


def test_the_q_test_has_whites_variance():
    sample = draw(errors="triples late")
    y, x = sample.endog, sample.exog
    design = sm.add_constant(x[:-1])
    e, v = (sm.OLS(series[1:], design).fit().resid for series in (y, x))
    outcome = y[1:] - (e @ v) / (v @ v) * (x[1:] - (1 - 4 / 250) * x[:-1])
    white = sm.OLS(outcome, design).fit(cov_type="HC1")
    slope, variance = QRegression(lc.SimilarT(y, x).data.system, 0, True).at(np.array([4.0]))
    assert_allclose([slope[0], variance[0, 0]], [white.params[1], white.bse[1] ** 2])


@pytest.mark.parametrize("model", [lc.SimilarT, lc.PredictiveIVX])
def test_the_q_test_follows_the_fit_unless_told(model):
    model = draw(errors="triples late", c=10).model(model)
    plain, robust = model.fit(), model.fit(cov_type="robust")
    few = {"n_boot": 199}
    limits = robust.bonferroni_conf_int(**few)
    assert_allclose(plain.bonferroni_conf_int(cov_type="robust", **few), limits)
    assert_allclose(
        robust.bonferroni_conf_int(cov_type="nonrobust"), plain.bonferroni_conf_int()
    )
    assert np.ptp(limits) > 1.1 * np.ptp(plain.bonferroni_conf_int())


@pytest.mark.parametrize("tuning", [{"cov_type": "robust"}, {"inference": "bootstrap"}])
def test_the_papers_method_is_not_robust(tuning):
    with pytest.raises(lc.InputError, match="constant variance"):
        draw().fit(lc.SimilarT, method="paper", **tuning)


@pytest.mark.parametrize(
    ("model", "tuning", "header"),
    [
        (lc.SimilarT, {}, "similar t"),
        (lc.PredictiveIVX, {"cov_type": "robust"}, "robust IVX"),
        (
            lc.PredictiveIVX,
            {"inference": "bootstrap", "n_boot": 99, "ar": 1},
            "bootstrap IVX-AR",
        ),
    ],
)
def test_the_column_of_p_values_names_the_method(model, tuning, header):
    assert draw().fit(model, **tuning).summary().tables[2].data[0][1] == header
