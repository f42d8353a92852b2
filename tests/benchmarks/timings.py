"""Each call is timed whole, from the constructor to standard errors or an interval."""

import os
import platform
import re
import resource
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS

import lowfreq_coint as lc
from lowfreq_coint.repeated import Rolling
from lowfreq_coint.simulation import HwangValdes, MoreiraMourao, monte_carlo, size_check

from ..helpers import MODELS, build
from ..repeated.panels import factor_panel

# One design times every model, although it breaks the predictive ones' assumptions.
warnings.simplefilter("ignore", lc.ValidityWarning)

QS = "quadratic-spectral"
FIXED = {
    "Comovement": {},
    "TAOLS": {"n_basis": 16},
    "ModifiedTAOLS": {"n_basis": 16, "lags": 2},
    "TIV": {"n_basis": 16},
    "DOLS": {"bandwidth": 10, "lags": 2, "leads": 2},
    "PredictiveIVX": {},
    "SimilarT": {"lags": 2},
    "BoundedADF": {"lags": 2},
}


def seconds(call, clock=time.perf_counter):
    start = clock()
    call()
    return clock() - start


def typical(*calls, budget=1.0, fewest_rounds=5, clock=time.process_time):
    """The median time of each call, taking turns so that all meet the same noise.

    Processor time is the default, because other programs disturb it least.
    """
    first = np.array([seconds(call) for call in calls])
    repeats = np.ceil(0.02 / first).astype(int)
    rounds = max(int(budget / (repeats @ first)), fewest_rounds)
    times = [
        [
            np.median([seconds(call, clock) for _ in range(count)])
            for call, count in zip(calls, repeats, strict=True)
        ]
        for _ in range(rounds)
    ]
    return np.median(times, axis=0)


def pair(nobs):
    sample = HwangValdes(c=5, nobs=nobs).draw(np.random.default_rng(0))
    return sample.endog, sample.exog[:, 0]


def ours(name, data, **tuning):
    return lambda: getattr(lc, name)(*data).fit(**tuning).bse


def fmols(data, **tuning):
    return lambda: FullyModifiedOLS(*data).fit(**tuning).std_errors


def answer(results):
    return results.pvalues, results.conf_int()


def load(module):
    return partial(subprocess.run, [sys.executable, "-c", f"import {module}"], check=True)


def shown(t):
    return f"{t:.3g} s" if t >= 1 else f"{1000 * t:.3g} ms"


def machine():
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    cpu = f"{found[1] if found else platform.processor()}, {os.cpu_count()} cores"
    packages = {name: version(name) for name in ("numpy", "scipy", "statsmodels", "arch")}
    return pd.DataFrame([{"Processor": cpu, "Python": platform.python_version(), **packages}])


def bootstrap(name, normals):
    sample = MoreiraMourao(c=5, nobs=1000).draw(np.random.default_rng(0))
    return (
        lambda: sample.fit(getattr(lc, name), inference="bootstrap").conf_int(),
        normals,
        "999 x 1,000 normals",
    )


def peers():
    short, medium, long = pair(200), pair(500), pair(100_000)
    rates = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    fixed, automatic, peer = fmols(short, bandwidth=8), fmols(short), "arch FM-OLS"
    normals = partial(np.random.default_rng(0).standard_normal, (999, 1000))
    cases = {
        "`TAOLS`, fixed K": (ours("TAOLS", short, n_basis=16), fixed, f"{peer}, fixed"),
        "`FMOLS`, fixed bandwidth": (
            ours("FMOLS", short, bandwidth=8),
            fixed,
            f"{peer}, fixed",
        ),
        "`TAOLS`, automatic": (ours("TAOLS", short), automatic, peer),
        "`FMOLS`, automatic": (ours("FMOLS", short), automatic, peer),
        "`FMOLS`, T = 100,000, Bartlett": (ours("FMOLS", long), fmols(long), "arch, as long"),
        "`DOLS`, automatic": (
            ours("DOLS", short),
            lambda: DynamicOLS(*short).fit().std_errors,
            "arch DOLS",
        ),
        "`ModifiedTAOLS`, HAC, to p-values and intervals": (
            lambda: answer(lc.ModifiedTAOLS(*short).fit(cov_type="HAC")),
            automatic,
            peer,
        ),
        "`ModifiedTAOLS`, to p-values and intervals": (
            lambda: answer(lc.ModifiedTAOLS(*short).fit()),
            automatic,
            peer,
        ),
        "`SimilarT`, T = 500, to p-value and interval": (
            lambda: answer(lc.SimilarT(*medium).fit()),
            automatic,
            peer,
        ),
        "`SimilarT`, bootstrap, T = 1,000, to the interval": bootstrap("SimilarT", normals),
        "`PredictiveIVX`, bootstrap, T = 1,000, to the interval": bootstrap(
            "PredictiveIVX", normals
        ),
        "`BoundedADF`, 621 bill rates, to `tests`": (
            lambda: lc.BoundedADF(rates, lower=0).fit().tests,
            lambda: np.random.default_rng(0).standard_normal((621, 1999)),
            "621 x 1,999 normals",
        ),
    }
    # All take turns, and a yardstick that several share is timed once.
    calls = list(dict.fromkeys(call for *pair, _ in cases.values() for call in pair))
    time_of = dict(zip(calls, typical(*calls, fewest_rounds=7), strict=True))
    rows = [(name, time_of[a], time_of[b], label) for name, (a, b, label) in cases.items()]
    # arch's time grows with the square of T for this kernel, so a shorter series will do.
    wide = pair(20_000)
    times = typical(ours("FMOLS", wide, kernel=QS), fmols(wide, kernel=QS), fewest_rounds=1)
    rows.insert(5, ("`FMOLS`, T = 20,000, quadratic-spectral", *times, "arch, the same"))
    imports = load("lowfreq_coint"), load("statsmodels.api")
    times = typical(*imports, fewest_rounds=3, clock=time.perf_counter)
    rows.append(("`import lowfreq_coint`", *times, "`statsmodels.api`"))
    return compared(rows)


