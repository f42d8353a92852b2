"""The models under test, and data for them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lowfreq_coint as lc
from lowfreq_coint._numerics.core.random_series import autoregression

# A model joins the input, invariance, property and save tests by its name here.
COINTEGRATING = ["TAOLS", "ModifiedTAOLS", "FMOLS", "CCR", "DOLS", "IMOLS", "TIV", "IVX"]
PREDICTIVE = ["PredictiveIVX", "SimilarT"]
REGRESSIONS = COINTEGRATING + PREDICTIVE
# Unlike the regressions in levels, Comovement has no prediction and no Bonferroni methods.
WITH_REGRESSORS = [*REGRESSIONS, "Comovement"]
MODELS = [*WITH_REGRESSORS, "BoundedADF"]
SEVERAL_REGRESSORS = [name for name in WITH_REGRESSORS if name != "SimilarT"]
KERNELS = ["bartlett", "parzen", "quadratic-spectral"]


def each(names):
    return pytest.mark.parametrize("name", names)


def simulated(rows=121, seed=0):
    """A quarterly frame: y is cointegrated with x, and z is another random walk."""
    u = np.random.default_rng(seed).standard_normal((rows, 3))
    x, z = u[:, :2].cumsum(0).T
    index = pd.period_range("1990Q1", periods=rows, freq="Q")
    return pd.DataFrame({"y": 1 + 0.5 * x + 0.6 * u[:, 0] + u[:, 2], "x": x, "z": z}, index)


def build(name, y, x, **keywords):
    """The model on arrays. One of a single series takes y."""
    return getattr(lc, name)(*([y, x] if name in WITH_REGRESSORS else [y]), **keywords)


def from_formula(name, data, right="x", **keywords):
    formula = f"y ~ {right if name in WITH_REGRESSORS else 1}"
    return getattr(lc, name).from_formula(formula, data, **keywords)


def fit(model, **tuning):
    """Fit at the defaults, with fewer simulated draws."""
    few = {"ModifiedTAOLS": {"n_boot": 199}, "BoundedADF": {"n_sim": 199}}
    return model.fit(**few.get(type(model).__name__, {}) | tuning)


def numbers(results):
    return results.summary_frame().to_numpy()


def assert_same(first, second, rtol=1e-9):
    np.testing.assert_allclose(numbers(first), numbers(second), rtol=rtol, atol=1e-12)


def margin(alpha, n_reps):
    """Three Monte Carlo standard errors of a rate."""
    return 3 * np.sqrt(alpha * (1 - alpha) / n_reps)


def external_data(name):
    """A data set that cannot be shipped, from the folder beside the checkout."""
    path = Path(__file__).parents[2] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with the project")
    return pd.read_csv(path)


def near_unit_root(c, nobs=200, seed=0):
    return autoregression(np.random.default_rng(seed).standard_normal(nobs), 1 - c / nobs)
