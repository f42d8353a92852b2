"""Dates written as text. One label shows the layout, and pandas parses them all.

The labels are joined into one string for each rewrite, which is many times faster than
rewriting them in turn.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._numerics import Array
from .from_numbers import days, periods, read_numbers, year_and_part

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LONGEST_DATE = 60
_LATEST_TWO_DIGIT_YEAR = 2039

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d(:[\d.]+)?)?)?")
_NUMBER = re.compile(r"\d{4,8}(\.\d+)?")
_CLOCK = re.compile(r"[ t]\d\d?:\d\d(?P<seconds>:\d\d)?(?P<fraction>\.\d+)?(?P<half> ?[ap]m)?$")
_OFFSET = re.compile(r"(?<=:\d\d)(\.0+)? ?(z|utc|gmt|[ecmp][sd]t|[+-]\d\d:?\d\d)$", re.M)
# A mark for a footnote, for a provisional, revised or estimated figure, or a World Bank code.
_FOOTNOTE = re.compile(r"(?<=\d) ?(\*+|\(\w\)|\[\w+\]|[pre])$", re.M)
_EUROSTAT_DAY = re.compile(r"(\d{4})m(\d\d)d(\d\d)")
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* *")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
_LONG_MONTH = re.compile(rf"({'|'.join(MONTHS)})[a-z]+")
_FIELD = re.compile(r"\d+|[a-z]+")
_YEAR_INSIDE = re.compile(r"(?<!\d)(1[5-9]\d\d|2[01]\d\d)(?!\d)")

# Ways to write a year and a part of it, with the parts in a year (0 for 4 or 12).
_YEAR, _ANY_YEAR, _GAP = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)", r"[-:/._' ]{0,3}"
_QUARTER = r"(?:q|qtr|quarter|t) ?0?"
_PERIODS = [
    (re.compile(rf"^(?:{pattern}|.*)$", re.M), per_year)
    for pattern, per_year in (
        (rf"{_ANY_YEAR}{_GAP}{_QUARTER}(?P<part>[1-4])", 4),
        (rf"{_QUARTER}(?P<part>[1-4]){_GAP}{_ANY_YEAR}", 4),
        (rf"(?P<part>[1-4]) ?(?:q|qtr|quarter){_GAP}{_ANY_YEAR}", 4),
        (rf"{_YEAR}{_GAP}(?P<part>[1-4]) ?(?:q|qtr|quarter)", 4),
        (rf"{_YEAR}{_GAP}(?P<part>iv|i{{1,3}})", 4),
        (rf"{_YEAR}{_GAP}m(?P<part>\d\d?)", 12),
        (rf"m(?P<part>\d\d?)[-:/._ ]{_YEAR}", 12),
        (rf"{_YEAR}{_GAP}[hs](?P<part>[12])", 2),
        (rf"{_YEAR}{_GAP}w(?P<part>\d\d?)", 52),
        (rf"{_YEAR}[-:/_ (](?P<part>\d\d?)\)?", 0),
        (rf"(?:[a-z]{{1,2}} ?)?{_YEAR}(?P<part>)(?: \[yr\d{{4}}\])?", 1),
    )
]
_PARTS = {"": 1, "i": 1, "ii": 2, "iii": 3, "iv": 4}


def full_years(two_digits: Array) -> Array:
    """Give two-digit years their century, so that a long series runs on through 1999."""
    years = _LATEST_TWO_DIGIT_YEAR - (_LATEST_TWO_DIGIT_YEAR - two_digits) % 100
    known = np.isfinite(years)
    steps = np.diff(years[known], prepend=years[known][:1])
    centuries = np.cumsum(np.where(np.abs(steps) >= 98, -np.sign(steps), 0))
    years[known] += 100 * (centuries - centuries.max(initial=0))
    return years


def _weeks(year: Array, week: Array) -> pd.Index:
    """The Mondays of ISO weeks, or a day in each of Stata's 52 weeks."""
    fourth = days(year, np.ones_like(year), np.full_like(year, 4))
    has_long_years = np.nanmax(week) > 52
    first_week = fourth - pd.to_timedelta(fourth.day_of_week * has_long_years, "D")
    return first_week + pd.to_timedelta(7 * (week - 1), "D")


