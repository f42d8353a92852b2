"""The stored studies support the sentences of docs/validation/moreira_mourao.md."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lowfreq_coint._numerics.predictive import similar_t, similar_t_published
from lowfreq_coint.simulation import MoreiraMourao, baselines

from ..validation import moreira_mourao as topic
from ..validation.moreira_mourao_model import Model
from ..validation.study import read


def stored(name):
    return read(f"moreira_mourao_{name}").astype({"c": float})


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


@pytest.mark.parametrize(
    ("study", "method"),
    [("known", name) for name in ("bootstrap", "parametric_bootstrap", "subsampling")]
    + [("blocks", "romano_wolf")],
)
def test_resampling_misses_the_level_and_more_so_under_a_trend(study, method):
    sizes = stored(study).query("method == @method and c == 0").groupby("trend")["size"].max()
    assert 0.15 < sizes["c"] < sizes["ct"]


def test_the_conditional_tests_size():
    table = stored("size").query("method == 'jansson_moreira'")
    assert table.query("0 <= c <= 20")["size"].between(0.09, 0.11).all()
    assert not table.query("c <= -5")["size"].between(0.05, 0.15).any()


def test_only_the_point_mass_on_a_wide_grid_fails():
    table = stored("point_mass")
    wide = table["method"] == "point mass, c from -20 to 50"
    assert table.loc[wide, "flagged"].any() and not table.loc[~wide, "flagged"].any()
    assert table.loc[~wide, "size"].between(0.085, 0.115).all()


def test_the_range_of_the_multipliers():
    table = stored("surfaces")
    limits = table.query("correlation > 0").groupby("trend")["multiplier"].agg(["min", "max"])
    assert limits.round(1).to_numpy().tolist() == [[-0.4, 1.2], [-2.1, 1.5]]
    assert_allclose(table.query("c in (-20, 50)")["multiplier"], 1.28, atol=0.5)


def test_the_envelope_is_sharp_and_under_ninety_percent():
    table = stored("envelope").query("c == 15").set_index("method")
    power = table["power"]
    assert power["published"] < power["t with c known"] < power["envelope"] < 0.897
    assert power["envelope"] - power["published"] < 0.05
    assert table.loc["envelope", "largest_size"] < 0.103


def test_the_supplements_power_curves():
    power = stored("supplement").pivot_table("power", ["c", "correlation", "effect"], "method")
    positive, null = power.query("effect > 0"), power.query("effect == 0")
    assert (positive["published"] > positive["wright_l2"]).all()
    stable = positive.query("c >= 0")
    assert (stable["published"] >= stable["jansson_moreira"]).all()
    assert not null.query("c < 0")["jansson_moreira"].between(0.01, 0.99).any()
    assert null.query("c == 100")["published"].between(0.07, 0.135).all()
    assert null["SimilarT"].between(0.08, 0.12).all()
