"""A named Monte Carlo study, and how to run, store and read it."""

from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed

from lowfreq_coint.simulation import monte_carlo

DOCS = Path(__file__).parents[2] / "docs"
_BELTS = {}


def grid(design, **axes):
    """A design for each combination of the lists; other values are held fixed."""
    lists = [value if isinstance(value, list) else [value] for value in axes.values()]
    return [design(**dict(zip(axes, values, strict=True))) for values in product(*lists)]


def sharing_belts(sample, cls):
    """A model that reuses the root bootstraps of earlier samples with the same x."""
    model = sample.model(cls)
    key = (sample.exog.tobytes(), model.trend)
    model._belt_memory = _BELTS.setdefault(key, model._belt_memory)
    return model


def forget_belts():
    _BELTS.clear()


@dataclass
class Study:
    """Designs that differ only in the fields `together` run in one process.

    The study's slice has `slice_reps` samples, or more if its cells need more.
    """

    name: str
    designs: list
    methods: object
    n_reps: int = 2000
    keep: tuple = ("size",)
    together: tuple = ("r2",)
    settings: dict = field(default_factory=dict)
    slice_reps: int = 12

    def _run_part(self, designs, n_reps, checkpoint):
        forget_belts()
        settings = {"n_reps": n_reps, "checkpoint": checkpoint, "progress": False}
        return monte_carlo(designs, self.methods, **settings, **self.settings)

    def parts(self):
        parts = {}
        for design in self.designs:
            key = tuple(v for name, v in vars(design).items() if name not in self.together)
            parts.setdefault(key, []).append(design)
        return [*parts.values()]

    def cells(self):
        """Every design, by its name if it has one, and otherwise by its position."""
        cells = {}
        for part in self.parts():
            cells |= part if isinstance(part, dict) else dict(enumerate(part, len(cells)))
        return cells

    def stored(self, table):
        """The columns to keep: the fields that vary, and the measures."""
        table = table.assign(c=lambda t: t.get("c", 0))
        described = [*vars(self.designs[0])]
        table["c"] = [str(c) if isinstance(c, tuple) else f"{c:g}" for c in table["c"]]
        varied = [name for name in [*described, "effect"] if table[name].nunique() > 1]
        return table[[*varied, "method", *self.keep, "n_reps", "failures"]].round(4)

    def run(self, n_reps=None, n_jobs=1, checkpoint=None):
        tables = Parallel(n_jobs)(
            delayed(self._run_part)(part, n_reps or self.n_reps, checkpoint)
            for part in self.parts()
        )
        return self.stored(pd.concat(tables, ignore_index=True))


def read(name, folder=DOCS):
    return pd.read_csv(folder / "results" / f"{name}.csv", dtype={"c": str})
