"""Tests, intervals, confidence sets for roots, and their Bonferroni union."""
