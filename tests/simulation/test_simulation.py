"""The Monte Carlo engine, its designs and its baselines."""

import threading
import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lowfreq_coint as lc
from lowfreq_coint.simulation import (
    CavaliereXu,
    FailureWarning,
    HwangSun,
    HwangValdes,
    Miyanishi,
    MoreiraMourao,
    Outcome,
    Sample,
    monte_carlo,
)

CALLS = []
STOP = {"at": None}


@dataclass
class Normal:
    """One standard normal draw, for which every answer is known."""

    sd: float = 1.0

    def draw(self, rng):
        return Sample(self.sd * rng.standard_normal(1), None, 0.0)


def z_test(sample):
    CALLS.append(sample.design)
    if len(CALLS) == STOP["at"]:
        raise KeyboardInterrupt
    return 2 * stats.norm.sf(abs(sample.endog[0] - sample.null))


def z_interval(sample):
    return Outcome(interval=sample.endog[0] + np.array([-1.96, 1.96]))


def assert_near(row, name, expected):
    assert abs(row[name] - expected) < 3.5 * row[f"{name}_se"] < 0.1


def test_measures_equal_their_known_values():
    table = monte_carlo(Normal(1.5), [z_test, z_interval], n_reps=3000, effects=3)
    test, interval = (row for _, row in table.iterrows())
    size = 2 * stats.norm.sf(1.96 / 1.5)
    for row in (test, interval):
        assert_near(row, "size", size)
        assert_near(row, "power", stats.norm.cdf((3 - 1.96) / 1.5))
    assert_near(test, "adjusted_power", stats.norm.cdf(2 - 1.96))
    assert_near(interval, "coverage", 1 - size)
    assert_allclose([interval["length"], interval["median_length"]], 3.92)
    assert_allclose(test["size_se"], np.sqrt(test["size"] * (1 - test["size"]) / 3000))
    assert np.isnan(test["coverage"]) and np.isnan(interval["adjusted_power"])


def test_results_give_what_their_p_values_give():
    def pvalue(sample):
        return sample.fit(lc.TAOLS).t_test(([1, 0], sample.null)).pvalue

    table = monte_carlo(HwangValdes(), [lc.TAOLS, pvalue], n_reps=60, effects=[0, 8])
    assert table["power"].tolist()[:2] == table["power"].tolist()[2:]
    assert table.loc[0, "coverage"] == pytest.approx(1 - table.loc[0, "size"])


def test_a_false_null_has_power_and_no_size():
    def adf(sample):
        return sample.fit(lc.BoundedADF, lags=0, n_sim=99).pvalue

    row = monte_carlo(CavaliereXu(c=80), adf, n_reps=20).loc[0]
    assert np.isnan(row["size"]) and row["power"] > 0.9


def test_failures_are_counted_and_reported():
    def fragile(sample):
        return 1 / 0 if sample.endog[0] > 1 else np.nan if sample.endog[0] < -1 else 0.5

    with pytest.warns(FailureWarning, match=r"failed in \d+ of 500"):
        row, never = monte_carlo(Normal(), [fragile, str], n_reps=500).to_dict("records")
    assert abs(row["failures"] / 500 - 0.317) < 0.07 and row["size"] == 0
    assert never["failures"] == 500 and "returned str" in never["first_error"]


def test_a_method_cannot_change_the_data_of_the_next():
    def vandal(sample):
        sample.endog[:] = 100
        return 0.5

    both = monte_carlo(Normal(), [vandal, z_test], n_reps=50)
    assert both.loc[1, "size"] < 0.2
    with_effect = monte_carlo(Normal(), [vandal, z_test], n_reps=50, effects=1)
    assert with_effect.loc[1, "size"] == both.loc[1, "size"]


def test_an_interrupted_study_resumes(tmp_path, monkeypatch):
    study = partial(monte_carlo, [Normal(1), Normal(2), Normal(3)], z_test, n_reps=150)
    whole = study()
    CALLS.clear()
    monkeypatch.setitem(STOP, "at", 320)
    with pytest.raises(KeyboardInterrupt):
        study(checkpoint=tmp_path)
    CALLS.clear()
    pd.testing.assert_frame_equal(study(checkpoint=tmp_path), whole)
    assert [Normal(3)] * 150 == CALLS
    next(tmp_path.iterdir()).write_text("{damaged")
    pd.testing.assert_frame_equal(study(checkpoint=tmp_path), whole)


def test_a_checkpoint_is_not_reused_for_another_study(tmp_path):
    def size(method, **settings):
        table = monte_carlo(Normal(), {"p": method}, n_reps=5, checkpoint=tmp_path, **settings)
        return table.loc[0, "size"]

    assert size(lambda sample: 0.07) == 0
    assert size(lambda sample: 0.07, alpha=0.1) == 1
    assert size(lambda sample: 0.01) == 1


