"""Fit a model on each window, and gather the few numbers that are kept.

Windows are fitted in batches, except for any that may then differ from a single fit.
"""

from collections import defaultdict
from contextlib import closing, suppress
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from scipy import special

from ..._base.model import Model
from ..._base.parallel import run_tasks
from ..._base.tuning import default_tuning, tuning_used
from ..._errors import InputError, collected_warnings
from ..._inference.near_unit_root import SMALLEST_NEAR_UNIT_ROOT
from ..._numerics import Array
from ..._numerics.cointegration.window_batches import Batch, WindowEstimator
from ..._numerics.core.distributions import Student
from ..._numerics.core.linear import (
    Estimate,
    dot,
    first_order_root,
    transpose,
    triangular_factor,
)
from ..._progress import no_progress, progress
from .._refitting import Warnings, rebuild

# Windows in one task when each is fitted alone. No block depends on the workers.
_BLOCK = 20
# Values in one block of windows: about a megabyte, which stays in the processor's cache.
_BLOCK_VALUES = 2**17
# A window is fitted alone if a series comes this close, relative to its size, to being a
# polynomial or a combination of the others. A single fit's own tolerances are far smaller.
_CLOSE_TO_OTHERS, _CLOSE_TO_ROUNDING = 1e-5, 1e-9
_SMALLEST_MAGNITUDE = 1e-50


def _batch_estimator(model: Model, tuning: dict[str, Any]) -> WindowEstimator | None:
    """The model's estimator of a batch, if that reproduces single fits at this tuning."""
    estimator = model._window_estimator
    has_other_terms = model.data.dummies or model.data.controls
    if estimator is None or has_other_terms or tuning.get("kernel") == "autoregressive":
        return None
    free = estimator.keywords
    others_at_defaults = all(
        np.ndim(tuning[name]) == 0 and tuning[name] == default
        for name, default in default_tuning(model).items()
        if name not in free
    )
    return estimator if others_at_defaults and isinstance(tuning[free[0]], Real) else None


def _ordinary(batch: Batch) -> Array:
    """Mark the windows that a single fit would neither refuse nor warn about."""
    count, width, length = batch.series.shape
    if length < width + 3:
        return np.zeros(count, dtype=bool)
    lowest = batch.series.min(-1, keepdims=True)
    highest = batch.series.max(-1, keepdims=True)
    size = np.maximum(-lowest, highest)[..., 0]
    noise = length * (_CLOSE_TO_ROUNDING * size) ** 2

    takes_three_values = ((batch.series > lowest) & (batch.series < highest)).any(-1)
    third_differences = np.diff(batch.series, 3)
    is_no_polynomial = dot(third_differences, third_differences) > noise
    with np.errstate(all="ignore"):
        left = triangular_factor(transpose(batch.detrended)).diagonal(0, -2, -1) ** 2
        regressors = batch.detrended[:, :-1].reshape(-1, length).T
        roots = first_order_root(regressors).reshape(count, -1)
    is_distinct = left > _CLOSE_TO_OTHERS**2 * dot(batch.detrended, batch.detrended) + noise
    sound = takes_three_values & is_no_polynomial & is_distinct
    sound &= size > _SMALLEST_MAGNITUDE
    return sound.all(1) & (roots >= SMALLEST_NEAR_UNIT_ROOT).all(1)


def _groups(batch: Batch, estimator: WindowEstimator, tuning: dict[str, Any]) -> list[Array]:
    """Mark each group of ordinary windows on which `fit` would make the same choices."""
    ordinary, choices = _ordinary(batch), np.asarray(estimator.choices(batch, tuning))
    return [group for group in (ordinary & choices, ordinary & ~choices) if group.any()]


def _batch_numbers(estimate: Estimate, df: float, levels: tuple[float, ...]) -> Array:
    """Each window's numbers, laid out as in `Fitted.numbers`."""
    params, errors = estimate.params, np.sqrt(estimate.cov.diagonal(0, -2, -1))
    t = np.abs(params / errors)
    tails = special.ndtr(-t) if df == np.inf else special.stdtr(df, -t)
    columns = [params, errors, 2 * tails]
    for alpha in levels:
        half_width = Student(df).critical(alpha) * errors
        columns += [params - half_width, params + half_width]
    return np.stack(columns, axis=-1)


