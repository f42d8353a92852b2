"""Real data for the examples. Nothing is downloaded."""

from ._us import load_us_monthly, load_us_quarterly

__all__ = ["load_us_monthly", "load_us_quarterly"]
