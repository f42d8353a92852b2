"""How summaries and messages name a row: by its date, at the frequency of the series."""

from __future__ import annotations

import pandas as pd

from ..labels import date_writer
from .timeline import find_dates


class RowNames:
    """The names of rows that have these labels. Without any, they count from ``first``."""

    def __init__(self, labels: pd.Index | None, first: int = 0) -> None:
        self.noun, self.text = "row ", lambda row: str(first + row)
        if labels is None:
            return
        reading = find_dates(labels)[0]
        self.text = date_writer(labels, reading and reading.dates)
        if reading is not None:
            # Whole numbers may be years, or the row numbers that a slice of a frame left.
            doubtful = f"{labels.name} = " if labels.name else "index "
            self.noun = "" if reading.certain or labels.dtype.kind not in "iuf" else doubtful

    def describe(self, row: int) -> str:
        """Such as '1953-04' for a date, and 'row 7' otherwise."""
        return self.noun + self.text(row)

    def span(self, first: int, last: int) -> str:
        """Such as '1900 to 1989', or 'rows 0 to 89'."""
        return f"{self.noun.replace('row ', 'rows ')}{self.text(first)} to {self.text(last)}"
