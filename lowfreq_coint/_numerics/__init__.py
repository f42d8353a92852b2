"""Arrays in, arrays out. Nothing here imports pandas or statsmodels.

A series has time on its last axis, and a matrix of series has time on the axis
before the last. Axes further left are batch axes.
"""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# The number of array elements that a simulation holds at once.
BATCH_ELEMENTS = 4_000_000
