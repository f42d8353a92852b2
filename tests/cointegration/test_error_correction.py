"""Error correction, against statsmodels' VECM, by hand, and in simulations."""

import io
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.vector_ar.vecm import VECM, select_order

import lowfreq_coint as lc
from lowfreq_coint._numerics.cointegration.error_correction import half_lives
from lowfreq_coint._numerics.roots.half_life import last_halving
from lowfreq_coint.simulation import monte_carlo

from ..helpers import COINTEGRATING, each, fit, from_formula, margin, simulated
from ..validation.error_correction import Gap, intervals


def gap_sample(nobs=200, root=0.7, c=0, case="both adjust"):
    sample = Gap(nobs, root, c, case).draw(np.random.default_rng(1))
    return pd.DataFrame({"y": sample.endog, "x": sample.exog})


def all_numbers(ecm):
    forecast = ecm.get_forecast(3)
    life = [ecm.half_life, *ecm.half_life_interval]
    parts = [
        ecm.adjustment,
        ecm.short_run,
        ecm.conditional,
        life,
        forecast.predicted_mean,
        forecast.conf_int(),
    ]
    return np.concatenate([np.ravel(part) for part in parts])


@pytest.mark.parametrize(("trend", "theirs"), [("c", "co"), ("n", "n")])
@pytest.mark.parametrize("lags", [0, 1, 3])
@pytest.mark.parametrize("names", [["realdpi"], ["realdpi", "realinv"]])
def test_statsmodels_vecm(names, lags, trend, theirs):
    logs = np.log(sm.datasets.macrodata.load_pandas().data[["realcons", *names]])
    vecm = VECM(logs.to_numpy(), k_ar_diff=lags, deterministic=theirs).fit()
    results = lc.DOLS(logs["realcons"], logs[names], trend=trend).fit()
    ecm = results.error_correction(lags, slopes=-vecm.beta[1:, 0])
    assert_allclose(ecm.adjustment["coef"], vecm.alpha[:, 0], rtol=1e-8)
    assert_allclose(ecm.short_run["coef"], vecm.gamma.ravel(), rtol=1e-8)
    assert_allclose(ecm.get_forecast(8).predicted_mean, vecm.predict(8), rtol=1e-8)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize("seasonal", [False, True])
def test_statsmodels_uecm(trend, lags, seasonal):
    macro = np.log(sm.datasets.macrodata.load_pandas().data[["realcons", "realdpi", "realinv"]])
    y, x = macro["realcons"], macro[["realdpi", "realinv"]]
    seasons = {"seasonal": True, "period": 4} if seasonal else {}
    uecm = UECM(y, lags + 1, x, lags + 1, trend=trend, **seasons).fit()
    dummies = np.eye(4)[np.arange(len(y)) % 4, int(trend != "n") :] if seasonal else None
    results = lc.DOLS(y, x, trend=trend, deterministic=dummies).fit()
    ecm = results.error_correction(lags, slopes=-uecm.ci_params[x.columns].to_numpy())
    names = ["realcons.L1", *(f"D.{name}.L0" for name in x)]
    names += [f"D.{name}.L{lag}" for lag in range(1, lags + 1) for name in macro]
    assert_allclose(ecm.conditional["coef"], uecm.params[names], rtol=1e-8)


def test_a_forecast_given_x_runs_the_single_equation():
    data = gap_sample()
    ecm = from_formula("FMOLS", data).fit().error_correction(0)
    gap, changes = data["y"] - ecm.slopes["x"] * data["x"], data.diff()[1:]
    ols = sm.OLS(changes["y"], np.column_stack([np.ones(200), gap[:-1], changes["x"]])).fit()
    (y, x), path, expected = data.iloc[-1], data["x"].iloc[-1] + np.array([3, 1, 4.0]), []
    for new in path:
        y, x = y + ols.params @ [1, y - ecm.slopes["x"] * x, new - x], new
        expected.append([y, x])
    forecast = ecm.get_forecast(3, exog={"x": path})
    assert_allclose(forecast.predicted_mean, expected)
    assert_allclose(forecast.conf_int()[["lower x", "upper x"]].T, [path, path])
    # With no change in x to speak of, White's interval for the response is close to ours.
    white = ols.get_robustcov_results("HC1").conf_int()[2]
    assert_allclose(np.ptp(ecm.conditional.loc["D.x"]), np.ptp(white), rtol=0.2)


def test_giving_some_regressors_their_own_forecasts_changes_none(data):
    ecm = from_formula("FMOLS", data, "x + z").fit().error_correction(1)
    free = ecm.get_forecast(4)
    given = ecm.get_forecast(4, exog=free.predicted_mean[["z"]][:4])
    assert_allclose(given.predicted_mean, free.predicted_mean)
    assert (given.summary_frame(endog="z")["mean_se"] == 0).all()
    assert (given.summary_frame(endog="x")["mean_se"] > 0.5).all()


