"""The figures that the README and the page of findings quote, built from the stored tables.

Each claim is a fragment that its page must contain, apart from line breaks. To reword a
sentence, reword its fragment here. To quote a new figure, add a fragment.
"""

import pandas as pd

from . import stress, textbook
from .stress import HOLDS
from .study import read

WORDS = ["none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


def sizes(table, method):
    return table.loc[table["method"] == method, "size"]


def percent(rate):
    return f"{stress.whole_percent(rate)}%"


def worst(rates):
    return percent(rates.max())


def span(rates):
    return f"{percent(rates.min())} to {worst(rates)}"


def count(items):
    return WORDS[len(items)] if len(items) < len(WORDS) else str(len(items))


def claims():
    """The fragments, by the path of their page."""
    main = read("stress_estimators")
    hac = stress.hac_cells(read)

    def hac_sizes(pattern):
        return hac.loc[hac["design"].str.match(pattern), "HAC"]

    twelve = hac.loc[hac["design"].isin(main["design"]), "HAC"]
    pairs = hac.loc[hac["c"] == "fitted", "HAC"]
    holds, fails = pairs[pairs <= HOLDS], pairs[pairs > HOLDS]
    delayed, hidden = hac_sizes("delay of"), hac_sizes("ARMA.* error")
    books, every_slope = textbook.first_slope(read), textbook.by_slope(read)
    n_books = books.index.get_level_values("name").nunique()
    drifting = read("textbook_drift")
    unrelated = sizes(
        pd.concat([read("comovement_size"), read("comovement_held_out")]), "robust"
    )
    annual = read("textbook_annual")
    bounded = read("bounded_real_series")
    by_default, wild = (
        bounded.loc[bounded["method"].str.startswith(name), "size"]
        for name in ("default", "wild")
    )

    fewest = min(
        read(f"stress_{name}")["n_reps"].min() for name in ("short", "long", "hac_long")
    )
    returns = read("predictive_real")
    predictive = returns.loc[returns["method"].str.endswith("robust"), "size"]

    def beside_fmols(ours, table):
        return f"| {worst(ours)} | {worst(sizes(table, 'FMOLS'))} |"

    readme = [
        "How often a 5% test rejects a true slope",
        f"Fitted to [{n_books} textbook regressions]",
        f"first slope {beside_fmols(books['HAC'], read('textbook_others'))}",
        f"stress.md) {beside_fmols(twelve, main)}",
        f"{count(pairs)} real US pairs {beside_fmols(pairs, stress.fitted_sizes(read))}",
        f"Over every textbook slope, the worst is {worst(every_slope['HAC'])}",
        f"it rejects {percent(unrelated.mean())} on average, and {worst(unrelated)} at worst",
        f"`BoundedADF` rejects up to {worst(by_default)} by default, and {worst(wild)} with",
        f"the robust predictive tests reject {span(predictive)}",
        f"up to {worst(delayed)} if y responds to x several dates late",
        f"up to {worst(hidden)} if noise hides a slow error",
        f"at 100 observations it rejects up to {worst(hac_sizes('T = 100'))}",
        f"at most {worst(sizes(annual, 'HAC'))} and FM-OLS {worst(sizes(annual, 'FMOLS'))}",
    ]
    findings = [
        "How often does a 5% test reject a true slope?",
        f"rests on at least {fewest} replications",
        f"holds in {(twelve <= HOLDS).sum()} of the {len(twelve)} stress cells",
        f"The other {count(twelve[twelve > HOLDS])} have an error",
        f"in {(every_slope['HAC'] <= HOLDS).sum()} of {len(every_slope)} cells fitted to",
        f"holds on {count(holds)} of {count(pairs)} designs fitted to real US pairs",
        f"In the other {count(fails)} the error is close to a unit root",
        f"`ModifiedTAOLS` rejects at most {worst(sizes(drifting, 'default'))}",
        f"holds on all but {count(unrelated[unrelated > HOLDS])} designs of unrelated series",
        f"rejects up to {worst(delayed)} of the time",
        f"up to {worst(hidden)} if noise hides a slow error",
    ]
    return {"README.md": readme, "docs/validation.md": findings}
