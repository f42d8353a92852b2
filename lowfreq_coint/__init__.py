"""Valid inference on persistent time series whose roots may not be exactly one."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import datasets
from ._base.compare import compare
from ._base.results import load
from ._errors import InputError, InputWarning, ValidityWarning
from ._inference.hypotheses import TTestResults, WaldTestResults
from ._inference.root_intervals import RootInterval
from ._report.comparison import Comparison
from ._report.plots import plot_intervals
from ._report.summary import Summary
from .cointegration import (
    CCR,
    DOLS,
    FMOLS,
    IMOLS,
    IVX,
    TAOLS,
    TIV,
    CCRResults,
    CointegrationTest,
    Comovement,
    ComovementResults,
    DOLSResults,
    ErrorCorrectionResults,
    FMOLSResults,
    ForecastResults,
    IMOLSResults,
    IVXResults,
    LFSTInterval,
    LFSTTest,
    LongRunCovariance,
    ModifiedTAOLS,
    ModifiedTAOLSResults,
    ShinTest,
    StabilityTest,
    TAOLSResults,
    TIVResults,
    WrightInterval,
    WrightTest,
    cointegration_test,
    lfst_conf_int,
    lfst_test,
    long_run_covariance,
    low_frequency_transform,
    low_frequency_trend,
    wright_conf_int,
    wright_test,
)
from .general import CriticalValueFunction, CriticalValueFunctionResults
from .predictive import (
    OutOfSampleResults,
    PredictiveIVX,
    PredictiveIVXResults,
    SimilarT,
    SimilarTResults,
    SubsampleTestResults,
)
from .repeated import GroupMean, GroupMeanResults, Rolling, RollingResults
from .unitroot import BonferroniTest, BoundedADF, BoundedADFResults, root_interval

__version__ = "0.3.0"
__all__ = [
    "CCR",
    "DOLS",
    "FMOLS",
    "IMOLS",
    "IVX",
    "TAOLS",
    "TIV",
    "BonferroniTest",
    "BoundedADF",
    "BoundedADFResults",
    "CCRResults",
    "CointegrationTest",
    "Comovement",
    "ComovementResults",
    "Comparison",
    "CriticalValueFunction",
    "CriticalValueFunctionResults",
    "DOLSResults",
    "ErrorCorrectionResults",
    "FMOLSResults",
    "ForecastResults",
    "GroupMean",
    "GroupMeanResults",
    "IMOLSResults",
    "IVXResults",
    "InputError",
    "InputWarning",
    "LFSTInterval",
    "LFSTTest",
    "LongRunCovariance",
    "ModifiedTAOLS",
    "ModifiedTAOLSResults",
    "OutOfSampleResults",
    "PredictiveIVX",
    "PredictiveIVXResults",
    "Rolling",
    "RollingResults",
    "RootInterval",
    "ShinTest",
    "SimilarT",
    "SimilarTResults",
    "StabilityTest",
    "SubsampleTestResults",
    "Summary",
    "TAOLSResults",
    "TIVResults",
    "TTestResults",
    "ValidityWarning",
    "WaldTestResults",
    "WrightInterval",
    "WrightTest",
    "cointegration_test",
    "compare",
    "datasets",
    "lfst_conf_int",
    "lfst_test",
    "load",
    "long_run_covariance",
    "low_frequency_transform",
    "low_frequency_trend",
    "plot_intervals",
    "root_interval",
    "simulation",
    "wright_conf_int",
    "wright_test",
]

if _TYPE_CHECKING:
    from . import simulation
else:

    def __getattr__(name: str) -> object:
        """Import the simulation tools on first use, since they are slow to load."""
        if name == "simulation":
            return _import_module(".simulation", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
