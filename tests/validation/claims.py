"""The figures that the README and the page of findings quote, built from the stored tables.

Each claim is a fragment that its page must contain, apart from line breaks. To reword a
sentence, reword its fragment here. To quote a new figure, add a fragment.
"""

from . import stress
from .study import read

# A rate above this is a failure of a 5% test, in the pages' counts of cells and designs.
HOLDS = 0.08
WORDS = ["none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]


def sizes(table, method):
    return table.loc[table["method"] == method, "size"]


def percent(rate):
    """A whole percentage, with a half rounded up. The tables have four decimals."""
    return f"{(round(10_000 * rate) + 50) // 100}%"


def worst(rates):
    return percent(rates.max())


def span(rates):
    return f"{percent(rates.min())} to {worst(rates)}"


def count(items):
    return WORDS[len(items)] if len(items) < len(WORDS) else str(len(items))


def claims():
    """The fragments, by the path of their page."""
    main = read("stress_estimators")
    is_constant = stress.has_constant_variance(main["design"])
    constant, shifting = main[is_constant], main[~is_constant]
    default = sizes(constant, "default")

    fitted = stress.fitted_sizes(read)
    robust = sizes(fitted, "robust")
    holds, fails = robust[robust <= HOLDS], robust[robust > HOLDS].sort_values()
    failures = " and ".join(map(percent, fails))

    further = read("stress_further")
    delayed = sizes(further[further["design"].str.startswith("delay")], "default")
    hidden = sizes(further[further["design"].str.match("ARMA.* error")], "default")
    short = sizes(read("stress_short"), "robust")
    short_and_long = {*read("stress_short")["n_reps"], *read("stress_long")["n_reps"]}
    returns = read("predictive_real")
    predictive = returns.loc[returns["method"].str.endswith("robust"), "size"]

    def row(table):
        return " | ".join(worst(sizes(table, name)) for name in ("default", "robust", "FMOLS"))

    readme = [
        "How often a 5% test rejects a true slope",
        f"| {count(constant['design'].unique()).capitalize()} [stress designs]",
        f"stress.md), at worst | {row(constant)} |",
        f"| A variance that shifts, at worst | {row(shifting)} |",
        f"fitted to {count(robust)} real US pairs",
        f"the robust test rejects {span(holds)} in {count(holds)}",
        f"and {failures} in {count(fails)}",
        f"FM-OLS rejects {span(sizes(fitted, 'FMOLS'))}",
        f"the robust predictive tests reject {span(predictive)}",
        f"as in those {count(fails)} pairs",
        f"up to {worst(delayed)} if y responds to x several dates late",
        f"up to {worst(hidden)} if noise hides a slow error",
        f"at 100 observations the robust test rejects up to {worst(short)}",
    ]
    findings = [
        "How often does a 5% test reject a true slope?",
        f"T = 600 rest on {' or '.join(map(str, sorted(short_and_long)))} replications",
        f"holds its size in {(default <= HOLDS).sum()} of the {len(default)} cells",
        f"The other {count(default[default > HOLDS])} have an error",
        f"holds on {count(holds)} of {count(robust)} designs fitted to real data",
        f"In the other {count(fails)} the error is close to a unit root",
        f"rejects up to {worst(delayed)} of the time",
        f"up to {worst(hidden)} if noise hides a slow error",
    ]
    return {"README.md": readme, "docs/validation.md": findings}
