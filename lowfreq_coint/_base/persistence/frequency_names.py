"""Read a frequency's name under any pandas. Pandas 2.2 renamed many, and 3 dropped the old."""

from __future__ import annotations

import re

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
