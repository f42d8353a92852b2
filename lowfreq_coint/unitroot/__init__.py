"""Inference on the largest root of one series."""

from ._bounded_adf import BoundedADF
from ._bounded_results import BoundedADFResults
from ._five_tests import BonferroniTest
from ._root_interval import root_interval

__all__ = ["BonferroniTest", "BoundedADF", "BoundedADFResults", "root_interval"]
