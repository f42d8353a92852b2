"""Find, read and check the dates of a table. Other code imports from here alone."""

from .recognition import is_named_as_date, is_named_as_entity
from .spacing import date_numbers, find_holes, warn_of_holes
from .timeline import RowNames, Timeline, as_dates, check_dated, find_dates, read_timeline

__all__ = [
    "RowNames",
    "Timeline",
    "as_dates",
    "check_dated",
    "date_numbers",
    "find_dates",
    "find_holes",
    "is_named_as_date",
    "is_named_as_entity",
    "read_timeline",
    "warn_of_holes",
]
