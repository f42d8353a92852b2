"""What is left of a model's data once their values have been removed."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from .._errors import InputError
from .data import Data

_VALUES = ("y", "x", "extra", "z")


class DataRemovedError(InputError, AttributeError):
    """The data are needed, and are gone. As an `AttributeError`, it lets `hasattr` say no."""

    @classmethod
    def of(cls, what: str = "This") -> DataRemovedError:
        """The error for something that needs the data."""
        return cls(f"{what} needs the data, which remove_data() dropped. Fit the model again.")


class RemovedData(Data):
    """The names and the size of the data. Any use of their values is an error."""

    def __init__(self, **kept: Any) -> None:
        self.__dict__.update(kept)

    @classmethod
    def of(cls, data: Data) -> RemovedData:
        """Keep the names, and of the dates only what a prediction needs."""
        kept = {each.name: getattr(data, each.name) for each in fields(data)}
        kept = {name: value for name, value in kept.items() if name not in _VALUES}
        for name in ("row_labels", "date_labels"):
            labels = getattr(data, name)
            # A trend needs every date. Otherwise the ends are enough to show the sample.
            kept[name] = labels if labels is None or data.n_trend > 1 else labels[[0, -1]]
        formula = data.formula and data.formula.without_values()
        return cls(**kept | {"formula": formula, "nobs": data.nobs})

    @property
    def nobs(self) -> int:
        """See `Data.nobs`."""
        return self.__dict__["nobs"]

    @property
    def date_labels(self) -> Any:
        """See `Data.date_labels`."""
        return self.__dict__["date_labels"]

    def state(self) -> dict[str, Any]:
        """What to save."""
        return dict(self.__dict__)

    def __getattr__(self, name: str) -> Any:
        raise DataRemovedError.of() if name in (*_VALUES, "system") else AttributeError(name)

    def __repr__(self) -> str:
        return f"<the names of {self.nobs} removed observations>"
