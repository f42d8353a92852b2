"""Each call is timed whole, from the constructor to standard errors or an interval."""

import os
import platform
import re
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS

import lowfreq_coint as lc
from lowfreq_coint.simulation import HwangValdes, monte_carlo

from ..helpers import MODELS, build

QS = "quadratic-spectral"
FIXED = {
    "TAOLS": {"n_basis": 16},
    "ModifiedTAOLS": {"n_basis": 16, "lags": 2},
    "TIV": {"n_basis": 16},
    "DOLS": {"bandwidth": 10, "lags": 2, "leads": 2},
    "PredictiveIVX": {},
    "SimilarT": {"lags": 2},
    "BoundedADF": {"lags": 2},
}


def seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def typical(*calls, budget=3.0):
    """The median time of each call, taking turns so that all meet the same noise."""
    first = [seconds(call) for call in calls]
    repeats = np.ceil(0.02 / np.array(first)).astype(int)
    rounds = max(int(budget / (repeats @ first)), 5)
    times = [
        [
            np.median([seconds(call) for _ in range(n)])
            for call, n in zip(calls, repeats, strict=True)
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


def peers():
    short, medium, long = pair(200), pair(500), pair(100_000)
    rates = lc.datasets.load_us_monthly().loc["1957-01":"2008-09", "tbill"]
    fixed, automatic, peer = fmols(short, bandwidth=8), fmols(short), "arch FM-OLS"
    cases = {
        "`TAOLS`, fixed K": (ours("TAOLS", short, n_basis=16), fixed, peer),
        "`FMOLS`, fixed bandwidth": (ours("FMOLS", short, bandwidth=8), fixed, peer),
        "`TAOLS`, automatic": (ours("TAOLS", short), automatic, peer),
        "`FMOLS`, automatic": (ours("FMOLS", short), automatic, peer),
        "`FMOLS`, T = 100,000, Bartlett": (ours("FMOLS", long), fmols(long), peer),
        "`DOLS`, automatic": (
            ours("DOLS", short),
            lambda: DynamicOLS(*short).fit().std_errors,
            "arch DOLS",
        ),
        "`ModifiedTAOLS`, to p-values and intervals": (
            lambda: answer(lc.ModifiedTAOLS(*short).fit()),
            automatic,
            peer,
        ),
        "`SimilarT`, T = 500, to p-value and interval": (
            lambda: answer(lc.SimilarT(*medium).fit()),
            automatic,
            f"{peer}, T = 200",
        ),
        "`BoundedADF`, 621 bill rates, to `tests`": (
            lambda: lc.BoundedADF(rates, lower=0).fit().tests,
            lambda: np.random.default_rng(0).standard_normal((621, 1999)),
            "621 x 1,999 normals",
        ),
        "`import lowfreq_coint`": (
            load("lowfreq_coint"),
            load("statsmodels.api"),
            "`statsmodels.api`",
        ),
    }
    rows = [(name, *typical(a, b), label) for name, (a, b, label) in cases.items()]
    wide = typical(ours("FMOLS", long, kernel=QS))[0], seconds(fmols(long, kernel=QS))
    rows.insert(5, ("`FMOLS`, T = 100,000, quadratic-spectral", *wide, f"{peer}, once"))
    return pd.DataFrame(
        [
            (name, shown(a), label, shown(b), f"{b / a:,.{2 * (b < 10 * a)}f}")
            for name, a, b, label in rows
        ],
        columns=["Call", "Time", "Yardstick", "Its time", "Yardstick over ours"],
    )


def _call(name, nobs, tuning):
    y, x = pair(nobs)
    bounds = {"lower": y.min()} if name == "BoundedADF" else {}
    return lambda: answer(build(name, y, x, **bounds).fit(**tuning))


def _at_defaults(name):
    elapsed = seconds(_call(name, 10**6, {}))
    unit = 1 if sys.platform == "darwin" else 1024
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def scale():
    rows = []
    for name in MODELS:
        tuning = FIXED.get(name, {"bandwidth": 10})
        small, large = typical(*(_call(name, nobs, tuning) for nobs in (10**5, 10**6)))
        with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:
            elapsed, peak = fresh.submit(_at_defaults, name).result()
        growth, memory = f"{large / small:.1f}", f"{peak / 1e6:.0f} MB"
        rows.append((f"`{name}`", shown(small), shown(large), growth, shown(elapsed), memory))
    columns = ["Model", "T = 100,000", "T = 1,000,000", "Growth", "Defaults", "Peak memory"]
    return pd.DataFrame(rows, columns=columns)


def workers():
    designs, tables = [HwangValdes(c=c) for c in (0, 5, 10, 20)], []

    def run(n_jobs):
        tables.append(monte_carlo(designs, lc.ModifiedTAOLS, n_jobs=n_jobs, progress=False))

    one, two = (seconds(partial(run, n_jobs)) for n_jobs in (1, 2))
    row = {"One worker": shown(one), "Two": shown(two), "Speed-up": f"{one / two:.2f}"}
    return pd.DataFrame([row | {"Identical results": tables[0].equals(tables[1])}])
