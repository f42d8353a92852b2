"""Dates as people write them: their order, their holes, and their use in predictions."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc

from ..helpers import simulated

pytestmark = pytest.mark.filterwarnings("error::lowfreq_coint.InputWarning")

ROWS = 120
YEARS = pd.period_range("1900", periods=ROWS, freq="Y")
QUARTERS = pd.period_range("1959Q1", periods=ROWS, freq="Q")
MONTHS = pd.period_range("1995-01", periods=ROWS, freq="M")
DAYS = pd.bdate_range("2015-01-01", periods=ROWS)
HOURS = pd.date_range("2015-03-05", periods=ROWS, freq="60min")
WEEKS = pd.date_range("2015-01-05", periods=ROWS, freq="7D")
NEW_YORK = DAYS.tz_localize("America/New_York")
SHILLER = np.round(MONTHS.year + MONTHS.month / 100, 2)
SERIAL_MONTHS = (MONTHS.to_timestamp() - pd.Timestamp("1899-12-30")).days
ROMAN = np.array(["I", "II", "III", "IV"], dtype=object)

# Each spelling has a name, as in a file, and the labels.
SPELLINGS = {
    **{
        pattern: ("Date", DAYS.strftime(pattern))
        for pattern in (
            *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%m/%d/%y"),
            *("%d/%m/%y", "%y-%m-%d", "%b %d, %Y", "%d-%b-%y", "%d %B %Y", "%d%b%Y"),
            *("%A, %B %d, %Y", "%b. %dth, %Y", " %Y-%m-%d ", "%Y-%m-%dT%H:%M:%SZ"),
            "%YM%mD%d",
        )
    },
    **{
        pattern: ("month", MONTHS.strftime(pattern))
        for pattern in (
            *("%Y-%m", "%YM%m", "%Y:%m", "%Y.%m", "%m/%Y", "%b %Y", "%B %Y", "%b-%y", "%Y %b"),
            *("%Y%m", "01/%m/%Y", "%m/01/%y"),
        )
    },
    **{
        pattern: (None, QUARTERS.strftime(pattern))
        for pattern in (
            *("%YQ%q", "%Yq%q", "%Y-Q%q", "%Y:%q", "Q%q %Y", "Q%q-%y", "%qQ%Y", "%qQ%y"),
            *("%m/%d/%y", "%Y Qtr %q", "%YQ%q [YR%YQ%q]"),
        )
    },
    **{
        pattern: (None, YEARS.strftime(pattern))
        for pattern in ("%Y", "YR%Y", "%Y [YR%Y]", "FY %Y")
    },
    "chinese": (None, [f"{month.year}年{month.month}月" for month in MONTHS]),
    "hours": ("time", HOURS.strftime("%m/%d/%Y %I:%M %p")),
    "offsets": ("Date", NEW_YORK.astype(str)),
    "offset objects": ("Date", [pd.Timestamp(str(day)) for day in NEW_YORK]),
    "date objects": (None, DAYS.date),
    "categories": (None, pd.Categorical(MONTHS.strftime("%b %Y"))),
    "weeks": (None, WEEKS.strftime("%G-W%V")),
    "roman": (None, QUARTERS.strftime("%Y:") + ROMAN[QUARTERS.quarter - 1]),
    "stata months": ("mdate", [f"{month.year}m{month.month}" for month in MONTHS]),
    "unpadded": (None, [f"{month.year}.{month.month}" for month in MONTHS]),
    "fiscal": (None, [f"{year}/{(year + 1) % 100:02}" for year in YEARS.year]),
    "footnotes": ("Year", [*YEARS[:-2].astype(str), "2018*", "2019 (p)"]),
    "years": ("Year", YEARS.year),
    "float years": ("year", YEARS.year * 1.0),
    "nullable years": ("year", YEARS.year.astype("Int64")),
    "yyyyq": ("yyyyq", QUARTERS.year * 10 + QUARTERS.quarter),
    "yyyymm": (None, MONTHS.year * 100 + MONTHS.month),
    "yyyymmdd": (None, DAYS.strftime("%Y%m%d").astype(int)),
    "shiller": ("Date", SHILLER),
    "shiller as text": ("Date", [str(number) for number in SHILLER]),
    "single precision": ("Date", SHILLER.astype("float32")),
    "mid-month fractions": ("Fraction", MONTHS.year + (MONTHS.month - 0.5) / 12),
    "quarter fractions": ("time", QUARTERS.year + (QUARTERS.quarter - 1) / 4),
    "quarter decimals": ("obs", QUARTERS.year + QUARTERS.quarter / 10),
    "month, point, year": ("Monat", MONTHS.strftime("%m.%Y").astype(float)),
    "mmyyyy": ("date", MONTHS.strftime("%m%Y").astype(int)),
    "ddmmyyyy": ("date", DAYS.strftime("%d%m%Y").astype(int)),
    "mmddyyyy": ("date", DAYS.strftime("%m%d%Y").astype(int)),
    "yymm": ("date", MONTHS.strftime("%y%m").astype(int)),
    "yymm like years": ("date", (MONTHS + 180).strftime("%y%m").astype(int)),
    "yymmdd": ("date", MONTHS.strftime("%y%m01").astype(int)),
    "stata counts": ("date", np.arange(ROWS) - 4),
}
SEVERAL_KEYS = {
    "year, quarter": {"year": QUARTERS.year, "quarter": QUARTERS.quarter},
    "year, period": {"year": QUARTERS.year, "period": QUARTERS.quarter},
    "labour statistics": {"Year": MONTHS.year, "Period": MONTHS.strftime("M%m")},
    "month names": {"Year": MONTHS.year, "Month": MONTHS.strftime("%B")},
    "year, month, day": {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day},
    "one country": {"country": ["US"] * ROWS, "Year": YEARS.year},
}
KEYS = {key: {name: labels} for key, (name, labels) in SPELLINGS.items()} | SEVERAL_KEYS
VALUES = simulated(ROWS)[["y", "x"]].reset_index(drop=True)
PLAIN = lc.FMOLS(*VALUES[:-10].to_numpy().T, trend="ct").fit(bandwidth=4)


def dated(keys, way):
    """The data, with the dates where a way of passing them needs them."""
    if way == "column":
        return VALUES.assign(**{name or "Unnamed: 0": labels for name, labels in keys.items()})
    levels = [pd.Index(labels).rename(name) for name, labels in keys.items()]
    return VALUES.set_axis(pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0])


def model(frame, way="index", **keywords):
    if way == "arrays":
        return lc.FMOLS(frame["y"], frame["x"], **keywords)
    if way == "column":  # as a file is read
        frame = frame.reset_index(drop=True)
    return lc.FMOLS.from_formula("y ~ x", frame, **keywords)


@pytest.mark.parametrize(
    ("spelling", "way"),
    [
        # The quick tests take each spelling one way, in turn.
        pytest.param(spelling, way, marks=[pytest.mark.slow] * ((number + turn) % 2))
        for number, spelling in enumerate(KEYS)
        for turn, way in enumerate(["arrays", "column"])
    ],
)
def test_each_spelling_is_read_as_time(spelling, way):
    frame = dated(KEYS[spelling], way)
    model(frame, way)
    with pytest.warns(lc.InputWarning, match="newest first, so the rows were sorted") as seen:
        results = model(frame.iloc[-11::-1], way, trend="ct").fit(bandwidth=4)
    assert len(seen) == 1
    assert_allclose(results.params, PLAIN.params)

    new = frame.iloc[-3:].reset_index(drop=True) if way == "column" else frame.iloc[-3:]
    assert_allclose(results.predict(new), PLAIN.predict(new["x"].to_numpy(), start=ROWS - 3))
    with pytest.warns(lc.InputWarning, match="hole between"):
        model(frame.iloc[np.r_[:30, 50:ROWS]], way)


@pytest.mark.parametrize("way", ["arrays", "index", "column"])
@pytest.mark.parametrize(
    ("name", "labels"),
    [
        (None, YEARS.year),
        ("time", np.arange(ROWS)),
        ("Date", [day.ctime() for day in DAYS]),
        ("Season", MONTHS.strftime("Harvest %Y, part %m")),
        ("Datum", MONTHS.strftime("%b %Y").str.replace("May", "Mai").str.replace("Dec", "Dez")),
    ],
)
def test_doubtful_dates_get_a_warning_and_are_not_moved(name, labels, way):
    frame = dated({name: labels}, way)
    model(frame, way)
    with pytest.warns(lc.InputWarning, match="runs newest first.*used as given"):
        assert_allclose(model(frame[::-1], way).endog, VALUES["y"][::-1])


@pytest.mark.parametrize(
    "keys",
    [
        {"Year": QUARTERS.year.where(QUARTERS.quarter == 1), "Quarter": QUARTERS.quarter},
        {"Date": [each.strftime("Q%q" if each.quarter > 1 else "%Y Q1") for each in QUARTERS]},
        {"Date": (DAYS - pd.Timedelta(weeks=9)).strftime("day %j of %Y")},
    ],
    ids=["merged cells", "year once", "two years"],
)
def test_a_column_that_shows_few_years_still_shows_their_order(keys):
    frame = dated(keys, "column")
    model(frame, "column")
    with pytest.warns(lc.InputWarning, match="runs newest first.*used as given"):
        model(frame[::-1], "column")


def test_ordinary_tables_stay_quiet():
    rng = np.random.default_rng(0)
    frame = VALUES.assign(
        level=np.linspace(2100, 1500, ROWS).round(),
        price=1900 + rng.normal(size=ROWS).cumsum(),
        quoted=[f"{price:.2f}" for price in rng.uniform(1500, 2000, ROWS)],
        volume=rng.integers(10**7, 2 * 10**7, ROWS),
        t=rng.integers(0, 30, ROWS),
        time=rng.uniform(size=ROWS),
        quarter=QUARTERS.quarter,
        month=MONTHS.month,
        year=MONTHS.year,
        code=[f"A{number}" for number in rng.integers(1000, 3000, ROWS)],
        downloaded="2024-05-01",
        notes=None,
    )
    for name in frame.columns[2:]:
        model(frame[["y", "x", name]])
    model(frame.drop(columns=["quarter", "month"]))
    # Sorting a file that ran newest first leaves the row numbers running backwards.
    model(VALUES.set_axis(range(ROWS, 0, -1)))
    model(VALUES.set_axis(range(2000, 2000 - ROWS, -1)).assign(Date=DAYS))


def test_an_index_of_serial_dates_that_falls():
    serials = VALUES.set_axis((DAYS - pd.Timestamp("1899-12-30")).days)
    model(serials)
    with pytest.warns(lc.InputWarning, match="newest first, from 42172 to 42005"):
        model(serials[::-1])


@pytest.mark.parametrize("labels", [HOURS.strftime("%Y%m%d%H%M"), YEARS[70:].strftime("%y")])
def test_other_digits_that_are_called_a_date(labels):
    frame = VALUES[: len(labels)].set_axis(labels.rename("Date"))
    model(frame)
    with pytest.warns(lc.InputWarning, match="so the rows were sorted"):
        assert_allclose(model(frame[::-1]).endog, frame["y"])


def test_a_counter_does_not_hide_the_dates():
    frame = VALUES.assign(t=range(ROWS), Date=MONTHS[::-1].astype(str))
    with pytest.warns(lc.InputWarning, match="'Date' runs newest first"):
        results = model(frame).fit()
    assert "1995-01 to 2004-12" in str(results.summary())


@pytest.mark.parametrize("way", ["arrays", "index", "column"])
@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "Q%q %Y", "years", "shiller", "date objects"])
def test_a_footer_is_trimmed_and_a_total_is_named(spelling, way):
    name, labels = SPELLINGS[spelling]
    footer = [np.nan, "Source: Table 3, revised 2021"]
    labels = pd.Index([*labels[::-1], *footer], dtype=object, name=name)
    frame = VALUES[::-1].reindex([*range(ROWS)[::-1], -1, -2]).set_axis(labels)
    with pytest.warns(lc.InputWarning, match="newest first"):
        found = model(frame.reset_index() if way == "column" else frame, way)
    assert_allclose(found.endog, VALUES["y"])

    frame = frame[:ROWS][::-1].copy()
    frame.loc["Total"] = frame.sum()
    with pytest.raises(lc.InputError, match="'Total' has values but no date"):
        model(frame.reset_index() if way == "column" else frame, way)


MONTH_NUMBERS = list(MONTHS.year * 100 + MONTHS.month)
SEVERAL_FREQUENCIES = {
    "ken french": [*MONTH_NUMBERS[:108], *range(1995, 2007)],
    "ken french as text": [*map(str, MONTH_NUMBERS[:108]), *map(str, range(1995, 2007))],
    "a thirteenth month": [100 * (1995 + row // 13) + row % 13 + 1 for row in range(ROWS)],
    "years, then quarters": [*map(str, range(1959, 1983)), *QUARTERS[:96].strftime("%Y Q%q")],
    "three frequencies": [
        *map(str, range(1959, 1994)),
        *QUARTERS[:40].strftime("%Y Q%q"),
        *MONTHS[:45].strftime("%Y %b"),
    ],
}


@pytest.mark.parametrize("way", ["arrays", "column"])
@pytest.mark.parametrize("layout", SEVERAL_FREQUENCIES)
def test_several_frequencies_are_refused(layout, way):
    with pytest.raises(lc.InputError, match=r"no date like the others.*one frequency"):
        model(dated({None: SEVERAL_FREQUENCIES[layout]}, way), way)


def test_annual_rows_without_y_are_a_footer():
    frame = dated({None: SEVERAL_FREQUENCIES["ken french"]}, "column")
    frame.loc[108:, "y"] = np.nan
    assert_allclose(model(frame).endog, VALUES["y"][:108])


def test_a_blank_date_is_named():
    frame = VALUES.assign(year=[*YEARS.year[:-1], np.nan])
    with pytest.warns(lc.InputWarning, match="date of row 119 is missing from 'year'"):
        model(frame)
    with pytest.raises(lc.InputError, match="date of row 119 is missing"):
        model(frame.set_index("year"))


def test_disorder_names_its_cause():
    text = VALUES.set_axis(QUARTERS.strftime("%m/%d/%Y")).sort_index()
    with pytest.raises(lc.InputError, match=r"text, which sorts alphabetically.*to_datetime"):
        model(text)
    iso = VALUES.set_axis(MONTHS.astype(str)).iloc[np.r_[:5, 6, 5, 7:ROWS]]
    with pytest.raises(lc.InputError, match=r"at 1995-06. Sort the data with sort_index"):
        model(iso)
    years = VALUES.assign(year=YEARS.year)
    with pytest.warns(lc.InputWarning, match=r"'year' is out of order at 1905.*sort_values"):
        model(years.iloc[np.r_[:5, 6, 5, 7:ROWS]], "column")
    with pytest.raises(lc.InputError, match="1905 is repeated"):
        model(years.iloc[np.r_[:6, 5:ROWS]].set_index("year"))


def test_indexes_that_print_alike_say_how_they_differ():
    frame = VALUES.set_axis(DAYS)
    for other, cause in (
        (frame["x"].tz_localize("UTC"), "no time zone.*time zone UTC"),
        (frame["x"].to_period("D"), "timestamps.*periods"),
        (frame["x"].set_axis(DAYS.astype(str)), "timestamps.*text"),
        (frame["x"][::-1], "newest first"),
    ):
        with pytest.raises(lc.InputError, match=cause):
            lc.FMOLS(frame["y"], other)


def on(dates):
    return simulated(len(dates)).set_axis(dates)


def trading_days():
    days = pd.bdate_range("2001-01-02", "2003-12-31")
    closed = (days.month == 7) & (days.day == 4)
    closed |= (days >= "2001-09-11") & (days <= "2001-09-14")
    closed |= (days >= "2002-02-09") & (days <= "2002-02-19")  # a Lunar New Year
    return days[~closed]


def trading_minutes(days):
    minutes = pd.to_timedelta(np.r_[570:690:10, 780:900:10], "min")  # with a break for lunch
    return pd.DatetimeIndex([day + minute for day in days for minute in minutes])


CALENDARS = {
    "holidays": trading_days(),
    "daily periods": trading_days().to_period("D"),
    "sunday to thursday": trading_days() - pd.Timedelta(days=1),
    "sessions": trading_minutes(trading_days()[110:190]),
    "two sessions": trading_minutes(trading_days()[:2]),
    "sessions in UTC": trading_minutes(DAYS).tz_localize("America/New_York").tz_convert("UTC"),
    "weekday hours": HOURS[HOURS.day_of_week < 5],
    "clock change": HOURS.tz_localize("UTC").tz_convert("America/New_York"),
    "last trading days": pd.date_range("1990", periods=ROWS, freq=pd.offsets.BMonthEnd())[:],
    "serial months": pd.Index(SERIAL_MONTHS, name="date"),
    "every five years": pd.Index(range(1700, 2020, 5), name="year"),
}


@pytest.mark.parametrize("calendar", CALENDARS)
def test_closed_markets_are_not_holes(calendar):
    dates = CALENDARS[calendar]
    assert model(on(dates[np.arange(len(dates))])).nobs == len(dates) - 1


@pytest.mark.parametrize(
    ("dates", "absent", "message"),
    [
        (trading_days(), np.r_[20:35, 400:600], "2002-08-01 and 2003-05-09, the largest of 2"),
        (pd.date_range("2020", periods=ROWS), [9], "2020-01-09 and 2020-01-11."),
        (HOURS, np.r_[22:26], "2015-03-05 21:00:00 and 2015-03-06 02:00:00"),
        (CALENDARS["sessions"], [3, 4], "09:50:00 and 2001-06-05 10:20:00"),
        (pd.Index(SERIAL_MONTHS, name="date"), [1], "34700 and 34759."),
        (pd.Index(YEARS.year), [3, 50, 51], "1949 and 1952, the largest of 2"),
    ],
)
def test_the_largest_hole_is_named(dates, absent, message):
    with pytest.warns(lc.InputWarning, match=re.escape(message)):
        model(on(dates.delete(absent)))


def test_months_that_were_parsed_as_days_are_named():
    swapped = pd.to_datetime(MONTHS.strftime("01/%m/%Y"), format="%m/%d/%Y")
    with pytest.warns(lc.InputWarning, match="look swapped.*dayfirst=True"):
        model(on(swapped))


def test_a_trend_counts_a_night_as_one_step():
    frame = on(trading_minutes(DAYS[:8]))
    results = model(frame[:-48], trend="ct").fit()
    assert_allclose(results.predict(frame[-24:]), results.predict(frame[-24:], start=168))


def test_dates_in_a_column_survive_saving(tmp_path):
    frame = dated(KEYS["year, quarter"], "column")
    model(frame[:-10], trend="ct").fit(bandwidth=4).save(tmp_path / "saved")
    found = lc.load(tmp_path / "saved").predict(frame[-1:].reset_index(drop=True))
    assert_allclose(found, PLAIN.predict(frame["x"].to_numpy()[-1:], start=ROWS - 1))
