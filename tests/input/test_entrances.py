"""Each kind of untidy input, through every entrance."""

import inspect
import re
import warnings
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lowfreq_coint as lc
from lowfreq_coint._base.persistence.saved_results import SavedResults
from lowfreq_coint._base.results import Results
from lowfreq_coint._report.summary import Printable

from .entrances import BY_FRAME, CLEAN, ENTRANCES, MONTHS, ROWS

PANELS = ("GroupMean", "GroupMean.from_formula")
PREDICTIONS = ("predict", "get_prediction")
JUNE_1993 = MONTHS == "1993-06-01"
YYYYMM = pd.Index(MONTHS.year * 100 + MONTHS.month)


class Untidy(NamedTuple):
    """A frame, what must be said of it, and how a user would follow the advice.

    With no ``message``, or no way to ``mend`` it, the frame must give the clean result.
    The entrances in ``quiet`` have no reason to say anything, and those in ``reordered``
    give the clean result in silence.
    """

    frame: pd.DataFrame
    message: str = ""
    mend: Callable[[pd.DataFrame], pd.DataFrame] | None = None
    keywords: dict | None = None
    in_columns: bool = False
    quiet: tuple[str, ...] = ()
    reordered: tuple[str, ...] = ()


def with_values(rows, value):
    frame = CLEAN.copy()
    frame.loc[rows] = value
    return frame


def with_last_row(label, values):
    frame = CLEAN.set_axis(MONTHS.strftime("%b %Y"))
    return pd.concat([frame, pd.DataFrame([values], [label], frame.columns)]).rename_axis(
        "date"
    )


def in_column(**columns):
    return CLEAN.reset_index(drop=True).assign(**columns)


NEWEST_FIRST = "newest first, so the rows were sorted"
UNEVEN = MONTHS[0] + pd.to_timedelta(np.resize([7, 40, 14, 200, 90], ROWS).cumsum(), "D")
KINDS = {
    "text dates": Untidy(CLEAN.set_axis(MONTHS.strftime("%d/%m/%Y"))),
    "digits": Untidy(CLEAN.set_axis(YYYYMM)),
    "decimal dates": Untidy(CLEAN.set_axis(YYYYMM / 100)),
    "time zone": Untidy(CLEAN.tz_localize("Europe/London")),
    "nullable numbers": Untidy(CLEAN.astype("Float64")),
    "footer": Untidy(with_last_row("Source: a survey", [np.nan, np.nan])),
    "year and month": Untidy(in_column(year=MONTHS.year, month=MONTHS.month), in_columns=True),
    "newest first": Untidy(CLEAN[::-1], NEWEST_FIRST, reordered=PANELS),
    "newest first, in a column": Untidy(
        in_column(when=MONTHS.strftime("%b-%y"))[::-1].reset_index(drop=True),
        NEWEST_FIRST,
        in_columns=True,
        reordered=PANELS,
    ),
    "falling time stamp": Untidy(
        in_column(opened=1.6e9 + 3600 * np.arange(ROWS))[::-1].reset_index(drop=True),
        "'opened' runs newest first.*Sort the data|Name the column.*time=",
        lambda frame: frame.sort_values("opened").rename(columns={"opened": "timestamp"}),
        in_columns=True,
    ),
    "shuffled": Untidy(
        CLEAN.sample(frac=1, random_state=0),
        r"out of order at \d{4}-\d\d\. Sort the data with sort_index",
        pd.DataFrame.sort_index,
        reordered=PANELS,
    ),
    "repeated date": Untidy(
        pd.concat([CLEAN[:42], CLEAN[41:]]),
        "date 1993-06 (is repeated|more than once). Keep one",
        lambda frame: frame[~frame.index.duplicated()],
    ),
    "hole": Untidy(
        CLEAN[~JUNE_1993], "hole between 1993-05 and 1993-07", lambda frame: frame[:"1993-05"]
    ),
    "uneven dates": Untidy(
        CLEAN.set_axis(UNEVEN),
        "not evenly spaced.*resample",
        lambda frame: frame.resample("MS").last().interpolate(),
    ),
    "missing value": Untidy(
        with_values(JUNE_1993, np.nan),
        "is missing at 1993-06.*missing='drop'",
        keywords={"missing": "drop"},
        quiet=PREDICTIONS,
    ),
    "numbers as text": Untidy(
        CLEAN.assign(x=CLEAN["x"].astype(object).mask(JUNE_1993, ".")),
        r"'\.' at 1993-06.*to_numeric",
        lambda frame: frame.apply(pd.to_numeric, errors="coerce").interpolate(),
        quiet=("BoundedADF", "BoundedADF.from_formula"),  # which take y alone
    ),
    "labelled total": Untidy(
        with_last_row("Total", CLEAN.sum()),
        "'Total' has values but no date.*remove it",
        lambda frame: frame.drop("Total"),
    ),
    "wild value": Untidy(
        with_values(JUNE_1993, 500.0),
        "is 500 at 1993-0[67], far from the values beside it.*correct it",
        lambda frame: frame.mask(frame > 400).interpolate(),
    ),
    "row of codes": Untidy(
        with_values(MONTHS[0], 5.0),
        "is 5 at 1990-0[12], far from the values beside it.*remove",
        lambda frame: frame[1:],
    ),
    "run of codes": Untidy(
        with_values(MONTHS[:9], -0.9999),
        "is -0.9999 at 1990-0[12] and 8 more.*replace it with NaN",
        lambda frame: frame.replace(-0.9999, np.nan),
    ),
    "run of zeros": Untidy(
        with_values(MONTHS[:9], 0.0),
        "is 0 at 1990-01 and 8 more.*replace it with NaN",
        lambda frame: frame.replace(0, np.nan),
        quiet=PREDICTIONS,  # a scenario may hold a regressor at any value
    ),
    "exponential growth": Untidy(
        np.exp(0.03 * CLEAN.add(np.arange(ROWS), axis=0)),
        "grows exponentially.*Take logs",
        np.log,
        quiet=PREDICTIONS,
    ),
}


