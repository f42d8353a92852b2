"""Many fits of one model: over rolling windows, and over the units of a panel."""

from ._group_mean import GroupMean
from ._group_mean_results import GroupMeanResults
from ._rolling import Rolling
from ._rolling_results import RollingResults

__all__ = ["GroupMean", "GroupMeanResults", "Rolling", "RollingResults"]
