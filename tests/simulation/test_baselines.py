"""Moreira and Mourao's baseline tests of predictability."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.stats import linregress

import lowfreq_coint as lc
from lowfreq_coint.simulation import (
    MoreiraMourao,
    _predictive_baselines,
    baselines,
    monte_carlo,
)

BOOTSTRAPS = [baselines.bootstrap, baselines.parametric_bootstrap]
BY_RULE = partial(baselines.subsampling, block="romano-wolf")
HOLD_THEIR_SIZE = [*BOOTSTRAPS, baselines.ols, baselines.wright_l2, baselines.jansson_moreira]
NULLS = np.linspace(-0.2, 0.2, 41)


def draw(seed=0, **design):
    return MoreiraMourao(**design).draw(np.random.default_rng(seed))


def pvalues(outcome):
    return [outcome.pvalue(null) for null in NULLS]


@pytest.mark.parametrize("method", [*HOLD_THEIR_SIZE, baselines.subsampling])
def test_size_and_power_without_endogeneity(method):
    design = MoreiraMourao(c=20, correlation=0)
    row = monte_carlo(design, method, n_reps=500, alpha=0.1, effects=15).loc[0]
    assert row["power"] > 0.6
    if method in HOLD_THEIR_SIZE:  # subsampling's few overlapping blocks miss the tails
        assert abs(row["size"] - 0.1) < 3.5 * row["size_se"]


@pytest.mark.parametrize("c", [0, 15])
@pytest.mark.parametrize("alternative", ["larger", "smaller"])
def test_jansson_moreira_is_similar(c, alternative):
    design, settings = MoreiraMourao(c=c, nobs=300), {"alpha": 0.1, "alternative": alternative}
    row = monte_carlo(design, baselines.jansson_moreira, **settings).loc[0]
    assert abs(row["size"] - 0.1) < 3.5 * row["size_se"]


@pytest.mark.parametrize("method", [*HOLD_THEIR_SIZE, baselines.subsampling, BY_RULE])
def test_the_means_do_not_matter(method):
    sample = draw(c=10, start="stationary")
    moved = replace(sample, endog=sample.endog - 7, exog=sample.exog + 100)
    assert pvalues(method(moved)) == pytest.approx(pvalues(method(sample)), abs=1e-6)


@pytest.mark.parametrize("method", BOOTSTRAPS)
def test_batches_do_not_change_a_bootstrap(method, monkeypatch):
    sample = draw(c=5, nobs=101)
    whole = pvalues(method(sample))
    monkeypatch.setattr(_predictive_baselines, "BATCH_ELEMENTS", 8 * 101 * 7)
    assert pvalues(method(sample)) == whole


@pytest.mark.parametrize("method", BOOTSTRAPS)
def test_a_bootstraps_memory_does_not_grow_with_its_draws(method):
    peaks = []
    for n_boot in (1000, 4000):
        tracemalloc.start()
        method(draw(nobs=1000), n_boot=n_boot)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0] < 100e6


@pytest.mark.parametrize(
    ("alternative", "levels"), [("larger", [0.9]), ("two-sided", [0.05, 0.95])]
)
def test_romano_and_wolfs_rule_step_by_step(alternative, levels):
    sample = replace(draw(c=5, nobs=36), alpha=0.1, alternative=alternative)
    x, y = sample.exog[:-1], sample.endog[1:]
    whole, limits = linregress(x, y), {}
    for block in range(5, 16):
        fits = [linregress(x[i : i + block], y[i : i + block]) for i in range(37 - block)]
        draws = [(fit.slope - whole.slope) / fit.stderr for fit in fits]
        limits[block] = whole.slope - whole.stderr * np.quantile(draws, levels)

    def volatility(block):
        return np.std([limits[block + step] for step in range(-2, 3)], axis=0).sum()

    best = min(range(7, 14), key=volatility)
    assert pvalues(BY_RULE(sample)) == pvalues(baselines.subsampling(sample, best))
    assert pvalues(BY_RULE(sample)) != pvalues(baselines.subsampling(sample, best + 1))


def test_bad_blocks_are_refused():
    with pytest.raises(lc.InputError, match="romano-wolf"):
        baselines.subsampling(draw(), "auto")
    short = draw()
    with pytest.raises(lc.InputError, match="13 or more"):
        BY_RULE(replace(short, endog=short.endog[:13], exog=short.exog[:13]))
    shortest = replace(short, endog=short.endog[:14], exog=short.exog[:14])
    assert BY_RULE(shortest).pvalue(0) == baselines.subsampling(shortest, 7).pvalue(0)