def test_the_residuals_are_the_vecms(data):
    vecm = VECM(data[["y", "x"]].to_numpy(), k_ar_diff=2, deterministic="co").fit()
    resid = from_formula("FMOLS", data).fit().error_correction(2, slopes=-vecm.beta[1]).resid
    assert_allclose(resid, vecm.resid, atol=1e-9)
    assert resid.index.equals(data.index[3:]) and list(resid) == ["y", "x"]


def test_the_advice_on_autocorrelation_works():
    shocks = np.random.default_rng(0).normal(size=(2, 200))
    x = shocks[0].cumsum()
    results = lc.FMOLS(x + lfilter([1], [1, -0.3, 0, 0, -0.5], shocks[1]), x).fit()
    short = results.error_correction(0)
    advice = short.diagnostics().loc["autocorrelation", "advice"]
    assert advice.endswith("Try lags=3.") and "lags=3" in str(short)
    assert not results.error_correction(3).diagnostics()["flagged"].any()


def test_a_forecasts_frame_and_plot(data):
    forecast = from_formula("FMOLS", data).fit().error_correction(1).get_forecast(5)
    frame, limits = forecast.summary_frame(0.2, endog="x"), forecast.conf_int(0.2)
    assert list(frame) == ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
    assert_allclose(frame.iloc[:, 2:], limits[["lower x", "upper x"]])
    assert_allclose(frame["mean_ci_upper"] - frame["mean"], 1.28 * frame["mean_se"], rtol=0.15)
    past, ahead = forecast.plot(1).axes[0].lines
    assert_allclose(past.get_ydata(), data["x"][-40:])
    assert_allclose(ahead.get_ydata()[1:], frame["mean"])
    pyplot.close("all")
    with pytest.raises(lc.InputError, match="'y', 'x'"):
        forecast.summary_frame(endog="z")


def test_work_past_the_limits_is_refused(data):
    ecm = from_formula("FMOLS", data[:40]).fit().error_correction(0, alpha=0.005)
    for method in (ecm.plot, ecm.get_forecast):
        with pytest.raises(lc.InputError, match="from 1 to 1,250"):
            method(5000)
    long = simulated(60_000).reset_index(drop=True)
    with pytest.raises(lc.InputError, match="too large"):
        from_formula("FMOLS", long).fit(bandwidth=4).error_correction(alpha=0.001)


@pytest.mark.parametrize(("root", "expected"), [(0.5, 1), (-0.25, 0.4)])
def test_a_gap_and_a_regressor_share_one_half_life(root, expected):
    assert_allclose(half_lives(np.full((1, 1, 1, 1), root), np.ones((1, 1)), 100), expected)
    assert_allclose(last_halving(root ** np.arange(20), abs(root)), expected)


def test_the_half_life_is_that_of_the_vecms_impulse_response(macro):
    series = macro[["infl", "tbilrate"]].rolling(4).mean().dropna().to_numpy()
    vecm = VECM(series, k_ar_diff=3, deterministic="co").fit()
    beta = vecm.beta[:, 0]
    path = beta @ vecm.ma_rep(60) @ vecm.sigma_u @ beta / (beta @ vecm.sigma_u @ beta)
    ecm = lc.TAOLS(*series.T).fit().error_correction(3, slopes=-beta[1])
    assert np.ceil(ecm.half_life) == np.flatnonzero(path > 0.5)[-1] + 1 > 3
    assert_allclose(ecm.plot(60).axes[0].lines[0].get_ydata(), path, atol=1e-9)
    pyplot.close("all")


def test_a_gap_that_reopens_has_not_halved():
    seasonal = np.array([0, 0, 0, 0.8]).reshape(1, 4, 1, 1)  # 0.8, 0.64 and 0.512, yearly
    assert 12 < half_lives(seasonal, np.ones((1, 1)), 100)[0] < 13


def test_a_known_root_by_hand():
    data, root = gap_sample(c=10), 1 - 10 / 200
    results = from_formula("ModifiedTAOLS", data).fit(c=10)
    slope, y, x = results.params["x"], data["y"].to_numpy(), data["x"].to_numpy()
    gap = sm.add_constant((y - slope * x)[:-1])
    for_x = sm.OLS(x[1:] - root * x[:-1], gap).fit()
    for_y = sm.OLS(np.diff(y) + (1 - root) * slope * x[:-1], gap).fit()
    ecm = results.error_correction(0)
    assert_allclose(ecm.adjustment["coef"], [for_y.params[1], for_x.params[1]])
    gap_root = 1 + for_y.params[1] - slope * for_x.params[1]
    assert_allclose(ecm.half_life, np.log(0.5) / np.log(gap_root))
    next_x = root * x[-1] + for_x.params @ [1, y[-1] - slope * x[-1]]
    assert_allclose(ecm.get_forecast().predicted_mean["x"], next_x)


def test_the_criteria_choose_as_statsmodels_does(macro):
    logs = np.log(sm.datasets.macrodata.load_pandas().data[["realcons", "realdpi"]])
    theirs = select_order(logs.to_numpy(), 14, "co")
    results = lc.DOLS(logs["realcons"], logs["realdpi"]).fit()
    assert results.error_correction().lags == theirs.aic
    assert results.error_correction("bic").lags == theirs.bic


