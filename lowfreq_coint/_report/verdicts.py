"""How the tests of cointegration and stationarity print their answer."""

from collections.abc import Mapping

from .summary import Table, percent, probability

LEVELS = (0.01, 0.05, 0.10)


def verdict(pvalue: float) -> str:
    """Whether a null is rejected at the usual levels, in words."""
    for level in LEVELS:
        if pvalue < level:
            return f"rejected at {percent(level)}"
    return f"not rejected at {percent(LEVELS[-1])}"


def p_equals(pvalue: float) -> str:
    """A p-value within a sentence."""
    return "p < 0.001" if pvalue < 0.001 else f"p = {probability(pvalue)}"


def critical_table(
    name: str, statistic: float, pvalue: float, critical_values: Mapping[str, float]
) -> Table:
    """A statistic beside its p-value and its critical values."""
    header = ["", "statistic", "p-value", *(f"{level} point" for level in critical_values)]
    points = [f"{value:.3f}" for value in critical_values.values()]
    return Table("", header, [[name, f"{statistic:.3f}", probability(pvalue), *points]])
