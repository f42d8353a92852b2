"""Shin's and Hansen's tests."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import stability

from ..helpers import margin, simulated
from .samples import cointegrated, macrodata

# Lc, MeanF, SupF and Shin's statistic by (formula, observations, bandwidth), from a separate
# program that matches R's COINT 0.0.2, run with uncentred covariances.
OTHER_PROGRAM = {
    ("infl ~ tbilrate", 203, 4): [0.68998619296, 6.0238310867, 28.50735792, 0.23263988601],
    ("infl ~ tbilrate", 120, 12): [0.84604239354, 9.2800899734, 17.261636426, 0.18911431738],
    ("lrealcons ~ lrealdpi", 203, 4): [3.1438950917, 26.727848621, 34.536283933, 0.82601268789],
    ("lrealcons ~ lrealdpi", 120, 12): [
        0.54890417842,
        5.202234664,
        9.0094412125,
        0.13669397936,
    ],
    ("lrealcons ~ lrealdpi + tbilrate", 203, 4): [
        1.2905095978,
        18.67155148,
        24.346596992,
        0.24890607414,
    ],
    ("lrealcons ~ lrealdpi + tbilrate", 120, 12): [
        1.0719879727,
        12.005816391,
        19.308922962,
        0.17745994386,
    ],
    ("lrealinv ~ lrealgdp + tbilrate + unemp", 203, 4): [
        1.1140887529,
        12.0268575,
        26.714990787,
        0.22062523972,
    ],
    ("lrealinv ~ lrealgdp + tbilrate + unemp", 120, 12): [
        0.3208897124,
        3.5333093578,
        11.777561467,
        0.044585371153,
    ],
}


@pytest.mark.parametrize(("formula", "rows", "bandwidth"), OTHER_PROGRAM)
def test_statistics_equal_another_programs(formula, rows, bandwidth):
    results = lc.FMOLS.from_formula(formula, macrodata()[:rows]).fit(bandwidth=bandwidth)
    found = [*results.stability_test(n_boot=99).tests.statistic, results.shin_test().statistic]
    assert_allclose(found, OTHER_PROGRAM[formula, rows, bandwidth], rtol=2e-8)


def residuals(rows=201, d=1, seed=0, **keywords):
    system = lc.FMOLS(*cointegrated(rows, d, seed), **keywords).data.system
    return stability.fully_modified_residuals(system, "bartlett", 4)


def white_noise_residuals(fit, draws):
    noise = np.random.default_rng(1).standard_normal((len(fit.resid), draws))
    return noise - fit.design @ (fit.design.T @ noise)


@pytest.mark.parametrize(("d", "trend"), [(1, "c"), (3, "ct"), (1, "n")])
def test_computed_pvalues_equal_simulated_ones(d, trend):
    fit, draws = residuals(d=d, trend=trend), 4000
    resid = white_noise_residuals(fit, draws)
    shin = np.sum(resid.cumsum(0) ** 2, axis=0) / 200**2
    hansen = np.sum((fit.design[..., None] * resid[:, None]).cumsum(0) ** 2, axis=(0, 1)) / 200
    for test, statistics in [(stability.shin, shin), (stability.hansen_lc, hansen)]:
        for level in (0.5, 0.05):
            draw = np.argsort(-statistics)[int(level * draws)]
            pvalue = test(fit._replace(resid=resid[:, draw]))[1]
            assert abs(pvalue - level) < margin(level, draws)


@pytest.mark.parametrize(
    ("d", "trend", "shin", "hansen"),
    [(1, "c", 0.314, 0.575), (2, "c", 0.221, 0.690), (1, "ct", 0.121, 0.623)],
)
def test_averaging_over_random_walks_gives_the_published_points(d, trend, shin, hansen):
    tails = []
    for seed in range(40):
        design = residuals(101, d, seed, trend=trend).design
        constant = np.full((100, 1), 0.1)
        pairs = [(shin, constant), (hansen, design)]
        tails.append([stability._mean_square_tail(*pair, design) for pair in pairs])
    error = 3 * np.std(tails, axis=0) / np.sqrt(len(tails))
    assert (np.abs(np.mean(tails, axis=0) - 0.05) < error + 0.003).all()


def test_f_is_chows_statistic_even_with_a_break_dummy():
    step = np.arange(201) > 100
    fit = residuals(deterministic=step)
    resid = white_noise_residuals(fit, 1)[:, 0]
    dates = np.array([40, 100, 150])  # the dummy already fits the constant's break at 100
    for date, found in zip(
        dates, stability.f_path(fit._replace(resid=resid), dates), strict=True
    ):
        early = fit.design[:, :2] * (np.arange(200) < date)[:, None]
        design = np.hstack([fit.design, early])
        explained = design @ np.linalg.lstsq(design, resid, rcond=1e-10)[0]
        assert_allclose(found, explained @ explained)


@pytest.mark.parametrize("rows", [101, 5001])
def test_simulated_mean_f_has_the_mean_of_chi_square(rows):
    dates = stability.break_dates(rows - 1)
    mean_f, sup_f = stability.simulate_mean_and_sup(residuals(rows), dates, 1000, 0)
    assert abs(mean_f.mean() - 2) < 3 * mean_f.std() / np.sqrt(1000)
    assert (sup_f > mean_f).all()


def test_a_break_is_found_dated_and_drawn():
    data = simulated(200)
    data.loc[data.index[120] :, "y"] += 8
    test = lc.TAOLS.from_formula("y ~ x", data).fit().stability_test(bandwidth=4, n_boot=199)
    assert test.break_date == data.index[119]
    assert test.tests.pvalue["sup_f"] <= 0.01
    assert str(data.index[119]) in str(test)
    path, critical = test.plot().axes[0].lines[:2]
    assert_allclose(path.get_ydata(), test.f_path)
    assert 9 < critical.get_ydata()[0] < 14  # Hansen's 5% point is about 12
    arrays = lc.TAOLS(data.y.to_numpy(), data.x.to_numpy()).fit()
    assert arrays.stability_test(n_boot=99).break_date == 119


def test_a_fit_without_a_kernel_gets_the_default_one():
    model = lc.FMOLS(*cointegrated())
    expected = model.fit().shin_test().statistic
    assert model.fit(kernel="autoregressive").shin_test().statistic == expected


def test_the_bandwidth_is_capped_unless_it_is_passed():
    walks = np.random.default_rng(0).standard_normal((101, 2)).cumsum(0)
    results = lc.FMOLS(*walks.T).fit(bandwidth=40)
    assert results.shin_test().bandwidth == 12
    assert results.shin_test(bandwidth=40).bandwidth == 40
    assert results.shin_test(kernel="parzen").kernel == "parzen"


@pytest.mark.parametrize(
    "keywords", [{"kernel": "box"}, {"bandwidth": -1}, {"n_boot": 3}, {"rng": -1}, {"lag": 1}]
)
def test_bad_options_are_named(keywords):
    with pytest.raises(lc.InputError, match=next(iter(keywords))):
        lc.FMOLS(*cointegrated()).fit().stability_test(**keywords)
