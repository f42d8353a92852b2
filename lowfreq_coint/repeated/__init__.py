"""Many fits of one model: over rolling windows, and over the units of a panel."""

from ._panel.model import GroupMean
from ._panel.results import GroupMeanResults
from ._rolling.model import Rolling
from ._rolling.results import RollingResults

__all__ = ["GroupMean", "GroupMeanResults", "Rolling", "RollingResults"]
