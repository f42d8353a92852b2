"""Many fits of one model."""

from ._rolling import Rolling
from ._rolling_results import RollingResults

__all__ = ["Rolling", "RollingResults"]
