"""One test for each row of the input table in docs/input.md, on every model."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import lowfreq_coint as lc

from ..helpers import (
    COINTEGRATING,
    MODELS,
    SEVERAL_REGRESSORS,
    WITH_REGRESSORS,
    assert_same,
    build,
    each,
    fit,
    from_formula,
    simulated,
)

CONTAINERS = {
    "list": list,
    "integer": lambda s: s.to_numpy(np.int32),
    "float32": lambda s: s.astype("float32"),
    "nullable": lambda s: s.astype("Int64"),
    "arrow": lambda s: s.astype("double[pyarrow]"),
    "object": lambda s: s.astype(object),
    "frame": pd.Series.to_frame,
    "column": lambda s: s.to_numpy()[:, None],
}


@pytest.fixture(params=["arrays", "formula"])
def make(request, name):
    """Build the model from a frame, in both ways."""
    if request.param == "formula":
        return lambda frame, **keywords: from_formula(name, frame, **keywords)
    return lambda frame, **keywords: build(name, frame["y"], frame["x"], **keywords)


@each(MODELS)
@pytest.mark.parametrize("kind", CONTAINERS)
def test_containers_give_the_float64_result(name, kind, data):
    whole, convert = (100 * data).round(), CONTAINERS[kind]
    converted = build(name, convert(whole["y"]), convert(whole["x"]))
    assert_same(fit(converted), fit(build(name, whole["y"], whole["x"])))


@each(MODELS)
def test_data_are_copied_and_never_changed(name, make, data):
    before = data.copy()
    model = make(data)
    first = fit(model)
    pd.testing.assert_frame_equal(data, before)
    data.iloc[:, :] = 0.0
    assert_same(fit(model), first)


@each(WITH_REGRESSORS)
def test_a_constant_column_is_the_constant(name, data):
    plain = fit(build(name, data["y"], data["x"]))
    assert_same(fit(build(name, data["y"], sm.add_constant(data["x"]))), plain)
    x = sm.add_constant(data["x"].to_numpy(), prepend=False)
    assert_same(fit(build(name, data["y"].to_numpy(), x)), plain)


@each(MODELS)
def test_missing_ends_are_trimmed_and_shown(name, make, data):
    expected = fit(make(data.iloc[2:-1]))
    data.iloc[[0, 1, -1], 0] = np.nan
    results = fit(make(data))
    assert_same(results, expected)
    first = "1990Q4" if name == "DOLS" else "1990Q3"  # DOLS shows only the rows it regresses
    assert f"{first} to 2019Q4" in str(results.summary())


@each(MODELS)
@pytest.mark.filterwarnings("ignore:y has a pattern:lowfreq_coint.ValidityWarning")
def test_missing_rows_inside(name, make, data):
    expected = fit(make(data.drop(data.index[[8, 20]]).reset_index(drop=True)))
    data.iloc[[8, 20], 0] = np.nan
    with pytest.raises(lc.InputError, match=r"'y' is missing at 1992Q1.*missing='drop'"):
        make(data)
    with pytest.warns(lc.InputWarning, match="joined the pieces"):
        assert_same(fit(make(data, missing="drop")), expected)


@each(MODELS)
def test_newest_first_is_sorted(name, make, data):
    with pytest.warns(lc.InputWarning, match="newest first"):
        backwards = fit(make(data[::-1]))
    assert_same(backwards, fit(make(data)))


@each(MODELS)
def test_a_descending_date_column_warns(name, data):
    frame = data.to_timestamp().reset_index(names="when")[::-1].reset_index(drop=True)
    with pytest.warns(lc.InputWarning, match="'when' runs newest first"):
        from_formula(name, frame)


@each(MODELS)
def test_repeated_shuffled_and_missing_dates(name, make, data):
    with pytest.raises(lc.InputError, match="1991Q2 is repeated"):
        make(pd.concat([data.iloc[:6], data.iloc[5:]]))
    with pytest.raises(lc.InputError, match="out of order"):
        make(data.sample(frac=1, random_state=0))
    with pytest.warns(lc.InputWarning, match="hole between 1992Q2 and 1992Q4"):
        make(data.drop(data.index[10]))


@each(WITH_REGRESSORS)
def test_inputs_that_do_not_match(name, data):
    with pytest.raises(lc.InputError, match="do not match"):
        build(name, data["y"].iloc[1:], data["x"].iloc[:-1])
    with pytest.raises(lc.InputError, match="rows"):
        build(name, data["y"].to_numpy()[1:], data["x"].to_numpy())


@each(MODELS)
@pytest.mark.parametrize("text", ["1,234", "3.1%", "."])
def test_numbers_stored_as_text(name, make, data, text):
    column = "x" if name in WITH_REGRESSORS else "y"
    data[column] = [text if row == 4 else str(v) for row, v in enumerate(data[column])]
    with pytest.raises(lc.InputError, match=f"'{column}' holds text: '{text}' at 1991Q1"):
        make(data)


@each(MODELS)
def test_infinity_a_constant_and_too_few_rows(name, make, data):
    with pytest.raises(lc.InputError, match="Too few rows"):
        make(data.iloc[:5])
    with pytest.raises(lc.InputError, match="'y' is constant"):
        make(data.assign(y=3.0))
    data.iloc[3, 0] = np.inf
    with pytest.raises(lc.InputError, match="'y' is infinite at 1990Q4"):
        make(data)


@each(WITH_REGRESSORS)
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_collinear_regressors_and_an_exact_fit(name, data, scale):
    data = scale * data
    with pytest.raises(lc.InputError, match="'z' is collinear"):
        from_formula(name, data.assign(z=3 * data["x"] + scale), "x + z")
    exact = data.assign(y=2 * data["x"] - scale)
    if name == "PredictiveIVX":  # it lags x, so this is an autoregression of y
        assert from_formula(name, exact).nobs == len(data) - 1
    else:
        with pytest.raises(lc.InputError, match="fit is exact"):
            from_formula(name, exact)


def test_values_outside_the_bounds(data):
    first = data.index[data["y"] < 0.5][0]
    with pytest.raises(lc.InputError, match=f"at {first}, below lower=0.5"):
        lc.BoundedADF(data["y"], lower=0.5)
    with pytest.raises(lc.InputError, match="above upper"):
        lc.BoundedADF(data["y"], upper=data["y"].median())


@each(MODELS)
def test_unknown_keywords_and_options(name, make, data):
    with pytest.raises(lc.InputError, match=r"Unknown keyword 'trnd'.*'trend'"):
        make(data, trnd="c")
    with pytest.raises(lc.InputError, match=r"trend='linear'.*'c'"):
        make(data, trend="linear")
    with pytest.raises(lc.InputError, match="Unknown keyword 'lag'"):
        make(data).fit(lag=2)
    with pytest.raises(lc.InputError, match=r"alpha=95.*between 0 and 1"):
        fit(make(data)).conf_int(alpha=95)


@pytest.mark.parametrize(
    ("name", "keyword", "value"),
    [
        ("TAOLS", "n_basis", 2),
        ("TAOLS", "n_basis", 500),
        ("TIV", "n_basis", 7.5),
        ("ModifiedTAOLS", "lags", 100),
        ("ModifiedTAOLS", "c", 500),
        ("FMOLS", "bandwidth", -1),
        ("DOLS", "leads", 100),
        ("PredictiveIVX", "horizon", 0),
        ("SimilarT", "lags", -1),
        ("BoundedADF", "max_lags", 100),
    ],
)
def test_tuning_out_of_range(name, keyword, value, data):
    with pytest.raises(lc.InputError, match=f"{keyword}={value} is not allowed.*Use"):
        from_formula(name, data).fit(**{keyword: value})


@each(COINTEGRATING)
def test_a_root_far_from_one_warns_and_is_noted(name, make, data):
    data["x"] = data["x"].diff().fillna(0)
    with pytest.warns(lc.ValidityWarning, match="below 0.85"):
        results = fit(make(data))
    assert "below 0.85" in " ".join(str(results.summary()).split())


@each(MODELS)
def test_too_many_rows_are_refused_before_any_copy(name):
    huge = np.broadcast_to(1.0, 10**9)
    tracemalloc.start()
    with pytest.raises(lc.InputError, match=r"Too many rows.*10,000,000"):
        build(name, huge, huge)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6


@each(SEVERAL_REGRESSORS)
def test_too_many_regressors(name):
    walks = np.random.default_rng(0).standard_normal((400, 52)).cumsum(0)
    with pytest.raises(lc.InputError, match="Too many regressors"):
        build(name, walks[:, 0], walks[:, 1:])


def test_too_many_roots_in_one_test():
    walks = np.random.default_rng(0).standard_normal((400, 14)).cumsum(0)
    results = lc.TAOLS(walks[:, 0], walks[:, 1:]).fit()
    total = np.r_[np.ones(13), np.zeros(13)]
    with pytest.raises(lc.InputError, match="Too many regressors in one test"):
        results.bonferroni_t_test(total, root_method="stock")


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_limits_hold_under_a_memory_cap():
    program = """
