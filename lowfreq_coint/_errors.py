"""The library's error and warnings. Every layer may import this module."""

from __future__ import annotations

import sys
import warnings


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


def warn(message: str, category: type[Warning]) -> None:
    """Issue a warning that points at the first caller outside the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        ("lowfreq_coint", "functools")
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
