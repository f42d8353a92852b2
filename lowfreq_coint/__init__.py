"""Valid inference on persistent time series whose roots may not be exactly one."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import cointegration, datasets, general, predictive, repeated, unitroot
from ._base.compare import compare
from ._base.results import load
from ._errors import InputError, InputWarning, ValidityWarning
from ._inference.hypotheses import TTestResults, WaldTestResults
from ._inference.root_intervals import RootInterval
from ._report.comparison import Comparison
from ._report.plots import plot_intervals
from ._report.summary import Summary
from .cointegration import *
from .general import *
from .predictive import *
from .repeated import *
from .unitroot import *

__version__ = "0.4.0"
__all__ = [
    "Comparison",
    "InputError",
    "InputWarning",
    "RootInterval",
    "Summary",
    "TTestResults",
    "ValidityWarning",
    "WaldTestResults",
    "compare",
    "datasets",
    "load",
    "plot_intervals",
    "simulation",
]
# Each subject lists its own public names, and all of them are found here too.
__all__ += cointegration.__all__
__all__ += general.__all__
__all__ += predictive.__all__
__all__ += repeated.__all__
__all__ += unitroot.__all__

if _TYPE_CHECKING:
    from . import simulation
else:

    def __getattr__(name: str) -> object:
        """Import the simulation tools on first use, since they are slow to load."""
        if name == "simulation":
            return _import_module(".simulation", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
