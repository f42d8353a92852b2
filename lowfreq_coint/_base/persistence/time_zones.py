"""Save a time zone by a name that another machine can look up."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress

import pandas as pd

from ..._errors import InputWarning, warn

# How dateutil prints a zone that it read from a file, a rule or the Windows registry.
_DATEUTIL = re.compile(r"tz(?:file|str|win)\('(?:.*zoneinfo[^/]*/)?(.*)'\)")


def _portable(name: str) -> str:
    match = _DATEUTIL.fullmatch(name)
    return f"dateutil/{match[1]}" if match else name


def zone_name(zone: datetime.tzinfo) -> str | float:
    """The zone's name, or its offset in seconds if that never changes."""
    offset = zone.utcoffset(None)
    return _portable(str(zone)) if offset is None else offset.total_seconds()


def in_zone(instants: pd.DatetimeIndex, zone: str | float) -> pd.DatetimeIndex:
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
