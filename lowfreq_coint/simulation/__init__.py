"""Monte Carlo studies of size, power, coverage and length."""

import sys

from . import baselines
from ._fitted_design import FittedDesign, size_check
from ._paper_designs import CavaliereXu, HwangSun, HwangValdes, Miyanishi, MoreiraMourao
from ._sample import Outcome, Sample
from ._stress import Stress, stress_designs
from ._study import FailureWarning, monte_carlo

__all__ = [
    "CavaliereXu",
    "FailureWarning",
    "FittedDesign",
    "HwangSun",
    "HwangValdes",
    "Miyanishi",
    "MoreiraMourao",
    "Outcome",
    "Sample",
    "Stress",
    "baselines",
    "monte_carlo",
    "size_check",
    "stress_designs",
]

# A plain pickle names the module that defined its class, and this was that of CavaliereXu.
sys.modules[f"{__name__}._bounded_design"] = sys.modules[__name__]
