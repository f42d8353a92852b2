"""The library's error and warnings. Every layer may import this module."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[tuple[type[Warning], str]] | None] = ContextVar(
    "collected", default=None
)


class InputError(ValueError):
    """The data or an option cannot be used. The message says what to change.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> try:
    ...     lc.TAOLS([1.0, 2.0, 4.0], [3.0, 1.0, 2.0])
    ... except lc.InputError as error:
    ...     print(str(error).split(":")[0])
    Too few rows
    """


class InputWarning(UserWarning):
    """The data were rearranged, or look different from what the model assumes.

    Examples
    --------
    >>> import warnings
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", lc.InputWarning)
    ...     model = lc.TAOLS.from_formula("infl ~ tbilrate", data[::-1])
    """


class ValidityWarning(UserWarning):
    """The method's assumptions look doubtful for these data.

    Examples
    --------
    >>> import warnings
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_quarterly()
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", lc.ValidityWarning)
    ...     res = lc.TAOLS.from_formula("tbilrate ~ infl", data).fit()
    """


@contextmanager
def collected_warnings() -> Iterator[list[tuple[type[Warning], str]]]:
    """List the library's warnings by category and message, instead of issuing them.

    Unlike `warnings.catch_warnings`, this affects only the thread that calls it.
    """
    seen: list[tuple[type[Warning], str]] = []
    token = _collected.set(seen)
    try:
        yield seen
    finally:
        _collected.reset(token)


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning that points at the first caller outside the library."""
    seen = _collected.get()
    if seen is not None:
        seen.append((category, message))
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("lowfreq_coint", "functools")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
