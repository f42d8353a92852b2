"""Each window's row is a single fit on that window."""

import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.cointegration import FullyModifiedOLS
from matplotlib import pyplot
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import lowfreq_coint as lc
from lowfreq_coint._base.tuning import tuning_used
from lowfreq_coint._numerics.core.bases import BASES
from lowfreq_coint.repeated import Rolling
from lowfreq_coint.repeated._rolling import windows as _windows

from ..helpers import KERNELS, MODELS, each, from_formula, simulated

FEW_DRAWS = {"ModifiedTAOLS": {"n_boot": 199}, "BoundedADF": {"n_sim": 199}}
FIXED = {
    "Comovement": {"n_basis": 10},
    "TAOLS": {"n_basis": 10},
    "ModifiedTAOLS": {"n_basis": 10, "lags": 1},
    "TIV": {"n_basis": 10},
    "DOLS": {"bandwidth": 4, "lags": 1, "leads": 2},
    "PredictiveIVX": {"horizon": 2},
    "SimilarT": {"lags": 1},
    "BoundedADF": {"lags": 1},
}
quiet = pytest.mark.filterwarnings(
    "ignore::lowfreq_coint.ValidityWarning", "ignore::lowfreq_coint.InputWarning"
)


def assert_row_is(rolling, end, single, alphas=(0.05,)):
    names = list(single.params.index)
    for name in ("params", "bse", "pvalues"):
        found = getattr(rolling, name).loc[end]
        assert_allclose(found[names], getattr(single, name), rtol=1e-7, atol=1e-13)
        assert found.drop(names).isna().all()
    for alpha in alphas:
        limits = rolling.conf_int(alpha).loc[end].unstack().loc[names]
        assert_allclose(limits, single.conf_int(alpha), rtol=1e-7)
    assert rolling.tuning.loc[end].to_dict() == tuning_used(single)


@pytest.fixture
def single_fits(monkeypatch):
    """The windows that were fitted one at a time."""
    windows, fit_one = [], _windows.Job.fit_one

    def counted(job, window, start, stop):
        windows.append(window)
        return fit_one(job, window, start, stop)

    monkeypatch.setattr(_windows.Job, "fit_one", counted)
    return windows


@quiet
@each(MODELS)
@pytest.mark.parametrize("tuning_is", ["fixed", "automatic"])
def test_each_row_is_a_single_fit(name, tuning_is):
    data = simulated()
    tuning = FEW_DRAWS.get(name, {}).copy()
    if tuning_is == "fixed":
        tuning |= FIXED.get(name, {"bandwidth": 4})
    bounds = {"lower": data["y"].min()} if name == "BoundedADF" else {}
    results = Rolling(from_formula(name, data, **bounds), 80, step=41).fit(**tuning)
    assert results.params.index.equals(data.index[79::41])
    for end in results.params.index:
        single = from_formula(name, data.loc[:end].tail(80), **bounds).fit(**tuning)
        assert_row_is(results, end, single)


@quiet
@pytest.mark.parametrize("name", ["TAOLS", "FMOLS"])
def test_expanding_windows_with_a_trend_and_seasons(name):
    data = simulated().assign(season=lambda frame: frame.index.quarter)
    tuning = FIXED.get(name, {"bandwidth": 4})
    model = from_formula(name, data, "x + C(season)", trend="ct")
    results = Rolling(model, 61, expanding=True, step=30).fit(**tuning)
    assert len(results.params) == 3
    for end in results.params.index:
        single = from_formula(name, data.loc[:end], "x + C(season)", trend="ct").fit(**tuning)
        assert_row_is(results, end, single, alphas=(0.1, 0.2))


@quiet
def test_a_moving_bound_is_cut_to_the_window():
    y = simulated()["y"]
    floor = y.rolling(9, 1, center=True).min() - 0.1
    results = Rolling(lc.BoundedADF(y, lower=floor), 80, step=41).fit(n_sim=199)
    single = lc.BoundedADF(y.tail(80), lower=floor.tail(80)).fit(n_sim=199)
    assert_row_is(results, y.index[-1], single)


BATCHED = [
    *(("TAOLS", trend, {"n_basis": 13}) for trend in ("c", "ct", "ctt")),
    *(("TAOLS", "ct", {"n_basis": 12, "basis": basis}) for basis in BASES[1:]),
    *(("FMOLS", trend, {"bandwidth": 5}) for trend in ("n", "c", "ct", "ctt")),
    ("FMOLS", "ct", {"bandwidth": 5, "drift": False}),
    ("FMOLS", "c", {"bandwidth": 5, "drift": True}),
    *(("FMOLS", "c", {"bandwidth": 3.5, "kernel": kernel}) for kernel in KERNELS[1:]),
]


