"""The base class of the simulation designs, which checks their fields."""

from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np

from .._errors import InputError
from .._input import options

_RANGES = {
    "ar": (-0.99, 0.99),
    "ma": (-1.0, 1.0),
    "correlation": (-0.999, 0.999),
    "r2": (0.0, 0.999),
    "drift": (-1e6, 1e6),
    "mean": (-1e6, 1e6),
    "lower": (-np.inf, 0.0),
    "upper": (0.0, np.inf),
    "late_sd": (1e-3, 1e3),
    "x_ar": (-0.99, 0.99),
    "x_ma": (-1.0, 1.0),
    "error_ar": (-0.99, 0.99),
    "error_ma": (-1.0, 1.0),
    "noise_sd": (0.0, 1e6),
    "break_at": (0.0, 1.0),
}


@dataclass(frozen=True, kw_only=True)
class Design:
    """Checks each field by its name."""

    _words: ClassVar[dict[str, tuple[str, ...]]] = {}
    _whole_numbers: ClassVar[dict[str, tuple[int, int]]] = {}

    def __post_init__(self) -> None:
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        nobs = options.integer("nobs", given.pop("nobs"), 25, options.MOST_ROWS - 1)
        object.__setattr__(self, "nobs", nobs)
        for c in self._each_c(given.pop("c", 0)):
            options.number("c", c, -30, nobs)
            if c <= 0 and given.get("start") in ("stationary", "far"):
                raise InputError(f"start={given['start']!r} needs c > 0. Use the default.")
        for name, value in given.items():
            if name in self._words:
                options.choice(name, value, self._words[name])
            elif name in self._whole_numbers:
                whole = options.integer(name, value, *self._whole_numbers[name])
                object.__setattr__(self, name, whole)
            else:
                options.number(name, value, *_RANGES[name])

    def _each_c(self, c: Any) -> list[Any]:
        return [c]
