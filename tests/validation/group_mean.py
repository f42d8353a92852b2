"""The size of the group-mean tests, and how often the summary warns."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import lowfreq_coint as lc
from lowfreq_coint._inference.diagnostics import run_check
from lowfreq_coint.repeated import GroupMean
from lowfreq_coint.repeated._panel import diagnostics as checks
from lowfreq_coint.repeated._panel import mean_inference as mean_inference
from lowfreq_coint.simulation import HwangValdes

from ..repeated.panels import factor_panel, panel
from .tables import percent, wide

N_UNITS = (5, 10, 20, 50)
# Fewer bootstrap draws than the default only add a little noise to each unit's c.
TUNING = {lc.FMOLS: {}, lc.ModifiedTAOLS: {"n_boot": 199}}
SLOPE, TRUTH, ALPHA = np.ones(1), 1.0, 0.05


def describe_unit(fit):
    """All that a panel's tests and checks need from one of its units."""
    slopes, shifts = mean_inference.slopes_and_shifts(fit)
    unit = {
        "slopes": slopes,
        "shifts": shifts,
        "scores": checks.unit_root_scores(fit),
        "biases": fit._bias_guide(),
    }
    if mean_inference.pedroni_obstacle([fit]) is None:
        errors = np.asarray(fit.bse)[mean_inference.slope_positions(fit)]
        unit |= {"t": (slopes - TRUTH) / errors, "spreads": mean_inference.null_spread(fit)}
    return unit


def judge_panel(units, assumes_unit_roots, pool_error):
    """Whether each test rejects the true slope, and whether the summary would warn."""

    def rejects(inference, value=TRUTH):
        return inference.pvalue(SLOPE, value, "two-sided") <= ALPHA

    spread = mean_inference.SpreadInference(units["slopes"], units["shifts"])
    rejected = rejects(spread)
    roots = checks.roots(units["scores"], ["x"], assumes_unit_roots)
    bias = run_check("bias", lambda: checks.shared_bias(units["biases"], remedy=""))
    warned = roots.flagged or bias.flagged
    outcome = {
        "size": rejected,
        "size_below": rejects(spread, TRUTH - pool_error),
        "size_above": rejects(spread, TRUTH + pool_error),
        "warned": warned,
        "unwarned": rejected and not warned,
        "length": np.ptp(spread.interval(SLOPE, ALPHA)),
    }
    if "t" in units:
        pedroni = mean_inference.PedroniTest(units["t"], units["spreads"], [""], "two-sided")
        return outcome | {"pedroni": pedroni.pvalue <= ALPHA}
    plain = mean_inference.SpreadInference(units["slopes"], 0 * units["shifts"])
    return outcome | {"unwidened": rejects(plain)}


def pooled_cell(label, design, estimator, n_reps):
    """Fit a pool of units once, and draw the panels from it without replacement.

    The units are independent, so each panel is distributed exactly as a fresh one is. But
    the panels share the error in the pool's mean slope. The size's standard error adds to
    the binomial one the most that the size moves when that mean moves by its own.
    """
    rng = np.random.default_rng(0)
    pool_size, described = max(n_reps, max(N_UNITS)), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.ValidityWarning)
        for _ in range(pool_size):
            fit = design.draw(rng).fit(estimator, **TUNING[estimator])
            described.append(describe_unit(fit))
    pool = {name: np.stack(column) for name, column in pd.DataFrame(described).items()}
    assumed = fit._assumes_unit_roots
    pool_error = pool["slopes"].std() / pool_size**0.5

    rows = []
    for n_units in N_UNITS:
        picks = (rng.choice(pool_size, n_units, replace=False) for _ in range(n_reps))
        panels = ({name: values[pick] for name, values in pool.items()} for pick in picks)
        outcomes = pd.DataFrame(judge_panel(units, assumed, pool_error) for units in panels)
        rates = outcomes.mean().to_dict()
        size = rates["size"]
        moved = max(abs(rates.pop(side) - size) for side in ("size_below", "size_above"))
        rates["size_se"] = np.sqrt(size * (1 - size) / n_reps + moved**2)
        cell = {"design": label, "c": f"{design.c:g}", "method": estimator.__name__}
        rows.append(cell | {"n_units": n_units} | rates)
    return pd.DataFrame(rows)


