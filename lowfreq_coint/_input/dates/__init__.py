"""Find, read and check the dates of a table. Other code imports from here alone."""

from .recognition import unsortable_dates
from .spacing import date_numbers, warn_of_holes
from .timeline import Timeline, as_dates, check_dated, find_dates, read_timeline

__all__ = [
    "Timeline",
    "as_dates",
    "check_dated",
    "date_numbers",
    "find_dates",
    "read_timeline",
    "unsortable_dates",
    "warn_of_holes",
]
