"""A Monte Carlo study of several methods on several designs."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._base.model import Model
from .._base.parallel import run_tasks
from .._errors import InputError, warn
from .._input import options
from .._progress import progress as with_progress
from ._checkpoint import Cell
from ._replications import Method, Settings, run_block, summarise
from ._sample import Sample

# Replications in one task. It is fixed, so that batches do not depend on the workers.
_BLOCK = 100


class FailureWarning(UserWarning):
    """A method failed in some replications, which its rates leave out.

    Examples
    --------
    >>> import warnings
    >>> from lowfreq_coint.simulation import FailureWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", FailureWarning)
    """


class Drawable(Protocol):
    """A design."""

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one sample."""


# A design or a function that draws a sample; a model's class or a function of a sample.
Source: TypeAlias = Drawable | Callable[[np.random.Generator], Sample]
Procedure: TypeAlias = type[Model] | Callable[[Sample], object]


def _name(thing: Any) -> str:
    return getattr(getattr(thing, "func", thing), "__name__", type(thing).__name__)


def _several(things: Any) -> list[Any]:
    one = callable(things) or hasattr(things, "draw") or isinstance(things, str)
    return [things] if one or not isinstance(things, Iterable) else list(things)


def _check_methods(methods: Any) -> dict[str, Method]:
    if not isinstance(methods, Mapping):
        given = _several(methods)
        methods = {_name(method): method for method in given}
        if len(methods) < len(given):
            raise InputError("Two methods have the same name. Pass a dict that names them.")
    if not methods or not all(map(callable, methods.values())):
        raise InputError("methods must be model classes, or functions of a Sample.")
    return {
        str(name): partial(Sample.fit, cls=method)
        if isinstance(method, type) and issubclass(method, Model)
        else method
        for name, method in methods.items()
    }


def _check_designs(designs: Any) -> list[tuple[Any, dict[str, Any]]]:
    """Each design, with the columns that describe it."""
    named = isinstance(designs, Mapping)
    pairs = [*designs.items()] if named else [(_name(one), one) for one in _several(designs)]
    if not pairs or any(
        isinstance(one, type) or not callable(getattr(one, "draw", one)) for _, one in pairs
    ):
        raise InputError(
            "designs must be instances such as HwangValdes(c=5), or functions from a "
            "numpy Generator to a Sample."
        )
    described = [(one, {"design": name} | _fields(one)) for name, one in pairs]
    if len({repr(labels) for _, labels in described}) < len(described):
        raise InputError("Two designs would have the same labels. Pass a dict that names them.")
    return described


def _fields(design: Any) -> dict[str, Any]:
    if is_dataclass(design):
        return {field.name: getattr(design, field.name) for field in fields(design)}
    return design.keywords if isinstance(design, partial) else {}


def _lines(row: dict[str, Cell]) -> list[dict[str, Any]]:
    """One design's rows. If two methods' tests share a name, each gets its method's too."""
    lines = [(name, line) for name, cell in row.items() for line in cell.rows or ()]
    tests = [test for _, test in {(name, line["method"]) for name, line in lines}]
    return [
        line | {"method": f"{name} {line['method']}"}
        if tests.count(line["method"]) > 1
        else line
        for name, line in lines
    ]


