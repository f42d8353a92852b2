"""A user's testing problem: three functions, whose every answer is checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._errors import InputError
from .._input import options
from .._numerics import Array

Point: TypeAlias = float | tuple[float, ...]
MOST_POINTS = 1_000
# Draws are made in batches of this many, which bounds the memory of the user's functions.
BATCH = 10_000


def read_points(name: str, values: Any, like: Point | None = None) -> list[Point]:
    """Check a list of numbers, or of tuples of numbers. ``like`` shows which is wanted."""
    try:
        array = np.array(values if isinstance(values, pd.DataFrame) else list(values))
    except (TypeError, ValueError):
        array = np.array([])
    if array.dtype.kind not in "iuf" or array.ndim > 2 or not array.size:
        raise InputError(
            f"{name} must hold numbers, or tuples of equally many numbers when there are "
            "several nuisance parameters."
        )
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite. Use a large value in place of infinity.")
    if like is not None and array.shape[1:] != np.shape(like):
        raise InputError(f"{name} must be written like the model's null points: {like}.")
    options.within_limit("null points", len(array), MOST_POINTS)
    return [tuple(row) if array.ndim == 2 else row for row in array.tolist()]


def point_index(points: list[Point]) -> pd.Index:
    """Labels for null points, with one level for each nuisance parameter."""
    if isinstance(points[0], tuple):
        return pd.MultiIndex.from_tuples(points)
    return pd.Index(points, name="null_point")


def point_text(point: Point) -> str:
    """A null point to print."""
    if isinstance(point, tuple):
        return "(" + ", ".join(f"{value:.4g}" for value in point) + ")"
    return f"{point:.4g}"


def _one_for_each(name: str, answer: Any, data: Array) -> Array:
    """Check that a function gave one real number for each data set."""
    values = np.asarray(answer)
    if values.shape != data.shape[:1] or values.dtype.kind not in "biuf":
        raise InputError(
            f"{name} must return one number for each data set. Given data of shape "
            f"{data.shape}, it returned {values.dtype} of shape {values.shape}. The first "
            "axis counts the data sets, so sum or average over the others, as with axis=1."
        )
    return values.astype(float)


@dataclass(frozen=True)
class Problem:
    """The arguments of `CriticalValueFunction` that are functions."""

    statistic: Callable[[Array], Any]
    sampler: Callable[[Any, int, np.random.Generator], Any]
    loglike: Callable[[Array, Any], Any]

    def __post_init__(self) -> None:
        for name, function in vars(self).items():
            if not callable(function):
                raise InputError(f"{name} must be a function, not {type(function).__name__}.")

    def draw(
        self, point: Point, size: int, rng: np.random.Generator, shape: Any = None
    ) -> Array:
        """Draw data sets, which no function can change. Each must have the given shape."""
        wanted = (
            f"sampler(point, size, rng) must return one array of numbers, with a first axis "
            f"of length size ({size:,} here) and the same shape at every null point."
        )
        answer = self.sampler(point, size, rng)
        try:
            data = np.array(answer)
        except ValueError as error:
            raise InputError(f"{wanted} It returned parts of unequal shapes.") from error
        expected = (size, *(data.shape[1:] if shape is None else shape))
        if data.shape != expected or data.dtype.kind not in "biuf":
            raise InputError(
                f"{wanted} At {point_text(point)} it returned {data.dtype} of shape "
                f"{data.shape}. Join several variables with numpy.column_stack."
            )
        data.flags.writeable = False
        return data

    def statistics(self, data: Array, source: str) -> Array:
        """The statistic of each data set. ``source`` names the data in a message."""
        values = _one_for_each("statistic", self.statistic(data), data)
        if not np.isfinite(values).all():
            raise InputError(
                f"statistic is {values[~np.isfinite(values)][0]} on {source}. It must be "
                "finite for every possible data set."
            )
        return values

    def logs(self, data: Array, point: Point) -> Array:
        """The log likelihood of a null point on each data set."""
        values = _one_for_each("loglike", self.loglike(data, point), data)
        if not (values < np.inf).all():
            raise InputError(
                f"loglike is NaN or +inf at the null point {point_text(point)}. It must be "
                "finite, or -inf for data that are impossible there."
            )
        return values

    def try_out(self, point: Point, rng: np.random.Generator) -> tuple[int, ...]:
        """Catch common slips on a few draws, and return the shape of one data set."""
        # An unusual count, so that a wrong axis is unlikely to have the right length.
        data = self.draw(point, 37, rng)
        source = f"a draw at {point_text(point)}"
        functions = {
            "statistic": lambda batch: self.statistics(batch, source),
            "loglike": lambda batch: self.logs(batch, point),
        }
        for name, function in functions.items():
            together = function(data)
            if np.isneginf(together).any():
                raise InputError(
                    f"loglike is -inf on {source}, so it does not describe what sampler draws."
                )
            apart = np.r_[function(data[:1]), function(data[1:])]
            if not np.allclose(apart, together, rtol=1e-5, atol=1e-5 * together.std()):
                raise InputError(
                    f"{name} gives a data set another value when it is passed alone. It must "
                    "not be random, or mix the data sets, as a mean without axis=1 does."
                )
        return data.shape[1:]