def _read_periods(text: str, example: str) -> pd.Index | None:
    for pattern, per_year in _PERIODS:
        match = pattern.match(example)
        if match is None or match["year"] is None:
            continue
        groups = pattern.findall(text)
        years, parts = (
            [found[pattern.groupindex[name] - 1] for found in groups]
            for name in ("year", "part")
        )
        year = np.array([each or "nan" for each in years], dtype=float)
        part = np.array([_PARTS.get(each, each) for each in parts], dtype=float)
        if len(match["year"]) == 2:
            year = full_years(year)
        if per_year == 0:
            is_fiscal_year = np.mean((year + 1) % 100 == part) > 0.5  # 1970/71
            return periods(year, 1, 1) if is_fiscal_year else year_and_part(year, part)
        if per_year == 2:
            return periods(year, 2 * part - 1, 4)
        return _weeks(year, part) if per_year == 52 else periods(year, part, per_year)
    return None


def _formats(date: str) -> Iterator[str]:
    """The `strptime` formats that a date could have, the most usual first."""
    fields = _FIELD.findall(date)
    if len(fields) == 1 and len(date) == 8:
        yield from ("%Y%m%d", "%m%d%Y", "%d%m%Y")
    orders = {2: ("my", "ym"), 3: ("mdy", "dmy", "ymd")}.get(len(fields), ())
    for order in orders:
        codes = []
        for field, role in zip(fields, order, strict=True):
            if field.isdigit() and len(field) <= 2:
                codes.append(f"%{role}")
            elif field.isdigit() and len(field) == 4 and role == "y":
                codes.append("%Y")
            elif field in MONTHS and role == "m":
                codes.append("%b")
        if len(codes) == len(fields):
            yield _FIELD.sub("{}", re.sub(r"[{}%]", "", date)).format(*codes)


def _split_clock(label: str) -> tuple[str, str]:
    """The date in a label, and the format of any time of day that follows it."""
    clock = _CLOCK.search(label)
    if clock is None:
        return label, ""
    codes = clock[0][0] + ("%I:%M" if clock["half"] else "%H:%M")
    codes += ":%S" if clock["seconds"] else ""
    codes += ".%f" if clock["fraction"] else ""
    codes += clock["half"][:-2] + "%p" if clock["half"] else ""
    return label[: clock.start()], codes


