"""Split a panel into its units."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..._errors import InputError, InputWarning, collected_warnings, warn
from ..._input.dates import (
    RowNames,
    find_dates,
    find_holes,
    is_named_as_date,
    is_named_as_entity,
)
from ..._input.labels import label_text
from ..._input.options import listed
from ..._numerics import Array
from ..._progress import no_progress, progress
from .._refitting import Warnings
from .calendar import look_like_times, read_calendar

_T = TypeVar("_T")
_MOST_NAMED = 50
_UNNAMED = (
    "Name the column that holds each row's {role} with {role}=, or index the data by entity "
    "and then time."
)


def _named_key(data: pd.DataFrame, name: Any, role: str) -> pd.Index:
    """The values of a column or an index level."""
    if isinstance(name, Hashable) and list(data.columns).count(name) == 1:
        return pd.Index(data[name])
    if name is not None and name in data.index.names:
        return data.index.get_level_values(name)
    known = listed([*data.columns, *(level for level in data.index.names if level is not None)])
    raise InputError(f"{role}={name!r} must name one column or index level. They are {known}.")


def _keys(data: pd.DataFrame, entity: Any, time: Any) -> tuple[pd.Index, list[pd.Index]]:
    """Each row's unit, and the one or more parts of its date."""
    levels = [data.index.get_level_values(k) for k in range(data.index.nlevels)]
    names = [] if time is None else time if isinstance(time, list) else [time]
    if entity is not None:
        entities = _named_key(data, entity, "entity")
    elif len(levels) > 1:
        entities = next((each for each in levels if each.name not in names), levels[0])
    else:
        raise InputError(_UNNAMED.format(role="entity"))
    times = [_named_key(data, name, "time") for name in names]
    if not times and len(levels) > 1:
        others = [each for each in levels if each is not entities]
        times = [each for each in others if entity is None or each.name != entity]

    if len(times) == 1 and pd.MultiIndex.from_arrays([entities, *times]).is_unique:
        return entities, times
    if len(times) <= 1 and entities.notna().any():
        # Look in the longest unit, as in a single series, for dates or for a year's quarters.
        own = data[entities == entities.value_counts().index[0]]
        reading = find_dates(own.index, own)[0]
        found = [] if reading is None else [key.name for key in reading.keys]
        if found == [None] and len(levels) == 1 and not times:
            times = levels
        elif found and None not in found and {each.name for each in times} < set(found):
            times = [_named_key(data, name, "time") for name in found]
    if not times:
        raise InputError(_UNNAMED.format(role="time"))
    return entities, times


def without_footer(data: pd.DataFrame, entity: Any, time: Any) -> pd.DataFrame:
    """Trim the last rows if they lack a unit or a date, and hold at most a note."""
    entities, times = _keys(data, entity, time)
    lacks_key = entities.isna() | times[0].isna()
    stop = len(data)
    while stop and lacks_key[stop - 1]:
        cells = data.iloc[stop - 1].dropna().tolist()
        if len(cells) > 1 or not all(isinstance(cell, str) for cell in cells):
            break
        stop -= 1
    return data.iloc[:stop]


def _complete(values: pd.Index, role: str) -> pd.Index:
    """The unit or the date of each row, which every row must have."""
    if values.hasnans:
        hint = " pandas reads the code NA as missing unless keep_default_na=False."
        raise InputError(
            f"The {role} of row {values.isna().argmax()} is missing. Fill it in or remove "
            f"the row.{hint if role == 'entity' else ''}"
        )
    if isinstance(values, pd.CategoricalIndex):
        values = values.astype(values.categories.dtype)
    return pd.Index(values.infer_objects(), name=values.name)


def _check_roles(entities: pd.Index, times: pd.Index, were_named: bool) -> None:
    """Object if the units look more like times than the times do."""
    if times.nlevels > 1:
        return
    if is_named_as_date(times.name) and not is_named_as_date(entities.name):
        return
    if entities.dtype.kind in "iuf" and is_named_as_entity(entities.name):
        return  # codes such as 2001 to 2030
    if look_like_times(entities) <= look_like_times(times):
        return
    message = (
        f"Entity and time look swapped: the units would be {label_text(entities[0])} and the "
        f"like, and the times {label_text(times[0])} and the like. Exchange entity= and time=, "
        "or the levels of the index, with swaplevel(). If they are right, name the times "
        "'time' and the units 'id'."
    )
    if were_named and not is_named_as_entity(times.name):  # cohorts by their age, perhaps
        warn(message, InputWarning)
    else:
        raise InputError(message)


