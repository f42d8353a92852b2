"""Pieces from which each topic builds its tables."""

import pandas as pd

from . import published

KEYS = {"ar": "AR", "ma": "MA", "nobs": "T", "r2": "r²", "psi": "ψ", "late_sd": "late s.d."}


def percent(values):
    return values.map(lambda value: f"{100 * value:.1f}")


def decimals(values):
    return values.map("{:.3f}".format)


def label(value):
    return value if isinstance(value, str) else f"{value:g}"


def with_published(ours, paper, measure="size"):
    """Our table, with the paper's figure in ``<measure>_paper``; NaN where it has none."""
    keys = [name for name in paper if name in ours and name not in published.MEASURES]
    return ours.merge(paper[[*keys, measure]], "left", keys, suffixes=("", "_paper"))


def beside(ours, paper, measure="size", show=percent):
    """Our figure as text, with the published one in brackets where there is one."""
    both = with_published(ours, paper, measure)
    printed = (" (" + show(both[f"{measure}_paper"]) + ")").replace(" (nan)", "")
    return both.assign(text=show(both[measure]) + printed)


def wide(table, rows, columns="method", measure="size"):
    """Pivot the text, keeping the order of the study."""
    text = table["text"] if "text" in table else percent(table[measure])
    cells = table.assign(text=text).pivot_table("text", rows, columns, "first", sort=False)
    if columns != "method":
        cells.columns = [f"{KEYS.get(columns, columns)} = {value}" for value in cells.columns]
    labels = cells.index.to_frame(index=False).rename(columns=KEYS)
    labels = labels.apply(lambda values: values.map(label))
    return pd.concat([labels, cells.reset_index(drop=True)], axis=1)


def ranges(table, rows, columns="method", measure="size"):
    """The smallest and largest figure over the fields that are not shown."""
    found = table.groupby([*rows, columns], sort=False)[measure].agg(["min", "max"])
    text = percent(found["min"]) + " to " + percent(found["max"])
    return wide(text.rename("text").reset_index(), rows, columns)


def span(values, digits=1):
    """The smallest and largest of some rates in percent, or one figure if they print alike."""
    ends = [f"{100 * end:.{digits}f}" for end in (values.min(), values.max())]
    low, high = (end.lstrip("-") if float(end) == 0 else end for end in ends)
    return low if low == high else f"{low} to {high}"


def spans(table, rows, measure="size"):
    """Each method's span over the fields that are not shown, and the paper's if it is there."""

    def text(cells):
        ours, paper = span(cells[measure]), cells.get(f"{measure}_paper")
        return ours if paper is None or paper.isna().all() else f"{ours} <br>({span(paper)})"

    keys = [*rows, "method"]
    found = [[*key, text(cells)] for key, cells in table.groupby(keys, sort=False)]
    return wide(pd.DataFrame(found, columns=[*keys, "text"]), rows)


def gaps(ours, paper, fields, measure="size", show=percent):
    """Each method's mean distance from the published figures, and its furthest cell."""
    both = beside(ours, paper, measure, show)
    both["gap"] = (both[measure] - both[f"{measure}_paper"]).abs()
    by_method = both.dropna(subset="gap").groupby("method", sort=False)["gap"]
    furthest = both.loc[by_method.idxmax()].set_index("method")
    cells = [
        ", ".join(f"{KEYS.get(name, name)} = {label(cell[name])}" for name in fields)
        for cell in furthest.to_dict("records")
    ]
    columns = {"mean gap": show(by_method.mean()), "furthest": furthest["text"], "at": cells}
    return pd.DataFrame(columns).reset_index()
