"""Regressions of a series on the past values of persistent predictors."""

from ._ivx import PredictiveIVX
from ._ivx_results import PredictiveIVXResults
from ._out_of_sample import OutOfSampleResults
from ._similar_results import SimilarTResults
from ._similar_t import SimilarT
from ._subsample import SubsampleTestResults

__all__ = [
    "OutOfSampleResults",
    "PredictiveIVX",
    "PredictiveIVXResults",
    "SimilarT",
    "SimilarTResults",
    "SubsampleTestResults",
]
