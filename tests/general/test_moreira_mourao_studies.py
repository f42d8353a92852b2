"""The shortcuts in the studies of Moreira and Mourao agree with the library."""

from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.predictive import similar_t, similar_t_published
from lowfreq_coint.simulation import MoreiraMourao, baselines

from ..validation import moreira_mourao as topic
from ..validation.moreira_mourao_model import Model


def test_the_batched_block_rule_is_the_public_one():
    rng = np.random.default_rng(0)
    samples = [MoreiraMourao(c=5, trend="ct").draw(rng) for _ in range(4)]
    expected = [
        baselines.subsampling(
            replace(s, alpha=0.1, alternative="larger"), "romano-wolf"
        ).pvalue(0)
        for s in samples
    ]
    assert_allclose(topic.romano_wolf_pvalues(samples), expected)


def test_the_librarys_likelihood_is_that_of_the_paper():
    r, c = -0.8, np.array([-30.0, -5.0, 0.0, 4.0])
    sample = MoreiraMourao(c=5, correlation=r).draw(np.random.default_rng(0))
    y, x = sample.endog, sample.exog
    fit = similar_t.regress(y, x, 1, 0).given(np.array([[1, r], [r, 1]]))
    constant, slope, _ = similar_t_published.log_weights(fit.predictor, r, c)[:, 0]
    ours = constant + slope * fit.slope / fit.se

    shocks = x[1:] - np.outer(1 + c / 100, x[:-1])
    direct = -(shocks**2).sum(1) / 2 - 100 * (y[1:] - r * shocks).var(1) / (2 - 2 * r**2)
    assert_allclose(ours - ours[0], direct - direct[0], atol=1e-8)

    lagged = x[:-1]
    raw = [lagged @ x[1:] / (lagged @ lagged), lagged @ lagged]
    data = np.array([[*raw, np.polyfit(lagged, x[1:], 1)[0], 100 * lagged.var(), fit.slope]])
    studied = np.concatenate([Model(r).loglike(data, -value) for value in c])
    assert_allclose(studied - studied[0], direct - direct[0], atol=1e-8)
