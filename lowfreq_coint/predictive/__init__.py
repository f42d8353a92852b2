"""Regressions of a series on the past values of persistent predictors."""

from ._ivx import PredictiveIVX, PredictiveIVXResults
from ._similar_t import SimilarT, SimilarTResults

__all__ = ["PredictiveIVX", "PredictiveIVXResults", "SimilarT", "SimilarTResults"]
