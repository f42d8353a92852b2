"""The stress designs, and designs fitted to a user's own data."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

import lowfreq_coint as lc
from lowfreq_coint.simulation import FittedDesign, Sample, Stress, size_check, stress_designs

from ..helpers import REGRESSIONS, each, fit, from_formula, margin

pytestmark = pytest.mark.filterwarnings("ignore::lowfreq_coint.ValidityWarning")


def errors(design):
    sample = design.draw(np.random.default_rng(0))
    x = sample.exog
    return x[1:] - (1 - design.c / design.nobs) * x[:-1], (sample.endog - 1 - x.sum(1))[1:]


def correlation(a, b):
    return np.corrcoef(a, b)[0, 1]


def test_each_field_does_what_it_says():
    long = {"nobs": 40_000, "c": 400}
    ux, u0 = errors(Stress(x_ma=-0.5, error_ar=0.7, **long))
    found = [correlation(ux[1:, 0], ux[:-1, 0]), correlation(u0[1:], u0[:-1])]
    assert_allclose(found, [-0.4, 0.7], atol=0.02)
    ux, u0 = errors(Stress(delay=2, r2=0.64, **long))
    found = [correlation(u0[2:], ux[:-2, 0]), correlation(u0, ux[:, 0])]
    assert_allclose(found, [0.8, 0], atol=0.02)
    ux, u0 = errors(Stress(n_regressors=3, late_sd=3, break_at=0.25, **long))
    assert_allclose([u0[:10_000].std(), u0[10_000:].std()], [1, 3], rtol=0.03)
    assert_allclose(1 - np.linalg.lstsq(ux, u0, rcond=None)[1] / (u0 @ u0), 0.5, atol=0.02)
    assert_allclose(errors(Stress(noise_sd=2, **long))[1].var(), 5, rtol=0.03)


def test_the_start_is_stationary():
    design = Stress(c=10, nobs=50)
    starts = [design.draw(np.random.default_rng(seed)).exog[0, 0] for seed in range(400)]
    assert_allclose(np.var(starts), 1 / (1 - 0.8**2), rtol=0.25)


def test_the_standard_set_and_bad_fields():
    designs = stress_designs(nobs=100, n_regressors=2)
    assert len(designs) == 36 and {d.nobs for d in designs.values()} == {100}
    with pytest.raises(lc.InputError, match="delay"):
        Stress(delay=1.5)


def test_a_fitted_design_redraws_the_datas_shocks_with_random_signs(macro):
    results = lc.TAOLS.from_formula("infl ~ tbilrate", macro).fit(16)
    design = FittedDesign(results, c=5)

    def driving(y, x):
        x = x - macro.tbilrate.mean()
        error = y - design.slopes[0] * x
        return np.column_stack([error[1:], x[1:] - (1 - 5 / 201) * x[:-1]])

    real = driving(macro.infl.to_numpy(), macro.tbilrate.to_numpy())
    var = VAR(real).fit(4)
    sample = design.draw(np.random.default_rng(0))
    drawn = driving(sample.endog, sample.exog[:, 0])
    shocks = drawn[4:] - sum(drawn[4 - j : -j] @ var.coefs[j - 1].T for j in range(1, 5))
    shocks -= var.intercept
    # statsmodels drops the first four dates where we pad them, so the fits differ a little.
    assert correlation(np.abs(shocks).ravel(), np.abs(var.resid).ravel()) > 0.99
    assert correlation(shocks.prod(1), var.resid.prod(1)) > 0.99
    assert abs(np.mean(np.sign(shocks[:, 0] * var.resid[:, 0]))) < 0.25
    assert sample.truth == results.params["tbilrate"]


def test_trends_and_dummies_stay(data):
    step = (np.arange(121) > 60) * 1.0
    data = data.assign(x=data.x + 2 * np.arange(121), y=data.y + 50 * step + np.arange(121))
    results = lc.FMOLS.from_formula("y ~ x + z", data, deterministic=step).fit()
    design = pickle.loads(pickle.dumps(FittedDesign(results)))
    sample = design.draw(np.random.default_rng(0))
    assert_allclose(sample.fit(lc.FMOLS).params, results.params, atol=5 * results.bse.max())
    assert abs(np.diff(sample.exog[:, 0]).mean() - 2) < 0.5


@each(REGRESSIONS)
def test_size_check_takes_every_regression(name, data):
    table = size_check(fit(from_formula(name, data)), n_reps=3)
    assert table.index.tolist() == ["x"] and table.loc["x", "failures"] == 0


def test_size_check_sees_a_failure_and_its_cure(macro):
    results = lc.TAOLS.from_formula("infl ~ tbilrate", macro).fit(16)
    assert size_check(results, 100, c=20).loc["tbilrate", "size"] > 0.05 + margin(0.05, 100)
    modified = lc.ModifiedTAOLS.from_formula("infl ~ tbilrate", macro).fit()
    cured = size_check(modified, 150, c=20, cov_type="robust")
    assert cured.loc["tbilrate", "size"] < 0.05 + margin(0.05, 150)


def test_size_check_names_what_is_wrong(data, bill_rate):
    with pytest.raises(lc.InputError, match="results is a BoundedADF"):
        size_check(lc.BoundedADF(bill_rate))
    with (
        pytest.raises(lc.InputError, match="n_basis=1"),
        pytest.warns(lc.simulation.FailureWarning),
    ):
        size_check(from_formula("TAOLS", data).fit(), 2, n_basis=1)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_a_regressor_with_no_drift_is_detrended_as_the_regression_is(trend, data):
    design = FittedDesign(lc.FMOLS.from_formula("y ~ x", data, trend=trend).fit())
    dates = np.arange(len(data))
    expected = np.polyval(np.polyfit(dates, data["x"], len(trend) - 1), dates)
    assert_allclose(design._process.x_terms[:, 0], expected)


@pytest.mark.parametrize("progress", [True, False])
def test_size_check_shows_progress_on_request(progress, capsys):
    results = Stress().draw(np.random.default_rng(0)).fit(lc.FMOLS)
    size_check(results, n_reps=20, progress=progress)
    assert ("Monte Carlo blocks" in capsys.readouterr().err) == progress


@pytest.mark.parametrize(
    ("right", "own", "passed", "expected"),
    [
        ("x", {}, {}, 99),
        ("x + z", {}, {}, 199),
        ("x", {"levels": "strict"}, {}, 399),
        ("x + z", {"n_boot": 150}, {}, 150),
        ("x", {}, {"n_boot": 999}, 999),
        ("x", {}, {"levels": "strict"}, 999),
    ],
)
def test_size_check_takes_only_the_draws_that_a_test_needs(
    right, own, passed, expected, data, monkeypatch
):
    results = from_formula("ModifiedTAOLS", data, right).fit(**own)
    refit, seen = Sample.fit, []

    def recording(sample, cls, **tuning):
        seen.append(tuning["n_boot"])
        return refit(sample, cls, **tuning)

    monkeypatch.setattr(Sample, "fit", recording)
    assert not size_check(results, 2, **passed)["failures"].any()
    assert seen == [expected] * 2