def test_units_and_origins_do_not_matter():
    data = gap_sample()
    plain = lc.TAOLS(data["y"], data["x"]).fit().error_correction(1)
    moved = lc.TAOLS(1e6 * (data["y"] + 50), 1e-5 * (data["x"] - 9)).fit().error_correction(1)
    assert_allclose(moved.adjustment, plain.adjustment.mul([1, 1e-11], axis=0), rtol=1e-6)
    assert_allclose(moved.half_life_interval, plain.half_life_interval, rtol=1e-6)
    limits = (plain.get_forecast(4).conf_int() + [50, -9] * 2) * ([1e6, 1e-5] * 2)
    assert_allclose(moved.get_forecast(4).conf_int(), limits, rtol=1e-6)


def test_a_trend_seasons_and_a_break_pass_through_to_the_forecasts():
    data = gap_sample().assign(season=np.arange(201) % 4, late=np.arange(201) > 120)
    time = np.arange(207)
    added = np.outer(time, [0.3, 0.2]) + np.outer(time % 4 == 1, [5, -3])
    added += np.outer(time > 120, [4, 0])
    moved = data.assign(y=data["y"] + added[:201, 0], x=data["x"] + added[:201, 1])
    forecasts = []
    for frame in (data, moved):
        model = lc.FMOLS.from_formula("y ~ x + C(season) + late", frame, trend="ct")
        ecm = model.fit(c=5).error_correction(1, slopes=1)
        forecasts.append(ecm.get_forecast(6, deterministic={"late[T.True]": [1] * 6}))
    assert_allclose(forecasts[1].predicted_mean, forecasts[0].predicted_mean + added[201:])
    assert_allclose(
        ecm.get_forecast(6, deterministic=[1] * 6).conf_int(), forecasts[1].conf_int()
    )
    with pytest.raises(lc.InputError, match="future values of 'late'"):
        ecm.get_forecast(6)
    with pytest.raises(lc.InputError, match="6 complete rows"):
        ecm.get_forecast(6, deterministic=[1] * 5)


def test_a_drift_continues_at_a_root_below_one():
    data = gap_sample(c=20, case="drift")
    model = lc.FMOLS(data["y"], data["x"])
    growth = [
        model.fit(c=20, drift=drift).error_correction(0).get_forecast(200).predicted_mean.diff()
        for drift in (True, False)
    ]
    assert_allclose(growth[0].iloc[-1], 0.5, atol=0.05)
    assert (growth[1].iloc[-1] < growth[0].iloc[-1] / 2).all()  # x reverts to a mean


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1990Q1", periods=123, freq="Q"),
        pd.date_range("1990-01-01", periods=123, freq="MS"),
        pd.DatetimeIndex(pd.bdate_range("2020-01-01", periods=123).to_numpy()),
        pd.date_range("1990-01-01", periods=123, freq="MS") + pd.Timedelta(days=14),
        pd.Index(range(1870, 1993), name="year"),
    ],
)
def test_future_dates(index, data):
    results = from_formula("FMOLS", data.set_axis(index[:-2])).fit()
    assert list(results.error_correction().get_forecast(2).conf_int().index) == list(index[-2:])


@each(COINTEGRATING)
def test_every_fit_saves_prints_and_outlives_its_data(name, data):
    results = fit(from_formula(name, data, "x + z"))
    ecm, file = results.error_correction(1), io.BytesIO()
    before, text = all_numbers(ecm), str(ecm)
    results.remove_data()
    ecm.save(file)
    loaded = lc.load(io.BytesIO(file.getvalue()))
    assert_allclose(all_numbers(loaded), before)
    assert str(loaded) == text and "no test of it" in text.replace("\n ", "")
    assert "p-value" not in text and "L1.D.z" in text
    with pytest.raises(lc.InputError, match="remove_data"):
        results.error_correction()


def test_bad_options(data):
    results = from_formula("FMOLS", data).fit()
    for keywords in ({"lags": 60}, {"lags": "hqic"}, {"slopes": [1, 2]}, {"alpha": 1e-4}):
        with pytest.raises(lc.InputError, match=next(iter(keywords))):
            results.error_correction(**keywords)
    with pytest.raises(lc.InputError, match="more draws"):
        results.error_correction().get_forecast().conf_int(0.002)
    assert results.error_correction(alpha=0.002).get_forecast().conf_int().shape == (1, 4)


def test_a_gap_that_never_closes_has_no_half_life(data):
    ecm = from_formula("FMOLS", data).fit().error_correction(slopes=20)
    assert ecm.half_life_interval[1] == np.inf and "or ever" in str(ecm)


@pytest.mark.slow
def test_coverage():
    """Under a changing variance AIC overfits a short sample; the study has its figures."""
    table = monte_carlo(Gap(80, 0.7, 10, "variance"), partial(intervals, lags="bic"), n_reps=60)
    assert not table["failures"].any()
    assert (table["coverage"] > 0.95 - margin(0.05, 60)).all()