@quiet
@pytest.mark.parametrize(("name", "trend", "tuning"), BATCHED)
def test_a_batch_equals_single_fits(name, trend, tuning, single_fits):
    data = simulated(330, seed=1)
    data["x"] += 0.2 * np.arange(330)

    def model(rows):
        return getattr(lc, name)(rows["y"], rows[["x", "z"]], trend=trend)

    results = Rolling(model(data), 250, step=40).fit(**tuning)
    assert len(single_fits) < len(results.params)
    for end in results.params.index:
        assert_row_is(results, end, model(data.loc[:end].tail(250)).fit(**tuning), (0.01,))


def test_each_window_of_a_batch_decides_on_its_own_drift(single_fits):
    data = simulated(600, seed=1)
    data[["x", "y"]] += np.outer(np.maximum(np.arange(600) - 300, 0), [0.6, 0.3])
    results = Rolling(lc.FMOLS(data["y"], data["x"]), 200, step=80).fit(bandwidth=5)
    assert results.tuning["drift"].nunique() == 2 and len(single_fits) < 6
    for end in results.params.index:
        rows = data.loc[:end].tail(200)
        assert_row_is(results, end, lc.FMOLS(rows["y"], rows["x"]).fit(bandwidth=5))


def test_rows_are_dated_by_a_column_of_dates():
    data = simulated().to_timestamp().rename_axis("date").reset_index()
    results = Rolling(from_formula("FMOLS", data), 120).fit()
    assert results.params.index.tolist() == data["date"].tail(2).tolist()


def test_the_slopes_are_archs():
    y, x, _ = simulated(230).to_numpy().T
    results = Rolling(lc.FMOLS(y, x), 200, step=15).fit(bandwidth=6)
    assert results.params.index.tolist() == [199, 214, 229]
    for end, slope in results.params["x1"].items():
        rows = slice(end - 199, end + 1)
        peer = FullyModifiedOLS(y[rows], x[rows]).fit(bandwidth=6)
        assert slope == pytest.approx(peer.params.iloc[0], rel=1e-10)


@quiet
@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("FMOLS", {"c": 5}),
        ("FMOLS", {"c": [5]}),
        ("FMOLS", {"first_stage": "augmented"}),
        ("FMOLS", {"kernel": "autoregressive"}),
        ("TAOLS", {"cov_type": "robust"}),
    ],
)
def test_other_keywords_are_not_lost_in_a_batch(name, keywords):
    data, tuning = simulated(), FIXED.get(name, {"bandwidth": 4}) | keywords
    results = Rolling(from_formula(name, data), 119).fit(**tuning)
    assert_row_is(results, data.index[-1], from_formula(name, data.tail(119)).fit(**tuning))


def spoiled(fault):
    """Data with a stretch of 70 observations that a single fit refuses or doubts."""
    data = simulated(260, seed=2)
    noise = np.random.default_rng(3).normal(size=70)
    stretch = data.index[100:170]
    column, values = {
        "constant": ("x", 2.0),
        "ones": ("x", 1.0),
        "two values": ("x", noise > 0),
        "polynomial": ("x", np.arange(70) ** 2 / 500),
        "collinear": ("z", 2 * data.loc[stretch, "x"]),
        "exact": ("y", 3 * data.loc[stretch, "x"]),
        "stationary": ("x", noise),
    }[fault]
    data.loc[stretch, column] = values * 1.0
    return data


@quiet
@pytest.mark.parametrize("name", ["TAOLS", "FMOLS"])
@pytest.mark.parametrize(
    "fault", ["constant", "two values", "polynomial", "collinear", "exact", "stationary"]
)
def test_troubled_windows_fare_as_single_fits_do(name, fault):
    data, tuning = spoiled(fault), FIXED.get(name, {"bandwidth": 4})

    def fit(rows):
        return getattr(lc, name)(rows["y"], rows[["x", "z"]]).fit(**tuning)

    results = Rolling(fit(data).model, 60, step=35).fit(**tuning)
    for end in results.params.index:
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            # Odd values are warned of once, when the whole sample is read.
            warnings.simplefilter("ignore", lc.InputWarning)
            try:
                single = fit(data.loc[:end].tail(60))
            except lc.InputError as error:
                assert results.failures[end] == str(error)
                assert results.conf_int().loc[end].isna().all()
                continue
        assert_row_is(results, end, single)
        assert results.warnings.get(end, "") == " ".join(str(w.message) for w in seen)
    assert len(results.failures) or len(results.warnings) or fault == "two values"