def compared(rows):
    """A table from rows of a call's name, its time, its yardstick's time and its name."""
    return pd.DataFrame(
        [
            (name, shown(a), label, shown(b), f"{b / a:,.{2 * (b < 10 * a)}f}")
            for name, a, b, label in rows
        ],
        columns=["Call", "Time", "Yardstick", "Its time", "Yardstick over ours"],
    )


def rolling():
    window, count = 200, 1000
    sample = HwangValdes(nobs=window + count - 2).draw(np.random.default_rng(0))
    y, x = sample.endog, sample.exog[:, 0]
    # Every window costs arch the same, so it fits one in forty and its time is scaled up.
    every = 40

    def arch_loop(**tuning):
        windows = [slice(start, start + window) for start in range(0, count, every)]
        return lambda: [fmols((y[rows], x[rows]), **tuning)() for rows in windows]

    def roll(name, **tuning):
        return lambda: answer(Rolling(getattr(lc, name)(y, x), window).fit(**tuning))

    cases = {
        "`TAOLS`, fixed K": (roll("TAOLS", n_basis=16), arch_loop(bandwidth=8)),
        "`FMOLS`, fixed bandwidth": (roll("FMOLS", bandwidth=8), arch_loop(bandwidth=8)),
    }
    rows = []
    for name, calls in cases.items():
        own, loop = typical(*calls, fewest_rounds=3)
        rows.append((name, own, every * loop, "a loop over arch FM-OLS"))
    return compared(rows)


def panels():
    def summary(n_units):
        data, settings = (
            factor_panel(n_units, 49),
            {"estimator": lc.ModifiedTAOLS, "common_factors": True},
        )
        return lambda: (
            lc.GroupMean.from_formula("y ~ x", data, **settings).fit(cov_type="HAC").summary()
        )

    calls = (summary(n_units) for n_units in (50, 500))
    few, many = typical(*calls, fewest_rounds=1)
    row = {"50 units": shown(few), "500 units": shown(many), "Growth": f"{many / few:.1f}"}
    return pd.DataFrame([row])


def _call(name, nobs, tuning):
    y, x = pair(nobs)
    bounds = {"lower": y.min()} if name == "BoundedADF" else {}
    return lambda: answer(build(name, y, x, **bounds).fit(**tuning))


def _peak_bytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def _at_defaults(name):
    elapsed = seconds(_call(name, 10**6, {}))
    return elapsed, _peak_bytes()


def scale():
    rows = []
    for name in MODELS:
        tuning = FIXED.get(name, {"bandwidth": 10})
        calls = (_call(name, nobs, tuning) for nobs in (10**5, 10**6))
        small, large = typical(*calls, budget=0.5, fewest_rounds=3)
        with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:
            elapsed, peak = fresh.submit(_at_defaults, name).result()
        growth, memory = f"{large / small:.1f}", f"{peak / 1e6:.0f} MB"
        rows.append((f"`{name}`", shown(small), shown(large), growth, shown(elapsed), memory))
    columns = ["Model", "T = 100,000", "T = 1,000,000", "Growth", "Defaults", "Peak memory"]
    return pd.DataFrame(rows, columns=columns)


def workers():
    designs, tables = [HwangValdes(c=c) for c in (0, 5, 10, 20)], []
    n_reps = 400

    def run(n_jobs):
        settings = {"n_reps": n_reps, "n_jobs": n_jobs, "progress": False}
        tables.append(monte_carlo(designs, lc.ModifiedTAOLS, **settings))

    one, two = (seconds(partial(run, n_jobs)) for n_jobs in (1, 2))
    row = {"One worker": shown(one), "Two": shown(two), "Speed-up": f"{one / two:.2f}"}
    row["Identical results"] = tables[0].equals(tables[1])
    return pd.DataFrame([{"Replications of each": f"{n_reps:,}"} | row])


