"""Regressions of a series on the current values of persistent regressors."""

from ._ccr import CCR, CCRResults
from ._dols import DOLS, DOLSResults
from ._engle_granger import CointegrationTest, cointegration_test
from ._error_correction import ErrorCorrectionResults
from ._fmols import FMOLS, FMOLSResults
from ._forecast import ForecastResults
from ._imols import IMOLS, IMOLSResults
from ._ivx import IVX, IVXResults
from ._lfst import LFSTInterval, LFSTTest, lfst_conf_int, lfst_test
from ._long_run import LongRunCovariance, long_run_covariance
from ._low_frequency import low_frequency_transform, low_frequency_trend
from ._modified_taols import ModifiedTAOLS, ModifiedTAOLSResults
from ._stability import ShinTest, StabilityTest
from ._taols import TAOLS, TAOLSResults
from ._tiv import TIV, TIVResults
from ._wright import WrightInterval, WrightTest, wright_conf_int, wright_test

__all__ = [
    "CCR",
    "DOLS",
    "FMOLS",
    "IMOLS",
    "IVX",
    "TAOLS",
    "TIV",
    "CCRResults",
    "CointegrationTest",
    "DOLSResults",
    "ErrorCorrectionResults",
    "FMOLSResults",
    "ForecastResults",
    "IMOLSResults",
    "IVXResults",
    "LFSTInterval",
    "LFSTTest",
    "LongRunCovariance",
    "ModifiedTAOLS",
    "ModifiedTAOLSResults",
    "ShinTest",
    "StabilityTest",
    "TAOLSResults",
    "TIVResults",
    "WrightInterval",
    "WrightTest",
    "cointegration_test",
    "lfst_conf_int",
    "lfst_test",
    "long_run_covariance",
    "low_frequency_transform",
    "low_frequency_trend",
    "wright_conf_int",
    "wright_test",
]
