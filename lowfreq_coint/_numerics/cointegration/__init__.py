"""The estimators and tests of a cointegrating regression."""