def outcome(entrance, frame, **keywords):
    """The numbers, or None after an error, and all that was said about the input."""
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", lc.InputWarning)
        try:
            numbers, said = np.asarray(ENTRANCES[entrance](frame, **keywords), float), []
        except lc.InputError as error:
            numbers, said = None, [str(error)]
    return numbers, " ".join([*said, *(str(each.message) for each in seen)])


@cache
def clean_result(entrance):
    numbers, said = outcome(entrance, CLEAN)
    assert not said and np.isfinite(numbers).any()
    return numbers


@pytest.mark.parametrize(
    ("kind", "entrance"),
    [
        (kind, entrance)
        for kind, untidy in KINDS.items()
        for entrance in (BY_FRAME if untidy.in_columns else ENTRANCES)
    ],
)
def test_untidy_input_gives_the_clean_result_or_advice_that_works(kind, entrance):
    untidy = KINDS[kind]
    numbers, said = outcome(entrance, untidy.frame)
    if entrance in untidy.quiet:
        assert numbers is not None and not said
        return
    is_silent = not untidy.message or entrance in untidy.reordered
    assert not said if is_silent else re.search(untidy.message, said), said
    if is_silent or not (untidy.mend or untidy.keywords):
        assert_allclose(numbers, clean_result(entrance), rtol=1e-8)
    elif untidy.keywords:
        numbers, said = outcome(entrance, untidy.frame, **untidy.keywords)
        assert numbers is not None and "joined the pieces" in said
    elif entrance != "Rolling" or kind != "hole":  # what is left is shorter than its window
        numbers, said = outcome(entrance, untidy.mend(untidy.frame))
        assert numbers is not None and not re.search(untidy.message, said), said


# Public names that are no results, and take no series.
TAKE_NO_DATA = {
    *("CriticalValueFunction", "CriticalValueFunctionResults", "InputError", "InputWarning"),
    *("LongRunCovariance", "Summary", "ValidityWarning", "WrightInterval"),
    *("Comparison", "compare", "datasets", "load", "plot_intervals", "simulation"),
}


def test_no_entrance_is_left_out():
    """A new public name must join the table, or be listed as taking no data."""
    found = set()
    for name in set(lc.__all__) - TAKE_NO_DATA:
        public = getattr(lc, name)
        if inspect.isclass(public) and issubclass(public, Results | SavedResults | Printable):
            for method, function in inspect.getmembers(public, inspect.isfunction):
                takes = set(inspect.signature(function).parameters)
                if method[0] != "_" and takes & {"endog", "exog", "data"}:
                    found.add(method)
        else:
            found |= (
                {name, f"{name}.from_formula"} if hasattr(public, "from_formula") else {name}
            )
    # A forecast's endog only names a variable, and test_future_rows.py covers its exog.
    found -= {"plot", "summary_frame", "get_forecast"}
    assert found == {name.partition(" with ")[0] for name in ENTRANCES}
