"""Tests of cointegration and stability, and the checks of a fit's assumptions."""
