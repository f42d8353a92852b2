"""Each row's advice, followed on a design with that fault, restores a 5% test's size."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint.cointegration._checks.assumptions import ORDER
from lowfreq_coint.simulation import Stress

from ..helpers import margin
from ..validation.drifting import Drifting

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
TIME = np.arange(201)
LATE = 1.0 * (TIME > 100)
WAVE = np.sin(TIME / 40)
QUICK = {"root_method": "stock", "lags": 0}


def modified(y, x, tuning=None, **keywords):
    return lc.ModifiedTAOLS(y, x, **keywords).fit(**QUICK | (tuning or {}))


def slope(results):
    return results.conf_int()[results.model.exog_names.index("x1")]


def walks(rng, count=1):
    """Shocks, and the random walks that they make. The last shock is left for the error."""
    shocks = rng.standard_normal((201, count + 1))
    return shocks, shocks[:, :count].cumsum(0)


def of(design):
    def draw(rng):
        sample = design.draw(rng)
        return sample.endog, sample.exog

    return draw


def unrelated(rng):
    _, x = walks(rng, 2)
    return x.sum(1), x[:, :1]


def only_stationary(rng):
    shocks, _ = walks(rng)
    x = lfilter([1], [1, -0.5], shocks[:, :1], axis=0)
    return x[:, 0] + lfilter([1], [1, -0.3], shocks[:, 1]), x


def ols_with_hac(y, x, advice):
    fit = sm.OLS(y, sm.add_constant(x)).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    return fit.conf_int()[1]


def with_smooth_term(rng):
    shocks, x = walks(rng)
    return x[:, 0] + 5 * WAVE + shocks.sum(1), np.column_stack([x, WAVE])


def far_from_zero(rng):
    shocks, x = walks(rng)
    return x[:, 0] + shocks.sum(1), x + 100


def endogenous(c, delay=0):
    return of(Stress(c=c, r2=0.8, delay=delay))


def shared_trend(rng):
    shocks, x = walks(rng, 2)
    x[:, 1] = x[:, 0] + lfilter([1], [1, -0.3], shocks[:, 1])
    return x.sum(1) + shocks[:, 1] + 0.5 * shocks[:, 2], x


def with_stationary(rng):
    shocks, x = walks(rng, 2)
    x[:, 1] = shocks[:, 1]
    return x.sum(1) + shocks[:, 0] + shocks[:, 2], x


def with_regime(rng):
    shocks, x = walks(rng)
    return x[:, 0] * (1 + LATE) + shocks.sum(1), x


def integrated_twice(rng):
    shocks, x = walks(rng)
    return x[:, 0].cumsum() + shocks.sum(1), x.cumsum(0)


def with_trend(rng):
    shocks, x = walks(rng)
    return x[:, 0] + 0.05 * TIME + shocks.sum(1), x


def near_unit_roots(rng):
    shocks, _ = walks(rng, 2)
    x = lfilter([1], [1, -0.97], shocks[:, :2], axis=0)
    return x.sum(1) + shocks[:, 1] + 0.4 * shocks[:, 2], x


def lfst(y, x, advice):
    found = lc.lfst_conf_int(y, x)
    return np.ravel(found.lower)[0], np.ravel(found.upper)[0]


def advised(keyword, advice):
    return int(re.search(rf"{keyword}=(\d+)", advice)[1])


def regimes(y, x, advice):
    return slope(modified(y, x[:, :1], controls=np.column_stack([x[:, 0] * LATE, LATE])))


class Case(NamedTuple):
    """A faulty design, the fit that flags it, the words of advice, and what following gives.

    ``follow`` gives an interval whose true value is one.
    """

    row: str
    draw: Callable
    fit: Callable
    words: str
    follow: Callable


CASES = {
    "spurious": Case(
        "cointegration",
        unrelated,
        modified,
        "Comovement",
        lambda y, x, _: lc.Comovement(y, x).fit().conf_int()[0],
    ),
    "only stationary": Case("stationary", only_stationary, modified, "OLS", ols_with_hac),
    "smooth": Case(
        "smoothness",
        with_smooth_term,
        lambda y, x: lc.FMOLS(y, x).fit(),
        "deterministic=",
        lambda y, x, _: slope(lc.TAOLS(y, x[:, 0], deterministic=x[:, 1]).fit()),
    ),
    "start": Case(
        "start",
        far_from_zero,
        lambda y, x: lc.IMOLS(y, x).fit(inference="normal"),
        "start='first'",
        lambda y, x, _: slope(lc.IMOLS(y, x).fit(inference="normal", start="first")),
    ),
    "instrument": Case(
        "instrument",
        endogenous(25),
        lambda y, x: lc.IVX(y, x).fit(method="bias-corrected"),
        "method='lagged'",
        lambda y, x, _: slope(lc.IVX(y, x).fit(method="lagged")),
    ),
    "late response": Case(
        "late_response",
        endogenous(10, delay=3),
        lambda y, x: lc.IVX(y, x).fit(method="lagged", instrument_lag=2),
        "instrument_lag=",
        lambda y, x, advice: slope(
            lc.IVX(y, x).fit(method="lagged", instrument_lag=advised("instrument_lag", advice))
        ),
    ),
    "shared trend": Case("regressors", shared_trend, modified, "lfst_conf_int()", lfst),
    "interaction": Case(
        "regressors",
        with_regime,
        lambda y, x: modified(y, np.column_stack([x, x[:, 0] * LATE])),
        "controls=",
        regimes,
    ),
    "stationary": Case(
        "stationary",
        with_stationary,
        modified,
        "controls=",
        lambda y, x, _: modified(y, x[:, 0], controls=x[:, 1]).conf_int()[1],
    ),
    "i2": Case("i2", integrated_twice, modified, "lfst_conf_int()", lfst),
    "trend": Case(
        "trend",
        with_trend,
        modified,
        "trend='ct'",
        lambda y, x, _: slope(modified(y, x, trend="ct")),
    ),
    "variance": Case(
        "variance",
        of(Stress(late_sd=4, break_at=0.8)),
        modified,
        "cov_type='HAC'",
        lambda y, x, _: slope(lc.TAOLS(y, x).fit(cov_type="HAC")),
    ),
    "stability": Case("stability", with_regime, modified, "controls=", regimes),
    "degrees of freedom": Case(
        "degrees_of_freedom",
        of(Stress(nobs=30, n_regressors=3)),
        lambda y, x: lc.DOLS(y, x).fit(lags=2, leads=2),
        "Use TAOLS",
        lambda y, x, _: slope(lc.TAOLS(y, x).fit()),
    ),
    "few degrees of t": Case(
        "degrees_of_freedom",
        of(Stress(late_sd=4, break_at=0.8)),
        lambda y, x: lc.TAOLS(y, x).fit(6, cov_type="robust"),
        "larger n_basis",
        lambda y, x, _: slope(lc.TAOLS(y, x).fit(14, cov_type="robust")),
    ),
    "delay": Case(
        "delay",
        of(Stress(c=10, delay=2)),
        lambda y, x: modified(y, x, {"n_basis": 60}),
        "Use n_basis=",
        lambda y, x, advice: slope(modified(y, x, {"n_basis": advised("n_basis", advice)})),
    ),
    "drift": Case(
        "drift",
        of(Drifting(c=15, drift=0.5, n_regressors=2, others_c=0)),
        lambda y, x: modified(y, x, {"drift": False}),
        "drift=True",
        lambda y, x, _: slope(modified(y, x, {"drift": True})),
    ),
    "drifting constant": Case(
        "drift",
        of(Drifting(drift=0.5)),
        lambda y, x: lc.TIV(y, x).fit(drift=False),
        "drift=True",
        lambda y, x, _: 1 + lc.TIV(y, x).fit(drift=True).conf_int()[0],
    ),
    "moving average": Case(
        "moving_average",
        of(Stress(c=10, x_ma=-0.8, error_ma=-0.8)),
        lambda y, x: lc.ModifiedTAOLS(y, x).fit(lags="bic", n_boot=99),
        "lags='auto'",
        lambda y, x, _: slope(lc.ModifiedTAOLS(y, x).fit(n_boot=99)),
    ),
    "persistent control": Case(
        "controls",
        near_unit_roots,
        lambda y, x: modified(y, x[:, 0], controls=x[:, 1]),
        "Make it a regressor",
        lambda y, x, _: modified(y, x).conf_int()[1],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_following_the_advice_gives_a_valid_test(name):
    case, rng, n_reps = CASES[name], np.random.default_rng(0), 120
    samples = [case.draw(rng) for _ in range(n_reps)]
    given = [case.fit(*sample).diagnostics().advice.get(case.row, "") for sample in samples[:6]]
    given = [advice for advice in given if case.words in advice]
    assert given
    lower, upper = np.transpose([case.follow(*sample, given[0]) for sample in samples])
    assert np.mean(~((lower <= 1) & (upper >= 1))) < 0.05 + margin(0.05, n_reps)


def test_every_row_has_a_case():
    assert set(ORDER) == {case.row for case in CASES.values()}


def advice_of(design, row, seeds=range(8), **tuning):
    fits = (design.draw(np.random.default_rng(seed)).fit(lc.TAOLS, **tuning) for seed in seeds)
    return [advice for results in fits if (advice := results.diagnostics().advice[row])]


def test_a_delay_at_the_smallest_band_has_no_remedy():
    given = advice_of(Stress(c=25, delay=12), "delay", n_basis=6)
    assert given and all("no remedy" in each and "n_basis=" not in each for each in given)


def test_a_trend_is_not_advised_to_a_fit_that_has_one():
    y, x = with_smooth_term(np.random.default_rng(0))
    for trend in ("c", "ct"):
        advice = lc.FMOLS(y, x, trend=trend).fit().diagnostics().advice["smoothness"]
        assert advice and ("trend='ct'" in advice) == (trend == "c")


def test_a_drift_alone_is_no_flag():
    assert not advice_of(Drifting(c=10, drift=0.5), "trend")


def test_two_stationary_regressors_each_get_their_own_root():
    shocks = np.random.default_rng(0).standard_normal((3, 400))
    x = np.column_stack(
        [lfilter([1], [1, -root], u) for root, u in zip((0.2, 0.7), shocks, strict=False)]
    )
    advice = lc.FMOLS(x.sum(1) + shocks[2], x).fit().diagnostics().advice["stationary"]
    roots = re.search(r"x1 is (\d\.\d+) and the root of x2 is (\d\.\d+)", advice).groups()
    np.testing.assert_allclose(np.array(roots, dtype=float), [0.2, 0.7], atol=0.15)