import resource, numpy as np, lowfreq_coint as lc
y, x = np.random.default_rng(0).standard_normal((2, 200)).cumsum(1)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**28,) * 2)
for call in (
    lambda: lc.TAOLS(range(10**10), range(10**10)),
    lambda: lc.FMOLS(y, np.broadcast_to(1.0, (200, 10**8))),
    lambda: lc.ModifiedTAOLS(y, x).fit(n_boot=10**10),
    lambda: lc.BoundedADF(y).fit(n_sim=10**10),
    lambda: lc.root_interval(x, n_boot=10**10),
):
    try:
        call()
    except lc.InputError:
        print("refused")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["refused"] * 5, done.stderr


def test_similar_t_points_to_ivx_for_several_predictors():
    with pytest.raises(lc.InputError, match="use PredictiveIVX"):
        from_formula("SimilarT", simulated(), "x + z")


@pytest.mark.parametrize(
    "pattern", ["%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%Y:Q%q", "%Y Q%q", "%YM%m", "%b %Y"]
)
def test_dates_written_as_text_are_sorted(data, pattern):
    expected = from_formula("PredictiveIVX", data).fit()
    data.index = data.index.asfreq("D", "start").strftime(pattern)
    with pytest.warns(lc.InputWarning, match="newest first"):
        assert_same(from_formula("PredictiveIVX", data[::-1]).fit(), expected)


def test_a_descending_year_level_warns(data):
    data.index = pd.MultiIndex.from_arrays(
        [data.index.year, data.index.quarter], names=["year", "q"]
    )
    with pytest.warns(lc.InputWarning, match="'year' runs newest first"):
        from_formula("TAOLS", data[::-1])
