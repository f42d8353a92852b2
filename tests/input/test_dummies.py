"""Dummies as people write them, and the role that each term of a formula gets."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..helpers import COINTEGRATING, each, fit, simulated


@pytest.fixture
def frame():
    data = simulated()
    t = np.arange(len(data))
    return data.assign(t=t, q=t % 4, s=np.sin(t / 2), c=np.cos(t / 2), late=1.0 * (t > 70))


def marked(frame, values, start=60):
    column = np.zeros(len(frame))
    column[start : start + len(values)] = values
    return column


@each(COINTEGRATING)
def test_deterministic_terms_equal_their_columns(name, frame):
    model = getattr(lc, name)
    seasons = pd.get_dummies(frame.q, drop_first=True, dtype=float)
    columns = pd.concat([seasons, frame[["s", "c"]]], axis=1)
    expected = fit(model(frame.y, frame.x, deterministic=columns))
    found = fit(model.from_formula("y ~ x", frame, deterministic="C(q) + np.sin(t / 2) + c"))
    assert found.model.formula == "y ~ x"
    assert_allclose(found.summary_frame(), expected.summary_frame())
    loaded = pickle.loads(pickle.dumps(found))
    assert loaded.model.formula == "y ~ x"
    assert_allclose(loaded.predict(frame[["x", "q", "t", "c"]][1:]), expected.fittedvalues)


def test_deterministic_terms_beside_controls_and_without_a_constant(frame):
    keywords = {"deterministic": ["s", "t:late", "late"], "controls": "x:late + late"}
    data = lc.DOLS.from_formula("y ~ x - 1", frame, **keywords).data
    assert (data.trend, data.regressors, data.dummies) == ("n", ["x"], ["s", "t:late"])
    assert sorted(data.controls) == ["late", "x:late"]


@pytest.mark.parametrize("terms", ["x", "x:late", "s + x", "I(x**2)", "y.shift()", "s - 1", ""])
def test_what_is_not_deterministic_is_refused(terms, frame):
    with pytest.raises(lc.InputError, match="deterministic="):
        lc.FMOLS.from_formula("y ~ x", frame, deterministic=terms)


@pytest.mark.parametrize(
    "values", [[1, -1], [1, -2, 1], [-1, 0.6, 0.3], [1, -1, 0] * 12, [0.25, 0.5] + [1] * 30]
)
def test_a_dummy_with_several_values_gets_no_root(values, frame):
    frame["event"] = marked(frame, values)
    with pytest.warns(lc.InputWarning, match="Pass it as deterministic="):
        found = lc.TAOLS.from_formula("y ~ x + event", frame).fit()
    advised = lc.TAOLS.from_formula("y ~ x + event", frame, deterministic="event").fit()
    assert_allclose(found.summary_frame(), advised.summary_frame())
    expected = lc.TAOLS(frame.y, frame.x, deterministic=frame.event).fit()
    assert_allclose(found.summary_frame(), expected.summary_frame())


def test_a_coarse_series_keeps_its_root(frame):
    frame["rate"] = np.round(4 * (frame.z - frame.z.min()) / np.ptp(frame.z))
    frame["recent"] = frame.x * (frame.t > len(frame) - 9)
    data = lc.FMOLS.from_formula("y ~ x + rate + recent", frame).data
    assert data.regressors == ["x", "rate", "recent"]


@pytest.mark.parametrize(
    ("formula", "controls", "regressors"),
    [
        ("y ~ x + z", "x + I(x**2)", ["x", "z"]),
        ("y ~ np.exp(x / 9)", "np.exp(x / 9) + I(np.exp(x / 9)**2)", ["np.exp(x / 9)"]),
        ("y ~ x + I(x**2)", "I(x**2)", ["x"]),
        ("y ~ x * late", "x * late", ["x"]),
        ("y ~ x + late", "late", ["x"]),
        ("y ~ x + z.diff()", "z.diff()", ["x"]),
    ],
)
def test_the_role_of_a_term_that_controls_repeat(formula, controls, regressors, frame):
    model = lc.TAOLS.from_formula(formula, frame, controls=controls)
    assert model.data.regressors == regressors


def test_a_persistent_series_with_two_roles_is_refused(frame):
    with pytest.raises(lc.InputError, match="'z' is in the formula and in controls="):
        lc.TAOLS.from_formula("y ~ x + z", frame, controls="z")


@pytest.mark.parametrize(
    ("row", "most_lags", "most_leads"), [(-3, 99, 2), (2, 1, 99), (-1, 99, 0)]
)
def test_dols_searches_the_rows_that_keep_a_dummy(row, most_lags, most_leads, frame):
    frame["event"] = marked(frame, [1], row % len(frame))
    model = lc.DOLS.from_formula("y ~ x + event", frame)
    found = model.fit(lags="aic", leads="aic")
    assert found.lags <= most_lags and found.leads <= most_leads
    assert_allclose(found.params, model.fit(lags=found.lags, leads=found.leads).params)
    with pytest.raises(lc.InputError, match="Use fewer"):
        model.fit(lags=3, leads=3)


def test_dols_keeps_a_recent_regime(frame):
    frame["late"] = 1.0 * (frame.t >= len(frame) - 4)
    frame["y"] += frame.x.diff().shift(-5).fillna(0) * 5  # the search would like five leads
    assert lc.DOLS.from_formula("y ~ x", frame, controls="x:late + late").fit().leads <= 2


@pytest.mark.parametrize("name", ["inf", "Inf", "nan", "infinity"])
def test_names_that_python_reads_as_numbers(name, frame):
    expected = lc.FMOLS.from_formula("y ~ x", frame).fit().t_test("x = 1").pvalue
    found = lc.FMOLS.from_formula(f"y ~ {name}", frame.rename(columns={"x": name})).fit()
    assert found.t_test(f"{name} = 1").pvalue == expected
    assert lc.FMOLS.from_formula(f"{name} ~ x", frame.rename(columns={"y": name})).nobs


@pytest.mark.parametrize("term", ["C(q)", "center(z)", "I(t > 5)", "x:C(q)"])
def test_too_few_rows_with_any_term(term, frame):
    for data in (frame[:0], frame[:1], frame[:3], frame.assign(q=np.nan, z=np.nan, y=np.nan)):
        with pytest.raises(lc.InputError, match="Too few rows"):
            lc.FMOLS.from_formula(f"y ~ x + {term}", data)
