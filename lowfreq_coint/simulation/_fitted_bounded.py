"""The design and the test with which `size_check` measures a fit of a bounded series."""

import math
from functools import partial
from typing import Any

import numpy as np

from .._base.tuning import default_tuning, tuning_used
from .._errors import InputError
from .._inference.root_options import FEWEST_DRAWS
from .._input import options
from .._numerics.bounded.fitted_design import FittedWalk, fit_walk
from ..unitroot import BoundedADF, BoundedADFResults
from ..unitroot._bounded_adf import COLOURED
from ._sample import Sample
from ._study import Procedure, Source

# A simulated test is exact with any number of paths. This many lie in its rejection region.
_PATHS_IN_TAIL = 10


def _draw(walk: FittedWalk, rng: np.random.Generator) -> Sample:
    lower, upper = walk.bounds
    return Sample(walk.draw(rng), None, 1.0, keywords={"lower": lower, "upper": upper})


def _unit_root_test(tuning: dict[str, Any], sample: Sample) -> dict[str, float]:
    return {"root": sample.fit(BoundedADF, rng=sample.seed, **tuning).pvalue}


def bounded_study(
    results: BoundedADFResults, c: Any, alternative: str, alpha: float, tuning: dict[str, Any]
) -> tuple[Source, Procedure]:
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
    walk = fit_walk(results._data.y, results._bounds)
    return partial(_draw, walk), partial(_unit_root_test, own | tuning)
