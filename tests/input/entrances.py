"""Every way in for data, as a function from a frame with y and x to some numbers."""

import numpy as np
import pandas as pd

import lowfreq_coint as lc

from ..helpers import MODELS, build, fit, from_formula, simulated

ROWS = 96
MONTHS = pd.date_range("1990-01-01", periods=ROWS, freq="MS", name="date")
CLEAN = (simulated(ROWS)[["y", "x"]] + 50).set_axis(MONTHS)
QUICK = {"n_basis": 8, "c": 0}


def _numbers(model):
    name = type(model).__name__
    if name == "BoundedADF":
        return model.fit(lags=1, n_sim=99).statistic
    return fit(model, **(QUICK if name == "ModifiedTAOLS" else {})).params


def _by_series(name):
    return lambda data, **keywords: _numbers(build(name, data["y"], data["x"], **keywords))


def _by_formula(name):
    return lambda data, **keywords: _numbers(from_formula(name, data, **keywords))


def _rolling(data, **keywords):
    return lc.Rolling(from_formula("FMOLS", data, **keywords), 60, step=30).fit().params


def _stacked(data):
    """Three units, each as untidy as the one series, indexed by unit and then as it is."""
    units = {name: data.assign(y=data["y"] * k) for k, name in enumerate("abc", 1)}
    return pd.concat(units, names=["unit"])


def _panel_by_series(data, **keywords):
    panel = _stacked(data)
    return lc.GroupMean(panel["y"], panel["x"], **keywords).fit().params


def _panel_by_formula(data, **keywords):
    panel = _stacked(data).reset_index("unit")
    return lc.GroupMean.from_formula("y ~ x", panel, entity="unit", **keywords).fit().params


# With a lag and a trend, a prediction depends on the order and on the place of its rows.
_FITTED = lc.FMOLS.from_formula("y ~ x.shift(1)", CLEAN, trend="ct").fit()


def _predict(data, **keywords):
    return np.sort(_FITTED.predict(data).dropna())


def _get_prediction(data, **keywords):
    return np.sort(_FITTED.get_prediction(data).summary_frame()["mean_ci_upper"].dropna())


# These take series, and so see the index alone.
BY_SERIES = {
    **{name: _by_series(name) for name in MODELS},
    "GroupMean": _panel_by_series,
    "cointegration_test": lambda d, **k: lc.cointegration_test(d["y"], d["x"], **k).statistic,
    "cointegration_test with a break": lambda d, **k: (
        lc.cointegration_test(d["y"], d["x"], breaks="regime", **k).statistic
    ),
    "lfst_conf_int": lambda d, **k: [*lc.lfst_conf_int(d["y"], d["x"], **k)],
    "lfst_test": lambda d, **k: lc.lfst_test(d["x"], **k).statistic,
    "long_run_covariance": lambda d, **k: lc.long_run_covariance(d[["y", "x"]], **k).two_sided,
    "low_frequency_transform": lambda d, **k: lc.low_frequency_transform(d["x"], 4, **k),
    "low_frequency_trend": lambda d, **k: lc.low_frequency_trend(d["x"], 4, **k),
    "root_interval": lambda d, **k: lc.root_interval(d["x"], method="stock", **k).rho,
    "wright_conf_int": lambda d, **k: lc.wright_conf_int(d["y"], d["x"], **k),
    "wright_test": lambda d, **k: lc.wright_test(d["y"], d["x"], 0.5, **k).statistic,
}
# These take the whole frame, and so also see its other columns.
BY_FRAME = {
    **{f"{name}.from_formula": _by_formula(name) for name in MODELS},
    "GroupMean.from_formula": _panel_by_formula,
    "Rolling": _rolling,
    "predict": _predict,
    "get_prediction": _get_prediction,
}
ENTRANCES = BY_SERIES | BY_FRAME
