"""Save the frequency and the time zone of dates, so that any pandas and machine reads them."""

import datetime
import re
from contextlib import suppress
from typing import Any

import pandas as pd
from pandas.tseries.frequencies import to_offset

from ..._errors import InputWarning, warn

# How dateutil prints a zone that it read from a file, a rule or the Windows registry.
_DATEUTIL = re.compile(r"tz(?:file|str|win)\('(?:.*zoneinfo[^/]*/)?(.*)'\)")
_UNITS = {"H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}
# Pandas 2.2 renamed many frequencies. These are the new names for the old ones.
_OF_PERIODS = _UNITS | {"A": "Y"}
_OF_TIMESTAMPS = _UNITS | {
    **{"A": "YE", "BA": "BYE", "AS": "YS", "BAS": "BYS", "Q": "QE", "BQ": "BQE"},
    **{"M": "ME", "BM": "BME", "SM": "SME", "CBM": "CBME", "BH": "bh", "CBH": "cbh"},
}


def _spellings(name: str, renamed: dict[str, str]) -> tuple[str, str]:
    """A name such as '2A-JUN' as new and as old pandas write it.

    Try them in that order: the versions between accept the old name only with a warning.
    """
    multiple, unit, anchor = re.split(r"([A-Za-z]+)", name, maxsplit=1)
    new = renamed.get(unit, unit)
    old = next((old for old, each in renamed.items() if each == new), new)
    return multiple + new + anchor, multiple + old + anchor


def frequency_name(freq: Any) -> str | list[Any] | None:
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


def _portable(name: str) -> str:
    match = _DATEUTIL.fullmatch(name)
    return f"dateutil/{match[1]}" if match else name


def zone_name(zone: datetime.tzinfo) -> str | float:
    """The zone's name, or its offset in seconds if that never changes."""
    offset = zone.utcoffset(None)
    return _portable(str(zone)) if offset is None else offset.total_seconds()


def _in_zone(instants: pd.DatetimeIndex, zone: str | float) -> pd.DatetimeIndex:
    """Convert from UTC to a saved zone. Older files have dateutil's zones as it prints them."""
    if not isinstance(zone, str):
        return instants.tz_convert(int(zone) or "UTC")
    with suppress(AttributeError, KeyError, ValueError, TypeError, OSError):
        local = instants.tz_convert(_portable(zone))
        local.tz_localize(None)  # an old pandas may fail only once the zone is used
        if local.tz is not None:  # dateutil answers None for a name that it does not know
            return local
    warn(f"The time zone {zone} is not known here, so the dates are in UTC.", InputWarning)
    return instants


def timestamps(values: Any, zone: Any, freq: Any, name: Any) -> pd.Index:
    """Rebuild saved timestamps. They are whole without their frequency, so that may fail."""
    dates = pd.DatetimeIndex(values, name=name)
    if zone is not None:
        dates = _in_zone(dates.tz_localize("UTC"), zone)
    if isinstance(freq, list):
        kind, n, normalize, keywords = freq
        with suppress(AttributeError, TypeError, ValueError):
            dates.freq = getattr(pd.offsets, kind)(n, normalize, **keywords)
    elif freq:
        for spelling in _spellings(freq, _OF_TIMESTAMPS):
            with suppress(ValueError):
                dates.freq = spelling
                break
    return dates


def periods(ordinals: Any, freq: str, name: Any) -> pd.Index:
    """Rebuild saved periods."""
    new, old = _spellings(freq, _OF_PERIODS)
    try:
        dtype = pd.PeriodDtype(new)
    except (TypeError, ValueError):
        dtype = pd.PeriodDtype(old)
    return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, dtype=dtype), name=name)
