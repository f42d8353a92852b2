"""Short seeded simulations. Sizes are allowed three Monte Carlo standard errors."""

from functools import partial

import pytest

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.random_series import autoregression
from lowfreq_coint.simulation import (
    CavaliereXu,
    HwangValdes,
    Miyanishi,
    MoreiraMourao,
    Outcome,
    Sample,
    monte_carlo,
)

from .helpers import COINTEGRATING, PREDICTIVE, each, fit, margin
from .validation import miyanishi


def study(design, method, n_reps, **settings):
    table = monte_carlo(design, method, n_reps=n_reps, **settings).set_index("method")
    assert not table["failures"].any()
    return table


@each([name for name in COINTEGRATING if name != "ModifiedTAOLS"])
def test_estimators_at_a_unit_root(name):
    row = study(HwangValdes(ar=0, nobs=500), getattr(lc, name), 600, effects=25).iloc[0]
    assert row["size"] < 0.05 + margin(0.05, 600) and row["power"] > 0.5
    assert name == "IVX" or row["size"] > 0.05 - margin(0.05, 600)


@pytest.mark.parametrize("design", [{}, {"start": "stationary"}, {"drift": 1, "trend": "ct"}])
def test_bonferroni_holds_where_taols_fails(design):
    def tests(sample):
        model = sample.model(lc.ModifiedTAOLS)
        calibrated = fit(model, n_basis=16, levels="calibrated")
        return {
            "plain": model.fit(16, c=0),
            "paper": fit(model, n_basis=16),
            "calibrated": calibrated,
        }

    table = study(HwangValdes(c=10, r2=0.75, **design), tests, 400, effects=60)
    valid = table.drop("plain")
    assert table.loc["plain", "size"] > 0.4
    assert (valid["size"] < 0.05 + margin(0.05, 400)).all() and (valid["power"] > 0.8).all()
    assert table.loc["calibrated", "median_length"] < table.loc["paper", "median_length"]


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("method", ["grid_bootstrap", "elliott_stock", "stock", "dfgls"])
def test_root_intervals_cover(method, trend):
    def interval(sample):
        found = lc.root_interval(sample.endog, method=method, trend=trend, lags=0, n_boot=199)
        return Outcome(interval=found.rho)

    def design(rng):
        return Sample(
            autoregression(rng.standard_normal(nobs), 1 - 8 / nobs), None, 1 - 8 / nobs
        )

    nobs = 200 if method == "grid_bootstrap" else 2000  # the others use limit laws
    coverage = study(design, interval, 2000).iloc[0]["coverage"]
    assert abs(coverage - 0.9) < margin(0.1, 2000)


def test_the_first_stage_decides_the_size_of_bonferroni_fmols():
    design = Miyanishi(c=20, correlation=0.7)
    table = study(design, miyanishi.miyanishi, 300, alpha=0.1, effects=60)
    assert table.loc["default", "size"] < 0.12 and table.loc["as published", "size"] > 0.7
    assert table.loc["default", "power"] > 0.5


def test_wright():
    row = study(HwangValdes(ar=0, nobs=500), miyanishi.wright, 600, effects=25).iloc[0]
    assert abs(row["size"] - 0.05) < margin(0.05, 600) and row["power"] > 0.5


@each(PREDICTIVE)
@pytest.mark.parametrize("c", [0, 10])
def test_predictive_tests_hold_where_ols_fails(name, c):
    def tests(sample):
        results = sample.fit(getattr(lc, name))
        q = Outcome(interval=results.bonferroni_conf_int(0.1, levels="paper"))
        return {"own": results, "Q": q, "OLS": lc.simulation.baselines.ols(sample)}

    table = study(MoreiraMourao(c=c, nobs=250), tests, 600, alpha=0.1, effects=20)
    valid = table.drop("OLS")
    assert (valid["size"] < 0.1 + margin(0.1, 600)).all() and (valid["power"] > 0.6).all()
    assert c or table.loc["OLS", "size"] > 0.3


def test_bounded_tests_hold_where_plain_ones_fail():
    def tests(sample):
        found = sample.fit(lc.BoundedADF, lags=0, n_sim=199, rng=sample.seed).tests
        return {"plain": found.loc["adf_t", "pvalue_unbounded"], **found["pvalue"]}

    run = partial(study, method=tests, n_reps=600)
    size = run(CavaliereXu())["size"]
    assert size["plain"] > 0.15 and (abs(size.drop("plain") - 0.05) < margin(0.05, 600)).all()
    assert (run(CavaliereXu(c=50))["power"] > 0.8).all()


def test_the_bounded_roots_interval_covers_far_from_one():
    def method(sample):
        return sample.fit(lc.BoundedADF, n_sim=99, rng=sample.seed)

    row = study(CavaliereXu(c=40), method, 300, alpha=0.1).iloc[0]
    assert row["coverage"] > 0.9 - margin(0.1, 300)


@pytest.mark.slow
def test_reselecting_lags_removes_the_conservatism_of_maic():
    def method(sample):
        tuning = {"n_sim": 99, "rng": sample.seed}
        return {
            k: sample.fit(lc.BoundedADF, reselect=k, **tuning).pvalue for k in (False, True)
        }

    size = study(CavaliereXu(ma=0.5), method, 500, alpha=0.2)["size"]
    assert size["False"] < size["True"] and abs(size["True"] - 0.2) < margin(0.2, 500)
