"""Monte Carlo studies of size, power, coverage and length."""

from . import baselines
from ._bounded_design import CavaliereXu
from ._designs import HwangSun, HwangValdes, Miyanishi, MoreiraMourao
from ._sample import Outcome, Sample
from ._study import FailureWarning, monte_carlo

__all__ = [
    "CavaliereXu",
    "FailureWarning",
    "HwangSun",
    "HwangValdes",
    "Miyanishi",
    "MoreiraMourao",
    "Outcome",
    "Sample",
    "baselines",
    "monte_carlo",
]
