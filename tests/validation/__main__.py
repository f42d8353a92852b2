"""Rerun the studies, store their results, and write the validation page."""

import argparse
import tempfile
import time
from pathlib import Path

from . import bounded, cointegration, page, predictive
from .study import DOCS

STUDIES = {s.name: s for part in (cointegration, bounded, predictive) for s in part.STUDIES}
QUICK_REPS = 4


def main():
    parser = argparse.ArgumentParser("python -m tests.validation", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="a few replications, into a temporary folder")
    add("--only", nargs="*", default=[*STUDIES], metavar="STUDY", help="none: just the page")
    add("--jobs", type=int, default=-1, help="worker processes (default: all cores)")
    add("--checkpoint", help="a folder from which an interrupted run resumes")
    args = parser.parse_args()
    if unknown := set(args.only) - set(STUDIES):
        parser.error(f"unknown studies {sorted(unknown)}; choose from {[*STUDIES]}")

    folder = Path(tempfile.mkdtemp()) if args.quick else DOCS
    (folder / "results").mkdir(exist_ok=True)
    for name in args.only:
        start = time.perf_counter()
        table = STUDIES[name].run(args.quick and QUICK_REPS, args.jobs, args.checkpoint)
        table.to_csv(folder / "results" / f"{name}.csv", index=False, float_format="%g")
        failures = table["failures"].max()
        print(f"{name}: {time.perf_counter() - start:.0f} s, {failures} failures", flush=True)
        if args.quick and failures:
            raise SystemExit(f"{name} has failed replications")
    print("Wrote", page.write(folder))


if __name__ == "__main__":
    main()
