"""Results as a release pickled them, with the answers that they gave.

``python -m tests.release.saved COMMIT`` writes them, once, with the released library.
"""

import json
import pickle
import sys
import warnings

import numpy as np

import lowfreq_coint as lc

from .cases import CASES, read_error_correction
from .record import FOLDER


def _case(name):
    return lambda: CASES[name]()[0]


def _pair():
    data = lc.datasets.load_us_quarterly()
    return data["infl"], data["tbilrate"]


def _read_fit(results):
    rows = results.diagnostics()
    return {"table": results.summary_frame(), "has a variance row": "variance" in rows.index}


def _read_warned_fit(results):
    flagged = results.diagnostics()["flagged"]
    return _read_fit(results) | {"flags": flagged[["stationary", "moving_average"]]}


def _warned_fit():
    """A fit that warns of a low root, and of changes that reverse."""
    rng = np.random.default_rng(0)
    x = rng.standard_normal(120)
    return lc.ModifiedTAOLS(x + rng.standard_normal(120), x).fit(lags="aic", n_boot=199)


def _read_test(test):
    return {"test": [test.statistic, test.pvalue]}


def _read_windows(results):
    return {"params": results.params, "intervals": results.conf_int()}


def _read_forecast(forecast):
    return {"mean": forecast.predicted_mean, "intervals": forecast.conf_int()}


# What save() writes, which opens under every numpy and pandas. Each has a maker and a reader.
PORTABLE = {
    "drift": (_case("ModifiedTAOLS with drift"), _read_fit),
    "known_c": (_case("ModifiedTAOLS with drift at a known c"), _read_fit),
    "warned": (_warned_fit, _read_warned_fit),
    "error_correction": (_case("ModifiedTAOLS error correction"), read_error_correction),
    "known_slope": (_case("DOLS error correction at a known slope"), read_error_correction),
    "rolling": (_case("Rolling ModifiedTAOLS HAC"), _read_windows),
    "group_mean": (_case("GroupMean ModifiedTAOLS HAC"), _read_windows),
}
# Plain pickles, which name the modules of their classes and hold numpy's and pandas' objects.
PLAIN = {
    "cointegration_test": (_case("Engle-Granger"), _read_test),
    "break_test": (_case("a shift in the regime"), _read_test),
    "shin_test": (lambda: lc.FMOLS(*_pair()).fit().shin_test(), _read_test),
    "stability_test": (_case("checks"), _read_test),
    "lfst_test": (_case("stationarity"), _read_test),
    "wright_test": (_case("functions"), _read_test),
    "subsample_test": (_case("subsample bootstrap"), _read_test),
    "t_test": (lambda: lc.ModifiedTAOLS(*_pair()).fit().t_test("tbilrate = 1"), _read_test),
    "root_interval": (_case("root bootstrap"), lambda root: {"c": root.c}),
    "long_run": (
        lambda: lc.long_run_covariance(_pair()[0]),
        lambda found: {"one-sided": found.one_sided},
    ),
    "forecast": (
        lambda: lc.FMOLS(*_pair()).fit().error_correction(1).get_forecast(2),
        _read_forecast,
    ),
}
SAVED = PORTABLE | PLAIN


def answers(name, results):
    found = SAVED[name][1](results)
    return {key: np.asarray(value, dtype=float).tolist() for key, value in found.items()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", lc.ValidityWarning)
    folder = FOLDER / sys.argv[1] / "saved"
    folder.mkdir()
    recorded = {}
    for name, (make, _) in SAVED.items():
        results = make()
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(results, protocol=4))
        recorded[name] = answers(name, results)
    (folder / "answers.json").write_text(json.dumps(recorded) + "\n")
