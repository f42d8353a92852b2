"""Each row's advice, followed on a design with that fault, restores a 5% test's size."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint.simulation import Stress

from ..helpers import external_data, margin
from ..validation.drifting import Drifting
from .samples import cointegrated

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
TIME = np.arange(201)
LATE = 1.0 * (TIME > 100)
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


def changes_on_changes(y, x, advice):
    found = stats.linregress(np.diff(x[:, 0]), np.diff(y))
    return found.slope + 1.96 * found.stderr * np.array([-1, 1])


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
        "cointegration", unrelated, modified, "changes on changes", changes_on_changes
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
    y, x = cointegrated(d=2)
    rows = lc.ModifiedTAOLS(y, x[:, 0], controls=x[:, 1]).fit(**QUICK).diagnostics().index
    assert set(rows) <= {case.row for case in CASES.values()}


def advice_of(design, row, seeds=range(8), **tuning):
    fits = (design.draw(np.random.default_rng(seed)).fit(lc.TAOLS, **tuning) for seed in seeds)
    return [advice for results in fits if (advice := results.diagnostics().advice[row])]


def test_a_delay_at_the_smallest_band_has_no_remedy():
    given = advice_of(Stress(c=25, delay=12), "delay", n_basis=6)
    assert given and all("no remedy" in each and "n_basis=" not in each for each in given)


def test_weak_evidence_of_cointegration_is_not_called_contrary():
    given = advice_of(Stress(nobs=50, error_ar=0.7), "cointegration")
    assert given and all("no remedy" in each and "against" not in each for each in given)


def test_a_verdict_that_hangs_on_the_lags_says_so():
    data = external_data("textbook/lothian_taylor.csv")
    advice = lc.TAOLS(data["s"], data["relp"]).fit().diagnostics().advice["cointegration"]
    assert "hangs on the lags" in advice and "AIC's 14" in advice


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
