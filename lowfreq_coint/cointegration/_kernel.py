"""What the estimators with a kernel's long-run variance share.

Their Bonferroni methods all take the union of FM-OLS with quasi-differences.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress
from typing import Any, ClassVar

import numpy as np

from .._errors import InputError, ValidityWarning, warn
from .._inference.bonferroni import BonferroniUnion, median_c
from .._inference.union_options import LevelChoice, UnionOptions, resolution
from .._input import options
from .._input.data import Data
from .._numerics import drift as drifts
from .._numerics import fmols, kernels
from .._numerics import levels as splits
from .._numerics.belts import Belt
from .._report.summary import number

FIRST_STAGES = ("ols", "augmented")
_SMOOTH_ADVICE = (
    "If it is a fixed function of time, pass it in deterministic=. If it grows steadily, "
    "use trend='ct'. Otherwise the tests may reject too often."
)


@dataclass(frozen=True, kw_only=True)
class KernelOptions(UnionOptions):
    """The options of the union of FM-OLS, with their defaults."""

    kernel: str
    bandwidth: float | str
    levels: LevelChoice = "strict"
    root_method: str = "stock"
    lags: Any = "aic"
    first_stage: str = "augmented"
    drift: bool = False

    not_keywords: ClassVar[tuple[str, ...]] = ("seed", "drift")

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        augmented = options.choice("first_stage", self.first_stage, FIRST_STAGES) == "augmented"
        kernel, bandwidth = options.kernel(self.kernel, self.bandwidth, len(data.y))
        family = fmols.FullyModified(
            data.system, kernel, bandwidth, augmented=augmented, drift=self.drift
        )
        levels = self.plain_levels(belts)
        if levels is None:
            correlations = fmols.correlations(family.omega(median_c(family, belts)))
            strongest = np.abs(correlations).max()
            published = splits.miyanishi(strongest, len(belts), resolution(belts))
            levels = splits.LevelsByTest.alike(published)
        names = data.terms + data.regressors
        return BonferroniUnion(family, belts, levels, names, data.regressors)


def warn_of_smooth_regressors(data: Data, rule: str | float) -> None:
    """Name the regressors that an automatic bandwidth has left out."""
    if not isinstance(rule, str):
        return
    changes = np.diff(data.system.stochastic, axis=0)
    smooth = kernels.smooth_columns(changes)
    for name in compress(data.regressors, smooth):
        warn(
            f"{name} is far smoother than a random walk, so it was not allowed to widen the "
            f"bandwidth. {_SMOOTH_ADVICE}",
            ValidityWarning,
        )


def kernel_facts(kernel: str, bandwidth: float) -> dict[str, Any]:
    """The tuning, for a summary."""
    return {"Kernel": kernel, "Bandwidth": number(bandwidth, 2)}


def check_drift(drift: Any, data: Data) -> bool:
    """Decide whether a fit's constant allows for a drift in the regressors."""
    if isinstance(drift, str) and drift == "auto":
        return drifts.is_present(data.system)
    if not isinstance(drift, bool | np.bool_):
        raise InputError(f"drift={drift!r} is not allowed. Use 'auto', True or False.")
    if drift and data.trend == "n":
        raise InputError("drift=True corrects the constant, and trend='n' has none. Use 'c'.")
    return bool(drift)


def drift_notes(data: Data, drift: bool) -> list[str]:
    """A note for fits that use the changes of the detrended regressors, if it applies."""
    lower_terms = data.terms[: max(data.system.n_trend - 1, 0)]
    if drift or not lower_terms:
        return []
    return [
        f"Do not rely on the tests of {' and '.join(lower_terms)}: they ignore the error "
        "in the regressors' estimated drift."
    ]