@dataclass
class Fitted:
    """The outcome of one window, or of a batch of windows that share their tuning.

    ``numbers`` is indexed by window, parameter and column. The columns are the estimate,
    its standard error, its p-value, and then a lower and an upper limit for each level.
    """

    windows: Array
    names: list[str] = field(default_factory=list)
    numbers: Array = field(default_factory=lambda: np.empty((1, 0, 0)))
    tuning: dict[str, Any] = field(default_factory=dict)
    warnings: list[tuple[type[Warning], str]] = field(default_factory=list)
    failure: str | None = None
    refused_levels: dict[float, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Job:
    """What every window shares."""

    model: Model
    tuning: dict[str, Any]
    levels: tuple[float, ...]

    def fit_one(self, window: int, start: int, stop: int) -> Fitted:
        """Fit one window exactly as a user would."""
        fitted = Fitted(np.array([window]))
        with collected_warnings() as fitted.warnings, no_progress():
            try:
                self._record(rebuild(self.model, slice(start, stop)).fit(**self.tuning), fitted)
            except InputError as error:
                return Fitted(fitted.windows, failure=str(error))
        return fitted

    def _record(self, results: Any, fitted: Fitted) -> None:
        columns = [results.params, results.bse, results.pvalues]
        for alpha in self.levels:
            try:
                columns.append(results.conf_int(alpha))
            except InputError as error:  # a simulated test does not reach every level
                fitted.refused_levels[alpha] = str(error)
                columns.append(np.full((len(results.params), 2), np.nan))
        fitted.numbers = np.column_stack(columns)[None]

        # A formula calls the constant "Intercept", and the window has no formula.
        data = self.model.data
        own = dict(zip(results.model.data.terms[: data.system.n_trend], data.terms))  # noqa: B905
        fitted.names = [own.get(name, name) for name in results.model.exog_names]
        fitted.tuning = tuning_used(results)

    def fit_block(
        self, windows: Array, starts: Array, stops: Array, estimator: WindowEstimator | None
    ) -> list[Fitted]:
        """Fit some windows: in batches as far as that is safe, and the rest one by one."""
        done, alone = [], np.ones(len(windows), dtype=bool)
        if estimator is not None:
            block = Batch.of(self.model.data.system, starts, stops[0] - starts[0])
            for group in _groups(block, estimator, self.tuning):
                # One real fit checks the options, and supplies the names and the tuning used.
                first = group.argmax()
                example = self.fit_one(windows[first], starts[first], stops[first])
                if example.failure or example.warnings:
                    continue
                with suppress(InputError, np.linalg.LinAlgError):  # single fits will say where
                    estimate, df = estimator.estimate(block.select(group), example.tuning)
                    numbers = _batch_numbers(estimate, df, self.levels)
                    done.append(Fitted(windows[group], example.names, numbers, example.tuning))
                    alone[group] = False
        each = zip(windows[alone], starts[alone], stops[alone], strict=True)
        return done + [self.fit_one(*window) for window in each]


class Gathered:
    """The outcomes of all the windows. Failures and warnings arrive in the windows' order."""

    def __init__(self, n_windows: int, levels: tuple[float, ...]) -> None:
        shape = n_windows, 3 + 2 * len(levels)
        self.levels = levels
        self.numbers: dict[str, Array] = defaultdict(lambda: np.full(shape, np.nan))
        self.tuning: dict[str, list[Any]] = defaultdict(lambda: [None] * n_windows)
        self.failures: dict[int, str] = {}
        self.warnings: Warnings = {}
        self.refused_levels: dict[float, str] = {}

    def add(self, fitted: Fitted) -> None:
        """Store one outcome. Windows need not all have the same parameters."""
        windows = fitted.windows.tolist()
        for j, name in enumerate(fitted.names):
            self.numbers[name][fitted.windows] = fitted.numbers[:, j]
        for name, value in fitted.tuning.items():
            for window in windows:
                self.tuning[name][window] = value
        if fitted.failure:
            self.failures[windows[0]] = fitted.failure
        if fitted.warnings:
            self.warnings[windows[0]] = list(dict.fromkeys(fitted.warnings))
        self.refused_levels |= fitted.refused_levels

    def limits(self, names: list[str]) -> dict[float, Array | str]:
        """By level: the limits, by window, parameter and side, or why there are none."""
        limits = np.stack([self.numbers[name][:, 3:] for name in names], axis=1)
        pairs = np.split(limits, len(self.levels), axis=-1)
        return dict(zip(self.levels, pairs, strict=True)) | self.refused_levels


def fit_windows(
    job: Job, starts: Array, stops: Array, n_jobs: int | None = None, show: bool | None = None
) -> Gathered:
    """Fit every window. Only one block's data are held at a time in each process."""
    same_length = np.ptp(stops - starts) == 0
    batch = _batch_estimator(job.model, job.tuning) if same_length else None
    values_in_window = (stops[0] - starts[0]) * (len(job.model.data.regressors) + 1)
    size = max(_BLOCK_VALUES // values_in_window, 1) if batch else _BLOCK
    blocks = np.split(np.arange(len(starts)), range(size, len(starts), size))
    tasks = [(block, starts[block], stops[block], batch) for block in blocks]

    gathered = Gathered(len(starts), job.levels)
    with closing(run_tasks(job.fit_block, tasks, n_jobs)) as running:
        for outcomes in progress(running, "Blocks of windows", len(tasks), show):
            for fitted in outcomes:
                gathered.add(fitted)
    return gathered
