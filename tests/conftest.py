import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import lowfreq_coint as lc

from .helpers import simulated

matplotlib.use("Agg")
_FIXED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=25, derandomize=True, **_FIXED)
settings.register_profile("thorough", max_examples=500, **_FIXED)
settings.load_profile("quick")


@pytest.fixture
def data():
    return simulated()


@pytest.fixture
def macro():
    return lc.datasets.load_us_quarterly()


@pytest.fixture
def bill_rate():
    return lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
