"""Regressions of a series on the current values of persistent regressors."""

import sys

from ._band.low_frequency import low_frequency_transform, low_frequency_trend
from ._band.modified_taols import ModifiedTAOLS, ModifiedTAOLSResults
from ._band.taols import TAOLS, TAOLSResults
from ._band.tiv import TIV, TIVResults
from ._checks.lfst import LFSTInterval, LFSTTest, lfst_conf_int, lfst_test
from ._checks.no_cointegration import CointegrationTest, cointegration_test
from ._checks.stability import ShinTest, StabilityTest
from ._checks.wright import WrightInterval, WrightTest, wright_conf_int, wright_test
from ._comovement.model import Comovement
from ._comovement.results import ComovementResults
from ._dynamics.error_correction import ErrorCorrectionResults
from ._dynamics.forecast import ForecastResults
from ._kernel.ccr import CCR, CCRResults
from ._kernel.dols import DOLS, DOLSResults
from ._kernel.fmols import FMOLS, FMOLSResults
from ._kernel.imols import IMOLS, IMOLSResults
from ._kernel.ivx import IVX, IVXResults
from ._kernel.long_run import LongRunCovariance, long_run_covariance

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
    "Comovement",
    "ComovementResults",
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

# A plain pickle names the module that defined its class. Earlier releases had these modules,
# and every class of theirs that a user could hold is found here.
_FORMER_MODULES = (
    *("_engle_granger", "_stability", "_lfst", "_wright", "_long_run", "_forecast"),
    *("_taols", "_modified_taols", "_tiv", "_fmols", "_ccr", "_dols", "_imols", "_ivx"),
)
sys.modules.update({f"{__name__}.{name}": sys.modules[__name__] for name in _FORMER_MODULES})