def robust():
    def call(data, cov_type):
        return lambda: answer(lc.ModifiedTAOLS(*data).fit(cov_type=cov_type))

    rows = []
    for nobs in (200, 5_000, 10_000, 100_000, 1_000_000):
        data = pair(nobs)
        times = typical(*(call(data, each) for each in ("nonrobust", "robust", "HAC")))
        rows.append((f"{nobs:,}", *map(shown, times), f"{times[2] / times[1]:.2f}"))
    return pd.DataFrame(rows, columns=["T", "Default", "Robust", "HAC", "HAC over robust"])


def after_a_fit():
    """Each yardstick is a fit, to its p-values and intervals."""
    data, short, n_reps = lc.datasets.load_us_monthly(), pair(200), 40

    def short_fit():
        return lc.ModifiedTAOLS(*short).fit()

    def readme_fit():
        return lc.ModifiedTAOLS.from_formula("yield_10y ~ tbill", data).fit(cov_type="HAC")

    rows = []
    for name, fit in {"T = 200": short_fit, "the README's fit": readme_fit}.items():
        times = typical(fit().error_correction, lambda fit=fit: answer(fit()))
        rows.append((f"`error_correction()`, {name}", *times, "that fit"))
    for nobs in (20_000, 40_000):
        model = partial(lc.ModifiedTAOLS, *pair(nobs))
        times = typical(
            model().fit().error_correction,
            lambda model=model: answer(model().fit()),
            fewest_rounds=3,
        )
        rows.append((f"`error_correction()`, T = {nobs:,}", *times, "that fit"))
    check = partial(size_check, readme_fit(), n_reps, progress=False)
    whole, one_fit = typical(check, lambda: answer(readme_fit()), fewest_rounds=3)
    rows.append(
        ("A replication of `size_check`, the README's fit", whole / n_reps, one_fit, "that fit")
    )
    return compared(rows + checks() + out_of_sample())


def _unrelated_fit(nobs):
    """A summary takes longest when cointegration is in doubt."""
    walks = np.random.default_rng(0).standard_normal((2, nobs + 1)).cumsum(1)
    return lc.ModifiedTAOLS(*walks).fit(cov_type="HAC")


def _peak_of_summary(nobs):
    _unrelated_fit(nobs).summary()
    return _peak_bytes()


def checks():
    def fit(nobs):
        return lambda: answer(_unrelated_fit(nobs))

    def summary(nobs):
        return lambda: _unrelated_fit(nobs).summary()

    with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:
        peak = fresh.submit(_peak_of_summary, 10**5).result()
    combined = partial(lc.cointegration_test, *pair(200), method="combined")
    calls = {
        "The combined test, T = 200": (combined, fit(200)),
        "A fit and `summary()`, T = 200": (summary(200), fit(200)),
        f"The same, T = 100,000 ({peak / 1e6:.0f} MB)": (summary(10**5), fit(10**5)),
    }
    return [(name, *typical(*both), "a HAC fit") for name, both in calls.items()]


def out_of_sample():
    rows = []
    for nobs in (1_000, 10_000):
        model = (
            MoreiraMourao(c=5, nobs=nobs).draw(np.random.default_rng(0)).model(lc.PredictiveIVX)
        )
        times = typical(
            lambda model=model: model.fit().out_of_sample(model.nobs // 4),
            lambda model=model: answer(model.fit(inference="bootstrap")),
        )
        rows.append((f"`out_of_sample`, T = {nobs:,}", *times, "a bootstrapped IVX fit"))
    return rows


def many_regressors():
    """The summary of a fresh fit, whose tests search 4,096 corners of a box of roots."""
    rng = np.random.default_rng(0)
    x = np.cumsum(0.5 + rng.standard_normal((201, 12)), axis=0)
    y = x.sum(axis=1) + rng.standard_normal(201)

    def fit():
        return lc.ModifiedTAOLS(y, x).fit(cov_type="HAC")

    times = typical(lambda: fit().summary(), lambda: answer(fit()), fewest_rounds=3)
    name = "A fit with 12 drifting regressors, to `summary()`"
    return compared([(name, *times, "that fit, to p-values and intervals")])


def breaks():
    times = {
        f"T = {nobs:,}": shown(
            *typical(partial(lc.cointegration_test, *pair(nobs), breaks="regime"))
        )
        for nobs in (250, 1_000, 4_000)
    }
    return pd.DataFrame([times])


TABLES = {
    table.__name__: table
    for table in (
        machine,
        peers,
        rolling,
        panels,
        scale,
        robust,
        after_a_fit,
        many_regressors,
        breaks,
        workers,
    )
}
