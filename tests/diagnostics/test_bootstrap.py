"""The error-correction and combined tests of no cointegration."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration import cointegration_bootstrap, gregory_hansen
from lowfreq_coint._numerics.cointegration.cointegration_bootstrap import Ranked

from ..helpers import margin
from ..validation import diagnostics as study
from .samples import cointegrated, macrodata

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
TIME = np.arange(121)


def combined(y, x, **keywords):
    return lc.cointegration_test(y, x, method="combined", **{"n_boot": 99} | keywords)


@pytest.mark.parametrize("lags", [0, 3])
@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_the_statistics_are_those_of_least_squares(trend, lags):
    data = macrodata()[["lrealcons", "lrealdpi", "tbilrate"]]
    y, x, changes = data.iloc[:, 0], data.iloc[:, 1:], data.diff()
    past = [changes.shift(j) for j in range(1, lags + 1)]
    design = np.column_stack([data.shift(), changes.iloc[:, 1:], *past])[lags + 1 :]
    design = sm.tsa.add_trend(design, trend)
    expected = sm.OLS(changes.iloc[lags + 1 :, 0].to_numpy(), design).fit().tvalues[0]

    alone = lc.cointegration_test(
        y, x, trend=trend, method="error-correction", lags=lags, n_boot=99
    )
    parts = combined(y, x, trend=trend, lags=lags).parts
    assert_allclose(alone.statistic, expected, rtol=1e-6)
    assert parts.loc["error-correction"].tolist() == [alone.statistic, alone.pvalue, lags]
    residual = sm.tsa.coint(y, x, trend, maxlag=parts.lags["engle-granger"], autolag=None)[0]
    assert_allclose(parts.statistic["engle-granger"], residual, rtol=1e-6)


def test_the_draws_at_unit_roots_have_the_published_distribution():
    """The usual 5% points of the two t-statistics, with a constant and one regressor."""
    walks = np.random.default_rng(0).standard_normal((501, 2)).cumsum(0)
    null = cointegration_bootstrap.NoCointegration(
        walks - walks.mean(0), 2, 1, 0, unit_roots=True
    )
    assert_allclose(
        np.quantile(null.bootstrap(3999, 0), 0.05, axis=1), [-3.22, -3.35], atol=0.1
    )


@pytest.mark.parametrize("method", ["error-correction", "combined"])
def test_units_order_and_the_chosen_lags_change_nothing(method):
    data = macrodata()
    y, x = data.lrealinv, data[["lrealgdp", "tbilrate"]].to_numpy()
    first = lc.cointegration_test(y, x, method=method, n_boot=199)
    rescaled = -1e9 * (y + 4), (x[:, ::-1] - 100) * [1e-6, -3]
    second = lc.cointegration_test(*rescaled, method=method, n_boot=199, lags=first.lags)
    assert_allclose([first.statistic, first.c], [second.statistic, second.c], rtol=1e-6)
    assert first.pvalue == second.pvalue


def test_the_seed_sets_the_draws():
    y, x = cointegrated()
    tests = [lc.cointegration_test(y, x, method="error-correction", rng=k) for k in (0, 0, 1)]
    assert tests[0].critical_values == tests[1].critical_values != tests[2].critical_values


@pytest.mark.parametrize("count", [100, 200, 251])
def test_the_critical_values_agree_with_the_pvalue(count):
    rng = np.random.default_rng(0)
    for shift in np.linspace(1, 3.5, 40):
        statistics = rng.standard_normal((2, count)) - shift * (np.arange(count) == 0)
        for found in (Ranked(statistics[0]), Ranked.combined(statistics)):
            for level in (0.01, 0.05, 0.1):
                assert (found.statistic < found.critical(level)) == (found.pvalue < level)


def test_size_below_a_unit_root_and_power_under_partial_adjustment():
    rng, n_reps = np.random.default_rng(0), 100
    nulls = [study.unrelated(10, 0.8, nobs=80).system(rng) for _ in range(n_reps)]
    size = np.mean([combined(each.y, each.x, rng=rng).pvalue <= 0.1 for each in nulls])
    assert size < 0.1 + margin(0.1, n_reps)
    x = rng.standard_normal((40, 41)).cumsum(1)
    y = lfilter([1], [1, -0.7], 0.3 * x + 0.15 * rng.standard_normal(x.shape))
    assert np.mean([combined(*pair).pvalue <= 0.1 for pair in zip(y, x, strict=True)]) > 0.8


TERMS = {
    "trend": lambda x, z: {"trend": "ct"},
    "quadratic": lambda x, z: {"trend": "ctt"},
    "dummies": lambda x, z: {"deterministic": study.seasons_and_jumps(TIME)},
    "broken trend": lambda x, z: {"deterministic": study.broken_trend(TIME), "trend": "ct"},
    "stationary control": lambda x, z: {"controls": z},
    "square": lambda x, z: {"controls": x**2},
    "lagged change": lambda x, z: {"controls": np.r_[0, 0, np.diff(x)[:-1]]},
    "regime": lambda x, z: {"controls": np.c_[x * (TIME > 60), TIME > 60]},
}


@pytest.mark.parametrize("name", TERMS)
def test_every_kind_of_term_tells_a_relation_from_none(name):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(8):
        shocks = rng.standard_normal((4, len(TIME)))
        x, walk = shocks[:2].cumsum(1)
        keywords = TERMS[name](x, shocks[2])
        fits = [lc.TAOLS(y, x, **keywords).fit(14) for y in (x + 0.5 * shocks[3], walk)]
        tests = [fit.cointegration_test for fit in fits]
        pvalues.append([test(method="combined", n_boot=99).pvalue for test in tests])
    related, unrelated = np.median(pvalues, axis=0)
    assert related <= 0.05 and unrelated > 0.2


@pytest.mark.parametrize(("root", "whole"), [(1, True), (0.95, False)])
def test_a_long_sample_is_thinned_as_far_as_its_root_allows(root, whole):
    shocks = np.random.default_rng(0).standard_normal((2, 30_001))
    x = lfilter([1], [1, -root], shocks[0])
    test = combined(x + shocks[1], x)
    assert test.nobs == 2000 and test.pvalue <= 0.02
    assert ("rows 0 to 30000" in str(test)) == whole
    assert "one row in" in str(test)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"breaks": "level"}, "allows no break"),
        ({"lags": "maic"}, "'aic', 'bic'"),
        ({"lags": 60}, "from 0 to 37"),
        ({"n_boot": 5}, "n_boot=5"),
        ({"rng": "a"}, "rng='a'"),
    ],
)
def test_bad_options_are_refused(keywords, words):
    with pytest.raises(lc.InputError, match=words):
        combined(*cointegrated(), **keywords)


def test_the_test_with_a_break_states_its_limit():
    with pytest.raises(lc.InputError, match=r"at most 25,000 rows.*one row in 2"):
        lc.cointegration_test(*cointegrated(25_001), breaks="level")


@pytest.mark.parametrize(("rows", "first", "last"), [(70, 11, 60), (50, 8, 43), (100, 15, 85)])
def test_the_trimming_rounds_halves_up(rows, first, last):
    assert (gregory_hansen.break_dates(rows - 1)[[0, -1]] + 1).tolist() == [first, last]
