"""Group means, against published figures, other programs and their own definitions."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats
from statsmodels.stats.multivariate import test_mvmean as hotelling

import lowfreq_coint as lc
from lowfreq_coint.repeated import GroupMean

from ..helpers import REGRESSIONS, assert_same, each, external_data
from .panels import panel

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def group(data, formula="y ~ x", **keywords):
    return GroupMean.from_formula(formula, data, entity="unit", time="year", **keywords)


def from_series(data, **keywords):
    """The same model without a formula, which is quicker."""
    indexed = data.set_index(["unit", "year"])
    return GroupMean(indexed["y"], indexed["x"], **keywords)


def unbalanced():
    data = panel(4)
    late = (data["unit"] == "u1") & (data["year"] < 1920)
    early = (data["unit"] == "u3") & (data["year"] > 1965)
    return data[~late & ~early]


def words(results):
    return " ".join(str(results.summary()).split())


@pytest.mark.parametrize(
    ("estimator", "tuning", "mean", "pedroni"),
    [(lc.FMOLS, {}, 1.244838, 4.6349), (lc.DOLS, {"lags": 2, "leads": 2}, 1.325483, 6.4797)],
)
def test_purchasing_power_parity_gives_the_means_of_archs_fits(
    estimator, tuning, mean, pedroni
):
    model = GroupMean.from_formula(
        "ls ~ ld",
        external_data("parity.csv"),
        entity="country",
        time="time",
        estimator=estimator,
    )
    results = model.fit(bandwidth=4, **tuning)
    assert results.params["ld"] == pytest.approx(mean, abs=5e-7)
    assert results.pedroni_test("ld = 1").statistic == pytest.approx(pedroni, abs=5e-5)
    assert results.diagnostics().loc["dependence", "flagged"]


@each(REGRESSIONS)
def test_every_estimator_averages_its_own_fits(name):
    data, estimator = panel(3), getattr(lc, name)
    tuning = {"n_boot": 199} if name == "ModifiedTAOLS" else {}
    results = from_series(data, estimator=estimator).fit(**tuning)
    singles = [estimator(own["y"], own["x"]).fit(**tuning) for _, own in data.groupby("unit")]
    assert_same(results.unit_results["u2"], singles[2])
    assert results.params["x"] == pytest.approx(np.mean([fit.params["x"] for fit in singles]))
    if name in ("ModifiedTAOLS", "SimilarT"):
        assert "every unit?" not in words(results)
        with pytest.raises(lc.InputError, match="Use t_test"):
            results.pedroni_test("x = 1")
    else:
        total = sum(fit.tvalues["x"] for fit in singles)
        assert results.pedroni_test("x = 0").statistic == pytest.approx(total / 3**0.5)
        assert "every unit?" in words(results)


def test_the_tests_are_students_and_hotellings():
    results = group(panel(), "y ~ x + z").fit()
    slopes = results.unit_params
    for ours, theirs in [("two-sided",) * 2, ("larger", "greater"), ("smaller", "less")]:
        expected = stats.ttest_1samp(slopes["x"] - slopes["z"], 1, alternative=theirs)
        test = results.t_test("x - z = 1", ours)
        assert_allclose([test.statistic, test.pvalue], expected[:2])
    limits = stats.t.interval(0.9, 7, slopes.mean(), slopes.sem())
    assert_allclose(results.conf_int(0.1).T, limits)
    assert_allclose(results.cov_params(), slopes.cov() / 8)
    joint, expected = results.f_test("x = 1, z = 0"), hotelling(slopes, np.array([1, 0]))
    assert_allclose([joint.statistic, joint.pvalue], [expected.statistic, expected.pvalue])
    assert (joint.df_num, joint.df_denom) == (2, 6)


def test_pedronis_null_is_as_wide_as_the_units_own():
    normal = from_series(panel()).fit().pedroni_test("x = 1", "larger")
    assert normal.pvalue == pytest.approx(stats.norm.sf(normal.statistic))
    model = from_series(panel(), estimator=lc.TAOLS)
    student = pickle.loads(pickle.dumps(model.fit(n_basis=8).pedroni_test("x = 1")))
    assert student.null_sd == pytest.approx(stats.t(6).std(), rel=0.025)
    assert student.pvalue == pytest.approx(
        2 * stats.norm.sf(abs(student.statistic) / student.null_sd)
    )
    assert "null standard deviation" in " ".join(str(student).split())
    with pytest.raises(lc.InputError, match="more than two degrees"):
        model.fit(n_basis=4).pedroni_test("x = 1")


def test_unknown_roots_widen_the_interval_towards_the_uncorrected_slope():
    data = panel(6, correlation=0.8)
    results = group(data, "y ~ x + z", estimator=lc.ModifiedTAOLS).fit(n_basis=12, n_boot=199)
    slopes = results.unit_params["x"]
    plain = stats.t.interval(0.95, 5, slopes.mean(), slopes.sem())
    lowered = [
        # A root that is found around a trend has the larger excess of a fitted trend.
        fit.model.fit(n_basis=12, c=fit.median_c - (5 if fit.drift else 3)).params["x"]
        for fit in results.unit_results.values()
    ]
    lower, upper = results.conf_int().loc["x"]
    assert_allclose([lower, upper - plain[1]], [plain[0], np.mean(lowered) - slopes.mean()])
    assert upper > plain[1]
    for limit in (lower, upper):
        assert results.t_test(([1, 0], limit)).pvalue == pytest.approx(0.05)
        assert results.f_test(([1, 0], limit)).pvalue == pytest.approx(0.05)


def test_every_layout_of_a_panel_gives_the_same_answer():
    data = unbalanced()
    expected = group(data).fit().summary_frame()
    indexed = data.set_index(["unit", "year"])
    quarters = pd.period_range("1990Q1", periods=81, freq="Q")[data["year"] - 1900]
    models = [
        group(data.sample(frac=1, random_state=0)),
        group(indexed.swaplevel()),
        group(data.set_index("year").astype({"unit": "category"})),
        group(data.assign(year=quarters.to_timestamp().strftime("%m/%d/%Y"))),
        GroupMean.from_formula("y ~ x", indexed),
        GroupMean(indexed["y"][::-1], indexed[["x"]][::-1]),
    ]
    for model in models:
        assert_frame_equal(model.fit().summary_frame(), expected, rtol=1e-10)


def test_a_formula_stays_inside_each_unit_and_sees_the_callers_names():
    def lagged(series):
        return series.shift()

    model = GroupMean.from_formula("y ~ lagged(x)", unbalanced(), entity="unit", time="year")
    assert model.fit().unit_frame()["nobs"].tolist() == [79, 59, 79, 64]


def test_units_of_measurement_change_no_pvalue():
    data = unbalanced()
    moved = data.assign(y=1e6 * data["y"] + 3, x=data["x"] / 1e3 - 2)
    for time_effects in (False, True):
        first, second = (from_series(d, time_effects=time_effects).fit() for d in (data, moved))
        assert second.t_test("x = 1e9").pvalue == pytest.approx(first.t_test("x = 1").pvalue)
        assert_frame_equal(second.diagnostics(), first.diagnostics(), rtol=1e-6)


@pytest.mark.parametrize("data", [panel(5), unbalanced()], ids=["balanced", "unbalanced"])
def test_time_effects_are_those_of_a_regression_on_dummies(data):
    series = data[["y", "x"]].to_numpy()
    dummies = pd.get_dummies(data[["unit", "year"]].astype(str), dtype=float).to_numpy()
    demeaned = data.copy()
    demeaned[["y", "x"]] = series - dummies @ np.linalg.lstsq(dummies, series, rcond=None)[0]
    results = group(data, time_effects=True).fit()
    assert_frame_equal(results.unit_params, from_series(demeaned).fit().unit_params, rtol=1e-8)


def test_time_effects_drop_dates_that_have_one_unit():
    data = panel(4).query("unit == 'u0' or year >= 1910")
    with pytest.warns(lc.InputWarning, match="10 dates, the first 1900"):
        model = from_series(data, time_effects=True)
    assert model.fit().unit_frame()["nobs"].tolist() == [70] * 4


@pytest.mark.parametrize(
    ("design", "keywords", "flagged"),
    [
        ({}, {}, []),
        ({"n_units": 3}, {}, ["units"]),
        ({"loadings": 1}, {}, ["dependence"]),
        ({"loadings": 1}, {"time_effects": True}, []),
        ({"loadings": [-2, 2] * 4}, {"time_effects": True}, ["dependence"]),
        ({"c": 20}, {}, ["roots", "unit_checks"]),  # each root is 0.75
    ],
)
def test_the_summary_names_the_assumption_that_fails(design, keywords, flagged):
    results = from_series(panel(**design), **keywords).fit()
    table = results.diagnostics()
    assert table.index[table["flagged"]].tolist() == flagged
    assert all(advice in words(results) for advice in table["advice"])


def test_a_check_that_most_units_fail_is_reported():
    data = panel()
    unrelated = from_series(data.assign(y=data["z"])).fit()
    failing = unrelated.unit_frame()["flagged"].str.contains("cointegration")
    assert failing.sum() > 4 and f"cointegration in {failing.sum()}" in words(unrelated)
    assert unrelated.diagnostics().loc["unit_checks", "statistic"] == failing.mean()
    assert not from_series(data).fit().diagnostics().loc["unit_checks", "flagged"]


def test_roots_below_one_are_not_flagged_if_the_fit_allows_for_them():
    data = panel(5, c=20)
    known = from_series(data).fit(c=20)
    unknown = from_series(data, estimator=lc.ModifiedTAOLS).fit(n_boot=199)
    for results in (known, unknown):
        roots = results.diagnostics().loc["roots"]
        assert roots["pvalue"] < 0.01 and not roots["flagged"]


@pytest.mark.parametrize(
    ("name", "correlation", "flagged"),
    [
        ("FMOLS", 0.9, True),
        ("FMOLS", 0.0, False),
        ("TAOLS", 0.9, False),
        ("PredictiveIVX", -0.9, True),
    ],
)
def test_a_bias_that_the_units_share_is_flagged(name, correlation, flagged):
    data = panel(12, correlation=correlation)
    errors = data.assign(y=data["y"] - data["x"])
    results = from_series(errors, estimator=getattr(lc, name)).fit()
    assert results.diagnostics().loc["bias", "flagged"] == flagged


def test_the_units_warnings_come_once_with_a_count():
    model = from_series(panel(c=60))
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        results = model.fit()
    assert len(seen) == 1 and "In 8 of 8 units (first: u0)" in str(seen[0].message)
    assert results.unit_frame()["warnings"].str.contains("root of x").all()


def test_a_skipped_date_is_a_missing_observation():
    data = panel(3).query("unit != 'u1' or year != 1950")
    with pytest.raises(lc.InputError, match=r"1 of 3 units.*u1.*1950"):
        group(data)
    with pytest.warns(lc.InputWarning, match="In 1 of 3 units"):
        assert group(data, missing="drop").fit().nobs == 239


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: GroupMean.from_formula("y ~ x", d), "entity="),
        (lambda d: group(d.rename(columns={"year": "t"})), "time='year' must name"),
        (lambda d: group(d.assign(year=d["year"].mask(d.index == 7))), "time of row 7"),
        (lambda d: group(d.assign(year=d["unit"], unit=d["year"])), "swapped"),
        (lambda d: group(pd.concat([d, d.tail(1)])), "u2 has the date 1980 more than once"),
        (lambda d: group(d.head(81)), "at least two units"),
        (lambda d: group(d.head(170)), "cannot be fitted: u2"),
        (lambda d: group(d, "y ~ w"), "No unit.*'w'"),
        (lambda d: group(d, estimator=lc.BoundedADF), "class of a regression"),
        (lambda d: group(d, subset=d["year"] > 1910), "Select the rows"),
        (lambda d: group(d.head(162), time_effects=True), "three units"),
        (lambda d: group(d.assign(x=np.tile(d["x"][:81], 3)), time_effects=True), "alike"),
        (
            lambda d: group(d.assign(z=d["z"].where(d.index > 80, d.index % 2)), "y ~ x + z"),
            "u0",
        ),
        (lambda d: group(pd.concat([d[:81], d[:81].assign(unit="copy")])).fit(), "copies"),
        (lambda d: group(d.head(162), "y ~ x + z").fit().f_test("x = z = 0"), "more than 2"),
        (lambda d: from_series(d).fit(n_basis=8), "Unknown keyword"),
        (lambda d: group(d).fit(time_effects=True), r"constructor.*to GroupMean\("),
        (lambda d: group(d).fit(trend="ct"), r"constructor.*to GroupMean\("),
        (lambda d: group(d).fit(entity="unit"), r"constructor.*to GroupMean.from_formula"),
        (lambda d: group(d, bandwidth=4), "'bandwidth' belongs to fit"),
        (lambda d: GroupMean(d["y"], d["x"]), "from_formula"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(lc.InputError, match=message):
        call(panel(3))


def test_the_forest_plot_shows_each_unit_in_order_and_the_mean():
    results = from_series(unbalanced()).fit()
    figure = results.plot(alpha=0.1)
    (ax,) = figure.axes
    order = results.unit_params["x"].sort_values(ascending=False).index
    assert [label.get_text() for label in ax.get_yticklabels()] == [*order, "group mean"]
    assert_allclose(ax.collections[-1].get_segments()[0][:, 0], results.conf_int(0.1).loc["x"])
    pyplot.close(figure)


def test_results_survive_saving(tmp_path):
    results = group(unbalanced(), estimator=lc.ModifiedTAOLS).fit(n_boot=199, rng=None)
    results.save(tmp_path / "saved")
    raw = (tmp_path / "saved").read_bytes()
    assert b"pandas" not in raw and b"numpy" not in raw
    loaded = lc.load(tmp_path / "saved")
    assert str(loaded.summary()) == str(results.summary())
    assert_frame_equal(loaded.unit_frame(), results.unit_frame())
    assert loaded.model.fit(c=0).n_units == 4


MONTHS = pd.period_range("1996-01", periods=81, freq="M")
TIMES = {
    "month, point, year": MONTHS.strftime("%m.%Y").astype(float),
    "mmyyyy": MONTHS.strftime("%m%Y").astype(int),
    "ddmmyyyy": MONTHS.strftime("15%m%Y").astype(int),
    "yymm": MONTHS.strftime("%y%m").astype(int),
    "a count as text": [str(count) for count in range(81)],
}


@pytest.mark.filterwarnings("error::lowfreq_coint.InputWarning")
@pytest.mark.parametrize("layout", TIMES)
def test_times_that_do_not_sort_are_put_in_order(layout):
    data = panel(3)
    written = data.assign(year=np.tile(TIMES[layout], 3)).sample(frac=1, random_state=0)
    assert_allclose(group(written).fit().params, group(data).fit().params)


def test_a_footer_of_notes_is_trimmed_but_a_total_is_not():
    data = panel(3)
    footer = pd.DataFrame({"unit": [None, "Data from database: WDI", "Last Updated: 2024"]})
    footed = pd.concat([data, footer], ignore_index=True)
    assert_allclose(group(footed).fit().params, group(data).fit().params)
    footed.loc[len(data), "y"] = 1.0
    with pytest.raises(lc.InputError, match="entity of row 243 is missing"):
        group(footed)


def test_a_group_mean_is_drawn_beside_a_single_fit():
    mean = group(panel(3)).fit()
    single = mean.unit_results["u0"]
    figure = lc.plot_intervals({"mean": mean, "u0": single}, "x")
    drawn = [line[:, 0] for line in figure.axes[0].collections[0].get_segments()]
    assert_allclose(drawn, [mean.conf_int().loc["x"], single.conf_int().loc["x"]])
    pyplot.close(figure)
    with pytest.raises(lc.InputError, match="is a RollingResults"):
        lc.plot_intervals({"windows": lc.Rolling(single.model, 80).fit()}, "x")