def dependent_cell(shock, loadings, time_effects, n_reps):
    """Whole panels through the public interface, since their units are not independent."""
    outcomes = []
    for seed in range(n_reps):
        data = panel(10, 101, seed, ar=0.25, loadings=loadings).set_index(["unit", "year"])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lc.ValidityWarning)
            results = GroupMean(data["y"], data["x"], time_effects=time_effects).fit()
        calendar = results.model._calendar
        outcomes.append(
            {
                "size": results._inference.pvalue(SLOPE, TRUTH, "two-sided") <= ALPHA,
                "warned": checks.dependence(results._fits, calendar, remedy="").flagged,
            }
        )
    return pd.DataFrame(
        [{"shock": shock, "time_effects": time_effects, **pd.DataFrame(outcomes).mean()}]
    )


def fit_factor_panel(design, settings, seed):
    """The group mean of one `factor_panel`. ``settings`` may replace the usual keywords."""
    data = factor_panel(seed=seed, **design)
    keywords = {"estimator": "ModifiedTAOLS", "common_factors": True} | settings
    tuning = keywords.pop("tuning", {})
    if keywords["estimator"] != "ols":
        keywords["estimator"] = getattr(lc, keywords["estimator"])
    if keywords["estimator"] is lc.ModifiedTAOLS:
        tuning = {"n_boot": 99} | tuning
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.ValidityWarning)
        return GroupMean(data["y"], data.drop(columns="y"), **keywords).fit(**tuning)


def factor_cell(label, design, settings, n_reps):
    """The test of the last slope, and the three checks that bear on it."""
    outcomes = []
    for seed in range(n_reps):
        results = fit_factor_panel(design, settings, seed)
        row, fits = np.eye(len(results.params))[-1], results._fits
        found = {
            "dependence": checks.dependence(fits, results.model._calendar, remedy=""),
            "bias": checks.mean_bias(fits, results._slopes, results._shifts),
            "outliers": checks.outliers(results.unit_params, results._unbounded),
        }
        flags = {name: getattr(each, "flagged", False) for name, each in found.items()}
        rejected = results._inference.pvalue(row, TRUTH, "two-sided") <= ALPHA
        outcomes.append(
            {
                "size": rejected,
                "unwarned": rejected and not any(flags.values()),
                **flags,
                "length": np.ptp(results._inference.interval(row, ALPHA)),
            }
        )
    table = pd.DataFrame(outcomes)
    cell = {"fit": label, "N": results.n_units, "T": design["nobs"], "c": design.get("c", 0)}
    return pd.DataFrame([cell | dict(table.mean()) | {"length": table["length"].median()}])


def cointegration_cell(label, design, common_factors, n_reps):
    """The panel test of cointegration, which is the same for every estimator."""
    settings = {"estimator": "ols", "common_factors": common_factors}
    pvalues = [
        fit_factor_panel(design, settings, seed).cointegration_test(n_boot=99, rng=seed).pvalue
        for seed in range(n_reps)
    ]
    rates = {"rejects": np.mean(np.less_equal(pvalues, ALPHA)), "mean_p": np.mean(pvalues)}
    return pd.DataFrame([{"design": label, "common_factors": common_factors} | rates])


@dataclass
class PanelStudy:
    """A study whose cells are calls of one function. Any failed fit stops it."""

    name: str
    function: object
    cells: list
    n_reps: int

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        n_reps = n_reps or self.n_reps
        tables = Parallel(n_jobs)(delayed(self.function)(*cell, n_reps) for cell in self.cells)
        return pd.concat(tables).assign(n_reps=n_reps, failures=0).round(4)


def cells(designs, roots):
    return [
        (label, HwangValdes(c=c, **settings), estimator)
        for label, settings in designs.items()
        for estimator in (lc.FMOLS, lc.ModifiedTAOLS)
        for c in roots
    ]


