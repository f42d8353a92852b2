"""The slope of slow changes, which needs no cointegration."""
