"""The estimators whose standard errors come from a kernel's long-run variance."""
