"""A slice of a study: the continuous outputs of a few of its seeded replications.

A slice is a dict from a label to numbers. Any `Study` has one. A study that runs its own
simulation registers a function here, or else its slice is its table at a few replications.
"""

import re
import warnings
from dataclasses import is_dataclass
from functools import singledispatch
from inspect import signature
from itertools import cycle, islice

import numpy as np

import lowfreq_coint as lc
from lowfreq_coint._input import options
from lowfreq_coint.simulation._replications import Settings, _draw, run_block
from lowfreq_coint.simulation._study import _check_methods

from ..repeated.panels import panel
from . import diagnostics, group_mean, ivx
from .bounded_columns import LimitColumns
from .cells import covering
from .decisions import BEHIND_METHOD, BEHIND_RATES
from .moreira_mourao import Calculation
from .study import Study, forget_belts

FEW_REPS = 4
_NUMBER = re.compile(r"-?\d+\.\d+")


def take(study):
    """The slice of a study, or of a function that calculates a table."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lc.ValidityWarning)
        found = _slice(study) if is_dataclass(study) else _columns(study())
    return {label: np.ravel(values).astype(float).tolist() for label, values in found.items()}


def _columns(table, prefix=""):
    """A table's columns of numbers, and the decimals in its columns of text."""
    numeric = table.select_dtypes(["number", "bool"])
    found = {
        name: numeric[name] if name in numeric else _NUMBER.findall(" ".join(map(str, column)))
        for name, column in table.items()
    }
    return {f"{prefix}{name}": values for name, values in found.items() if len(values)}


def _extend(found, numbers):
    for label, values in numbers.items():
        found.setdefault(label, []).extend(np.ravel(values))


@singledispatch
def _slice(study):
    return _columns(study.run(FEW_REPS))


def _settings(study):
    """What `monte_carlo` makes of the study's keywords."""
    keywords = signature(lc.simulation.monte_carlo).parameters
    given = {name: keyword.default for name, keyword in keywords.items()} | study.settings
    effects = tuple(np.ravel(given["effects"]).tolist())
    seed = options.seed(given["rng"])
    return Settings(study.n_reps, given["alpha"], effects, given["alternative"], seed)


@_slice.register
def _monte_carlo(study: Study):
    """Cells share their random numbers, so each is given a different replication."""
    forget_belts()
    designs, methods, found = [*study.cells().values()], _check_methods(study.methods), {}
    chosen, settings = covering(designs), _settings(study)
    n_samples = max(len(chosen), study.slice_reps)
    for replication, cell in enumerate(islice(cycle(chosen), n_samples)):
        block = range(replication, replication + 1)
        answers = run_block(designs[cell], [*methods.values()], settings, block)
        for method, (answer,) in zip(methods, answers, strict=True):
            if isinstance(answer, str):
                raise RuntimeError(f"{study.name} failed in cell {cell}: {answer}")
            for test, record in answer.items():
                label = f"{method} {test}".strip() if len(methods) > 1 else test or "test"
                if not np.isnan(record.pvalues).all():
                    found.setdefault(f"{label}: p-values", []).extend(record.pvalues[1:])
                if not np.isnan(record.covers):
                    limits = [record.lower, record.upper]
                    found.setdefault(f"{label}: limits", []).extend(limits)
        for method in methods.values():
            if method in BEHIND_METHOD:
                sample = _draw(designs[cell], settings, replication)
                _extend(found, BEHIND_METHOD[method](sample))
    return found


@_slice.register
def _limit_columns(study: LimitColumns):
    found = {}
    for cell in covering(study.designs):
        statistics, columns = study.tests(study.designs[cell], n_reps=40)
        for name, values in ({"statistics": statistics} | columns).items():
            found.setdefault(name, []).extend(values[:, 0])
    return found


@_slice.register
def _batch(study: ivx.BatchStudy):
    designs, found = [design for _, design in study.cells], {}
    for cell in covering(designs):
        for method, pair in ivx.estimates(*ivx.stacked_draws(designs[cell], 1)).items():
            found.setdefault(f"{method}: slope and s.e.", []).extend(np.ravel(pair))
    return found


@_slice.register
def _calculation(study: Calculation):
    return _columns(study.few_replications())


@_slice.register
def _rates(study: diagnostics.Rates):
    cases, found = [*study.cases.values()], {}
    for cell in covering(cases):
        (decisions,) = study.decide(cases[cell], np.random.default_rng(cell), 1)
        _extend(found, {"decisions": [*decisions.values()]})
        if study.decide in BEHIND_RATES:
            _extend(found, BEHIND_RATES[study.decide](cases[cell], np.random.default_rng(cell)))
    return found


@_slice.register
def _panels(study: group_mean.PanelStudy):
    found = {}
    for cell in covering(study.cells):
        found |= _columns(study.function(*study.cells[cell], 2), f"cell {cell}: ")
        if study.function is group_mean.dependent_cell:  # whose table has only rates
            _, loadings, time_effects = study.cells[cell]
            data = panel(10, 101, 0, ar=0.25, loadings=loadings).set_index(["unit", "year"])
            results = lc.GroupMean(data["y"], data["x"], time_effects=time_effects).fit()
            found[f"cell {cell}: limits"] = results.conf_int()
    return found
