"""The tables of the validation page, from the stored results."""

import numpy as np
import pandas as pd

import lowfreq_coint as lc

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


def hwang_valdes(read):
    sizes = pd.concat([read(f"hwang_valdes_{part}") for part in ("known", "unknown", "ivx")])
    sizes = beside(sizes, published.HWANG_VALDES_SIZE)
    theirs = sizes["method"].isin(published.HWANG_VALDES_SIZE["method"])
    ours = sizes["method"].isin(["known c, exact", "default", "automatic K", "our IVX"])
    roots, paper = read("hwang_valdes_coverage"), published.HWANG_VALDES_COVERAGE
    cover = beside(roots, paper, "coverage")
    low, high = (beside(roots, paper, end, decimals)["text"] for end in published.MEASURES[2:])
    return {
        "hwang valdes size": wide(sizes[theirs], ["ar", "c", "r2"]),
        "our defaults": ranges(sizes[ours], ["ar", "c"]),
        "ivx warning": wide(sizes.query("method == 'IVX warns' and ar == 0.5"), ["c"], "r2"),
        "root coverage": wide(cover, ["errors", "c", "psi"]),
        "root limits": wide(cover.assign(text=low + " to " + high), ["errors", "c", "psi"]),
    }


def length_saved(table):
    """On each calibrated row, the share of the paper's median length that it saves."""
    paper, ours = (table[table["method"] == name] for name in ("paper", "calibrated"))
    saved = 1 - ours["median_length"] / paper["median_length"].to_numpy()
    return ours.assign(saved=saved, paper=paper["size"].to_numpy())


def calibrated(read):
    main, stress = length_saved(read("calibrated")), length_saved(read("calibrated_stress"))
    usual = {"nobs": 200, "ar": 0.5, "ma": 0, "start": "zero", "drift": 0, "trend": "c"}
    stress["design"] = [
        ", ".join(f"{KEYS.get(k, k)} = {row[k]}" for k in usual if row[k] != usual[k]) or "base"
        for row in stress.to_dict("records")
    ]
    automatic = length_saved(read("calibrated_automatic"))
    for part in (main, automatic, stress):
        part["text"] = percent(part["size"]) + " / " + percent(part["paper"])
        part["text"] += " / " + part["saved"].map("{:.0%}".format)
    overall = {
        "Largest size, calibrated": f"{main['size'].max():.2%}",
        "Largest size, paper": f"{main['paper'].max():.2%}",
        "Length saved, mean over cells": f"{main['saved'].mean():.1%}",
    }
    return {
        "calibrated overall": pd.DataFrame([overall]),
        "calibrated": wide(main, ["ar", "c"], "r2"),
        "calibrated automatic": wide(automatic, ["ar", "c"], "r2"),
        "calibrated stress": wide(stress, ["design", "c"], "r2").fillna(""),
    }


def fully_modified(read):
    sizes = beside(read("miyanishi"), published.MIYANISHI)
    return {
        "miyanishi": wide(sizes, ["nobs", "c", "correlation"]),
        "unit root estimators": wide(read("unit_root_estimators"), ["nobs", "ar"]),
    }


def bill_rate():
    rate = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    paper, model = published.BILL_RATE, lc.BoundedADF(rate, lower=0)
    ours = pd.DataFrame(
        {name: model.fit(simulation=name).tests["pvalue"] for name in paper.columns[2:]}
    )
    ours[["statistic", "no bounds"]] = model.fit().tests[["statistic", "pvalue_unbounded"]]
    text = ours[paper.columns].apply(decimals) + " (" + paper.apply(decimals) + ")"
    return text.reset_index(names="test")


def bounded(read):
    def labelled(name):
        table = read(name)
        two = np.where(np.isinf(table["upper"]), "one at ", "two at ")
        distance = pd.Series(two) + table["lower"].abs().map("{:g}".format)
        return table.assign(bounds=distance.replace("one at inf", "none"))

    white = labelled("bounded_white_noise")
    reselected = labelled("bounded_arma_reselect").assign(nobs=100, reselect="yes")
    arma = pd.concat(
        [labelled("bounded_arma").assign(reselect="no"), reselected], ignore_index=True
    )
    arma["errors"] = [f"AR {a}" if a else f"MA {m}" for a, m in arma[["ar", "ma"]].to_numpy()]
    white = beside(white, published.WHITE_NOISE)
    hardest = arma.query("ma < 0 and bounds == 'two at 0.4'")
    breaks = labelled("bounded_variance_break")
    breaks["method"] = breaks["method"].str.split().str[0]
    return {
        "white noise": wide(white, ["nobs", "bounds"]),
        "arma": ranges(arma, ["reselect", "nobs", "bounds"], "errors").rename(
            columns=lambda c: c.split("= ")[-1]
        ),
        "negative ma": wide(beside(hardest, published.NEGATIVE_MA), ["reselect", "nobs"]),
        "variance break": ranges(breaks, ["nobs", "bounds", "late_sd"]),
        "bounded power": ranges(labelled("bounded_power"), ["bounds"], "c", "power"),
        "bounded root": wide(labelled("bounded_root"), ["bounds"], "c", "coverage"),
        "bill rate": read("bill_rate"),
    }


def predictive(read):
    power = read("moreira_mourao_power").query("correlation == 0.95 and effect == 10")
    return {
        "similar size": ranges(read("similar_size"), ["nobs", "trend"], "correlation"),
        "similar errors": wide(read("similar_errors"), ["errors", "nobs", "method"], "c"),
        "paper size": wide(read("moreira_mourao_size"), ["correlation", "method"], "c"),
        "paper power": wide(power, ["c"], measure="power"),
        "predictive others": wide(read("predictive_others"), ["errors", "nobs", "c"]),
    }


def tables(read):
    parts = (hwang_valdes, calibrated, fully_modified, bounded, predictive)
    return {name: table for part in parts for name, table in part(read).items()}
