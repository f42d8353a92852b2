"""Any model, fitted on rolling or expanding windows."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..._base import persistence
from ..._base.model import Model
from ..._errors import InputError, InputWarning, warn
from ..._input import options
from ..._input.data import FEWEST_ROWS
from .._refitting import complete_tuning, warn_once
from .results import RollingResults
from .windows import Gathered, Job, fit_windows

# The windows that are tried, from the last to the first, before an option is refused.
_TRIAL_WINDOWS = 5
# The levels whose intervals are found during the fit. The windows' own results are not
# kept, because each holds a copy of its data.
_USUAL_LEVELS = (0.10, 0.05, 0.01)


class Rolling:
    """Fit a model on each of a series of windows, to see how a relation moved.

    Each row of the results is what the model gives on that window alone, with one seed
    throughout. The intervals are pointwise: to test for a break, use ``stability_test()``.

    Parameters
    ----------
    model : model
        Any model of this library, built on the whole sample and not yet fitted.
    window : int
        The observations in each window. As in any fit, the first is the presample.
    expanding : bool
        If true, every window starts at the first observation, and `window` is the length
        of the shortest. It keeps growing, as in pandas and unlike in ``RollingOLS``.
    step : int
        The observations from the end of one window to the end of the next. The first
        window is always fitted, so later data never change earlier rows.

    Examples
    --------
    >>> import lowfreq_coint as lc
    >>> data = lc.datasets.load_us_monthly()
    >>> model = lc.TAOLS.from_formula("yield_10y ~ tbill", data)
    >>> res = lc.Rolling(model, 360, step=12).fit(n_basis=12)
    >>> res.params["tbill"].head(2).round(2).tolist()
    [0.91, 0.93]
    """

    @options.checked
    def __init__(
        self, model: Model, window: int, *, expanding: bool = False, step: int = 1
    ) -> None:
        if not isinstance(model, Model):
            raise InputError(
                "model must be one of this library's models, built but not fitted, such as "
                "FMOLS(y, x). From fitted results, pass results.model."
            )
        n_rows = len(model.data.y)
        self.model = model
        self.window = options.integer("window", window, FEWEST_ROWS, n_rows)
        self.expanding = options.flag("expanding", expanding)
        self.step = options.integer("step", step, 1, options.MOST_ROWS)

        self._stops = np.arange(self.window, n_rows + 1, self.step)
        self._starts = np.zeros_like(self._stops) if expanding else self._stops - self.window
        labels = model.data.date_labels
        if labels is None:
            labels = pd.RangeIndex(n_rows) + model.data.positions[0]
        self._ends = labels[self.window - 1 :: self.step]
        self._row_names = model.data.row_names

    @options.checked
    def fit(
        self, *, n_jobs: int | None = None, progress: bool | None = None, **tuning: Any
    ) -> RollingResults:
        """Fit every window, and return `RollingResults`.

        A window that cannot be fitted gives NaN, and its reason is kept in ``failures``.
        The windows' warnings are issued once, with a count.

        Parameters
        ----------
        n_jobs : int, optional
            Worker processes; -1 is one for each core. The results do not depend on it.
        progress : bool, optional
            By default, long runs show progress in terminals and notebooks.
        **tuning
            The keywords of the model's own ``fit``. `TAOLS` with a number for
            ``n_basis``, and `FMOLS` with one for ``bandwidth``, fit fixed windows in
            batches, which is much faster.
        """
        options.refuse_misplaced(tuning, type(self.model), in_fit=True)
        is_tuned, tuning = bool(tuning), complete_tuning(self.model, tuning)
        if progress is not None:
            options.flag("progress", progress)
        if is_tuned:
            self._refuse_bad_options(tuning)
        job = Job(self.model, tuning, _USUAL_LEVELS)
        found = fit_windows(job, self._starts, self._stops, n_jobs, progress)
        self._report(found)
        in_order = dict.fromkeys([*self.model.exog_names, *found.numbers])
        names = [name for name in in_order if name in found.numbers]
        return RollingResults(
            model=self,
            _keywords=tuning,
            _names=names,
            _estimates=np.stack([found.numbers[name][:, :3] for name in names], axis=1),
            _limits=found.limits(names),
            _tuning=dict(found.tuning),
            _failures=found.failures,
            _warnings={k: [text for _, text in seen] for k, seen in found.warnings.items()},
        )

    def _refuse_bad_options(self, tuning: dict[str, Any]) -> None:
        """Raise an error if trial windows all fail, though most fit at the default tuning."""
        if len(self._stops) <= _TRIAL_WINDOWS:
            return
        trials = np.linspace(len(self._stops) - 1, 0, _TRIAL_WINDOWS).astype(int).tolist()

        def failure(tuning: dict[str, Any], window: int) -> str | None:
            job = Job(self.model, tuning, ())
            return job.fit_one(window, self._starts[window], self._stops[window]).failure

        if not all(failure(tuning, window) for window in trials):
            return
        defaults = complete_tuning(self.model, {})
        sound = [window for window in trials if failure(defaults, window) is None]
        if 2 * len(sound) > _TRIAL_WINDOWS:
            reason = f"In {self._describe(sound[0])}: {failure(tuning, sound[0])}"
            raise InputError(f"No window can be fitted. {reason}")

    def _end_date(self, window: int) -> str:
        return self._row_names.text(self._stops[window] - 1)

    def _describe(self, window: int) -> str:
        return f"the one ending {self._end_date(window)}"

    def _report(self, gathered: Gathered) -> None:
        count = len(self._ends)
        if gathered.failures:
            first = min(gathered.failures)
            reason = gathered.failures[first]
            if len(gathered.failures) == count:
                raise InputError(f"No window can be fitted. In the first: {reason}")
            warn(
                f"{len(gathered.failures)} of {count} windows cannot be fitted and give NaN; "
                f"see `failures`. In {self._describe(first)}: {reason}",
                InputWarning,
            )
        warn_once(gathered.warnings, count, "windows", self._describe)

    def __reduce__(self) -> tuple[Any, ...]:
        names = ("model", "window", "expanding", "step")
        return persistence.reduce(self, {name: getattr(self, name) for name in names})

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> Rolling:
        return cls(**state)


persistence.CLASSES["Rolling"] = Rolling
