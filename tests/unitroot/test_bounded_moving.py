"""Known bounds that move."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import lowfreq_coint as lc
from lowfreq_coint._numerics.bounded import unit_root_statistics
from lowfreq_coint._numerics.core.recursion import regulate

from ..validation.bounded_moving import MovingBounds
from .test_bounded import pytestmark, words  # noqa: F401

QUICK = {"lags": 1, "n_sim": 99}


def walk_within(shocks, lower, upper):
    """Random walks from zero down each column, written apart from the library's."""
    x = np.zeros((len(lower), *shocks.shape[1:]))
    for t in range(1, len(x)):
        step = np.clip(x[t - 1], lower[t], upper[t]) + shocks[t - 1]
        step = np.where(step < lower[t], 2 * lower[t] - step, step)
        x[t] = np.where(step > upper[t], 2 * upper[t] - step, step)
    return x


@pytest.fixture(scope="module")
def band():
    """A band that is realigned by more than its width."""
    parity = np.where(np.arange(201) < 120, 0.0, 12.0)
    lower, upper = parity - 5, parity + 5
    rate = walk_within(np.random.default_rng(0).standard_normal(200), lower, upper)
    dates = pd.date_range("1990-01-01", periods=201, freq="MS")
    return pd.DataFrame({"rate": rate, "lower": lower, "upper": upper}, dates)


def model(band, **keywords):
    return lc.BoundedADF(band["rate"], band["lower"], band["upper"], **keywords)


def test_a_bound_pushes_a_path_and_then_reflects_it():
    shocks = np.array([[0.5], [-0.25], [1.0], [-3.0]])
    floor = np.array([-1, 2, 2, -np.inf])
    assert_allclose(regulate(shocks, 1, floor, np.inf)[:, 0], [0, 0.5, 2.25, 3.25, 0.25])
    assert_allclose(regulate(-shocks, 1, -np.inf, -floor), -regulate(shocks, 1, floor, np.inf))


@pytest.mark.parametrize("simulation", ["recolored", "wild", "asymptotic"])
def test_constant_arrays_give_the_scalar_result_exactly(band, simulation):
    rate = band["rate"]
    scalar = lc.BoundedADF(rate, -5, 17).fit(simulation=simulation, **QUICK)
    arrays = lc.BoundedADF(rate, [-5] * 201, 0 * rate + 17).fit(simulation=simulation, **QUICK)
    assert_array_equal(arrays.tests, scalar.tests)
    assert words(arrays) == words(scalar)


def test_a_bound_that_barely_moves_gives_nearly_the_scalar_result(band):
    floor = -5 - 1e-9 * np.arange(201)
    fixed, moving = (lc.BoundedADF(band["rate"], b).fit(**QUICK) for b in (-5, floor))
    assert_allclose(moving.tests, fixed.tests)
    assert_allclose(moving.conf_int(), fixed.conf_int(), rtol=1e-4)


def plain_t_statistics(band):
    """Dickey-Fuller statistics of random walks in the band, with shocks of variance one."""
    shocks = np.random.default_rng(1).standard_normal((200, 4000))
    x = walk_within(shocks, band["lower"].to_numpy(), band["upper"].to_numpy())
    level, change = (x - x.mean(0))[:-1], np.diff(x, axis=0)
    coef = (level * change).sum(0) / (level**2).sum(0)
    variance = ((change - coef * level) ** 2).sum(0) / 199
    return coef / np.sqrt(variance / (level**2).sum(0))


def test_critical_values_equal_a_plain_simulation_of_the_true_process(band):
    t = plain_t_statistics(band)
    assert 0.03 < np.mean(t < model(band).fit(lags=0).critical_values["5%"]) < 0.07
    # Fixed bounds around both bands would be far off.
    envelope = lc.BoundedADF(band["rate"], -5, 17).fit(lags=0)
    assert np.mean(t < envelope.critical_values["5%"]) < 0.01


def test_the_limit_allows_for_forced_jumps(band):
    """On each long path, the limit's formula is near the statistic itself."""
    results = model(band).fit(lags=0, simulation="asymptotic", n_sim=99)
    simulator = replace(results._simulator, volatility=np.ones(2000))
    scaled = np.array(results.scaled_bounds)
    paths = simulator.paths(next(simulator.shocks()), scaled).astype(float)
    exact = unit_root_statistics.statistics(unit_root_statistics.demean(paths, gls=False), 0)
    assert_allclose(simulator.null_draws([scaled])[0, 1], exact[1], atol=0.1)


def test_a_forced_jump_does_not_count_as_a_shock(band):
    jump = np.where(np.arange(201) < 120, 0, 500)
    results = model(band.add(jump, axis=0)).fit(lags=0)
    lower, upper = results.scaled_bounds
    assert results.long_run_variance > 1000
    assert lower.index.equals(band.index)
    assert_allclose(upper - lower, 10 / 200**0.5, rtol=0.15)


def test_units_and_signs_do_not_matter(band):
    plain = model(band).fit(**QUICK)
    assert_allclose(model(100 * band + 7).fit(**QUICK).tests, plain.tests, rtol=1e-6)
    mirrored = lc.BoundedADF(-band["rate"], -band["upper"], -band["lower"]).fit(**QUICK)
    assert_allclose(mirrored.tests["statistic"], plain.tests["statistic"])
    assert_allclose(mirrored.scaled_bounds[0], -plain.scaled_bounds[1])


