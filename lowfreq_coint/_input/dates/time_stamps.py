"""Numbers that count time in units that we do not know, such as Unix time, under any name."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ..._numerics import Array
from .recognition import Key, Reading

_FEWEST_STEPS = 11
# Unix time passed the first in 1985. The second is Excel's number for a day in 1927.
_SMALLEST_UNIX_TIME, _SMALLEST_SERIAL = 5e8, 10_000


def _is_stamp(numbers: Array, key: Key) -> bool:
    """Whether numbers run one way by a usual step or its multiples, as data do not."""
    steps = np.diff(numbers) * np.sign(numbers[-1] - numbers[0])
    if len(steps) < _FEWEST_STEPS or not (steps > 0).all():
        return False
    if key.in_index and key.name is None:  # sorting a frame leaves its row numbers falling
        return numbers.min() >= _SMALLEST_SERIAL and steps.mean() >= 1.3
    if numbers.min() >= _SMALLEST_UNIX_TIME and (numbers % 1 == 0).all():
        return True  # trades, say, which come at any time
    multiples = steps / np.median(steps)
    return bool((np.abs(multiples - multiples.round()) <= 0.11 * multiples).all())  # 28 to 31


def likely_columns(frame: pd.DataFrame, used: Collection[str]) -> list[int]:
    """The unused numeric columns that run one way in a few rows. It spares a look at all."""
    kinds = enumerate(frame.dtypes.items())
    numeric = [j for j, (name, dtype) in kinds if dtype.kind in "iuf" and name not in used]
    rows = frame.iloc[len(frame) // 2 :][:6].iloc[:, numeric].to_numpy(float, na_value=np.nan)
    runs_one_way = (rows[1:] > rows[:-1]).all(0) | (rows[1:] < rows[:-1]).all(0)
    return np.compress(runs_one_way, numeric).tolist()


def falling_stamp(keys: list[Key]) -> Reading | None:
    """The time stamp among the keys, if it falls. Smaller numbers may only count the rows."""
    stamps = []
    for key in keys:
        if key.values.dtype.kind in "iuf":
            numbers = key.values.to_numpy(dtype=float, na_value=np.nan)
            known = numbers[np.isfinite(numbers)]
            if 2 * len(known) > len(numbers) and _is_stamp(known, key):
                stamps.append((known.max(), known[0] > known[-1], numbers, key))
    if not stamps:
        return None
    _, falls, numbers, key = max(stamps, key=lambda stamp: stamp[0])
    return Reading(pd.Index(numbers), (key,), certain=False) if falls else None
