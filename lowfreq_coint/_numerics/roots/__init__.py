"""Confidence sets for a root, and the levels at which a Bonferroni union reads them."""