@pytest.mark.filterwarnings("ignore::lowfreq_coint.InputWarning")
@pytest.mark.parametrize("as_given", [pd.Series, np.asarray, list])
def test_bounds_follow_the_observations_used(band, as_given):
    ragged = band.copy()
    ragged.iloc[[0, 1, 50, 200], 0] = np.nan
    expected = ragged.dropna()["lower"]
    for frame in (ragged, ragged[::-1]):
        built = lc.BoundedADF(frame["rate"], as_given(frame["lower"]), missing="drop")
        assert_array_equal(built.lower, expected)
    undated = lc.BoundedADF(ragged["rate"].to_numpy(), as_given(band["lower"]), missing="drop")
    assert_array_equal(undated.lower, expected)


def test_a_series_is_matched_by_date(band):
    part = band["1995":]
    shuffled = band["lower"].sample(frac=1, random_state=0)
    assert_array_equal(lc.BoundedADF(part["rate"], shuffled).lower, part["lower"])
    from_formula = lc.BoundedADF.from_formula(
        "rate ~ 1", band, subset=band.index >= "1995", lower=band["lower"]
    )
    assert_array_equal(from_formula.lower, part["lower"])


@pytest.mark.filterwarnings("ignore::lowfreq_coint.InputWarning")
def test_a_formula_sorts_and_selects_the_bounds_with_the_series(band):
    frame = band[::-1].reset_index(names="date")
    recent = frame["date"] >= "1995"
    for lower in ("lower", frame["lower"], frame["lower"].to_numpy()):
        built = lc.BoundedADF.from_formula("rate ~ 1", frame, subset=recent, lower=lower)
        assert_array_equal(built.lower, band["lower"]["1995":])
    with pytest.raises(lc.InputError, match="lower has 3 values and data has 201 rows"):
        lc.BoundedADF.from_formula("rate ~ 1", frame, lower=[0, 1, 2])
    with pytest.raises(lc.InputError, match="repeated labels"):
        lc.BoundedADF.from_formula("rate ~ 1", frame.set_axis([0] * 201), lower="lower")


def test_bad_bounds_are_named(band):
    rate, lower, upper = (band[name] for name in band)
    refused = {
        "lower has no value at .*1990-01": {"lower": lower[1:]},
        "upper has no value at .*2000-01": {"upper": upper.where(upper < 10)},
        "lower has 200 values and 'rate' has 201": {"lower": lower.to_numpy()[1:]},
        "lower has more than one value for 1990": {"lower": pd.concat([lower, lower[:1]])},
        "lower has the shape": {"lower": band},
        "is not below upper=6 at .*2000-01": {"lower": lower, "upper": 6},
        "at .*2000-01, above upper=5": {"upper": upper.shift(1).bfill()},
        "'lower' holds text": {"lower": lower.astype(str)},
    }
    for message, bounds in refused.items():
        with pytest.raises(lc.InputError, match=message):
            lc.BoundedADF(rate, **bounds)


def test_a_series_that_is_its_own_bound_is_refused(band):
    rising = band["rate"].abs().cumsum()
    with pytest.raises(lc.InputError, match="moves only when a bound pushes it"):
        lc.BoundedADF(rising, lower=rising).fit(lags=0)


def test_moving_bounds_are_copied_saved_and_printed(band):
    built = model(band)
    results = built.fit(**QUICK)
    built.lower[:] = -100
    loaded = pickle.loads(pickle.dumps(results))
    assert words(loaded) == words(results) == words(model(band).fit(**QUICK))
    assert "Lower bound: moves, -5 to 7" in words(loaded)
    assert_array_equal(loaded.model.upper, band["upper"])


def test_moving_bounds_are_drawn_where_they_exist(band):
    floor = band["lower"].where(band["lower"] > 0, -np.inf)
    ax = Figure().subplots()
    lc.BoundedADF(band["rate"], floor).fit(**QUICK).plot_series(ax)
    series, bound = ax.lines
    assert_array_equal(bound.get_xdata(), series.get_xdata())
    assert_array_equal(bound.get_ydata(), floor.replace(-np.inf, np.nan))


def test_a_search_keeps_the_bound_that_moves(band):
    results = lc.BoundedADF(band["rate"], band["lower"], 17).fit(**QUICK)
    largest = results.conservative_test(upper=(17, 30), n_grid=3)
    assert largest["lower"].isna().all() and largest["upper"].between(17, 30).all()
    assert (largest["pvalue"] >= results.tests["pvalue"]).all()


def test_a_window_gets_its_own_bounds(band):
    keywords = lc.BoundedADF(band["rate"], band["lower"], 17)._window_keywords(slice(100, 150))
    assert_array_equal(keywords["lower"], band["lower"][100:150])
    assert keywords["upper"] == 17


@pytest.mark.slow
def test_the_roots_interval_covers_within_a_realigned_band():
    def fit(sample):
        return sample.fit(lc.BoundedADF, lags=0, n_sim=99, rng=sample.seed)

    design = MovingBounds("band realigned by half its width", c=10)
    table = lc.simulation.monte_carlo(design, fit, n_reps=300, alpha=0.1)
    assert table.loc[0, "coverage"] > 0.85