@options.checked
def monte_carlo(
    designs: Source | Iterable[Source] | Mapping[str, Source],
    methods: Procedure | Iterable[Procedure] | Mapping[str, Procedure],
    *,
    n_reps: int = 1000,
    alpha: float = 0.05,
    effects: ArrayLike = (0,),
    alternative: str = "two-sided",
    rng: options.Seed = 0,
    n_jobs: int | None = None,
    backend: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Measure the size, power, coverage and length of methods on simulated data.

    Replication i has the same random numbers in every design, so results depend on
    neither the number of workers nor the study's other cells.

    Parameters
    ----------
    designs : design, or a list or dict of them
        A design has a method ``draw(rng)`` that returns a `Sample`, or is such a
        function. The fields of a dataclass become columns.
    methods : method, or a list or dict of them
        A model class, or a function of a `Sample` that returns fitted results, a
        p-value, an `Outcome`, or a dict of these by name. If the function has an
        attribute ``batch``, that is called on lists of samples instead.
    n_reps : int
    alpha : float
        The level of the tests, and one minus that of the intervals.
    effects : float or sequence of float
        How far the truth is above the null, in the design's units.
    alternative : {"two-sided", "larger", "smaller"}
    rng : int, Generator or None
    n_jobs : int, optional
        Worker processes; -1 is one for each core. By default none is started.
    backend : str, optional
        A joblib backend. "dask" uses the current ``distributed.Client``.
    checkpoint : path, optional
        A folder that keeps each finished cell, so that the same call resumes. A cell is
        run again if its settings, or the values or code of its method or design, change,
        or if they hold something that cannot be compared, such as an open file. Empty the
        folder after changing a global value or a function that they call.
    progress : bool, optional
        By default, progress is shown on standard error once the study has proved long.

    Returns
    -------
    DataFrame
        A row for each design, method and effect: ``size``, ``power``,
        ``adjusted_power``, ``coverage`` and ``length``, each with its standard error in
        ``<name>_se``; ``median_length``, ``mean_lower`` and ``mean_upper``; ``n_reps``,
        ``failures`` and ``first_error``. What a method cannot give is NaN.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> design = lc.simulation.HwangValdes(c=20, r2=0.75)
    >>> table = lc.simulation.monte_carlo(design, [lc.TAOLS, lc.ModifiedTAOLS], n_reps=30)
    >>> (table.set_index("method")["size"] > 0.5).to_dict()
    {'TAOLS': True, 'ModifiedTAOLS': False}
    """
    described, methods = _check_designs(designs), _check_methods(methods)
    settings = Settings(
        options.integer("n_reps", n_reps, 1, options.MOST_DRAWS),
        options.level(alpha),
        tuple(options.number("effects", b, -1e9, 1e9) for b in np.ravel(effects).tolist()),
        options.choice("alternative", alternative, options.ALTERNATIVES),
        options.seed(rng),
    )
    if not settings.effects:
        raise InputError("effects cannot be empty. Pass 0 to measure only the size.")
    every = range(settings.n_reps)
    blocks = [every[first : first + _BLOCK] for first in every[::_BLOCK]]

    cells = [
        {
            name: Cell(checkpoint, design, name, method, settings)
            for name, method in methods.items()
        }
        for design, _ in described
    ]
    pending = [[name for name in row if row[name].rows is None] for row in cells]
    tasks = [
        (design, [methods[name] for name in names], settings, block)
        for (design, _), names in zip(described, pending, strict=True)
        for block in (blocks if names else [])
    ]
    with closing(run_tasks(run_block, tasks, n_jobs, backend)) as running:
        results = with_progress(running, "Monte Carlo blocks", len(tasks), progress)
        for row, names in zip(cells, pending, strict=True):
            parts = [next(results) for _ in (blocks if names else [])]
            for j, name in enumerate(names):
                row[name].finish(
                    summarise(name, [a for part in parts for a in part[j]], settings)
                )
        next(results, None)  # lets the progress bar and the workers finish

    return _table([labels for _, labels in described], cells)


def _table(labels: list[dict[str, Any]], cells: list[dict[str, Cell]]) -> pd.DataFrame:
    """Join the cells, rename design fields that clash with results, and report failures."""
    found = [
        (own, line) for own, row in zip(labels, cells, strict=True) for line in _lines(row)
    ]
    designs, table = (pd.DataFrame(list(part)) for part in zip(*found, strict=True))
    failed = table[table["failures"] > 0]
    if len(failed):
        worst = failed.loc[failed["failures"].idxmax()]
        warn(
            f"{worst['method']} failed in {worst['failures']} of {worst['n_reps']} "
            "replications of a design, which its rates leave out. See the column 'failures'. "
            f"The first error: {worst['first_error']}",
            FailureWarning,
        )
    designs = designs.rename(columns={name: f"{name}_design" for name in table})
    return pd.concat([designs, table], axis=1)
