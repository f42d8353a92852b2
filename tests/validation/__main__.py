"""Rerun the studies, store their results, and write the validation pages."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from joblib import effective_n_jobs

from . import page, records
from .study import DOCS

QUICK_REPS = 4


def arguments():
    parser = argparse.ArgumentParser("python -m tests.validation", description=__doc__)
    add = parser.add_argument
    add("--quick", action="store_true", help="a few replications, into a temporary folder")
    add("--only", nargs="+", default=[], choices=page.STUDIES, metavar="STUDY")
    add("--pages", nargs="+", default=[], choices=page.TOPICS, help="rewrite, without a rerun")
    add("--jobs", type=int, default=-1, help="worker processes (default: all cores)")
    add("--checkpoint", help="a folder from which an interrupted run resumes")
    args = parser.parse_args()
    if not args.only and not args.pages:
        args.only, args.pages = [*page.STUDIES], [*page.TOPICS]
    return args


def main():
    args, folder = arguments(), DOCS
    if args.quick:
        folder = shutil.copytree(DOCS, Path(tempfile.mkdtemp()) / "docs")
    for name in args.only:
        study, start = page.STUDIES[name], time.perf_counter()
        try:
            taken = records.take_slice(study)
        except records.DataAbsent as reason:
            print(f"{name}: skipped, because {reason}")
            continue
        table = study.run(args.quick and QUICK_REPS, args.jobs, args.checkpoint)
        table_text = table.to_csv(index=False, float_format="%g", lineterminator="\n")
        seconds = round(time.perf_counter() - start, 1)
        jobs = effective_n_jobs(args.jobs)
        records.store(name, study, table_text, taken, folder, seconds=seconds, jobs=jobs)
        failures = table["failures"].max()
        print(f"{name}: {seconds:.0f} s, {failures} failures", flush=True)
        if args.quick and failures:
            raise SystemExit(f"{name} has failed replications")
    for name, topic in page.TOPICS.items():
        if name in args.pages or any(study.name in args.only for study in topic.STUDIES):
            print("Wrote", page.write(name, folder))
    (folder / "validation.md").write_text(page.overview_text(folder), "utf-8")


if __name__ == "__main__":
    main()