class Layout:
    """Where each unit's observations are in a long table.

    ``calendar`` has every date, oldest first. ``units`` are in order of first appearance.
    """

    def __init__(self, data: pd.DataFrame, entity: Any, time: Any) -> None:
        entities, parts = _keys(data, entity, time)
        entities, parts = _complete(entities, "entity"), [_complete(p, "time") for p in parts]
        times = parts[0] if len(parts) == 1 else pd.MultiIndex.from_arrays(parts)
        codes, units = entities.factorize()
        self.units = units.rename(entities.name)
        if len(units) < 2:
            raise InputError(
                f"A group mean needs at least two units, and the data have {len(units)}. For "
                "one, use the estimator itself."
            )
        _check_roles(entities, times, were_named=entity is not None and time is not None)
        is_variable = ~data.columns.isin([entities.name, *times.names])
        has_values = data.loc[:, is_variable].select_dtypes("number").notna().any(axis=1)
        self.calendar, self._dates, self._positions = read_calendar(
            times, codes, has_values.to_numpy()
        )

        dated = np.flatnonzero(self._positions >= 0)
        keys = [codes[dated], self._positions[dated]]
        repeated = pd.MultiIndex.from_arrays(keys).duplicated()
        if repeated.any():
            row = dated[repeated.argmax()]
            date = RowNames(self.calendar).text(self._positions[row])
            raise InputError(
                f"Unit {label_text(entities[row])} has the date {date} more than once. Keep "
                "one row for each unit and date."
            )
        order = dated[np.lexsort(keys[::-1])]
        ends = np.cumsum(np.bincount(codes[dated], minlength=len(units)))
        self._rows = dict(zip(self.units, np.split(order, ends[:-1]), strict=True))

    def _keeps_own_calendar(self, positions: Array) -> bool:
        """Whether a unit's dates are even by themselves, as with a market's own holidays."""
        if self._dates is None or len(positions) < 3:
            return False
        dates = self._dates[positions]
        if dates.dtype.kind in "iuf":
            return not np.ptp(np.diff(dates))
        holes, has_usual_step = find_holes(dates)
        return has_usual_step and not len(holes)

    def take(self, table: Any, unit: Hashable) -> Any:
        """A unit's part of a table, by date. A hole in its dates becomes missing rows."""
        rows = self._rows[unit]
        positions = self._positions[rows]
        own = table.iloc[rows].set_axis(self.calendar[positions])
        has_gaps = len(rows) > 0 and np.ptp(positions) >= len(rows)
        if not has_gaps or self._keeps_own_calendar(positions):
            return own
        return own.reindex(self.calendar[positions[0] : positions[-1] + 1])


def for_each_unit(
    units: Any, function: Callable[[Any], _T], failures: dict[Any, str] | None = None
) -> tuple[dict[Any, _T], Warnings]:
    """Apply a function to each unit, and collect the warnings instead of issuing them.

    A unit that fails is an error, unless there are ``failures`` to which to add it.
    """
    done: dict[Any, _T] = {}
    warnings: Warnings = {}
    reasons: dict[Any, str] = {}
    for unit in progress(units, "Units"):
        with collected_warnings() as seen, no_progress():
            try:
                done[unit] = function(unit)
            except InputError as error:
                # A warning that came before the error often has its cause.
                before = [text for kind, text in dict.fromkeys(seen) if kind is InputWarning]
                reasons[unit] = " ".join([*before, str(error)])
        if seen and unit in done:
            warnings[unit] = list(dict.fromkeys(seen))
    if not reasons:
        return done, warnings
    if not done:
        raise InputError(f"No unit can be fitted. {first_reason(reasons)}")
    if failures is None or len(done) < 2:
        remedy = "Mend them, or pass on_failure='skip'."
        raise InputError(
            f"{len(reasons)} of {len(reasons) + len(done)} units cannot be fitted: "
            f"{unit_list(reasons, _MOST_NAMED)}. "
            f"{remedy if len(done) > 1 else 'A mean needs two.'} {first_reason(reasons)}"
        )
    failures |= reasons
    return done, warnings


def first_reason(reasons: dict[Any, str]) -> str:
    """Why the first of some units cannot be fitted."""
    unit, reason = next(iter(reasons.items()))
    return f"In unit {label_text(unit)}: {reason}"


def unit_list(units: Iterable[Any], most: int = 10) -> str:
    """The names of some units, or of the first few."""
    names = [label_text(unit) for unit in units]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def spread_over_calendar(calendar: pd.Index, dated: list[tuple[pd.Index, Array]]) -> Array:
    """Lay the units' values out by unit and date, with NaN where a unit has none."""
    table = np.full((len(dated), len(calendar), *dated[0][1].shape[1:]), np.nan)
    for own, (dates, values) in zip(table, dated, strict=True):
        own[calendar.get_indexer(dates)] = values
    return table
