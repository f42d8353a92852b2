"""The design and the test with which `size_check` measures a fit of a bounded series."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.tuning import default_tuning, tuning_used
from .._errors import InputError
from .._inference.root_options import FEWEST_DRAWS
from .._input import options
from .._numerics.bounded.fitted_design import fit_walk
from ..unitroot import BoundedADF, BoundedADFResults
from ..unitroot._bounded_adf import COLOURED
from ._sample import Sample

# A simulated test is exact with any number of paths. This many lie in its rejection region.
_PATHS_IN_TAIL = 10


class FittedBounded:
    """A unit root, with the bounds, dynamics, seasons and volatility of a fit's own data."""

    def __init__(self, results: BoundedADFResults) -> None:
        self._walk = fit_walk(results._data.y, results._bounds)

    def draw(self, rng: np.random.Generator) -> Sample:
        """Return one `Sample`."""
        lower, upper = self._walk.bounds
        return Sample(
            self._walk.draw(rng), None, 1.0, keywords={"lower": lower, "upper": upper}
        )


@dataclass(frozen=True)
class UnitRootTest:
    """Refit a sample with its own seed, and give the p-value of ADF-t."""

    tuning: Mapping[str, Any]

    def __call__(self, sample: Sample) -> dict[str, float]:
        return {"root": sample.fit(BoundedADF, rng=sample.seed, **self.tuning).pvalue}


def bounded_study(
    results: BoundedADFResults, c: Any, alternative: str, alpha: float, tuning: dict[str, Any]
) -> tuple[FittedBounded, UnitRootTest]:
    """The design and the method. ``tuning`` overrides the fit's own."""
    if c is not None or alternative == "larger":
        raise InputError(
            "BoundedADF tests a root of one against a smaller one. Leave out c and alternative."
        )
    options.known_keywords(tuning, default_tuning(results.model))
    own = tuning_used(results)
    # The choice of lags moves the test's size, so each sample repeats it.
    own["lags"] = results._criterion or results.lags
    if results.recolor_lags == results.variance_lags or results.simulation not in COLOURED:
        own["recolor_lags"] = None
    own["n_sim"] = min(results.n_sim, max(math.ceil(_PATHS_IN_TAIL / alpha) - 1, FEWEST_DRAWS))
    return FittedBounded(results), UnitRootTest(own | tuning)