OTHER_DESIGNS = {
    "short": {"nobs": 60, "r2": 0.75, "ar": 0.25},
    "trend": {"nobs": 120, "r2": 0.25, "ar": 0.0, "ma": 0.5, "trend": "ct"},
}
UNEQUAL = np.linspace(-1, 2, 10)
SHORT, LONG = {"nobs": 40, "c": 8}, {"nobs": 100, "c": 8}
FACTOR_CELLS = [
    *(("default", {"nobs": nobs, "c": c}, {}) for nobs in (100, 40) for c in (0, 8)),
    ("default", LONG | {"n_units": 50}, {}),
    ("two regressors", LONG | {"n_regressors": 2}, {}),
    ("unbalanced", LONG | {"unbalanced": True}, {}),
    ("`lags=0`", SHORT, {"tuning": {"lags": 0}}),
    ("`TAOLS`, common regressor", {"nobs": 100, "oil": True}, {"estimator": "TAOLS"}),
    ('`"ols"`', {"nobs": 100}, {"estimator": "ols"}),
]
NULL, ALONE = {"error_root": 1}, {"factors": 0}
TEST_CELLS = [
    ("unit roots", NULL | ALONE, False),
    ("unit roots, factors", NULL, False),
    ("unit roots, factors", NULL, True),
    ("all roots 0.8", ALONE | {"c": 8, "error_root": 0.8}, False),
    ("drift", NULL | ALONE | {"drift": 0.3}, False),
    ("error root 0.6", ALONE | {"error_root": 0.6}, False),
    ("error root 0.6, factors", {"error_root": 0.6}, True),
]
STUDIES = [
    PanelStudy("group_mean_factors", factor_cell, FACTOR_CELLS, 200),
    PanelStudy("group_mean_cointegration", cointegration_cell, TEST_CELLS, 600),
    PanelStudy("group_mean_size", pooled_cell, cells({"main": {}}, (0, 10)), 2000),
    PanelStudy("group_mean_other", pooled_cell, cells(OTHER_DESIGNS, (0,)), 400),
    PanelStudy(
        "group_mean_dependence",
        dependent_cell,
        [
            ("none", 0.0, False),
            ("equal", 1.0, False),
            ("equal", 1.0, True),
            ("unequal", UNEQUAL, True),
        ],
        200,
    ),
]
MEASURES = {
    "size": "rejects",
    "pedroni": "Pedroni's t rejects",
    "unwidened": "rejects if not widened",
    "warned": "summary warns",
}


def by_units(table, rows, measures):
    parts = []
    for measure in measures:
        found = table.dropna(subset=measure)
        if measure == "warned":  # the pool's checks are those of FMOLS
            found = found[found["method"] == "FMOLS"]
        text = percent(found[measure])
        if measure == "size":
            text += " ± " + percent(found["size_se"])
        parts.append(found.assign(text=text, measure=MEASURES[measure]))
    long = pd.concat(parts).sort_index(kind="stable").rename(columns={"n_units": "N"})
    return wide(long, [*rows, "measure"], "N")


def tables(read):
    dependence = read("group_mean_dependence")
    factors, test = read("group_mean_factors"), read("group_mean_cointegration")
    rates = {"rejects": "size", "with no warning": "unwarned"}
    rates |= {f"`{name}`": name for name in ("dependence", "bias", "outliers")}
    return {
        "factors": factors[["fit", "N", "T", "c"]].assign(
            **{label: percent(factors[name]) for label, name in rates.items()},
            length=factors["length"].map("{:.2f}".format),
        ),
        "cointegration": pd.DataFrame(
            {
                "design": test["design"],
                "`common_factors`": test["common_factors"],
                "rejects": percent(test["rejects"]),
            }
        ),
        "size": by_units(read("group_mean_size"), ["method", "c"], MEASURES),
        "dependence": pd.DataFrame(
            {
                "common shock": dependence["shock"],
                "`time_effects`": dependence["time_effects"],
                "rejects": percent(dependence["size"]),
                "summary warns": percent(dependence["warned"]),
            }
        ),
    }
