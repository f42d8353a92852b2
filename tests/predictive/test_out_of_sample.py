"""Recursive forecasts, against a plain loop over least squares."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from .designs import draw
from .test_macro_outcomes import frame

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")
DATA = frame(ar=[0], nobs=120)


def fit(data=DATA, formula="y ~ x", **tuning):
    return lc.PredictiveIVX.from_formula(formula, data).fit(n_boot=99, **tuning)


def loop(design, n_trend, start, horizon):
    sums = DATA["y"].rolling(horizon).sum().shift(-horizon).dropna().to_numpy()
    rows = []
    for now in range(start + horizon - 1, len(sums)):
        known = slice(now - horizon + 1)
        row = [sums[now]]
        for columns in (design, design[:, :n_trend]):
            row.append(
                columns[now] @ np.linalg.lstsq(columns[known], sums[known], rcond=None)[0]
            )
        rows.append(row)
    return np.array(rows)


@pytest.mark.parametrize(
    ("model", "names", "trend", "tuning"),
    [
        (lc.PredictiveIVX, ["x"], "c", {}),
        (lc.PredictiveIVX, ["x"], "c", {"ar": 1, "inference": "bootstrap"}),
        (lc.PredictiveIVX, ["x", "z"], "c", {"horizon": 6}),
        (lc.PredictiveIVX, ["x", "z", "y"], "c", {"cov_type": "robust"}),
        (lc.SimilarT, ["x"], "c", {}),
        (lc.SimilarT, ["x"], "ct", {}),
    ],
)
def test_equals_a_loop(model, names, trend, tuning):
    found = (
        model(DATA["y"], DATA[names], trend=trend).fit(n_boot=99, **tuning).out_of_sample(40)
    )
    horizon, design = (
        tuning.get("horizon", 1),
        sm.tsa.add_trend(DATA[names].to_numpy(), trend, True),
    )
    expected = loop(design, len(trend), 40, horizon)
    assert_allclose(found.forecasts, expected, atol=1e-10)
    assert found.forecasts.index[0] == DATA.index[40 + horizon]

    outcome, forecast, benchmark = expected.T
    model_loss, benchmark_loss = (outcome - forecast) ** 2, (outcome - benchmark) ** 2
    assert_allclose(found.rsquared, 1 - model_loss.sum() / benchmark_loss.sum())
    adjusted = benchmark_loss - model_loss + (forecast - benchmark) ** 2
    newey_west = {"maxlags": horizon - 1, "use_correction": True}
    ols = sm.OLS(adjusted, np.ones(len(adjusted))).fit(cov_type="HAC", cov_kwds=newey_west)
    assert_allclose(found.statistic, ols.tvalues[0])


def test_units_and_levels_change_nothing():
    plain = fit().out_of_sample(40)
    moved = fit(DATA.assign(y=1e-6 * DATA["y"] + 1, x=1e9 - 1e3 * DATA["x"])).out_of_sample(40)
    for name in ("rsquared", "statistic", "pvalue"):
        assert_allclose(getattr(moved, name), getattr(plain, name), rtol=1e-5)


@pytest.mark.parametrize(
    "start",
    ["1975", "1975-01", "1975Q1", 1975, pd.Timestamp("1975"), pd.Period("1975-01", "M")],
)
def test_a_date_is_the_first_to_forecast(start):
    stamped = DATA.to_timestamp()
    for data in (
        DATA,
        stamped,
        stamped.tz_localize("UTC"),
        stamped.rename_axis("date").reset_index(),
    ):
        assert fit(data).out_of_sample(start).start == 59
    assert fit(horizon=3).out_of_sample(start).forecasts.index[0] == DATA.index[60]


@pytest.mark.parametrize("start", [1950, "1950", 49])
def test_years_as_numbers(start):
    annual = DATA.set_axis(pd.Index(range(1900, 2021), name="year"))
    assert fit(annual).out_of_sample(start).forecasts.index[0] == 1950


@pytest.mark.parametrize(
    "start", [3, 115, 500, 0.5, True, None, np.nan, "soon", "1960", "2030", [40]]
)
def test_bad_starts(start):
    arrays = lc.PredictiveIVX(DATA["y"].to_numpy(), DATA["x"].to_numpy()).fit()
    for results in (fit(), arrays):
        with pytest.raises(lc.InputError, match="start="):
            results.out_of_sample(start)


def test_a_predictor_that_is_constant_at_first():
    late = DATA.assign(z=DATA["z"].where(np.arange(121) > 50, 0.1))
    with pytest.raises(lc.InputError, match="later start"):
        fit(late, "y ~ x + z").out_of_sample(40)
    assert np.isfinite(fit(late, "y ~ x + z").out_of_sample(70).statistic)


def test_overlap_is_warned_of():
    results = draw(overlap=6).fit(lc.PredictiveIVX, n_boot=99)
    with pytest.warns(lc.ValidityWarning, match="not yet known"):
        results.out_of_sample(80)


def test_a_true_slope_is_found_and_a_persistent_outcome_is_not_taken_for_one():
    assert draw(slope=0.2).fit(lc.PredictiveIVX, n_boot=99).out_of_sample(80).pvalue < 0.01
    tests = [fit(frame([0.9], 120, seed)).out_of_sample(40) for seed in range(40)]
    assert np.mean([test.statistic > 1.645 for test in tests]) > 0.35
    assert np.mean([test.pvalue < 0.05 for test in tests]) < 0.2


def test_it_pickles_prints_and_plots():
    results = fit()
    found = results.out_of_sample(40)
    results.remove_data()
    assert str(pickle.loads(pickle.dumps(found))) == str(found)
    assert "1973-06 to 1980-01" in str(found.summary())
    line = found.plot(ax=Figure().subplots()).axes[0].lines[0].get_ydata()
    losses = found.forecasts.sub(found.forecasts["outcome"], axis=0) ** 2
    assert_allclose(line, (losses["benchmark"] - losses["forecast"]).cumsum())


def test_compare_shows_the_forecasts_under_their_fit():
    short, long = fit(), fit(horizon=4)
    test = long.out_of_sample(60)
    table = lc.compare({"short": short, "long": [long, test]})
    text = " ".join(str(table).split())
    assert_allclose(table.frame.loc["Clark-West", "pvalue"], [np.nan, test.pvalue])
    assert f"Out-of-sample R-squared {test.rsquared:.2%}" in text
    assert f"First forecast {test.forecasts.index[0]}" in text
    assert text.count("per period") == 1
    with pytest.raises(lc.InputError, match=r"\[res, test\]"):
        lc.compare({"alone": test})