@quiet
def test_a_regressor_stuck_at_one_does_not_lend_its_name_to_the_next():
    data = spoiled("ones").to_numpy()
    results = Rolling(lc.FMOLS(data[:, 0], data[:, 1:]), 60, step=35).fit()
    assert results.params.loc[164].isna().all()
    assert "'x1' is constant" in results.failures[164]


@pytest.mark.parametrize(
    ("fault", "category", "kept"),
    [("stationary", lc.ValidityWarning, "warnings"), ("constant", lc.InputWarning, "failures")],
)
def test_trouble_is_reported_once_with_a_count(fault, category, kept):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        model = from_formula("FMOLS", spoiled(fault))
        seen.clear()
        results = Rolling(model, 60, step=4).fit(bandwidth=4)
    (warning,) = (w for w in seen if w.category is category)
    count = f"{len(getattr(results, kept))} of 51 windows"
    assert len(getattr(results, kept)) > 1 and count in str(warning.message)
    assert warning.filename == __file__
    assert "of 51 windows" in " ".join(str(results.summary()).split())
    pyplot.close(results.plot())


@quiet
def test_workers_and_progress_change_nothing(capsys):
    from joblib import parallel_config

    rolling = Rolling(from_formula("FMOLS", spoiled("stationary")), 60, step=9)
    alone = rolling.fit()
    assert not capsys.readouterr().err
    with parallel_config("threading"):
        shared = rolling.fit(n_jobs=2, progress=True)
    assert "2/2" in capsys.readouterr().err
    assert_frame_equal(shared.conf_int(), alone.conf_int(), check_exact=True)
    assert shared.warnings.equals(alone.warnings)


@quiet
def test_a_generator_gives_one_seed_that_later_intervals_reuse():
    model = from_formula("ModifiedTAOLS", simulated())
    results = Rolling(model, 120).fit(n_boot=199, rng=np.random.default_rng(0))
    assert_allclose(results.conf_int(0.1 + 1e-12), results.conf_int(0.1), rtol=1e-8)


@quiet
def test_a_level_out_of_reach_is_refused_as_in_a_single_fit():
    results = Rolling(from_formula("BoundedADF", simulated()), 121).fit(n_sim=99)
    assert "unit root" in str(results.summary())
    with pytest.raises(lc.InputError, match="out of reach"):
        results.conf_int(0.01)


@quiet
def test_working_memory_does_not_grow_with_the_number_of_windows():
    y, x, _ = simulated(4200).to_numpy().T
    peaks = []
    for count in (32, 128):
        rolling = Rolling(lc.TAOLS(y[: 4095 + count], x[: 4095 + count]), 4096)
        tracemalloc.start()
        rolling.fit(n_basis=12)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: Rolling(lc.FMOLS, 60), "built but not fitted"),
        (lambda model: Rolling(model.fit(), 60), "results.model"),
        (lambda model: Rolling(model, 122), "window=122"),
        (lambda model: Rolling(model, "5Y"), "window='5Y'"),
        (lambda model: Rolling(model, 60, step=0), "step=0"),
        (lambda model: Rolling(model, 60, expanding="yes"), "expanding"),
        (lambda model: Rolling(model, 120).fit(n_basis=8), "Unknown keyword 'n_basis'"),
        (lambda model: Rolling(model, 120).fit(bandwidth=-1), "No window.*bandwidth=-1"),
        (lambda model: Rolling(model, 120).fit(n_jobs=0), "n_jobs"),
        (lambda model: Rolling(model, 120).fit().plot("w"), "name='w'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(lc.InputError, match=message):
        call(from_formula("FMOLS", simulated()))


@quiet
def test_results_survive_saving_and_edits_to_their_frames(tmp_path):
    model = from_formula("FMOLS", spoiled("constant"), "x + z")
    results = Rolling(model, 60, step=35).fit(c=pd.Series({"z": 1, "x": 2}))
    edited = results.params
    edited.iloc[0] = 0
    results.save(tmp_path / "saved")
    raw = (tmp_path / "saved").read_bytes()
    assert b"pandas" not in raw and b"numpy" not in raw
    for loaded in (lc.load(tmp_path / "saved"), pickle.loads(pickle.dumps(results))):
        assert str(loaded.summary()) == str(results.summary())
        assert_frame_equal(loaded.tuning, results.tuning)
        assert_frame_equal(loaded.conf_int(0.3), results.conf_int(0.3))
        assert loaded.failures.equals(results.failures) and loaded.params.iloc[0].all()


def test_the_summary_says_when_the_steps_stop_short_of_the_sample():
    model = from_formula("FMOLS", simulated(100))
    assert "No window uses the last 10 of" in str(Rolling(model, 60, step=30).fit().summary())
    assert "No window uses" not in str(Rolling(model, 60, step=20).fit().summary())