def _with_centuries(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    if dates.isna().all():
        return dates
    instants = dates.to_numpy()
    months = instants.astype("datetime64[M]")
    years = np.where(dates.isna(), np.nan, months.astype(np.int64) // 12 + 1970)
    shift = np.nan_to_num(12 * (full_years(years % 100) - years)).astype("timedelta64[M]")
    return pd.DatetimeIndex((months + shift).astype("datetime64[s]") + (instants - months))


def _oddness(dates: pd.DatetimeIndex) -> tuple[int, float]:
    """The labels that a reading misses, and how unevenly it spaces the others.

    The second number is near 1 for dates in steady order. If the days were taken for
    months, or the years for days, the dates bunch or jump about, and it is far larger.
    """
    known = dates.asi8[~dates.isna()].astype(float)
    steps = np.abs(np.diff(known))
    steps = steps[steps > 0]
    return len(dates) - len(known), steps.mean() / steps.min() if len(steps) else 1.0


def read_unsortable(numbers: Array) -> pd.Index | None:
    """Dates in digits that do not sort: 1.1970, 11970, 31011970, 701, 7001 and 700131.

    A reader of CSV files takes these for numbers, and drops any leading zero. Every one
    must fit the layout, so a count or a serial date never does.
    """
    known = np.unique(numbers[np.isfinite(numbers)]).astype(float)
    if len(known) <= 12 or known[0] <= 0 or known[-1] >= 1e8:
        return None
    scale = 10_000 if known[-1] < 13 else 1  # 1.1970
    digits = np.round(known * scale)
    if np.abs(digits - known * scale).max() > 0.01 or np.ptp(digits) < 2 * len(digits):
        return None

    whole = np.round(np.where(np.isfinite(numbers), numbers, np.nan).astype(float) * scale)
    front, back, first = whole // 10_000, whole % 10_000, np.ones(len(whole))
    layouts = [(back, front, first), (back, front // 100, front % 100)]
    layouts.append((back, front % 100, front // 100))
    if digits[-1] < 10_000:
        layouts = [(full_years(back // 100), back % 100, first)]
        if digits[-1] < 1000:
            layouts.append((full_years(back // 10), 3 * (back % 10) - 2, first))
    elif digits[-1] < 1_000_000 and scale == 1:
        layouts.append((full_years(front), back // 100, back % 100))
    readings = [
        dates
        for dates in (days(*layout) for layout in layouts)
        if dates.isna().sum() == np.isnan(whole).sum()
        and dates.month.nunique() > 1
        and 1800 <= dates.year.min() <= dates.year.max() <= 2150
    ]
    return min(readings, key=_oddness, default=None)


def _read_days(text: str, example: str) -> pd.Index | None:
    """Parse in each possible format, and keep the reading that looks like a series."""
    for noise, replacement in (
        (_OFFSET, ""),  # the local clock is what dates a row
        (_WEEKDAY, ""),
        (_ORDINAL, ""),
        (_EUROSTAT_DAY, r"\1-\2-\3"),
    ):
        if noise.search(example):
            text, example = noise.sub(replacement, text), noise.sub(replacement, example)
    if any(month in example for month in MONTHS):
        text, example = (_LONG_MONTH.sub(r"\1", each) for each in (text, example))
        text, example = (each.replace(". ", " ") for each in (text, example))
    date, clock = _split_clock(example)
    labels = np.array(text.split("\n"), dtype=object)

    readings = []
    for layout in _formats(date):
        dates = pd.to_datetime(labels, format=layout + clock, errors="coerce", cache=False)
        if "%y" in layout:
            dates = _with_centuries(dates)
        missed, unevenness = _oddness(dates)
        if not missed and unevenness < 1.6:  # business days have 1.4
            return dates
        readings.append(((missed, unevenness), dates))
    return min(readings, key=lambda reading: reading[0])[1] if readings else None


def _read_like(text: str, example: str) -> pd.Index | None:
    """Read every line of the text that has the layout of the example."""
    if _NUMBER.fullmatch(example):
        numbers = pd.to_numeric(np.array(text.split("\n"), dtype=object), errors="coerce")
        dates = read_numbers(numbers)
        # As text, 1970.1 can be January and 1970.10 October.
        if "." in example and all(f"{end}\n" in text for end in (".1", ".10")):
            return _read_periods(text.replace(".", ":"), example.replace(".", ":"))
        if dates is not None and not dates.isna().all():
            return dates
    dates = _read_periods(text, example)
    return _read_days(text, example) if dates is None else dates


def _as_lines(labels: list[str]) -> str:
    """The labels in lower case, one to a line, without stray spaces or footnote marks."""
    text = "\n".join(map(str.strip, labels))
    if text.count("\n") >= len(labels) or not text.isascii() or "  " in text:
        text = "\n".join(" ".join(label.split()) for label in labels)
    return text.lower()


def could_be_date(label: str) -> bool:
    """Whether one label is worth parsing. It spares a look at a column of names."""
    return len(label) <= _LONGEST_DATE and sum(map(str.isdigit, label)) >= 2


def read_text(labels: list[str], example: str) -> pd.Index | None:
    """Parse labels that are written like the example, with NaT for any others."""
    if _ISO.fullmatch(example) and len(example) > 7:
        try:
            return pd.DatetimeIndex(pd.to_datetime(labels, format="ISO8601", cache=False))
        except (ValueError, TypeError):
            pass  # a footer, say; the slower way below marks it
    text, example = _as_lines(labels), _FOOTNOTE.sub("", _as_lines([example]))
    dates = _read_like(text, example)
    if dates is not None and dates.hasnans:
        dates = _read_like(_FOOTNOTE.sub("", text), example)
    return dates


def years_inside(labels: list[str]) -> pd.Index:
    """The year in each label. This is all that we can tell from 'Mai 1970' or '1970年5月'."""
    found = (_YEAR_INSIDE.search(label) for label in labels)
    return periods(np.array([float(match[1]) if match else np.nan for match in found]), 1, 1)


def sample_runs_backwards(labels: list[str]) -> bool:
    """Whether a dozen labels run newest first, when pandas guesses the layout of each."""
    sample = labels[:: max(len(labels) // 12, 1)]
    dates = pd.to_datetime(sample, format="mixed", errors="coerce", utc=True).dropna()
    return 2 * len(dates) > len(sample) > 2 and np.mean(dates[1:] < dates[:-1]) > 0.8