def test_workers_and_other_cells_change_nothing():
    from distributed import Client, LocalCluster

    designs = [HwangValdes(c=0), HwangValdes(c=10)]
    study = partial(monte_carlo, methods=[lc.TAOLS, lambda s: s.seed % 100 / 100], n_reps=250)
    same = partial(pd.testing.assert_frame_equal, check_exact=True)
    alone = study(designs)
    same(study(designs, n_jobs=2), alone)
    same(study(designs[1]), alone.iloc[2:].reset_index(drop=True))
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **local) as cluster, Client(cluster):
        same(study(designs, backend="dask"), alone)


def test_threads_leave_the_warnings_as_they_were():
    both_inside, first_has_left = threading.Barrier(2, timeout=10), threading.Event()

    def method(sample):
        # The order that did harm: the block that starts first also ends first.
        both_inside.wait()
        if threading.current_thread() is second:
            assert first_has_left.wait(10)
        return 0.5

    def design(rng):
        return Normal().draw(rng)

    before = list(warnings.filters)
    second = threading.Timer(0.05, monte_carlo, (design, method), {"n_reps": 1})
    second.start()
    monte_carlo(design, method, n_reps=1)
    first_has_left.set()
    second.join()
    assert warnings.filters == before
    monte_carlo(Normal(), z_test, n_reps=600, n_jobs=3, backend="threading")
    assert warnings.filters == before


def test_progress(capsys):
    monte_carlo(Normal(), z_interval, n_reps=300, progress=True)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.parametrize(
    "call",
    [
        lambda: monte_carlo(HwangValdes, lc.TAOLS),
        lambda: monte_carlo(Normal(), "TAOLS"),
        lambda: monte_carlo(Normal(), z_test, n_reps=0),
        lambda: monte_carlo(Normal(), z_test, reps=10),
        lambda: monte_carlo(Normal(), [z_test, z_test]),
        lambda: monte_carlo(lambda rng: 1.0, z_test),
        lambda: HwangValdes(r2=1.5),
        lambda: HwangValdes(start="stationary"),
        lambda: MoreiraMourao(errors="cauchy"),
        lambda: CavaliereXu(lower=0.2),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(lc.InputError):
        call()


@pytest.mark.parametrize("c", [20_000, (20_000, 0)])
def test_hwang_valdes_has_its_r2_root_and_autocorrelation(c):
    sample = HwangValdes(c=c, r2=0.6, nobs=200_000).draw(np.random.default_rng(0))
    x = sample.exog
    u, v = (sample.endog - 1 - x.sum(1))[1:], x[1:] - (1 - np.array(c) / 200_000) * x[:-1]
    r2 = 1 - np.linalg.lstsq(v, u, rcond=None)[1][0] / (u @ u)
    assert_allclose([r2, u[1:] @ u[:-1] / (u @ u)], [0.6, 0.5], atol=0.01)


@pytest.mark.parametrize("errors", [{"ar": 0.5}, {"ma": -0.5}, {"late_sd": 3}])
def test_cavaliere_xu_has_a_unit_long_run_variance(errors):
    design, rng = CavaliereXu(lower=-np.inf, upper=np.inf, **errors), np.random.default_rng(0)
    assert_allclose(np.var([design.draw(rng).endog[-1] for _ in range(3000)]), 100, rtol=0.1)


@pytest.mark.parametrize("errors", ["normal", "t", "garch"])
def test_moreira_mourao_has_its_covariance(errors):
    sample = MoreiraMourao(errors=errors, nobs=200_000).draw(np.random.default_rng(0))
    found = np.cov(sample.endog[1:], np.diff(sample.exog))
    assert_allclose(found, [[1, -0.95], [-0.95, 1]], atol=0.04)


@pytest.mark.parametrize("design", [HwangSun(), Miyanishi()])
def test_other_designs_have_their_slopes(design):
    sample = type(design)(nobs=5000).draw(np.random.default_rng(0))
    assert_allclose(sample.fit(lc.FMOLS).params[1:], sample.truth, atol=0.005)


def test_a_checkpoint_notices_a_changed_class(tmp_path):
    def size(call):
        method = type("Method", (), {"__call__": call})()
        return monte_carlo(Normal(), method, n_reps=5, checkpoint=tmp_path).loc[0, "size"]

    assert (size(lambda self, sample: 0.01), size(lambda self, sample: 0.9)) == (1, 0)


def test_every_row_has_its_own_labels():
    def design(rng, sd):
        return Normal(sd).draw(rng)

    methods = dict.fromkeys("ab", lambda sample: {"p": 0.5})
    table = monte_carlo([partial(design, sd=1), partial(design, sd=2)], methods, n_reps=2)
    assert table[["sd", "method"]].to_numpy().tolist() == [
        [1, "a p"],
        [1, "b p"],
        [2, "a p"],
        [2, "b p"],
    ]
    with pytest.raises(lc.InputError, match="same labels"):
        monte_carlo([Normal(), Normal()], methods)
