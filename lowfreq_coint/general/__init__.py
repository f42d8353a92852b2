"""Methods for a statistic and a model that the user supplies."""

from ._critical_value_function import CriticalValueFunction
from ._results import CriticalValueFunctionResults

__all__ = ["CriticalValueFunction", "CriticalValueFunctionResults"]
