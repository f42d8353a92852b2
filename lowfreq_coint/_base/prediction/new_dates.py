"""The dates of new rows, read as those of the fit were: their order and their place."""

from typing import Any

import numpy as np
import pandas as pd

from ..._errors import InputWarning, warn
from ..._input.columns import Columns
from ..._input.data import Data
from ..._input.dates import (
    Timeline,
    as_dates,
    check_dated,
    date_numbers,
    find_dates,
    read_timeline,
    warn_of_holes,
)
from ..._numerics import Array


def _read_together(old: pd.Index, new: pd.Index) -> pd.Index | None:
    """The old dates and then the new, as one index.

    Labels of one kind are read as one, because a few new labels alone may not show
    whether 01/02 is in January, or 1871.1 in October.
    """
    is_parsed = [isinstance(each, pd.DatetimeIndex | pd.PeriodIndex) for each in (old, new)]
    if not any(is_parsed) and old.nlevels == new.nlevels:
        reading = find_dates(old.append(new).set_names(old.names))[0]
        if reading is not None and not reading.dates.hasnans:
            return reading.dates if reading.dates.dtype.kind not in "iuf" else None

    readings = [find_dates(each)[0] for each in (old, new)]
    dates = [reading.dates for reading in readings if reading is not None]
    if len(dates) < 2 or any(each.dtype.kind in "iuf" or each.hasnans for each in dates):
        return None
    periods = [each for each in dates if isinstance(each, pd.PeriodIndex)]
    if len(periods) == 1:
        freq = periods[0].freq
        dates = [
            each if isinstance(each, pd.PeriodIndex) else each.tz_localize(None).to_period(freq)
            for each in dates
        ]
    elif not periods and (dates[0].tz is None) != (dates[1].tz is None):
        # Dates whose offsets vary are read as local times, and a few new ones may share one.
        dates = [each.tz_localize(None) for each in dates]
    return dates[0].append(dates[1]) if dates[0].dtype.kind == dates[1].dtype.kind else None


def _on_one_scale(old: pd.Index, new: pd.Index) -> tuple[Array, Array] | None:
    """Number both sets of labels, if they are dates or whole numbers of one kind."""
    both = _read_together(old, new)
    if isinstance(both, pd.DatetimeIndex | pd.PeriodIndex) and both[: len(old)].is_unique:
        ordered = both.unique().sort_values()
        numbers = date_numbers(ordered, getattr(old, "freq", None))[ordered.get_indexer(both)]
    elif old.dtype.kind == new.dtype.kind == "i" and old.is_unique and as_dates(old) is None:
        if new[0] == 0:  # a frame with no index counts from zero, wherever its rows belong
            return None
        numbers = old.append(new).to_numpy()
    else:
        return None
    old_numbers, new_numbers = numbers[: len(old)], numbers[len(old) :]
    return (old_numbers, new_numbers) if (np.diff(old_numbers) > 0).all() else None


def written_dates(data: Data, exog: Any) -> pd.Index | None:
    """What dates new rows: the columns that dated the fit, other columns, or the index."""
    if not isinstance(exog, pd.DataFrame) or not len(exog):
        return exog.index if isinstance(exog, pd.Series) else None
    fitted = None if data.formula is None else data.formula.date_columns
    names = [] if fitted is None else list(fitted.names)
    if not names or not set(names) <= set(exog.columns):
        reading = find_dates(exog.index, exog)[0]
        if reading is None or not reading.certain or any(k.in_index for k in reading.keys):
            return exog.index
        names = [key.name for key in reading.keys]
    return exog[names].set_index(names).index


def read_order(data: Data, exog: Any) -> tuple[Timeline, bool]:
    """Check new rows' dates as `fit` does. Return them, and whether they run backwards."""
    written, fitted = written_dates(data, exog), data.date_labels
    if written is None:
        return Timeline(), False
    index, frame = exog.index, exog if isinstance(exog, pd.DataFrame) else None
    both = None if fitted is None or not len(written) else _read_together(fitted, written)
    if fitted is not None and both is not None and both[: len(fitted)].is_monotonic_increasing:
        # The fit's dates show how to read labels that are too few to be read alone.
        dates = both[len(fitted) :].rename(written.names[0])
        if written is index:
            index, frame = dates, None
        else:
            index, frame = pd.RangeIndex(len(dates)), dates.to_frame(index=False)
    used = data.regressors if data.formula is None else list(data.formula.frame)
    timeline, is_newest_first = read_timeline(index, frame, used)
    warn_of_holes(timeline.take(slice(None, None, -1)) if is_newest_first else timeline)
    has_values = pd.DataFrame(exog).filter(used).notna().any(axis=1)
    check_dated(timeline, np.where(has_values, 0.0, np.nan), index)
    return timeline, is_newest_first


def positions_by_date(old_labels: pd.Index | None, new_labels: pd.Index | None) -> Array | None:
    """Where new labels lie in time, if they can be compared. The old ones count from zero."""
    if old_labels is None or new_labels is None or not len(new_labels):
        return None
    scale = _on_one_scale(old_labels, new_labels)
    if scale is None:
        return None
    old, new = scale
    beyond = (new - np.clip(new, old[0], old[-1])) / np.median(np.diff(old))
    return np.interp(new, old, np.arange(len(old))) + beyond


def new_positions(data: Data, table: Columns, exog: Any) -> Array:
    """Where new rows lie in time, counting the first row of the fit as zero."""
    rows, n = data.nobs + 1, len(table.values)
    pairs = [(data.date_labels, written_dates(data, exog)), (data.row_labels, table.labels)]
    for old_labels, new_labels in pairs:
        positions = positions_by_date(old_labels, new_labels)
        if positions is not None:
            return positions
    x = table.values[:, len(data.dummies) :]
    for first in (0, 1, -data.positions[0]):  # the rows of the fit, passed again
        skip = max(-first, 0)
        shared = min(n - skip, rows - first - skip)
        if shared > 0 and np.array_equal(x[skip:][:shared], data.x[first + skip :][:shared]):
            return first + np.arange(n)
    warn(
        "The new rows have no dates, so the trend takes them to follow the sample. Pass "
        "start= to place them.",
        InputWarning,
    )
    return rows + np.arange(n)
