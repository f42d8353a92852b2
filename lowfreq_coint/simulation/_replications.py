"""Run methods on a block of replications, and sum up a cell's records."""

import threading
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError, InputWarning, ValidityWarning
from .._numerics import Array
from .._progress import no_progress
from ._sample import Outcome, Sample, as_outcome

Method = Callable[[Sample], Any]


@dataclass(frozen=True)
class Settings:
    """What every cell of a study shares."""

    n_reps: int
    alpha: float
    effects: tuple[float, ...]
    alternative: str
    seed: int


class Record(NamedTuple):
    """One test on one sample. The arrays hold no effect, then each effect."""

    pvalues: Array
    rejects: Array
    null_is_true: bool
    covers: float
    lower: float
    upper: float


class _WithoutWarnings:
    """Ignore the library's warnings while any thread runs a block.

    The filters belong to the whole process. If each thread saved and restored them, one
    would save another's silence and restore it for good. So the first thread to enter
    saves them, and the last to leave restores them.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._threads = 0
        self._saved = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if self._threads == 0:
                self._saved.enter_context(warnings.catch_warnings())
                warnings.simplefilter("ignore", ValidityWarning)
                warnings.simplefilter("ignore", InputWarning)
            self._threads += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._threads -= 1
            if self._threads == 0:
                self._saved.close()


_without_warnings = _WithoutWarnings()


def _draw(design: Any, settings: Settings, replication: int) -> Sample:
    """A replication's draws depend on its number alone, not on the design or the worker."""
    rng = np.random.default_rng([settings.seed, replication])
    seed = int(rng.integers(2**63))
    sample = getattr(design, "draw", design)(rng)
    if not isinstance(sample, Sample):
        raise InputError(f"A design returned {type(sample).__name__}. Return a Sample.")
    return replace(
        sample, design=design, alpha=settings.alpha, alternative=settings.alternative, seed=seed
    )


def _outcomes(answer: Any, sample: Sample) -> dict[str, Outcome]:
    named = answer if isinstance(answer, Mapping) else {"": answer}
    return {str(name): as_outcome(value, sample) for name, value in named.items()}


def _records(
    method: Method, sample: Sample, answer: Any, effects: tuple[float, ...]
) -> dict[str, Record]:
    first = _outcomes(answer, sample)
    nulls = {effect: sample.null - effect * np.asarray(sample.unit) for effect in (0, *effects)}
    by_effect = dict.fromkeys(nulls, first)
    if not all(o.pvalue is None or callable(o.pvalue) for o in first.values()):
        for effect in filter(None, nulls):
            moved = replace(sample, null=nulls[effect])
            by_effect[effect] = _outcomes(method(_own_copy(moved)), moved)

    records = {}
    for name, outcome in first.items():
        lower = upper = covers = np.nan
        if outcome.interval is not None:
            lower, upper = np.ravel(outcome.interval).astype(float)
            covers = float(lower <= np.asarray(sample.truth).item() <= upper)
        tests = {}
        for effect, null in nulls.items():
            p = by_effect[effect][name].pvalue
            if p is not None:
                p = np.asarray(p(null) if callable(p) else p, dtype=float).item()
                if not 0 <= p <= 1:
                    raise InputError(f"The p-value is {p}. It must be from 0 to 1.")
                tests[effect] = p, float(p <= sample.alpha)
            elif sample.alternative == "two-sided":
                tests[effect] = np.nan, float(not lower <= null <= upper)
            else:
                tests[effect] = np.nan, np.nan
        pvalues, rejects = np.transpose([tests[effect] for effect in (0, *effects)])
        true = np.array_equal(sample.null, sample.truth)
        records[name] = Record(pvalues, rejects, true, covers, lower, upper)
    return records


