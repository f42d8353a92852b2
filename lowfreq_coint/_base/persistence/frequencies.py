"""Save a frequency so that any pandas can read it. Pandas 2.2 renamed many of them."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

import pandas as pd
from pandas.tseries.frequencies import to_offset

_UNITS = {"H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}
# The new name for each old one.
OF_PERIODS = _UNITS | {"A": "Y"}
OF_TIMESTAMPS = _UNITS | {
    **{"A": "YE", "BA": "BYE", "AS": "YS", "BAS": "BYS", "Q": "QE", "BQ": "BQE"},
    **{"M": "ME", "BM": "BME", "SM": "SME", "CBM": "CBME", "BH": "bh", "CBH": "cbh"},
}


def spellings(name: str, renamed: dict[str, str]) -> tuple[str, str]:
    """A name such as '2A-JUN' as new and as old pandas write it.

    Try them in that order: the versions between accept the old name only with a warning.
    """
    multiple, unit, anchor = re.split(r"([A-Za-z]+)", name, maxsplit=1)
    new = renamed.get(unit, unit)
    old = next((old for old, each in renamed.items() if each == new), new)
    return multiple + new + anchor, multiple + old + anchor


def describe(freq: Any) -> str | list[Any] | None:
    """A frequency's name or, if that leaves out its holidays or hours, how to build it."""
    if freq is None:
        return None
    with suppress(ValueError):
        if not hasattr(freq, "holidays") and to_offset(freq.freqstr) == freq:
            return freq.freqstr
    keywords = dict(freq.kwds)
    calendar = keywords.pop("calendar", None)
    if calendar is not None:  # it overrides the other two
        keywords["weekmask"] = "".join(str(int(is_open)) for is_open in calendar.weekmask)
        keywords["holidays"] = [str(day) for day in calendar.holidays]
    return [type(freq).__name__, freq.n, freq.normalize, keywords]


def restore(dates: pd.DatetimeIndex, saved: str | list[Any] | None) -> None:
    """Give dates the frequency that was saved. They are whole without it, so this may fail."""
    if isinstance(saved, list):
        kind, n, normalize, keywords = saved
        with suppress(AttributeError, TypeError, ValueError):
            dates.freq = getattr(pd.offsets, kind)(n, normalize, **keywords)
    elif saved:
        for spelling in spellings(saved, OF_TIMESTAMPS):
            with suppress(ValueError):
                dates.freq = spelling
                break
