"""The estimators and tests of a predictive regression."""
