"""The warnings about values and spacing are rare on sound series."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import lowfreq_coint as lc
from lowfreq_coint._errors import collected_warnings
from lowfreq_coint._inference.near_unit_root import stationary_series
from lowfreq_coint._input.data import prepare, prepare_series

from ..helpers import external_data


def changing_volatility(rng, rows):
    return np.exp(lfilter([0.25], [1, -0.95], rng.normal(size=rows))) * rng.standard_t(5, rows)


SOUND = {
    "random walk": lambda rng, rows: rng.normal(size=rows).cumsum(),
    "t(3) walk": lambda rng, rows: rng.standard_t(3, rows).cumsum(),
    "t(3) returns": lambda rng, rows: rng.standard_t(3, rows),
    "t(2.5) returns": lambda rng, rows: rng.standard_t(2.5, rows),
    "volatile returns": changing_volatility,
    "rounded returns": lambda rng, rows: (0.05 * rng.standard_t(3, rows)).round(2),
    "drift from near zero": lambda rng, rows: 5 + (0.5 + rng.standard_t(4, rows)).cumsum(),
    "rate with a floor": lambda rng, rows: (
        (2 + 0.3 * rng.standard_t(4, rows).cumsum()).clip(0).round(2)
    ),
    "lognormal ratio": lambda rng, rows: np.exp(
        lfilter([0.1], [1, -0.98], rng.normal(size=rows))
    ),
    "quadratic trend": lambda rng, rows: (
        50 + (rng.normal(size=rows) + np.arange(rows) / 9).cumsum()
    ),
    "counts": lambda rng, rows: rng.poisson(3, rows) * 1.0,
}


def doubts(series):
    with collected_warnings() as seen:
        prepare_series(series, "x", 12, "drop")
    return [message for _, message in seen]


def alarm_rate(design, rows, n_series):
    rng = np.random.default_rng(rows)
    return np.mean([bool(doubts(SOUND[design](rng, rows))) for _ in range(n_series)])


@pytest.mark.parametrize("design", SOUND)
@pytest.mark.parametrize("n_series", [200, pytest.param(2000, marks=pytest.mark.slow)])
def test_sound_series_seldom_get_a_warning(design, n_series):
    rates = [alarm_rate(design, rows, n_series) for rows in (30, 200, 1000)]
    assert (max(rates) if n_series > 200 else np.mean(rates)) <= 0.02


def stationarity_alarm_rate(rows, slope, n_pairs):
    """The share of series flagged in pairs where x is a random walk, and y is one too."""
    rng, flagged = np.random.default_rng(rows), 0
    for v, e in rng.normal(size=(n_pairs, 2, rows)):
        y = slope * v.cumsum() + e if slope else e.cumsum()
        with collected_warnings():
            flagged += len(
                stationary_series(prepare(y, v.cumsum(), trend="c", missing="raise"))
            )
    return flagged / (2 * n_pairs)


@pytest.mark.parametrize("slope", [0, 1])
def test_random_walks_are_seldom_called_stationary(slope):
    assert stationarity_alarm_rate(100, slope, 300) <= 0.02


def test_the_shipped_data_get_no_warning_but_for_growing_levels():
    monthly, quarterly = lc.datasets.load_us_monthly(), lc.datasets.load_us_quarterly()
    levels = ["realcons", "realinv", "realdpi", "cpi", "m1"]
    said = doubts(monthly) + doubts(quarterly)
    assert [text.split(" grows exp")[0] for text in said] == [*map(repr, ["cpi", *levels])]
    assert not doubts(np.log(quarterly[levels]))


# Sweden raised its rate to defend the krona in September 1992.
TRUE_ODDITIES = {("SWE", "is")}


def test_real_data_get_no_warning_but_for_true_oddities():
    textbook = [f"textbook/{name}.csv" for name in external_data("textbook/index.csv")["name"]]
    others = ["kms_monthly", "kms_quarterly", "ylpc", "campbell_yogo_crsp_annual", "tb3ms"]
    frames = {Path(name).stem: external_data(name) for name in textbook}
    frames |= {name: external_data(f"{name}.csv") for name in others}
    frames |= dict(iter(external_data("parity.csv").groupby("country")))
    found = {
        (name, column): said
        for name, frame in frames.items()
        for column, values in frame.select_dtypes("number").items()
        if (said := doubts(values.to_numpy()))
    }
    assert set(found) == TRUE_ODDITIES, found
