"""Pieces from which each topic builds its tables."""

import pandas as pd

from . import published

KEYS = {"ar": "AR", "ma": "MA", "nobs": "T", "r2": "r²", "psi": "ψ", "late_sd": "late s.d."}


def percent(values):
    return values.map(lambda value: f"{100 * value:.1f}")


def decimals(values):
    return values.map("{:.3f}".format)


def beside(ours, paper, measure="size", show=percent):
    """Our figure as text, with the published one in brackets where there is one."""
    keys = [name for name in paper if name in ours and name not in published.MEASURES]
    both = ours.merge(paper[[*keys, measure]], "left", keys, suffixes=("", "_paper"))
    printed = (" (" + show(both[f"{measure}_paper"]) + ")").replace(" (nan)", "")
    return both.assign(text=show(both[measure]) + printed)


def wide(table, rows, columns="method", measure="size"):
    """Pivot the text, keeping the order of the study."""
    text = table["text"] if "text" in table else percent(table[measure])
    cells = table.assign(text=text).pivot_table("text", rows, columns, "first", sort=False)
    if columns != "method":
        cells.columns = [f"{KEYS.get(columns, columns)} = {value}" for value in cells.columns]
    labels = cells.index.to_frame(index=False).rename(columns=KEYS)
    labels = labels.apply(lambda v: v.map(lambda x: x if isinstance(x, str) else f"{x:g}"))
    return pd.concat([labels, cells.reset_index(drop=True)], axis=1)


def ranges(table, rows, columns="method", measure="size"):
    """The smallest and largest figure over the fields that are not shown."""
    found = table.groupby([*rows, columns], sort=False)[measure].agg(["min", "max"])
    text = percent(found["min"]) + " to " + percent(found["max"])
    return wide(text.rename("text").reset_index(), rows, columns)
