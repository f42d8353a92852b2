"""Recognise several series stacked in one table."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._errors import InputError
from .recognition import Key, Reading, divides_time, names_entities

# With fewer repeated dates than this share, the cause is an overlap or a slip.
_REPEATED_SHARE = 0.2


def mostly_repeated(dates: pd.Index) -> bool:
    """Whether dates repeat throughout, as in a panel, and not just here and there."""
    return bool(dates.duplicated().mean() >= _REPEATED_SHARE)


def advice(entity: str = "...", time: str = "...") -> str:
    """What to do with a panel."""
    return (
        "Select one of its series, or fit them all with lc.GroupMean.from_formula(formula, "
        f"data, entity={entity}, time={time})."
    )


def _entity(reading: Reading, others: Iterable[Key]) -> Key | None:
    """A key with few values, none of which has a date twice."""
    dated = ~reading.dates.isna()
    date_codes = pd.factorize(reading.dates[dated])[0]
    most_on_one_date = np.bincount(date_codes).max()
    for key in sorted(others, key=names_entities, reverse=True):
        try:
            codes, members = pd.factorize(key.values[dated], use_na_sentinel=False)
        except TypeError:  # lists, say, which cannot be labels
            continue
        most_members = len(codes) // 3 if names_entities(key) else 2 * most_on_one_date
        if len(members) > most_members or divides_time(key):
            continue
        if pd.Index(date_codes * len(members) + codes).is_unique:
            return key
    return None


def _starts_again(dates: pd.Index) -> bool:
    """Whether the dates run one way in long stretches, and jump back between them."""
    forwards, backwards = np.mean(dates[1:] > dates[:-1]), np.mean(dates[1:] < dates[:-1])
    return max(forwards, backwards) >= 0.7 and min(forwards, backwards) > 0


def refuse_panel(reading: Reading, others: list[Key]) -> None:
    """Refuse dates that repeat because the rows belong to several entities."""
    dates = reading.dates.dropna()
    if not mostly_repeated(dates):
        return
    name = reading.keys[0].name
    time = repr(name) if name is not None and len(reading.keys) == 1 else "..."
    entity = _entity(reading, others)
    if entity is not None:
        is_named, count = entity.name is not None, entity.values.nunique()
        where = repr(entity.name) if is_named else "a level of the index"
        raise InputError(
            f"The data are a panel: the dates are repeated for {count} values "
            f"of {where}, and a model takes one series. "
            + advice(where if is_named else "...", time)
        )
    if reading.certain and _starts_again(dates):
        raise InputError(
            "The data look like a panel: the dates start again and are repeated, as when "
            f"series are stacked, and a model takes one series. {advice(time=time)}"
        )