def run_block(
    design: Any, methods: list[Method], settings: Settings, block: range
) -> list[list[dict[str, Record] | str]]:
    """By method and replication: the records of each test, or the error's text."""
    samples = [_draw(design, settings, replication) for replication in block]
    out: list[list[dict[str, Record] | str]] = []
    with _without_warnings, no_progress():
        for method in methods:
            answers = None
            if hasattr(method, "batch"):
                with suppress(Exception):  # one at a time, the failing samples are found
                    answers = method.batch(samples)
            out.append([])
            for i, sample in enumerate(samples):
                try:
                    answer = method(_own_copy(sample)) if answers is None else answers[i]
                    out[-1].append(_records(method, sample, answer, settings.effects))
                except Exception as error:
                    out[-1].append(f"{type(error).__name__}: {error}")
    return out


def _own_copy(sample: Sample) -> Sample:
    """A method that writes to its data must not change what the next one sees."""
    exog = None if sample.exog is None else sample.exog.copy()
    return replace(sample, endog=sample.endog.copy(), exog=exog)


def _mean(name: str, values: Array) -> dict[str, float]:
    """A mean with its Monte Carlo standard error."""
    with np.errstate(invalid="ignore"):
        return {
            name: float(values.mean()),
            f"{name}_se": float(values.std() / len(values) ** 0.5),
        }


def _adjusted_power(null: Array, alternative: Array, alpha: float) -> dict[str, float]:
    """Power at the cutoff that gives a size of exactly alpha, with ties split.

    The standard error adds the change in power when the size moves by its own.
    """
    if np.isnan(null).any():
        return _mean("adjusted_power", null * np.nan)
    cutoffs = np.unique(null)
    size, power = (
        np.column_stack(
            [np.searchsorted(np.sort(p), cutoffs, side) for side in ("left", "right")]
        )
        for p in (null, alternative)
    )
    step = np.sqrt(alpha * (1 - alpha) / len(null))
    sizes = len(null) * (alpha + step * np.array([-1, 0, 1]))
    low, rate, high = np.interp(sizes, size.ravel(), power.ravel()) / len(null)
    se = np.sqrt(rate * (1 - rate) / len(null) + (high - low) ** 2 / 4)
    return {"adjusted_power": float(rate), "adjusted_power_se": float(se)}


def _measures(records: list[Record], settings: Settings) -> list[dict[str, float]]:
    pvalues, rejects, true, covers, lower, upper = map(np.array, zip(*records, strict=True))
    valid = 1.0 if true.all() else np.nan
    lengths = np.where(np.isnan(lower), 0 * covers, upper - lower)
    shared = _mean("coverage", covers) | _mean("length", lengths)
    shared["median_length"] = float(np.median(lengths))
    with np.errstate(invalid="ignore"):
        shared |= {"mean_lower": float(lower.mean()), "mean_upper": float(upper.mean())}
    return [
        _mean("size", valid * rejects[:, 0])
        | _mean("power", rejects[:, j])
        | _adjusted_power(valid * pvalues[:, 0], pvalues[:, j], settings.alpha)
        | shared
        for j in range(1, len(settings.effects) + 1)
    ]


def summarise(
    name: str, answers: list[dict[str, Record] | str], settings: Settings
) -> list[dict[str, Any]]:
    """One row for each test of a method and each effect."""
    done = [answer for answer in answers if not isinstance(answer, str)]
    error = next((answer for answer in answers if isinstance(answer, str)), "")
    nothing = np.full(len(settings.effects) + 1, np.nan)
    rows = []
    for test in dict.fromkeys(key for answer in done for key in answer) or [""]:
        records = [answer[test] for answer in done if test in answer]
        counts = {"n_reps": len(answers), "failures": len(answers) - len(records)}
        records = records or [Record(nothing, nothing, False, np.nan, np.nan, np.nan)]
        rows += [
            {
                "method": test or name,
                "effect": effect,
                **measures,
                **counts,
                "first_error": error,
            }
            for effect, measures in zip(
                settings.effects, _measures(records, settings), strict=True
            )
        ]
    return rows
