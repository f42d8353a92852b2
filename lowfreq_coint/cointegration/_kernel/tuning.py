"""What the estimators with a kernel's long-run variance share.

Their Bonferroni methods all take the union of FM-OLS with quasi-differences.
"""

from dataclasses import dataclass
from itertools import compress
from typing import Any, ClassVar

import numpy as np

from ..._errors import ValidityWarning, warn
from ..._inference.bonferroni import BonferroniUnion, median_c
from ..._inference.diagnostics import Diagnostic
from ..._inference.union_options import UnionOptions, resolution
from ..._input import options
from ..._input.data import Data
from ..._numerics.cointegration import fmols
from ..._numerics.core import kernels, long_run
from ..._numerics.core.linear import first_order_root
from ..._numerics.roots import bonferroni_levels as splits
from ..._numerics.roots.belts import Belt
from ..._report.summary import number
from ..._types import LevelChoice

FIRST_STAGES = ("ols", "augmented")


@dataclass(frozen=True, kw_only=True)
class KernelOptions(UnionOptions):
    """The options of the union of FM-OLS, with their defaults."""

    kernel: str
    bandwidth: float | str
    levels: LevelChoice = "strict"
    root_method: str = "stock"
    lags: Any = "auto"
    first_stage: str = "augmented"
    drift: bool = False

    not_keywords: ClassVar[tuple[str, ...]] = ("seed", "drift")
    drift_remedy = "Use ModifiedTAOLS, which does."

    def union(self, data: Data, belts: tuple[Belt, ...]) -> BonferroniUnion:
        """See `UnionOptions.union`."""
        augmented = options.choice("first_stage", self.first_stage, FIRST_STAGES) == "augmented"
        kernel, bandwidth = check_smoother(self.kernel, self.bandwidth, data)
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


def check_smoother(kernel: Any, bandwidth: Any, data: Data) -> tuple[str, Any]:
    """Check a kernel and its bandwidth, or else "autoregressive" and its order."""
    options.choice("kernel", kernel, (*kernels.KERNELS, long_run.AUTOREGRESSIVE))
    if kernel != long_run.AUTOREGRESSIVE:
        return options.kernel(kernel, bandwidth, len(data.y))
    if isinstance(bandwidth, str) and bandwidth == "andrews":  # the keyword's default
        return kernel, "bic"
    most = long_run.highest_order(data.system.nobs, 1 + len(data.regressors))
    return kernel, options.integer("bandwidth", bandwidth, 0, most, ("bic",))


def _smooth_advice(data: Data) -> str:
    advice = "The tests may reject too often. Pass a fixed function of time in deterministic="
    if data.n_trend > 1:
        return f"{advice}."
    return f"{advice}, and use trend='ct' for a series that grows steadily."


def warn_of_smooth_regressors(data: Data, rule: str | float) -> None:
    """Name the regressors that an automatic bandwidth has left out."""
    if rule not in kernels.RULES:
        return
    x = data.system.stochastic
    smooth = kernels.smooth_columns(x[1:] - x[:-1]).tolist()
    for name in compress(data.regressors, smooth):
        warn(
            f"{name} is far smoother than a random walk, so it was not allowed to widen the "
            f"bandwidth. {_smooth_advice(data)}",
            ValidityWarning,
        )


def smoothness_check(data: Data) -> Diagnostic:
    """Check that each regressor's changes are stationary, by their AR(1) coefficient."""
    roots = first_order_root(np.diff(data.system.stochastic, axis=0))
    smooth = list(compress(data.regressors, roots > kernels.smooth_root(data.system.nobs)))
    advice = ""
    if smooth:
        advice = f"Far smoother than a random walk: {', '.join(smooth)}. {_smooth_advice(data)}"
    return Diagnostic("smoothness", float(roots.max()), np.nan, bool(smooth), advice)


def kernel_facts(kernel: str, bandwidth: float) -> dict[str, Any]:
    """The tuning, for a summary."""
    if kernel == long_run.AUTOREGRESSIVE:
        return {"Kernel": kernel, "Order": bandwidth}
    return {"Kernel": kernel, "Bandwidth": number(bandwidth, 2)}
