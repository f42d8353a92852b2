"""The types of what users pass and get back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.figure import Figure as Figure
else:  # matplotlib is optional and slow to import, so its classes have stand-ins
    Axes, Figure = type("Axes", (), {}), type("Figure", (), {})


class ConvertsToPandas(Protocol):
    """A table of another library, such as polars or pyarrow."""

    def to_pandas(self) -> Any:
        """Return the same data as a pandas object."""


# Results are labelled if the input was pandas, and are plain arrays otherwise.
Vector: TypeAlias = NDArray[Any] | pd.Series
Matrix: TypeAlias = NDArray[Any] | pd.DataFrame
# Named columns, as a formula takes them; and one or more series in any form.
Frame: TypeAlias = pd.DataFrame | Mapping[str, ArrayLike] | ConvertsToPandas
SeriesLike: TypeAlias = ArrayLike | pd.Series | Frame
Rows: TypeAlias = ArrayLike | pd.Index | slice
# A hypothesis as text, as a matrix R, or as a pair (R, q).
Hypothesis: TypeAlias = str | Sequence[str] | ArrayLike | tuple[ArrayLike, ArrayLike]
# One number for all regressors, or one for each: in order, or by name.
PerRegressor: TypeAlias = ArrayLike | pd.Series | Mapping[str, float]
# A rule or a number, for all regressors or for each.
Lags: TypeAlias = int | str | Sequence[int | str]
RootMaps: TypeAlias = str | Sequence[str | None] | None
# A named split of a test's level, or the levels of the roots and of the slope.
LevelChoice: TypeAlias = str | tuple[float, float]
